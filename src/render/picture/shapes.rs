//! What a picture is made of. Lengths are in pixels, and y grows downwards.

pub(super) type Point = (f64, f64);

pub(super) const TEXT_SIZE: f64 = 11.0;

/// Later shapes cover earlier ones.
pub(super) struct Picture {
    pub width: f64,
    pub height: f64,
    pub shapes: Vec<Shape>,
}

pub(super) enum Shape {
    Line {
        points: Vec<Point>,
        pen: Pen,
    },
    Polygon {
        corners: Vec<Point>,
        fill: Ink,
        edge: Option<Pen>,
    },
    Circle {
        centre: Point,
        radius: f64,
        pen: Pen,
    },
    /// `at` is level with the middle of a digit.
    Text {
        at: Point,
        text: String,
        align: Align,
        ink: Ink,
        bold: bool,
    },
}

#[derive(Clone, Copy)]
pub(super) struct Pen {
    pub ink: Ink,
    pub width: f64,
    /// The lengths of a dash and of a gap.
    pub dashes: Option<(f64, f64)>,
}

#[derive(Clone, Copy)]
pub(super) enum Align {
    Left,
    Centre,
    Right,
}

/// The hues are told apart under colour blindness, and no meaning rests on hue alone.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::render) enum Ink {
    Black,
    Grey,
    Rule,
    Shade,
    White,
    Honest,
    Byzantine,
}

impl Ink {
    pub const ALL: [Ink; 7] = [Ink::Black, Ink::Grey, Ink::Rule, Ink::Shade, Ink::White, Ink::Honest, Ink::Byzantine];

    pub fn hex(self) -> &'static str {
        match self {
            Ink::Black => "1A1A1A",
            Ink::Grey => "666666",
            Ink::Rule => "DADDE1",
            Ink::Shade => "F3F5F7",
            Ink::White => "FFFFFF",
            Ink::Honest => "0B63A5",
            Ink::Byzantine => "C84B00",
        }
    }
}

impl Pen {
    pub const BYZANTINE: Pen = Pen { ink: Ink::Byzantine, width: 1.6, dashes: Some((4.0, 2.5)) };
    pub const LEMMA: Pen = Pen { ink: Ink::Black, width: 1.0, dashes: Some((1.5, 2.5)) };
    pub const MISSING_EDGE: Pen = Pen::solid(Ink::Black, 2.6);
    pub const SETTLED: Pen = Pen { ink: Ink::Honest, width: 0.8, dashes: Some((1.0, 2.0)) };

    pub const fn solid(ink: Ink, width: f64) -> Pen {
        Pen { ink, width, dashes: None }
    }

    /// The line of `count` honest robots.
    pub fn honest(count: usize) -> Pen {
        Pen::solid(Ink::Honest, 1.1 + 0.6 * (count as f64).log2())
    }
}

impl Shape {
    pub fn line(from: Point, to: Point, pen: Pen) -> Shape {
        Shape::Line { points: vec![from, to], pen }
    }

    pub fn rectangle((left, top): Point, (right, bottom): Point, fill: Ink, edge: Option<Pen>) -> Shape {
        Shape::Polygon { corners: vec![(left, top), (right, top), (right, bottom), (left, bottom)], fill, edge }
    }

    pub fn text(at: Point, text: impl Into<String>, align: Align, ink: Ink) -> Shape {
        Shape::Text { at, text: text.into(), align, ink, bold: false }
    }

    pub fn bold(at: Point, text: impl Into<String>, align: Align, ink: Ink) -> Shape {
        Shape::Text { at, text: text.into(), align, ink, bold: true }
    }

    /// A diamond: large and filled for a lie that the story tells, small and hollow for any other.
    pub fn lie((x, y): Point, is_told: bool) -> Shape {
        let (reach, fill, edge) =
            if is_told { (6.5, Ink::Byzantine, Ink::Black) } else { (3.2, Ink::White, Ink::Byzantine) };
        let corners = vec![(x - reach, y), (x, y - reach), (x + reach, y), (x, y + reach)];
        Shape::Polygon { corners, fill, edge: Some(Pen::solid(edge, 1.0)) }
    }

    pub fn settling((x, y): Point) -> Shape {
        Shape::rectangle((x - 2.8, y - 2.8), (x + 2.8, y + 2.8), Ink::Honest, Some(Pen::solid(Ink::White, 0.6)))
    }

    /// A cross.
    pub fn crash((x, y): Point) -> [Shape; 2] {
        let pen = Pen::solid(Ink::Byzantine, 2.2);
        [1.0, -1.0].map(|slope: f64| Shape::line((x - 4.5, y - 4.5 * slope), (x + 4.5, y + 4.5 * slope), pen))
    }

    /// A crossed circle.
    pub fn violation((x, y): Point) -> [Shape; 3] {
        let pen = Pen::solid(Ink::Black, 1.8);
        let stroke = |slope: f64| Shape::line((x - 5.6, y - 5.6 * slope), (x + 5.6, y + 5.6 * slope), pen);
        [Shape::Circle { centre: (x, y), radius: 8.0, pen }, stroke(1.0), stroke(-1.0)]
    }
}

/// About the width in DejaVu Sans. The reader's font is unknown, and that is the widest one that is likely.
pub(super) fn text_width(text: &str) -> f64 {
    let ems = |c: char| match c {
        'i' | 'j' | 'l' | 'I' | 'J' | '\'' => 0.29,
        ' ' | ',' | '.' | ':' | ';' | '/' => 0.33,
        'f' | 'r' | 't' | '-' | '(' | ')' | '[' | ']' => 0.39,
        'c' | 's' | 'z' | '"' | '_' => 0.53,
        'w' | '+' | '=' | '<' | '>' | '#' | '×' | 'M' => 0.85,
        'm' | 'W' | '%' | '@' | '\u{2000}'.. => 1.0,
        'A'..='Z' => 0.71,
        _ => 0.63,
    };
    text.chars().map(ems).sum::<f64>() * TEXT_SIZE
}

pub(super) fn bold_width(text: &str) -> f64 {
    1.14 * text_width(text)
}
