//! Ranges that are certain to contain a real number.

use super::rational::Rational;
use crate::ring::narrow;
use num_bigint::BigInt;
use num_traits::{One, Signed, ToPrimitive};

/// The largest power of two that an interval may hold.
const EXPONENT_LIMIT: i64 = 1 << 14;

/// From `low` to `high`, in units of 2^-`places`. Every operation rounds outwards, and gives `None` where
/// the range is too wide or too large for it.
#[derive(Clone, Debug)]
pub(super) struct Interval {
    pub low: BigInt,
    pub high: BigInt,
    places: usize,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Round {
    Down,
    Up,
}

impl Interval {
    pub fn around(value: &Rational, places: usize) -> Interval {
        let low = value.times(&Rational::whole(BigInt::one() << places)).floor();
        Interval { high: &low + 1, low, places }
    }

    pub fn plus(&self, other: &Interval) -> Interval {
        self.spanning(&self.low + &other.low, &self.high + &other.high)
    }

    pub fn times(&self, other: &Interval) -> Option<Interval> {
        let mut corners =
            [&self.low * &other.low, &self.low * &other.high, &self.high * &other.low, &self.high * &other.high];
        corners.sort();
        let [low, _, _, high] = corners;
        let fits = low.bits().max(high.bits()) <= EXPONENT_LIMIT as u64 + 2 * self.places as u64;
        fits.then(|| self.spanning(low >> self.places, shift(&high, -narrow::<i64, _>(self.places), Round::Up)))
    }

    pub fn reciprocal(&self) -> Option<Interval> {
        let one = BigInt::one() << (2 * self.places);
        (self.low.is_positive() || self.high.is_negative())
            .then(|| self.spanning(&one / &self.high - 1, &one / &self.low + 1))
    }

    pub fn log2(&self) -> Option<Interval> {
        let bound = |value: &BigInt, round: Round| log2(value, self.places, round);
        self.low.is_positive().then(|| self.spanning(bound(&self.low, Round::Down), bound(&self.high, Round::Up)))
    }

    pub fn exp2(&self) -> Option<Interval> {
        Some(self.spanning(exp2(&self.low, self.places, Round::Down)?, exp2(&self.high, self.places, Round::Up)?))
    }

    fn spanning(&self, low: BigInt, high: BigInt) -> Interval {
        Interval { low, high, places: self.places }
    }
}

/// `value` times 2^`by`.
fn shift(value: &BigInt, by: i64, round: Round) -> BigInt {
    match round {
        _ if by >= 0 => value << by,
        Round::Down => value >> -by,
        Round::Up => -(-value >> -by),
    }
}

/// Squaring a number in 1..2 moves the next binary digit of its logarithm before the point.
fn log2(value: &BigInt, places: usize, round: Round) -> BigInt {
    let whole = narrow::<i64, _>(value.bits()) - 1 - narrow::<i64, _>(places);
    let (mut rest, mut digits) = (shift(value, -whole, round), BigInt::from(whole));
    for _ in 0..places {
        rest = shift(&(&rest * &rest), -narrow::<i64, _>(places), round);
        let digit = rest.bits() > places as u64 + 1;
        rest = shift(&rest, -i64::from(digit), round);
        digits = digits * 2 + u8::from(digit);
    }
    digits + u8::from(round == Round::Up)
}

/// A square root halves the exponent, so the digits after the point go in from the last to the first.
fn exp2(value: &BigInt, places: usize, round: Round) -> Option<BigInt> {
    let whole = (value >> places).to_i64().filter(|&whole| whole <= EXPONENT_LIMIT)?;
    let mut power = BigInt::one() << places;
    for place in 0..places {
        power = (power << (places + usize::from(value.bit(place as u64)))).sqrt() + u8::from(round == Round::Up);
    }
    Some(shift(&power, whole.max(-EXPONENT_LIMIT), round))
}

#[cfg(test)]
mod tests {
    use super::*;

    /// At so few places a double is far more exact, and a rounding in the wrong direction shows.
    #[test]
    fn every_result_contains_the_true_value_and_is_narrow() {
        for places in [6, 12] {
            for numerator in (-300..=300).filter(|&it: &i32| it.abs() > 20) {
                let (x, unit) = (f64::from(numerator) / 37.0, f64::from(1 << places));
                let range = Interval::around(&Rational::new(numerator.into(), 37.into()), places);
                let cases = [
                    (range.times(&range), x * x),
                    (range.reciprocal(), x.recip()),
                    (range.exp2(), x.exp2()),
                    (range.log2(), x.log2()),
                ];
                for (result, truth) in cases {
                    assert_eq!(result.is_none(), truth.is_nan());
                    let Some(result) = result else { continue };
                    let [low, high] = [result.low, result.high].map(|end| end.to_f64().unwrap() / unit);
                    assert!(low <= truth && truth <= high, "{x}: {truth} is not in {low}..{high}");
                    assert!(high - low < 16.0 * truth.abs().max(1.0) / unit, "{x}: {low}..{high}");
                }
            }
        }
    }
}
