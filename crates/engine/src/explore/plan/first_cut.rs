//! The kinds of robot at the cut from which a later search starts.

use super::focus_stage::FocusStage;
use super::formations::Unproved;
use super::planner::Planner;
use super::stage::{End, Executor, Stage};
use crate::effort::{Tally, map_in_parallel};
use crate::explore::census::FirstCut;
use crate::explore::pair::{PairSearch, Robot, Survey};
use crate::explore::reductions::{Reduction, Reductions};
use crate::model::Span;
use crate::ring::{Bits, Move};
use itertools::Itertools;
use rustc_hash::FxHashMap;

/// A state and an entry port, with the IDs of the robots that may have them.
type Kind = (u32, Move, Bits);

/// What the pairs of one class show at a cut, with their mirror images.
struct ClassAtCut {
    /// With the IDs of their class.
    kinds: Vec<Kind>,
    /// Both robots of each pair, if its first may be an anchor.
    beside_anchors: Vec<Kind>,
    /// The first robots, with the IDs that are surely on their node.
    attachments: Vec<Kind>,
    companions: Vec<[(u32, Move); 2]>,
}

impl<E: Executor> Planner<'_, E> {
    /// The kinds of robot at a cut that `unproved` has shown. Censuses need an automaton.
    pub(super) fn first_cut(
        &mut self,
        unproved: &Unproved<'_>,
        (round, leaders): (usize, Bits),
    ) -> Result<Option<FirstCut>, End> {
        let (Some(_), should_stop) = (self.context.automaton, self.should_stop) else { return Ok(None) };
        let (stage, label) = (&unproved.stage, unproved.label_of_cut(round, leaders));
        let anchors = if stage.names_both() { Bits::MAX } else { unproved.anchors_of(round, leaders) };
        let follow = |(): &mut (), (ids, _): &([Bits; 2], Survey)| {
            let (mut search, mut tally) = (stage.search(*ids, should_stop), Tally::default());
            for _ in 0..round {
                search.advance(&mut tally)?;
                tally.states += search.robots().filter(|&(index, _)| index == 0).count() as u64;
            }
            Ok((ClassAtCut::of(&search, stage, *ids, anchors), tally))
        };
        let reductions = stage.reductions().union(Reductions::from_iter([Reduction::Cuts]));
        let classes: Vec<ClassAtCut> = self.executor.derive(label.clone(), reductions, |tally| {
            tally.span = unproved.surveys.iter().map(|(_, survey)| survey.span).fold(None, Span::join);
            let found = map_in_parallel(&unproved.surveys, || (), follow)?.into_iter();
            Ok(found.update(|(_, own)| tally.add(std::mem::take(own))).map(|(class, _)| class).collect())
        })?;
        self.executor.relabel(label, unproved.surveys.len());
        let [mut beside_anchors, mut attached_to] = [(); 2].map(|()| FxHashMap::<(u32, Move), Bits>::default());
        for class in &classes {
            for &(state, entry, ids) in &class.beside_anchors {
                *beside_anchors.entry((state, entry)).or_default() |= ids;
            }
            for &(state, entry, ids) in &class.attachments {
                *attached_to.entry((state, entry)).or_insert(leaders) &= ids;
            }
        }
        let occurs = |&(state, entry, ids): &Kind| beside_anchors.get(&(state, entry)).is_some_and(|it| it & ids != 0);
        let merge = |a: Kind, b: Kind| if (a.0, a.1) == (b.0, b.1) { Ok((a.0, a.1, a.2 | b.2)) } else { Err((a, b)) };
        let kinds = classes.iter().flat_map(|it| it.kinds.iter().copied()).filter(occurs).sorted().coalesce(merge);
        let companions = classes.iter().flat_map(|it| it.companions.iter().copied()).collect();
        Ok(Some(FirstCut { round, leaders, kinds: kinds.collect(), companions, attached_to }))
    }
}

impl ClassAtCut {
    fn of(search: &PairSearch<'_>, stage: &FocusStage<'_>, class: [Bits; 2], anchors: Bits) -> ClassAtCut {
        let mirrored = |(state, entry, ids): Kind| (stage.context.mirror(search.round, state), entry.reversed(), ids);
        let with_images = |robots: &mut dyn Iterator<Item = (Robot, Bits)>| {
            let kinds = robots.map(|(robot, ids)| (robot.state, robot.entry, ids));
            kinds.flat_map(|kind| [kind, mirrored(kind)]).unique().collect_vec()
        };
        let of_class = search.robots().filter(|&(index, _)| index == 0 || stage.names_both());
        let beside_anchors = search.robots().filter(|_| class[0] & anchors != 0);
        let companions = search.companions().map(|two| two.map(|it| (it.state, it.entry, 0)));
        let companions = companions.flat_map(|two| [two, two.map(mirrored)]).flat_map(|[a, b]| [[a, b], [b, a]]);
        ClassAtCut {
            kinds: with_images(&mut of_class.map(|(index, &robot)| (robot, class[index]))),
            beside_anchors: with_images(&mut beside_anchors.map(|(index, &robot)| (robot, robot.ids & class[index]))),
            attachments: with_images(&mut search.attachments()),
            companions: companions.map(|two| two.map(|(state, entry, _)| (state, entry))).unique().collect(),
        }
    }
}
