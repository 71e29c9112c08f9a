//! What each rule concludes from its invariant.

use super::worlds::Nodes;
use super::{Census, Facts, Induction, Judge, Layer, Quorum, Rule, teams};
use crate::base::{Refusal, ensure};
use crate::model::Span;
use crate::program::Goal;
use crate::ring::{Bits, size};
use crate::views::{Robot, Role, View, project};

impl Facts {
    /// Adds what follows from `layers`, which must be an invariant.
    pub fn conclude(&mut self, induction: &Induction<'_>, layers: &[Layer], judge: &Judge<'_>) -> Result<(), Refusal> {
        let (from, to) = (induction.from, induction.from + layers.len() - 1);
        let last = &layers[to - from];
        match induction.rule {
            Rule::Together => {
                ensure(last.views.iter().all(are_subjects_together), "two robots may have parted")?;
                let crowds = self.crowds.get(&from).ok_or_else(|| Refusal::invalid("no number of crowds is known"))?;
                self.crowds.insert(to, *crowds);
                return Ok(());
            }
            Rule::Teams { class, .. } => {
                let size = teams::least_in_class(induction, &last.views, self)?;
                self.quorums.insert(to, Quorum { size, class: class.clone() });
                return Ok(());
            }
            Rule::Landmark { hosts: Some(hosts), .. } => {
                ensure(last.views.iter().all(|view| has_host(view, hosts.0)), "a robot may be with none of the hosts")?;
                self.hosts.insert(to, hosts.0);
                self.crowds.insert(to, size(hosts.0));
            }
            Rule::Census { .. } => {
                self.censuses.insert(to, Census::new(induction, to, &last.views, self)?.into());
            }
            Rule::Landmark { hosts: None, .. } | Rule::Pairs { .. } | Rule::Everyone { .. } => {}
        }
        while (from..=to).contains(&self.safe_rounds) {
            match judge.judge(induction, &layers[self.safe_rounds - from], self) {
                Ok(span) => self.note_safe_round(span, judge),
                // The views are still an invariant, and a later step may show more.
                Err(Refusal::Invalid(_)) => break,
                Err(Refusal::Stopped) => return Err(Refusal::Stopped),
            }
        }
        let context = judge.context;
        if to < context.horizon() && !matches!(induction.rule, Rule::Everyone { .. } | Rule::Census { .. }) {
            self.pairs
                .insert(to, project(&last.views, &context.blur(to, last.boundaries), |_| true, context.poll)?.into());
        }
        Ok(())
    }
}

impl Judge<'_> {
    /// Whether `layer` meets the goal after the first round that `facts` do not know to be safe. It must be one of an
    /// invariant that covers all honest robots. The result is a lemma's quantity.
    pub fn judge(&self, induction: &Induction<'_>, layer: &Layer, facts: &Facts) -> Result<Option<Span>, Refusal> {
        let round = facts.safe_rounds;
        match (self.goal, induction.rule) {
            _ if self.asks_nothing(round) => Ok(None),
            (Goal::All(parts), _) => {
                let judge = |goal| Judge { goal, ..*self }.judge(induction, layer, facts).map(drop);
                parts.iter().try_for_each(judge).map(|()| None)
            }
            (_, Rule::Everyone { .. }) => self.judge_worlds(round, &layer.views, Nodes::Exact),
            (_, Rule::Census { .. }) => self.judge_census(round, &Census::new(induction, round, &layer.views, facts)?),
            _ => self.judge_few(round, layer),
        }
    }
}

fn are_subjects_together(view: &View) -> bool {
    view.subjects().all(|subject| subject.place == view.robots[0].place)
}

/// Whether the robot that `view` is about, its subject or else its landmark, is a host or with one.
fn has_host(view: &View, hosts: Bits) -> bool {
    let robot = view.robots.iter().rfind(|robot| robot.role < Role::Witness);
    let is_host = |other: &Robot| other.ids.bits() & !hosts == 0;
    robot.is_some_and(|robot| view.robots.iter().any(|other| other.place == robot.place && is_host(other)))
}
