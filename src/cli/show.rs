//! `ringcheck show`: turn a scenario into a page, a picture or a trace for other tools.

use super::arguments::parse_sizes;
use super::{Exit, output, replay};
use crate::program::Catalog;
use crate::render::{self, Caption, Recording};
use crate::{files, scenario};
use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};

const EXAMPLES: &str = "\
Examples:
  ringcheck show run.json -o run.html                  a page to step through, which works offline
  ringcheck show run.json -o run.svg                   the space-time diagram, with the story under it
  ringcheck show run.json -o run.tex --no-caption      the same in TikZ, for a paper
  ringcheck show run.json -o run.svg --rounds 40..60   a part of a long run
  ringcheck show run.json -o run.itf.json              every state, for Apalache and Quint tools

Exit code: 0 if the file is written, whether or not the run holds; 2 otherwise.";

/// Draw a scenario as HTML, SVG or TikZ, or export it as ITF
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Arguments {
    /// A counterexample, or a run that you typed
    scenario: PathBuf,
    /// The file to write. Its ending picks the format: .html, .svg, .tex or .itf.json
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
    /// Show only these rounds, B included
    #[arg(long, value_name = "A..B", value_parser = parse_sizes)]
    rounds: Option<RangeInclusive<usize>>,
    /// Tell the story of this lemma instead of the three properties
    #[arg(long, value_name = "NAME")]
    lemma: Option<String>,
    /// Leave out the story under an SVG or TikZ diagram
    #[arg(long)]
    no_caption: bool,
}

#[derive(Clone, Copy)]
enum Format {
    Html,
    Svg,
    Tikz,
    Itf,
}

pub(super) fn run(arguments: &Arguments, catalog: &Catalog) -> Result<Exit, String> {
    let (path, format) = (&arguments.output, format_of(&arguments.output)?);
    if arguments.no_caption && !matches!(format, Format::Svg | Format::Tikz) {
        return Err("--no-caption applies only to .svg and .tex".to_owned());
    }
    if path.canonicalize().is_ok_and(|path| arguments.scenario.canonicalize().is_ok_and(|input| input == path)) {
        return Err(format!("{} is the scenario itself: choose another file to write", path.display()));
    }
    let (text, origin) = (files::read_text(&arguments.scenario)?, arguments.scenario.display().to_string());
    let script = scenario::parse(&text, &origin, catalog)?;
    let goal = replay::goal(&script, arguments.lemma.as_deref())?;
    let recording = Recording::new(&script, &goal, arguments.rounds.clone(), scenario::description(&text))
        .map_err(|cause| format!("{origin}: {cause}"))?;
    let caption = if arguments.no_caption { Caption::None } else { Caption::Story };
    let content = match format {
        Format::Html => render::html(&recording),
        Format::Svg => render::svg(&recording, caption),
        Format::Tikz => render::tikz(&recording, caption)?,
        Format::Itf => render::itf(&recording),
    };
    files::write_atomically(path, content.as_bytes())?;
    output::say(format_args!("wrote {}", path.display()))?;
    Ok(Exit::Holds)
}

fn format_of(path: &Path) -> Result<Format, String> {
    let endings = [(".html", Format::Html), (".svg", Format::Svg), (".tex", Format::Tikz), (".itf.json", Format::Itf)];
    let name = path.to_string_lossy().to_lowercase();
    let format = endings.into_iter().find(|(ending, _)| name.ends_with(ending)).map(|(_, format)| format);
    format.ok_or_else(|| {
        format!("cannot tell the format of {}: end it in .html, .svg, .tex or .itf.json", path.display())
    })
}
