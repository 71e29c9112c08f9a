//! What a robot read that made it act as it did, in a person's words.

use super::phrases::FlagWord;
use crate::model::Flag;
use crate::render::words::{Words, listed, noun, spelled, verb};
use crate::ring::{Id, Move, Signal};
use crate::simulate::{Effect, Reading, Topic};
use itertools::Itertools;

const MOST_TOLD: usize = 2;

#[derive(Default)]
pub(super) struct Sight {
    /// `sees two members arrive one way and one the other`; empty if nothing read was different.
    pub text: String,
    /// `the two`, if the robot moves the way that one of the parties which it saw arrive was going.
    pub party_joined: Option<String>,
}

/// The first answers that the adversary changed, as said of `count` robots.
pub(super) fn sight(words: Words<'_>, count: usize, effect: &Effect) -> Sight {
    let (readings, others) = (&effect.actual.thought.readings, &effect.otherwise.thought.readings);
    let changed = readings.iter().filter_map(|reading| {
        Some((reading, others.iter().find(|other| other.asks_the_same_as(reading)).filter(|&other| other != reading)?))
    });
    let (mut parts, mut party_joined) = (Vec::new(), None);
    for (reading, other) in changed {
        let counts = verb(count, "count");
        parts.push(match (reading, other) {
            (&Reading::Rank(rank), &Reading::Rank(other)) => {
                format!("{counts} {} lower {} instead of {}", amount(rank), noun(rank, "ID"), or_none(other))
            }
            (Reading::Count(topic, found), &Reading::Count(_, other)) => match Traits::of(words, topic) {
                traits if traits.arrival.is_some() => {
                    let (text, joined) = traits.arrivals(readings, effect.actual.step);
                    party_joined = party_joined.or(joined);
                    format!("{} {text}", verb(count, "see"))
                }
                traits => format!("{counts} {} instead of {}", traits.counted(*found), or_none(other)),
            },
            (Reading::Found(topic, ids), _) => Traits::of(words, topic).found(count, ids),
            (Reading::Value(topic, field, shown), _) => {
                let (sees, traits) = (verb(count, "see"), Traits::of(words, topic));
                match shown.map(|index| words.value(*field, index)) {
                    Some(value) if topic.low == topic.high => {
                        format!("{sees} {} show {value}", words.seen(&[Id::new(topic.low)]))
                    }
                    Some(value) => format!("{sees} a robot show {value}"),
                    None if topic.demands.iter().all(|it| it.low == it.high) => traits.found(count, &[]),
                    None => continue,
                }
            }
            _ => continue,
        });
    }
    let mut parts = parts.into_iter().unique().take(MOST_TOLD).collect_vec();
    if let [first, second] = &mut parts[..]
        && let Some((deed, _)) = first.split_once(' ').filter(|(deed, _)| deed.starts_with("count"))
        && let Some(object) = second.strip_prefix(deed)
    {
        *second = object.trim_start().to_owned();
    }
    Sight { text: listed(parts), party_joined }
}

fn amount(number: usize) -> String {
    if number == 0 { "no".to_owned() } else { spelled(number) }
}

fn or_none(number: usize) -> String {
    if number == 0 { "none".to_owned() } else { spelled(number) }
}

/// What a topic asks of a robot.
struct Traits<'a> {
    words: Words<'a>,
    topic: &'a Topic,
    flags: Vec<(Flag, bool)>,
    heading: Option<Move>,
    arrival: Option<Move>,
}

