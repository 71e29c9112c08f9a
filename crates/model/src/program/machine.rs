//! An algorithm with its memory type erased, so that the engines are compiled once for all.

use super::lemmas::all_lemmas;
use crate::model::{
    About, Action, Algorithm, IdSpace, Lemma, LemmaInfo, Measured, MemoryRef, Motion, Params, Phase, Scene, Shown,
    Status, Unseen, View,
};
use crate::ring::{Dir, Id, IdSet, Move, Oracle, narrow};
use hashbrown::HashTable;
use rustc_hash::{FxBuildHasher, FxHashMap};
use std::hash::BuildHasher;

/// The result of one robot's step, in global directions.
#[derive(Clone, Copy, Debug)]
pub struct Turn {
    pub memory: MemoryRef,
    pub sense: Dir,
    /// Ignored if the robot follows another.
    pub step: Move,
    pub follows: Option<Id>,
    pub status: Status,
    pub reason: &'static str,
}

/// The parts of an [`Algorithm`] that do not involve memory.
pub trait Program: Send + Sync {
    fn about(&self) -> About;
    /// Whether its code is in `src/algorithms`.
    fn is_built_in(&self) -> bool;
    fn last_round(&self, params: &Params) -> usize;
    fn claimed_f(&self, n: usize) -> usize;
    fn phases(&self, params: &Params) -> Vec<Phase>;
    fn named_ids(&self, params: &Params, round: usize) -> usize;
    fn cuts(&self, params: &Params) -> Vec<usize>;
    fn lemmas(&self, params: &Params) -> Vec<LemmaInfo>;
    fn machine<'a>(&'a self, params: &'a Params) -> Box<dyn Machine + 'a>;
}

/// Runs a program on numbered memories.
pub trait Machine {
    /// Runs one round. `log` receives what the robot read. An error means that the program does
    /// something that its `about` rules out.
    fn step(
        &mut self,
        memory: MemoryRef,
        sense: Dir,
        oracle: &mut dyn Oracle,
        log: Option<&mut Vec<String>>,
    ) -> Result<Turn, String>;
    /// The memory with each field outside `fields` as at the start, if it is a record.
    fn keep_only(&mut self, memory: MemoryRef, fields: u64) -> MemoryRef;
    fn shown(&self, memory: MemoryRef) -> &Shown;
    fn list(&self, memory: MemoryRef) -> &IdSet;
    fn describe(&self, memory: MemoryRef) -> String;
    /// See [`Algorithm::undescribed_fields`]. A machine that only searches need not give them.
    fn undescribed_fields(&self, _memory: MemoryRef) -> Option<String> {
        None
    }
    /// The quantity of the lemma with this index in [`Program::lemmas`].
    fn measure(&self, lemma: usize, scene: &Scene) -> Result<Measured, Unseen>;
    /// Every memory seen so far, in its `Debug` form with its list on a second line. That is the same across machines.
    fn memories(&self) -> Vec<String>;
}

impl<A: Algorithm> Program for A {
    fn is_built_in(&self) -> bool {
        std::any::type_name::<A>().starts_with("ringcheck::algorithms::")
    }

    fn about(&self) -> About {
        Algorithm::about(self)
    }

    fn last_round(&self, params: &Params) -> usize {
        Algorithm::last_round(self, params)
    }

    fn claimed_f(&self, n: usize) -> usize {
        Algorithm::claimed_f(self, n)
    }

    fn phases(&self, params: &Params) -> Vec<Phase> {
        Algorithm::phases(self, params)
    }

    fn named_ids(&self, params: &Params, round: usize) -> usize {
        Algorithm::named_ids(self, params, round)
    }

    fn cuts(&self, params: &Params) -> Vec<usize> {
        Algorithm::cuts(self, params).iter().map(|cut| cut.after_round).collect()
    }

    fn lemmas(&self, params: &Params) -> Vec<LemmaInfo> {
        all_lemmas(self, params).into_iter().map(|lemma| lemma.info).collect()
    }

    fn machine<'a>(&'a self, params: &'a Params) -> Box<dyn Machine + 'a> {
        let mut machine = Interning {
            algorithm: self,
            params,
            about: Algorithm::about(self).in_instance(params),
            lemmas: all_lemmas(self, params),
            memories: Vec::new(),
            shown: Vec::new(),
            unshowable: FxHashMap::default(),
            index: HashTable::new(),
        };
        machine.intern(Default::default());
        Box::new(machine)
    }
}

