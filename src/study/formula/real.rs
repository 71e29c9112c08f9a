//! Real numbers built from fractions, logarithms and powers, without rounding.
//!
//! A number is kept as a sum of terms in which equal parts cancel, so that `2^log2(n)` is n. Intervals of
//! growing precision tell unequal numbers apart. What neither settles is an error, and never a guess.

use super::interval::Interval;
use super::rational::Rational;
use crate::ring::narrow;
use num_bigint::BigInt;
use num_traits::{One, Signed, ToPrimitive, Zero};
use std::cmp::Ordering;
use std::collections::BTreeMap;

/// The binary places to try.
const PRECISIONS: [usize; 3] = [96, 384, 1536];
const BITS_LIMIT: u64 = 1 << 14;
const PARTS_LIMIT: usize = 200;
/// Logarithms are split into those of primes up to this.
const LARGEST_FACTOR: u32 = 1 << 14;

#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub(super) enum Fault {
    #[error("it is undefined, as it divides by zero")]
    DivisionByZero,
    #[error("it is undefined, as it takes log2 of a number that is not positive")]
    Logarithm,
    #[error("it is undefined, as it takes a fractional power of a negative number")]
    Root,
    #[error("a value in it is too large to compute exactly")]
    TooLarge,
    #[error("two values in it are too close to tell whether they are equal; write it in a simpler form")]
    TooClose,
}

/// Each term with its coefficient, which is not zero. The derived order is not that of the values.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Real(BTreeMap<Term, Rational>);

/// 2^`exponent` times powers of factors. The default is 1.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Term {
    exponent: Real,
    factors: BTreeMap<Factor, i32>,
}

/// Never zero.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Factor {
    Log(Real),
    /// One over a sum. Its power is always positive.
    Reciprocal(Real),
}

impl From<Rational> for Real {
    fn from(value: Rational) -> Real {
        Real::single(Term::default(), value)
    }
}

impl Real {
    pub fn whole(value: impl Into<BigInt>) -> Real {
        Rational::whole(value).into()
    }

    pub fn negated(&self) -> Real {
        let negate = |(term, scale): (&Term, &Rational)| (term.clone(), scale.times(&Rational::whole(-1)));
        Real(self.0.iter().map(negate).collect())
    }

    pub fn plus(mut self, other: &Real) -> Result<Real, Fault> {
        for (term, scale) in &other.0 {
            let sum = self.0.remove(term).map_or_else(|| scale.clone(), |own| own.plus(scale));
            if sum.bits() > BITS_LIMIT {
                return Err(Fault::TooLarge);
            }
            self.0.append(&mut Real::single(term.clone(), sum).0);
        }
        if self.parts() > PARTS_LIMIT { Err(Fault::TooLarge) } else { Ok(self) }
    }

    pub fn times(&self, other: &Real) -> Result<Real, Fault> {
        let mut sum = Real::default();
        for ((a, a_scale), (b, b_scale)) in itertools::iproduct!(&self.0, &other.0) {
            let mut factors = a.factors.clone();
            for (factor, &power) in &b.factors {
                let own = factors.entry(factor.clone()).or_default();
                *own = own
                    .checked_add(power)
                    .filter(|sum| sum.abs() <= narrow::<i32, _>(PARTS_LIMIT))
                    .ok_or(Fault::TooLarge)?;
            }
            factors.retain(|_, power| *power != 0);
            sum = sum.plus(&Real::term(a_scale.times(b_scale), a.exponent.clone().plus(&b.exponent)?, factors)?)?;
        }
        Ok(sum)
    }

    pub fn reciprocal(&self) -> Result<Real, Fault> {
        if self.sign()?.is_eq() {
            return Err(Fault::DivisionByZero);
        }
        let Some((term, scale)) = self.only_term() else {
            return Ok(Real::factor(Factor::Reciprocal(self.clone()), 1));
        };
        let scale = Rational::new(scale.denominator().clone(), scale.numerator().clone());
        let start = Real::term(scale, term.exponent.negated(), BTreeMap::new())?;
        term.factors.iter().try_fold(start, |product, (factor, &power)| match factor {
            Factor::Log(_) => product.times(&Real::factor(factor.clone(), -power)),
            Factor::Reciprocal(sum) => product.times(&sum.whole_power(&power.into())?),
        })
    }

