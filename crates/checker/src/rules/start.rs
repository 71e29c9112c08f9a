//! The views with which each rule begins.

use super::{Facts, Induction, Landmark, Rule};
use crate::Context;
use crate::automaton::StateRef;
use crate::base::{Interval, Refusal, Set, Trail};
use crate::ring::{Bits, Dir, Move, bits, narrow};
use crate::views::{Kept, Robot, Role, Table, View};
use itertools::Itertools;

/// Takes views one at a time. They can be far more than a certificate lists, so the checker never stores them.
pub(super) type Visit<'a> = &'a mut dyn FnMut(View) -> Result<(), Refusal>;

impl Context<'_> {
    /// Visits views that cover each honest robot after `round`, and any two.
    fn pairs(&self, round: usize, facts: &Facts, visit: Visit<'_>) -> Result<(), Refusal> {
        let setting = self.setting;
        if round == 0 {
            // Robots on one node take the same port for their sense.
            let start = |number: u8| Robot {
                sense: Some(Dir::Plus),
                entry: Some(Move::Stay),
                kept: if self.automaton.names_sets(setting) { Kept::EMPTY_LIST } else { Kept::UNKNOWN },
                ..Robot::subject(number, 0, setting)
            };
            let elsewhere = Robot { sense: setting.oriented.then_some(Dir::Plus), ..start(1) };
            let apart = View::apart([start(0)], elsewhere, setting.n);
            let views = [View::fixed([start(0)]), View::fixed([start(0), start(1)])];
            return views.into_iter().chain((!setting.starts_gathered).then_some(apart)).try_for_each(visit);
        }
        if let Some(known) = facts.pairs.get(&round) {
            return known.iter().cloned().try_for_each(visit);
        }
        // With nothing known, robots may be in any states, anywhere.
        let states = self.possible_states(round, facts);
        states.iter().try_for_each(|&state| visit(View::fixed([Robot::subject(0, state, setting)])))?;
        for (&first, &second) in states.iter().cartesian_product(&states) {
            let (first, second) = (Robot::subject(0, first, setting), Robot::subject(1, second, setting));
            visit(View::fixed([first, second]))?;
            visit(View::apart([first], second, setting.n))?;
        }
        Ok(())
    }

    /// Visits so many subjects on one node, in any of `states`.
    fn crowds(&self, states: &[StateRef], robots: u8, visit: Visit<'_>) -> Result<(), Refusal> {
        for crowd in std::iter::repeat_n(states, robots.into()).multi_cartesian_product() {
            visit(View::fixed((0..).zip(crowd).map(|(number, &state)| Robot::subject(number, state, self.setting))))?;
        }
        Ok(())
    }

    /// The states that an honest robot may be in after `round`.
    pub(super) fn possible_states(&self, round: usize, facts: &Facts) -> Vec<StateRef> {
        match facts.pairs.get(&round) {
            _ if round == 0 => vec![0],
            Some(known) => known.iter().flat_map(|view| &view.robots).map(|robot| robot.state).unique().collect(),
            None => (0..narrow(self.automaton.rounds[round].states.len())).collect(),
        }
    }
}

