//! Progress on stderr: a bar on a terminal, and otherwise a plain line now and then.

use crate::verdict::{StageReport, StageResult};
use indicatif::{HumanDuration, ProgressBar, ProgressDrawTarget, ProgressStyle};
use std::io::Write;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError, Weak};
use std::time::{Duration, Instant};

/// Quick searches show nothing.
const FIRST_BAR: Duration = Duration::from_millis(300);
const BAR_INTERVAL: Duration = Duration::from_millis(100);
/// Plain lines come at doubling intervals between these.
const FIRST_LINE: Duration = Duration::from_secs(5);
const LONGEST_SILENCE: Duration = Duration::from_secs(300);

const STARTING: &str = "starting";

/// Of the question that is being answered.
static CURRENT: Mutex<Weak<Progress>> = Mutex::new(Weak::new());

/// For a command that is cut short: ends the display, and tells how far the current stage has come.
pub(crate) fn abandon_progress() -> Option<StageReport> {
    let progress = CURRENT.lock().unwrap_or_else(PoisonError::into_inner).upgrade()?;
    progress.lock().next_shown = Duration::MAX;
    progress.clear();
    let State { stage, done, total, .. } = &*progress.lock();
    (stage != STARTING).then(|| StageReport {
        stage: stage.clone(),
        result: StageResult::Unfinished,
        classes_done: *done,
        classes: *total,
        states: 0,
        reason: None,
    })
}

pub(super) struct Progress {
    title: String,
    has_bar: bool,
    started: Instant,
    state: Mutex<State>,
}

struct State {
    stage: String,
    total: Option<u64>,
    done: u64,
    /// When the stage began in this process, and how much was done by then.
    resumed: (Instant, u64),
    next_shown: Duration,
    bar: Option<ProgressBar>,
}

impl Progress {
    pub fn new(title: String) -> Arc<Progress> {
        let started = Instant::now();
        // A dumb terminal cannot draw a bar, and gets the plain lines.
        let has_bar = !ProgressDrawTarget::stderr().is_hidden();
        let next_shown = if has_bar { FIRST_BAR } else { FIRST_LINE };
        let stage = STARTING.to_owned();
        let state = State { stage, total: None, done: 0, resumed: (started, 0), next_shown, bar: None };
        let progress = Arc::new(Progress { title, has_bar, started, state: Mutex::new(state) });
        *CURRENT.lock().unwrap_or_else(PoisonError::into_inner) = Arc::downgrade(&progress);
        progress
    }

    pub fn begin(&self, stage: String, done: u64, total: Option<u64>) {
        let mut state = self.lock();
        (state.stage, state.done, state.total, state.resumed) = (stage, done, total, (Instant::now(), done));
    }

    pub fn advance(&self) {
        self.lock().done += 1;
    }

    /// Call often; it decides when to write.
    pub fn show(&self) {
        let (mut state, elapsed) = (self.lock(), self.started.elapsed());
        if elapsed < state.next_shown {
            return;
        }
        let line = format!("{}: {}", self.title, crate::files::printable(&state.describe()));
        if self.has_bar {
            let (done, total) = (state.done, state.total.unwrap_or(u64::MAX));
            let style = ProgressStyle::with_template("[{bar:10}] {wide_msg}").expect("the template is valid");
            let bar = state.bar.get_or_insert_with(|| ProgressBar::new(total).with_style(style.progress_chars("=> ")));
            bar.set_length(total);
            bar.set_position(done);
            bar.set_message(line);
            state.next_shown = elapsed + BAR_INTERVAL;
        } else {
            // Progress that cannot be shown is no reason to stop.
            let _ = writeln!(std::io::stderr(), "{line}");
            state.next_shown = elapsed + elapsed.min(LONGEST_SILENCE);
        }
    }

    pub fn clear(&self) {
        self.lock().bar.take().inspect(ProgressBar::finish_and_clear);
    }

    fn lock(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl State {
    fn describe(&self) -> String {
        let Some(total) = self.total else { return format!("{}, {} classes done", self.stage, self.done) };
        let percent = 100 * self.done / total.max(1);
        let left = match self.done - self.resumed.1 {
            0 => "time left unknown".to_owned(),
            recent => {
                let ratio = total.saturating_sub(self.done) as f64 / recent as f64;
                let left = Duration::try_from_secs_f64(self.resumed.0.elapsed().as_secs_f64() * ratio);
                format!("about {} left", HumanDuration(left.unwrap_or(Duration::MAX)))
            }
        };
        format!("{percent}% ({}/{total}), {left} in {}", self.done, self.stage)
    }
}
