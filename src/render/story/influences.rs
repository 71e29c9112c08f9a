//! The influence of faulty robots, in words.

use super::event::{Act, Event, Kind};
use super::phrases::{doing, pretending, quoted_reason, with_ending};
use super::sights::{Sight, sight};
use crate::render::words::{self, Words, capitalised, listed, noun, spelled, verb};
use crate::ring::{Id, Move};
use crate::simulate::{Conduct, Denial, Effect, Influence, Lie, Means};
use itertools::Itertools;
use std::cmp::Reverse;

const MOST_REACTIONS_TOLD: usize = 2;
const MOST_PICKUPS_LISTED: usize = 3;
const BY_CHOICE: &str = " by the adversary's choice";

/// One act for each influence, except that all the rounds of one walk with followers make one act.
/// Where `offenders` are among the robots affected, the others are not told of.
pub(super) fn acts(words: Words<'_>, influences: &[Influence], offenders: &[Id]) -> Vec<Act> {
    let phases = words::phases(words.schedule);
    let (leads, others): (Vec<_>, Vec<_>) = influences.iter().partition(|it| is_lead(words, it));
    let walks = leads.into_iter().into_group_map_by(|lead| {
        (phases.partition_point(|(_, rounds)| *rounds.end() < lead.round), lead.culprits[0], alias(words, lead))
    });
    let walks = walks.into_iter().sorted_by_key(|(key, _)| *key).map(|(_, leads)| walk(words, &leads));
    walks.chain(others.iter().map(|influence| encounter(words, influence, offenders))).collect()
}

/// The ID under which the first culprit fools the first robot that it affects.
fn alias(words: Words<'_>, influence: &Influence) -> Option<Id> {
    let deed = words.schedule.orders(influence.round).deeds.get(&influence.culprits[0])?;
    deed.shown_to(influence.effects.first().map(|effect| effect.robot)).id
}

fn is_lead(words: Words<'_>, influence: &Influence) -> bool {
    let Influence { means, culprits, effects, .. } = influence;
    let follows = |effect: &Effect| matches!(culprits[..], [only] if effect.actual.thought.leader == Some(only));
    (*means == Means::Presence || *means == Means::Lie && alias(words, influence).is_some())
        && effects.iter().all(follows)
}

fn denials(influence: &Influence) -> impl Iterator<Item = Denial> {
    influence.culprits.iter().map(|&robot| Denial { round: influence.round, robot, means: influence.means })
}

fn walk(words: Words<'_>, leads: &[&Influence]) -> Act {
    let (first, last) = (leads[0], leads[leads.len() - 1]);
    let (mut followers, mut pickups, mut latest): (Vec<Id>, Vec<String>, _) = (Vec::new(), Vec::new(), first);
    for &lead in leads {
        let new: Vec<Id> = lead.effects.iter().map(|it| it.robot).filter(|id| !followers.contains(id)).collect();
        if !new.is_empty() {
            pickups.push(match words.robots(&new) {
                who if !pickups.is_empty() && latest.node == lead.node => format!("later {who} there"),
                who => format!("{who} on node {}", lead.node),
            });
            followers.extend(new);
            latest = lead;
        }
    }
    let (whom, end) =
        (words.robots(&followers), last.effects[0].actual.step.apply(last.node, words.schedule.ports.len()));
    let waits = leads.iter().all(|lead| lead.node == end);
    let deed = match pickups.len() {
        1 if waits => format!("keeps {whom} with it on node {end}"),
        _ if waits => format!("waits on node {end} and keeps {whom} there as they come"),
        1 if end == first.node => format!("leads {whom} away from node {end} and back"),
        1 => format!("leads {whom} from node {} to node {end}", first.node),
        2..=MOST_PICKUPS_LISTED => format!("picks up {}, and leads them to node {end}", listed(pickups)),
        _ => format!("leads {whom} to node {end}"),
    };
    let alias = alias(words, first);
    let pose = alias.map(|_| pretending(words, 1, &Lie { id: alias, ..Lie::default() }) + " and ").unwrap_or_default();
    let text = format!("Byzantine {} {pose}{deed}.", words.robots(&first.culprits));
    let kind = if first.means == Means::Lie { Kind::Lie } else { Kind::Move };
    let event = Event { rounds: first.round..=last.round, ..Event::on(latest.round, latest.node, kind, text.clone()) };
    Act { event, denials: leads.iter().copied().flat_map(denials).collect(), covers: Vec::new(), gist: text }
}

fn encounter(words: Words<'_>, influence: &Influence, offenders: &[Id]) -> Act {
    let &Influence { round, node, means, ref culprits, ref effects, .. } = influence;
    let (who, count) = (words.robots(culprits), culprits.len());
    let groups = reacting_alike(words, effects, offenders);
    let told = groups.iter().take(MOST_REACTIONS_TOLD).flatten();
    let misled = told.clone().map(|effect| effect.robot).collect_vec();
    let lies = if means == Means::Lie { lies(words, influence, &misled) } else { String::new() };
    let (kind, deed) = match means {
        Means::Lie => (Kind::Lie, format!("Lie on node {node}: Byzantine {lies}.")),
        Means::Crash => {
            let crash = if count == 1 { "crashes" } else { "crash" };
            (Kind::Crash, format!("{} {crash} on node {node} as the round begins.", capitalised(&who)))
        }
        _ => (Kind::Move, format!("Byzantine {who} {} on node {node}.", verb(count, "stand"))),
    };
    let text = std::iter::once(deed).chain(reactions(words, &groups)).join(" ");
    let gist = format!("{who} {lies} {:?}", effects.iter().map(|effect| effect.robot).collect_vec());
    let choosers = told.filter(|effect| !effect.actual.thought.picks.is_empty() && text.contains(BY_CHOICE));
    let covers = choosers.map(|effect| Denial { round, robot: effect.robot, means: Means::Choice }).collect();
    Act { event: Event::on(round, node, kind, text), denials: denials(influence).collect(), covers, gist }
}

