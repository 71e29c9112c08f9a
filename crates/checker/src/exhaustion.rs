//! The rule that needs no argument: the simulator plays every run.

use crate::base::{Poll, Refusal, Trail, ensure};
use crate::model::{Flag, IdSpace, Span};
use crate::program::{Goal, Instance};
use crate::ring::{Dir, Id, IdSet, Move, narrow};
use crate::simulate::{Adversary, Judge, Lie, Placement, Reading, Stepper, Thought, World};
use itertools::Itertools;
use rayon::prelude::*;
use rustc_hash::FxHashSet;

pub const ENDLESS_IDS: &str = "there is no end to the IDs that can be faked";

/// What stays the same throughout a run.
struct Cast {
    ids: Vec<usize>,
    /// Those of `ids` that may be faulty.
    untrusted: Vec<usize>,
    byzantine: Vec<usize>,
    ports: Vec<Dir>,
}

/// Every value that a lemma's quantity takes is in the result.
pub fn check(instance: &Instance, goal: &Goal, poll: Poll<'_>) -> Result<Option<Span>, Refusal> {
    let has_impostors = instance.switches.fake_ids && instance.faulty() > 0;
    ensure(!has_impostors || instance.about.ids != IdSpace::Ordered, ENDLESS_IDS)?;
    let spans = casts(instance).par_bridge().map(|cast| check_cast(instance, goal, &cast, poll));
    spans.try_reduce(|| None, |a, b| Ok(Span::join(a, b)))
}

fn casts(instance: &Instance) -> impl Iterator<Item = Cast> + Send {
    let liars = if instance.switches.crash { 0 } else { instance.faulty() };
    (1..=instance.params.id_bound()).combinations(instance.k()).flat_map(move |ids| {
        let is_trusted = |id: usize| instance.is_trusted(Id::new(id), ids.iter().copied().map(Id::new));
        let untrusted = ids.iter().copied().filter(|&id| !is_trusted(id)).collect_vec();
        let sets = untrusted.clone().into_iter().powerset().take_while(move |set| set.len() <= liars);
        let free_ports = if instance.switches.oriented { 1 } else { instance.n() };
        sets.cartesian_product(std::iter::repeat_n(Dir::BOTH, free_ports).multi_cartesian_product()).map(
            move |(byzantine, free)| {
                let ports = free.into_iter().cycle().take(instance.n()).collect();
                Cast { ids: ids.clone(), untrusted: untrusted.clone(), byzantine, ports }
            },
        )
    })
}

fn check_cast(instance: &Instance, goal: &Goal, cast: &Cast, poll: Poll<'_>) -> Result<Option<Span>, Refusal> {
    let (mut stepper, judge) = (Stepper::new(instance), Judge { goal, last_round: instance.last_round });
    stepper.keeps_readings = instance.about.exposure.list.is_some();
    let (mut worlds, mut span): (FxHashSet<World>, Option<Span>) = (FxHashSet::default(), None);
    // Every labelling of the ports has its cast, so the ring can be turned until the first robot is on node 0.
    let nodes = (0..instance.n()).collect_vec();
    Trail::explore(poll, |trail| {
        let mut node = |id: usize| if id == cast.ids[0] { 0 } else { trail.one_of(&nodes) };
        let robots = cast.ids.iter().map(|&id| Placement::numbered(id, node(id), cast.byzantine.contains(&id)));
        let world = World::initial(&cast.ports, &robots.collect_vec());
        if !instance.about.starts_gathered || world.honest().map(|body| body.node).all_equal() {
            worlds.insert(world);
        }
        Ok(())
    })?;
    for round in 0..=goal.horizon(instance) {
        if round > 0 {
            for world in std::mem::take(&mut worlds) {
                add_successors(instance, &mut stepper, (&world, cast, round), &mut worlds, poll)?;
            }
        }
        for world in &worlds {
            poll.go_on(0)?;
            span = Span::join(span, judge.measure(world, round, stepper.machine.as_ref()));
            ensure(judge.breach(world, round, stepper.machine.as_ref()).is_none(), "a run breaks the goal")?;
        }
    }
    Ok(span)
}

fn add_successors(
    instance: &Instance,
    stepper: &mut Stepper<'_>,
    (world, cast, round): (&World, &Cast, usize),
    successors: &mut FxHashSet<World>,
    poll: Poll<'_>,
) -> Result<(), Refusal> {
    let mut listable: IdSet = (1..=instance.params.id_bound()).map(Id::new).collect();
    let mut thoughts = stepper.keeps_readings.then(|| vec![Thought::default(); world.bodies.len()]);
    // A list may hold any ID at all. One that no robot has matters only once a step asks about it.
    loop {
        let mut asked = listable.clone();
        Trail::explore(poll, |trail| {
            let (mut next, mut adversary) = (world.clone(), EveryChoice { instance, cast, trail, listable: &listable });
            stepper
                .step(&mut next, &cast.ports, round, &mut adversary, thoughts.as_deref_mut())
                .map_err(Refusal::Invalid)?;
            let readings = thoughts.iter().flatten().flat_map(|thought| &thought.readings);
            readings.filter_map(Reading::topic).for_each(|topic| asked.unite(&topic.listing));
            successors.insert(next);
            Ok(())
        })?;
        if asked == listable {
            return Ok(());
        }
        listable = asked;
    }
}

struct EveryChoice<'a> {
    instance: &'a Instance,
    cast: &'a Cast,
    trail: &'a mut Trail,
    listable: &'a IdSet,
}

impl Adversary for EveryChoice<'_> {
    fn removes(&mut self, robot: Id) -> bool {
        self.cast.untrusted.contains(&robot.number()) && self.trail.either()
    }

    fn missing_edge(&mut self) -> Option<usize> {
        self.trail.below(self.instance.n() + 1).checked_sub(1)
    }

    fn step(&mut self, _robot: Id) -> Move {
        self.trail.one_of(&Move::ALL)
    }

    fn lie(&mut self, _robot: Id, _reader: Option<Id>) -> Lie {
        let (instance, trail) = (self.instance, &mut *self.trail);
        let (exposure, highest) = (&instance.about.exposure, instance.params.id_bound());
        let flags = Flag::ALL.into_iter().filter(|&flag| exposure.flags[flag as usize].is_some() && trail.either());
        Lie {
            flags: flags.map(Flag::bit).sum(),
            heading: exposure.heading.map_or(Move::Stay, |_| trail.one_of(&Move::ALL)),
            list: self.listable.iter().filter(|_| exposure.list.is_some() && trail.either()).collect(),
            id: instance.switches.fake_ids.then(|| Id::new(1 + trail.below(highest))),
            values: exposure.values.iter().map(|field| narrow(trail.below(field.domain.size(highest)))).collect(),
        }
    }

    fn choose_id(&mut self, _robot: Id, among: &IdSet) -> Id {
        self.trail.one_of(&among.iter().collect_vec())
    }

    fn choose_dir(&mut self, _robot: Id) -> Dir {
        self.trail.one_of(&Dir::BOTH)
    }
}
