//! Arguments that several commands share.

pub(super) use super::duration::parse_time;
use super::output::warn;
use crate::catalog::Catalog;
use crate::model::IdSpace;
use crate::program::{Request, Switches, Trusted};
use crate::question::{Limits, Runner};
use crate::study::{Axis, Grid, Point};
use std::ops::RangeInclusive;
use std::str::FromStr;
use std::time::Duration;

/// A grid notes so many of the combinations that it skips, and counts the others.
const MOST_NOTES: usize = 5;

/// What a flag for k, U or `--faulty` takes: one number, or the values of a grid.
pub(super) trait Figure:
    FromStr<Err: Into<Box<dyn std::error::Error + Send + Sync>>> + Clone + Send + Sync + 'static
{
}

impl Figure for usize {}
impl Figure for Axis {}

/// The algorithm and its reading.
#[derive(clap::Args)]
pub(super) struct AlgorithmArguments<V: Figure = usize> {
    /// The algorithm, as `list` names it, or the path of a script
    pub algorithm: String,
    #[command(flatten)]
    setting: SettingArguments<V>,
}

/// The instances of one algorithm. Each figure may be a list, a range or a formula.
#[derive(clap::Args)]
pub(super) struct GridArguments {
    /// The number of nodes, from 3 to 128: one, a list such as 4,6,8, a range such as 3..6, or a formula such as 3f+2
    #[arg(short, value_name = "N", allow_negative_numbers = true)]
    n: Axis,
    /// The most Byzantine robots, in the same forms, as are K, U and B [default: the most that the algorithm claims]
    #[arg(short, allow_negative_numbers = true)]
    f: Option<Axis>,
    #[command(flatten)]
    algorithm: AlgorithmArguments<Axis>,
}

/// All that makes an instance, but for the algorithm, n and f.
#[derive(clap::Args)]
pub(super) struct SettingArguments<V: Figure = usize> {
    /// Choose a reading of the algorithm; may be repeated
    #[arg(long = "set", value_name = "OPTION=VALUE", value_parser = parse_setting)]
    pub options: Vec<(String, String)>,
    /// The highest possible ID, for an algorithm that has such a bound [default: n]
    #[arg(long, value_name = "U")]
    id_bound: Option<V>,
    #[command(flatten)]
    model: ModelArguments<V>,
}

/// Departures from the paper's model. A heading on the whole group would also take in the flags after it.
#[derive(clap::Args)]
struct ModelArguments<V: Figure> {
    /// A Byzantine robot may show each reader something different
    #[arg(long, help_heading = "Model")]
    equivocate: bool,
    /// A Byzantine robot may show any ID, also one that another robot has
    #[arg(long, help_heading = "Model")]
    fake_ids: bool,
    /// A faulty robot runs the program faithfully until it is removed
    #[arg(long, help_heading = "Model")]
    crash: bool,
    /// A Byzantine robot may also terminate, and is then invisible for good
    #[arg(long, help_heading = "Model")]
    vanish: bool,
    /// Robot I is never faulty; may be repeated
    #[arg(long, value_name = "I", value_parser = parse_trusted, allow_negative_numbers = true, help_heading = "Model")]
    trusted: Vec<Trusted>,
    /// All lower ports lead the same way
    #[arg(long, help_heading = "Model")]
    oriented: bool,
    /// Before each round the adversary may remove one edge for that round
    #[arg(long, help_heading = "Model")]
    dynamic: bool,
    /// The number of robots, at most n [default: n]
    #[arg(short, value_name = "K", allow_negative_numbers = true, help_heading = "Model")]
    k: Option<V>,
    /// The most robots that are faulty, while the program is told f [default: f]
    #[arg(long, value_name = "B", allow_negative_numbers = true, help_heading = "Model")]
    faulty: Option<V>,
}

impl<V: Figure> ModelArguments<V> {
    /// All but the figures.
    fn assumptions(&self) -> Switches {
        let &ModelArguments { equivocate, fake_ids, crash, vanish, oriented, dynamic, .. } = self;
        let trusted = self.trusted.iter().copied().fold(Trusted::NOBODY, Trusted::and);
        Switches { equivocate, fake_ids, crash, vanish, oriented, dynamic, trusted, k: None, faulty: None }
    }
}

