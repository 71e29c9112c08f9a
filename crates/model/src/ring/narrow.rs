//! Putting a number into a narrower type.

/// `value` in a type that the caller knows it to fit.
///
/// # Panics
///
/// If it does not fit after all. A search then ends as incomplete, where a cut value could give a false verdict.
#[inline]
#[track_caller]
pub fn narrow<T: TryFrom<S>, S>(value: S) -> T {
    match T::try_from(value) {
        Ok(narrowed) => narrowed,
        Err(_) => panic!("a number does not fit in {}", std::any::type_name::<T>()),
    }
}

/// The low and the high word.
#[inline]
#[expect(clippy::cast_possible_truncation, reason = "both halves are kept")]
pub fn halves(value: u128) -> [u64; 2] {
    [value as u64, (value >> 64) as u64]
}
