//! Every rule against real runs of random programs.
//!
//! A random program seldom meets its goal, so comparing verdicts would test little. These tests compare all that comes
//! before: each layer must match the robots that its rule selects, each fact must be true of each run, and a lemma must
//! have been shown all that it sees in a run.

use crate::tools::{Attempt, Claim, Prover, RandomCase, Run, Selection, Sketch, is_matched};
use fastrand::Rng;
use itertools::Itertools;
use ringcheck_checker::automaton::StateRef;
use ringcheck_checker::base::{Set, Setting};
use ringcheck_checker::rules::{Core, Facts, Invariant, Landmark, Rule};
use ringcheck_checker::views::{Role, View, WitnessHint};
use ringcheck_model::model::{Action, Span};
use ringcheck_model::program::Switches;
use ringcheck_model::ring::{Bits, Signal, Way, id_bit, lowest_id, narrow, size};
use ringcheck_model::simulate::{Body, Judge, World};
use std::collections::BTreeMap;
use std::ops::Range;

const RUNS: usize = 60;
const BUDGET: usize = 6000;

/// How often each part of the rules has had something to show.
type Tally = BTreeMap<&'static str, usize>;

#[test]
fn every_rule_covers_the_runs_of_random_programs() {
    let tally = compare(0..300, Family::Plain);
    let rules = [
        "pairs",
        "witnesses",
        "landmark",
        "hosts",
        "cases",
        "together",
        "teams",
        "quorum",
        "everyone",
        "companions",
        "crowds",
    ];
    let details = ["liars", "strangers", "lemma", "crash", "equivocate", "fake IDs", "unused IDs"];
    println!("{tally:?}");
    for part in rules.into_iter().chain(details) {
        assert!(tally.get(part).is_some_and(|&count| count >= 10), "too few programs test {part}: {tally:?}");
    }
}

#[test]
#[ignore = "takes minutes"]
fn every_rule_covers_the_runs_of_many_random_programs() {
    println!("{:?}", compare(300..20_000, Family::Plain));
}

#[test]
fn every_rule_covers_other_adversaries_visits_and_values() {
    let tally = compare(0..200, Family::Varied);
    println!("{tally:?}");
    for part in ["vanish", "oriented", "dynamic", "trusted case", "visits", "values", "anyone"] {
        assert!(tally.get(part).is_some_and(|&count| count >= 10), "too few programs test {part}: {tally:?}");
    }
}

#[test]
#[ignore = "takes minutes"]
fn every_rule_covers_other_adversaries_in_many_random_programs() {
    println!("{:?}", compare(200..5_000, Family::Varied));
}

#[test]
fn every_rule_covers_the_sets_that_robots_keep() {
    let tally = compare(0..40, Family::Keeping);
    println!("{tally:?}");
    for part in ["pairs", "landmark", "anyone", "kept sets"] {
        assert!(tally.get(part).is_some_and(|&count| count >= 10), "too few programs test {part}: {tally:?}");
    }
}

#[test]
#[ignore = "takes minutes"]
fn every_rule_covers_the_sets_of_many_random_programs() {
    println!("{:?}", compare(40..1_000, Family::Keeping));
}

#[test]
fn every_rule_covers_the_lists_that_stand_ins_give() {
    let tally = compare(0..60, Family::Listing);
    println!("{tally:?}");
    for part in ["pairs", "anyone", "kept sets", "lemma", "crash"] {
        assert!(tally.get(part).is_some_and(|&count| count >= 10), "too few programs test {part}: {tally:?}");
    }
}

#[test]
#[ignore = "takes minutes"]
fn every_rule_covers_the_lists_of_many_random_programs() {
    println!("{:?}", compare(60..2_000, Family::Listing));
}

#[test]
fn a_census_and_its_cores_cover_the_runs_of_random_programs() {
    let tally = compare(0..80, Family::Marching);
    println!("{tally:?}");
    for part in ["census", "core", "lemma", "liars"] {
        assert!(tally.get(part).is_some_and(|&count| count >= 10), "too few programs test {part}: {tally:?}");
    }
}

