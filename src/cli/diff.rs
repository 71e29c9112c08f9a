//! `diff`: whether an edit has changed what an algorithm does.

use super::Exit;
use super::arguments::{LimitArguments, SettingArguments, has_id_bound, parse_setting, parse_sizes};
use super::output::say;
use super::traces::TraceFolder;
use crate::catalog::Catalog;
use crate::files::printable;
use crate::model::Aim;
use crate::program::{Goal, Instance, Request};
use crate::question::{Question, Runner};
use crate::study::{Account, Comparison, Difference, compare, file_stem, in_figures};
use crate::verdict::{Report, Trust};
use serde_json::{Value, json};
use std::ops::RangeInclusive;
use std::time::Instant;

const EXAMPLES: &str = "\
Examples:
  ringcheck diff opt my.star -n 21 -f 1                       has the edit changed anything?
  ringcheck diff old.star new.star -n 3..8 -f 1 --crash
  ringcheck diff opt opt -n 9 -f 1 --set-new sweep-sense=reset

Two programs are alike if, in every run, each robot moves, follows, settles, terminates and shows the same.
Exit code: 0 alike, 1 they differ, 2 bad input, 3 neither is shown. The verdicts do not change it.";

const FORMAT: &str = "ringcheck-diff/1";
const SIDES: [&str; 2] = ["old", "new"];

/// Show that two algorithms behave alike in every run, or find a run in which they differ
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
#[command(mut_arg("traces", |it| it.help("Write the runs to new files in this directory")))]
pub(super) struct Arguments {
    /// The algorithm before the edit, as `list` names it, or the path of a script
    old: String,
    /// The algorithm after the edit
    new: String,
    /// The number of nodes, from 3 to 128, or a range that includes both ends
    #[arg(short, value_name = "N|A..B", value_parser = parse_sizes, allow_negative_numbers = true)]
    n: RangeInclusive<usize>,
    /// The most Byzantine robots [default: the most that OLD claims]
    #[arg(short, allow_negative_numbers = true)]
    f: Option<usize>,
    #[command(flatten)]
    setting: SettingArguments,
    /// Like --set, for OLD alone
    #[arg(long, value_name = "OPTION=VALUE", value_parser = parse_setting)]
    set_old: Vec<(String, String)>,
    /// Like --set, for NEW alone
    #[arg(long, value_name = "OPTION=VALUE", value_parser = parse_setting)]
    set_new: Vec<(String, String)>,
    /// Only compare, and do not check the two algorithms
    #[arg(long)]
    no_verdicts: bool,
    #[command(flatten)]
    folder: TraceFolder,
    /// Print one line of JSON for each n
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    limits: LimitArguments,
}

/// The comparison at one n. Each pair has the old program first.
struct Found<'a> {
    names: [&'a str; 2],
    instances: &'a [Instance; 2],
    comparison: Comparison,
    traces: [Option<String>; 2],
}

pub(super) fn run(arguments: &Arguments, catalog: &Catalog) -> Result<Exit, String> {
    let pairs: Vec<[Instance; 2]> =
        arguments.n.clone().map(|n| instances(arguments, catalog, n)).collect::<Result<_, _>>()?;
    arguments.folder.check()?;
    let (runner, mut exit) = (arguments.limits.runner()?, Exit::Holds);
    for instances in &pairs {
        let (started, comparison) = (Instant::now(), compare(instances, &runner)?);
        catalog.check_callbacks()?;
        let mut found = Found { names: [&arguments.old, &arguments.new], instances, comparison, traces: [None, None] };
        found.traces = [0, 1].map(|side| {
            let stem = format!("diff-{}-{}", file_stem(&instances[side]), SIDES[side]);
            arguments.folder.write_run(&stem, &found.account(side)?.run)
        });
        // The comparison is told first, as a verdict may take far longer.
        if !arguments.json {
            found.lines().iter().try_for_each(|line| say(printable(line)))?;
        }
        let reports = (!arguments.no_verdicts).then(|| found.verdicts(&runner)).transpose()?;
        if arguments.json {
            say(found.json(reports.as_ref(), started))?;
        } else {
            let mut reports = SIDES.iter().zip(reports.iter().flatten());
            reports.try_for_each(|(side, report)| say(printable(&format!("  {side} verdict  {}", verdict(report)))))?;
        }
        exit = exit.and(found.outcome().1);
    }
    Ok(exit)
}

fn instances(arguments: &Arguments, catalog: &Catalog, n: usize) -> Result<[Instance; 2], String> {
    let request = |name: &str, options: &[(String, String)]| {
        let mut request = arguments.setting.request(catalog, name, n, arguments.f)?;
        request.options.extend_from_slice(options);
        Ok::<Request, String>(request)
    };
    let mut requests = [request(&arguments.old, &arguments.set_old)?, request(&arguments.new, &arguments.set_new)?];
    // If only one of the two has an ID bound, `--id-bound` is meant for that one.
    let has_bound = [has_id_bound(catalog, &arguments.old)?, has_id_bound(catalog, &arguments.new)?];
    for side in (0..2).filter(|&side| !has_bound[side] && has_bound[1 - side]) {
        requests[side].id_bound = None;
    }
    let [old, new] = requests;
    let old = catalog.instance(&old)?;
    let new = catalog.instance(&Request { f: Some(old.f()), ..new })?;
    [&old, &new].into_iter().try_for_each(|it| Question::new(it.clone(), Goal::of(it)).map(drop))?;
    Ok([old, new])
}

