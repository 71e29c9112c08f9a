//! Sets of nodes, and the symmetries of the ring.

use crate::ring::{Bits, MAX_BITS, Move, low_bits};

#[derive(Clone, Copy, Debug)]
pub(super) struct Ring {
    pub n: usize,
    pub every_node: Bits,
}

/// Reflect in node 0 if `mirrored`, then rotate by `shift`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Symmetry {
    pub mirrored: bool,
    pub shift: usize,
}

impl Ring {
    pub fn new(n: usize) -> Ring {
        Ring { n, every_node: low_bits(n) }
    }

    /// Where `nodes` are after `step`.
    #[inline]
    pub fn moved(self, nodes: Bits, step: Move) -> Bits {
        let last = (self.every_node >> 1) + 1;
        match step {
            Move::Stay => nodes,
            Move::Plus => (nodes & !last) << 1 | Bits::from(nodes & last != 0),
            Move::Minus => nodes >> 1 | if nodes & 1 == 1 { last } else { 0 },
        }
    }

    /// The nodes at most one move from `nodes`.
    pub fn widened(self, nodes: Bits) -> Bits {
        nodes | self.moved(nodes, Move::Plus) | self.moved(nodes, Move::Minus)
    }

    #[inline]
    pub fn map_node(self, symmetry: Symmetry, node: usize) -> usize {
        let sum = if symmetry.mirrored && node != 0 { self.n - node } else { node } + symmetry.shift;
        if sum >= self.n { sum - self.n } else { sum }
    }

    #[inline]
    pub fn map_nodes(self, symmetry: Symmetry, nodes: Bits) -> Bits {
        let reflected = || self.moved(nodes.reverse_bits() >> (MAX_BITS - self.n), Move::Plus);
        let (nodes, shift) = (if symmetry.mirrored { reflected() } else { nodes }, symmetry.shift);
        if shift == 0 { nodes } else { (nodes << shift | nodes >> (self.n - shift)) & self.every_node }
    }

    /// The symmetry that takes `node` to node 0.
    #[inline]
    pub fn anchoring(self, node: usize, mirrored: bool) -> Symmetry {
        Symmetry { mirrored, shift: if mirrored || node == 0 { node } else { self.n - node } }
    }

    pub fn symmetries(self) -> impl Iterator<Item = Symmetry> {
        [false, true].into_iter().flat_map(move |mirrored| (0..self.n).map(move |shift| Symmetry { mirrored, shift }))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sets_and_single_nodes_map_alike() {
        for n in [3, 8, 64, 65, 127, 128] {
            let ring = Ring::new(n);
            for node in 0..n {
                for symmetry in ring.symmetries() {
                    assert_eq!(ring.map_nodes(symmetry, 1 << node), 1 << ring.map_node(symmetry, node));
                }
                for step in Move::ALL {
                    assert_eq!(ring.moved(1 << node, step), 1 << step.apply(node, n));
                }
                assert_eq!(ring.map_node(ring.anchoring(node, true), node), 0);
                assert_eq!(ring.map_node(ring.anchoring(node, false), node), 0);
            }
        }
    }
}