/// `robots 2, 3 pose as members`, with the readers where they are not all shown the same.
/// Of several lies of one robot, those that the `misled` read are told.
fn lies(words: Words<'_>, influence: &Influence, misled: &[Id]) -> String {
    let deeds = &words.schedule.orders(influence.round).deeds;
    let audiences = |liar: &Id| {
        let shown = influence.readers.iter().map(|&reader| (deeds[liar].shown_to(Some(reader)), reader));
        shown.into_group_map().into_iter().sorted_by_key(|(_, readers)| readers[0]).collect_vec()
    };
    let alike = influence.culprits.iter().copied().into_group_map_by(audiences);
    let tell = |(audiences, liars): (Vec<(&Lie, Vec<Id>)>, Vec<Id>)| {
        let mut told = audiences.iter().filter(|(lie, _)| !pretending(words, 1, lie).is_empty()).collect_vec();
        let only = if told.len() == 1 { " only" } else { "" };
        let (count, matters) = (told.len(), |readers: &[Id]| readers.iter().any(|it| misled.contains(it)));
        if told.iter().any(|(_, readers)| matters(readers)) {
            told.retain(|(_, readers)| matters(readers));
        }
        let rest = if told.len() < count { ", and something else to others" } else { "" };
        let part = |(lie, readers): &&(&Lie, Vec<Id>)| match pretending(words, liars.len(), lie) {
            lie if audiences.len() == 1 => lie,
            lie => format!("{lie} to {}{only}", words.robots(readers)),
        };
        format!("{} {}{rest}", words.robots(&liars), told.iter().map(part).join(", but "))
    };
    alike.into_iter().sorted_by_key(|(_, liars)| liars[0]).map(tell).join("; ")
}

/// The largest set first.
fn reacting_alike<'a>(words: Words<'_>, effects: &'a [Effect], offenders: &[Id]) -> Vec<Vec<&'a Effect>> {
    let outline =
        |it: &Conduct| (it.step == Move::Stay, it.settles, it.terminates, it.thought.reason, it.thought.leader);
    let alike = effects.iter().into_group_map_by(|effect| {
        let Sight { text, party_joined } = sight(words, 1, effect);
        (text, party_joined, outline(&effect.actual), outline(&effect.otherwise), &effect.actual.state)
    });
    let mut groups = alike.into_values().sorted_by_key(|group| (Reverse(group.len()), group[0].robot)).collect_vec();
    let has_offender = |group: &Vec<&Effect>| group.iter().any(|effect| offenders.contains(&effect.robot));
    if groups.iter().any(has_offender) {
        groups.retain(has_offender);
    }
    groups
}

/// A sentence for each set of robots that react alike.
fn reactions(words: Words<'_>, groups: &[Vec<&Effect>]) -> Vec<String> {
    let untold: usize = groups.iter().skip(MOST_REACTIONS_TOLD).map(Vec::len).sum();
    let rest = (untold > 0).then(|| format!("It also affects {} more {}.", spelled(untold), noun(untold, "robot")));
    groups.iter().take(MOST_REACTIONS_TOLD).map(|group| reaction(words, group)).chain(rest).collect()
}

fn reaction(words: Words<'_>, group: &[&Effect]) -> String {
    let (count, Effect { actual, otherwise, .. }) = (group.len(), group[0]);
    let (subject, object) = if count == 1 { ("it", "it") } else { ("they", "them") };
    let Sight { text: sight, party_joined } = sight(words, count, group[0]);
    let all_doing = |count: usize, conduct: fn(&Effect) -> &Conduct| match group
        .iter()
        .map(|effect| conduct(effect).step)
        .all_equal()
    {
        true => doing(words, count, conduct(group[0])),
        false => with_ending("move off both ways".to_owned(), count, conduct(group[0])),
    };
    let deed = match party_joined {
        Some(party) => with_ending(format!("{} {party}", verb(count, "follow")), count, actual),
        None if !actual.thought.picks.is_empty() => all_doing(count, |it| &it.actual) + BY_CHOICE,
        None if actual.thought.reason == otherwise.thought.reason => all_doing(count, |it| &it.actual),
        None => all_doing(count, |it| &it.actual) + &quoted_reason(words, actual.thought.reason),
    };
    // After "would", a verb has its plural form.
    let (done, undone) = (all_doing(2, |it| &it.actual), all_doing(2, |it| &it.otherwise));
    let [state, other_state] = [actual, otherwise].map(|conduct| words.relabelled(&conduct.state));
    let then = if sight.is_empty() { String::new() } else { format!("{sight}, and ") };
    let who = capitalised(&words.robots(&group.iter().map(|effect| effect.robot).collect_vec()));
    // Where one conduct is a part of the other, the words must say what is missing.
    let difference = match () {
        () if done.ends_with(&format!(" and {undone}")) => " without moving",
        () if done == format!("{undone} and settle") => " without settling",
        () => "",
    };
    match () {
        () if done != undone => format!("{who} {then}{deed}; {subject} would otherwise {undone}{difference}."),
        () if state == other_state => format!("{who} {then}{deed}."),
        () => {
            let sight = if sight.is_empty() { &deed } else { &sight };
            format!("{who} {sight}, which leaves {object} \"{state}\" rather than \"{other_state}\".")
        }
    }
}
