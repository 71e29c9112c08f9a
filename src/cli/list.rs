//! `list`: the algorithms with their options and lemmas, the properties and the reductions.

use super::Exit;
use super::output::say;
use crate::catalog::Catalog;
use crate::explore::Reduction;
use crate::model::{Aim, IdSpace};
use crate::program::{Instance, Program, Property, Request};
use std::sync::Arc;

/// The size at which lemmas are listed. Their names and statements do not depend on it.
const SAMPLE_SIZE: usize = 8;

/// Describe the algorithms, options, lemmas, properties and reductions
#[derive(clap::Args)]
pub(super) struct Arguments {
    /// Describe only this one: a name, or the path of a script
    algorithm: Option<String>,
}

pub(super) fn run(arguments: &Arguments, catalog: &Catalog) -> Result<Exit, String> {
    if let Some(algorithm) = &arguments.algorithm {
        return describe(&catalog.find(algorithm)?).map(|()| Exit::Holds);
    }
    say("Algorithms")?;
    catalog.programs().iter().try_for_each(describe)?;
    say("\nProperties (--property)")?;
    Property::ALL.into_iter().try_for_each(|it| say(format_args!("  {:<22}{}", it.name(), it.meaning())))?;
    say("\nReductions (--without)")?;
    Reduction::ALL.into_iter().try_for_each(|it| say(format_args!("  {:<22}{}", it.name(), it.meaning())))?;
    Ok(Exit::Holds)
}

fn describe(program: &Arc<dyn Program>) -> Result<(), String> {
    let about = program.about();
    let id_bound = (about.ids == IdSpace::UpToBound).then_some(SAMPLE_SIZE);
    let sample = Instance::new(Arc::clone(program), &Request { n: SAMPLE_SIZE, id_bound, ..Request::default() });
    let sample = about.check_callbacks().and(sample)?;
    say(format_args!("\n  {}: {}", about.name, about.summary))?;
    about.aliases.iter().try_for_each(|alias| say(format_args!("    also called {alias}")))?;
    say(match about.ids {
        IdSpace::Ordered => "    IDs: any; only their order matters",
        IdSpace::OneToN => "    IDs: 1..n",
        IdSpace::UpToBound => "    IDs: any n of 1..U (--id-bound U)",
    })?;
    if about.aim != Aim::Dispersion {
        say(format_args!("    goal: {}", about.aim.name()))?;
    }
    for option in &about.options {
        let default = option.values.first().unwrap_or(&"none");
        say(format_args!(
            "    --set {}={} (default {default}): {}",
            option.name,
            option.values.join("|"),
            option.meaning
        ))?;
    }
    sample.lemmas().iter().try_for_each(|lemma| say(format_args!("    --lemma {}: {}", lemma.name, lemma.statement)))
}
