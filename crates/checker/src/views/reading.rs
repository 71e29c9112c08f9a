//! Answering the questions of the robots on one node, so that all answers fit each other.
//!
//! Whatever the view leaves open is chosen only when an answer depends on it. Throughout, `None` means that the choices
//! made contradict each other.

use super::findings::Findings;
use super::ids::make_ascending;
use super::{Robot, Robots};
use crate::automaton::{self, NodeRef, Question, State, Whom};
use crate::base::{Counts, Group, Interval, Looks, Setting, Trail, Values, mirrored_looks};
use crate::ring::{Bits, Dir, Move, Signal};
use smallvec::SmallVec;

const MANY: usize = u8::MAX as usize;

/// A robot of the view, with its state looked up. A robot that is not known to be honest has none.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Guest {
    pub robot: Robot,
    pub state: Option<State>,
}

impl Guest {
    pub fn is_visible(&self) -> bool {
        self.state.is_none_or(|state| !state.terminated)
    }

    fn values(&self, setting: &Setting) -> Values {
        self.state.map_or(setting.values, |state| Values::only(state.values))
    }
}

/// One node in one round, as far as the trail has decided it.
pub struct Node<'a> {
    pub setting: &'a Setting,
    pub trail: &'a mut Trail,
    pub guests: SmallVec<[Guest; 4]>,
    pub ghosts: Counts,
    /// The IDs that ghosts here were seen to have.
    pub present: Bits,
    /// For each guest, how the current reader may see it.
    looks: SmallVec<[Looks; 4]>,
    /// Likewise for its values.
    values: SmallVec<[Values; 4]>,
    /// The visible guests in ascending order of ID, once that matters.
    pub order: Option<SmallVec<[usize; 4]>>,
    elsewhere: Bits,
    pub port: Option<Dir>,
    barred: Option<Dir>,
    /// The least that the current reader was told, each time that it counted robots outside its kept set.
    pub unkept: Vec<(Whom, u8)>,
    pub findings: Findings,
}

impl<'a> Node<'a> {
    pub fn new(
        setting: &'a Setting,
        guests: &[Guest],
        ghosts: Counts,
        (elsewhere, barred): (Bits, Option<Dir>),
        trail: &'a mut Trail,
    ) -> Self {
        let (looks, order, port) = (SmallVec::new(), None, guests.iter().find_map(|guest| guest.robot.port));
        let mut node = Node {
            setting,
            trail,
            guests: SmallVec::new(),
            ghosts,
            present: 0,
            looks,
            values: SmallVec::new(),
            order,
            elsewhere,
            port,
            barred,
            unkept: Vec::new(),
            findings: Findings::default(),
        };
        guests.iter().for_each(|&guest| node.add_guest(guest));
        node
    }

    pub fn add_guest(&mut self, guest: Guest) {
        self.guests.push(guest);
        self.looks.push(guest.robot.entry.map_or(Signal::EVERY, Signal::with_entry));
        self.values.push(guest.values(self.setting));
        self.tell_ghosts_of_ids();
    }

    /// Called between two robots' steps.
    pub fn change_reader(&mut self) {
        self.unkept.clear();
        self.findings.found.clear();
        if self.setting.equivocate {
            self.present |= self.ghosts.sure_ids();
            self.ghosts.change_reader(self.setting.liars);
            self.looks.iter_mut().for_each(|looks| *looks = Signal::whatever_is_shown(*looks));
            self.values = self.guests.iter().map(|guest| guest.values(self.setting)).collect();
        }
    }

    pub fn sense(&mut self, guest: usize) -> Dir {
        *self.guests[guest].robot.sense.get_or_insert_with(|| self.trail.one_of(&Dir::BOTH))
    }

    /// The node to which the answer leads.
    pub fn ask(&mut self, reader: usize, question: Question, arcs: &[(u8, NodeRef)]) -> Option<NodeRef> {
        let possible = self.possible_answers(reader, question)?;
        let answers = |arc: usize| automaton::Node::answers(arcs, arc).meet(possible);
        let arc = self.trail.choose(|| (0..arcs.len()).filter(|&arc| !answers(arc).is_empty()))?;
        self.require_answer(reader, question, answers(arc)).map(|()| arcs[arc].1)
    }

