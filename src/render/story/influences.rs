//! The influence of Byzantine robots, in words.

use super::adversary::Act;
use super::{Event, Kind, Spot};
use crate::render::words::{self, Words, moving, verb};
use crate::ring::Id;
use crate::simulate::{Conduct, Influence, Means, Script};
use itertools::Itertools;

const MOST_READS_QUOTED: usize = 3;
const MOST_EFFECTS_LISTED: usize = 2;
const MOST_PICKUPS_LISTED: usize = 3;

/// One act for each influence, except that all the rounds of one walk with followers make one act.
pub(super) fn acts(script: &Script, influences: Vec<Influence>) -> Vec<Act> {
    let phases = words::phases(script);
    let (leads, others): (Vec<_>, Vec<_>) = influences.into_iter().partition(|it| it.means == Means::Lead);
    let walks = leads
        .into_iter()
        .into_group_map_by(|lead| (phases.partition_point(|(_, rounds)| *rounds.end() < lead.round), lead.culprits[0]));
    let walks = walks.into_iter().sorted_by_key(|(key, _)| *key).map(|(_, leads)| walk(script, &leads));
    walks.chain(others.iter().map(|influence| encounter(script, influence))).collect()
}

/// `moves +1 and settles [done]`, for `count` robots.
pub(super) fn doing(words: Words<'_>, count: usize, conduct: &Conduct) -> String {
    let settling = if conduct.settled { format!(" and {}", verb(count, "settle")) } else { String::new() };
    format!("{}{settling} [{}]", moving(count, conduct.step), words.relabelled(&conduct.state))
}

fn walk(script: &Script, leads: &[Influence]) -> Act {
    let (words, first, last) = (Words::brief(script), &leads[0], &leads[leads.len() - 1]);
    let mut followers: Vec<Id> = Vec::new();
    let mut pickups: Vec<String> = Vec::new();
    let mut spot = spot_of(first);
    for lead in leads {
        let new: Vec<Id> = lead.effects.iter().map(|it| it.robot).filter(|id| !followers.contains(id)).collect();
        if !new.is_empty() {
            pickups.push(format!("{} (node {}, round {})", words.robots(&new), lead.node, lead.round));
            followers.extend(new);
            spot = spot_of(lead);
        }
    }
    let whom = match pickups.len() {
        1 => format!("{} from node {}", words.robots(&followers), first.node),
        2..=MOST_PICKUPS_LISTED => pickups.join(" and "),
        _ => words.robots(&followers),
    };
    let end = last.effects[0].actual.step.apply(last.node, script.instance.n());
    let leader = words.robots(&first.culprits);
    let text = if leads.iter().all(|lead| lead.node == end) {
        format!("Byzantine {leader} is followed by {}, and stays on node {end}.", words.robots(&followers))
    } else if end == first.node && pickups.len() == 1 {
        format!("Byzantine {leader} leads {whom} and later back to it.")
    } else {
        format!("Byzantine {leader} leads {whom} to node {end}.")
    };
    Act {
        event: Event { rounds: first.round..=last.round, kind: Kind::Move, spot: Some(spot), text },
        robots: Vec::new(),
        evidence: None,
    }
}

fn encounter(script: &Script, influence: &Influence) -> Act {
    let &Influence { round, node, ref culprits, ref effects, ref read, .. } = influence;
    let words = Words::brief(script);
    let (kind, deed) = if influence.means == Means::Lie {
        let lies = culprits.iter().filter_map(|&id| Some((words.shows(script.lie(round, id)?), id))).into_group_map();
        let lies = lies.iter().sorted_by_key(|(_, ids)| *ids);
        let mut lies = lies.map(|(lie, ids)| format!("{} {} {lie}", words.robots(ids), verb(ids.len(), "show")));
        (Kind::Lie, format!("Lie on node {node}: Byzantine {}", lies.join(", and ")))
    } else {
        (Kind::Move, format!("Byzantine {} {} on node {node}", words.robots(culprits), verb(culprits.len(), "stand")))
    };
    let affected: Vec<Id> = effects.iter().map(|effect| effect.robot).collect();
    let alike = effects.iter().map(|effect| ((&effect.actual, &effect.otherwise), effect.robot)).into_group_map();
    let effect = if alike.len() > MOST_EFFECTS_LISTED || alike.keys().any(|(actual, otherwise)| actual == otherwise) {
        format!("which changes the course of {}", words.robots(&affected))
    } else {
        let mut parts = alike.iter().sorted_by_key(|(_, ids)| *ids).map(|((actual, otherwise), ids)| {
            // After "would", a verb has its plural form.
            let (actual, otherwise) = (doing(words, ids.len(), actual), doing(words, 2, otherwise));
            format!("{} {actual}, and would otherwise {otherwise}", words.robots(ids))
        });
        format!("so {}", parts.join("; "))
    };
    let evidence = (1..=MOST_READS_QUOTED)
        .contains(&read.len())
        .then(|| format!(" Robot {} reads: {}.", script.label(affected[0]), words.relabelled(&read.join("; "))));
    let event = Event::at(round, kind, Some(spot_of(influence)), format!("{deed}, {effect}."));
    Act { event, robots: culprits.clone(), evidence }
}

fn spot_of(influence: &Influence) -> Spot {
    Spot { after_round: influence.round - 1, node: influence.node }
}