#[test]
#[ignore = "takes minutes"]
fn a_census_and_its_cores_cover_the_runs_of_many_random_programs() {
    println!("{:?}", compare(80..2_000, Family::Marching));
}

/// A robot that went against the ports, and whose sense is forgotten, is listed in a view where they lead minus.
/// Few random programs then take in a witness.
#[test]
fn a_witness_on_an_oriented_ring_has_the_port_of_its_node() {
    let sketch = Sketch::new(2, |memory, view| {
        if view.round_is(2) {
            *memory = narrow(view.rank());
        }
        Action::go(Way::CounterClockwise)
    });
    let claim = sketch.gathered().claim_under(3, 0, Switches { oriented: true, ..Switches::NONE });
    let mut prover = Prover::new(&claim);
    let run = Run::random(&claim, &mut prover.stepper, &mut Rng::with_seed(0));
    let states = run.worlds[2].bodies.iter().map(|body| Some(prover.state_of(2, body))).collect_vec();
    prover.automaton.rounds[1].states[0].aimless = true;
    prover.automaton.rounds[2].states[0].resting = true;
    let rule = Rule::Pairs { witnesses: vec![WitnessHint { looks: Signal::EVERY, highest: false }] };
    let views = &prover.invariant(&prover.begin().facts, rule, 0, 2).unwrap().layers[2].views;
    assert!(views.iter().flat_map(|view| &view.robots).any(|robot| robot.role == Role::Witness));
    for selection in singles_and_pairs(&run, 2) {
        assert!(is_matched(views, &selection, &run, 2, &states), "no view matches {selection:?}");
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Family {
    Plain,
    Varied,
    Keeping,
    Listing,
    Marching,
}

fn compare(seeds: Range<u64>, family: Family) -> Tally {
    let mut tally = Tally::new();
    for seed in seeds {
        let mut rng = Rng::with_seed(seed);
        let splits = family == Family::Plain && seed % 4 == 0;
        let tracked = if seed % 4 == 0 { 2 } else { 1 };
        let case = match family {
            Family::Plain if splits => RandomCase::splitting(&mut rng),
            Family::Plain => RandomCase::new(&mut rng, 5),
            Family::Varied => RandomCase::varied(&mut rng),
            Family::Keeping => RandomCase::keeping(&mut rng),
            Family::Listing => RandomCase::listing(&mut rng),
            Family::Marching => RandomCase::marching(&mut rng, tracked.into()),
        };
        let Ok(setting) = Setting::of(&case.claim.instance) else { continue };
        let mut prover = Prover::new(&case.claim);
        let runs = (0..RUNS).map(|_| Run::random(&case.claim, &mut prover.stepper, &mut rng)).collect_vec();
        // No hint may make a proof wrong, so they are random too.
        for round in &mut prover.automaton.rounds {
            round.keeps_entries = rng.u8(0..4) > 0;
            round.states.iter_mut().for_each(|it| (it.aimless, it.resting) = (rng.u8(0..8) == 0, rng.bool()));
        }
        prover.boundaries = Set(if splits { 0b11 } else { rng.u128(..) * u128::from(rng.bool()) });
        prover.budget = if splits { 3 * BUDGET } else { BUDGET };
        if family == Family::Marching {
            (prover.boundaries, prover.budget) = (Set((1 << tracked) - 1), 10 * BUDGET);
        }
        let mut trial = Trial { seed, case: &case, prover: &prover, setting, runs: &runs, rng, tally: &mut tally };
        if family == Family::Marching {
            trial.try_census(tracked);
            continue;
        }
        if !splits {
            trial.try_pairs();
            trial.try_everyone();
        }
        trial.try_cases();
        trial.try_companions();
        if family != Family::Plain {
            trial.try_anyone_and_the_trusted();
        }
    }
    tally
}

struct Trial<'a> {
    seed: u64,
    case: &'a RandomCase,
    prover: &'a Prover<'a>,
    setting: Setting,
    runs: &'a [Run],
    rng: Rng,
    tally: &'a mut Tally,
}

impl Trial<'_> {
    fn try_pairs(&mut self) {
        let (mut attempt, horizon) = (self.prover.begin(), self.prover.horizon());
        let hint = |_| WitnessHint {
            looks: [Signal::EVERY, Signal::with_flags(1, 1), self.rng.u64(..)][self.rng.usize(0..3)],
            highest: self.rng.bool(),
        };
        let witnesses = (0..2).filter(|_| self.setting.faulty == 0).map(hint).collect_vec();
        // A second step goes on from the first, or from a round of which nothing is known.
        let (middle, plain) = (self.rng.usize(1..=horizon), || Rule::Pairs { witnesses: Vec::new() });
        if self.rng.u8(0..4) > 0 {
            self.add(&mut attempt, Rule::Pairs { witnesses }, 0, middle);
        }
        self.add(&mut attempt, plain(), middle, horizon);
        self.compare_proof(&attempt);
    }

    fn try_everyone(&mut self) {
        let liars = self.setting.liars > 0 && self.setting.impostors == 0 && self.rng.bool();
        let (mut attempt, rule) = (self.prover.begin(), Rule::Everyone { named: self.rng.u8(0..3) == 0, liars });
        if (1..=self.prover.horizon()).rev().any(|to| self.add(&mut attempt, rule.clone(), 0, to)) {
            self.compare_proof(&attempt);
        }
    }

    fn try_anyone_and_the_trusted(&mut self) {
        let (prover, landmark) = (self.prover, |landmark: Landmark| Rule::Landmark { landmark, hosts: None });
        let mut attempt = prover.begin();
        if (1..=prover.horizon()).rev().any(|to| self.add(&mut attempt, landmark(Landmark::Anyone), 0, to)) {
            self.compare_proof(&attempt);
        }
        if self.setting.trusted != 0 && self.setting.unused_ids() == 0 {
            let mut attempt = prover.begin();
            prover.add_cases(&mut attempt, &[narrow(lowest_id(self.setting.trusted))], |case| {
                let is_added = (1..=prover.horizon()).rev().any(|to| self.add(case, landmark(Landmark::Case), 0, to));
                self.note("trusted case", is_added);
            });
            self.compare_proof(&attempt);
        }
    }

    fn try_companions(&mut self) {
        let (prover, setting) = (self.prover, self.setting);
        let mut honest = (1..=setting.ids.1).filter(|&id| setting.has_honest_among(id_bit(id.into()))).collect_vec();
        self.rng.shuffle(&mut honest);
        let [landmark, ref others @ ..] = honest[..] else { return };
        let companions = others.iter().take(self.rng.usize(1..=2)).fold(0, |all, &id| all | id_bit(id.into()));
        let rule = Rule::Landmark { landmark: Landmark::CaseWith(Set(companions)), hosts: None };
        let (mut attempt, from) = (prover.begin(), usize::from(self.rng.u8(0..4) == 0));
        prover.add_cases(&mut attempt, &[landmark], |case| {
            (from + 1..=prover.horizon()).rev().find(|&to| self.add(case, rule.clone(), from, to));
        });
        self.compare_proof(&attempt);
    }

    fn try_cases(&mut self) {
        let mut ids = (1..=self.setting.ids.1).collect_vec();
        if self.rng.u8(0..3) == 0 {
            self.rng.shuffle(&mut ids);
        }
        ids.truncate(self.setting.faulty + self.setting.unused_ids() + 1);
        let (mut attempt, prover) = (self.prover.begin(), self.prover);
        let (gathering, end) = (usize::from(self.rng.u8(0..4) == 0), self.rng.usize(1..=prover.horizon()));
        prover.add_cases(&mut attempt, &ids, |case| {
            self.add_hosts(case, gathering);
            self.add(case, Rule::Landmark { landmark: Landmark::Case, hosts: None }, 0, end);
        });
        self.note("cases", attempt.facts.safe_rounds > 0);
        let stay_together = self.add(&mut attempt, Rule::Together, gathering, gathering + 1);
        let from = if stay_together && self.rng.u8(0..4) == 0 { 1 } else { gathering };
        let to = if self.rng.u8(0..4) == 0 { prover.horizon() } else { from + 1 };
        if self.add_teams(&mut attempt, from, to) {
            self.add(&mut attempt, Rule::Landmark { landmark: Landmark::Quorum, hosts: None }, to, prover.horizon());
        }
        self.compare_proof(&attempt);
        let liars = self.setting.liars > 0 && self.setting.impostors == 0 && self.rng.bool();
        let everyone = Rule::Everyone { named: self.rng.bool(), liars };
        if self.add(&mut attempt, everyone, from, from + 1) {
            self.compare_proof(&attempt);
        }
    }

    fn try_census(&mut self, tracked: u8) {
        let (prover, mut attempt) = (self.prover, self.prover.begin());
        if attempt.facts.crowds.is_empty() {
            prover.add_cases(&mut attempt, &(1..).take(self.setting.faulty + 1).collect_vec(), |it| {
                self.add_hosts(it, 0)
            });
        }
        let (to, drift) = (self.rng.usize(0..=2), self.rng.bool());
        if !(2..=4).any(|arity| self.add(&mut attempt, Rule::Census { tracked, arity, drift }, 0, to)) {
            return;
        }
        let core = Core { near: self.rng.u8(1..=2), far: self.rng.u8(0..=2).min(1), liar: self.rng.bool() };
        let rule = Rule::Landmark { landmark: Landmark::Core(core), hosts: None };
        let last = (to + self.rng.usize(1..=2)).min(prover.horizon());
        self.add(&mut attempt, rule, to, last);
        self.compare_proof(&attempt);
    }

    /// With as few hosts as the checker allows.
    fn add_hosts(&mut self, case: &mut Attempt, to: usize) {
        let rule = |hosts: Bits| Rule::Landmark { landmark: Landmark::Case, hosts: Some(Set(hosts)) };
        let mut hosts = self.setting.ids.bits();
        let Ok(invariant) = self.prover.invariant(&case.facts, rule(hosts), 0, to) else { return };
        for id in 1..=self.setting.ids.1.into() {
            let fewer = Invariant { rule: rule(hosts & !id_bit(id)), ..invariant.clone() };
            if self.prover.conclude(&mut case.clone(), fewer).is_ok() {
                hosts &= !id_bit(id);
            }
        }
        self.add(case, rule(hosts), 0, to);
    }

    /// With as small a class as the views allow.
    fn add_teams(&mut self, attempt: &mut Attempt, from: usize, to: usize) -> bool {
        let (tracked, arity) = (self.rng.u8(0..=2).max(1), self.rng.u8(1..=3).max(2));
        let rule = |class: &[StateRef]| Rule::Teams { tracked, arity, class: class.to_vec() };
        let mut class = (0..narrow(self.prover.automaton.rounds[to].states.len())).collect_vec();
        let Ok(invariant) = self.prover.invariant(&attempt.facts, rule(&class), from, to) else { return false };
        self.rng.shuffle(&mut class);
        for state in class.clone() {
            let succeeds = |view: &View| view.subjects().any(|it| it.state != state && class.contains(&it.state));
            if invariant.layers[to - from].views.iter().all(succeeds) {
                class.retain(|&it| it != state);
            }
        }
        self.add(attempt, rule(&class), from, to)
    }

    /// Adds a step, and compares it with the runs. False if the rule does not apply, or is over budget.
    fn add(&mut self, attempt: &mut Attempt, rule: Rule, from: usize, to: usize) -> bool {
        let Ok(invariant) = self.prover.invariant(&attempt.facts, rule, from, to) else { return false };
        for run in self.runs.iter().filter(|run| is_in_case(run, &attempt.facts)) {
            if let Rule::Landmark { landmark: Landmark::Core(core), .. } = invariant.rule {
                assert!(
                    self.has_a_core(&invariant, core, run),
                    "seed {}: no core is matched in {:?}",
                    self.seed,
                    run.worlds
                );
                continue;
            }
            for (round, layer) in (from..).zip(&invariant.layers) {
                let selections = self.selections(&invariant, &attempt.facts, run, round);
                self.assert_matched(&layer.views, selections, run, round);
            }
        }
        let has = |role: Role| {
            invariant.layers.iter().flat_map(|it| &it.views).flat_map(|it| &it.robots).any(|it| it.role == role)
        };
        let roles = [("witnesses", Role::Witness), ("strangers", Role::Stranger), ("liars", Role::Liar)];
        let roles = roles.map(|(part, role)| (part, has(role)));
        let rule = invariant.rule.clone();
        if self.prover.conclude(attempt, invariant).is_err() {
            return false;
        }
        self.compare_facts(&attempt.facts);
        let (setting, facts) = (self.setting, &attempt.facts);
        let states = self.prover.automaton.rounds[to].states.len();
        let part = match rule {
            Rule::Pairs { .. } => ("pairs", from < to),
            Rule::Everyone { .. } if from > 0 => ("crowds", facts.crowds.get(&from).is_some_and(|&it| it < setting.k)),
            Rule::Everyone { .. } => ("everyone", from < to),
            Rule::Landmark { landmark: Landmark::CaseWith(ids), .. } => ("companions", ids.0 != 0),
            Rule::Landmark { hosts: Some(hosts), .. } => ("hosts", size(hosts.0) < setting.k),
            Rule::Landmark { landmark: Landmark::Case, .. } => ("landmark", from < to),
            Rule::Landmark { landmark: Landmark::Quorum, .. } => ("quorum", from < to && facts.quorums[&from].size > 1),
            Rule::Landmark { landmark: Landmark::Anyone, .. } => ("anyone", from < to),
            Rule::Landmark { landmark: Landmark::Core(_), .. } => ("core", from < to),
            Rule::Census { .. } => ("census", from < to),
            Rule::Together => ("together", facts.crowds[&to] < setting.k),
            Rule::Teams { class, .. } => ("teams", class.len() < states && facts.quorums[&to].size > 0),
        };
        let details = [
            ("kept sets", self.case.claim.defers_sets),
            ("vanish", setting.vanishes),
            ("oriented", setting.oriented),
            ("dynamic", setting.dynamic),
            ("visits", setting.keeps_visits),
            ("values", !self.case.claim.instance.about.exposure.values.is_empty()),
        ];
        let details = details.map(|(part, is_on)| (part, is_on && from + 1 < to));
        roles.into_iter().chain(details).chain([part]).for_each(|(part, is_tested)| self.note(part, is_tested));
        true
    }

    /// The robots that the rule selects in `run`, of those that are honest after `round`.
    fn selections(&self, invariant: &Invariant, facts: &Facts, run: &Run, round: usize) -> Vec<Selection> {
        let (from, bodies) = (invariant.from, &run.worlds[round].bodies);
        let (honest, start) = (honest(run, round), &run.worlds[from].bodies);
        let are_together = |robots: &Selection| robots.iter().map(|it| start[it.0].node).all_equal();
        let state = |round: usize, robot: usize| self.prover.state_of(round, &run.worlds[round].bodies[robot]);
        match invariant.rule {
            Rule::Pairs { .. } => singles_and_pairs(run, round),
            Rule::Together => singles_and_pairs(run, round).into_iter().filter(are_together).collect(),
            Rule::Everyone { liars, .. } => {
                let liars = (0..bodies.len()).filter(|&it| liars && bodies[it].byzantine).map(|it| (it, Role::Liar));
                vec![honest.iter().map(|&it| (it, Role::Member)).chain(liars).collect()]
            }
            Rule::Landmark { landmark, .. } => {
                let is_landmark = |&robot: &usize| match landmark {
                    Landmark::Case | Landmark::CaseWith(_) => facts.honest == Some(number(run, &bodies[robot])),
                    Landmark::Quorum => facts.quorums[&from].class.contains(&state(from, robot)),
                    Landmark::Anyone => true,
                    Landmark::Core(_) => unreachable!("a core is sought"),
                };
                let ids = if let Landmark::CaseWith(Set(ids)) = landmark { ids } else { 0 };
                let companions = || bodies.iter().positions(|body| ids & id_bit(number(run, body).into()) != 0);
                let with = |(landmark, &other): (usize, &usize)| {
                    let subject =
                        (other != landmark && !companions().contains(&other)).then_some((other, Role::Subject(0)));
                    let companions = companions().map(|it| (it, Role::Companion));
                    [(landmark, Role::Landmark)].into_iter().chain(subject).chain(companions).collect()
                };
                honest.iter().copied().filter(is_landmark).cartesian_product(&honest).map(with).collect()
            }
            Rule::Teams { tracked, arity, .. } => {
                let home = start.iter().find(|body| number(run, body) == tracked).unwrap().node;
                let (near, far): (Vec<usize>, Vec<usize>) = honest.iter().partition(|&&it| start[it].node == home);
                let are_in_distinct_teams =
                    |robots: &Selection| robots.iter().map(|it| state(from + 1, it.0)).all_unique();
                let teams = subjects(&far, arity.into()).filter(are_together).filter(are_in_distinct_teams);
                subjects(&near, 1).chain(teams).collect()
            }
            Rule::Census { tracked, arity, .. } => {
                let tracked = start.iter().position(|body| number(run, body) == tracked).unwrap();
                let role = if bodies[tracked].byzantine { Role::Liar } else { Role::Companion };
                let others = honest.iter().copied().filter(|&it| it != tracked).collect_vec();
                let team = |(robot, subject): (usize, Role)| match round > from {
                    true => {
                        let is_home = start[robot].node == start[tracked].node;
                        (robot, Role::Team { state: narrow(state(from + 1, robot)), is_home })
                    }
                    false => (robot, subject),
                };
                let crowds = (1..=arity.into()).flat_map(|count| subjects(&others, count)).filter(are_together);
                let teams = crowds.map(|robots| robots.into_iter().map(team).collect_vec());
                let selected = teams.filter(|robots| robots.len() == 2 || robots.iter().map(|it| it.1).all_unique());
                selected.map(|robots| robots.into_iter().chain([(tracked, role)]).collect()).collect()
            }
        }
    }

    /// Whether some honest robots of `run` are matched in every layer, alone and with each other one.
    fn has_a_core(&self, invariant: &Invariant, core: Core, run: &Run) -> bool {
        let (honest, bodies) = (honest(run, 0), &run.worlds[0].bodies);
        let liars = bodies.iter().positions(|body| body.byzantine && core.liar).map(|it| Some((it, Role::Liar)));
        let cores =
            honest.iter().copied().powerset().cartesian_product(&honest).filter(|(all, first)| all.contains(first));
        cores.cartesian_product(liars.chain([None]).collect_vec()).any(|((robots, &first), liar)| {
            let role = |&robot: &usize| (robot, if robot == first { Role::Landmark } else { Role::Companion });
            let subjects = honest.iter().filter(|it| !robots.contains(it)).map(|&it| Some((it, Role::Subject(0))));
            subjects.chain([None]).all(|subject| {
                let selection: Selection = robots.iter().map(role).chain(subject).chain(liar).collect();
                let mut layers = (invariant.from..).zip(&invariant.layers);
                layers.all(|(round, layer)| is_matched(&layer.views, &selection, run, round, &self.states(run, round)))
            })
        })
    }

    fn states(&self, run: &Run, round: usize) -> Vec<Option<StateRef>> {
        run.worlds[round].bodies.iter().map(|it| (!it.is_faulty()).then(|| self.prover.state_of(round, it))).collect()
    }

    fn assert_matched(&self, views: &[View], selections: Vec<Selection>, run: &Run, round: usize) {
        let (bodies, states) = (&run.worlds[round].bodies, self.states(run, round));
        for selection in selections {
            let is_matched = is_matched(views, &selection, run, round, &states);
            assert!(is_matched, "seed {}: after round {round} no view matches {selection:?} of {bodies:?}", self.seed);
        }
    }

    fn compare_facts(&self, facts: &Facts) {
        for run in self.runs.iter().filter(|run| is_in_case(run, facts)) {
            for (&round, views) in &facts.pairs {
                self.assert_matched(views, singles_and_pairs(run, round), run, round);
            }
            for (&round, hosts) in &facts.hosts {
                let hosts = run.worlds[round].bodies.iter().filter(|it| hosts & id_bit(number(run, it).into()) != 0);
                let is_hosted = |robot: &Body| hosts.clone().any(|host| host.node == robot.node);
                assert!(run.worlds[round].honest().all(is_hosted), "seed {}: hosts", self.seed);
            }
            for (&round, &crowds) in &facts.crowds {
                let nodes = run.worlds[round].honest().map(|body| body.node).unique().count();
                assert!(nodes <= crowds, "seed {}: crowds", self.seed);
            }
            for (&round, quorum) in &facts.quorums {
                let states = run.worlds[round].honest().map(|body| self.prover.state_of(round, body));
                let members = states.filter(|state| quorum.class.contains(state)).count();
                assert!(members >= quorum.size, "seed {}: quorum", self.seed);
            }
        }
    }

    /// Has the checker judge all the steps, and compares what it says of the goal with the runs.
    fn compare_proof(&mut self, attempt: &Attempt) {
        let Claim { instance, goal, .. } = &self.case.claim;
        self.case.take_sightings();
        let facts = self.prover.check(attempt);
        let facts =
            facts.unwrap_or_else(|refusal| panic!("seed {}: a least invariant is refused: {refusal}", self.seed));
        let (shown, machine) = (self.case.take_sightings(), self.prover.stepper.machine.as_ref());
        self.compare_facts(&facts);
        let judge = Judge { goal, last_round: instance.last_round };
        for (round, world) in self.runs.iter().flat_map(|run| run.worlds.iter().enumerate().take(facts.safe_rounds)) {
            assert_eq!(judge.breach(world, round, machine), None, "seed {}", self.seed);
            assert_eq!(Span::join(facts.span, judge.measure(world, round, machine)), facts.span, "seed {}", self.seed);
        }
        let real = self.case.take_sightings();
        assert!(real.is_subset(&shown), "seed {}: the lemma was not shown a real world", self.seed);
        let (setting, is_shown) = (self.setting, facts.safe_rounds > 1);
        self.note("lemma", is_shown && !real.is_empty());
        self.note("crash", is_shown && setting.crashes);
        self.note("equivocate", is_shown && setting.equivocate && setting.liars > 0);
        self.note("fake IDs", is_shown && setting.impostors > 0);
        self.note("unused IDs", is_shown && setting.unused_ids() > 0);
    }

    fn note(&mut self, part: &'static str, is_tested: bool) {
        *self.tally.entry(part).or_default() += usize::from(is_tested);
    }
}

fn number(run: &Run, body: &Body) -> u8 {
    narrow(body.id.number() / run.id_spacing)
}

fn is_in_case(run: &Run, facts: &Facts) -> bool {
    let honest = |world: &World| world.honest().fold(0, |ids: Bits, body| ids | id_bit(number(run, body).into()));
    let (at_first, to_the_end) = (honest(&run.worlds[0]), honest(run.worlds.last().unwrap()));
    at_first & facts.faulty == 0 && facts.honest.is_none_or(|id| to_the_end & id_bit(id.into()) != 0)
}

fn honest(run: &Run, round: usize) -> Vec<usize> {
    run.worlds[round].bodies.iter().positions(|body| !body.is_faulty()).collect()
}

/// Any `count` of `robots`, as subjects.
fn subjects(robots: &[usize], count: usize) -> impl Iterator<Item = Selection> {
    robots.iter().copied().combinations(count).map(|robots| robots.into_iter().zip((0..).map(Role::Subject)).collect())
}

fn singles_and_pairs(run: &Run, round: usize) -> Vec<Selection> {
    let honest = honest(run, round);
    subjects(&honest, 1).chain(subjects(&honest, 2)).collect()
}
