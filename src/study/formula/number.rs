//! The value of a formula, as far as a comparison with whole numbers can tell.

use super::rational::Rational;
use super::real::{Fault, Real};
use num_bigint::BigInt;
use num_traits::ToPrimitive;
use std::fmt;

/// The binary places of a fraction that are kept for printing.
const PLACES: i32 = 80;

/// The double next to a value that has the same floor and ceiling. Quantities are whole, so below 2^52
/// they compare with it as with the value. It is finite, and never -0.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Number(f64);

impl Number {
    pub(super) fn of(value: &Real) -> Result<Number, Fault> {
        let whole = value.floor()?;
        let floor = whole.to_f64().filter(|floor| floor.is_finite()).ok_or(Fault::TooLarge)?;
        let (above_floor, below_ceiling) = (floor.next_up(), (floor + 1.0).next_down());
        if above_floor > below_ceiling || value.compare(&Real::whole(whole))?.is_eq() {
            return Ok(Number(floor));
        }
        // Adding a third keeps the floor away from a tie, which is harder to decide.
        let third = Real::from(Rational::new(1.into(), 3.into()));
        let scaled = value.times(&Real::whole(BigInt::from(1) << PLACES))?.plus(&third)?.floor()?;
        let near = scaled.to_f64().ok_or(Fault::TooLarge)? / 2f64.powi(PLACES);
        let least = 2f64.powi(-PLACES);
        let near = if near != 0.0 { near } else { least.copysign(floor) };
        Ok(Number(near.clamp(above_floor, below_ceiling)))
    }

    pub fn as_f64(self) -> f64 {
        self.0
    }

    /// The value, if it is one of 0, 1, 2 and so on.
    pub fn as_count(self) -> Option<usize> {
        self.0.to_usize().filter(|_| self.0.fract() == 0.0)
    }
}

impl fmt::Display for Number {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(out)
    }
}
