//! The space-time diagram: laid out once as plain shapes, and then written as SVG or TikZ.

mod axes;
mod diagram;
mod figure;
mod key;
mod labels;
mod names;
mod shapes;
mod story;
mod strands;
mod svg;
mod tex;
mod tikz;

pub(super) use diagram::diagram;
pub(crate) use figure::{Caption, Width};
pub(super) use shapes::Ink;
pub(crate) use svg::svg;
pub(super) use svg::{embedded, escaped};
pub(crate) use tikz::tikz;
