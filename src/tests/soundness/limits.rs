//! Random scripts that name IDs at and past each limit of a search have the verdicts of the literal search.

use super::Size;
use crate::fixtures::random::seeds;
use crate::program::{Goal, Property, Switches};
use crate::tests::{decide, script, searching_only};
use crate::verdict::Verdict;
use fastrand::Rng;

/// Around the last robot, and the ends of a word, two words, a byte and a script's range.
const IDS: [usize; 14] = [1, 3, 4, 64, 65, 127, 128, 129, 130, 255, 256, 257, 259, 2048];

fn random_script(seed: u64) -> String {
    let mut rng = Rng::with_seed(seed);
    // Two IDs for a script, so that what one round lists, another often asks for.
    let pair = [(); 2].map(|()| IDS[rng.usize(..IDS.len())]);
    let has_list = !seed.is_multiple_of(3);
    let mut draw = |forms: &[&str], with_list: usize| {
        let form = forms[rng.usize(..forms.len() - if has_list { 0 } else { with_list })];
        form.replace('#', &pair[rng.usize(..2)].to_string())
    };
    let questions = [
        "here.find(#) != None",
        "here.count(above = #) > 0",
        "here.count(up_to = #) == 1",
        "# in here.all()",
        "here.count(arrived = CLOCKWISE) + here.count(arrived = COUNTERCLOCKWISE) == 1",
        "me.has_listed(#)",
        "here.count(seen = #) > 0",
        "here.lowest(seen = ids(#, 1)) != None",
    ];
    let change = draw(&["pass", "me.add_to_list(#)", "me.add_to_list(ids(1, #))"], 2);
    let action = draw(&["follow(#)", "follow(#)", "stay()"], 0);
    let (first, second) = (draw(&questions, 3), draw(&questions, 3));
    let list = if has_list { "exposes_list('seen')" } else { "" };
    format!(
        "about('test', '', ids = '1..n', start = 'gathered')\n{list}\ndef last_round():\n    return 2\n\
        def step(me, here):\n    if here.round == 2:\n        return stay(terminate = ({first}) == ({second}))\n    \
        if me.id == 1:\n        return go(CLOCKWISE)\n    {change}\n    return {action}\n"
    )
}

#[test]
fn ids_at_and_past_each_limit_give_the_verdicts_of_the_literal_search() {
    let (goal, mut verdicts) = (Goal::Properties(vec![Property::RoundBound]), [0, 0]);
    for seed in seeds(150) {
        let size = Size { n: 3, f: usize::from(seed % 4 == 3), switches: Switches::default() };
        let instance = size.of(script(random_script(seed)));
        let literal = decide(&instance, &goal, None).report.verdict;
        assert_eq!(decide(&instance, &goal, searching_only()).report.verdict, literal, "{}", random_script(seed));
        verdicts[usize::from(literal == Verdict::Holds)] += 1;
    }
    assert!(verdicts.iter().all(|&count| count >= 20), "{verdicts:?}");
}

/// At the largest n, a count, a rank and an ID each reach the last bit of their word.
#[test]
fn the_largest_crowd_is_counted_exactly() {
    let goal = Goal::Properties(vec![Property::RoundBound]);
    for (wire, expected) in [
        ("here.count() == 128 and here.rank() == 127 and here.find(128) == me.id", Verdict::Violated),
        ("here.count() == 129 or here.rank() == 128 or here.find(129) != None", Verdict::Holds),
    ] {
        let text = format!(
            "about('test', '', ids = '1..n', start = 'gathered')\ndef last_round():\n    return 1\n\
            def step(me, here):\n    return stay(terminate = not ({wire}))\n"
        );
        let instance = Size { n: 128, f: 0, switches: Switches::default() }.of(script(text));
        assert_eq!(decide(&instance, &goal, searching_only()).report.verdict, expected, "{wire}");
    }
}
