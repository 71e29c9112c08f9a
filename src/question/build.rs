//! The digest that checkpoints and shards are tied to: of what the algorithm does, and of all that shapes the plan.

use super::Question;
use super::runner::catch_panic;
use crate::automaton::{Automaton, Kept};
use crate::effort::{ShouldStop, within_budget};
use crate::explore::Reductions;
use crate::program::Goal;
use crate::verdict::{hex_digest_of, hex_digest_of_file};
use std::fs::File;
use std::sync::OnceLock;

/// A program that takes more work than this to compile is told by its code.
const POLLS: u64 = 3_000_000;

pub(super) fn build_digest(question: &Question) -> Result<String, String> {
    let (instance, reductions) = (&question.instance, question.reductions.map(Reductions::names));
    let (about, program, params) = (&instance.about, &instance.program, &instance.params);
    let declared = format!("{:?}", (about.ids, about.starts_gathered, &about.exposure, instance.last_round));
    let suggested = (program.cuts(params), program.named_ids(params, 1));
    Ok(hex_digest_of(&(env!("RINGCHECK_ENGINE_DIGEST"), reductions, declared, suggested, behaviour(question)?)))
}

/// The automaton says all that a program does, but nothing of its lemmas. Failing that, its code stands in.
fn behaviour(Question { instance, goal, .. }: &Question) -> Result<String, String> {
    if instance.program.is_built_in() {
        return Ok(env!("RINGCHECK_ALGORITHMS_DIGEST").to_owned());
    }
    let compile = |stop: ShouldStop<'_>| {
        catch_panic(|| Ok(Automaton::compile(instance, instance.last_round, Kept::Nothing, stop).ok()))
    };
    let automaton = matches!(goal, Goal::Properties(_)).then(|| within_budget(POLLS, &|| false, compile).ok()??);
    match (automaton.flatten(), instance.about.source()) {
        (Some(automaton), _) => Ok(hex_digest_of(&automaton)),
        (None, Some(source)) => Ok(hex_digest_of(&format!("{source:?}"))),
        (None, None) => executable_digest(),
    }
}

fn executable_digest() -> Result<String, String> {
    static DIGEST: OnceLock<Result<String, String>> = OnceLock::new();
    let compute = || {
        // Unlike its path, this link survives a rebuild while the program runs.
        let file = File::open("/proc/self/exe").or_else(|_| File::open(std::env::current_exe()?));
        file.and_then(hex_digest_of_file).map_err(|error| format!("cannot read the running program: {error}"))
    };
    DIGEST.get_or_init(compute).clone()
}
