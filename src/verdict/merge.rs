//! Combining the reports of shards.

use super::{Cover, Report, Shard, StageReport, StageResult, Trust, Verdict};
use crate::program::Instance;
use itertools::Itertools;
use std::collections::{BTreeMap, BTreeSet};

/// The reports on one n, by the index of their shard.
type Shards = BTreeMap<u64, Report>;

pub(crate) struct Merged {
    /// One for each n. A violated one still carries its scenario, for the caller to replay.
    pub reports: Vec<Report>,
    /// Each n that the shards were asked about and that none of them reached.
    pub missing_sizes: Vec<usize>,
}

/// Each report comes with the name of its file.
pub(crate) fn merge(reports: Vec<(String, Report)>) -> Result<Merged, String> {
    let mut origins = BTreeMap::<usize, String>::new();
    let (mut by_size, mut asked) = (BTreeMap::<usize, Shards>::new(), BTreeSet::new());
    let (first_origin, first) = reports.first().cloned().ok_or("the files hold no report")?;
    for (origin, report) in reports {
        let (shard, (smallest, largest)) = admit(&report).map_err(|why| format!("{origin}: {why}"))?;
        asked.extend(smallest..=largest);
        let shards = by_size.entry(report.subject.n).or_default();
        let sibling_origin = origins.entry(report.subject.n).or_default();
        if shards.values().all(|it| it.build.is_none()) {
            sibling_origin.clone_from(&origin);
        }
        for (other_origin, other) in [
            (&first_origin, &first),
            (sibling_origin, shards.values().find(|it| it.build.is_some()).unwrap_or(&report)),
        ] {
            if let Some(difference) = difference(other, &report) {
                return Err(format!("{origin} does not belong with {other_origin}: it has another {difference}"));
            }
        }
        // A requeued job leaves an unfinished report and then a finished one.
        match shards.get(&shard.index).map(|earlier| (earlier.verdict, report.verdict)) {
            Some((_, Verdict::Incomplete)) => {}
            None | Some((Verdict::Incomplete, _)) => drop(shards.insert(shard.index, report)),
            Some(_) => return Err(format!("{origin}: shard {shard} of n = {} is given twice", report.subject.n)),
        }
    }
    if !share_a_script(&by_size) {
        return Err("the reports do not belong together: some n has another version of the script".to_owned());
    }
    asked.retain(|n| !by_size.contains_key(n));
    Ok(Merged { reports: by_size.values().map(merge_shards).collect(), missing_sizes: asked.into_iter().collect() })
}

/// The shard and the range of n, if the report is as `check --shard` wrote it.
fn admit(report: &Report) -> Result<(Shard, (usize, usize)), &'static str> {
    // A shard that was cut short may not have had the time to find its digest.
    let is_tied = report.build.is_some() || report.verdict == Verdict::Incomplete;
    let (Some(shard), Some(sizes), true) = (report.shard, report.sizes, is_tied) else {
        return Err("not the report of a shard; use `check --shard I/N --json`");
    };
    if !report.has_valid_checksum() {
        return Err("the report was changed after it was written: its checksum does not match");
    }
    let is_settled = |stage: &StageReport| match stage.result {
        StageResult::Proved => stage.classes.is_none_or(|classes| classes == stage.classes_done),
        StageResult::Replaced => true,
        StageResult::Violated | StageResult::Unfinished => false,
    };
    let ends_in_proof = report.stages.last().is_some_and(|stage| stage.result == StageResult::Proved);
    let is_proof = ends_in_proof && report.stages.iter().all(is_settled) && report.reason.is_none();
    let is_in_range = (sizes.0..=sizes.1).contains(&report.subject.n) && sizes.1 <= Instance::MAX_SIZE;
    let is_in_format = report.format == Report::FORMATS[report.subject.format_version() - 1];
    if shard.index >= shard.count || !is_in_format || !is_in_range || (report.verdict == Verdict::Holds && !is_proof) {
        return Err("the report contradicts itself");
    }
    Ok((shard, sizes))
}

/// Each n has a verdict of its own, so the build is compared within one n.
fn difference(a: &Report, b: &Report) -> Option<&'static str> {
    let count = |report: &Report| report.shard.map(|shard| shard.count);
    let is_other_build = a.subject.n == b.subject.n && a.build.is_some() && b.build.is_some() && a.build != b.build;
    (a.subject.difference(&b.subject))
        .or((count(a) != count(b)).then_some("number of shards"))
        .or((is_other_build && a.subject.script != b.subject.script).then_some("version of the script"))
        .or(is_other_build.then_some("build, or choice of reductions"))
}

/// Versions of a script are known to do the same only within one n, so one of them must have a report on every n.
fn share_a_script(by_size: &BTreeMap<usize, Shards>) -> bool {
    let is_everywhere = |script: &Option<String>| {
        by_size.values().all(|shards| shards.values().any(|report| report.subject.script == *script))
    };
    by_size.values().take(1).flat_map(Shards::values).any(|report| is_everywhere(&report.subject.script))
}

