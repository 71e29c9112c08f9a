//! How many initial configurations an instance has.

use crate::program::Instance;
use crate::ring::narrow;
use num_bigint::BigUint;

/// Port labellings, times ID sets, times Byzantine sets of each size with their placements.
/// Where only the order of IDs matters, all ID sets count as one.
pub(crate) fn initial_configurations(instance: &Instance) -> BigUint {
    let (n, k) = (instance.n(), instance.k());
    // A robot that will crash starts as any other: which one is the adversary's choice during the run.
    let most_byzantine = if instance.switches.crash { 0 } else { instance.faulty() };
    let placements = |byzantine: usize| {
        let independent = if instance.about.starts_gathered { byzantine + 1 } else { k };
        BigUint::from(n).pow(narrow(independent))
    };
    let casts: BigUint = (0..=most_byzantine).map(|byzantine| binomial(k, byzantine) * placements(byzantine)).sum();
    (casts * binomial(instance.params.id_bound(), k)) << n
}

fn binomial(n: usize, k: usize) -> BigUint {
    (0..k).fold(BigUint::from(1u8), |product, taken| product * (n - taken) / (taken + 1))
}