fn verdict(report: &Report) -> String {
    match (&report.property, report.round, &report.reason) {
        (Some(property), Some(round), _) => format!("{} ({property} in round {round})", report.verdict),
        (_, _, Some(reason)) => format!("{}: {reason}", report.verdict),
        _ => report.verdict.to_string(),
    }
}

impl Found<'_> {
    fn outcome(&self) -> (&'static str, Exit) {
        match self.comparison {
            Comparison::Alike(_) => ("alike", Exit::Holds),
            Comparison::Differ(_) => ("differ", Exit::Violated),
            Comparison::Unknown(_) => ("incomplete", Exit::Incomplete),
        }
    }

    fn difference(&self) -> Option<&Difference> {
        if let Comparison::Differ(difference) = &self.comparison { Some(difference) } else { None }
    }

    fn account(&self, side: usize) -> Option<&Account> {
        self.difference().map(|difference| &difference.accounts[side])
    }

    /// Programs that are alike have one verdict on one goal, unless that is each one's own lemmas.
    fn verdicts(&self, runner: &Runner) -> Result<[Report; 2], String> {
        let check = |side: usize| {
            let question = Question::new(self.instances[side].clone(), Goal::of(&self.instances[side]))?;
            runner.decide(&question, None).map(|answer| answer.report)
        };
        let old = check(0)?;
        let [old_aim, new_aim] = self.instances.each_ref().map(|instance| instance.about.aim);
        let is_alike = matches!(self.comparison, Comparison::Alike(_)) && old_aim == new_aim && old_aim != Aim::Lemmas;
        let new = if is_alike { old.clone() } else { check(1)? };
        Ok([old, new])
    }

    fn lines(&self) -> Vec<String> {
        let ([old, new], instance) = (self.names, &self.instances[0]);
        let model = instance.switches.assumptions().into_iter().map(|words| format!("--{words}"));
        let title = [format!("{old} and {new}"), in_figures(instance)].into_iter().chain(model);
        let title = title.collect::<Vec<String>>().join(", ");
        let Difference { round, robot, node, is_earliest, accounts } = match &self.comparison {
            Comparison::Alike(trust) => {
                return vec![format!("{title}: alike in every run"), format!("  trust        {trust}")];
            }
            Comparison::Unknown(reason) => return vec![format!("{title}: incomplete: {reason}")],
            Comparison::Differ(difference) => difference.as_ref(),
        };
        let earlier = if *is_earliest { "no run differs earlier" } else { "another run may differ earlier" };
        let mut lines =
            vec![format!("{title}: differ in round {round}"), format!("  robot {robot} is on node {node}; {earlier}")];
        for ((side, account), trace) in SIDES.iter().zip(accounts).zip(&self.traces) {
            let read = if account.read.is_empty() { "nothing".to_owned() } else { account.read.join("; ") };
            let rows = [("memory", &account.memory), ("reads", &read), ("does", &account.does)];
            let rows = rows.into_iter().chain(trace.as_ref().map(|trace| ("run", trace)));
            lines.extend(rows.map(|(label, text)| format!("  {side} {label:<9}{text}")));
        }
        lines
    }

    fn json(&self, reports: Option<&[Report; 2]>, started: Instant) -> Value {
        let [old, new] = [0, 1].map(|side| {
            let (instance, account, report) = (&self.instances[side], self.account(side), reports.map(|it| &it[side]));
            json!({
                "algorithm": instance.about.name,
                "script": instance.about.script_path().map(|path| path.to_string_lossy()),
                "options": instance.params.options().iter().copied().collect::<Value>(),
                "id_bound": instance.explicit_id_bound(),
                "memory": account.map(|it| &it.memory),
                "read": account.map(|it| &it.read),
                "does": account.map(|it| &it.does),
                "trace": self.traces[side],
                "verdict": report.map(|it| it.verdict),
                "property": report.and_then(|it| it.property.as_ref()),
            })
        });
        let (instance, difference) = (&self.instances[0], self.difference());
        let trust = if let Comparison::Alike(trust) = &self.comparison { trust } else { &Trust::NotNeeded };
        trust.added_to(json!({
            "format": FORMAT,
            "n": instance.n(),
            "f": instance.f(),
            "switches": instance.switches,
            "outcome": self.outcome().0,
            "round": difference.map(|it| it.round),
            "robot": difference.map(|it| it.robot),
            "node": difference.map(|it| it.node),
            "earliest": difference.map(|it| it.is_earliest),
            "reason": if let Comparison::Unknown(reason) = &self.comparison { Some(reason) } else { None },
            "old": old,
            "new": new,
            "seconds": started.elapsed().as_micros() as f64 / 1e6,
        }))
    }
}
