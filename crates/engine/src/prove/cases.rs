//! Proving something for each robot that may be the first honest one. The cases share nothing, so threads take one each.

use super::search::{CaseKey, Failure, Piece, Runs, Search};
use crate::checker::rules::{Facts, Judge, barred};

pub(super) type Cases = Vec<(CaseKey, Vec<Piece>)>;

impl Search<'_> {
    pub fn cases_of(&self, order: &[u8]) -> Vec<CaseKey> {
        (0..order.len()).map(|index| (order[index], barred(&order[..index], self.judge.context.setting))).collect()
    }

    /// `facts` gain what all of `cases` show.
    pub fn for_each_case(
        &mut self,
        mut cases: &[CaseKey],
        facts: &mut Facts,
        prove: impl Fn(&mut Search<'_>, u8, &mut Facts) -> Result<Vec<Piece>, Failure> + Sync,
    ) -> Result<Cases, Failure> {
        let (mut proved, mut shown): (Cases, Vec<Facts>) = (Vec::new(), Vec::new());
        let Search { mentions, budget, should_stop, notebook, .. } = *self;
        let outer = &*facts;
        let prove = |judge: &Judge<'_>, (key, mut runs): (CaseKey, Runs)| {
            let mut facts = Facts { honest: Some(key.0), faulty: key.1, ..outer.clone() };
            let mut search = Search { judge, mentions, runs: &mut runs, budget, should_stop, notebook };
            let result = prove(&mut search, key.0, &mut facts).map(|pieces| (pieces, facts));
            (key, runs, result)
        };
        // A batch is no larger than all before it, so little is wasted on the cases beside one that fails.
        while let Some(batch) = cases.split_off(..cases.len().min(proved.len() + 1)).filter(|it| !it.is_empty()) {
            let batch = batch.iter().map(|key| (*key, self.runs.of_cases.remove(key).unwrap_or_default())).collect();
            let mut failure: Option<Failure> = None;
            for (key, mut runs, result) in self.judge.map_in_parallel(batch, prove) {
                runs.doubt.take().into_iter().for_each(|doubt| self.runs.note_doubt(doubt));
                self.runs.of_cases.insert(key, runs);
                match result {
                    Ok((pieces, facts)) => {
                        proved.push((key, pieces));
                        shown.push(facts);
                    }
                    Err(new) => failure = Some(failure.map_or(new, |old| old.and(new))),
                }
            }
            failure.map_or(Ok(()), Err)?;
        }
        *facts = Facts::common_to(&shown, facts);
        Ok(proved)
    }
}
