//! Arguments that several commands share.

pub(super) use super::duration::parse_time;
use crate::catalog::Catalog;
use crate::model::IdSpace;
use crate::program::{Request, Switches};
use crate::question::{Limits, Runner};
use std::ops::RangeInclusive;
use std::time::Duration;

/// The algorithm and its reading.
#[derive(clap::Args)]
pub(super) struct AlgorithmArguments {
    /// The algorithm, as `list` names it, or the path of a script
    pub algorithm: String,
    /// Choose a reading of the algorithm; may be repeated
    #[arg(long = "set", value_name = "OPTION=VALUE", value_parser = parse_setting)]
    pub options: Vec<(String, String)>,
    /// The highest possible ID, for an algorithm that has such a bound [default: n]
    #[arg(long, value_name = "U")]
    pub id_bound: Option<usize>,
    #[command(flatten)]
    model: ModelArguments,
}

/// Departures from the paper's model. A heading on the whole group would also take in the flags after it.
#[derive(clap::Args)]
struct ModelArguments {
    /// A Byzantine robot may show each reader something different
    #[arg(long, help_heading = "Model")]
    equivocate: bool,
    /// A Byzantine robot may show any ID, also one that another robot has
    #[arg(long, help_heading = "Model")]
    fake_ids: bool,
    /// A faulty robot runs the program faithfully until it is removed
    #[arg(long, help_heading = "Model")]
    crash: bool,
    /// The number of robots, at most n [default: n]
    #[arg(short, value_name = "K", allow_negative_numbers = true, help_heading = "Model")]
    k: Option<usize>,
    /// The most robots that are faulty, while the program is told f [default: f]
    #[arg(long, value_name = "B", allow_negative_numbers = true, help_heading = "Model")]
    faulty: Option<usize>,
}

impl AlgorithmArguments {
    pub fn switches(&self) -> Switches {
        let ModelArguments { equivocate, fake_ids, crash, k, faulty } = self.model;
        Switches { equivocate, fake_ids, crash, k, faulty }
    }

    pub fn request(&self, catalog: &Catalog, n: usize, f: Option<usize>) -> Result<Request, String> {
        let has_bound = catalog.find(&self.algorithm)?.about().ids == IdSpace::UpToBound;
        let id_bound = self.id_bound.or(has_bound.then_some(n));
        Ok(Request {
            algorithm: self.algorithm.clone(),
            n,
            f,
            id_bound,
            options: self.options.clone(),
            switches: self.switches(),
        })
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
}

impl LimitArguments {
    pub fn runner(&self) -> Result<Runner, String> {
        Runner::new(self.limits())
    }

    pub fn limits(&self) -> Limits {
        let (threads, memory) = (self.threads.map(usize::from), self.memory_limit.map(|size| size.as_u64()));
        Limits { threads, time: self.time_limit, memory }
    }
}

fn parse_setting(text: &str) -> Result<(String, String), String> {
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
