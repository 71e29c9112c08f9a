//! A diagram without the robot's own ID, for a step that only compares that ID with the others here.
//!
//! `here.lowest() == me.id` is compiled to a branch for each ID, and views of two robots then try every pair of IDs.
//! But all its runs are told apart by one count: of the robots here with a lower ID. So each run is described by the
//! answers that mention no ID, and by the range of each such count. A decision tree is then fitted to the runs.

use super::arena::below;
use super::partial::PartialArena;
use crate::checker::automaton::{Node, NodeRef, Question, Run, Whom};
use crate::checker::base::{Interval, Setting};
use itertools::Itertools;

/// A step that asks about more kinds of robots than this is left as it is.
const MOST_KINDS: usize = 4;

/// One run of the step.
struct Example {
    /// The answers that mention no ID.
    plain: Vec<(Question, u8)>,
    /// For each of [`Fitting::counts`], the answers that it may have.
    ranges: Vec<Interval>,
    leaf: NodeRef,
}

/// The runs that a question sends down each arc, with the arc's highest answer.
type Split<'a> = Vec<(u8, Vec<&'a Example>)>;

#[derive(Default)]
pub(super) struct Fitting {
    /// The questions about lower and higher IDs that may take the place of the step's own.
    counts: Vec<Question>,
    examples: Vec<Example>,
}

fn mentions_ids(question: Question, setting: &Setting) -> bool {
    matches!(question, Question::Me | Question::Lowest(_)) || question.whom().is_some_and(|it| it.ids != setting.ids)
}

impl Fitting {
    /// Notes which robots a run tells apart by their IDs.
    pub fn note_questions(&mut self, run: &Run<'_>, setting: &Setting) {
        let about_ids = run.answers.iter().filter(|asked| mentions_ids(asked.0, setting));
        for whom in about_ids.filter_map(|asked| asked.0.whom()).map(|whom| Whom { ids: setting.ids, ..whom }) {
            if self.counts.len() <= 2 * MOST_KINDS && !self.counts.contains(&Question::Lower(whom)) {
                self.counts.extend([Question::Lower(whom), Question::Higher(whom)]);
            }
        }
    }

    /// Whether the diagram at `root` tells many IDs apart, and these questions might do instead.
    pub fn is_worth_trying(&self, arena: &PartialArena, root: NodeRef, setting: &Setting) -> bool {
        let own_ids = below(&arena.arena.nodes, [root]).flat_map(|node| match node {
            Node::Ask(Question::Me, arcs) => &arcs[..],
            _ => &[],
        });
        let tells_many_apart = || 2 * own_ids.map(|arc| arc.0).unique().count() > setting.ids.1.into();
        setting.impostors == 0 && (1..=2 * MOST_KINDS).contains(&self.counts.len()) && tells_many_apart()
    }

    pub fn add(&mut self, run: &Run<'_>, leaf: NodeRef, setting: &Setting) {
        let plain = run.answers.iter().filter(|asked| !mentions_ids(asked.0, setting));
        self.examples.push(Example {
            plain: plain.map(|&(question, answer)| (question, answer.0)).collect(),
            ranges: self.counts.iter().map(|&question| run.possible_answers(question)).collect(),
            leaf,
        });
    }

    /// `None` if the runs depend on IDs in some other way too.
    pub fn diagram(&self, arena: &mut PartialArena) -> Option<NodeRef> {
        self.fit(arena, &self.examples.iter().collect_vec(), &[])
    }

    fn fit(&self, arena: &mut PartialArena, examples: &[&Example], asked: &[Question]) -> Option<NodeRef> {
        if is_uniform(examples) {
            return examples.first().map(|example| example.leaf);
        }
        let (question, split) = by_a_plain_answer(examples, asked).or_else(|| self.by_a_count(examples, asked))?;
        let asked = [asked, &[question]].concat();
        let arcs = split
            .into_iter()
            .map(|(highest, examples)| Some((Interval(0, highest), self.fit(arena, &examples, &asked)?)));
        let arcs: Vec<(Interval, NodeRef)> = arcs.collect::<Option<_>>()?;
        Some(arena.ask(question, arcs))
    }

    /// By the count that settles the most runs, if any settles one.
    fn by_a_count<'a>(&self, examples: &[&'a Example], asked: &[Question]) -> Option<(Question, Split<'a>)> {
        let unasked = self.counts.iter().enumerate().filter(|(_, question)| !asked.contains(question));
        let splits = unasked.map(|(index, &question)| {
            let ends = examples.iter().flat_map(|it| [it.ranges[index].0.saturating_sub(1), it.ranges[index].1]);
            let with = |answer: u8| {
                let fits = |example: &&Example| Interval::only(answer).is_within(example.ranges[index]);
                Some((answer, examples.iter().copied().filter(fits).collect_vec())).filter(|arc| !arc.1.is_empty())
            };
            let split: Split<'a> = ends.sorted().dedup().filter_map(with).collect();
            let mixed = split.iter().filter(|arc| !is_uniform(&arc.1)).flat_map(|arc| &arc.1);
            (mixed.map(|&example| std::ptr::from_ref(example)).unique().count(), question, split)
        });
        let best = splits.min_by_key(|&(unsettled, ..)| unsettled).filter(|best| best.0 < examples.len());
        best.map(|(_, question, split)| (question, split))
    }
}

fn is_uniform(examples: &[&Example]) -> bool {
    examples.iter().map(|example| example.leaf).all_equal()
}

/// By the first further question that every run has asked.
fn by_a_plain_answer<'a>(examples: &[&'a Example], asked: &[Question]) -> Option<(Question, Split<'a>)> {
    let questions = examples.first()?.plain.iter().map(|plain| plain.0).filter(|question| !asked.contains(question));
    questions.into_iter().find_map(|question| {
        let answered = |&example: &&'a Example| Some((example.plain.iter().find(|it| it.0 == question)?.1, example));
        let answers: Vec<(u8, &Example)> = examples.iter().map(answered).collect::<Option<_>>()?;
        Some((question, answers.into_iter().into_group_map().into_iter().sorted_by_key(|arc| arc.0).collect()))
    })
}