    pub fn log2(&self) -> Result<Real, Fault> {
        if self.sign()?.is_le() {
            return Err(Fault::Logarithm);
        }
        if let Some((term, scale)) = self.only_term().filter(|(term, _)| term.factors.is_empty()) {
            let below = log2_of_whole(scale.denominator())?.negated();
            return log2_of_whole(scale.numerator())?.plus(&below)?.plus(&term.exponent);
        }
        self.as_whole().map_or_else(|| Ok(Real::factor(Factor::Log(self.clone()), 1)), |whole| log2_of_whole(&whole))
    }

    /// 0^0 is 1.
    pub fn power(&self, exponent: &Real) -> Result<Real, Fault> {
        if let Some(whole) = exponent.as_whole() {
            return self.whole_power(&whole);
        }
        match self.sign()? {
            Ordering::Greater => Real::term(Rational::whole(1), self.log2()?.times(exponent)?, BTreeMap::new()),
            Ordering::Equal if exponent.sign()?.is_gt() => Ok(Real::default()),
            Ordering::Equal => Err(Fault::DivisionByZero),
            Ordering::Less => exponent.floor().and(Err(Fault::Root)),
        }
    }

    pub fn compare(&self, other: &Real) -> Result<Ordering, Fault> {
        self.clone().plus(&other.negated())?.sign()
    }

    pub fn floor(&self) -> Result<BigInt, Fault> {
        if let Some(fraction) = self.as_rational() {
            return Ok(fraction.floor());
        }
        let candidate = PRECISIONS.into_iter().find_map(|places| {
            let range = self.enclose(places)?;
            (&range.high - &range.low < BigInt::one() << places).then(|| range.high >> places)
        });
        let candidate = candidate.ok_or(Fault::TooLarge)?;
        let is_below = self.compare(&Real::whole(candidate.clone()))?.is_lt();
        Ok(candidate - u8::from(is_below))
    }

    /// The value, if it is known to be whole.
    fn as_whole(&self) -> Option<BigInt> {
        self.floor().ok().filter(|floor| self.compare(&Real::whole(floor.clone())) == Ok(Ordering::Equal))
    }

    fn as_rational(&self) -> Option<Rational> {
        let constant = self.0.get(&Term::default());
        (self.0.len() == constant.iter().len()).then(|| constant.cloned().unwrap_or_else(|| Rational::whole(0)))
    }

    fn sign(&self) -> Result<Ordering, Fault> {
        if let Some(fraction) = self.as_rational() {
            return Ok(fraction.numerator().cmp(&BigInt::zero()));
        }
        if self.cancels() == Ok(true) {
            return Ok(Ordering::Equal);
        }
        let mut ranges = PRECISIONS.into_iter().filter_map(|places| self.enclose(places));
        let apart = ranges.find(|range| range.low.is_positive() || range.high.is_negative());
        apart.map(|range| range.low.cmp(&BigInt::zero())).ok_or(Fault::TooClose)
    }

    /// Whether nothing is left once the denominators are multiplied out.
    fn cancels(&self) -> Result<bool, Fault> {
        let mut rest = self.clone();
        for _ in 0..PARTS_LIMIT {
            let mut factors = rest.0.keys().flat_map(|term| term.factors.keys());
            let Some(cleared @ Factor::Reciprocal(sum)) = factors.find(|it| matches!(it, Factor::Reciprocal(_))) else {
                break;
            };
            rest = rest.0.iter().try_fold(Real::default(), |total, (term, scale)| {
                let by = if term.factors.contains_key(cleared) { &Real::factor(cleared.clone(), -1) } else { sum };
                total.plus(&Real::single(term.clone(), scale.clone()).times(by)?)
            })?;
        }
        Ok(rest.0.is_empty())
    }