    /// These hold every possible answer. They save trying each arc.
    fn possible_answers(&mut self, reader: usize, question: Question) -> Option<Interval> {
        let (known, ghosts) = match question {
            Question::Me => return Some(self.guests[reader].robot.ids),
            Question::Port | Question::Either(_) => return Some(Interval(0, 1)),
            Question::Compare(..) => return Some(Interval(0, 2)),
            Question::Edges => return Some(Interval::only(self.edges(reader))),
            Question::Lowest(whom) | Question::Pick(whom, _) => return Some(Interval(0, whom.ids.1)),
            Question::Least(..) => return Some(Interval(0, automaton::Node::LAST_ANSWER)),
            Question::Unkept(whom) => return self.unkept_counts(reader, whom),
            Question::KeptSize => return Some(self.kept_sizes(reader)),
            Question::Listed(names) => {
                return Some(self.is_listed(reader, names).map_or(Interval(0, 1), Interval::only));
            }
            Question::Next { after, looks, listing } => {
                self.gaps_below(reader)?;
                return Some(
                    self.find_next(reader, after.into(), looks, listing).map_or(Interval(0, 3), Interval::only),
                );
            }
            Question::Rank | Question::Lower(_) | Question::Higher(_) => self.on_one_side(reader, question)?,
            Question::Count(whom) => self.fitting(reader, whom),
        };
        let ((least, most), clamp) =
            (self.ghosts.size_of(ghosts), |count: usize| u8::try_from(count).unwrap_or(u8::MAX));
        Some(Interval(clamp(known + least), clamp(known + most)))
    }

    fn edges(&mut self, reader: usize) -> u8 {
        self.barred.map_or(1, |dir| if dir == self.sense(reader) { 0 } else { 2 })
    }

    /// Takes it that `reader` gets one of `answers`.
    pub fn require_answer(&mut self, reader: usize, question: Question, answers: Interval) -> Option<()> {
        let (least, most) = question.counts(answers);
        match question {
            Question::Me => self.narrow_ids(reader, answers),
            Question::Either(_) | Question::Next { .. } | Question::Listed(_) => Some(()),
            Question::Edges => Interval::only(self.edges(reader)).is_within(answers).then_some(()),
            Question::Port if answers.exact().is_none() => Some(()),
            Question::Port => {
                let sense = self.sense(reader);
                let port = if least == 0 { sense } else { sense.opposite() };
                (*self.port.get_or_insert(port) == port).then_some(())
            }
            Question::Rank | Question::Lower(_) | Question::Higher(_) => {
                let fitting = self.on_one_side(reader, question)?;
                self.require_count(fitting, least, most)
            }
            Question::Count(whom) | Question::Compare(whom, _) => self.require_robots(reader, whom, least, most),
            Question::Unkept(whom) => {
                self.unkept.push((whom, answers.0));
                self.require_robots(reader, whom, least, MANY)
            }
            Question::KeptSize => {
                self.guests[reader].robot.kept.least = answers.0;
                Some(())
            }
            Question::Lowest(whom) | Question::Least(whom, _) | Question::Pick(whom, _)
                if least == 0 && (most == 0 || self.trail.either()) =>
            {
                self.require_robots(reader, whom, 0, 0)
            }
            Question::Lowest(whom) | Question::Least(whom, _) | Question::Pick(whom, _) => {
                if !matches!(question, Question::Pick(..)) {
                    let lower = question.giving(whom, Interval(1, answers.0.saturating_sub(1)));
                    self.require_robots(reader, lower, 0, 0)?;
                }
                self.require_robots(reader, question.giving(whom, answers), 1, MANY)
            }
        }
    }

    fn require_robots(&mut self, reader: usize, whom: Whom, least: usize, most: usize) -> Option<()> {
        let fitting = self.fitting(reader, whom);
        self.require_count(fitting, least, most)
    }

    fn require_count(&mut self, (known, ghosts): (usize, Group), least: usize, most: usize) -> Option<()> {
        self.ghosts.observe(ghosts, least.saturating_sub(known), most.checked_sub(known)?).then_some(())
    }

    /// How many guests `whom` covers, and which ghosts.
    pub fn fitting(&mut self, reader: usize, whom: Whom) -> (usize, Group) {
        let whom = self.on_the_ring(reader, whom);
        ((0..self.guests.len()).filter(|&guest| self.fits(guest, whom)).count(), whom.group())
    }

    /// What `whom` means on the ring, when `reader` asks.
    pub fn on_the_ring(&mut self, reader: usize, whom: Whom) -> Whom {
        let image = mirrored_looks(whom.looks);
        if image == whom.looks || self.sense(reader) == Dir::Plus { whom } else { Whom { looks: image, ..whom } }
    }

    pub fn fits(&mut self, guest: usize, whom: Whom) -> bool {
        self.guests[guest].is_visible()
            && self.has_id(guest, whom.ids)
            && self.has_look(guest, whom.looks)
            && self.has_values(guest, whom.values)
            && match self.guests[guest].state {
                Some(state) => whom.listing & !state.list == 0,
                None => whom.listing == 0 || self.trail.either(),
            }
    }

    pub fn has_id(&mut self, guest: usize, ids: Interval) -> bool {
        let own = self.guests[guest].robot.ids;
        if ids.is_empty() || own.is_within(ids) {
            return !ids.is_empty();
        }
        let part = self.trail.one_of(&own.cut_by(ids).collect::<SmallVec<[Interval; 3]>>());
        if part != own {
            self.guests[guest].robot.ids = part;
            self.tell_ghosts_of_ids();
        }
        part.is_within(ids)
    }

