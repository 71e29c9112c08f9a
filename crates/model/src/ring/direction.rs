//! Directions: relative ones for robots, global ones for the engines.

/// A direction as a robot sees it, relative to its own sense of clockwise.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Way {
    /// The robot's own clockwise.
    Clockwise,
    /// The other way.
    CounterClockwise,
}

impl Way {
    /// The reverse of this way.
    #[must_use]
    pub fn opposite(self) -> Way {
        match self {
            Way::Clockwise => Way::CounterClockwise,
            Way::CounterClockwise => Way::Clockwise,
        }
    }

    #[doc(hidden)]
    pub fn global(self, sense: Dir) -> Dir {
        match self {
            Way::Clockwise => sense,
            Way::CounterClockwise => sense.opposite(),
        }
    }

    #[doc(hidden)]
    pub fn name(self) -> &'static str {
        match self {
            Way::Clockwise => "clockwise",
            Way::CounterClockwise => "counter-clockwise",
        }
    }
}

/// A global direction. No robot ever sees one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Dir {
    Plus,
    Minus,
}

impl Dir {
    pub const BOTH: [Dir; 2] = [Dir::Plus, Dir::Minus];

    pub fn opposite(self) -> Dir {
        match self {
            Dir::Plus => Dir::Minus,
            Dir::Minus => Dir::Plus,
        }
    }

    pub fn relative(self, sense: Dir) -> Way {
        if self == sense { Way::Clockwise } else { Way::CounterClockwise }
    }
}

/// One round's displacement. It also encodes an entry port (the last move) and a shown heading.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Move {
    #[default]
    Stay,
    Plus,
    Minus,
}

impl Move {
    pub const ALL: [Move; 3] = [Move::Stay, Move::Plus, Move::Minus];

    pub fn from_sign(sign: i64) -> Option<Move> {
        Move::ALL.into_iter().find(|step| step.sign() == sign)
    }

    pub fn sign(self) -> i64 {
        match self {
            Move::Stay => 0,
            Move::Plus => 1,
            Move::Minus => -1,
        }
    }

    pub fn reversed(self) -> Move {
        match self {
            Move::Stay => Move::Stay,
            Move::Plus => Move::Minus,
            Move::Minus => Move::Plus,
        }
    }

    /// The node reached from `node` on a ring of `n`.
    pub fn apply(self, node: usize, n: usize) -> usize {
        match self {
            Move::Stay => node,
            Move::Plus if node + 1 == n => 0,
            Move::Plus => node + 1,
            Move::Minus if node == 0 => n - 1,
            Move::Minus => node - 1,
        }
    }
}

impl From<Dir> for Move {
    fn from(dir: Dir) -> Move {
        match dir {
            Dir::Plus => Move::Plus,
            Dir::Minus => Move::Minus,
        }
    }
}
