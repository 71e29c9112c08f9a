//! The last resort: the joint search from every initial configuration.

use super::stage::Stage;
use crate::automaton::Blocks;
use crate::effort::{Halt, ShouldStop, Tally, Trail, within_budget};
use crate::explore::casts::{Roles, casts};
use crate::explore::cohort::Cohort;
use crate::explore::context::Context;
use crate::explore::joint::{Byzantine, Cast, Search, State, Style};
use crate::explore::reductions::{Reduction, Reductions};
use crate::explore::ring::Ring;
use crate::explore::witness::{Doubt, Examination, Finding};
use crate::ring::{Bits, Dir, bits, low_bits, size};
use itertools::Itertools;

pub(in crate::explore) struct ExactStage<'a> {
    pub context: Context<'a>,
    pub blocks: Blocks,
    /// The most work for one class.
    pub polls: Option<u64>,
}

/// Who is Byzantine, and the nodes on which honest robots start.
pub(in crate::explore) struct Class {
    pub roles: Roles,
    nodes: Bits,
}

impl ExactStage<'_> {
    pub fn has_anonymous(&self) -> bool {
        self.blocks.iter().any(|block| !block.is_power_of_two())
    }

    fn layouts(&self, robots: usize) -> impl Iterator<Item = Bits> + Send + use<> {
        let (ring, symmetric) = (self.context.ring, self.context.allows(Reduction::Symmetry));
        (1..=if self.context.instance.about.starts_gathered { 1 } else { robots }).flat_map(move |size| {
            // Combinations come in lexicographic order, so those with node 0 come first.
            let sets = (0..ring.n).combinations(size).map(|nodes| nodes.iter().map(|node| 1 << node).sum::<Bits>());
            sets.take_while(move |nodes| !symmetric || nodes & 1 == 1)
                .filter(move |&nodes| !symmetric || is_least_image(ring, nodes))
        })
    }

    /// Adds every start of the class to a search that has begun.
    pub fn seed(&self, class: &Class, search: &mut Search<'_>) -> Result<(), Halt> {
        let states = Dir::BOTH.map(|port| search.behaviour().initial(port)).into_iter().dedup().collect_vec();
        let anywhere = |&block: &u8| Byzantine { nodes: self.context.ring.every_node, block };
        let mut state = State { byzantine: class.roles.byzantine.iter().map(anywhere).collect(), ..State::default() };
        let mut trail = Trail::default();
        loop {
            place(class, &mut trail, &mut state.cohorts);
            for crowd in state.cohorts.chunk_by_mut(|a, b| a.node() == b.node()) {
                let initial = trail.choose_from(&states);
                crowd.iter_mut().for_each(|cohort| *cohort = cohort.with_state(initial));
            }
            search.add(&state)?;
            if !trail.advance() {
                return Ok(());
            }
        }
    }
}

/// One way to put the honest robots on just the class's nodes. Those of one block go in ascending order of node.
fn place(class: &Class, trail: &mut Trail, cohorts: &mut Vec<Cohort>) {
    let (mut empty, mut left) = (class.nodes, class.roles.honest.iter().sum::<usize>());
    cohorts.clear();
    for (block, &count) in class.roles.honest.iter().enumerate() {
        let (later, mut lowest) = (left - count, 0);
        for _ in 0..count {
            left -= 1;
            // The robots that are left must be able to fill the nodes that are, and only later blocks can go back.
            let leaves_enough =
                |&node: &usize| size(empty & low_bits(node)) <= later && size(empty & !(1 << node)) <= left;
            lowest = trail
                .choose_bit(bits(class.nodes >> lowest << lowest).filter(leaves_enough).map(|node| 1 << node).sum());
            empty &= !(1 << lowest);
            cohorts.push(Cohort::new(block, 0, 1).on(lowest));
        }
    }
    Cohort::normalize(cohorts, None);
}

fn is_least_image(ring: Ring, nodes: Bits) -> bool {
    bits(nodes)
        .all(|node| [false, true].into_iter().all(|flip| nodes <= ring.map_nodes(ring.anchoring(node, flip), nodes)))
}

impl Stage for ExactStage<'_> {
    type Class = Class;

    const PATIENCE: u64 = 48;

    fn label(&self) -> String {
        let robots = if self.has_anonymous() { "cohorts" } else { "named" };
        format!("rounds 0..{}, {robots}{}", self.context.horizon(), if self.polls.is_some() { ", briefly" } else { "" })
    }

    fn reductions(&self) -> Reductions {
        self.context.using(&Reduction::JOINT).keeping_if(Reduction::Cohorts, self.has_anonymous())
    }

    fn is_shared_out(&self) -> bool {
        self.polls.is_none()
    }

    fn classes(&self) -> impl Iterator<Item = Class> + Send {
        casts(self.context.instance, &self.blocks).flat_map(|roles| {
            self.layouts(roles.honest.iter().sum()).map(move |nodes| Class { roles: roles.clone(), nodes })
        })
    }

    fn examine(&self, class: &Class, should_stop: ShouldStop<'_>, tally: &mut Tally) -> Result<Finding, Halt> {
        let mut examination = Examination {
            style: Style { context: self.context, blocks: &self.blocks, remembers_ports: false, reflects: true },
            first_round: 0,
            cast: Cast { tracked: class.roles.byzantine.clone(), ..Cast::default() },
            existing: self
                .blocks
                .iter()
                .zip(&class.roles.honest)
                .filter(|(_, count)| **count > 0)
                .map(|(ids, _)| ids)
                .sum(),
            cuts: None,
            near_miss: None,
        };
        let run = |should_stop: ShouldStop<'_>| examination.run(&|search| self.seed(class, search), should_stop, tally);
        Ok(within_budget(self.polls.unwrap_or(u64::MAX), should_stop, run)?.unwrap_or(Finding::Doubt(Doubt::TooLong)))
    }
}
