//! When a command has overstayed: the backstop's judgement, apart from its clocks.

use crate::model::Activity;
use bytesize::ByteSize;
use std::time::Duration;

/// The time that a command gets to stop in order.
pub(super) const GRACE: Duration = Duration::from_millis(700);
/// The CPU time for one call of a script, unless the user has set a time limit.
const CALL_TIME: Duration = Duration::from_secs(10);
/// Several times what a call may allocate. The interpreter holds it to that only between two operations.
const CALL_MEMORY: u64 = 256 << 20;
/// No call that keeps to its own limit grows by more.
const USUAL_CALL_MEMORY: u64 = 32 << 20;

/// What the backstop sees at one moment.
#[derive(Clone, Default)]
pub(super) struct Look {
    pub wall: Duration,
    /// Where the system does not tell, the wall time.
    pub cpu: Duration,
    pub resident: u64,
    pub scripts: Activity,
    /// Why the command should have stopped, other than for memory.
    pub spent: Option<String>,
    pub memory_shortage: Option<String>,
    /// Whether it is of no use to wait for an orderly stop.
    pub is_urgent: bool,
}

#[derive(Debug, PartialEq)]
pub(crate) enum Overrun {
    Limit(String),
    /// What a script must not do on any machine.
    Mistake(String),
}

pub(super) struct Judge {
    has_time_limit: bool,
    cores: u32,
    /// The first look at which a limit was passed, if one has been ever since.
    passed: Option<Look>,
    /// The look since which no call of a script has ended.
    stuck: Look,
}

impl Judge {
    pub fn new(has_time_limit: bool, cores: u32) -> Judge {
        Judge { has_time_limit, cores, passed: None, stuck: Look::default() }
    }

    pub fn judge(&mut self, now: &Look) -> Option<Overrun> {
        self.judge_limits(now).or_else(|| self.judge_call(now))
    }

    fn judge_limits(&mut self, now: &Look) -> Option<Overrun> {
        let Some(reason) = now.spent.as_ref().or(now.memory_shortage.as_ref()) else {
            self.passed = None;
            return None;
        };
        let then = self.passed.get_or_insert_with(|| now.clone());
        let (wall, cpu) = (now.wall.saturating_sub(then.wall), now.cpu.saturating_sub(then.cpu));
        // On a crowded machine the command must get its turn first. One that waits for a pipe takes no turns.
        let is_crowded_out = wall / 20 < cpu && cpu < GRACE / 2;
        (now.is_urgent || wall >= GRACE && !is_crowded_out).then(|| Overrun::Limit(reason.clone()))
    }

    fn judge_call(&mut self, now: &Look) -> Option<Overrun> {
        if self.stuck.scripts.running == 0 || self.stuck.scripts.ended != now.scripts.ended {
            self.stuck = now.clone();
        }
        let (grown, cpu) = (now.resident.saturating_sub(self.stuck.resident), now.cpu.saturating_sub(self.stuck.cpu));
        if let Some(shortage) = now.memory_shortage.as_ref().filter(|_| grown > USUAL_CALL_MEMORY) {
            Some(Overrun::Limit(shortage.clone()))
        } else if grown > CALL_MEMORY {
            Some(Overrun::Mistake(format!(
                "one call of the script takes more than the limit of {}\n  = help: look for a huge value, such as \
                 a long range that is made a list",
                ByteSize(CALL_MEMORY)
            )))
        } else if !self.has_time_limit && cpu >= CALL_TIME * now.scripts.running.clamp(1, self.cores) {
            let time = humantime::format_duration(CALL_TIME);
            Some(Overrun::Limit(format!("one call of the script has run for {time}; a --time-limit allows it more")))
        } else {
            None
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The first tenth of a second, within a minute, at which the command is ended, and why.
    fn first_overrun(has_time_limit: bool, look: impl Fn(u32, Look) -> Look) -> Option<(u32, Overrun)> {
        let mut judge = Judge::new(has_time_limit, 2);
        (0..600).find_map(|tenth| {
            let wall = Duration::from_millis(100) * tenth;
            Some((tenth, judge.judge(&look(tenth, Look { wall, cpu: wall, ..Look::default() }))?))
        })
    }

    fn reason(applies: bool) -> Option<String> {
        applies.then(|| "reason".to_owned())
    }

    #[test]
    fn a_command_that_works_or_waits_is_ended_within_a_second() {
        let ended = |percent_of_a_core: u32, is_urgent: bool| {
            let look = |tenth, it: Look| Look {
                spent: reason(tenth >= 10),
                cpu: it.wall * percent_of_a_core / 100,
                is_urgent,
                ..it
            };
            first_overrun(true, look).unwrap().0
        };
        assert_eq!([ended(800, false), ended(100, false), ended(1, false), ended(100, true)], [17, 17, 17, 10]);
        assert_eq!(ended(25, false), 24, "a crowded machine leaves it half of the grace in CPU time");
    }

    #[test]
    fn a_search_that_gives_its_memory_back_is_left_alone() {
        assert_eq!(first_overrun(true, |tenth, it| Look { memory_shortage: reason(tenth % 7 > 0), ..it }), None);
        let kept = first_overrun(true, |_, it| Look { memory_shortage: reason(true), ..it });
        assert_eq!(kept, Some((7, Overrun::Limit("reason".to_owned()))));
    }

    #[test]
    fn one_call_may_take_long_only_under_a_time_limit() {
        let ended = |has_time_limit: bool, running: u32, tenths_per_call: u32| {
            let scripts = |tenth: u32| Activity { running, ended: (tenth / tenths_per_call).into() };
            first_overrun(has_time_limit, |tenth, it| Look { scripts: scripts(tenth), ..it }).map(|it| it.0)
        };
        assert_eq!([ended(false, 1, 1000), ended(false, 64, 1000)], [Some(100), Some(200)]);
        assert_eq!([ended(true, 1, 1000), ended(false, 1, 90), ended(false, 0, 1000)], [None; 3]);
    }

    #[test]
    fn growth_is_a_mistake_only_within_one_call() {
        let growing = |scripts: fn(u32) -> Activity| {
            let look = |tenth, it| Look { resident: u64::from(tenth) * (100 << 20), scripts: scripts(tenth), ..it };
            first_overrun(true, look)
        };
        assert!(matches!(growing(|_| Activity { running: 1, ended: 5 }), Some((3, Overrun::Mistake(_)))));
        assert_eq!(growing(|tenth| Activity { running: 1, ended: tenth.into() }), None);
        assert_eq!(growing(|_| Activity { running: 0, ended: 5 }), None);
    }
}