impl Induction<'_> {
    /// The least first layer.
    pub fn start(&self, facts: &Facts, boundaries: Set) -> Result<Vec<View>, Refusal> {
        let mut table = Table::default();
        self.visit_start(facts, boundaries, &mut |view| {
            table.insert(view);
            Ok(())
        })?;
        Ok(table.into_views())
    }

    pub(super) fn visit_start(&self, facts: &Facts, boundaries: Set, visit: Visit<'_>) -> Result<(), Refusal> {
        let (context, blur) = (self.context, self.context.blur(self.from, boundaries));
        let mut tried = 0;
        let add: Visit<'_> = &mut |view| {
            tried += 1;
            context.poll.go_on(tried)?;
            let mut forms: Vec<View> = Vec::new();
            if view.robots.len() <= context.setting.k {
                blur.forms_if_possible(view, self.faulty, &mut |form| forms.push(form));
            }
            forms.into_iter().try_for_each(&mut *visit)
        };
        match *self.rule {
            Rule::Pairs { .. } => context.pairs(self.from, facts, add),
            Rule::Everyone { named, liars } => {
                let blocks = if named { blur } else { context.blur(self.from, Set::default()) };
                self.all_starts(blocks.boundaries, liars, facts, add)
            }
            Rule::Together => {
                context.pairs(self.from, facts, &mut |view| if view.is_on_one_node() { add(view) } else { Ok(()) })
            }
            Rule::Landmark { landmark: Landmark::Core(core), .. } => {
                context.core_starts(&facts.censuses[&self.from], core, add)
            }
            Rule::Landmark { landmark, .. } => context.pairs(self.from, facts, &mut |view| {
                let companions = if let Landmark::CaseWith(Set(ids)) = landmark { ids } else { 0 };
                let mut choices = (0..view.robots.len()).flat_map(|it| self.with_landmark(&view, it, landmark, facts));
                choices.try_for_each(|view| self.with_companions(&view, companions, facts, add))
            }),
            Rule::Teams { tracked, arity, .. } => {
                let (setting, states) = (context.setting, context.possible_states(self.from, facts));
                let other = Robot::unknown(Role::Tracked, tracked);
                for &state in &states {
                    add(View::fixed([Robot { ids: other.ids, ..Robot::subject(0, state, setting) }]))?;
                    add(View::fixed([Robot::subject(0, state, setting), other]))?;
                }
                context.crowds(&states, arity, &mut |crowd| add(View::apart(crowd.robots, other, setting.n)))
            }
            Rule::Census { tracked, arity, drift } => {
                let (setting, states) = (context.setting, context.possible_states(self.from, facts));
                let liar = Robot { drift: drift.then_some(0), ..Robot::unknown(Role::Liar, tracked) };
                let honest = states.iter().map(|&state| Robot { state, ..Robot::unknown(Role::Companion, tracked) });
                let liar = (!setting.has_honest_among(liar.ids.bits())).then_some(liar);
                for (tracked, robots) in honest.chain(liar).cartesian_product(1..=arity) {
                    context.crowds(&states, robots, &mut |crowd| {
                        // The one visited node marks where the crowd began.
                        add(View { visited: 1, ..View::apart(crowd.robots.clone(), tracked, setting.n) })?;
                        add(View { visited: 1, ..View::fixed(crowd.robots.into_iter().chain([tracked])) })
                    })?;
                }
                Ok(())
            }
        }
    }

    /// Visits `view` with the robots of `ids` added, in any states and on any nodes.
    fn with_companions(&self, view: &View, ids: Bits, facts: &Facts, visit: Visit<'_>) -> Result<(), Refusal> {
        Trail::explore(self.context.poll, |trail| {
            let (setting, mut view) = (self.context.setting, view.clone());
            for id in bits(ids).map(|bit| Interval::only(narrow(bit + 1))) {
                let states = || self.context.possible_states(self.from, facts).into_iter().map(|it| it as usize);
                let Some(state) = trail.choose(states) else { return Ok(()) };
                let (robot, place) = (Robot::subject(0, narrow(state), setting), narrow(trail.below(setting.n)));
                // The others get a new partner, whom they may have met.
                view.robots.iter_mut().for_each(|robot| robot.kept.may_hold_partner = true);
                view.robots.push(Robot { role: Role::Companion, place, ids: id, port: None, ..robot });
            }
            visit(view)
        })
    }

    /// `view` with the robot at `index` for its landmark, in each sense that it may have.
    fn with_landmark(
        &self,
        view: &View,
        index: usize,
        landmark: Landmark,
        facts: &Facts,
    ) -> impl Iterator<Item = View> {
        let mut view = view.clone();
        let robot = &mut view.robots[index];
        let is_landmark = match landmark {
            Landmark::Case | Landmark::CaseWith(_) => facts.honest.is_some_and(|id| {
                robot.ids = robot.ids.meet(Interval::only(id));
                !robot.ids.is_empty()
            }),
            Landmark::Quorum => facts.quorums.get(&self.from).is_some_and(|quorum| quorum.class.contains(&robot.state)),
            Landmark::Anyone | Landmark::Core(_) => true,
        };
        let (senses, order) =
            (robot.sense.map_or(Dir::BOTH.to_vec(), |sense| vec![sense]), (0..view.robots.len()).collect_vec());
        let is_possible = is_landmark && crate::views::make_ascending(&mut view.robots, &order);
        senses.into_iter().filter(move |_| is_possible).map(move |sense| {
            let mut view = view.clone();
            view.robots.iter_mut().for_each(|robot| robot.role = Role::Subject(0));
            view.robots[index] = Robot { role: Role::Landmark, sense: Some(sense), ..view.robots[index] };
            view
        })
    }
}
