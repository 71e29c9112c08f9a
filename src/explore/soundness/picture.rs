//! Concrete states in a form that does not depend on the engine, and how they relate to explored ones.

use crate::explore::state::{Cohort, Place, Setting, State};
use crate::explore::{Reduction, Ring, Symmetry, bits};
use crate::model::{MemoryRef, Status};
use crate::program::Machine;
use crate::ring::{Dir, Move};
use crate::simulate::World;
use itertools::Itertools;
use std::collections::HashMap;

/// Numbers memories by their text, since each machine has its own numbering.
#[derive(Default)]
pub struct Memories(HashMap<(String, u64), usize>);

impl Memories {
    /// The common number of each of the machine's memories.
    pub fn of(&mut self, machine: &dyn Machine) -> Vec<usize> {
        let number = |(index, text): (u32, String)| {
            let next = self.0.len();
            let key = (text.lines().next().unwrap().to_owned(), machine.list(MemoryRef(index)).bits());
            *self.0.entry(key).or_insert(next)
        };
        (0..).zip(machine.census()).map(number).collect()
    }

    /// For each common number, that of the same memory without `ids` in its list, if there is one.
    pub fn without(&self, ids: u64) -> Vec<usize> {
        let trimmed = |(text, list): &(String, u64)| self.0.get(&(text.clone(), list & !ids)).copied();
        self.0.iter().sorted_by_key(|(_, number)| **number).map(|(key, _)| trimmed(key).unwrap_or(usize::MAX)).collect()
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Figure {
    pub id: usize,
    pub node: usize,
    pub entry: Move,
    /// `None` for a Byzantine robot.
    pub mind: Option<(usize, Status, Dir)>,
}

/// All robots in order of ID, in the least of the ring's frames.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Picture(pub Vec<Figure>);

impl Figure {
    /// What nobody can see of a terminated robot is erased.
    fn mapped(self, ring: Ring, symmetry: Symmetry) -> Figure {
        let node = ring.map_node(symmetry, self.node);
        match self.mind {
            Some((memory, status, _)) if status.terminated => {
                Figure { node, entry: Move::Stay, mind: Some((memory, status, Dir::Plus)), ..self }
            }
            mind if symmetry.mirrored => {
                let mind = mind.map(|(memory, status, sense)| (memory, status, sense.opposite()));
                Figure { node, entry: self.entry.reversed(), mind, ..self }
            }
            _ => Figure { node, ..self },
        }
    }
}

impl Picture {
    pub fn new(figures: &[Figure], ring: Ring) -> Picture {
        let first = figures.iter().min_by_key(|figure| figure.id).unwrap().node;
        let image =
            |mirrored| figures.iter().map(|it| it.mapped(ring, ring.anchoring(first, mirrored))).sorted().collect();
        Picture(Vec::min(image(false), image(true)))
    }

    pub fn of_world(world: &World, memories: &[usize]) -> Picture {
        let figures = world.bodies.iter().map(|body| Figure {
            id: body.id.number(),
            node: body.node,
            entry: body.entry,
            mind: (!body.byzantine).then(|| (memories[body.memory.index()], body.status, body.sense)),
        });
        Picture::new(&figures.collect_vec(), Ring { n: world.bodies.len() })
    }

    /// A few ways to call honest robots Byzantine until there are at least `count`.
    pub fn with_byzantine(&self, count: usize) -> Vec<Picture> {
        let honest = self.0.iter().filter(|figure| figure.mind.is_some()).map(|figure| figure.id).collect_vec();
        let relabel = |ids: Vec<usize>| {
            Picture(self.0.iter().map(|it| Figure { mind: it.mind.filter(|_| !ids.contains(&it.id)), ..*it }).collect())
        };
        let missing = count.saturating_sub(self.0.len() - honest.len());
        honest.into_iter().combinations(missing).take(4).map(relabel).collect()
    }

    /// Every concrete state that a state with named robots stands for, after round 1 or later.
    pub fn all_in(state: &State, ring: Ring, memories: &[usize]) -> Vec<Picture> {
        let arrivals = state.roamers.iter().map(|roamer| {
            let arrive = |(from, entry): (usize, Move)| Figure {
                id: roamer.id,
                node: entry.apply(from, ring.n),
                entry,
                mind: None,
            };
            bits(roamer.nodes).cartesian_product(Move::ALL).map(arrive).collect_vec()
        });
        let picture = |mut figures: Vec<Figure>| {
            for cohort in &state.cohorts {
                let (node, entry) = match cohort.place() {
                    Place::Node(node) => (node, cohort.entry().unwrap()),
                    Place::With(id) => (figures[state.slot_of(id)].node, figures[state.slot_of(id)].entry),
                };
                let mind = (memories[cohort.memory().index()], cohort.status(), cohort.sense().unwrap_or(Dir::Plus));
                figures.push(Figure { id: cohort.id(), node, entry, mind: Some(mind) });
            }
            Picture::new(&figures, ring)
        };
        arrivals.multi_cartesian_product().map(picture).collect()
    }
}

/// One side's view of a layer.
pub struct Lens<'a> {
    pub setting: &'a Setting,
    pub round: usize,
    pub memories: &'a [usize],
    /// What the search keeps of each common memory.
    pub kept: &'a [usize],
}

/// What a picture and a state that covers it have in common, in any frame.
pub type Signature = Vec<(usize, usize, Status)>;

impl Lens<'_> {
    pub fn signature_of_state(&self, state: &State) -> Signature {
        state.cohorts.iter().map(|it| (it.id(), self.memory(it.memory()), it.status())).sorted().dedup().collect()
    }

