//! From a path through the explorer's states to a scenario that the simulator confirms.
//!
//! A path may begin at a cut and end at one. The rounds before it are played from the path's own
//! placement with an idle adversary, and those after it with a few random ones. Either guess can be
//! wrong, and then there is simply no counterexample.

use super::trace::{Fate, Meeting, Path};
use crate::concrete::with_ending;
use crate::explore::state::{Cohort, Place};
use crate::explore::{Halt, ShouldStop, Stage, poll};
use crate::model::Formation;
use crate::ring::{Dir, Id, Move};
use crate::simulate::{Deed, Placement, RoundScript, Script};
use fastrand::Rng;
use itertools::Itertools;

const ENDINGS_TRIED: u64 = 64;

/// One robot, followed along the path.
struct Token {
    /// 0 until the end, for an anonymous robot.
    id: usize,
    start_node: usize,
    role: Role,
    /// Its place in the first ranking that it took part in: which ranking, and where in it.
    order: Option<(usize, usize)>,
    /// Its choices, each with the index of the round in the path.
    choices: Vec<(usize, Vec<i64>)>,
}

#[derive(Clone, Copy, PartialEq)]
enum Role {
    Honest(Cohort),
    /// With its slot.
    Byzantine(usize),
}

pub(in crate::explore) fn concrete_run(
    stage: &Stage<'_>,
    path: &Path,
    should_stop: ShouldStop<'_>,
) -> Result<Option<Script>, Halt> {
    let n = stage.instance.n();
    let mut tokens = start_tokens(path);
    let mut ports: Vec<Option<Dir>> = vec![None; n];
    for (round, meetings) in path.rounds.iter().enumerate() {
        let moves: Vec<_> =
            meetings.iter().flat_map(|meeting| share_fates(&mut tokens, path, round, meeting)).collect();
        for (token, node, fate) in moves {
            tokens[token].role = Role::Honest(fate.after.landed(node, n));
            tokens[token].choices.push((round, fate.choices));
        }
        meetings.iter().for_each(|meeting| ports[meeting.node] = ports[meeting.node].or(meeting.port));
    }
    name_anonymous(&mut tokens, stage);
    let mut script = script(stage, path, &tokens);
    for seed in 0..ENDINGS_TRIED {
        poll(should_stop)?;
        let mut rng = Rng::with_seed(seed);
        script.ports =
            ports.iter().map(|port| port.unwrap_or(Dir::BOTH[usize::from(seed > 0 && rng.bool())])).collect();
        let mut attempt = with_ending(&script, seed * (seed % 2));
        attempt.mend_choices().map_err(Halt::Faulty)?;
        if attempt.breach(stage.goal).map_err(Halt::Faulty)?.is_some() {
            return Ok(Some(attempt));
        }
    }
    Ok(None)
}

fn node_of(cohort: Cohort, path: &Path, round: usize) -> usize {
    match cohort.place() {
        Place::Node(node) => node,
        Place::With(carrier) => path.nodes[round][path.start.slot_of(carrier)],
    }
}

fn start_tokens(path: &Path) -> Vec<Token> {
    let token =
        |id: usize, start_node: usize, role: Role| Token { id, start_node, role, order: None, choices: Vec::new() };
    let honest = (path.start.cohorts.iter())
        .flat_map(|&cohort| std::iter::repeat_n(cohort, cohort.count()))
        .map(|cohort| token(cohort.id(), node_of(cohort, path, 0), Role::Honest(cohort)));
    let byzantine = path.start.roamers.iter().enumerate();
    honest.chain(byzantine.map(|(slot, roamer)| token(roamer.id, path.nodes[0][slot], Role::Byzantine(slot)))).collect()
}

