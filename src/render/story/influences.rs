//! What faulty robots did to honest ones on one node in one round, in words.

use super::event::{Act, Event, Kind};
use super::phrases::{doing, pretending, quoted_reason, with_ending};
use super::sights::{Sight, sight};
use crate::render::words::{Words, capitalised, moving, noun, spelled, verb};
use crate::ring::{Id, Move};
use crate::simulate::{Conduct, Denial, Effect, Influence, Lie, Means};
use itertools::Itertools;
use std::cmp::Reverse;

const MOST_REACTIONS_TOLD: usize = 2;
const BY_CHOICE: &str = " by the adversary's choice";

/// Where `offenders` are among the robots affected, the others are not told of.
pub(super) fn encounter(words: Words<'_>, influence: &Influence, offenders: &[Id]) -> Act {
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
    let untold = effects.len() - misled.len();
    let rest = (groups.len() > MOST_REACTIONS_TOLD)
        .then(|| format!("It also affects {} more {}.", spelled(untold), noun(untold, "robot")));
    let reactions = groups.iter().take(MOST_REACTIONS_TOLD).map(|group| reaction(words, group)).chain(rest).join(" ");
    let leaders = told.clone().filter_map(|effect| effect.actual.thought.leader);
    let event = Event::on(round, node, kind, format!("{deed} {reactions}").trim_end().to_owned())
        .about(culprits.iter().copied().chain(misled).chain(leaders).unique());
    let denials = culprits.iter().map(|&robot| Denial { round, robot, means }).collect();
    let choosers = told.filter(|effect| !effect.actual.thought.picks.is_empty() && reactions.contains(BY_CHOICE));
    let covers = choosers.map(|effect| Denial { round, robot: effect.robot, means: Means::Choice }).collect();
    Act { covers, ..Act::new(event, node, denials, &format!("{who} {lies} {reactions}")) }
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
    // One sentence speaks for a whole set, so its robots must agree in all that the sentence may say.
    let outline = |it: &'a Conduct| {
        let (reason, leader, is_chosen) = (it.thought.reason, it.thought.leader, !it.thought.picks.is_empty());
        (it.step == Move::Stay, it.settles, it.terminates, reason, leader, is_chosen)
    };
    let alike = effects.iter().into_group_map_by(|effect| {
        let (Sight { text, party_joined }, Effect { actual, otherwise, .. }) = (sight(words, 1, effect), *effect);
        let states = (&actual.state, &otherwise.state);
        let is_only_in_memory = doing(words, 1, actual) == doing(words, 1, otherwise);
        let party = party_joined.map(|party| (party, actual.step));
        (text, party, outline(actual), outline(otherwise), is_only_in_memory.then_some(states))
    });
    let mut groups = alike.into_values().sorted_by_key(|group| (Reverse(group.len()), group[0].robot)).collect_vec();
    let has_offender = |group: &Vec<&Effect>| group.iter().any(|effect| offenders.contains(&effect.robot));
    if groups.iter().any(has_offender) {
        groups.retain(has_offender);
    }
    groups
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
        _ if !actual.thought.picks.is_empty() => all_doing(count, |it| &it.actual) + BY_CHOICE,
        Some(party) if actual.thought.leader.is_none() => {
            with_ending(format!("{} as {party} did", moving(count, actual.step)), count, actual)
        }
        _ if actual.thought.reason == otherwise.thought.reason => all_doing(count, |it| &it.actual),
        _ => all_doing(count, |it| &it.actual) + &quoted_reason(words, actual.thought.reason),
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
    // The adversary would have had a choice, of which this is one outcome.
    let would = if otherwise.thought.picks.is_empty() { "would" } else { "could" };
    let has_one_state = group.iter().map(|it| (&it.actual.state, &it.otherwise.state)).all_equal();
    match () {
        () if done != undone => format!("{who} {then}{deed}; {subject} {would} otherwise {undone}{difference}."),
        () if state == other_state || !has_one_state => format!("{who} {then}{deed}."),
        () => {
            let sight = if sight.is_empty() { &deed } else { &sight };
            format!("{who} {sight}, which leaves {object} \"{state}\" rather than \"{other_state}\".")
        }
    }
}
