//! The run round by round. It streams, and tells a cycle once.

use super::cycles::Cycles;
use super::states::States;
use super::terminal::{Terminal, Tone};
use super::words::{self, Words, moving, verb};
use crate::model::{MemoryRef, Status};
use crate::ring::{Id, Move};
use crate::simulate::{Body, Frame, Schedule, Thought};
use itertools::Itertools;
use std::collections::{HashMap, VecDeque};
use std::ops::RangeInclusive;

/// Rounds that repeat earlier ones are summed up only if this many of them would have lines of their own.
const FEWEST_REPEATS: usize = 3;

/// Turns frames into lines. Unless it is `full`, it names only the robots that change what they do.
pub(crate) struct Log<'a> {
    schedule: &'a Schedule,
    words: Words<'a>,
    terminal: Terminal,
    full: bool,
    phases_ahead: VecDeque<(String, RangeInclusive<usize>)>,
    states: States,
    before: Vec<Body>,
    doings: Vec<Doing>,
    /// Rounds not yet printed: quiet ones, or ones that each made only this same change.
    held: Option<(RangeInclusive<usize>, Option<Change>)>,
    cycles: Option<Cycles<'a>>,
    repeat: Option<Repeat>,
}

/// The latest rounds, each of which is the same as the one `period` rounds before it.
struct Repeat {
    period: usize,
    rounds: RangeInclusive<usize>,
    /// The first few of them in which something changes.
    changes: Vec<(usize, Vec<Change>)>,
}

/// Robots that begin to do the same thing.
struct Change {
    kind: ChangeKind,
    bodies: Vec<Body>,
}

#[derive(Clone, PartialEq, Eq, Hash)]
struct ChangeKind {
    doing: Doing,
    byzantine: bool,
    crashes: bool,
    lie: Option<String>,
    settles: bool,
    choices: Option<Vec<i64>>,
}

/// What a robot does in a round, apart from where, and apart from the counters in its memory.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
struct Doing {
    step: Move,
    /// The move that the missing edge kept it from.
    held_back: Option<Move>,
    status: Status,
    gist: usize,
    follows: Option<Id>,
    reason: &'static str,
}

