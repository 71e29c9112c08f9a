//! Arithmetic as papers write it, such as `(n - 13f) / 4` or `3 ceil(log2(n)) + 8`.

use crate::program::unknown_name;

/// It also bounds the depth of recursion.
const LENGTH_LIMIT: usize = 200;
const FUNCTIONS: [&str; 5] = ["floor", "ceil", "log2", "min", "max"];

/// The value of `text`. Names may be in any letter case.
pub(super) fn evaluate(text: &str, variables: &[(&str, usize)]) -> Result<f64, String> {
    if text.len() > LENGTH_LIMIT {
        return Err(format!("the formula is longer than the limit of {LENGTH_LIMIT} characters"));
    }
    // Text pasted from a PDF has these for a minus sign.
    let plain = text.replace(['\u{2212}', '\u{2013}'], "-");
    let mut reader = Reader { rest: plain.trim(), variables };
    let value = reader.sum().and_then(|value| match reader.rest {
        "" if value.is_finite() => Ok(value),
        "" => Err("it has no finite value".to_owned()),
        _ => Err(reader.expected("an operator")),
    });
    value.map_err(|cause| format!("in the formula `{}`: {cause}", text.escape_debug()))
}

struct Reader<'a> {
    /// Never starts with a space.
    rest: &'a str,
    variables: &'a [(&'a str, usize)],
}

impl<'a> Reader<'a> {
    fn sum(&mut self) -> Result<f64, String> {
        let mut value = self.product()?;
        loop {
            if self.skip('+') {
                value += self.product()?;
            } else if self.skip('-') {
                value -= self.product()?;
            } else {
                return Ok(value);
            }
        }
    }

    fn product(&mut self) -> Result<f64, String> {
        let (mut value, mut has_divided) = (self.power()?, false);
        loop {
            if self.skip('*') {
                value *= self.power()?;
            } else if self.skip('/') {
                (value, has_divided) = (value / self.power()?, true);
            } else if !self.rest.starts_with(|next: char| next == '(' || next.is_ascii_alphabetic()) {
                return Ok(value);
            } else if has_divided {
                return Err("a product after `/` is ambiguous; add parentheses or `*`".to_owned());
            } else {
                value *= self.power()?;
            }
        }
    }

    fn power(&mut self) -> Result<f64, String> {
        if self.skip('-') {
            return Ok(-self.power()?);
        }
        let base = self.atom()?;
        Ok(if self.skip('^') { base.powf(self.power()?) } else { base })
    }

    fn atom(&mut self) -> Result<f64, String> {
        if self.skip('(') {
            let value = self.sum()?;
            return if self.skip(')') { Ok(value) } else { Err(self.expected("`)`")) };
        }
        if self.rest.starts_with(|next: char| next.is_ascii_digit()) {
            let digits = self.take(|next| next.is_ascii_digit() || next == '.');
            return digits.parse().map_err(|_| format!("`{digits}` is not a number"));
        }
        let word = self.take(|next| next.is_ascii_alphanumeric());
        if word.is_empty() {
            return Err(self.expected("a number, a name or `(`"));
        }
        if let Some(&(_, value)) = self.variables.iter().find(|(name, _)| name.eq_ignore_ascii_case(word)) {
            return Ok(value as f64);
        }
        let Some(function) = FUNCTIONS.into_iter().find(|name| name.eq_ignore_ascii_case(word)) else {
            let names: Vec<&str> = self.variables.iter().map(|&(name, _)| name).chain(FUNCTIONS).collect();
            return Err(unknown_name("name", word, &names));
        };
        match (function, &self.arguments()?[..]) {
            ("floor", [x]) => Ok(x.floor()),
            ("ceil", [x]) => Ok(x.ceil()),
            ("log2", [x]) => Ok(x.log2()),
            ("min", [x, y]) => Ok(x.min(*y)),
            ("max", [x, y]) => Ok(x.max(*y)),
            (_, arguments) => Err(format!("{function} does not take {} arguments", arguments.len())),
        }
    }

    fn arguments(&mut self) -> Result<Vec<f64>, String> {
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

    fn expected(&self, what: &str) -> String {
        match self.rest {
            "" => format!("expected {what} at the end"),
            rest => format!("expected {what} at `{}`", rest.escape_debug()),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const VARIABLES: [(&str, usize); 2] = [("n", 38), ("f", 2)];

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
            ("2f^2", 8.0),
            ("max(1, min(n, f))", 2.0),
        ];
        for (text, value) in cases {
            assert_eq!(evaluate(text, &VARIABLES), Ok(value), "{text}");
        }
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
            ("n / (f - 2)", "no finite value"),
            ("", "expected a number"),
            (&"(".repeat(LENGTH_LIMIT + 1), "limit of 200"),
        ];
        for (text, cause) in cases {
            let error = evaluate(text, &VARIABLES).unwrap_err();
            assert!(error.contains(cause), "{text}: {error}");
        }
    }
}
