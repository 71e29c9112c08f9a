//! One stage: its classes are examined in parallel, and their results taken in class order.
//!
//! That order makes the counts and the counterexample the same at any number of threads, and makes
//! a checkpoint no more than a position and a tally.

use super::allowance::Allowance;
use super::runner::{Watch, catch_panic};
use crate::effort::{Halt, Tally, add_work, count_poll};
use crate::explore::{Doubt, Finding, Stage};
use crate::ring::narrow;
use crate::simulate::Schedule;
use crate::verdict::Shard;
use rayon::iter::{ParallelBridge, ParallelIterator};
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;
use std::sync::Mutex;
use std::sync::atomic::{AtomicU64, Ordering};

/// Counting classes stops here. Progress then has no fraction.
const MOST_CLASSES_COUNTED: usize = 200_000;
const WORK_OF_LISTING_A_CLASS: u64 = 8;

/// How far a stage has come.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Ledger {
    pub stage: String,
    /// How many of this shard's classes are taken in.
    pub classes_done: u64,
    pub tally: Tally,
    /// The first doubt, with its class's position in the shard.
    pub doubt: Option<(Doubt, u64)>,
    pub finished: bool,
}

impl Ledger {
    /// Whether a search could have written it. Counts that pass cannot overflow when they are summed.
    pub fn is_plausible(&self) -> bool {
        let counts = [self.classes_done, self.tally.states, self.tally.successors, self.tally.stored_bytes];
        counts.into_iter().all(|count| count < 1 << 56)
            && self.doubt.as_ref().is_none_or(|&(_, at)| at < self.classes_done)
    }
}

pub(super) enum Ending {
    /// See the ledger for a doubt.
    Finished,
    Counterexample(Box<Schedule>),
    Halted(Halt),
    /// The checkpoint could not be saved.
    Failed(String),
}

pub(super) struct Classes<'a, S> {
    pub stage: &'a S,
    pub shard: Shard,
    pub counts_memories: bool,
    pub watch: &'a Watch,
    pub allowance: &'a Allowance,
}

struct Done {
    /// Its polls that have not been charged yet.
    polls: u64,
    tally: Tally,
    finding: Result<Finding, Halt>,
}

type Save<'a> = &'a mut (dyn FnMut(&Ledger) -> Result<(), String> + Send);

struct Intake<'a> {
    ledger: &'a mut Ledger,
    /// Results that came before their turn.
    early: BTreeMap<u64, Done>,
    ending: Option<Ending>,
    /// The work on the class that ended the stage. A resumed run does it again, so no ledger has it.
    unfinished: Tally,
    save: Save<'a>,
}

