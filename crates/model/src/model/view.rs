//! The questions that a robot can ask in a round.

use super::{Exposure, Value, Who};
use crate::ring::{Deferred, Demand, Dir, Id, IdSet, Move, Oracle, Pattern, Signal, Way};
use itertools::Itertools;
use std::borrow::Cow;
use std::cmp::Ordering;
use std::fmt::Display;
use std::ops::RangeInclusive;

/// A robot's window on its node, as it was at the start of the round.
///
/// Every answer is checked, so a question that returns an [`Id`] costs more than one that returns a count.
pub struct View<'a> {
    oracle: &'a mut dyn Oracle,
    exposure: &'a Exposure,
    numbered_ids: bool,
    log: Option<&'a mut Vec<String>>,
    list: &'a IdSet,
    /// The robot's list from the next round on, if it has changed it.
    #[doc(hidden)]
    pub new_list: Option<IdSet>,
    #[doc(hidden)]
    pub has_cleared_list: bool,
    #[doc(hidden)]
    pub sense: Dir,
    #[doc(hidden)]
    pub misuse: Option<Cow<'static, str>>,
}

impl<'a> View<'a> {
    #[inline]
    #[doc(hidden)]
    pub fn new(
        oracle: &'a mut dyn Oracle,
        exposure: &'a Exposure,
        numbered_ids: bool,
        sense: Dir,
        list: &'a IdSet,
        log: Option<&'a mut Vec<String>>,
    ) -> View<'a> {
        View { oracle, exposure, numbered_ids, log, list, new_list: None, has_cleared_list: false, sense, misuse: None }
    }

    /// The round, counted from 1.
    pub fn round(&mut self) -> usize {
        self.oracle.round()
    }

    /// Whether the round lies in `rounds`.
    #[inline]
    pub fn round_in(&mut self, rounds: RangeInclusive<usize>) -> bool {
        self.oracle.round_at_most(*rounds.end()) && !self.oracle.round_at_most(rounds.start().saturating_sub(1))
    }

    /// Whether this is round `round`.
    #[inline]
    pub fn round_is(&mut self, round: usize) -> bool {
        self.round_in(round..=round)
    }

    /// The robot's own ID.
    pub fn me(&mut self) -> Id {
        self.oracle.me()
    }

    /// Whether the robot's own ID lies in `ids`. The algorithm must declare numbered IDs.
    pub fn my_id_in(&mut self, ids: RangeInclusive<usize>) -> bool {
        self.require(self.numbered_ids, NUMBERS_UNDECLARED);
        self.oracle.my_id_in(*ids.start(), *ids.end())
    }

    /// Makes the node's lower port the robot's clockwise, at once. Later questions, the step's move and every [`Way`]
    /// in the memory go by the new sense, and so does a shown heading from the next round on.
    pub fn reset_sense(&mut self) {
        self.sense = self.oracle.lower_port();
        self.note(|| "reset its sense to the lower port".to_owned());
    }

    /// Which way the node's lower port leads.
    pub fn lower_port(&mut self) -> Way {
        let way = self.oracle.lower_port().relative(self.sense);
        self.note(|| format!("the lower port leads {}", way.name()));
        way
    }

    /// Whether the edge that leads this way is there in this round. It always is, except under `--dynamic`.
    pub fn is_open(&mut self, way: Way) -> bool {
        let is_open = self.oracle.is_open(way.global(self.sense));
        self.note(|| format!("the {} edge is {}", way.name(), if is_open { "open" } else { "missing" }));
        is_open
    }

    /// How many robots here have a lower ID.
    pub fn rank(&mut self) -> usize {
        let rank = self.oracle.rank();
        self.note(|| format!("robots here with a lower ID: {rank}"));
        rank
    }

    /// How many robots here fit `who`.
    pub fn count(&mut self, who: Who<'_>) -> usize {
        let pattern = self.pattern(who);
        let count = self.oracle.count(&pattern);
        self.note_answer("robots", who, count);
        count
    }

    /// How [`count`](Self::count) compares with `number`.
    #[doc(hidden)]
    pub fn compare_count(&mut self, who: Who<'_>, number: usize) -> Ordering {
        if self.log.is_some() {
            return self.count(who).cmp(&number);
        }
        let pattern = self.pattern(who);
        self.oracle.compare_count(&pattern, number)
    }

    /// The lowest ID among the robots here that fit `who`.
    #[inline]
    pub fn lowest(&mut self, who: Who<'_>) -> Option<Id> {
        let pattern = self.pattern(who);
        let found = self.oracle.lowest(&pattern);
        match found {
            Some(id) => self.note_answer("first robot", who, id),
            None => self.note_answer("robots", who, "none"),
        }
        found
    }

    /// Whether [`lowest`](Self::lowest) finds a robot.
    #[doc(hidden)]
    pub fn has_any(&mut self, who: Who<'_>) -> bool {
        if self.log.is_some() {
            return self.lowest(who).is_some();
        }
        let pattern = self.pattern(who);
        self.oracle.has_any(&pattern)
    }

    /// The robot with this ID, if it is here. The algorithm must declare numbered IDs.
    pub fn find(&mut self, number: usize) -> Option<Id> {
        self.lowest(Who::anyone().numbered(number..=number))
    }

    /// The IDs of all robots here that fit `who`.
    #[inline]
    pub fn all(&mut self, who: Who<'_>) -> IdSet {
        let pattern = self.pattern(who);
        let found = self.oracle.all(&pattern);
        self.note_answer("robots", who, format_args!("{found:?}"));
        found
    }

    /// What robot `id` shows in the field `name`, if it is here. Where several robots show that ID, it is the first
    /// of their [`values`](Self::values).
    pub fn shown_by(&mut self, id: Id, name: &str) -> Option<Value> {
        let field = self.value_field(name)?;
        let index = self.oracle.least_value(&Pattern::of_ids(id.number(), id.number()), field);
        let value = index.map(|index| self.exposure.values[field].domain.value(index));
        self.note(|| match &value {
            Some(value) => format!("robot {id} shows {name} = {value}"),
            None => format!("robot {id} is not here"),
        });
        value
    }

    /// The values that the robots here which fit `who` show in the field `name`: each once, and in ascending order.
    pub fn values(&mut self, name: &str, who: Who<'_>) -> Vec<Value> {
        let (subject, mut values) = (self.pattern(who), Vec::new());
        let Some(field) = self.value_field(name) else { return values };
        let mut rest = subject.clone();
        while let Some(index) = self.oracle.least_value(&rest, field) {
            values.push(self.exposure.values[field].domain.value(index));
            rest.demands.truncate(subject.demands.len());
            rest.demands.push(Demand { field, low: index + 1, high: u32::MAX });
        }
        let exposure = self.exposure;
        self.note(|| format!("{name} of the robots {}: [{}]", who.describe(exposure), values.iter().join(", ")));
        values
    }

    /// Any one of the robots here that fit `who`. The adversary picks, separately for each robot.
    pub fn pick(&mut self, who: Who<'_>) -> Option<Id> {
        let pattern = self.pattern(who);
        if let Some(pick) = self.oracle.pick_at_once(&pattern) {
            return pick;
        }
        let among = self.all(who);
        if among.len() < 2 {
            return among.iter().next();
        }
        let id = self.oracle.choose_id(&among);
        self.note(|| format!("the adversary picks {id}"));
        Some(id)
    }

    /// Either way. The adversary picks, separately for each robot.
    pub fn pick_way(&mut self) -> Way {
        let way = self.oracle.choose_dir().relative(self.sense);
        self.note(|| format!("the adversary picks {}", way.name()));
        way
    }

    /// Whether the robot's own list held all of `ids` when the round began.
    #[inline]
    pub fn has_listed(&mut self, ids: &IdSet) -> bool {
        self.require(self.exposure.list.is_some(), LIST_UNDECLARED);
        let (answer, name) = (self.oracle.has_listed(self.list, ids), self.exposure.list.unwrap_or_default());
        if !ids.is_empty() {
            self.note(|| format!("all of {ids:?} among its own {name}: {}", if answer { "yes" } else { "no" }));
        }
        answer
    }

    /// Adds `ids` to the robot's list. It and all others read the change from the next round on.
    ///
    /// The checker holds the list, and not the robot's memory, so that it can leave most of it undecided.
    #[inline]
    pub fn add_to_list(&mut self, ids: &IdSet) {
        self.require(self.exposure.list.is_some(), LIST_UNDECLARED);
        self.new_list.get_or_insert_with(|| self.list.clone()).unite(ids);
    }

    /// Empties the robot's list, from the next round on.
    pub fn clear_list(&mut self) {
        (self.new_list, self.has_cleared_list) = (Some(IdSet::new()), true);
    }

    /// Like [`all`](Self::all), if the oracle defers sets and this one can be.
    #[doc(hidden)]
    pub fn all_deferred(&mut self, who: Who<'_>) -> Option<Deferred> {
        self.oracle.defers_sets().then(|| Deferred::shown(&self.pattern(who)))?
    }

    /// For the questions about a deferred set.
    #[doc(hidden)]
    pub fn oracle(&mut self) -> &mut dyn Oracle {
        self.oracle
    }

    /// For a memory that is a record: the step has read the old values of these.
    #[doc(hidden)]
    pub fn note_fields_read(&mut self, fields: u64) {
        self.oracle.note_fields_read(fields);
    }

    /// A question about an undeclared field would hide the lies that a Byzantine robot can tell in it.
    #[inline]
    fn pattern<'w>(&mut self, who: Who<'w>) -> Pattern<'w> {
        self.require(self.numbered_ids || !who.by_number, NUMBERS_UNDECLARED);
        let declared = self.exposure.covers(who.flags_asked, who.heading.is_some(), who.listing.is_some());
        self.require(declared, FIELD_UNDECLARED);
        let mut signals = Signal::with_flags(who.flags_asked, who.flags_wanted);
        if let Some(way) = who.heading {
            signals &= Signal::with_heading(way.map_or(Move::Stay, |way| way.global(self.sense).into()));
        }
        if let Some(way) = who.arrived {
            signals &= Signal::with_entry(way.global(self.sense).into());
        }
        let demands = who.values.iter().filter_map(|(name, value)| self.demand(name, value)).collect();
        Pattern { low: who.low, high: who.high, signals, listing: who.listing, demands }
    }

    fn demand(&mut self, name: &str, value: &Value) -> Option<Demand> {
        let field = self.value_field(name)?;
        let domain = &self.exposure.values[field].domain;
        if !domain.may_be_asked(value) {
            self.misuse = Some(format!("it asks for {name} = {value}, but declares that `{name}` is {domain}").into());
        }
        // No robot shows a value outside the domain.
        let (low, high) = domain.index_of(value).map_or((1, 0), |index| (index, index));
        Some(Demand { field, low, high })
    }

    fn value_field(&mut self, name: &str) -> Option<usize> {
        let field = self.exposure.value_field(name);
        self.require(field.is_some(), FIELD_UNDECLARED);
        field
    }

    #[inline]
    fn require(&mut self, condition: bool, otherwise: &'static str) {
        if !condition {
            self.misuse = Some(otherwise.into());
        }
    }

    #[inline]
    fn note(&mut self, line: impl FnOnce() -> String) {
        if let Some(log) = &mut self.log {
            log.push(line());
        }
    }

    #[inline]
    fn note_answer(&mut self, subject: &str, who: Who<'_>, answer: impl Display) {
        let exposure = self.exposure;
        self.note(|| format!("{subject} {}: {answer}", who.describe(exposure)));
    }
}

const NUMBERS_UNDECLARED: &str = "it asks for an ID by number, but `about` says that only the order of IDs matters";
const FIELD_UNDECLARED: &str = "it asks about an exposed field that `about` does not declare";
const LIST_UNDECLARED: &str = "it uses a list of IDs that `about` does not declare";