struct Interning<'a, A: Algorithm> {
    algorithm: &'a A,
    params: &'a Params,
    about: About,
    lemmas: Vec<Lemma<A::Memory>>,
    memories: Vec<(A::Memory, IdSet)>,
    shown: Vec<Shown>,
    /// The memories that show a value outside its declaration. That is a fault once a robot begins a round with one.
    unshowable: FxHashMap<MemoryRef, String>,
    index: HashTable<u32>,
}

impl<A: Algorithm> Interning<'_, A> {
    #[inline]
    fn intern(&mut self, memory: (A::Memory, IdSet)) -> MemoryRef {
        let hash = FxBuildHasher.hash_one(&memory);
        let memories = &mut self.memories;
        if let Some(&known) = self.index.find(hash, |&known| memories[known as usize] == memory) {
            return MemoryRef(known);
        }
        let number = narrow(memories.len());
        let mut shown = self.algorithm.shown(&memory.0);
        self.unshowable.extend(self.about.exposure.look_up(&mut shown).err().map(|fault| (MemoryRef(number), fault)));
        self.shown.push(shown);
        memories.push(memory);
        self.index.insert_unique(hash, number, |&known| FxBuildHasher.hash_one(&memories[known as usize]));
        MemoryRef(number)
    }
}

impl<A: Algorithm> Machine for Interning<'_, A> {
    fn step(
        &mut self,
        before: MemoryRef,
        sense: Dir,
        oracle: &mut dyn Oracle,
        log: Option<&mut Vec<String>>,
    ) -> Result<Turn, String> {
        if let Some(fault) = self.unshowable.get(&before) {
            return Err(fault.clone());
        }
        let (old_memory, old_list) = &self.memories[before.index()];
        let (mut memory, numbered_ids) = (old_memory.clone(), self.about.ids != IdSpace::Ordered);
        let mut view = View::new(oracle, &self.about.exposure, numbered_ids, sense, old_list, log);
        let Action { motion, status, reason } = self.algorithm.step(self.params, &mut memory, &mut view);
        let (step, follows) = match motion {
            Motion::Stay => (Move::Stay, None),
            Motion::Go(way) => (way.global(view.sense).into(), None),
            Motion::Follow(id) => (Move::Stay, Some(id)),
        };
        let View { sense, misuse, mut new_list, has_cleared_list, .. } = view;
        misuse.map_or(Ok(()), |misuse| Err(misuse.into_owned()))?;
        new_list.iter_mut().for_each(|list| oracle.trim_list(list, has_cleared_list));
        if let Some(record) = self.about.fields {
            (record.keep_only)(&mut memory, !oracle.dropped_fields());
        }
        let memory = match new_list {
            None if memory == *old_memory => before,
            list => self.intern((memory, list.unwrap_or_else(|| old_list.clone()))),
        };
        Ok(Turn { memory, sense, step, follows, status, reason })
    }

    fn keep_only(&mut self, memory: MemoryRef, fields: u64) -> MemoryRef {
        let Some(record) = self.about.fields.filter(|_| fields != u64::MAX) else { return memory };
        let mut kept = self.memories[memory.index()].clone();
        (record.keep_only)(&mut kept.0, fields | record.exposed);
        self.intern(kept)
    }

    fn shown(&self, memory: MemoryRef) -> &Shown {
        &self.shown[memory.index()]
    }

    fn list(&self, memory: MemoryRef) -> &IdSet {
        &self.memories[memory.index()].1
    }

    fn describe(&self, memory: MemoryRef) -> String {
        let (memory, list) = &self.memories[memory.index()];
        let description = self.algorithm.describe(memory);
        match self.about.exposure.list {
            Some(name) if !list.is_empty() => format!("{description}, {name} {list:?}"),
            _ => description,
        }
    }

    fn undescribed_fields(&self, memory: MemoryRef) -> Option<String> {
        self.algorithm.undescribed_fields(&self.memories[memory.index()].0)
    }

    fn measure(&self, lemma: usize, scene: &Scene) -> Result<Measured, Unseen> {
        self.lemmas[lemma].evaluate(scene, &self.about, &self.memories)
    }

    fn memories(&self) -> Vec<String> {
        self.memories.iter().map(|(memory, list)| format!("{memory:?}\n{list:?}")).collect()
    }
}
