//! The searches over concrete runs, and the fixtures that a run must break.

mod fixtures;
mod guided;
mod switches;

use crate::effort::Tally;
use crate::program::{Goal, Instance, Request, Switches};
use crate::simulate::Schedule;

fn built_in(name: &str, n: usize, f: usize, set: &[(&str, &str)], switches: Switches) -> Instance {
    let options = set.iter().map(|&(name, value)| (name.to_owned(), value.to_owned())).collect();
    let request = Request { algorithm: name.to_owned(), n, f: Some(f), options, switches, ..Request::default() };
    crate::algorithms::catalog().instance(&request).unwrap()
}

fn breaks(schedule: &Schedule) -> bool {
    schedule.breach(&Goal::all_properties()).unwrap().is_some()
}

fn sampled(instance: &Instance) -> Option<Schedule> {
    crate::concrete::sample(instance, &Goal::all_properties(), 0..256, &|| false, &mut Tally::default()).unwrap()
}

fn searched(instance: &Instance, robot_steps: u64) -> Option<Schedule> {
    let goal = Goal::all_properties();
    crate::concrete::guided(instance, &goal, Vec::new(), 0, robot_steps, &|| false, &mut Tally::default()).unwrap()
}
