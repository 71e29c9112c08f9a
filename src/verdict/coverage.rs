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
    let (trusted, ids) = (instance.switches.trusted.numbers().count(), instance.params.id_bound());
    // Where there are more IDs than robots, a trusted ID may be no robot's.
    let with_trusted = |present: usize| {
        let others = k - present;
        let casts = (0..=most_byzantine).map(|byzantine| binomial(others, byzantine) * placements(byzantine));
        casts.sum::<BigUint>() * binomial(trusted, present) * binomial(ids - trusted, others)
    };
    (0..=trusted.min(k)).map(with_trusted).sum::<BigUint>() << if instance.switches.oriented { 1 } else { n }
}

fn binomial(n: usize, k: usize) -> BigUint {
    (0..k).fold(BigUint::from(1u8), |product, taken| product * n.saturating_sub(taken) / (taken + 1))
}
