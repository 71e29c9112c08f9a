//! Work that threads share, with results that do not depend on them.

use super::Halt;
use rustc_hash::FxHashMap;
use std::hash::Hash;
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};

pub(super) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// The result of `work` on each item, in order. Each thread has a worker of its own.
pub fn map_in_parallel<T: Sync, W, R: Send>(
    items: &[T],
    worker: impl Fn() -> W + Sync,
    work: impl Fn(&mut W, &T) -> Result<R, Halt> + Sync,
) -> Result<Vec<R>, Halt> {
    let left = Mutex::new(0..items.len());
    let shares = rayon::broadcast(|thread| {
        // Neighbours tend to need the same cached values, and would wait for each other.
        let next = || if thread.index() % 2 == 0 { lock(&left).next() } else { lock(&left).next_back() };
        let mut own: Option<W> = None;
        let done =
            std::iter::from_fn(next).map(|index| Ok((index, work(own.get_or_insert_with(&worker), &items[index])?)));
        done.collect::<Result<Vec<(usize, R)>, Halt>>().inspect_err(|_| *lock(&left) = 0..0)
    });
    let mut results: Vec<(usize, R)> = Vec::with_capacity(items.len());
    for share in shares {
        results.extend(share?);
    }
    results.sort_unstable_by_key(|&(index, _)| index);
    Ok(results.into_iter().map(|(_, result)| result).collect())
}

type Slot<V> = Arc<OnceLock<Result<Arc<V>, Halt>>>;

/// Values that are computed once, by the first thread to need them.
pub struct Cache<K, V>(Mutex<FxHashMap<K, Slot<V>>>);

impl<K, V> Default for Cache<K, V> {
    fn default() -> Cache<K, V> {
        Cache(Mutex::default())
    }
}

impl<K: Clone + Eq + Hash, V> Cache<K, V> {
    pub fn get(&self, key: &K, compute: impl FnOnce() -> Result<V, Halt>) -> Result<Arc<V>, Halt> {
        let mut slots = lock(&self.0);
        let slot = match slots.get(key) {
            Some(slot) => Arc::clone(slot),
            None => Arc::clone(slots.entry(key.clone()).or_default()),
        };
        drop(slots);
        slot.get_or_init(|| compute().map(Arc::new)).clone()
    }
}
