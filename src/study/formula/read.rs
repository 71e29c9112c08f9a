//! The notation of formulas.

use super::number::Number;
use super::rational::Rational;
use super::real::{Fault, Real};
use crate::program::unknown_name;
use crate::ring::narrow;
use itertools::Itertools;
use num_bigint::BigInt;

/// It also bounds the depth of recursion.
const LENGTH_LIMIT: usize = 200;
const FUNCTIONS: [&str; 5] = ["floor", "ceil", "log2", "min", "max"];
/// Signs in text pasted from a PDF, and how they are typed.
const PRINTED_SIGNS: [(&[char], &str); 9] = [
    (&['\u{2212}', '\u{2013}', '\u{2010}', '\u{2011}'], "-"),
    (&['×', '·', '⋅', '∗'], "*"),
    (&['÷', '\u{2215}'], "/"),
    (&['⌊'], " floor("),
    (&['⌈'], " ceil("),
    (&['⌋', '⌉'], ")"),
    (&['²'], "^2 "),
    (&['³'], "^3 "),
    (&['₂'], "2"),
];

#[derive(Debug, thiserror::Error)]
enum Error {
    #[error("{0}")]
    Notation(String),
    #[error(transparent)]
    Value(#[from] Fault),
}

/// The value of `text`. Names may be in any letter case.
pub(in crate::study) fn evaluate(text: &str, variables: &[(&str, usize)]) -> Result<Number, String> {
    if text.chars().count() > LENGTH_LIMIT {
        return Err(format!("the formula is longer than the limit of {LENGTH_LIMIT} characters"));
    }
    let plain = PRINTED_SIGNS.iter().fold(text.to_owned(), |text, (signs, typed)| text.replace(*signs, typed));
    let mut reader = Reader { rest: plain.trim(), variables, used: Vec::new() };
    let value = reader.sum().and_then(|value| match reader.rest {
        "" => Ok(Number::of(&value)?),
        _ => Err(reader.expected("an operator")),
    });
    value.map_err(|error| {
        let values = reader.used.iter().unique().map(|(name, value)| format!("{name} = {value}")).join(", ");
        let at =
            if matches!(error, Error::Value(_)) && !values.is_empty() { format!(" at {values}") } else { "".into() };
        format!("in the formula `{}`{at}: {error}", text.escape_debug())
    })
}

struct Reader<'a> {
    /// Never starts with a space.
    rest: &'a str,
    variables: &'a [(&'a str, usize)],
    used: Vec<(&'a str, usize)>,
}

impl<'a> Reader<'a> {
    fn sum(&mut self) -> Result<Real, Error> {
        let mut value = self.product()?;
        loop {
            if self.skip('+') {
                value = value.plus(&self.product()?)?;
            } else if self.skip('-') {
                value = value.plus(&self.product()?.negated())?;
            } else {
                return Ok(value);
            }
        }
    }

    fn product(&mut self) -> Result<Real, Error> {
        let (mut value, mut has_divided) = (self.power()?, false);
        loop {
            if self.skip('*') {
                value = value.times(&self.power()?)?;
            } else if self.skip('/') {
                (value, has_divided) = (value.times(&self.power()?.reciprocal()?)?, true);
            } else if !self.rest.starts_with(|next: char| next == '(' || next.is_ascii_alphabetic()) {
                return Ok(value);
            } else if has_divided {
                return Err(Error::Notation("a product after `/` is ambiguous; add parentheses or `*`".to_owned()));
            } else {
                value = value.times(&self.power()?)?;
            }
        }
    }

    fn power(&mut self) -> Result<Real, Error> {
        if self.skip('-') {
            return Ok(self.power()?.negated());
        }
        self.skip('+');
        let base = self.atom()?;
        Ok(if self.skip('^') { base.power(&self.power()?)? } else { base })
    }

