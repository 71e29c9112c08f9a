//! Combining the reports of shards.

use super::{Report, Shard, StageReport, StageResult, Verdict};
use itertools::Itertools;
use std::collections::BTreeMap;

/// One report for each n. Each input comes with the name of its file.
///
/// A violated report still carries its scenario, for the caller to replay.
pub(crate) fn merge(reports: Vec<(String, Report)>) -> Result<Vec<Report>, String> {
    let mut by_size: BTreeMap<usize, BTreeMap<u64, Report>> = BTreeMap::new();
    let Some((first_origin, first)) = reports.first().cloned() else {
        return Err("the files hold no report".to_owned());
    };
    for (origin, report) in reports {
        let shard = report.shard.filter(|shard| shard.index < shard.count && report.build.is_some());
        let shard =
            shard.ok_or_else(|| format!("{origin}: not the report of a shard; use `check --shard I/N --json`"))?;
        let shards = by_size.entry(report.subject.n).or_default();
        let sibling = shards.values().next().unwrap_or(&first);
        if let Some(difference) = difference(&first, &report).or_else(|| difference(sibling, &report)) {
            return Err(format!("{origin} does not belong with {first_origin}: it has another {difference}"));
        }
        // A requeued job leaves an unfinished report and then a finished one.
        match shards.get(&shard.index).map(|earlier| (earlier.verdict, report.verdict)) {
            Some((_, Verdict::Incomplete)) => {}
            None | Some((Verdict::Incomplete, _)) => drop(shards.insert(shard.index, report)),
            Some(_) => return Err(format!("{origin}: shard {shard} of n = {} is given twice", report.subject.n)),
        }
    }
    Ok(by_size.into_values().map(|shards| merge_shards(&shards)).collect())
}

/// Over a range of n, the default f and a lemma's bound vary, so they are compared within one n only.
fn difference(a: &Report, b: &Report) -> Option<&'static str> {
    let (x, y) = (&a.subject, &b.subject);
    let differences = [
        ("algorithm", x.algorithm != y.algorithm),
        ("f", x.n == y.n && x.f != y.f),
        ("ID bound", x.id_bound != y.id_bound),
        ("choice of options", x.options != y.options),
        ("set of properties", x.checked != y.checked || x.n == y.n && x.bound != y.bound),
        ("number of shards", a.shard.map(|shard| shard.count) != b.shard.map(|shard| shard.count)),
        ("build, or choice of reductions", a.build != b.build),
    ];
    differences.into_iter().find(|&(_, differs)| differs).map(|(what, _)| what)
}

fn merge_shards(shards: &BTreeMap<u64, Report>) -> Report {
    let violated = shards.values().find(|report| report.verdict == Verdict::Violated);
    let mut merged = violated.or(shards.values().next()).expect("an n is listed for its first shard").clone();
    let count = merged.shard.unwrap_or(Shard::WHOLE).count;
    let total = |field: fn(&Report) -> u64| shards.values().map(field).fold(0, u64::saturating_add);
    (merged.states, merged.successors) = (total(|it| it.states), total(|it| it.successors));
    merged.stored_bytes = total(|it| it.stored_bytes);
    merged.seconds = shards.values().map(|report| report.seconds).sum();
    merged.reductions = shards.values().flat_map(|report| report.reductions.iter().cloned()).unique().collect();
    merged.notes.retain(|note| note != Report::SHARD_NOTE);
    (merged.shard, merged.build) = (None, None);
    if violated.is_none() {
        merged.reason = shortfall(shards, count);
        merged.verdict = if merged.reason.is_none() { Verdict::Holds } else { Verdict::Incomplete };
        merged.stages = if merged.reason.is_none() { summed_stages(shards) } else { Vec::new() };
    }
    merged
}

fn proof(report: &Report) -> impl Iterator<Item = &StageReport> {
    report.stages.iter().filter(|stage| stage.result == StageResult::Proved)
}

/// Why the shards do not add up to a proof.
fn shortfall(shards: &BTreeMap<u64, Report>, count: u64) -> Option<String> {
    let listed = |indices: &mut dyn Iterator<Item = u64>| indices.take(20).join(", ");
    if (shards.len() as u64) < count {
        let missing = listed(&mut (0..count).filter(|index| !shards.contains_key(index)));
        return Some(format!("{} of {count} shards are missing: {missing}", count - shards.len() as u64));
    }
    let unfinished = shards.iter().filter(|(_, report)| report.verdict != Verdict::Holds || proof(report).count() == 0);
    let unfinished = listed(&mut unfinished.map(|(&index, _)| index));
    if !unfinished.is_empty() {
        return Some(format!("these shards did not finish: {unfinished}"));
    }
    // A share of one stage says nothing about the same share of another.
    let same_stages = shards.values().map(|report| proof(report).map(|it| &it.stage).collect::<Vec<_>>()).all_equal();
    let advice = "the shards fell back to different stages; run them again with `--without focus` or `--without cuts`";
    (!same_stages).then(|| advice.to_owned())
}

fn summed_stages(shards: &BTreeMap<u64, Report>) -> Vec<StageReport> {
    let add = |mut sums: Vec<StageReport>, stages: Vec<StageReport>| {
        for (sum, stage) in sums.iter_mut().zip(stages) {
            sum.classes_done = sum.classes_done.saturating_add(stage.classes_done);
            sum.classes = Some(sum.classes_done);
            sum.states = sum.states.saturating_add(stage.states);
        }
        sums
    };
    shards.values().map(|report| proof(report).cloned().collect()).reduce(add).unwrap_or_default()
}
