//! The bounds on counts against real nodes. Whatever true answers they are given, they must leave room for the truth.

use fastrand::Rng;
use ringcheck_checker::base::{Counts, Group, Interval, Setting, Shows, Values};
use ringcheck_model::program::Switches;
use ringcheck_model::ring::{Bits, Signal, id_bit, size};

const IDS: u8 = 6;
/// With few looks, groups often hold or avoid each other, which is when something follows.
const LOOKS: [u64; 3] = [1, 1 << 1, 1 << 12];

/// A ghost as one reader sees it.
#[derive(Clone, Copy, Debug)]
struct Ghost {
    id: usize,
    is_liar: bool,
    shown_id: usize,
    look: u64,
    values: Shows,
}

/// Two guests have these IDs, and cut the others into three gaps.
const GUESTS: [usize; 2] = [2, 5];

impl Ghost {
    /// An honest one has one of the first two looks, and shows 1 or 2 in the first field. A lie keeps the entry port.
    fn show(&mut self, setting: &Setting, rng: &mut Rng) {
        let (has_entered, choices) = (self.look == LOOKS[2], if self.is_liar { 0..4 } else { 1..3 });
        self.look = if has_entered { self.look } else { LOOKS[rng.usize(0..2)] };
        self.values = [rng.u32(choices), rng.u32(0..2), 0, 0];
        if self.is_liar && setting.impostors > 0 {
            self.shown_id = rng.usize(1..=IDS.into());
        }
    }

    fn is_in(&self, group: Group) -> bool {
        let gap = GUESTS.iter().filter(|&&guest| guest <= self.shown_id).count();
        let shows_values = group.values.0.iter().zip(self.values).all(|(range, it)| (range.0..range.1).contains(&it));
        group.ids & id_bit(self.shown_id) != 0
            && group.gaps >> gap & 1 == 1
            && group.looks & self.look != 0
            && shows_values
    }
}

fn random_group(rng: &mut Rng, has_gaps: bool) -> Group {
    let mut group = Group::EVERYONE;
    for _ in 0..rng.u8(0..3) {
        match rng.u8(0..4) {
            0 => group.ids = Interval(rng.u8(1..=3), rng.u8(3..=IDS)).bits(),
            1 if has_gaps => group.gaps = rng.u64(1..8),
            2 => group.values = Values::EVERY.with(rng.usize(0..2), (rng.u32(0..2), rng.u32(1..5))),
            _ => group.looks = LOOKS[rng.usize(0..3)] ^ if rng.bool() { Signal::EVERY } else { 0 },
        }
    }
    group
}

