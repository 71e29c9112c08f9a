//! The backstop under every command. A search stops in order when it is asked to, but one operator of a script,
//! a read from a pipe or a command that never asks would run on. So a thread looks on, and ends the process.

use super::budget::{Budget, Limits, give_up, is_heeded};
use super::overrun::{Judge, Look, Overrun};
use super::{last_resort, process, signals};
use crate::catalog;
use crate::ring::narrow;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread::{self, Builder, Scope};
use std::time::Duration;

const INTERVAL: Duration = Duration::from_millis(10);
/// Last words may wait for a reader that does not read, or for a lock that the command holds.
const LAST_WORDS: Duration = Duration::from_millis(250);
/// Small, as it counts under `ulimit -d`.
const STACK_BYTES: usize = 256 << 10;

/// Runs `command`. If that overstays, another thread calls `last_words`, and the process exits.
pub(crate) fn with_backstop<T>(
    limits: Limits,
    last_words: impl Fn(&Overrun) + Sync,
    command: impl FnOnce() -> T,
) -> Result<T, String> {
    signals::survive_the_file_size_limit();
    let budget = Budget::new(limits)?;
    if budget.address_space.as_ref().is_some_and(|space| space.most_threads() <= 1) {
        last_resort::share_one_heap();
    }
    let (running, finished) = mpsc::channel::<()>();
    Ok(thread::scope(|scope| {
        let (budget, last_words) = (&budget, &last_words);
        let watch = move || {
            let cores = thread::available_parallelism().map_or(1, |cores| narrow(cores.get()));
            let mut judge = Judge::new(limits.time.is_some(), cores);
            while finished.recv_timeout(INTERVAL) == Err(RecvTimeoutError::Timeout) {
                if let Some(overrun) = last_resort::crash().or_else(|| judge.judge(&look(budget))) {
                    end(scope, overrun, last_words);
                }
            }
        };
        let is_watched = Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, watch).is_ok();
        // Both end with the command, after a panic too: the caller's program may go on.
        let _until_the_end = (running, last_resort::arm((!is_watched).then_some(budget)));
        command()
    }))
}

fn look(budget: &Budget) -> Look {
    let (wall, resident) = (budget.started.elapsed(), process::resident_memory());
    // A search counts its own time from later on, when its script has been read.
    budget.overdue().into_iter().for_each(give_up);
    let is_killed_soon = budget.cpu_time.as_ref().is_some_and(|limit| limit.is_all_but_used());
    let is_told_to_end = signals::has_come() || budget.cpu_time.as_ref().is_some_and(|it| it.reached().is_some());
    Look {
        wall,
        cpu: process::cpu_time().unwrap_or(wall),
        resident,
        scripts: catalog::activity(),
        spent: budget.time_or_signal(),
        memory_shortage: budget.resident_shortage(resident),
        is_urgent: is_killed_soon || is_told_to_end && !is_heeded(),
    }
}

fn end<'scope>(
    scope: &'scope Scope<'scope, '_>,
    overrun: Overrun,
    last_words: &'scope (impl Fn(&Overrun) + Sync),
) -> ! {
    if let Overrun::Mistake(_) = overrun {
        last_resort::exit_code_if_cut_short(2);
    }
    let timer = || {
        thread::sleep(LAST_WORDS);
        last_resort::exit()
    };
    // Without the timer, the words are still worth the risk of waiting.
    let _ = Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, timer);
    last_words(&overrun);
    let _no_file_is_half_written = crate::files::hold_writes();
    last_resort::exit()
}