impl<'a> Traits<'a> {
    fn of(words: Words<'a>, topic: &'a Topic) -> Traits<'a> {
        let accepted =
            || (0..u64::BITS as usize).filter(|index| topic.signals >> index & 1 == 1).map(Signal::from_index);
        let asked = |flag: Flag| Some((flag, accepted().map(|it| it.flags & flag.bit() != 0).all_equal_value().ok()?));
        Traits {
            words,
            topic,
            flags: Flag::ALL.into_iter().filter_map(asked).collect(),
            heading: accepted().map(|signal| signal.heading).all_equal_value().ok(),
            arrival: accepted().map(|signal| signal.entry).all_equal_value().ok(),
        }
    }

    /// `two members arrive one way and one the other`, from the counts for both ways where the robot took both.
    fn arrivals(&self, readings: &[Reading], step: Move) -> (String, Option<String>) {
        let party = |reading: &Reading| match reading {
            Reading::Count(topic, count) => {
                let other = Traits::of(self.words, topic);
                let is_alike = (topic.low, topic.high, &topic.listing, &other.flags, other.heading)
                    == (self.topic.low, self.topic.high, &self.topic.listing, &self.flags, self.heading)
                    && topic.demands == self.topic.demands;
                Some((*count, other.arrival.filter(|_| is_alike)?))
            }
            _ => None,
        };
        let parties = readings.iter().filter_map(party).unique().sorted().rev().collect_vec();
        let joined = parties.iter().find(|&&(count, way)| way == step && count > 0);
        match parties[..] {
            [(more, _), (fewer @ 1.., _)] => (
                format!("{} arrive one way and {} the other", self.counted(more), spelled(fewer)),
                joined.filter(|_| more != fewer).map(|&(count, _)| format!("the {}", spelled(count))),
            ),
            [(count, way), ref other @ ..] => {
                // Of the way that it did not ask about, nothing is known.
                let going = if other.is_empty() { format!(" going {:+}", way.sign()) } else { String::new() };
                let party = if count == 1 { "that one" } else { "those" };
                (format!("{} arrive{going}", self.counted(count)), joined.map(|_| party.to_owned()))
            }
            [] => (String::new(), None),
        }
    }

    /// `two members`, or `no settled robots that head +1`. It leaves out how they arrived.
    fn counted(&self, count: usize) -> String {
        let (mut head, mut adjectives, mut clauses) = (None, String::new(), Vec::new());
        for &(flag, is_raised) in &self.flags {
            match FlagWord::of(self.words, flag) {
                FlagWord::Noun(word) if is_raised && head.is_none() => head = Some(word),
                FlagWord::Participle(word) if is_raised => adjectives += &format!("{word} "),
                word => clauses.push(word.predicate(count, is_raised)),
            }
        }
        let clauses = listed(clauses.into_iter().chain(self.showing(count)));
        let clauses = if clauses.is_empty() { clauses } else { format!(" that {clauses}") };
        format!("{} {adjectives}{}{}{clauses}", amount(count), noun(count, head.unwrap_or("robot")), self.id_range())
    }

    fn id_range(&self) -> String {
        let label = |number: usize| self.words.schedule.label(Id::new(number.clamp(1, u32::MAX as usize)));
        match (self.topic.low, self.topic.high) {
            (..=1, usize::MAX) => String::new(),
            (low, usize::MAX) => format!(" with an ID above {}", label(low - 1)),
            (low, high) if low == high => format!(" with the ID {}", label(low)),
            (low, high) => format!(" with an ID in {}..{}", label(low), label(high)),
        }
    }

    /// The heading, the values and the list, as said of `count` robots.
    fn showing(&self, count: usize) -> impl Iterator<Item = String> {
        let (list, listing) = (self.words.schedule.instance.about.exposure.list, &self.topic.listing);
        let heading = self.heading.map(|way| format!("{} {:+}", verb(count, "head"), way.sign()));
        let list = list.filter(|_| !listing.is_empty());
        let values = self.topic.demands.iter().filter(|demand| demand.low == demand.high);
        heading
            .into_iter()
            .chain(values.map(move |it| format!("{} {}", verb(count, "show"), self.words.value(it.field, it.low))))
            .chain(list.map(|name| format!("{} {} as {name}", verb(count, "list"), self.words.set(listing))))
    }

    /// `sees that robot 5 is settled`, as said of `readers` robots.
    fn found(&self, readers: usize, ids: &[Id]) -> String {
        let (sees, count) = (verb(readers, "see"), ids.len());
        let flags =
            self.flags.iter().map(|&(flag, is_raised)| FlagWord::of(self.words, flag).predicate(count, is_raised));
        let arrival = self.arrival.map(|way| format!("arrived going {:+}", way.sign()));
        let facts = listed(flags.chain(self.showing(count)).chain(arrival.clone()));
        let is_of_one = self.topic.low == self.topic.high && self.topic.low > 0;
        match ids {
            [] if is_of_one && facts.is_empty() => {
                let does = if readers == 1 { "does" } else { "do" };
                format!("{does} not see {}", self.words.seen(&[Id::new(self.topic.low)]))
            }
            [] => format!("{sees} {}{}", self.counted(0), arrival.map(|it| format!(" that {it}")).unwrap_or_default()),
            _ if facts.is_empty() => format!("{sees} {}", self.words.seen(ids)),
            _ => format!("{sees} that {} {facts}", self.words.seen(ids)),
        }
    }
}
