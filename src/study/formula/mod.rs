//! Arithmetic as papers write it, such as `(n - 13f) / 4` or `3 ceil(log2(n)) + 8`, evaluated exactly.

mod interval;
mod number;
mod rational;
mod read;
mod real;

pub(super) use number::Number;
pub(super) use read::evaluate;
