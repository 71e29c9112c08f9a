//! Putting the parts of shards together. The result is judged like any other proof, so nothing here is trusted.

use super::Certificate;
use crate::checker::Proof;
use crate::checker::rules::Step;
use crate::files;
use itertools::Itertools;
use std::borrow::Cow;
use std::path::PathBuf;

impl<'a> Certificate<'a> {
    /// One certificate from the files of one question. Its proof is a part only if some case is in none of them.
    pub fn read_all(paths: &[PathBuf]) -> Result<Certificate<'a>, String> {
        let (first, others) = paths.split_first().ok_or("there is no certificate to judge")?;
        let mut all = Certificate::read(first)?;
        for path in others {
            let other = Certificate::read(path)?;
            let is_astray = |what: &str| {
                format!("{} does not belong with {}: it has another {what}", files::origin(path), files::origin(first))
            };
            if (&other.question, &other.script) != (&all.question, &all.script) {
                return Err(is_astray("question or script"));
            }
            match (all.proof.to_mut(), other.proof.into_owned()) {
                (Proof::Part { order, cases, .. }, Proof::Part { order: its_order, cases: its_cases, .. }) => {
                    (*order == its_order).then(|| cases.extend(its_cases)).ok_or_else(|| is_astray("order of cases"))?
                }
                // A shard whose cases failed has proved the whole question.
                (part @ Proof::Part { .. }, whole) => *part = whole,
                _ => {}
            }
        }
        let is_complete = all.missing_cases().is_none();
        all.proof = Cow::Owned(match all.proof.into_owned() {
            Proof::Part { automaton, order, mut cases } if is_complete => {
                cases.sort_by_key(|case| order.iter().position(|&id| id == case.honest));
                cases.dedup_by_key(|case| case.honest);
                Proof::Views { automaton, steps: vec![Step::Cases(cases)] }
            }
            proof => proof,
        });
        Ok(all)
    }

    /// If its proof is a part that lacks some cases, a sentence that names them.
    pub fn missing_cases(&self) -> Option<String> {
        let Proof::Part { order, cases, .. } = &*self.proof else { return None };
        let missing = order.iter().unique().filter(|&&id| cases.iter().all(|case| case.honest != id)).join(", ");
        (!missing.is_empty()).then(|| {
            format!("a part of a proof is not judged alone. Name the files of all shards; the cases of these robots are missing: {missing}")
        })
    }
}
