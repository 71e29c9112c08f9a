//! `certify`: have the checker judge a stored certificate.

use super::Exit;
use super::arguments::LimitArguments;
use super::output::say;
use crate::catalog::Catalog;
use crate::certificate::Certificate;
use crate::files::printable;
use crate::program::Goal;
use crate::verdict::{Report, Subject};
use itertools::Itertools;
use serde_json::json;
use std::path::PathBuf;

const EXAMPLES: &str = "\
Examples:
  ringcheck check rooted -n 8 --certificate rooted.proof
  ringcheck certify rooted.proof
  ringcheck certify rooted.proof --with my.star     judge it against another program

Exit code: 0 valid, 1 not valid, 2 unreadable, 3 a limit was reached or a shard's part is missing.";

/// A message may quote the file, in which one word can be as long as the whole.
const LONGEST_MESSAGE: usize = 2000;

/// Check a certificate that `check --certificate` wrote, without any search
#[derive(clap::Args)]
#[command(after_help = EXAMPLES, mut_arg("no_certify", |it| it.hide(true).conflicts_with("certificate")))]
// The size of a file does not bound the work that it asks for, and it may come from a stranger.
#[command(mut_arg("time_limit", |it| it.default_value("10m")))]
pub(super) struct Arguments {
    /// The file, or those of all shards; - is standard input
    #[arg(required = true)]
    certificate: Vec<PathBuf>,
    /// Judge it against this algorithm or script, in place of its own
    #[arg(long, value_name = "ALGORITHM")]
    with: Option<String>,
    /// Print one line of JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    limits: LimitArguments,
}

pub(super) fn run(arguments: &Arguments, catalog: &Catalog) -> Result<Exit, String> {
    judge(arguments, catalog).map_err(shortened)
}

fn judge(arguments: &Arguments, catalog: &Catalog) -> Result<Exit, String> {
    let certificate = Certificate::read_all(&arguments.certificate)?;
    let program = arguments.with.as_ref().map_or_else(|| certificate.program(catalog), |name| catalog.find(name))?;
    let (instance, goal) = certificate.question(program)?;
    let judged = match certificate.missing_cases() {
        Some(missing) => Err(missing),
        None => arguments.limits.runner()?.certify(&instance, &goal, &certificate.proof),
    };
    instance.about.check_callbacks()?;
    let is_vacuous = matches!((&goal, &judged), (Goal::Lemma(..), Ok(Ok(certified))) if certified.span().is_none());
    let (exit, verdict, reason) = match judged {
        Ok(Ok(_)) => (Exit::Holds, "valid", None),
        Ok(Err(fault)) => (Exit::Violated, "not valid", Some(shortened(fault))),
        Err(limit) => (Exit::Incomplete, "incomplete", Some(limit)),
    };
    (exit == Exit::Violated).then(super::cut_short::note_violation);
    let subject = Subject::new(&instance, &goal);
    if arguments.json {
        let certified = exit == Exit::Holds;
        let result = json!({"question": subject, "verdict": verdict, "certified": certified, "vacuous": is_vacuous, "reason": reason});
        return say(result).map(|()| exit);
    }
    let lines = [
        // A stranger's script can take any name, so only its digest says which program this is.
        ("script", subject.script.as_ref().map(|digest| format!("its text has the SHA-256 {digest}"))),
        ("options", Some(subject.options_text()).filter(|text| !text.is_empty())),
        ("checked", Some(subject.checked.iter().chain(&subject.bound).join(", "))),
        ("reason", reason),
        ("note", is_vacuous.then(|| Report::VACUOUS_NOTE.to_owned())),
    ];
    let lines = lines.into_iter().filter_map(|(label, text)| Some(format!("\n  {label:<11}{}", printable(&text?))));
    say(format_args!("{subject}: {verdict}{}", lines.format(""))).map(|()| exit)
}

/// Both ends are kept, as one says where the fault is and the other what.
fn shortened(mut message: String) -> String {
    if message.len() > LONGEST_MESSAGE {
        let (head, tail) = (LONGEST_MESSAGE / 2, message.len() - LONGEST_MESSAGE / 2);
        message.replace_range(message.floor_char_boundary(head)..message.ceil_char_boundary(tail), " ... ");
    }
    message
}
