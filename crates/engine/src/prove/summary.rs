//! A proof in one sentence, in the words of the algorithm's author.

use crate::checker::base::Set;
use crate::checker::rules::{Facts, Invariant, Landmark, Rule, Step};
use crate::program::{Goal, Property};
use crate::ring::Bits;
use itertools::Itertools;

/// `facts` are what `steps` show. A part of a proof has an `order` with more cases than its own.
pub(super) fn summary(steps: &[Step], facts: &Facts, goal: &Goal, order: Option<&[u8]>) -> String {
    let mut clauses: Vec<String> = Vec::new();
    for step in steps {
        match step {
            Step::Invariant(invariant) => clauses.extend(clause(invariant, facts, goal, None)),
            Step::Cases(cases) => {
                let ids = cases.iter().map(|case| &case.honest).chain(order.into_iter().flatten());
                let ids = ids.fold(0, |ids: Bits, id| ids | 1 << (id - 1));
                let leader =
                    if ids.is_power_of_two() { robots(ids) } else { format!("an honest one of {}", robots(ids)) };
                // Of the cases, the one that takes longest speaks for all.
                let slowest = cases.iter().max_by_key(|case| case.steps.first().map(Invariant::to));
                let steps = slowest.into_iter().flat_map(|case| &case.steps);
                clauses.extend(steps.filter_map(|invariant| clause(invariant, facts, goal, Some(&leader))));
            }
        }
    }
    clauses.join("; ")
}

fn clause(invariant: &Invariant, facts: &Facts, goal: &Goal, leader: Option<&str>) -> Option<String> {
    let (to, is_last) = (invariant.to(), invariant.to() + 1 >= facts.safe_rounds);
    let ending = match goal {
        Goal::Properties(_) => "go wrong",
        Goal::Lemma(..) => "break the lemma",
        Goal::All(_) => "break a lemma",
    };
    Some(match invariant.rule {
        Rule::Pairs { ref witnesses } if !witnesses.is_empty() => {
            "each node that a robot passes keeps another robot, and there are too few to keep it going".to_owned()
        }
        Rule::Pairs { .. } if !is_last => return None,
        Rule::Pairs { .. } if invariant.from == 0 => format!("no robot and no two {ending}, whatever the others do"),
        Rule::Pairs { .. } if goal.includes(Property::Dispersion) => "then they disperse".to_owned(),
        Rule::Pairs { .. } => format!("from there no robot and no two {ending}"),
        Rule::Landmark { hosts: Some(_), .. } => {
            let (round, crowds) = facts.crowds.last_key_value()?;
            match facts.hosts.get(round) {
                Some(&hosts) if *crowds == 1 => format!("after round {round} each robot is with {}", robots(hosts)),
                Some(&hosts) => format!("after round {round} each robot is with one of {}", robots(hosts)),
                None if *crowds == 1 => format!("after round {round} the robots are on one node"),
                None => format!("after round {round} the robots are on at most {crowds} nodes"),
            }
        }
        Rule::Landmark { landmark: Landmark::Anyone, .. } => {
            format!("while all honest robots are together each can count on them, and no robot and no two {ending}")
        }
        Rule::Landmark { landmark, .. } => match (landmark, leader) {
            (Landmark::CaseWith(others), Some(leader)) => {
                let ending =
                    if is_last { format!("no robot and no two {ending}") } else { format!("all gather by round {to}") };
                format!("seen from {leader} and {}, {ending}", robots(others.0))
            }
            (_, Some(leader)) if is_last => format!("seen from {leader}, no robot and no two {ending}"),
            (_, Some(leader)) => format!("by round {to} {leader} has gathered all"),
            (Landmark::Core(_), None) if is_last => {
                format!("seen from a few of each kind, no robot and no two {ending}")
            }
            (_, None) if is_last => format!("seen from those, no robot and no two {ending}"),
            (_, None) => format!("after round {to} all are gathered"),
        },
        Rule::Everyone { .. } if invariant.from > 0 => "from there all robots were followed at once".to_owned(),
        Rule::Everyone { .. } => "all robots were followed at once, from every start".to_owned(),
        Rule::Together => return None,
        Rule::Census { .. } if is_last => {
            format!("the crowds were followed one by one, and no sum of them can {ending}")
        }
        Rule::Census { .. } => format!("the crowds were followed one by one to round {to}, and added up"),
        Rule::Teams { tracked, .. } => {
            format!("after round {to} at least {} have found robot {tracked}", facts.quorums.get(&to)?.size)
        }
    })
}

fn robots(ids: Bits) -> String {
    let runs = Set(ids).to_string();
    let from_one = |bit: &str| bit.parse().map_or(String::new(), |bit: usize| (bit + 1).to_string());
    let list = runs.split(',').map(|run| run.split('-').map(from_one).join("..")).join(", ");
    format!("{} {list}", if ids.is_power_of_two() { "robot" } else { "robots" })
}
