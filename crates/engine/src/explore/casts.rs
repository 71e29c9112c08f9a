//! Who exists and who is Byzantine, up to renaming within blocks of IDs.

use crate::program::Instance;
use crate::ring::{Bits, size};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Roles {
    /// How many robots of each block are honest.
    pub honest: Vec<usize>,
    /// The block of each Byzantine robot. Those with a block to themselves come first.
    pub byzantine: Vec<u8>,
}

/// Large Byzantine sets with low IDs come first, as the likeliest to fail.
pub(super) fn casts(instance: &Instance, blocks: &[Bits]) -> impl Iterator<Item = Roles> + Send + use<> {
    let (sizes, robots): (Vec<usize>, usize) = (blocks.iter().map(|&block| size(block)).collect(), instance.k());
    let most = if instance.switches.crash { 0 } else { instance.faulty() };
    (0..=most).rev().flat_map(move |faulty| {
        let sizes = sizes.clone();
        compositions(sizes.clone(), robots).flat_map(move |existing| {
            let sizes = sizes.clone();
            compositions(existing.clone(), faulty).map(move |counts| {
                let repeated = (0..).zip(&counts).flat_map(|(block, &count)| std::iter::repeat_n(block, count));
                let mut byzantine: Vec<u8> = repeated.collect();
                byzantine.sort_by_key(|&block| sizes[usize::from(block)] > 1);
                Roles { honest: existing.iter().zip(counts).map(|(all, faulty)| all - faulty).collect(), byzantine }
            })
        })
    })
}

/// Every way to write `total` as a sum whose terms are at most `limits`, with the first terms largest first.
pub(super) fn compositions(limits: Vec<usize>, total: usize) -> impl Iterator<Item = Vec<usize>> + Send {
    let fill = |terms: &mut [usize], limits: &[usize], mut left: usize| {
        for (term, &limit) in terms.iter_mut().zip(limits) {
            *term = left.min(limit);
            left -= *term;
        }
        left == 0
    };
    let mut first = vec![0; limits.len()];
    std::iter::successors(fill(&mut first, &limits, total).then_some(first), move |terms| {
        let (mut next, mut later, mut room) = (terms.clone(), 0, 0);
        for index in (0..terms.len()).rev() {
            if terms[index] > 0 && room > later {
                next[index] -= 1;
                fill(&mut next[index + 1..], &limits[index + 1..], later + 1);
                return Some(next);
            }
            (later, room) = (later + terms[index], room + limits[index]);
        }
        None
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use itertools::Itertools;

    #[test]
    fn compositions_are_all_the_bounded_sums() {
        let limits = vec![2, 0, 3, 1];
        for total in 0..=7 {
            let all = limits.iter().map(|&limit| (0..=limit).rev()).multi_cartesian_product();
            let expected = all.filter(|terms| terms.iter().sum::<usize>() == total).collect_vec();
            assert_eq!(compositions(limits.clone(), total).collect_vec(), expected);
        }
        assert_eq!(compositions(Vec::new(), 0).count(), 1);
    }
}