impl<'a> Log<'a> {
    pub fn new(schedule: &'a Schedule, full: bool) -> Log<'a> {
        Log {
            schedule,
            words: if full { Words::complete(schedule) } else { Words::brief(schedule) },
            terminal: Terminal::stdout(schedule.instance.last_round),
            full,
            phases_ahead: words::phases(schedule).into(),
            states: States::default(),
            before: Vec::new(),
            doings: vec![Doing::default(); schedule.robots.len()],
            held: None,
            cycles: Cycles::new(schedule).filter(|_| !full),
            repeat: None,
        }
    }

    /// What the run is a run of, for a log that no story comes before.
    pub fn title(&self) -> String {
        self.terminal.paragraph(&self.words.instance(), Tone::Strong)
    }

    /// The lines that are complete with this frame.
    pub fn watch(&mut self, frame: &Frame<'_>) -> Vec<String> {
        let round = frame.round;
        let mut lines = if round == 0 { self.rows(&(0..=0), self.start(frame)) } else { Vec::new() };
        if let Some((name, rounds)) = self.phases_ahead.pop_front_if(|(_, rounds)| *rounds.start() <= round) {
            lines.extend(self.end_repeat());
            lines.extend(self.release());
            let heading = format!("{} ({})", words::capitalised(&name), words::rounds(&rounds));
            lines.push(self.terminal.paragraph(&heading, Tone::Strong));
        }
        if round > 0 {
            let changes = self.changes(frame);
            let period = self.cycles.as_mut().and_then(|cycles| cycles.watch(frame));
            if self.repeat.as_ref().map(|repeat| repeat.period) != period {
                lines.extend(self.end_repeat());
            }
            match period {
                Some(period) => self.extend_repeat(period, round, changes),
                None => lines.extend(self.add(round, changes)),
            }
        }
        if self.full || round == self.schedule.instance.last_round {
            lines.extend(self.end_repeat());
            lines.extend(self.release());
        }
        self.before.clone_from(&frame.world.bodies);
        lines
    }

    fn extend_repeat(&mut self, period: usize, round: usize, changes: Vec<Change>) {
        let repeat = self.repeat.get_or_insert(Repeat { period, rounds: round..=round, changes: Vec::new() });
        repeat.rounds = *repeat.rounds.start()..=round;
        if !changes.is_empty() && repeat.changes.len() < FEWEST_REPEATS {
            repeat.changes.push((round, changes));
        }
    }

    fn end_repeat(&mut self) -> Vec<String> {
        let Some(Repeat { period, rounds, changes }) = self.repeat.take() else { return Vec::new() };
        if changes.len() < FEWEST_REPEATS {
            let mut changes: HashMap<usize, Vec<Change>> = changes.into_iter().collect();
            return rounds.flat_map(|round| self.add(round, changes.remove(&round).unwrap_or_default())).collect();
        }
        let first = rounds.start() - period;
        let text = match rounds.end() - rounds.start() < period {
            true => format!("the run repeats {}", words::rounds(&(first..=rounds.end() - period))),
            false => format!("the run repeats {} in a cycle", words::rounds(&(first..=rounds.start() - 1))),
        };
        [self.release(), self.rows(&rounds, [(text, Tone::Plain)])].concat()
    }

    fn add(&mut self, round: usize, mut changes: Vec<Change>) -> Vec<String> {
        match (&mut self.held, &mut changes[..]) {
            (Some((rounds, None)), []) => *rounds = *rounds.start()..=round,
            (Some((rounds, Some(held))), [change]) if held.kind == change.kind => {
                *rounds = *rounds.start()..=round;
                held.bodies.append(&mut change.bodies);
            }
            (_, [] | [_]) => {
                let lines = self.release();
                self.held = Some((round..=round, changes.pop()));
                return lines;
            }
            _ => {
                return [self.release(), self.rows(&(round..=round), changes.iter().map(|it| self.phrase(it)))]
                    .concat();
            }
        }
        Vec::new()
    }

    fn release(&mut self) -> Vec<String> {
        let Some((rounds, change)) = self.held.take() else { return Vec::new() };
        let row = match change.map(|change| self.phrase(&change)) {
            None => (if self.full { "all have terminated" } else { "no change of course" }.to_owned(), Tone::Faint),
            Some((text, tone)) if rounds.start() < rounds.end() => (format!("in turn, {text}"), tone),
            Some(row) => row,
        };
        self.rows(&rounds, [row])
    }

    fn rows(&self, rounds: &RangeInclusive<usize>, rows: impl IntoIterator<Item = (String, Tone)>) -> Vec<String> {
        let mut label = words::rounds(rounds);
        rows.into_iter().map(|(text, tone)| self.terminal.row(&std::mem::take(&mut label), &text, tone)).collect()
    }

    fn start(&self, frame: &Frame<'_>) -> Vec<(String, Tone)> {
        let nodes = frame.world.bodies.iter().into_group_map_by(|body| (body.node, body.byzantine));
        let row = |((node, byzantine), bodies): ((usize, bool), Vec<&Body>)| {
            let robots = self.words.robots(&bodies.iter().map(|body| body.id).collect_vec());
            let sense = Move::from(self.schedule.ports[node]).sign();
            match byzantine {
                true => (format!("Byzantine {robots} on node {node}"), Tone::Adversary),
                false => (format!("{robots} on node {node}, where clockwise is {sense:+}"), Tone::Plain),
            }
        };
        nodes.into_iter().sorted_by_key(|(key, _)| *key).map(row).collect()
    }

    fn changes(&mut self, frame: &Frame<'_>) -> Vec<Change> {
        let (schedule, round) = (self.schedule, frame.round);
        let mut changed: Vec<usize> = Vec::new();
        for (index, (body, thought)) in frame.world.bodies.iter().zip(frame.thoughts).enumerate() {
            if self.before[index].removed || self.before[index].status.terminated && !body.removed {
                continue;
            }
            let gist = self.states.gist(body.memory, frame.machine);
            let &Thought { held_back, follows, reason, .. } = thought;
            let doing = Doing { step: body.entry, held_back, status: body.status, gist, follows, reason };
            let lies = |round: usize| schedule.lying(round, body.id).map(|deed| (&deed.lie, &deed.lies_to));
            let is_news = body.removed || body.byzantine && lies(round) != lies(round - 1);
            if self.full || round == 1 || is_news || !doing.continues(&self.doings[index]) {
                changed.push(index);
            }
            self.doings[index] = doing;
        }
        let bodies = &frame.world.bodies;
        let alike = changed.into_iter().into_group_map_by(|&index| {
            let body = &bodies[index];
            let kind = ChangeKind {
                doing: self.doings[index],
                byzantine: body.byzantine,
                crashes: body.removed,
                lie: schedule.lying(round, body.id).map(|deed| self.words.shows_each(deed)),
                settles: body.status.settled && !self.before[index].status.settled,
                choices: frame.choices.get(&body.id).cloned(),
            };
            (kind, self.full.then_some((body.node, body.memory)))
        });
        (alike.into_iter().sorted_by_key(|(_, robots)| robots[0]))
            .map(|((kind, _), robots)| Change { kind, bodies: robots.into_iter().map(|index| bodies[index]).collect() })
            .collect()
    }

    fn phrase(&self, Change { kind, bodies }: &Change) -> (String, Tone) {
        let (count, doing) = (bodies.len(), kind.doing);
        let who = self.words.robots(&bodies.iter().map(|body| body.id).collect_vec());
        let towards = if doing.step == Move::Stay { "on" } else { "to" };
        let place = self.words.nodes(bodies.iter().map(|body| body.node));
        if kind.crashes {
            let (who, leave) = if kind.byzantine { (format!("Byzantine {who}"), "vanish") } else { (who, "crash") };
            return (format!("{who} {} on {place}", verb(count, leave)), Tone::Adversary);
        }
        let acts = [
            kind.lie.as_ref().map(|lie| format!("{} {lie}", verb(count, "show"))),
            Some(format!("{} {towards} {place}", moving(count, doing.step))),
            doing.held_back.map(|step| format!("as the edge towards {:+} is missing", step.sign())),
            kind.settles.then(|| verb(count, "settle")),
            doing.status.terminated.then(|| verb(count, "terminate")),
        ];
        let acts = acts.into_iter().flatten().join(", ");
        if kind.byzantine {
            return (format!("Byzantine {who} {acts}"), Tone::Adversary);
        }
        let memories: Vec<MemoryRef> = bodies.iter().map(|body| body.memory).collect();
        let mut text = format!("{who} {acts} [{}]", self.words.relabelled(&self.states.merged(&memories)));
        if !doing.reason.is_empty() {
            text += &format!(": {}", self.words.relabelled(doing.reason));
        }
        if let Some(choices) = &kind.choices {
            text += &format!(" (the adversary chose {})", choices.iter().join(", "));
        }
        (text, Tone::Plain)
    }
}

impl Doing {
    /// Equality, with a shortcut for the reason: a long run makes this test a billion times.
    fn continues(&self, before: &Doing) -> bool {
        (self.step, self.status, self.gist, self.follows) == (before.step, before.status, before.gist, before.follows)
            && self.held_back == before.held_back
            && (std::ptr::eq(self.reason, before.reason) || self.reason == before.reason)
    }
}
