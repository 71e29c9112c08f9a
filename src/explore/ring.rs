//! Sets of nodes as 64-bit words, and the symmetries of the ring.

use crate::ring::Move;

/// The indices of the set bits, in ascending order.
#[inline]
pub(super) fn bits(mut word: u64) -> impl Iterator<Item = usize> + Clone {
    std::iter::from_fn(move || {
        let bit = word.trailing_zeros() as usize;
        word &= word.wrapping_sub(1);
        (bit < 64).then_some(bit)
    })
}

/// The lowest `count` bits, or all 64.
#[inline]
pub(super) fn low_bits(count: usize) -> u64 {
    if count >= 64 { u64::MAX } else { (1 << count) - 1 }
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Ring {
    pub n: usize,
}

/// Reflect in node 0 if `mirrored`, then rotate by `shift`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Symmetry {
    pub mirrored: bool,
    pub shift: usize,
}

impl Ring {
    pub fn every_node(self) -> u64 {
        low_bits(self.n)
    }

    /// Where `nodes` are after `step`.
    #[inline]
    pub fn moved(self, nodes: u64, step: Move) -> u64 {
        self.rotated(nodes, step.apply(0, self.n))
    }

    /// The nodes at most one move from `nodes`.
    pub fn widened(self, nodes: u64) -> u64 {
        nodes | self.moved(nodes, Move::Plus) | self.moved(nodes, Move::Minus)
    }

    #[inline]
    pub fn map_node(self, symmetry: Symmetry, node: usize) -> usize {
        let sum = if symmetry.mirrored && node != 0 { self.n - node } else { node } + symmetry.shift;
        if sum >= self.n { sum - self.n } else { sum }
    }

    #[inline]
    pub fn map_nodes(self, symmetry: Symmetry, nodes: u64) -> u64 {
        let nodes = if symmetry.mirrored { self.rotated(nodes.reverse_bits() >> (64 - self.n), 1) } else { nodes };
        self.rotated(nodes, symmetry.shift)
    }

    /// The symmetry that takes `node` to node 0.
    #[inline]
    pub fn anchoring(self, node: usize, mirrored: bool) -> Symmetry {
        Symmetry { mirrored, shift: if mirrored || node == 0 { node } else { self.n - node } }
    }

    pub fn symmetries(self) -> impl Iterator<Item = Symmetry> {
        [false, true].into_iter().flat_map(move |mirrored| (0..self.n).map(move |shift| Symmetry { mirrored, shift }))
    }

    #[inline]
    fn rotated(self, nodes: u64, shift: usize) -> u64 {
        if shift == 0 { nodes } else { (nodes << shift | nodes >> (self.n - shift)) & low_bits(self.n) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sets_and_single_nodes_map_alike() {
        for n in [3, 8, 63, 64] {
            let ring = Ring { n };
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
