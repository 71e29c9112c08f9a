//! `map`: draw the verdicts of earlier grids, and where any map goes.

use super::Exit;
use crate::files;
use crate::study::{Map, MapFormat, csv};
use clap::ValueEnum;
use std::path::{Path, PathBuf};

const EXAMPLES: &str = "\
Example:
  ringcheck check opt -n 3..12 -f 0..1 --csv > opt.csv
  ringcheck map opt.csv -o opt.svg";

/// Draw the verdicts that `check --csv` has printed, as text, LaTeX or SVG
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Arguments {
    /// Files with the columns n, f and verdict; - is standard input
    #[arg(value_name = "CSV", required = true)]
    tables: Vec<PathBuf>,
    /// Write the map here; - is standard output
    #[arg(short, long, value_name = "FILE", default_value = "-")]
    output: PathBuf,
    /// What to write [default: by the file's extension, .txt, .tex or .svg, and text for standard output]
    #[arg(long, ignore_case = true)]
    format: Option<MapFormat>,
}

pub(super) fn run(arguments: &Arguments) -> Result<Exit, String> {
    let mut map = Map::default();
    for path in &arguments.tables {
        csv::read_into(&mut map, &files::read_text(path)?).map_err(|why| format!("{}: {why}", files::origin(path)))?;
    }
    if map.is_empty() {
        return Err("there is no row to draw".to_owned());
    }
    MapFile::new(&arguments.output, arguments.format)?.write(&map).map(|()| Exit::Holds)
}

pub(super) struct MapFile<'a> {
    path: &'a Path,
    format: MapFormat,
}

impl<'a> MapFile<'a> {
    /// Fails now if the map could not be written later.
    pub fn new(path: &'a Path, format: Option<MapFormat>) -> Result<MapFile<'a>, String> {
        files::check_output(path)?;
        let extension = path.extension().unwrap_or_default().to_string_lossy();
        let is_text = extension.eq_ignore_ascii_case("txt") || files::is_stream(path);
        let format = format.or(MapFormat::from_str(&extension, true).ok()).or(is_text.then_some(MapFormat::Text));
        let unknown = || format!("the name of a map ends in .txt, .tex or .svg, and {} does not", files::shown(path));
        Ok(MapFile { path, format: format.ok_or_else(unknown)? })
    }

    pub fn write(&self, map: &Map) -> Result<(), String> {
        files::write_output(self.path, map.draw(self.format).as_bytes())
    }
}
