//! How a picture is to be printed. Its letters keep their size, and all else is laid out to fit.

use std::str::FromStr;

/// Makes the letters 7 pt.
pub(super) const POINTS_PER_PIXEL: f64 = 7.0 / super::shapes::TEXT_SIZE;
const POINTS_PER_CM: f64 = 72.27 / 2.54;
const COLUMN_CM: f64 = 8.5;
const PAGE_CM: f64 = 16.0;
const NARROWEST_CM: f64 = 6.0;
const WIDEST_CM: f64 = 100.0;
/// A run of no more rounds and nodes is legible in a column.
const MOST_ROUNDS_IN_A_COLUMN: usize = 40;
const MOST_NODES_IN_A_COLUMN: usize = 16;

/// What stands under the diagram, after the key.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Caption {
    Story,
    None,
}

#[derive(Clone, Copy, PartialEq, Debug)]
pub(crate) struct Width {
    pub(in crate::render) pixels: f64,
}

impl Width {
    fn from_cm(cm: f64) -> Width {
        Width { pixels: (cm * POINTS_PER_CM / POINTS_PER_PIXEL).floor() }
    }

    pub(super) fn suited_to(rounds: usize, n: usize) -> Width {
        let is_small = rounds <= MOST_ROUNDS_IN_A_COLUMN && n <= MOST_NODES_IN_A_COLUMN;
        Width::from_cm(if is_small { COLUMN_CM } else { PAGE_CM })
    }

    pub(super) fn cm(self) -> f64 {
        self.pixels * POINTS_PER_PIXEL / POINTS_PER_CM
    }
}

impl FromStr for Width {
    type Err = String;

    fn from_str(text: &str) -> Result<Width, String> {
        let units = [("cm", 1.0), ("mm", 0.1), ("in", 2.54), ("pt", 1.0 / POINTS_PER_CM)];
        let in_cm = |(unit, cm): (&str, f64)| Some(text.trim().strip_suffix(unit)?.trim().parse::<f64>().ok()? * cm);
        let cm = match text {
            "column" => Some(COLUMN_CM),
            "page" => Some(PAGE_CM),
            _ => units.into_iter().find_map(in_cm),
        };
        match cm {
            Some(cm) if (NARROWEST_CM..=WIDEST_CM).contains(&cm) => Ok(Width::from_cm(cm)),
            Some(_) => Err(format!("a picture is from {NARROWEST_CM} cm to {WIDEST_CM} cm wide")),
            None => Err("expected column, page, or a length in cm, mm, in or pt, such as 12cm".to_owned()),
        }
    }
}
