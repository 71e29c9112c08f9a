//! Breadth-first search, one round at a time.

use super::canonical::Canonizer;
use super::expand::{Expander, Opening};
use super::layer::{Layer, Packing};
use super::state::State;
use crate::automaton::Behaviour;
use crate::effort::{Halt, ShouldStop, Tally, Trail, add_work, poll};
use crate::explore::cohort::robots_in;
use crate::explore::context::Context;
use crate::explore::node::Memo;
use crate::explore::reductions::Reduction;
use crate::ring::Bits;

/// What the searches of one [`Search`] have in common, so that they can share the outcomes of nodes.
#[derive(Clone, Copy)]
pub(in crate::explore) struct Style<'a> {
    pub context: Context<'a>,
    pub blocks: &'a [Bits],
    pub remembers_ports: bool,
    /// Whether a state may be replaced by its mirror image.
    pub reflects: bool,
}

/// The robots of one search, beyond its start states.
#[derive(Clone, Debug, Default)]
pub(in crate::explore) struct Cast {
    /// The block of each Byzantine robot whose node is tracked, and of each whose node is not.
    pub tracked: Vec<u8>,
    pub untracked: Vec<u8>,
    /// A higher count becomes a lower bound.
    pub cap: Option<usize>,
    pub opening: Option<Opening>,
}

pub(in crate::explore) struct Search<'a> {
    pub style: Style<'a>,
    pub should_stop: ShouldStop<'a>,
    /// If set, it collects every layer before the current one.
    pub(super) history: Option<Vec<Layer>>,
    /// The states after `round`.
    pub layer: Layer,
    pub round: usize,
    pub(super) expander: Expander<'a>,
    packing: Packing,
    spare: Layer,
    filer: Filer,
}

impl<'a> Search<'a> {
    pub fn new(style: Style<'a>, should_stop: ShouldStop<'a>) -> Search<'a> {
        let Style { context, blocks, remembers_ports, reflects } = style;
        let (set_words, merges) = (context.ring.n.div_ceil(64), context.allows(Reduction::Whereabouts));
        Search {
            style,
            should_stop,
            history: None,
            layer: Layer::default(),
            round: 0,
            expander: Expander::new(Memo::new(context, blocks, remembers_ports, should_stop), context),
            packing: Packing { set_words, has_ports: remembers_ports, byzantine: Vec::new(), merges },
            spare: Layer::default(),
            filer: Filer { canonizer: Canonizer::new(reflects), single: State::default(), trail: Trail::default() },
        }
    }

    pub fn memo(&mut self) -> &mut Memo<'a> {
        &mut self.expander.memo
    }

    pub fn behaviour(&self) -> &Behaviour<'a> {
        &self.expander.memo.enumerator.behaviour
    }

    /// Starts afresh, with no state, after `round`.
    pub fn begin(&mut self, round: usize, cast: Cast, keeps_history: bool) {
        (self.expander.untracked, self.expander.cap, self.expander.opening) = (cast.untracked, cast.cap, cast.opening);
        (self.round, self.packing.byzantine, self.history) = (round, cast.tracked, keeps_history.then(Vec::new));
        self.layer.reset(&self.packing);
    }

    pub fn add(&mut self, state: &State) -> Result<(), Halt> {
        poll(self.should_stop)?;
        // An opening speaks of the nodes as they are numbered now.
        match self.expander.opening {
            Some(_) => self.layer.insert(state),
            None => self.filer.file(state, self.round, &self.style.context, &mut self.layer, self.should_stop),
        }
    }

    /// Replaces the layer with the next.
    pub fn advance(&mut self, tally: &mut Tally) -> Result<(), Halt> {
        let (mut cursor, mut state, round, context) = (0, State::default(), self.round, self.style.context);
        self.spare.reset(&self.packing);
        while self.layer.read(&mut cursor, &mut state) {
            poll(self.should_stop)?;
            state.for_each_removal(removals_left(&state, &context), &mut |state, _| {
                self.expander.expand(state, round, &mut |successor, _| {
                    tally.successors += 1;
                    if tally.successors.is_multiple_of(16) {
                        add_work(16 * context.instance.k() as u64);
                        poll(self.should_stop)?;
                    }
                    self.filer.file(successor, round + 1, &context, &mut self.spare, self.should_stop)
                })
            })?;
        }
        self.round += 1;
        std::mem::swap(&mut self.layer, &mut self.spare);
        if let Some(history) = &mut self.history {
            history.push(std::mem::take(&mut self.spare));
        }
        self.count(tally);
        Ok(())
    }

    /// Adds the current layer to `tally`.
    pub fn count(&self, tally: &mut Tally) {
        tally.states += self.layer.len() as u64;
        tally.stored_bytes += self.layer.bytes() as u64;
    }

    pub fn for_each_state(&self, mut visit: impl FnMut(&State) -> Result<(), Halt>) -> Result<(), Halt> {
        let (mut cursor, mut state) = (0, State::default());
        while self.layer.read(&mut cursor, &mut state) {
            poll(self.should_stop)?;
            visit(&state)?;
        }
        Ok(())
    }
}

/// How many more robots may crash.
pub(super) fn removals_left(state: &State, context: &Context<'_>) -> usize {
    let instance = context.instance;
    if instance.switches.crash { instance.faulty() + robots_in(&state.cohorts) - instance.k() } else { 0 }
}

/// Puts states into a layer in the form that the reductions ask for.
struct Filer {
    canonizer: Canonizer,
    single: State,
    trail: Trail,
}

impl Filer {
    #[inline]
    fn file(
        &mut self,
        state: &State,
        round: usize,
        context: &Context<'_>,
        layer: &mut Layer,
        should_stop: ShouldStop<'_>,
    ) -> Result<(), Halt> {
        let mut insert = |state: &State| {
            layer.insert(if context.allows(Reduction::Symmetry) {
                self.canonizer.canonical(state, round, context)
            } else {
                state
            })
        };
        if context.allows(Reduction::Whereabouts) {
            return insert(state);
        }
        self.single.clone_from(state);
        self.trail.clear();
        loop {
            poll(should_stop)?;
            for (single, robot) in self.single.byzantine.iter_mut().zip(&state.byzantine) {
                single.nodes = 1 << self.trail.choose_bit(robot.nodes);
            }
            insert(&self.single)?;
            if !self.trail.advance() {
                return Ok(());
            }
        }
    }
}
