//! How many initial configurations an instance has.

use crate::program::Instance;
use num_bigint::BigUint;

/// Port labellings, times ID sets, times Byzantine sets of each size with their placements.
/// Where only the order of IDs matters, all ID sets count as one.
pub(crate) fn initial_configurations(instance: &Instance) -> BigUint {
    let n = instance.n();
    let placements = |byzantine: usize| {
        let independent = if instance.about.starts_gathered { byzantine + 1 } else { n };
        BigUint::from(n).pow(independent as u32)
    };
    let casts: BigUint = (0..=instance.f()).map(|byzantine| binomial(n, byzantine) * placements(byzantine)).sum();
    (casts * binomial(instance.params.id_bound(), n)) << n
}

fn binomial(n: usize, k: usize) -> BigUint {
    (0..k).fold(BigUint::from(1u8), |product, taken| product * (n - taken) / (taken + 1))
}
