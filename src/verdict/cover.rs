//! The runs that a shard's "holds" is about, where that is not a share of the plan's classes.

use crate::checker::Proof;
use itertools::Itertools;
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Cover {
    All,
    /// Those in which the first ID of `order` that is an honest robot's is one of `proved`.
    Cases {
        order: Vec<u8>,
        proved: Vec<u8>,
    },
}

impl Cover {
    pub fn of(proof: &Proof) -> Cover {
        match proof {
            Proof::Part { order, cases, .. } => {
                Cover::Cases { order: order.clone(), proved: cases.iter().map(|case| case.honest).collect() }
            }
            Proof::Views { .. } | Proof::Exhaustion => Cover::All,
        }
    }

    /// Whether `covers` leave out no run. A case means other runs under another order, so only those of one add up.
    pub fn is_complete<'a>(covers: impl IntoIterator<Item = &'a Cover>) -> bool {
        let parts: Option<Vec<(&Vec<u8>, &Vec<u8>)>> = (covers.into_iter())
            .map(|cover| if let Cover::Cases { order, proved } = cover { Some((order, proved)) } else { None })
            .collect();
        parts.is_none_or(|parts| {
            parts.into_iter().into_group_map().into_iter().any(|(order, proved)| {
                !order.is_empty() && order.iter().all(|id| proved.iter().any(|part| part.contains(id)))
            })
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn cases_add_up_only_under_one_order() {
        let part = |order: &[u8], proved: &[u8]| Cover::Cases { order: order.to_vec(), proved: proved.to_vec() };
        assert!(Cover::is_complete(&[part(&[1, 2, 3], &[1, 3]), part(&[1, 2, 3], &[2])]));
        assert!(Cover::is_complete(&[part(&[1, 2], &[1]), Cover::All]));
        // Neither covers the runs in which both robots are honest.
        assert!(!Cover::is_complete(&[part(&[1, 2], &[2]), part(&[2, 1], &[1])]));
        assert!(!Cover::is_complete(&[part(&[1, 2, 3], &[1]), part(&[1, 2, 3], &[1, 3])]));
        assert!(!Cover::is_complete(&[part(&[], &[])]) && !Cover::is_complete(&[]));
    }
}