    fn atom(&mut self) -> Result<Real, Error> {
        if self.skip('(') {
            let value = self.sum()?;
            return if self.skip(')') { Ok(value) } else { Err(self.expected("`)`")) };
        }
        if self.rest.starts_with(|next: char| next.is_ascii_digit()) {
            let digits = self.take(|next| next.is_ascii_digit() || next == '.');
            return decimal(digits).ok_or_else(|| Error::Notation(format!("`{digits}` is not a number")));
        }
        let word = self.take(|next| next.is_ascii_alphanumeric());
        if word.is_empty() {
            return Err(self.expected("a number, a name or `(`"));
        }
        if let Some(&(name, value)) = self.variables.iter().find(|(name, _)| name.eq_ignore_ascii_case(word)) {
            self.used.push((name, value));
            return Ok(Real::whole(value));
        }
        let Some(function) = FUNCTIONS.into_iter().find(|name| name.eq_ignore_ascii_case(word)) else {
            let names: Vec<&str> = self.variables.iter().map(|&(name, _)| name).chain(FUNCTIONS).collect();
            return Err(Error::Notation(unknown_name("name", word, &names)));
        };
        Ok(match (function, &self.arguments()?[..]) {
            ("floor", [x]) => Real::whole(x.floor()?),
            ("ceil", [x]) => Real::whole(-x.negated().floor()?),
            ("log2", [x]) => x.log2()?,
            ("min", [x, y]) => if x.compare(y)?.is_le() { x } else { y }.clone(),
            ("max", [x, y]) => if x.compare(y)?.is_ge() { x } else { y }.clone(),
            (_, given) => return Err(Error::Notation(format!("{function} does not take {} arguments", given.len()))),
        })
    }

    fn arguments(&mut self) -> Result<Vec<Real>, Error> {
        if !self.skip('(') {
            return Err(self.expected("`(`"));
        }
        let mut arguments = vec![self.sum()?];
        while self.skip(',') {
            arguments.push(self.sum()?);
        }
        if self.skip(')') { Ok(arguments) } else { Err(self.expected("`)`")) }
    }

    fn skip(&mut self, symbol: char) -> bool {
        self.rest.strip_prefix(symbol).map(|rest| self.rest = rest.trim_start()).is_some()
    }

    fn take(&mut self, belongs: impl Fn(char) -> bool) -> &'a str {
        let (taken, rest) = self.rest.split_at(self.rest.find(|next| !belongs(next)).unwrap_or(self.rest.len()));
        self.rest = rest.trim_start();
        taken
    }

    fn expected(&self, what: &str) -> Error {
        let hint = match self.rest.chars().next() {
            None => return Error::Notation(format!("expected {what} at the end")),
            Some('\\' | '$' | '{') => "; a formula is not TeX: write it as in (n - 4) / 17".to_owned(),
            Some(odd) if !odd.is_ascii() => format!("; the character U+{:04X} is no part of a formula", u32::from(odd)),
            Some(_) => String::new(),
        };
        Error::Notation(format!("expected {what} at `{}`{hint}", self.rest.escape_debug()))
    }
}

