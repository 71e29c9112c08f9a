//! The lines of the diagram. A strand lasts as long as the same robots travel together.

use super::axes::Axes;
use super::shapes::Point;
use crate::render::recording::Recording;
use crate::ring::{Id, Move};
use itertools::Itertools;
use std::collections::{BTreeMap, HashMap};

#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) enum Role {
    Settled,
    Active,
    Byzantine,
}

pub(super) struct Strand {
    pub role: Role,
    pub robots: Vec<Id>,
    /// It starts on `node` after this round.
    pub after_round: usize,
    pub node: usize,
    pub steps: Vec<Move>,
}

/// In the order of drawing.
pub(super) fn strands(recording: &Recording<'_>) -> Vec<Strand> {
    let mut strands: Vec<Strand> = Vec::new();
    let mut open: HashMap<(Role, Vec<Id>), usize> = HashMap::new();
    for ((before, after), after_round) in recording.frames.iter().tuple_windows().zip(recording.first..) {
        let mut parties: BTreeMap<(Role, usize, Move), Vec<Id>> = BTreeMap::new();
        for (before, after) in before.iter().map(|cell| cell.body).zip(after.iter().map(|cell| cell.body)) {
            let role = match before.status {
                _ if after.removed => continue,
                _ if before.byzantine => Role::Byzantine,
                status if status.settled => Role::Settled,
                status if status.terminated => continue,
                _ => Role::Active,
            };
            parties.entry((role, before.node, after.entry)).or_default().push(after.id);
        }
        let extend = |((role, node, step), robots): ((Role, usize, Move), Vec<Id>)| {
            let key = (role, robots);
            let index = open.get(&key).copied().unwrap_or_else(|| {
                strands.push(Strand { role, robots: key.1.clone(), after_round, node, steps: Vec::new() });
                strands.len() - 1
            });
            strands[index].steps.push(step);
            (key, index)
        };
        open = parties.into_iter().map(extend).collect();
    }
    strands.sort_by_key(|strand| strand.role);
    strands
}

impl Strand {
    /// Its corners. Where the ring is cut, it leaves by one edge, and a new piece enters by the other.
    pub fn pieces(&self, axes: &Axes) -> Vec<Vec<Point>> {
        let (mut pieces, mut node) = (Vec::new(), self.node);
        let mut piece = vec![axes.point(self.after_round, node)];
        for (index, &step) in self.steps.iter().enumerate() {
            let next = step.apply(node, axes.n);
            let end = axes.point(self.after_round + index + 1, next);
            if axes.row(next).abs_diff(axes.row(node)) > 1 {
                let x = end.0 - axes.round_width() / 2.0;
                let (exit, entry) = if step == Move::Plus { (axes.top, axes.bottom) } else { (axes.bottom, axes.top) };
                piece.push((x, exit));
                pieces.push(std::mem::replace(&mut piece, vec![(x, entry)]));
            }
            if self.steps.get(index + 1) != Some(&step) {
                piece.push(end);
            }
            node = next;
        }
        pieces.push(piece);
        if self.role == Role::Byzantine {
            pieces.iter_mut().flatten().for_each(|point| *point = axes.beside(*point));
        }
        pieces
    }
}
