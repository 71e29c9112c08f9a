//! Views that hold every honest robot: where they start, and whether they meet the goal.

use super::start::Visit;
use super::{Facts, Induction, Judge};
use crate::base::{Interval, Refusal, Trail, ensure};
use crate::model::{LemmaInfo, Scene, Span, Unseen};
use crate::program::Goal;
use crate::ring::{Bits, Dir, Id, Move, bits, id_bit, narrow, size};
use crate::views::{Robot, Role, View};
use itertools::Itertools;

/// Where a lemma finds a robot that has crashed or vanished.
const OFF_THE_RING: usize = usize::MAX;

/// What the nodes of a view of everyone say.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Nodes {
    Exact,
    /// Who is with whom, but not how far apart the others are.
    Distinct,
    /// Not even that: any nodes other than node 0 may be one.
    MayMerge,
}

impl Induction<'_> {
    /// Gives `add` views that cover every world that `facts` allow, with each number of faulty robots.
    /// Each robot has one of the blocks of IDs that end at the `boundaries`.
    pub(super) fn all_starts(
        &self,
        boundaries: Bits,
        liars: bool,
        facts: &Facts,
        add: Visit<'_>,
    ) -> Result<(), Refusal> {
        let (setting, states) = (self.context.setting, self.context.possible_states(self.from, facts));
        let ends = [0].into_iter().chain(bits(boundaries).map(|bit| narrow(bit + 1)));
        let blocks = ends.tuple_windows().map(|(before, last): (u8, u8)| Interval(before + 1, last));
        let kinds = blocks.cartesian_product(states).collect_vec();
        let crowds = facts.crowds.get(&self.from).copied().unwrap_or(setting.k);
        Trail::explore(self.context.poll, |trail| {
            let honest = setting.k - trail.below(setting.faulty + 1);
            let (mut robots, mut first_kind): (Vec<Robot>, usize) = (Vec::new(), 0);
            for index in 0..if liars { setting.k } else { honest } {
                // Robots of a role are listed by their nodes and kinds, and the ring is turned until the first is on node 0.
                let (is_honest, last) = (index < honest, robots.last().filter(|_| index != honest).copied());
                let first = last.map_or(0, |last| last.place.into());
                let must_join = || index == 0 || robots.iter().map(|robot| robot.place).dedup().count() >= crowds;
                let place = trail.choose(|| first..if is_honest && must_join() { first + 1 } else { setting.n });
                let place: u8 = narrow(place.unwrap_or(0));
                let neighbour = last.filter(|last| last.place == place);
                let has_room = |ids: Interval| robots.iter().filter(|it| it.ids == ids).count() < size(ids.bits());
                let later_kinds = neighbour.map_or(0, |_| first_kind)..kinds.len();
                let Some(kind) = trail.choose(|| later_kinds.filter(|&kind| has_room(kinds[kind].0))) else {
                    return Ok(());
                };
                let ((ids, state), entry) = (kinds[kind], (self.from == 0).then_some(Move::Stay));
                let mut robot = Robot { role: Role::Liar, place, ids, entry, ..Robot::subject(0, 0, setting) };
                if is_honest {
                    // At the start, robots on one node take the same port for their sense.
                    let sense =
                        || robot.port.or(neighbour.and_then(|it| it.sense)).unwrap_or_else(|| trail.one_of(&Dir::BOTH));
                    robot = Robot { role: Role::Member, state, sense: (self.from == 0).then(sense), ..robot };
                }
                first_kind = kind;
                robots.push(robot);
            }
            if self.may_be(&robots, facts) { add(View::fixed(robots)) } else { Ok(()) }
        })
    }

    /// Whether no trusted robot must be faulty, and no honest one is sure to be without a host.
    fn may_be(&self, robots: &[Robot], facts: &Facts) -> bool {
        let (setting, honest) = (self.context.setting, || robots.iter().filter(|robot| robot.is_honest()));
        let honest_ids = honest().fold(0, |ids, robot| ids | robot.ids.bits());
        let hosts = facts.hosts.get(&self.from).filter(|_| robots.len() == setting.k).unwrap_or(&Bits::MAX);
        let has_host = |place: u8| robots.iter().any(|robot| robot.place == place && robot.ids.bits() & hosts != 0);
        size(setting.trusted & !honest_ids) <= setting.unused_ids() && honest().map(|it| it.place).dedup().all(has_host)
    }
}

