//! A program written as a closure, and a claim about it.

use ringcheck_checker::base::{Poll, Refusal};
use ringcheck_checker::{Certified, Proof, check};
use ringcheck_model::model::{About, Action, Algorithm, Flag, IdSpace, Lemma, Params, Shown, View};
use ringcheck_model::program::{Goal, Instance, Request, Switches};
use ringcheck_model::ring::Way;
use std::sync::Arc;

type Step = dyn Fn(&mut u8, &mut View<'_>) -> Action + Send + Sync;

/// Its memory is a byte. It shows bit 0 as a flag, and bit 1 as a clockwise heading.
#[derive(Clone)]
pub struct Sketch {
    pub about: About,
    last_round: usize,
    step: Arc<Step>,
    lemma: Option<Arc<dyn Fn() -> Lemma<u8> + Send + Sync>>,
}

/// That all runs of an instance meet a goal.
#[derive(Clone)]
pub struct Claim {
    pub instance: Instance,
    pub goal: Goal,
    /// Whether its program is a keeper, whose proof defers sets.
    pub defers_sets: bool,
}

impl Sketch {
    /// Its robots have the IDs 1..k, and start anywhere.
    pub fn new(last_round: usize, step: impl Fn(&mut u8, &mut View<'_>) -> Action + Send + Sync + 'static) -> Sketch {
        let about = About::new("sketch", "").ids_one_to_n().exposes_flag(Flag::First, "flag").exposes_heading("way");
        Sketch { about, last_round, step: Arc::new(step), lemma: None }
    }

    pub fn gathered(self) -> Sketch {
        Sketch { about: self.about.starts_gathered(), ..self }
    }

    /// It also shows bits 2 and 3 as `x`, in which only a liar shows 0 or 5, and bit 0 as `y`.
    pub fn with_values(self) -> Sketch {
        Sketch { about: self.about.exposes_number("x", |_| 0..6).exposes_number("y", |_| 0..2), ..self }
    }

    pub fn with_ids(mut self, ids: IdSpace) -> Sketch {
        self.about.ids = ids;
        self
    }

    /// The lemma takes the place of the three properties.
    pub fn with_lemma(self, lemma: impl Fn() -> Lemma<u8> + Send + Sync + 'static) -> Sketch {
        Sketch { lemma: Some(Arc::new(lemma)), ..self }
    }

    pub fn claim(&self, n: usize, k: usize, f: usize) -> Claim {
        self.claim_under(n, f, Switches { k: Some(k), ..Switches::default() })
    }

    /// An ID bound is one above the number of robots.
    pub fn claim_under(&self, n: usize, f: usize, switches: Switches) -> Claim {
        let id_bound = (self.about.ids == IdSpace::UpToBound).then(|| switches.k.unwrap_or(n) + 1);
        let request = Request { n, f: Some(f), id_bound, switches, ..Request::default() };
        let instance = Instance::new(Arc::new(self.clone()), &request).unwrap();
        let goal = match self.lemma {
            Some(_) => Goal::Lemma(0, instance.lemmas().remove(0)),
            None => Goal::of(&instance),
        };
        Claim { instance, goal, defers_sets: false }
    }
}

impl Algorithm for Sketch {
    type Memory = u8;

    fn about(&self) -> About {
        self.about.clone()
    }

    fn last_round(&self, _params: &Params) -> usize {
        self.last_round
    }

    fn step(&self, _params: &Params, memory: &mut u8, view: &mut View<'_>) -> Action {
        (self.step)(memory, view)
    }

    fn shown(&self, memory: &u8) -> Shown {
        let shown = Shown::nothing().flag(Flag::First, memory & 1 != 0);
        let shown = shown.value("x", 1 + i64::from(memory >> 2 & 3)).value("y", i64::from(memory & 1));
        if memory & 2 != 0 { shown.heading(Way::Clockwise) } else { shown }
    }

    fn lemmas(&self, _params: &Params) -> Vec<Lemma<u8>> {
        self.lemma.iter().map(|lemma| lemma()).collect()
    }
}

impl Claim {
    pub fn check(&self, proof: &Proof) -> Result<Certified, Refusal> {
        check(&self.instance, &self.goal, proof, Poll(&|_| false))
    }

    #[track_caller]
    pub fn accepts(&self, proof: &Proof) -> Certified {
        self.check(proof).unwrap()
    }

    #[track_caller]
    pub fn refuses(&self, proof: &Proof, reason: &str) {
        let refusal = self.check(proof).expect_err(reason).to_string();
        assert!(refusal.contains(reason), "expected `{reason}`, but got `{refusal}`");
    }
}
