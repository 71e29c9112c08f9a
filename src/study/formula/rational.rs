//! Fractions of any size.

use num_bigint::BigInt;
use num_traits::{One, Signed, Zero};

/// In lowest terms, with a positive denominator. The derived order is for maps, and is not that of the values.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Rational {
    numerator: BigInt,
    denominator: BigInt,
}

impl Rational {
    pub fn whole(value: impl Into<BigInt>) -> Rational {
        Rational { numerator: value.into(), denominator: BigInt::one() }
    }

    /// `denominator` is not zero.
    pub fn new(numerator: BigInt, denominator: BigInt) -> Rational {
        let (mut divisor, mut rest) = (numerator.abs(), denominator.abs());
        while !rest.is_zero() {
            divisor %= &rest;
            std::mem::swap(&mut divisor, &mut rest);
        }
        divisor *= denominator.signum();
        Rational { numerator: numerator / &divisor, denominator: denominator / divisor }
    }

    pub fn numerator(&self) -> &BigInt {
        &self.numerator
    }

    pub fn denominator(&self) -> &BigInt {
        &self.denominator
    }

    pub fn bits(&self) -> u64 {
        self.numerator.bits().max(self.denominator.bits())
    }

    pub fn plus(&self, other: &Rational) -> Rational {
        let numerator = &self.numerator * &other.denominator + &other.numerator * &self.denominator;
        Rational::new(numerator, &self.denominator * &other.denominator)
    }

    pub fn times(&self, other: &Rational) -> Rational {
        Rational::new(&self.numerator * &other.numerator, &self.denominator * &other.denominator)
    }

    pub fn floor(&self) -> BigInt {
        let is_rounded_up = (&self.numerator % &self.denominator).is_negative();
        &self.numerator / &self.denominator - u8::from(is_rounded_up)
    }
}