impl<S: Stage> Classes<'_, S> {
    /// The number of this shard's classes, unless there are very many.
    pub fn count_classes(&self) -> Option<u64> {
        let goes_on = || !self.allowance.poll_is_refused() && !self.watch.should_stop();
        let classes = self.stage.classes().take(MOST_CLASSES_COUNTED).inspect(|_| add_work(WORK_OF_LISTING_A_CLASS));
        let counted = classes.take_while(|_| goes_on()).count();
        (counted < MOST_CLASSES_COUNTED && goes_on()).then(|| self.owned_among(counted))
    }

    /// Whether `ledger` has as many classes as [`count_classes`](Self::count_classes) found.
    pub fn accounts_for_all(&self, ledger: &Ledger, classes: Option<u64>) -> bool {
        match classes {
            Some(classes) => ledger.classes_done == classes,
            None => ledger.classes_done >= self.owned_among(MOST_CLASSES_COUNTED),
        }
    }

    fn owned_among(&self, classes: usize) -> u64 {
        (0..classes as u64).filter(|&class| self.shard.owns(class)).count() as u64
    }

    /// Continues from `ledger`, and also returns the work that is not in it. Call it inside the thread pool.
    pub fn run(&self, ledger: &mut Ledger, save: Save<'_>) -> (Ending, Tally) {
        let resumed = ledger.classes_done;
        let last_needed = AtomicU64::new(ledger.doubt.as_ref().map_or(u64::MAX, |&(_, at)| self.last_after_doubt(at)));
        let should_stop = || self.allowance.is_spent() || self.watch.should_stop();
        let is_needless = |position: u64| position > last_needed.load(Ordering::Relaxed) || should_stop();
        // A class is charged only once all before it are done, as it would be on one thread.
        let in_turn = AtomicU64::new(resumed);
        let intake =
            Mutex::new(Intake { ledger, early: BTreeMap::new(), ending: None, unfinished: Tally::default(), save });
        let classes = (0u64..).zip(self.owned()).take_while(|&(position, _)| !is_needless(position));
        classes.skip(narrow(resumed)).par_bridge().for_each(|(position, class)| {
            let mut tally = Tally { memories: self.counts_memories.then(Default::default), ..Tally::default() };
            let polls = AtomicU64::new(0);
            let poll = || {
                if let Some(due) = count_poll() {
                    polls.fetch_add(due, Ordering::Relaxed);
                    if position == in_turn.load(Ordering::Relaxed) {
                        self.allowance.charge(polls.swap(0, Ordering::Relaxed));
                    }
                }
                is_needless(position)
            };
            let finding = catch_panic(|| self.stage.examine(&class, &poll, &mut tally));
            let finding =
                if let Err(Halt::Gap(gap)) = finding { Ok(Finding::Doubt(Doubt::Needs(gap))) } else { finding };
            let last = match &finding {
                Ok(Finding::Clear) => u64::MAX,
                Ok(Finding::Doubt(_)) => self.last_after_doubt(position),
                Ok(Finding::Counterexample(_)) | Err(_) => position,
            };
            last_needed.fetch_min(last, Ordering::Relaxed);
            if finding.is_ok() {
                self.watch.progress.advance();
            }
            let mut intake = intake.lock().unwrap_or_else(std::sync::PoisonError::into_inner);
            intake.early.insert(position, Done { polls: polls.into_inner(), tally, finding });
            self.take_in(&mut intake);
            in_turn.store(intake.ledger.classes_done, Ordering::Relaxed);
            if intake.ending.is_some() {
                last_needed.store(0, Ordering::Relaxed);
            }
        });
        let intake = intake.into_inner().unwrap_or_else(std::sync::PoisonError::into_inner);
        // Without a stop, the classes ran out and each was taken in.
        let ending =
            intake.ending.unwrap_or(if should_stop() { Ending::Halted(Halt::Stopped) } else { Ending::Finished });
        intake.ledger.finished = matches!(ending, Ending::Finished);
        // A counterexample that came out of turn is still one, though an unbroken run may pick another.
        let mut unseen = intake.early.into_values().filter_map(|done| match done.finding {
            Ok(Finding::Counterexample(schedule))
                if matches!(ending, Ending::Halted(_)) && !self.allowance.is_spent() =>
            {
                Some(Ending::Counterexample(schedule))
            }
            _ => None,
        });
        (unseen.next().unwrap_or(ending), intake.unfinished)
    }

    fn owned(&self) -> impl Iterator<Item = S::Class> + Send {
        let classes = (0u64..).zip(self.stage.classes()).take_while(|_| !self.watch.should_stop());
        classes.filter(|&(index, _)| self.shard.owns(index)).map(|(_, class)| class)
    }

    fn last_after_doubt(&self, position: u64) -> u64 {
        position.saturating_add(S::PATIENCE)
    }

    /// Saves once, after all that had waited for a slow class: a save for each would skip all but the first.
    fn take_in(&self, intake: &mut Intake<'_>) {
        let before = intake.ledger.classes_done;
        while intake.ending.is_none()
            && let Some(done) = intake.early.remove(&intake.ledger.classes_done)
        {
            let ledger = &mut *intake.ledger;
            self.allowance.charge(done.polls);
            match done.finding {
                Ok(_) if self.allowance.is_spent() => intake.ending = Some(Ending::Halted(Halt::Stopped)),
                Ok(Finding::Clear) => {}
                Ok(Finding::Doubt(doubt)) => drop(ledger.doubt.get_or_insert((doubt, ledger.classes_done))),
                Ok(Finding::Counterexample(schedule)) => intake.ending = Some(Ending::Counterexample(schedule)),
                Err(halt) => intake.ending = Some(Ending::Halted(halt)),
            }
            if intake.ending.is_some() {
                intake.unfinished = done.tally;
                break;
            }
            ledger.tally.add(done.tally);
            ledger.classes_done += 1;
            if ledger.doubt.as_ref().is_some_and(|&(_, at)| ledger.classes_done > self.last_after_doubt(at)) {
                intake.ending = Some(Ending::Finished);
            }
        }
        if intake.ending.is_none() && intake.ledger.classes_done > before {
            intake.ending = (intake.save)(intake.ledger).err().map(Ending::Failed);
        }
    }
}