fn merge_shards(shards: &Shards) -> Report {
    let violated = shards.values().find(|report| report.verdict == Verdict::Violated);
    let mut merged = violated.or(shards.values().next()).expect("an n is listed for its first shard").clone();
    let count = merged.shard.unwrap_or(Shard::WHOLE).count;
    merged.states = total(shards.values().map(|report| report.states));
    merged.successors = total(shards.values().map(|report| report.successors));
    merged.stored_bytes = total(shards.values().map(|report| report.stored_bytes));
    merged.seconds = shards.values().map(|report| report.seconds).sum();
    merged.reductions = shards.values().flat_map(|report| report.reductions.iter().cloned()).unique().collect();
    merged.notes.retain(|note| note != Report::SHARD_NOTE);
    (merged.shard, merged.covers, merged.build, merged.sizes, merged.checksum) = (None, None, None, None, None);
    if violated.is_none() {
        merged.reason = shortfall(shards, count);
        merged.verdict = if merged.reason.is_none() { Verdict::Holds } else { Verdict::Incomplete };
        let whole = shards.values().find(|report| report.covers == Some(Cover::All)).filter(|_| have_parted(shards));
        merged.stages = whole.map_or_else(|| summed_stages(shards, count), |whole| whole.stages.clone());
    }
    let holds = || shards.values().filter(|_| merged.verdict == Verdict::Holds);
    let is_certified = |report: &&Report| report.certified == Some(true);
    let are_certified = Cover::is_complete(holds().filter(is_certified).filter_map(|report| report.covers.as_ref()));
    let doubtful = holds().find(|report| !are_certified && !is_certified(report));
    let not_certified = doubtful.map(|it| it.not_certified.as_deref().unwrap_or(Trust::UNSTATED).to_owned());
    let best = holds().rev().max_by_key(|report| (report.covers == Some(Cover::All), report.certified));
    (merged.certified, merged.not_certified) = (best.map(|_| are_certified), not_certified);
    (merged.proof, merged.certificate) = (best.and_then(|report| report.proof.clone()), None);
    merged.vacuous = merged.verdict == Verdict::Holds && shards.values().all(|report| report.vacuous);
    merged.notes.extend(merged.vacuous.then(|| Report::VACUOUS_NOTE.to_owned()));
    merged
}

fn total(counts: impl Iterator<Item = u64>) -> u64 {
    counts.fold(0, u64::saturating_add)
}

/// The stages that a finer one did not replace.
fn standing(report: &Report) -> impl Iterator<Item = &StageReport> {
    report.stages.iter().filter(|stage| stage.result != StageResult::Replaced)
}

/// Why the shards do not add up to a proof.
fn shortfall(shards: &Shards, count: u64) -> Option<String> {
    if (shards.len() as u64) < count {
        let missing = listed((0..count).filter(|index| !shards.contains_key(index)));
        return Some(format!("{} of {count} shards are missing: {missing}", count - shards.len() as u64));
    }
    let unfinished = || shards.iter().filter(|(_, report)| report.verdict != Verdict::Holds);
    if let Some((first, report)) = unfinished().next() {
        let (indices, reason) = (listed(unfinished().map(|(&index, _)| index)), report.reason.as_deref());
        return Some(format!(
            "these shards did not finish: {indices} (shard {first}: {})",
            reason.unwrap_or("no reason")
        ));
    }
    let covers = || shards.values().filter_map(|report| report.covers.as_ref());
    if Cover::is_complete(covers()) {
        return None;
    }
    if covers().next().is_some() {
        return Some("the shards have proved cases that do not add up; run the check unsharded".to_owned());
    }
    let advice = "the shards fell back to different stages; run the check unsharded, or all shards `--without` the \
        reduction that one gave up";
    have_parted(shards).then(|| advice.to_owned())
}

/// Whether they have proved different stages. A share of one stage says nothing about the same share of another.
fn have_parted(shards: &Shards) -> bool {
    !shards.values().map(|report| standing(report).map(|stage| &stage.stage).collect_vec()).all_equal()
}

fn listed(mut indices: impl Iterator<Item = u64>) -> String {
    let first = indices.by_ref().take(20).join(", ");
    if indices.next().is_some() { first + ", ..." } else { first }
}

/// A stage is proved only if all `count` shards proved it.
fn summed_stages(shards: &Shards, count: u64) -> Vec<StageReport> {
    let stages = || shards.values().flat_map(standing);
    let sum = |label: &String| {
        let shares: Vec<&StageReport> = stages().filter(|stage| stage.stage == *label).collect();
        let is_whole = shares.len() as u64 == count;
        let is_proved = is_whole && shares.iter().all(|share| share.result == StageResult::Proved);
        let classes: Option<Vec<u64>> = shares.iter().map(|share| share.classes).collect();
        StageReport {
            stage: label.clone(),
            result: if is_proved { StageResult::Proved } else { StageResult::Unfinished },
            classes_done: total(shares.iter().map(|share| share.classes_done)),
            classes: classes.filter(|_| is_whole).map(|classes| total(classes.into_iter())),
            states: total(shares.iter().map(|share| share.states)),
            reason: None,
        }
    };
    stages().map(|stage| &stage.stage).unique().map(sum).collect()
}