    fn enclose(&self, places: usize) -> Option<Interval> {
        let mut sum = Interval::around(&Rational::whole(0), places);
        for (term, scale) in &self.0 {
            let mut product = Interval::around(scale, places);
            if !term.exponent.0.is_empty() {
                product = product.times(&term.exponent.enclose(places)?.exp2()?)?;
            }
            for (factor, &power) in &term.factors {
                let base = match factor {
                    Factor::Log(argument) => argument.enclose(places)?.log2()?,
                    Factor::Reciprocal(sum) => sum.enclose(places)?.reciprocal()?,
                };
                let base = if power < 0 { base.reciprocal()? } else { base };
                product = (0..power.abs()).try_fold(product, |product, _| product.times(&base))?;
            }
            sum = sum.plus(&product);
        }
        Some(sum)
    }

    fn whole_power(&self, exponent: &BigInt) -> Result<Real, Fault> {
        let base = if exponent.is_negative() { &self.reciprocal()? } else { self };
        (0..exponent.bits()).rev().try_fold(Real::whole(1), |power, place| {
            let square = power.times(&power)?;
            if exponent.magnitude().bit(place) { square.times(base) } else { Ok(square) }
        })
    }

    /// Whole multiples of 1 and of logarithms leave the exponent, so that equal powers look the same.
    fn term(scale: Rational, exponent: Real, factors: BTreeMap<Factor, i32>) -> Result<Real, Fault> {
        let (mut kept, mut powers) = (Real::default(), Vec::new());
        for (term, mut multiple) in exponent.0 {
            if let Some(base) = term.two_to_this().filter(|_| !multiple.floor().is_zero()) {
                powers.push(base.whole_power(&multiple.floor())?);
                multiple = multiple.plus(&Rational::whole(-multiple.floor()));
            }
            kept.0.append(&mut Real::single(term, multiple).0);
        }
        let rest = Real::single(Term { exponent: kept, factors }, scale);
        powers.iter().try_fold(rest, |product, power| product.times(power))
    }

    fn single(term: Term, scale: Rational) -> Real {
        Real((!scale.numerator().is_zero()).then_some((term, scale)).into_iter().collect())
    }

    fn factor(factor: Factor, power: i32) -> Real {
        Real::single(Term { exponent: Real::default(), factors: [(factor, power)].into() }, Rational::whole(1))
    }

    fn only_term(&self) -> Option<(&Term, &Rational)> {
        self.0.first_key_value().filter(|_| self.0.len() == 1)
    }

    fn parts(&self) -> usize {
        let inside = |(Factor::Log(real) | Factor::Reciprocal(real)): &Factor| real.parts();
        self.0.keys().map(|term| 1 + term.exponent.parts() + term.factors.keys().map(inside).sum::<usize>()).sum()
    }
}

impl Term {
    /// If the term is 1 or a plain logarithm.
    fn two_to_this(&self) -> Option<Real> {
        match self.factors.first_key_value() {
            _ if !self.exponent.0.is_empty() || self.factors.len() > 1 => None,
            None => Some(Real::whole(2)),
            Some((Factor::Log(argument), 1)) => Some(argument.clone()),
            Some(_) => None,
        }
    }
}

/// `number` is positive.
fn log2_of_whole(number: &BigInt) -> Result<Real, Fault> {
    let twos = number.trailing_zeros().unwrap_or_default();
    let (mut sum, mut rest) = (Real::whole(twos), number >> twos);
    for divisor in (3..LARGEST_FACTOR).step_by(2) {
        if rest.to_u32().is_some_and(|rest| rest < divisor) {
            break;
        }
        while (&rest % divisor).is_zero() {
            rest /= divisor;
            sum = sum.plus(&Real::factor(Factor::Log(Real::whole(divisor)), 1))?;
        }
    }
    if rest.is_one() { Ok(sum) } else { sum.plus(&Real::factor(Factor::Log(Real::whole(rest)), 1)) }
}