    pub fn has_look(&mut self, guest: usize, looks: Looks) -> bool {
        let Guest { robot, state } = self.guests[guest];
        let possible = state.map_or(self.looks[guest], |state| state.looks(robot.sense, robot.entry));
        if possible & looks == 0 || possible & !looks == 0 {
            return possible & looks != 0;
        }
        if state.is_none() {
            self.looks[guest] &= if self.trail.either() { looks } else { !looks };
        } else if robot.entry.is_none() && Signal::whatever_the_entry(looks) != looks {
            self.guests[guest].robot.entry = Some(self.trail.one_of(&Move::ALL));
        } else {
            self.sense(guest);
        }
        self.has_look(guest, looks)
    }

    fn has_values(&mut self, guest: usize, values: Values) -> bool {
        let own = self.values[guest];
        if !own.is_within(&values) && !own.meet(&values).is_empty() {
            let parts: SmallVec<[Values; 3]> = own.outside(values).chain([own.meet(&values)]).collect();
            self.values[guest] = self.trail.one_of(&parts);
        }
        self.values[guest].is_within(&values)
    }

    fn narrow_ids(&mut self, guest: usize, ids: Interval) -> Option<()> {
        let ids = self.guests[guest].robot.ids.meet(ids);
        (ids.bits() & !self.elsewhere != 0).then_some(())?;
        self.guests[guest].robot.ids = ids;
        self.tell_ghosts_of_ids();
        Some(())
    }

    /// Like [`Node::fitting`], for a `question` about the robots below `reader` or about those above it.
    fn on_one_side(&mut self, reader: usize, question: Question) -> Option<(usize, Group)> {
        let (below, order) = (self.gaps_below(reader)?, self.order.clone()?);
        let (lower, higher) = order.split_at(below.count_ones() as usize - 1);
        let (guests, gaps) = if let Question::Higher(_) = question { (&higher[1..], !below) } else { (lower, below) };
        let whom = question.whom().map(|whom| self.on_the_ring(reader, whom));
        let known = guests.iter().filter(|&&guest| whom.is_none_or(|whom| self.fits(guest, whom))).count();
        Some((known, Group { gaps, ..whom.map_or(Group::EVERYONE, Whom::group) }))
    }

    pub fn gaps_below(&mut self, guest: usize) -> Option<u64> {
        if self.order.is_none() {
            self.order = Some(self.choose_order(guest)?);
            self.apply_order()?;
        }
        let position = self.order.as_ref()?.iter().position(|&other| other == guest)?;
        Some((2 << position) - 1)
    }

    /// The guests after `reader` have not acted yet, so of two that are alike either may be taken for the lower.
    fn choose_order(&mut self, reader: usize) -> Option<SmallVec<[usize; 4]>> {
        let known = |guest: usize| (self.guests[guest], self.looks[guest], self.values[guest]);
        let are_twins = |a: usize, b: usize| b > reader && known(a) == known(b);
        let guests = &self.guests;
        let mut left: SmallVec<[usize; 4]> = (0..guests.len()).filter(|&guest| guests[guest].is_visible()).collect();
        let can_precede =
            |a: &Robot, b: &Robot| a.ids.0 < b.ids.1 && !(a.is_subject() && b.is_subject() && a.role > b.role);
        let mut order: SmallVec<[usize; 4]> = SmallVec::new();
        while !left.is_empty() {
            let can_be_next = |a: usize| {
                left.iter()
                    .all(|&b| a == b || can_precede(&guests[a].robot, &guests[b].robot) && !(b < a && are_twins(a, b)))
            };
            let next = self.trail.choose(|| (0..left.len()).filter(|&index| can_be_next(left[index])))?;
            order.push(left.remove(next));
        }
        Some(order)
    }

    /// Narrows the guests' IDs to fit their order.
    pub fn apply_order(&mut self) -> Option<()> {
        let mut robots: Robots = self.guests.iter().map(|guest| guest.robot).collect();
        make_ascending(&mut robots, self.order.as_deref().unwrap_or_default()).then_some(())?;
        self.guests.iter_mut().zip(robots).for_each(|(guest, robot)| guest.robot = robot);
        self.tell_ghosts_of_ids();
        Some(())
    }

    fn tell_ghosts_of_ids(&mut self) {
        // An impostor can show any ID.
        if self.setting.impostors > 0 {
            return;
        }
        let exact = self.guests.iter().filter(|guest| guest.robot.ids.exact().is_some());
        let taken = exact.fold(self.elsewhere, |taken, guest| taken | guest.robot.ids.bits());
        let gap_ids = self.order.as_ref().map(|order| {
            let ids = || order.iter().map(|&guest| self.guests[guest].robot.ids);
            let lows = [1].into_iter().chain(ids().map(|ids| ids.0 + 1));
            let highs = ids().map(|ids| ids.1 - 1).chain([self.setting.ids.1]);
            lows.zip(highs).map(|(low, high)| Interval(low, high).bits()).collect()
        });
        self.ghosts.limit_ids(taken, gap_ids.unwrap_or_default());
    }
}