fn decimal(digits: &str) -> Option<Real> {
    let (whole, fraction) = digits.split_once('.').unwrap_or((digits, ""));
    let numerator: BigInt = format!("{whole}{fraction}").parse().ok()?;
    Some(Rational::new(numerator, BigInt::from(10).pow(narrow(fraction.len()))).into())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn at(n: usize, text: &str) -> Result<f64, String> {
        evaluate(text, &[("n", n), ("f", 2)]).map(Number::as_f64)
    }

    #[test]
    fn formulas_read_as_in_print() {
        let cases = [
            ("(n - 13f) / 4", 3.0),
            ("FLOOR((N-4)/17)", 2.0),
            ("n \u{2212} f \u{2013} 1", 35.0),
            ("n / f * 3", 57.0),
            ("(f+1) n + n - 1", 151.0),
            ("3 ceil(log2(n)) + 0.5", 18.5),
            ("-f^2 + 2^3^2", 508.0),
            ("+2f^2", 8.0),
            ("max(1, min(n, f))", 2.0),
            ("f²\u{a0}×\u{a0}⌊n ÷ 5⌋ + 3⌈log₂(n)⌉", 46.0),
            ("n / 3", 38.0 / 3.0),
            ("0.1", 0.1),
            ("n^0.5", 38f64.sqrt()),
            ("(-f)^3 + f^-1 + 0^0 + 0^0.5", -6.5),
        ];
        for (text, value) in cases {
            assert_eq!(at(38, text), Ok(value), "{text}");
        }
    }

    #[test]
    fn what_equals_n_is_exactly_n() {
        let identities = [
            "3 (n/3 - 1/3) + 1",
            "(0.1 + 0.2) n / 0.3",
            "(n + 2^70) - 2^70",
            "2^log2(n)",
            "(n^0.5)^2",
            "(n^3)^(1/3)",
            "(2n)^0.5 (n/2)^0.5",
            "(n^0.5 + 1) (n^0.5 - 1) + 1",
            "log2(3^n) / log2(3)",
            "log2(6^n) / log2(6)",
            "n / log2(n) * log2(n)",
            "n + log2(3n) - log2(n) - log2(3)",
            "n + 3^log2(n) - n^log2(3)",
            "n + 2^log2(log2(n)) - log2(n)",
            "n^(log2(36) / log2(6)) / n",
            "max(n, 4^log2(n^0.5))",
            "(n^(2^0.5))^(2^-0.5)",
            "min(n, 2^(n^2))",
        ];
        for (text, n) in itertools::iproduct!(identities, 3..=64) {
            for text in [text.to_owned(), format!("floor({text})"), format!("ceil({text})")] {
                assert_eq!(at(n, &text), Ok(n as f64), "{text} at n = {n}");
            }
        }
    }

    #[test]
    fn rounding_an_irrational_agrees_with_whole_numbers() {
        for n in 3..=64usize {
            let power = BigInt::from(n).pow(narrow(n));
            assert_eq!(at(n, "floor(n log2(n))"), Ok((power.bits() - 1) as f64));
            assert_eq!(at(n, "floor(n^2.5)"), Ok((n as u64).pow(5).isqrt() as f64));
            assert_eq!(at(n, "ceil(log2(2^(n+60) + 1)) - floor(log2(2^(n+60) - 1))"), Ok(2.0));
        }
    }

    #[test]
    fn a_value_beside_a_whole_number_stays_on_its_side() {
        for near in ["1/10^30", "(10^40 + 1)^0.5 - 10^20", "log2(1 + 1/2^200)"] {
            for whole in [-1.0, 0.0, 7.0] {
                let [below, above] = ['-', '+'].map(|sign| at(3, &format!("{whole} {sign} ({near})")).unwrap());
                assert!(whole - 1e-9 < below && below < whole && whole < above && above < whole + 1e-9, "{near}");
            }
        }
        for zero in ["-0", "ceil(-0.5)", "-f * 0"] {
            assert_eq!(at(3, zero).unwrap().to_string(), "0");
        }
    }

    fn random_formula(rng: &mut fastrand::Rng, depth: usize) -> (String, f64) {
        if depth == 0 {
            let whole = rng.i32(1..10);
            return (whole.to_string(), whole.into());
        }
        let ((a, x), (b, y)) = (random_formula(rng, depth - 1), random_formula(rng, depth - 1));
        match rng.u8(..7) {
            0 => (format!("({a}+{b})"), x + y),
            1 => (format!("({a}-{b})"), x - y),
            2 => (format!("({a}*{b})"), x * y),
            3 => (format!("({a}/{b})"), x / y),
            4 => (format!("({a}^({b}/7))"), x.powf(y / 7.0)),
            5 => (format!("max({a},{b})"), x.max(y)),
            _ => (format!("log2({a})"), x.log2()),
        }
    }

    #[test]
    fn random_formulas_are_near_what_doubles_give() {
        let (mut rng, mut compared) = (fastrand::Rng::with_seed(1), 0);
        for _ in 0..500 {
            let (text, near) = random_formula(&mut rng, 3);
            match at(3, &text) {
                Ok(value) => assert!((value - near).abs() <= 1e-9 * near.abs().max(1.0), "{text}: {value}, {near}"),
                Err(error) if error.contains("undefined") || near.abs() > 1e300 => continue,
                Err(error) => panic!("{error}"),
            }
            compared += 1;
        }
        assert!(compared > 300, "{compared}");
    }

    #[test]
    fn a_doubtful_formula_is_refused_with_its_cause() {
        let cases = [
            ("n / 4f", "ambiguous"),
            ("n 4", "expected an operator at `4`"),
            ("(n + 1", "expected `)` at the end"),
            ("flor(n)", "did you mean `floor`"),
            ("min(n)", "does not take 1"),
            ("1.2.3", "not a number"),
            ("n / (f - 2)", "at n = 38, f = 2: it is undefined, as it divides by zero"),
            ("max(n, 0/0)", "divides by zero"),
            ("1 / (1 / 0)", "divides by zero"),
            ("min(n, 0^-1)", "divides by zero"),
            ("1 / (log2(9) - 2 log2(3))", "divides by zero"),
            ("max(1, log2(f - 2))", "not positive"),
            ("log2(-1)^0", "not positive"),
            ("max(1, (-8)^(1/3))", "negative number"),
            ("9^9^9^9", "too large"),
            ("2^2000", "too large"),
            ("2^(log2(3)^99)", "too large"),
            ("(1 + log2(3) + log2(5))^999", "too large"),
            ("(3 + 8^0.5)^0.5 - 2^0.5", "too close"),
            ("\\frac{n}{2}", "not TeX"),
            ("n\u{200b}", "U+200B"),
            ("", "expected a number"),
            (&"(".repeat(LENGTH_LIMIT + 1), "limit of 200"),
        ];
        for (text, cause) in cases {
            let error = at(38, text).unwrap_err();
            assert!(error.contains(cause), "{text}: {error}");
        }
    }
}