/// Gives each active robot at a meeting one of its cohort's fates, and notes the order of a ranking.
fn share_fates(tokens: &mut [Token], path: &Path, round: usize, meeting: &Meeting) -> Vec<(usize, usize, Fate)> {
    let is_here = |token: &Token| match token.role {
        Role::Honest(cohort) => node_of(cohort, path, round) == meeting.node && !cohort.status().terminated,
        Role::Byzantine(slot) => path.nodes[round][slot] == meeting.node && token.id == 0,
    };
    let fits = |token: &Token, fate: &Option<Fate>| match (token.role, fate) {
        (Role::Honest(cohort), Some(fate)) => {
            let listed = if cohort.place() == Place::Node(meeting.node) { cohort.at(Place::Node(0)) } else { cohort };
            listed.shape() == fate.before.shape()
        }
        (role, fate) => matches!(role, Role::Byzantine(_)) && fate.is_none(),
    };
    let mut waiting: Vec<usize> = (0..tokens.len()).filter(|&token| is_here(&tokens[token])).collect();
    waiting.sort_by_key(|&token| tokens[token].order);
    let mut dealt: Vec<(usize, Option<Fate>)> = Vec::new();
    for (rank, fate) in meeting.fates.iter().enumerate() {
        if let Some(position) = waiting.iter().position(|&token| fits(&tokens[token], fate)) {
            let token = waiting.remove(position);
            tokens[token].order =
                tokens[token].order.or(meeting.is_ranked.then_some((round * 64 + meeting.node, rank)));
            dealt.push((token, fate.clone()));
        }
    }
    // Where counts are lower bounds, the robots beyond them do as the last of their cohort.
    dealt.extend(
        waiting
            .iter()
            .filter_map(|&it| Some((it, meeting.fates.iter().rfind(|fate| fits(&tokens[it], fate))?.clone()))),
    );
    dealt.into_iter().filter_map(|(token, fate)| Some((token, meeting.node, fate?))).collect()
}

/// Numbers the anonymous robots in an order that agrees with their first rankings. Where the start
/// needs a leader on each node, the first robot of each leaderless node gets the lowest IDs.
fn name_anonymous(tokens: &mut [Token], stage: &Stage<'_>) {
    let mut anonymous: Vec<usize> = (0..tokens.len()).filter(|&token| tokens[token].id == 0).collect();
    anonymous.sort_by_key(|&token| (tokens[token].order.is_none(), tokens[token].order));
    if let Formation::WithLeaders(leaders) = stage.start_formation() {
        let holds =
            |node: usize, test: &dyn Fn(&Token) -> bool| tokens.iter().any(|it| it.start_node == node && test(it));
        let needs_leader = |node: usize| {
            holds(node, &|it| matches!(it.role, Role::Honest(_))) && !holds(node, &|it| (1..=leaders).contains(&it.id))
        };
        let firsts: Vec<usize> = (anonymous.iter().copied().unique_by(|&token| tokens[token].start_node))
            .filter(|&token| needs_leader(tokens[token].start_node))
            .collect();
        anonymous.sort_by_key(|token| !firsts.contains(token));
    }
    for (token, id) in anonymous.into_iter().zip(stage.named_ids() + 1..) {
        tokens[token].id = id;
    }
}

fn script(stage: &Stage<'_>, path: &Path, tokens: &[Token]) -> Script {
    let n = stage.instance.n();
    let mut rounds = vec![RoundScript::default(); stage.start_round() + path.rounds.len()];
    let traced = &mut rounds[stage.start_round()..];
    for token in tokens {
        for (round, choices) in token.choices.iter().filter(|(_, choices)| !choices.is_empty()) {
            traced[*round].choices.insert(Id::new(token.id), choices.clone());
        }
        let Role::Byzantine(slot) = token.role else { continue };
        for (round, meetings) in path.rounds.iter().enumerate() {
            let (from, to) = (path.nodes[round][slot], path.nodes[round + 1][slot]);
            let step = Move::ALL.into_iter().find(|step| step.apply(from, n) == to).expect("a roamer moves one node");
            let seen = meetings.iter().flat_map(|meeting| &meeting.visitors).find(|(visitor, ..)| *visitor == slot);
            let lie = seen.map(|(_, _, lie)| lie.clone()).unwrap_or_default();
            traced[round].deeds.insert(Id::new(token.id), Deed { lie, step, ..Deed::default() });
        }
    }
    let place =
        |token: &Token| Placement::numbered(token.id, token.start_node, matches!(token.role, Role::Byzantine(_)));
    let robots: Vec<Placement> = tokens.iter().map(place).sorted_by_key(|robot| robot.id).collect();
    Script { rounds, ..Script::new(stage.instance.clone(), Vec::new(), robots) }
}
