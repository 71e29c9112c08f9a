//! The values that one flag gives to one figure, such as `4,6,8`, `0..2` or `floor(n/3)`.

use crate::explore::MAX_SIZE;
use crate::study::formula::evaluate;
use num_traits::ToPrimitive;
use std::ops::RangeInclusive;
use std::str::FromStr;

/// The figures that a formula may name.
pub(super) const FIGURES: [&str; 5] = ["n", "k", "f", "faulty", "U"];
const EXPECTED: &str = "expected a number such as 21, a list such as 4,6,8, a range such as 3..6, or a formula";

#[derive(Clone, Debug)]
pub(crate) struct Axis {
    pub(super) items: Vec<Item>,
}

/// What stands between two commas.
#[derive(Clone, Debug)]
pub(super) enum Item {
    One(String),
    /// The whole numbers from one formula to another.
    Range(String, String),
}

/// The values of an item, or else why it has none for the figures at hand.
pub(super) type Values = Result<RangeInclusive<usize>, String>;

impl FromStr for Axis {
    type Err = String;

    fn from_str(text: &str) -> Result<Axis, String> {
        let mut depth = 0i64;
        // The comma in `min(n, 9)` separates no items.
        let is_separator = |sign: char| {
            depth += i64::from(sign == '(') - i64::from(sign == ')');
            sign == ',' && depth <= 0
        };
        Ok(Axis { items: text.split(is_separator).map(Item::read).collect::<Result<_, _>>()? })
    }
}

impl Axis {
    pub(super) fn names(&self, figure: &str) -> bool {
        self.items.iter().any(|item| item.names(figure))
    }
}

impl Item {
    /// One that names no figure is evaluated at once, as nothing could mend it later.
    fn read(text: &str) -> Result<Item, String> {
        let item = match text.split_once("..") {
            Some((first, last)) => Item::Range(first.trim().to_owned(), last.trim_start_matches('=').trim().to_owned()),
            None => Item::One(text.trim().to_owned()),
        };
        if item.formulas().iter().any(|formula| formula.is_empty()) {
            return Err(EXPECTED.to_owned());
        }
        if !item.is_constant() {
            return Ok(item);
        }
        // The figures are passed only so that a misspelt one gets its suggestion.
        match (item.values(&FIGURES.map(|name| (name, 0))), &item) {
            (Ok(Ok(_)), _) => Ok(item),
            (Ok(Err(_)), Item::Range(..)) => Err("the range is empty: its start is above its end".to_owned()),
            (Ok(Err(cause)) | Err(cause), _) => Err(format!("{EXPECTED}; {cause}")),
        }
    }

    pub fn is_constant(&self) -> bool {
        !FIGURES.iter().any(|figure| self.names(figure))
    }

    pub fn values(&self, figures: &[(&str, usize)]) -> Result<Values, String> {
        match self {
            Item::One(formula) => {
                let value = evaluate(formula, figures)?;
                let count = formula.parse().ok().or(value.as_count());
                Ok(count.map(|it| it..=it).ok_or_else(|| format!("`{formula}` is {value}, which is no whole count")))
            }
            Item::Range(first, last) => {
                let (low, high) =
                    (evaluate(first, figures)?.as_f64().ceil().max(0.0), evaluate(last, figures)?.as_f64().floor());
                // One value past the limit stays, so that it is refused or noted, and not dropped in silence.
                let count = |end: f64| end.to_usize().unwrap_or(usize::MAX).min(MAX_SIZE + 1);
                Ok(if low <= high { Ok(count(low)..=count(high)) } else { Err(format!("`{first}..{last}` is empty")) })
            }
        }
    }

    fn formulas(&self) -> Vec<&str> {
        match self {
            Item::One(formula) => vec![formula],
            Item::Range(first, last) => vec![first, last],
        }
    }

    fn names(&self, figure: &str) -> bool {
        let mut words = self.formulas().into_iter().flat_map(|it| it.split(|sign: char| !sign.is_ascii_alphanumeric()));
        words.any(|word| word.trim_start_matches(|sign: char| sign.is_ascii_digit()).eq_ignore_ascii_case(figure))
    }
}
