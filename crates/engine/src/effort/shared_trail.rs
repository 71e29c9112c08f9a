//! One trail's combinations of choices, dealt out among threads as they fall idle.

use super::Trail;
use super::parallel::lock;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Condvar, Mutex, PoisonError};

/// A thread keeps a part for so many combinations before it gives any of it away, as waking another takes time.
const LEAST_STINT: usize = 32;

pub struct SharedTrail {
    pool: Mutex<Pool>,
    has_changed: Condvar,
    /// A thread waits, for a part or for the end.
    is_wanted: AtomicBool,
}

struct Pool {
    parts: Vec<Trail>,
    /// How many threads hold a part, and how many wait for one.
    busy: usize,
    waiting: usize,
    is_over: bool,
}

/// One thread's share. Dropping it ends the work for all, so whoever leaves early must say so.
pub struct Share<'a> {
    shared: &'a SharedTrail,
    /// The combinations taken from its current part, if it has one.
    stint: Option<usize>,
}

impl SharedTrail {
    pub(crate) fn new() -> SharedTrail {
        let pool = Pool { parts: vec![Trail::default()], busy: 0, waiting: 0, is_over: false };
        SharedTrail { pool: Mutex::new(pool), has_changed: Condvar::new(), is_wanted: AtomicBool::new(false) }
    }

    pub fn share(&self) -> Share<'_> {
        Share { shared: self, stint: None }
    }
}

impl Share<'_> {
    /// Sets `trail` to a combination that no thread has had, if one is left. Call it before the first too.
    #[inline]
    pub fn next(&mut self, trail: &mut Trail) -> bool {
        match self.stint {
            Some(stint) if trail.advance() => {
                self.stint = Some(stint + 1);
                stint < LEAST_STINT || !self.shared.is_wanted.load(Ordering::Relaxed) || self.give_part_of(trail)
            }
            _ => self.take_part(trail),
        }
    }

    /// Returns whether the work goes on.
    fn give_part_of(&mut self, trail: &mut Trail) -> bool {
        let mut pool = lock(&self.shared.pool);
        pool.parts.extend(trail.split_off());
        self.shared.is_wanted.store(pool.is_over || pool.waiting > pool.parts.len(), Ordering::Relaxed);
        self.shared.has_changed.notify_one();
        self.stint = Some(0);
        !pool.is_over
    }

    fn take_part(&mut self, trail: &mut Trail) -> bool {
        let mut pool = lock(&self.shared.pool);
        pool.busy -= usize::from(self.stint.take().is_some());
        while !pool.is_over {
            if let Some(part) = pool.parts.pop() {
                (*trail, self.stint, pool.busy) = (part, Some(0), pool.busy + 1);
                return true;
            }
            if pool.busy == 0 {
                break;
            }
            pool.waiting += 1;
            self.shared.is_wanted.store(true, Ordering::Relaxed);
            pool = self.shared.has_changed.wait(pool).unwrap_or_else(PoisonError::into_inner);
            pool.waiting -= 1;
        }
        false
    }
}

impl Drop for Share<'_> {
    fn drop(&mut self) {
        let mut pool = lock(&self.shared.pool);
        pool.is_over = true;
        self.shared.is_wanted.store(true, Ordering::Relaxed);
        self.shared.has_changed.notify_all();
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A tree that is deep on one side, with as many options as its last choice says.
    fn play(trail: &mut Trail) -> Vec<usize> {
        let mut picks = vec![trail.choose(3)];
        while picks.iter().sum::<usize>() + picks.len() < 22 {
            picks.push(trail.choose(2 + picks[picks.len() - 1] % 2));
        }
        picks
    }

    #[test]
    fn threads_take_each_combination_once() {
        let mut alone = Trail::default();
        let mut expected = vec![play(&mut alone)];
        while alone.advance() {
            expected.push(play(&mut alone));
        }
        let shared = SharedTrail::new();
        let take_all = || {
            let (mut share, mut trail) = (shared.share(), Trail::default());
            let mut taken = Vec::new();
            while share.next(&mut trail) {
                taken.push(play(&mut trail));
                // The first to come must not finish before another has asked.
                while taken[taken.len() - 1] == expected[0] && !shared.is_wanted.load(Ordering::Relaxed) {
                    std::thread::yield_now();
                }
            }
            taken
        };
        let shares = std::thread::scope(|scope| [(); 4].map(|()| scope.spawn(take_all)).map(|it| it.join().unwrap()));
        let mut taken = shares.concat();
        taken.sort();
        assert!(taken == expected && expected.len() > 10_000);
    }
}
