//! The order in which a lemma visits the robots.
//!
//! The test that a lemma hands to `count` may have a side effect, such as filling a list, and nothing can rule that
//! out. So the simulator and every search must call it alike: once for each robot, and in one order. A search may not
//! know the robots' IDs, and knows their nodes only up to symmetry. So the robots are sorted by just what the lemma
//! reads of them. Two robots that tie look the same to it, and their order cannot matter.
//!
//! For example, a lemma that reads only memories visits the robots in order of memory. What a lemma reads is found by
//! running it: at its first read of something that the order ignores, it is run again in an order that heeds it.

use super::{About, Scene, Sighting, Status, Unseen};
use crate::ring::{Id, IdSet};
use itertools::Itertools;
use std::cell::Cell;
use std::fmt::Debug;

/// Something that a lemma can read of a robot, besides its status.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Aspect {
    Id,
    Memory,
    List,
    /// Which other honest robots share its node.
    Crowd,
    /// Whether it shares a node with the robot that has this ID.
    With(usize),
}

/// One run of a lemma's measure, and what it has read that makes its result void.
#[derive(Default)]
pub(super) struct Visit {
    ordered_by: Vec<Aspect>,
    /// The first aspect that it read and that the order ignores.
    unordered: Cell<Option<Aspect>>,
    /// The first thing that it read and that the scene does not have.
    unseen: Cell<Option<Unseen>>,
}

/// All that the order knows of one robot. It is the same on every thread, unlike the number of a memory.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
struct Key {
    status: Status,
    memory: Option<String>,
    list: Option<Vec<Id>>,
    is_with: Vec<bool>,
}

impl Visit {
    pub fn note_read(&self, aspect: Aspect) {
        if self.unordered.get().is_none() && !self.ordered_by.contains(&aspect) && !self.is_by_id() {
            self.unordered.set(Some(aspect));
        }
    }

    /// The measure is given a stand-in, so its later reads say nothing.
    pub fn note_unseen(&self, unseen: Unseen) {
        self.unseen.set(self.unseen.get().or(Some(unseen)));
    }

    pub fn or_stand_in<T: Default>(&self, answer: Result<T, Unseen>) -> T {
        answer.inspect_err(|&unseen| self.note_unseen(unseen)).unwrap_or_default()
    }

    pub fn unseen(&self) -> Result<(), Unseen> {
        self.unseen.get().map_or(Ok(()), Err)
    }

    pub fn unordered(&self) -> Option<Aspect> {
        self.unordered.get()
    }

    pub fn is_by_id(&self) -> bool {
        self.ordered_by.contains(&Aspect::Id)
    }

    /// Prepares the next run.
    pub fn order_by(&mut self, aspect: Aspect) {
        self.ordered_by.push(aspect);
        self.unordered.set(None);
    }

    /// Each honest robot once, so a sighting as many times as it has robots.
    pub fn order<'s, M: Debug + Clone + 'static>(
        &self,
        scene: &'s Scene,
        about: &About,
        memories: &[(M, IdSet)],
    ) -> Result<Vec<&'s Sighting>, Unseen> {
        if self.is_by_id() {
            let are_known = scene.honest.iter().all(|it| it.id.is_some());
            return are_known.then(|| scene.honest.iter().sorted_by_key(|it| it.id).collect()).ok_or(Unseen::Ids);
        }
        let mut robots: Vec<(Key, &Sighting)> = Vec::new();
        for sighting in &scene.honest {
            robots.push((self.key(sighting, scene, about, &memories[sighting.memory.index()])?, sighting));
        }
        robots.sort_by(|a, b| a.0.cmp(&b.0));
        let mut robots = robots.iter().flat_map(|robot| std::iter::repeat_n(robot, robot.1.count)).collect_vec();
        if self.ordered_by.contains(&Aspect::Crowd) {
            if scene.may_merge {
                return Err(Unseen::Places);
            }
            let crowds = robots.into_iter().into_group_map_by(|robot| robot.1.node).into_values();
            robots = crowds.sorted_by(|a, b| a.iter().map(|it| &it.0).cmp(b.iter().map(|it| &it.0))).concat();
        }
        Ok(robots.into_iter().map(|robot| robot.1).collect())
    }

    fn key<M: Debug + Clone + 'static>(
        &self,
        robot: &Sighting,
        scene: &Scene,
        about: &About,
        (memory, list): &(M, IdSet),
    ) -> Result<Key, Unseen> {
        let mut key = Key { status: robot.status, memory: None, list: None, is_with: Vec::new() };
        for aspect in &self.ordered_by {
            match *aspect {
                Aspect::Memory | Aspect::List if !robot.is_memory_known => return Err(Unseen::Memories),
                Aspect::Memory => {
                    // The checker knows only the fields that lemmas read, so no other may decide the order.
                    let mut memory = memory.clone();
                    about.fields.iter().for_each(|record| (record.keep_only)(&mut memory, record.read_by_lemmas));
                    key.memory = Some(format!("{memory:?}"));
                }
                Aspect::List => key.list = Some(list.iter().collect()),
                Aspect::With(id) => key.is_with.push(scene.is_on(id, robot.node)?),
                Aspect::Id | Aspect::Crowd => {}
            }
        }
        Ok(key)
    }
}
