//! Sets of views, and what they say about any one honest robot and any two.

use super::canonical::rotated;
use super::ids::can_have_ids;
use super::{Blur, FLOATING, Kept, Robot, Robots, Role, View};
use crate::automaton::StateRef;
use crate::base::{Poll, Refusal};
use crate::ring::{Bits, Dir, bits};
use itertools::Itertools;
use rustc_hash::FxHashMap;

/// Views with the same robots are one entry: it floats where any of them does, and has the visits that all have.
#[derive(Clone, Default)]
pub struct Table(FxHashMap<Robots, (Bits, Bits)>);

/// The other robots, by the landmark's state and port.
type Around = FxHashMap<(StateRef, Dir), Table>;

impl Table {
    /// What an entry becomes when it takes in `view`.
    pub fn either((floating, visited): (Bits, Bits), view: &View) -> (Bits, Bits) {
        (floating | view.floating, visited & view.visited)
    }

    pub fn insert(&mut self, mut view: View) {
        let entry = self.0.entry(std::mem::take(&mut view.robots)).or_insert((0, view.visited));
        *entry = Table::either(*entry, &view);
    }

    pub fn covers(&self, view: &View) -> bool {
        self.0
            .get(&view.robots)
            .is_some_and(|(floating, visited)| view.floating & !floating == 0 && visited & !view.visited == 0)
    }

    pub fn size(&self) -> usize {
        self.0.len()
    }

    pub fn into_views(self) -> Vec<View> {
        self.0
            .into_iter()
            .map(|(robots, (floating, visited))| View { robots, floating, visited })
            .sorted_unstable()
            .collect()
    }
}

impl FromIterator<View> for Table {
    fn from_iter<I: IntoIterator<Item = View>>(views: I) -> Table {
        let mut table = Table::default();
        views.into_iter().for_each(|view| table.insert(view));
        table
    }
}

impl Blur<'_> {
    /// Gives `emit` the forms of `view`, unless its robots cannot have distinct IDs.
    pub fn forms_if_possible(&self, mut view: View, faulty: Bits, emit: &mut impl FnMut(View)) {
        if can_have_ids(&mut view.robots, 0, faulty) {
            self.forms(view, emit);
        }
    }
}

/// Views of just one subject or two, which cover each honest robot, and any two of them that both `matter`.
///
/// `views` must cover the same, or each honest robot together with one landmark.
pub fn project(
    views: &[View],
    blur: &Blur<'_>,
    matters: impl Fn(&Robot) -> bool,
    poll: Poll<'_>,
) -> Result<Vec<View>, Refusal> {
    let mut table = Table::default();
    let mut add = |robots: &[Robot], floating: Bits| {
        let number = |(number, robot): (u8, &Robot)| Robot { role: Role::Subject(number), ..*robot };
        let view = View { floating, ..View::fixed((0..).zip(robots).map(number)) };
        blur.forms_if_possible(view, 0, &mut |view| table.insert(view));
    };
    let mut around = Around::default();
    for view in views {
        poll.go_on(0)?;
        let honest: Robots = view.robots.iter().filter(|robot| robot.role < Role::Witness).copied().collect();
        match (view.landmark(), &honest[..]) {
            (_, [only]) => add(&[Robot { place: 0, ..*only }], 0),
            (None, pair) if pair.iter().all(&matters) => add(pair, view.floating),
            (Some(landmark), [_, others @ ..]) => {
                // With companions, no view has the landmark alone.
                if view.subjects().next().is_none() {
                    add(&[Robot { place: 0, ..*landmark }], 0);
                }
                for other in others {
                    add(&[Robot { place: 0, ..*other }], 0);
                    if matters(other) && matters(landmark) {
                        add(&[*landmark, *other], view.floating);
                        add(&[*other, *landmark], view.floating);
                    }
                    if matters(other) {
                        seen_from_landmark(view, (landmark, other), blur.n, &mut around);
                    }
                }
            }
            _ => {}
        }
    }
    // Two subjects have one landmark between them, which fixes how they stand to each other.
    for subjects in around.values() {
        for (tried, ((first, (nodes, _)), (second, (others, _)))) in
            subjects.0.iter().cartesian_product(&subjects.0).enumerate()
        {
            poll.go_on(tried)?;
            let distances = bits(*nodes).fold(0, |all, node| all | rotated(*others, (blur.n - node) % blur.n, blur.n));
            add(&[Robot { place: 0, ..first[0] }, second[0]], distances);
        }
    }
    Ok(table.into_views())
}

/// Adds `robot` as floating, with its nodes counted from the landmark and in the landmark's sense.
/// It goes under the landmark's state and port.
fn seen_from_landmark(view: &View, (landmark, robot): (&Robot, &Robot), n: usize, around: &mut Around) {
    let nodes_of = |robot: &Robot| if robot.place == FLOATING { view.floating } else { 1 << robot.place };
    let shifted = bits(nodes_of(landmark)).map(|node| rotated(nodes_of(robot), (n - node) % n, n));
    let floating = if robot.place == landmark.place { 1 } else { shifted.fold(0, |all, nodes| all | nodes) };
    // It gets a new partner, whom it may have met.
    let kept = Kept { may_hold_partner: true, ..robot.kept };
    let seen = View { floating, ..View::fixed([Robot { place: FLOATING, kept, ..*robot }]) };
    for (sense, port) in Dir::BOTH.into_iter().cartesian_product(Dir::BOTH) {
        if landmark.sense.is_none_or(|it| it == sense) && landmark.port.is_none_or(|it| it == port) {
            let (seen, port) =
                if sense == Dir::Plus { (seen.clone(), port) } else { (seen.mirrored(n), port.opposite()) };
            around.entry((landmark.state, port)).or_default().insert(seen);
        }
    }
}
