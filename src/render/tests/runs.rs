//! Runs that nobody designed.

use crate::model::IdSpace;
use crate::program::{Goal, Instance, Program, Request, Switches};
use crate::ring::{Dir, Id, Move};
use crate::simulate::{Deed, Lie, Placement, RoundSchedule, Schedule};
use fastrand::Rng;
use std::sync::Arc;

/// A run of at most eight robots under any allowed switches, and what to judge it by.
pub(super) fn random_run(program: &Arc<dyn Program>, rng: &mut Rng) -> (Schedule, Goal) {
    let instance = random_instance(program, rng);
    let (n, k, crash) = (instance.n(), instance.k(), instance.switches.crash);
    let faulty = rng.choose_multiple((1..=k).map(Id::new), instance.faulty());
    let spread = if instance.about.starts_gathered { 1 } else { rng.usize(1..=n) };
    let place = |id| Placement::numbered(id, rng.usize(..spread), !crash && faulty.contains(&Id::new(id)));
    let robots = (1..=k).map(place).collect();
    let ports = (0..n).map(|_| Dir::BOTH[rng.usize(..2)]).collect();
    let mut rounds = vec![RoundSchedule::default(); instance.last_round];
    for robot in faulty {
        if crash {
            rounds[rng.usize(..instance.last_round)].removed.insert(robot);
            continue;
        }
        // Some keep to one deed for long, which makes for walks and cycles, and some never lie.
        let (patience, lies) = ([1, 4, 100][rng.usize(..3)], rng.u8(..3) > 0);
        let mut deed = random_deed(&instance, lies, rng);
        for round in &mut rounds {
            round.deeds.insert(robot, deed.clone());
            if rng.u8(..patience) == 0 {
                deed = random_deed(&instance, lies, rng);
            }
        }
    }
    let lemmas = instance.lemmas();
    let goal = match lemmas.get(rng.usize(..2 * lemmas.len())) {
        Some(lemma) => Goal::lemma(&instance, lemma.name, None).unwrap(),
        None => Goal::all_properties(),
    };
    let mut schedule = Schedule { rounds, ..Schedule::new(instance, ports, robots) };
    schedule.tidy();
    assert!(schedule.is_admissible());
    (schedule, goal)
}

fn random_instance(program: &Arc<dyn Program>, rng: &mut Rng) -> Instance {
    let (n, crash) = (rng.usize(3..=8), rng.u8(..5) == 0);
    let [equivocate, fake_ids] = [(); 2].map(|()| !crash && rng.u8(..3) == 0);
    let k = if rng.bool() { n } else { rng.usize(1..=n) };
    let switches = Switches { equivocate, fake_ids, crash, k: Some(k), faulty: Some(rng.usize(..k)), ..Switches::NONE };
    let id_bound = (program.about().ids == IdSpace::UpToBound).then_some(k);
    let request = Request { n, f: Some(rng.usize(..k)), id_bound, switches, ..Request::default() };
    Instance::new(Arc::clone(program), &request).unwrap()
}

fn random_deed(instance: &Instance, lies: bool, rng: &mut Rng) -> Deed {
    let (k, switches, exposure) = (instance.k(), instance.switches, &instance.about.exposure);
    let step = Move::ALL[rng.usize(..3)];
    let mut lie = || Lie {
        id: (switches.fake_ids && rng.bool()).then(|| Id::new(rng.usize(1..=k))),
        flags: rng.u8(..4) & exposure.flag_bits,
        heading: exposure.heading.map_or(Move::Stay, |_| Move::ALL[rng.usize(..3)]),
        list: (1..=k).filter(|_| exposure.list.is_some() && rng.bool()).map(Id::new).collect(),
        ..Lie::default()
    };
    let lies_to = (1..=k).filter(|_| lies && switches.equivocate).map(|reader| (Id::new(reader), lie())).collect();
    Deed { lie: if lies { lie() } else { Lie::default() }, lies_to, step }
}