fn parse_trusted(text: &str) -> Result<Trusted, String> {
    Trusted::only(text.trim().parse().map_err(|_| "expected the ID of one robot, such as 1")?)
}

impl AlgorithmArguments {
    pub fn switches(&self) -> Switches {
        self.setting.switches()
    }

    pub fn request(&self, catalog: &Catalog, n: usize, f: Option<usize>) -> Result<Request, String> {
        self.setting.request(catalog, &self.algorithm, n, f)
    }
}

impl SettingArguments {
    fn switches(&self) -> Switches {
        Switches { k: self.model.k, faulty: self.model.faulty, ..self.model.assumptions() }
    }

    pub fn request(&self, catalog: &Catalog, algorithm: &str, n: usize, f: Option<usize>) -> Result<Request, String> {
        let has_bound = has_id_bound(catalog, algorithm)?;
        let (id_bound, options) = (self.id_bound.or(has_bound.then_some(n)), self.options.clone());
        Ok(Request { algorithm: algorithm.to_owned(), n, f, id_bound, options, switches: self.switches() })
    }
}

impl GridArguments {
    /// At least one. Those that make no sense are left out, with a note.
    pub fn points(&self, catalog: &Catalog) -> Result<Vec<Point>, String> {
        let AlgorithmArguments { algorithm, setting: SettingArguments { options, id_bound, model } } = &self.algorithm;
        let (ModelArguments { k, faulty, .. }, switches) = (model, model.assumptions());
        let request =
            Request { algorithm: algorithm.clone(), options: options.clone(), switches, ..Request::default() };
        let [k, f, faulty, id_bound] = [k, &self.f, faulty, id_bound].map(Option::as_ref);
        let points = Grid { request, n: &self.n, k, f, faulty, id_bound }.points(catalog)?;
        points.skipped.iter().take(MOST_NOTES).for_each(|note| warn(format_args!("note: skipped {note}")));
        if points.skipped.len() > MOST_NOTES {
            warn(format_args!("note: skipped {} more that make no sense", points.skipped.len() - MOST_NOTES));
        }
        Ok(points.kept)
    }
}

#[derive(clap::Args)]
#[command(next_help_heading = "Limits")]
pub(super) struct LimitArguments {
    /// How many threads search [default: one for each core]
    #[arg(long, value_name = "T", value_parser = clap::value_parser!(u16).range(1..=4096))]
    threads: Option<u16>,
    /// Stop as incomplete after this long, such as 90s, 10m or 8h
    #[arg(long, value_name = "TIME", value_parser = parse_time)]
    time_limit: Option<Duration>,
    /// Stop as incomplete above this much memory, such as 2GiB [default: 3/4 of what is available]
    #[arg(long, value_name = "SIZE")]
    memory_limit: Option<bytesize::ByteSize>,
    /// Take the search's word for "holds", and skip the check of its certificate
    #[arg(long)]
    no_certify: bool,
}

impl LimitArguments {
    pub fn runner(&self) -> Result<Runner, String> {
        Runner::new(self.limits())
    }

    pub fn limits(&self) -> Limits {
        let (threads, memory) = (self.threads.map(usize::from), self.memory_limit.map(|size| size.as_u64()));
        Limits { threads, time: self.time_limit, memory, no_certify: self.no_certify }
    }
}

pub(super) fn has_id_bound(catalog: &Catalog, algorithm: &str) -> Result<bool, String> {
    Ok(catalog.find(algorithm)?.about().ids == IdSpace::UpToBound)
}

pub(super) fn parse_setting(text: &str) -> Result<(String, String), String> {
    let (option, value) = text.split_once('=').ok_or("expected OPTION=VALUE, such as tie=wait")?;
    Ok((option.to_owned(), value.to_owned()))
}

/// `N`, or `A..B` with B included.
pub(super) fn parse_sizes(text: &str) -> Result<RangeInclusive<usize>, String> {
    let (first, last) = text.split_once("..").unwrap_or((text, text));
    match (first.trim().parse(), last.trim_start_matches('=').trim().parse()) {
        (Ok(first), Ok(last)) if first <= last => Ok(first..=last),
        (Ok(_), Ok(_)) => Err("the range is empty: its start is above its end".to_owned()),
        _ => Err("expected a number such as 21, or a range such as 3..6".to_owned()),
    }
}
