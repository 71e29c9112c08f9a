//! One robot's node, as the answers to its questions.

use super::{Adversary, Pick, Reading, Topic};
use crate::ring::{Dir, Id, IdSet, Indices, Oracle, Pattern, Signal};
use rustc_hash::FxHashMap;

/// A robot as another reads it.
#[derive(Clone)]
pub(super) struct Face {
    /// The ID that it shows.
    pub id: Id,
    /// Its index in the world.
    pub body: usize,
    pub signal: Signal,
    pub list: IdSet,
    pub values: Indices,
}

/// A node with more robots than this remembers its answers. Else a crowd would cost the square of its size.
pub(super) const CROWD: usize = 16;

/// The answers given on one node in one round.
#[derive(Clone, Default)]
pub(super) struct Answers {
    lowest: FxHashMap<Topic, Option<Id>>,
    all: FxHashMap<Topic, IdSet>,
    counts: FxHashMap<Topic, usize>,
}

pub(super) struct Surroundings<'a> {
    /// In ascending order of the ID shown.
    pub here: &'a [Face],
    pub me: Id,
    pub round: usize,
    pub port: Dir,
    /// Where the missing edge leaves this node, if it does.
    pub barred: Option<Dir>,
    pub saw_missing_edge: bool,
    pub adversary: &'a mut dyn Adversary,
    /// Kept so that the step can be run again without asking the adversary twice.
    pub picks: Vec<Pick>,
    /// How many of `picks` this run of the step has used.
    pub picks_used: usize,
    /// Shared by those that read the same crowd.
    pub answers: Option<&'a mut Answers>,
    pub readings: Option<&'a mut Vec<Reading>>,
}

/// The robots that show an ID in `low..=high`.
fn showing(here: &[Face], low: usize, high: usize) -> &[Face] {
    let from_low = &here[here.partition_point(|face| face.id.number() < low)..];
    &from_low[..from_low.partition_point(|face| face.id.number() <= high)]
}

fn fitting<'a>(here: &'a [Face], pattern: &'a Pattern<'_>) -> impl Iterator<Item = &'a Face> {
    let faces = showing(here, pattern.low, pattern.high).iter();
    faces.filter(|face| pattern.accepts(face.signal, &face.list, &face.values))
}

fn matching<'a>(here: &'a [Face], pattern: &'a Pattern<'_>) -> impl Iterator<Item = Id> + 'a {
    fitting(here, pattern).map(|face| face.id)
}

impl Surroundings<'_> {
    /// The robot whose move this one copies by following `shown`. `ids` are the true ones.
    pub fn leader(&mut self, shown: Id, ids: &[Id]) -> Option<usize> {
        let among: IdSet = match showing(self.here, shown.number(), shown.number()) {
            [] => return None,
            [only] => return Some(only.body),
            several => several.iter().map(|face| ids[face.body]).collect(),
        };
        let leader = self.adversary.choose_id(self.me, &among);
        self.picks.push(Pick::Leader(leader));
        ids.binary_search(&leader).ok()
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
        let here = self.here;
        let look = || matching(here, pattern).next();
        let found =
            self.answers.as_mut().map_or_else(look, |it| *it.lowest.entry(Topic::of(pattern)).or_insert_with(look));
        self.readings.iter_mut().for_each(|readings| Reading::push_found(readings, Topic::of(pattern), found));
        found
    }

    fn all(&mut self, pattern: &Pattern<'_>) -> IdSet {
        let here = self.here;
        let look = || matching(here, pattern).collect::<IdSet>();
        let found = (self.answers.as_mut())
            .map_or_else(look, |it| it.all.entry(Topic::of(pattern)).or_insert_with(look).clone());
        let reading = || Reading::Found(Topic::of(pattern), found.iter().collect());
        self.readings.iter_mut().for_each(|readings| readings.push(reading()));
        found
    }

    fn count(&mut self, pattern: &Pattern<'_>) -> usize {
        let here = self.here;
        let look = || matching(here, pattern).count();
        let count =
            self.answers.as_mut().map_or_else(look, |it| *it.counts.entry(Topic::of(pattern)).or_insert_with(look));
        self.readings.iter_mut().for_each(|readings| readings.push(Reading::Count(Topic::of(pattern), count)));
        count
    }

    fn least_value(&mut self, pattern: &Pattern<'_>, field: usize) -> Option<u32> {
        let least = fitting(self.here, pattern).map(|face| face.values.get(field)).min();
        self.readings.iter_mut().for_each(|readings| readings.push(Reading::Value(Topic::of(pattern), field, least)));
        least
    }

    fn is_open(&mut self, dir: Dir) -> bool {
        self.saw_missing_edge |= self.barred == Some(dir);
        self.barred != Some(dir)
    }

    fn rank(&mut self) -> usize {
        let rank = self.here.partition_point(|face| face.id < self.me);
        self.readings.iter_mut().for_each(|readings| readings.push(Reading::Rank(rank)));
        rank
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
