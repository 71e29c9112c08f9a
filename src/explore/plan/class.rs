//! Classes: the independent parts of a stage, and so the unit of threads, checkpoints and shards.

use super::{Method, Shortcut, Stage};
use crate::concrete::literal;
use crate::explore::{Reduction, Ring, bits};
use crate::model::{Formation, Scope};
use itertools::Itertools;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Class {
    /// The IDs of the named honest robots.
    pub(in crate::explore) honest: Vec<usize>,
    pub(in crate::explore) anonymous_honest: usize,
    /// The IDs of the Byzantine robots in ascending order, then a 0 for each anonymous one.
    pub(in crate::explore) byzantine: Vec<usize>,
    /// The nodes on which honest robots start.
    pub(in crate::explore) nodes: u64,
    /// For the literal search, in place of all the above.
    pub(in crate::explore) literal: Option<literal::Class>,
}

pub(crate) type Classes<'a> = Box<dyn Iterator<Item = Class> + Send + 'a>;

impl Stage<'_> {
    /// The classes in a fixed order. They are made on demand, because there can be too many to list.
    pub fn classes(&self) -> Classes<'_> {
        match self.method {
            Method::Focus => Box::new(self.focused_robots().map(|honest| Class { honest, ..Class::default() })),
            Method::Literal => Box::new(
                literal::classes(self.instance).map(|class| Class { literal: Some(class), ..Class::default() }),
            ),
            Method::Cohorts | Method::Named => Box::new(
                self.casts().flat_map(|cast| self.layouts(&cast).map(move |nodes| Class { nodes, ..cast.clone() })),
            ),
        }
    }

    /// Robots 1..=k mark the nodes of the start formation. Of these, how many are named, and how
    /// many other nodes may hold honest robots.
    pub(in crate::explore) fn leaders_and_free_nodes(&self) -> (usize, usize) {
        match self.start_formation() {
            Formation::Anywhere => (0, self.instance.n()),
            Formation::Gathered => (0, 1),
            Formation::WithLeaders(leaders) => {
                (leaders.min(self.named_ids()), leaders.saturating_sub(self.named_ids()))
            }
        }
    }

    /// Unless the goal speaks of pairs, it is enough to pair each robot with the lowest honest one.
    fn focused_robots(&self) -> impl Iterator<Item = Vec<usize>> + Send + use<> {
        let (ids, is_solo) = (self.instance.params.id_bound(), self.shortcut == Some(Shortcut::Solo));
        let lower_limit = match self.scope() {
            _ if is_solo => 0,
            Some(Scope::Pairs) => ids,
            _ => self.lowest_honest_limit(),
        };
        let pairs = (1..=lower_limit).flat_map(move |lower| (lower + 1..=ids).map(move |higher| vec![lower, higher]));
        let may_be_alone = is_solo || self.instance.f() + 1 == self.instance.n();
        pairs.chain((1..=ids).filter(move |_| may_be_alone).map(|id| vec![id]))
    }

    /// Who exists and who is Byzantine. Large Byzantine sets with low IDs come first, as the likeliest to fail.
    pub(in crate::explore) fn casts(&self) -> impl Iterator<Item = Class> + Send + use<> {
        let (n, named) = (self.instance.n(), self.named_ids());
        let anonymous_ids = self.instance.params.id_bound() - named;
        // Two robots must stay honest to witness a failed cut.
        let fewest = if self.reductions().has(Reduction::MostByzantine) { self.instance.f().min(n - 2) } else { 0 };
        (fewest..=self.instance.f()).rev().flat_map(move |byzantine| {
            let sizes = (n.saturating_sub(anonymous_ids)..=n.min(named)).rev();
            sizes.flat_map(move |size| (1..=named).combinations(size)).flat_map(move |present| {
                let anonymous = n - present.len();
                let sizes = (byzantine.saturating_sub(anonymous)..=byzantine.min(present.len())).rev();
                let choices = present.clone();
                sizes.flat_map(move |size| choices.clone().into_iter().combinations(size)).map(move |mut ids| {
                    let honest: Vec<usize> = present.iter().copied().filter(|id| !ids.contains(id)).collect();
                    let anonymous_honest = anonymous - (byzantine - ids.len());
                    ids.resize(byzantine, 0);
                    Class { honest, anonymous_honest, byzantine: ids, ..Class::default() }
                })
            })
        })
    }

    /// The most nodes on which a cast's honest robots can start, riders aside.
    pub(in crate::explore) fn most_start_nodes(&self, cast: &Class) -> usize {
        let (leaders, free) = self.leaders_and_free_nodes();
        let honest_leaders = cast.honest.iter().filter(|&&id| id <= leaders).count();
        (free + honest_leaders).min(cast.honest.len() + cast.anonymous_honest)
    }

    fn layouts(&self, cast: &Class) -> impl Iterator<Item = u64> + Send + use<> {
        let (ring, symmetric) = (Ring { n: self.instance.n() }, self.allowed.has(Reduction::Symmetry));
        let leaders = self.leaders_and_free_nodes().0;
        let all_can_ride = cast.byzantine.iter().any(|id| (1..=leaders).contains(id));
        (usize::from(!all_can_ride)..=self.most_start_nodes(cast)).flat_map(move |size| {
            // Combinations come in lexicographic order, so those with node 0 come first.
            let sets = (0..ring.n).combinations(size).map(|nodes| nodes.iter().map(|node| 1u64 << node).sum::<u64>());
            sets.take_while(move |nodes| !symmetric || size == 0 || nodes & 1 == 1)
                .filter(move |&nodes| !symmetric || is_least_image(ring, nodes))
        })
    }
}

fn is_least_image(ring: Ring, nodes: u64) -> bool {
    bits(nodes)
        .all(|node| [false, true].into_iter().all(|flip| nodes <= ring.map_nodes(ring.anchoring(node, flip), nodes)))
}
