//! Running the program of every robot on a node under every combination of answers.

use super::Site;
use super::probe::{Probe, Resident};
use super::share::shares;
use super::suspect::{ABSENT, Suspect};
use crate::explore::state::{Cohort, Place, Setting};
use crate::explore::{Halt, Reduction, ShouldStop, Trail, bits, low_bits, poll};
use crate::program::{Machine, Turn};
use crate::ring::{Dir, Id, Move, Signal};
use std::ops::Range;

/// One way for one robot to get through its step, given the shared choices.
#[derive(Clone, Debug)]
pub(in crate::explore) struct Run {
    /// Its cohort's index in the site.
    pub resident: usize,
    pub anonymous_rank: Option<usize>,
    /// Its arbitrary choices, as a range of [`Leaf::choices`].
    pub choices: Range<usize>,
    /// The robot after the step, before it lands. The entry port is the move that it makes.
    pub result: Cohort,
    /// The honest robot whose move it copies.
    pub follows: Option<usize>,
}

/// One way for the round to go on the node.
pub(in crate::explore) struct Leaf<'a> {
    pub suspects: &'a [Suspect],
    /// The node's port, if it is known by now.
    pub port: Option<Dir>,
    pub runs: &'a [Run],
    pub choices: &'a [i64],
    /// Each run that is taken, or `None` for an anonymous Byzantine robot, in order of rank.
    pub share: &'a [Option<usize>],
    /// The result of each entry of `share` that is not `None`, with follows resolved.
    pub robots: &'a [Cohort],
    /// The same, normalized.
    pub cohorts: &'a [Cohort],
}

pub(in crate::explore) struct Enumerator<'a> {
    pub machine: Box<dyn Machine + 'a>,
    setting: &'a Setting,
    should_stop: ShouldStop<'a>,
    probe: Probe<'a>,
    undecided: Vec<Suspect>,
    runs: Vec<Run>,
    share: Vec<Option<usize>>,
    robots: Vec<Cohort>,
    cohorts: Vec<Cohort>,
}

