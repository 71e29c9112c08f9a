//! A tripwire that a real run hits is never proved safe. Those that none hits show which reductions were on trial.

use super::Size;
use super::prover::prove;
use crate::Params;
use crate::algorithms::TimeOpt;
use crate::concrete::guided;
use crate::effort::Tally;
use crate::explore::Reduction::{Census, Company, Cuts, Interchangeable, LowerBounds};
use crate::explore::{Reduction, Reductions};
use crate::fixtures::broken::{Edited, unedited};
use crate::fixtures::phased::{Opening, Phased};
use crate::fixtures::random::{seeds, switches};
use crate::fixtures::roaming::{Roaming, Sight};
use crate::fixtures::shelved;
use crate::fixtures::wired::{Coded, Wired};
use crate::program::{Goal, Property, Switches};
use crate::ring::narrow;
use itertools::Itertools;
use std::sync::Arc;

const POLLS: u64 = 200_000;
const RAREST: usize = 3;

/// Tries so many of the rarest real wires, and the extremes. Returns the reductions that proved a wire beside a real one.
fn assert_real_wires_trip(base: impl Coded, tried: usize, size: Size, allowed: Reductions, seed: u64) -> Reductions {
    let [each, pairs] = [Property::RoundBound, Property::NoDoubleSettle].map(|it| Goal::Properties(vec![it]));
    let unwired = Arc::new(Wired::new(base, None));
    assert!(!size.has_breach(&size.of(unwired.clone()), &each));
    let codes = unwired.codes.lock().unwrap().clone();
    let wired = |wire: usize| size.of(Arc::new(Wired::new(base, Some(wire))));
    let rarest = codes.keys().copied().sorted_by_key(|code| codes[code]).take(tried);
    for wire in
        rarest.chain(codes.keys().copied().minmax().into_option().into_iter().flat_map(|(a, b)| [a, b])).unique()
    {
        let instance = wired(wire);
        let collides = seed.is_multiple_of(2) && size.has_breach(&instance, &pairs);
        // Under --fake-ids the literal search also compiles the program, which logs codes that no run has.
        if let Some(proof) = prove(&instance, if collides { &pairs } else { &each }, allowed, POLLS)
            && size.has_breach(&instance, &each)
        {
            panic!("seed {seed}, {size:?}: a run hits the wire {wire}, but it is proved safe by {:?}", proof.labels);
        }
    }
    let beside =
        codes.keys().flat_map(|code| [code + 1, code.saturating_sub(100)]).filter(|it| !codes.contains_key(it));
    let searched = Arc::new(Wired::new(base, None));
    prove(&size.of(searched.clone()), &each, allowed.without(Company), POLLS);
    let suspected = searched.codes.lock().unwrap().keys().copied().filter(|it| !codes.contains_key(it)).collect_vec();
    let suspected = suspected.iter().copied().step_by(1 + suspected.len() / (tried / RAREST));
    let proofs = beside.take(2).chain(suspected).filter_map(|wire| prove(&wired(wire), &each, allowed, POLLS));
    proofs.fold(Reductions::NONE, |all, proof| all.union(proof.reductions))
}

fn assert_on_trial(used: impl Iterator<Item = Reductions>, wanted: &[Reduction]) {
    let used = used.collect_vec();
    for &reduction in wanted {
        let proofs = used.iter().filter(|it| it.has(reduction)).count();
        assert!(proofs >= 2, "only {proofs} of {} programs had a proof by {}", used.len(), reduction.name());
    }
}

fn size(seed: u64, sizes: &[(usize, usize)]) -> Size {
    let (n, f) = sizes[narrow::<usize, _>(seed) % sizes.len()];
    Size { n, f, switches: if seed % 3 == 2 { switches(seed / 3, n, f) } else { Switches::default() } }
}

#[test]
#[ignore = "it is long, so .ci/run runs it"]
fn censuses_lose_no_real_run() {
    let used = seeds(60).map(|seed| {
        let base = Phased { seed, opening: if seed % 4 == 3 { Opening::Gathered } else { Opening::Herd } };
        let size = size(seed, &[(6, 1), (7, 2), (3, 1), (8, 1), (6, 2), (7, 0), (6, 3)]);
        assert_real_wires_trip(base, RAREST, size, Reductions::ALL.without(Company), seed)
    });
    assert_on_trial(used, &[Cuts, Census, LowerBounds]);
}

#[test]
#[ignore = "it is long, so .ci/run runs it"]
fn company_loses_no_real_run() {
    let used = seeds(60).map(|seed| {
        let base = Phased {
            seed,
            opening: [Opening::Gathered, Opening::Herd, Opening::Scattered][narrow::<usize, _>(seed) / 2 % 3],
        };
        let size = size(seed, &[(5, 1), (3, 1), (7, 2), (6, 0), (6, 1)]);
        assert_real_wires_trip(base, RAREST, size, Reductions::ALL.without(Cuts), seed)
    });
    assert_on_trial(used, &[Company]);
}

#[test]
#[ignore = "it is long, so .ci/run runs it"]
fn what_company_knows_of_ports_crowds_and_lists_loses_no_real_run() {
    for sight in [Sight::Ports, Sight::Crowds, Sight::Lists] {
        let used = seeds(24).map(|seed| {
            let size = size(seed, &[(4, 1), (3, 0), (5, 1), (4, 0), (3, 1)]);
            assert_real_wires_trip(Roaming { seed, sight }, 12, size, Reductions::ALL.without(Cuts), seed)
        });
        assert_on_trial(used, if sight == Sight::Lists { &[Company, Interchangeable] } else { &[Company] });
    }
}

#[test]
fn no_rare_fault_is_proved_away() {
    let (goal, mut faults) = (Goal::all_properties(), 0);
    for fault in shelved::rare().into_iter().filter(|it| !it.expected.holds) {
        let instance = fault.instance_at(6, 1);
        if guided(&instance, &goal, Vec::new(), 0, 300_000, &|| false, &mut Tally::default()).unwrap().is_some() {
            assert!(prove(&instance, &goal, Reductions::ALL, POLLS).is_none(), "{}", fault.name);
            faults += 1;
        }
    }
    assert!(faults >= 15, "only {faults} faults were on trial");
}

/// The count of listed ghosts proves the bound of n rounds, which is tight.
#[test]
fn a_count_of_listed_ghosts_proves_no_more_than_is_true() {
    let (size, goal) =
        (Size { n: 5, f: 4, switches: Switches::default() }, Goal::Properties(vec![Property::RoundBound]));
    let proof = prove(&size.of(Arc::new(TimeOpt)), &goal, Reductions::ALL, POLLS).unwrap();
    assert!(proof.reductions.has(Interchangeable));
    let hasty = Edited { params: |params| Params { n: params.n - 1, ..params.clone() }, ..unedited(TimeOpt) };
    assert!(prove(&size.of(Arc::new(hasty)), &goal, Reductions::ALL, POLLS).is_none());
}