#[test]
fn the_real_counts_are_never_ruled_out() {
    let (mut exact, mut sure) = (0, 0);
    for seed in 0..20_000 {
        let mut rng = Rng::with_seed(seed);
        let (liars, switches) = (rng.usize(0..3), Switches { fake_ids: rng.u8(0..3) == 0, ..Switches::NONE });
        let claim = crate::tools::stays().with_values().claim_under(IDS.into(), liars, switches);
        let setting = Setting::of(&claim.instance).unwrap();
        let mut ids: Vec<usize> = (1..=IDS.into()).filter(|id| !GUESTS.contains(id) && rng.u8(0..4) > 0).collect();
        rng.shuffle(&mut ids);
        let ghost = |(index, id): (usize, usize)| {
            let is_liar = index < liars;
            let look = LOOKS[if is_liar { rng.usize(0..3) } else { 0 }];
            let mut ghost = Ghost { id, is_liar, shown_id: id, look, values: Shows::default() };
            ghost.show(&setting, &mut rng);
            ghost
        };
        let mut ghosts: Vec<Ghost> = ids.into_iter().enumerate().map(ghost).collect();
        let honest = Group { looks: LOOKS[0] | LOOKS[1], values: Values::EVERY.with(0, (1, 3)), ..Group::EVERYONE };
        let (mut counts, mut has_gaps) = (Counts::new(&setting, ghosts.len() + rng.usize(0..2), honest), false);
        for _ in 0..8 {
            match rng.u8(0..8) {
                0 => {
                    counts.change_reader(liars);
                    ghosts.iter_mut().filter(|it| it.is_liar).for_each(|it| it.show(&setting, &mut rng));
                }
                1 | 2 => {
                    has_gaps = true;
                    if setting.impostors == 0 {
                        let gaps = [Interval(1, 2), Interval(2, 5), Interval(4, 6)].map(Interval::bits);
                        counts.limit_ids(GUESTS.map(id_bit).iter().sum(), gaps.into_iter().collect());
                    }
                }
                _ => {}
            }
            let group = random_group(&mut rng, has_gaps);
            let (real, (least, most)) = (ghosts.iter().filter(|it| it.is_in(group)).count(), counts.size_of(group));
            assert!((least..=most).contains(&real), "seed {seed}: {real} of {ghosts:?} are in {group:?}");
            let slack = |rng: &mut Rng| usize::from(rng.u8(0..4) == 0);
            assert!(counts.observe(group, real.saturating_sub(slack(&mut rng)), real + slack(&mut rng)), "seed {seed}");
            let present: Bits = ghosts.iter().map(|ghost| id_bit(ghost.id)).sum();
            assert!(counts.is_consistent() && counts.sure_ids() & !present == 0, "seed {seed}");
            (exact, sure) = (exact + usize::from(least == most && real > 0), sure + size(counts.sure_ids()));
        }
    }
    assert!(exact > 10_000 && sure > 10_000, "too little was inferred: {exact} counts and {sure} IDs");
}

/// A stored certificate lists only the successors that these inferences leave, so none may be lost.
#[test]
fn each_inference_is_made() {
    let setting = |f: usize| Setting::of(&crate::tools::stays().with_values().claim(6, 6, f).instance).unwrap();
    let looking = |looks: u64| Group { looks, ..Group::EVERYONE };
    let with_ids = |low: u8, high: u8| Group { ids: Interval(low, high).bits(), ..Group::EVERYONE };
    let after = |seen: &[(Group, usize, usize)], asked: Group| {
        let mut counts = Counts::new(&setting(1), 5, looking(LOOKS[0] | LOOKS[1]));
        seen.iter().for_each(|&(group, least, most)| assert!(counts.observe(group, least, most)));
        counts.size_of(asked)
    };
    let (first, second) = (looking(LOOKS[0]), looking(LOOKS[1]));
    assert_eq!(after(&[], looking(LOOKS[2])), (0, 1));
    assert_eq!(after(&[(first, 1, 5), (second, 2, 5)], Group::EVERYONE), (3, 5));
    let in_gaps = |gaps: u64| Group { gaps, ..Group::EVERYONE };
    let showing = |range: (u32, u32)| Group { values: Values::EVERY.with(0, range), ..Group::EVERYONE };
    for (one, other) in [
        (first, second),
        (in_gaps(1), in_gaps(2)),
        (with_ids(1, 2), with_ids(3, 6)),
        (showing((0, 1)), showing((1, 2))),
    ] {
        assert_eq!(after(&[(one, 2, 5)], other), (0, 3));
    }
    assert_eq!(
        after(&[(Group { looks: LOOKS[0], ..with_ids(1, 2) }, 1, 5)], Group { looks: LOOKS[1], ..with_ids(1, 3) }),
        (0, 2)
    );
    assert_eq!(after(&[(with_ids(1, 3), 0, 1), (with_ids(4, 6), 0, 2)], with_ids(2, 5)), (0, 3));
    assert_eq!(after(&[(Group::EVERYONE, 4, 5), (with_ids(1, 3), 0, 1)], with_ids(4, 6)), (3, 3));
    let mut counts = Counts::new(&setting(0), 5, first);
    assert!(!counts.clone().observe(second, 1, 5) && counts.observe(with_ids(2, 3), 2, 2));
    assert_eq!(counts.sure_ids(), Interval(2, 3).bits());
}