impl<'a> Enumerator<'a> {
    pub fn new(machine: Box<dyn Machine + 'a>, setting: &'a Setting, should_stop: ShouldStop<'a>) -> Enumerator<'a> {
        Enumerator {
            machine,
            setting,
            should_stop,
            probe: Probe::new(setting),
            undecided: Vec::new(),
            runs: Vec::new(),
            share: Vec::new(),
            robots: Vec::new(),
            cohorts: Vec::new(),
        }
    }

    /// Hands every leaf to `sink`. Returns the first and last round that have the same leaves.
    pub fn enumerate(
        &mut self,
        site: &Site,
        round: usize,
        mut sink: impl FnMut(&Leaf<'_>),
    ) -> Result<(usize, usize), Halt> {
        let eager = !self.setting.uses(Reduction::DecideWhenObserved);
        self.probe.begin_round(round);
        self.list_suspects(site, round);
        // Round 1 fixes each robot's sense from the port, whether or not it asks.
        let needs_port = site.port.is_none() && (round == 1 || eager);
        let mut given = Trail::default();
        loop {
            let port = if needs_port { Some(given.choose_from(&Dir::BOTH)) } else { site.port };
            self.list_residents(site, round, port, &mut given);
            self.enumerate_answers(round, port, &mut sink)?;
            if !given.advance() {
                return Ok(self.probe.valid);
            }
        }
    }

    fn enumerate_answers(
        &mut self,
        round: usize,
        port: Option<Dir>,
        sink: &mut impl FnMut(&Leaf<'_>),
    ) -> Result<(), Halt> {
        let listable = if self.setting.has_lists { low_bits(self.setting.named_ids) } else { 0 };
        loop {
            poll(self.should_stop)?;
            self.probe.suspects.reset(&self.undecided);
            self.probe.forget_shared_choices(port);
            if !self.setting.uses(Reduction::DecideWhenObserved) {
                self.probe.suspects.decide_all(listable, &mut self.probe.shared);
            }
            self.run_residents()?;
            if !self.probe.impossible {
                self.share_out(round, sink)?;
            }
            if !self.probe.shared.advance() {
                return Ok(());
            }
        }
    }

    fn list_suspects(&mut self, site: &Site, round: usize) {
        let suspect = |id: usize, slot: Option<usize>, entries: u8, surely_here: bool| {
            let by_entry: u64 = bits(entries.into()).map(|entry| Signal::with_entry(Move::ALL[entry])).sum();
            let domain = by_entry & self.setting.signals | if surely_here { 0 } else { ABSENT };
            Suspect::new(id, slot, domain)
        };
        let free_ghosts = bits(self.setting.ghosts).filter(|bit| site.visitors.iter().all(|it| it.id != bit + 1));
        let any_entry = if round == 1 { 0b001 } else { 0b111 };
        self.undecided.clear();
        self.undecided.extend(site.visitors.iter().map(|it| suspect(it.id, Some(it.slot), it.entries, it.surely_here)));
        self.undecided.extend(free_ghosts.map(|bit| suspect(bit + 1, None, any_entry, false)));
        self.probe.suspects.reset(&self.undecided);
    }

    /// A rounded start size c stands for c..2c, and `sizes` picks one of those.
    fn list_residents(&mut self, site: &Site, round: usize, port: Option<Dir>, sizes: &mut Trail) {
        let is_rounded = self.setting.uses(Reduction::RoundedStarts) && round == self.setting.start_round + 1;
        let mut spare = self.setting.ring.n.saturating_sub(site.cohorts.iter().map(|cohort| cohort.count()).sum());
        self.probe.residents.clear();
        for &cohort in &site.cohorts {
            let extra = if is_rounded { sizes.choose(cohort.count().min(spare + 1)) } else { 0 };
            spare -= extra;
            let cohort =
                cohort.with_count(cohort.count() + extra).with_sense(if round == 1 { port } else { cohort.sense() });
            let shown = self.machine.shown(cohort.memory());
            self.probe.residents.push(Resident {
                cohort,
                signal: shown.signal(cohort.sense().unwrap_or(Dir::Plus), cohort.entry().unwrap_or_default()),
                list: self.machine.list(cohort.memory()).bits(),
                heading_is_unknown: shown.heading.is_some() && cohort.sense().is_none(),
                carrier: self.undecided.iter().position(|it| it.id != 0 && cohort.place() == Place::With(it.id)),
            });
        }
        self.probe.index_ids();
    }

    fn run_residents(&mut self) -> Result<(), Halt> {
        self.runs.clear();
        self.probe.choices.clear();
        for resident in 0..self.probe.residents.len() {
            let cohort = self.probe.residents[resident].cohort;
            self.probe.asker = resident;
            loop {
                self.probe.anonymous_rank = None;
                let first_choice = self.probe.choices.len();
                let turn = (self.machine.step(cohort.memory(), cohort.sense(), &mut self.probe, None))
                    .map_err(Halt::Faulty)?;
                let (result, follows) = self.result_of(cohort, &turn);
                if let Some(gap) = self.probe.gap {
                    return Err(Halt::Gap(gap));
                }
                let (anonymous_rank, choices) = (self.probe.anonymous_rank, first_choice..self.probe.choices.len());
                self.runs.push(Run { resident, anonymous_rank, choices, result, follows });
                if !self.probe.private.advance() {
                    break;
                }
            }
        }
        Ok(())
    }

    #[inline]
    fn result_of(&mut self, before: Cohort, turn: &Turn) -> (Cohort, Option<usize>) {
        let status = before.status().or(turn.status);
        let sense = turn.sense.filter(|_| !status.terminated);
        let after = Cohort::new(before.id(), turn.memory, 1).with_status(status).with_sense(sense);
        let Some(leader) = turn.follows.filter(|&leader| self.probe.is_here(leader)).map(Id::number) else {
            return (after.with_entry(Some(turn.step)), None);
        };
        let Some(index) = self.probe.suspect_with_id(leader) else {
            return (after, Some(leader));
        };
        let suspect = &mut self.probe.suspects.all[index];
        if suspect.slot.is_some() || self.setting.ghosts_carry {
            return (after.at(Place::With(leader)), None);
        }
        let step = *suspect.step.get_or_insert_with(|| self.probe.shared.choose_from(&Move::ALL));
        (after.with_entry(Some(step)), None)
    }

    fn share_out(&mut self, round: usize, sink: &mut impl FnMut(&Leaf<'_>)) -> Result<(), Halt> {
        if self.runs.len() == self.probe.residents.len() {
            self.share.clear();
            for (run, resident) in self.probe.residents.iter().enumerate() {
                self.share.extend(std::iter::repeat_n(Some(run), resident.cohort.count()));
            }
            self.emit(sink);
            return Ok(());
        }
        let byzantine = self.probe.suspects.all.iter().filter(|it| it.id == 0 && !it.may_be_absent()).count();
        let bounds = self.setting.counts_are_bounds(round - 1);
        for share in shares(&self.probe.residents, &self.runs, byzantine, bounds, self.should_stop)? {
            self.share = share;
            self.emit(sink);
        }
        Ok(())
    }

    #[inline]
    fn emit(&mut self, sink: &mut impl FnMut(&Leaf<'_>)) {
        self.robots.clear();
        self.robots.extend(self.share.iter().flatten().map(|&run| resolve_follow(run, &self.runs, &self.share)));
        self.cohorts.clone_from(&self.robots);
        Cohort::normalize(&mut self.cohorts, self.setting.count_cap);
        sink(&Leaf {
            suspects: &self.probe.suspects.all,
            port: self.probe.port,
            runs: &self.runs,
            choices: &self.probe.choices,
            share: &self.share,
            robots: &self.robots,
            cohorts: &self.cohorts,
        });
    }
}

/// The run's result with the move of the robot at the head of its chain. A circle stays.
#[inline]
fn resolve_follow(run: usize, runs: &[Run], share: &[Option<usize>]) -> Cohort {
    let mut head = &runs[run];
    for _ in 0..runs.len() {
        let Some(leader) = head.follows else {
            return runs[run].result.at(head.result.place()).with_entry(head.result.entry());
        };
        let mut taken = share.iter().flatten().map(|&run| &runs[run]);
        head = taken.find(|it| it.result.id() == leader).expect("a followed robot is on the node");
    }
    runs[run].result
}
