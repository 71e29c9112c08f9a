//! `ringcheck show`: turn a scenario into a page, a picture or a trace for other tools.

use super::arguments::parse_sizes;
use super::opened::ScenarioArguments;
use super::{Exit, output};
use crate::catalog::Catalog;
use crate::files;
use crate::render::{self, Caption, Recording, Width};
use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};

const EXAMPLES: &str = "\
Examples:
  ringcheck show run.json -o run.html                  a page to step through, which works offline
  ringcheck show run.json -o run.svg                   the space-time diagram, with the story under it
  ringcheck show run.json -o run.tex --no-caption      the same in TikZ, for a paper
  ringcheck show run.json -o run.tex --width column    laid out for one column of two
  ringcheck show run.json -o run.svg --rounds 40..60   a part of a long run
  ringcheck show run.json -o - --format svg            to standard output
  ringcheck show run.json -o run.itf.json              every state, for Apalache and Quint tools

Exit code: 0 if the file is written, whether or not the run holds; 3 at a limit or a signal; 2 otherwise.";

/// Draw a scenario as HTML, SVG or TikZ, or export it as ITF
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Arguments {
    #[command(flatten)]
    scenario: ScenarioArguments,
    /// The file to write, or - for standard output. Its ending picks the format: .html, .svg, .tex or .itf.json
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
    /// The format, whatever the file is called
    #[arg(long, ignore_case = true)]
    format: Option<Format>,
    /// Show only these rounds, B included
    #[arg(long, value_name = "A..B", value_parser = parse_sizes)]
    rounds: Option<RangeInclusive<usize>>,
    /// Leave out the story under an SVG or TikZ diagram
    #[arg(long)]
    no_caption: bool,
    /// The printed width of an SVG or TikZ diagram: column (8.5cm), page (16cm), or a length such as 12cm
    /// [default: column for a small run, else page]
    #[arg(long, value_name = "WIDTH")]
    width: Option<Width>,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    Html,
    Svg,
    #[value(name = "tex", alias = "tikz")]
    Tikz,
    Itf,
}

pub(super) fn run(arguments: &Arguments, catalog: &Catalog) -> Result<Exit, String> {
    let (path, format) = (&arguments.output, arguments.format.map_or_else(|| format_of(&arguments.output), Ok)?);
    for (flag, is_given) in [("--no-caption", arguments.no_caption), ("--width", arguments.width.is_some())] {
        if is_given && !matches!(format, Format::Svg | Format::Tikz) {
            return Err(format!("{flag} applies only to .svg and .tex"));
        }
    }
    let opened = arguments.scenario.open(catalog)?;
    files::check_output(path)?;
    let recording =
        Recording::new(&opened.schedule, &opened.goal, arguments.rounds.clone(), opened.description.clone())
            .map_err(|cause| opened.blame(cause))?;
    let caption = if arguments.no_caption { Caption::None } else { Caption::Story };
    let content = match format {
        Format::Html => render::html(&recording),
        Format::Svg => render::svg(&recording, caption, arguments.width),
        Format::Tikz => render::tikz(&recording, caption, arguments.width)?,
        Format::Itf => render::itf(&recording),
    };
    opened.schedule.instance.about.check_callbacks()?;
    files::write_output(path, content.as_bytes())?;
    if !files::is_stream(path) {
        output::say(format_args!("wrote {}", files::shown(path)))?;
    }
    Ok(Exit::Holds)
}

fn format_of(path: &Path) -> Result<Format, String> {
    let endings = [(".html", Format::Html), (".svg", Format::Svg), (".tex", Format::Tikz), (".itf.json", Format::Itf)];
    let name = path.to_string_lossy().to_lowercase();
    let format = endings.into_iter().find(|(ending, _)| name.ends_with(ending)).map(|(_, format)| format);
    format.ok_or_else(|| {
        format!(
            "cannot tell the format of {}: end it in .html, .svg, .tex or .itf.json, or give --format",
            files::shown(path)
        )
    })
}
