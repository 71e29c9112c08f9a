//! One robot's node, as the answers to its questions.

use super::Adversary;
use crate::ring::{Dir, Id, IdSet, Oracle, Pattern, Signal};

/// A robot as another reads it.
#[derive(Clone)]
pub(super) struct Face {
    /// The ID that it shows.
    pub id: Id,
    /// Its index in the world.
    pub body: usize,
    pub signal: Signal,
    pub list: IdSet,
}

/// The adversary's answer to an arbitrary choice.
#[derive(Clone, Copy)]
pub(super) enum Pick {
    Id(Id),
    Dir(Dir),
}

pub(super) struct Surroundings<'a> {
    /// In ascending order of the ID shown.
    pub here: &'a [Face],
    pub me: Id,
    pub round: usize,
    pub port: Dir,
    pub adversary: &'a mut dyn Adversary,
    /// Kept so that the step can be run again without asking the adversary twice.
    pub picks: Vec<Pick>,
    /// How many of `picks` this run of the step has used.
    pub picks_used: usize,
}

impl Surroundings<'_> {
    /// The robots that show an ID in `low..=high`.
    pub fn showing(&self, low: usize, high: usize) -> &[Face] {
        let from_low = &self.here[self.here.partition_point(|face| face.id.number() < low)..];
        &from_low[..from_low.partition_point(|face| face.id.number() <= high)]
    }

    fn matching<'s>(&'s self, pattern: &'s Pattern<'_>) -> impl Iterator<Item = Id> + 's {
        let faces = self.showing(pattern.low, pattern.high).iter();
        faces.filter(|face| pattern.accepts(face.signal, &face.list)).map(|face| face.id)
    }

    fn earlier_pick(&mut self) -> Option<Pick> {
        self.picks_used += 1;
        self.picks.get(self.picks_used - 1).copied()
    }
}

impl Oracle for Surroundings<'_> {
    fn round(&mut self) -> usize {
        self.round
    }

    fn round_at_most(&mut self, round: usize) -> bool {
        self.round <= round
    }

    fn me(&mut self) -> Id {
        self.me
    }

    fn my_id_in(&mut self, low: usize, high: usize) -> bool {
        (low..=high).contains(&self.me.number())
    }

    fn lower_port(&mut self) -> Dir {
        self.port
    }

    fn lowest(&mut self, pattern: &Pattern<'_>) -> Option<Id> {
        self.matching(pattern).next()
    }

    fn count(&mut self, pattern: &Pattern<'_>) -> usize {
        self.matching(pattern).count()
    }

    fn rank(&mut self) -> usize {
        self.here.partition_point(|face| face.id < self.me)
    }

    fn choose_id(&mut self, among: &IdSet) -> Id {
        if let Some(Pick::Id(id)) = self.earlier_pick() {
            return id;
        }
        let id = self.adversary.choose_id(self.me, among);
        self.picks.push(Pick::Id(id));
        id
    }

    fn choose_dir(&mut self) -> Dir {
        if let Some(Pick::Dir(dir)) = self.earlier_pick() {
            return dir;
        }
        let dir = self.adversary.choose_dir(self.me);
        self.picks.push(Pick::Dir(dir));
        dir
    }
}