impl Judge<'_> {
    /// Like [`Judge::judge_few`], for views of everyone.
    pub(super) fn judge_worlds(&self, round: usize, views: &[View], nodes: Nodes) -> Result<Option<Span>, Refusal> {
        let mut span: Option<Span> = None;
        for view in views {
            self.context.poll.go_on(0)?;
            match self.goal {
                Goal::All(_) => unreachable!("its parts are judged one by one"),
                Goal::Properties(properties) => {
                    ensure(nodes != Nodes::MayMerge, "the properties ask who is with whom")?;
                    self.check_properties(properties, round, view, self.has_explored(view))?
                }
                Goal::Lemma(index, lemma) => {
                    let grounded = bits(view.floating).map(|node| view.grounded(node));
                    for view in grounded.chain((view.floating == 0).then(|| view.clone())) {
                        span = Span::join(span, self.measure_world((*index, lemma), (round, nodes), &view)?);
                    }
                }
            }
        }
        Ok(span)
    }

    /// Whatever the lemma asks and the view leaves open is decided in every way.
    fn measure_world(
        &self,
        (index, lemma): (usize, &LemmaInfo),
        (round, nodes): (usize, Nodes),
        view: &View,
    ) -> Result<Option<Span>, Refusal> {
        let (setting, mut span) = (self.context.setting, None);
        let honest =
            view.robots.iter().filter(|robot| robot.is_honest()).map(|robot| self.sight(round, robot)).collect_vec();
        let byzantine_count = setting.k - honest.len();
        Trail::explore(self.context.poll, |trail| {
            let (honest, anonymous) = (honest.clone(), setting.ids.bits());
            let (ring, may_merge) = ((nodes == Nodes::Exact).then_some(setting.n), nodes == Nodes::MayMerge);
            let mut scene = Scene { ring, may_merge, honest, byzantine_count, anonymous, ..self.empty_scene(round) };
            let mut cast = Cast {
                view,
                is_named: vec![false; view.robots.len()],
                ghosts: setting.k - view.robots.len(),
                unused: setting.unused_ids(),
                trusted: setting.trusted,
            };
            loop {
                match self.machine.measure(index, &scene) {
                    Err(Unseen::Id(id)) => match cast.give(id, &mut scene, trail) {
                        Some(()) => {}
                        None => return Ok(()),
                    },
                    Err(Unseen::Ids) => {
                        match bits(scene.anonymous).next().and_then(|bit| cast.give(bit + 1, &mut scene, trail)) {
                            Some(()) => {}
                            None => return Ok(()),
                        }
                    }
                    Err(Unseen::Node(id)) => {
                        let is_gone = setting.crashes || setting.vanishes && trail.either();
                        let node = if is_gone { Some(OFF_THE_RING) } else { trail.choose(|| 0..setting.n) };
                        scene.byzantine.iter_mut().filter(|it| it.0 == id).for_each(|it| it.1 = node);
                    }
                    Err(Unseen::Places) if setting.keeps_visits => {
                        scene.visited = trail.choose(|| size(view.visited)..=setting.n)
                    }
                    measured => {
                        span = Span::join(span, Judge::admitted(measured, lemma, view)?);
                        return Ok(());
                    }
                }
            }
        })?;
        Ok(span)
    }
}

/// Who can still be given an ID.
struct Cast<'a> {
    view: &'a View,
    is_named: Vec<bool>,
    /// The faulty robots that are not in the view.
    ghosts: usize,
    /// How many IDs may yet be nobody's.
    unused: usize,
    trusted: Bits,
}

impl Cast<'_> {
    /// Decides whose `id` is. `None` if that cannot fit the view.
    fn give(&mut self, id: usize, scene: &mut Scene, trail: &mut Trail) -> Option<()> {
        let (robots, bit): (&[Robot], Bits) = (&self.view.robots, id_bit(id));
        let (ghost, nobody) = (robots.len(), robots.len() + 1);
        let owners = (0..robots.len()).filter(|&index| !self.is_named[index] && robots[index].ids.bits() & bit != 0);
        let may_be_ghost = self.ghosts > 0 && self.trusted & bit == 0;
        let others = may_be_ghost.then_some(ghost).into_iter().chain((self.unused > 0).then_some(nobody));
        let sure = robots.iter().position(|robot| robot.ids.bits() == bit);
        let owner = trail.choose(|| owners.chain(others).filter(|&owner| sure.is_none_or(|sure| sure == owner)))?;
        scene.anonymous &= !bit;
        match robots.get(owner) {
            // The honest robots come first in a view.
            Some(robot) if robot.is_honest() => scene.honest[owner].id = Some(Id::new(id)),
            Some(robot) => scene.byzantine.push((id, Some(robot.place.into()))),
            None if owner == ghost => {
                self.ghosts -= 1;
                scene.byzantine.push((id, None));
            }
            None => self.unused -= 1,
        }
        self.is_named.get_mut(owner).into_iter().for_each(|is_named| *is_named = true);
        let can_be_named = |(robot, is_named): (&Robot, &bool)| *is_named || robot.ids.bits() & scene.anonymous != 0;
        robots.iter().zip(&self.is_named).all(can_be_named).then_some(())
    }
}