    pub fn signature(&self, picture: &Picture) -> Signature {
        let minds = self
            .followed(picture)
            .filter_map(|it| it.mind.map(|(memory, status, _)| (self.name(it), self.kept[memory], status)));
        minds.sorted().dedup().collect()
    }

    pub fn covers(&self, state: &State, picture: &Picture) -> bool {
        self.setting.ring.symmetries().any(|symmetry| {
            let figures = picture.0.iter().map(|figure| figure.mapped(self.setting.ring, symmetry));
            let may_fit = |cohort: &Cohort| match cohort.place() {
                Place::Node(node) => figures.clone().any(|it| it.node == node && self.name(&it) == cohort.id()),
                Place::With(_) => true,
            };
            state.cohorts.iter().all(may_fit) && self.covers_as_placed(state, &Picture(figures.collect()))
        })
    }

    fn covers_as_placed(&self, state: &State, picture: &Picture) -> bool {
        // A rider and a robot that merely stands with it look alike, so their cohorts count together.
        let mut wanted: HashMap<Vec<usize>, usize> = HashMap::new();
        let honest = self.followed(picture).collect_vec();
        for cohort in &state.cohorts {
            let fitting = honest.iter().positions(|figure| self.fits(*cohort, figure, picture)).collect_vec();
            *wanted.entry(fitting).or_default() += cohort.count();
        }
        let is_bounded = self.setting.counts_are_bounds(self.round) || self.setting.uses(Reduction::RoundedStarts);
        let counts_fit = wanted.iter().all(|(fitting, &count)| count <= fitting.len());
        let exact = is_bounded || wanted.values().sum::<usize>() == honest.len();
        counts_fit
            && exact
            && wanted.keys().flatten().unique().count() == honest.len()
            && self.roamers_fit(state, picture)
    }

    fn fits(&self, cohort: Cohort, figure: &Figure, picture: &Picture) -> bool {
        let (memory, status, sense) = figure.mind.unwrap();
        let (node, entry) = match cohort.place() {
            Place::Node(node) => (node, cohort.entry()),
            Place::With(id) => {
                let Some(carrier) = picture.0.iter().find(|it| it.id == id) else { return false };
                (carrier.node, cohort.entry().map(|_| carrier.entry))
            }
        };
        (cohort.id(), self.memory(cohort.memory()), cohort.status(), node)
            == (self.name(figure), self.kept[memory], status, figure.node)
            && (status.terminated
                || entry.is_none_or(|it| it == figure.entry) && cohort.sense().is_none_or(|it| it == sense))
    }

    fn roamers_fit(&self, state: &State, picture: &Picture) -> bool {
        let is_tracked = |figure: &&Figure| match self.setting.ghosts {
            0 => figure.mind.is_none(),
            _ => state.roamers.iter().any(|roamer| roamer.id == figure.id),
        };
        let tracked = picture.0.iter().filter(is_tracked).collect_vec();
        tracked.len() == state.roamers.len()
            && tracked.iter().permutations(tracked.len()).any(|figures| {
                figures.iter().zip(&state.roamers).all(|(figure, roamer)| {
                    let origin = figure.entry.reversed().apply(figure.node, self.setting.ring.n);
                    self.name(figure) == roamer.id && roamer.nodes >> origin & 1 == 1
                })
            })
    }

    /// The honest robots that are not ghosts.
    fn followed<'p>(&self, picture: &'p Picture) -> impl Iterator<Item = &'p Figure> {
        picture.0.iter().filter(|figure| figure.mind.is_some() && self.setting.ghosts >> (figure.id - 1) & 1 == 0)
    }

    fn name(&self, figure: &Figure) -> usize {
        if figure.id <= self.setting.named_ids { figure.id } else { 0 }
    }

    fn memory(&self, memory: MemoryRef) -> usize {
        self.memories[memory.index()]
    }
}
