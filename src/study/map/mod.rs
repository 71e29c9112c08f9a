//! Verdicts over n and f, as rows of CSV and as a map in text, LaTeX or SVG.

mod cells;
pub(crate) mod csv;
mod svg;
mod tex;
mod text;

pub(crate) use cells::{Cell, Map};

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub(crate) enum MapFormat {
    Text,
    /// A table that needs no package
    #[value(alias = "latex")]
    Tex,
    Svg,
}

impl Map {
    /// With a final newline.
    pub fn draw(&self, format: MapFormat) -> String {
        match format {
            MapFormat::Text => text::draw(self),
            MapFormat::Tex => tex::draw(self),
            MapFormat::Svg => svg::draw(self),
        }
    }
}
