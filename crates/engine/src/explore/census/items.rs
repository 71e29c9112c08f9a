//! What one satellite can add to the next census, in numbers.

use super::deal::Deal;
use super::geometry::{CoreEnd, Geometry, HOME};
use super::load::Load;
use crate::explore::casts::compositions;
use crate::explore::cohort::Cohort;
use itertools::Itertools;
use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Effect {
    /// The robots that end on a place of the core.
    pub inside: Vec<Cohort>,
    /// The crowds that end elsewhere, each with whether that is where the satellite began. Where most
    /// crowds are only counted, their cohorts are left out.
    pub outside: Vec<(Vec<Cohort>, bool)>,
    pub may_break: bool,
}

/// A deal, and the index of an end in its geometry.
pub(super) struct Way {
    pub deal: Arc<Deal>,
    pub geometry: Arc<Geometry>,
    pub end: usize,
}

pub(super) struct Item {
    pub load: Load,
    pub effect: Effect,
    pub ways: Vec<Way>,
}

pub(super) struct Items {
    /// In order of load.
    pub all: Vec<Item>,
    /// The kinds of robot that may end outside the core.
    pub outside_kinds: Vec<Cohort>,
    pub may_break: bool,
}

impl Items {
    /// The items of these satellites, given where the core ends. With no end, they say only who may break.
    pub fn new(satellites: &[(Arc<Deal>, Arc<Geometry>)], core: Option<&CoreEnd>, lists_every_crowd: bool) -> Items {
        let (mut items, mut kinds) = (BTreeMap::<(Load, Effect), Vec<Way>>::new(), BTreeSet::new());
        for (deal, geometry) in satellites {
            let way = |end: usize| Way { deal: Arc::clone(deal), geometry: Arc::clone(geometry), end };
            let Some(core) = core else {
                items
                    .entry((deal.load, Effect { may_break: geometry.may_break, ..Effect::default() }))
                    .or_default()
                    .push(way(0));
                continue;
            };
            let counts: Vec<usize> = deal.parts.iter().map(|part| part.count()).collect();
            for (index, end) in geometry.ends.iter().enumerate().filter(|(_, end)| end.core == *core) {
                let (homes, robots): (Vec<Cohort>, Vec<Cohort>) =
                    end.satellites[0].iter().partition(|it| it.tag() == HOME);
                for mut inside in with_counts(&robots, &counts) {
                    let outside = inside.split_off(inside.partition_point(|it| it.node() < core.places));
                    kinds.extend(outside.iter().map(|it| it.kind().on(0)));
                    let crowd = |here: &[Cohort]| {
                        let cohorts = here.iter().filter(|_| lists_every_crowd).map(|it| it.on(0)).collect();
                        (cohorts, homes.iter().any(|home| home.node() == here[0].node()))
                    };
                    let outside = outside.chunk_by(|a, b| a.node() == b.node()).map(crowd).sorted().collect();
                    items
                        .entry((deal.load, Effect { inside, outside, may_break: false }))
                        .or_default()
                        .push(way(index));
                }
            }
        }
        let all = items.into_iter().map(|((load, effect), ways)| Item { load, effect, ways }).collect();
        Items {
            all,
            outside_kinds: kinds.into_iter().collect(),
            may_break: satellites.iter().any(|(_, it)| it.may_break),
        }
    }
}

/// Every way to give tagged cohorts their true counts, where the part with tag t has `counts[t]` robots.
pub(super) fn with_counts(tagged: &[Cohort], counts: &[usize]) -> Vec<Vec<Cohort>> {
    let mut ways: Vec<Vec<Cohort>> = vec![Vec::new()];
    for (tag, &count) in counts.iter().enumerate() {
        let ends = tagged.iter().filter(|it| it.tag() == tag);
        let Some(spare) = count.checked_sub(ends.clone().map(|it| it.count()).sum()) else { return Vec::new() };
        let exact = |(end, extra): (&Cohort, usize)| end.kind().with_tag(0).with_count(end.count() + extra);
        match ends.clone().exactly_one() {
            Ok(end) if end.is_lower_bound() || spare == 0 => {
                ways.iter_mut().for_each(|way| way.push(exact((end, spare))))
            }
            _ => {
                let limits = ends.clone().map(|end| if end.is_lower_bound() { spare } else { 0 }).collect();
                let shares =
                    compositions(limits, spare).map(|extras| ends.clone().zip(extras).map(exact).collect_vec());
                ways = shares.cartesian_product(&ways).map(|(share, way)| [&way[..], &share].concat()).collect();
            }
        }
    }
    ways.iter_mut().for_each(|way| Cohort::normalize(way, None));
    ways
}
