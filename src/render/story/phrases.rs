//! What robots do and pretend, in a person's words.

use crate::model::Flag;
use crate::render::words::{Words, listed, moving, noun, verb};
use crate::ring::Move;
use crate::simulate::{Conduct, Lie};

/// How the name of a flag fits into a sentence, going by its ending.
#[derive(Clone, Copy)]
pub(super) enum FlagWord<'a> {
    /// `member`, `leader`
    Noun(&'a str),
    /// `settled`, `waiting`
    Participle(&'a str),
    Other(&'a str),
}

impl<'a> FlagWord<'a> {
    pub fn of(words: Words<'a>, flag: Flag) -> FlagWord<'a> {
        const NEITHER: [&str; 12] = [
            "after", "error", "ever", "higher", "later", "lower", "never", "other", "over", "together", "under",
            "upper",
        ];
        let name = words.schedule.instance.about.exposure.flags[flag as usize].unwrap_or("a flag");
        let word = name.strip_prefix("is_").unwrap_or(name);
        let is_plain = word.len() > 3 && word.chars().all(|c| c.is_ascii_lowercase()) && !NEITHER.contains(&word);
        let ends_in = |endings: &[&str]| is_plain && endings.iter().any(|ending| word.ends_with(ending));
        match () {
            () if ends_in(&["er", "or"]) => FlagWord::Noun(word),
            () if ends_in(&["ed", "ing", "done"]) && !ends_in(&["eed"]) => FlagWord::Participle(word),
            () => FlagWord::Other(name),
        }
    }

    /// `is a member`, `are not settled` or `shows token`, of `count` robots.
    pub fn predicate(self, count: usize, is_raised: bool) -> String {
        let not = if is_raised { "" } else { " not" };
        let (is, does) = if count == 1 { ("is", "does") } else { ("are", "do") };
        match self {
            FlagWord::Noun(word) => format!("{is}{not} {}", some(count, word)),
            FlagWord::Participle(word) => format!("{is}{not} {word}"),
            FlagWord::Other(name) if is_raised => format!("{} {name}", verb(count, "show")),
            FlagWord::Other(name) => format!("{does} not show {name}"),
        }
    }
}

/// `a member`, or `members`.
fn some(count: usize, word: &str) -> String {
    let article = if word.starts_with(['a', 'e', 'i', 'o']) { "an" } else { "a" };
    if count == 1 { format!("{article} {word}") } else { noun(count, word) }
}

/// `pose as members`, of `count` robots that show `lie`.
pub(super) fn pretending(words: Words<'_>, count: usize, lie: &Lie) -> String {
    let (schedule, [pose, show]) = (words.schedule, ["pose", "show"].map(|word| verb(count, word)));
    let exposure = &schedule.instance.about.exposure;
    let id = lie.id.map(|id| match schedule.robots.iter().any(|robot| robot.id == id) {
        true => format!("{pose} as {}", words.robots(&[id])),
        false => format!("{show} the ID {}", schedule.label(id)),
    });
    let raised = Flag::ALL.into_iter().filter(|flag| lie.flags & exposure.flag_bits & flag.bit() != 0);
    let flags = raised.map(|flag| match FlagWord::of(words, flag) {
        FlagWord::Noun(word) => format!("{pose} as {}", some(count, word)),
        FlagWord::Participle(word) => format!("{} to be {word}", verb(count, "claim")),
        FlagWord::Other(name) => format!("{show} {name}"),
    });
    let heading = exposure.heading.filter(|_| lie.heading != Move::Stay);
    let heading = heading.map(|name| format!("{show} the {name} {:+}", lie.heading.sign()));
    let list = exposure.list.filter(|_| !lie.list.is_empty());
    let list = list.map(|name| format!("{} {} as {name}", verb(count, "list"), words.set(&lie.list)));
    let values = lie.values.changed().map(|(field, index)| format!("{show} {}", words.value(field, index)));
    listed(id.into_iter().chain(flags).chain(heading).chain(list).chain(values))
}

/// `moves +1 and settles`, of `count` robots.
pub(super) fn doing(words: Words<'_>, count: usize, conduct: &Conduct) -> String {
    let motion = match conduct.thought.leader {
        Some(leader) => format!("{} {}", verb(count, "follow"), words.robots(&[leader])),
        None => moving(count, conduct.step),
    };
    with_ending(motion, count, conduct)
}

/// `motion`, and whether the robots then settle or terminate.
pub(super) fn with_ending(motion: String, count: usize, conduct: &Conduct) -> String {
    let only_stays = conduct.step == Move::Stay && conduct.thought.leader.is_none();
    let ending = if conduct.settles { Some("settle") } else { conduct.terminates.then_some("terminate") };
    match ending.map(|word| verb(count, word)) {
        Some(ending) if only_stays => ending,
        Some(ending) => format!("{motion} and {ending}"),
        None => motion,
    }
}

/// The algorithm's own reason in brackets, after a space; empty if it gave none.
pub(super) fn quoted_reason(words: Words<'_>, reason: &str) -> String {
    if reason.is_empty() { String::new() } else { format!(" (\"{}\")", words.relabelled(reason)) }
}
