//! The space-time diagram: laid out once as plain shapes, and then written as SVG or TikZ.

mod axes;
mod diagram;
mod labels;
mod legend;
mod shapes;
mod strands;
mod svg;
mod tex;
mod tikz;

pub(super) use axes::Axes;
pub(crate) use diagram::Caption;
pub(super) use svg::escaped;
pub(crate) use svg::svg;
pub(crate) use tikz::tikz;
