//! The HTML page in a real browser.

use super::browser::{Browser, Screen};
use crate::common::{Sandbox, described};

fn open(name: &str, description: &str, flags: &[&str], fragment: &str) -> (Browser, Sandbox) {
    open_on(Screen::LAPTOP, &described(&format!("scenarios/{name}.json"), description), flags, fragment)
}

pub(super) fn open_on(screen: Screen, scenario: &str, flags: &[&str], fragment: &str) -> (Browser, Sandbox) {
    let sandbox = Sandbox::new();
    sandbox.write("run.json", scenario);
    sandbox.run(&[&["show", "run.json", "-o", "run.html"], flags].concat()).exits(0);
    (Browser::open(&sandbox.path("run.html"), fragment, screen), sandbox)
}

pub(super) fn outvoted(screen: Screen, fragment: &str) -> (Browser, Sandbox) {
    open_on(screen, &described("scenarios/opt-outvoted.json", ""), &[], fragment)
}

#[track_caller]
pub(super) fn assert_round(browser: &mut Browser, round: usize) {
    assert_eq!(browser.text("#ring .round"), format!("round {round}"));
    assert_eq!(browser.evaluate("document.querySelector('#scrubber').valueAsNumber"), round);
}

#[track_caller]
pub(super) fn assert_silent_and_offline(browser: &Browser) {
    assert!(browser.console().is_empty(), "{:?}", browser.console());
    let requests: Vec<&str> = browser.requests().into_iter().filter(|url| !url.starts_with("data:")).collect();
    assert!(matches!(requests[..], [page] if page.ends_with("/run.html")), "{requests:?}");
}

#[test]
#[ignore = "needs Chromium"]
fn every_control_moves_through_the_run() {
    let (mut browser, _files) = open("opt-outvoted", "", &[], "");
    assert_eq!(browser.text("#verdict"), "no-double-settle violated in round 131");
    assert_eq!(browser.text("#ring .round"), "start");
    for key in ["ArrowLeft", "ArrowRight", "ArrowRight", "ArrowRight", "ArrowLeft"] {
        browser.press(key);
    }
    assert_round(&mut browser, 2);
    browser.click("#forward");
    assert_round(&mut browser, 3);
    browser.click("#jump");
    assert_round(&mut browser, 131);
    assert!(browser.text("#ring .alarm").ends_with("no-double-settle on node 16"));
    browser.click("#back");
    assert_eq!(browser.evaluate("document.querySelectorAll('#ring .fault').length"), 0);
    browser.click("#story .lie");
    assert_round(&mut browser, 86);
    assert!(browser.text("#ring .lie").ends_with("B2 shows member"));
    let (x, y) = browser.find("#cursor");
    browser.drag(&[((x - 100.0, y + 150.0), (x, y + 150.0))]);
    assert_round(&mut browser, 86);
    for (key, round) in [("n", 115), ("p", 86), ("End", 153), ("v", 131)] {
        browser.press(key);
        assert_round(&mut browser, round);
    }
    browser.click("#scrubber");
    assert!(browser.evaluate("document.querySelector('#scrubber').valueAsNumber").as_u64().unwrap().abs_diff(77) <= 1);
    assert_ne!(browser.text("#ring .round"), "round 131");
    browser.click("#jump");
    browser.click("#play");
    browser.wait_until("document.querySelector('#play').textContent === 'Play'");
    assert_round(&mut browser, 153);
    assert_silent_and_offline(&browser);
}

#[test]
#[ignore = "needs Chromium"]
fn a_selected_robot_shows_its_memory_what_it_read_and_why_it_moved() {
    let (mut browser, _files) = open("opt-outvoted", "", &["--rounds", "80..100"], "#round=86");
    browser.click("[data-robot='5']");
    let inspector = browser.text("#inspector");
    for fact in [
        "Robot 5 in round 86",
        "Memory beforewaiting for a quorum",
        "showing member, arriving counter-clockwise: 2",
        "from node 8 to 7",
        "it goes the way that most of the quorum went",
    ] {
        assert!(inspector.contains(fact), "{fact} is not in {inspector}");
    }
    assert_eq!(browser.evaluate("document.querySelector('#trail').getTotalLength() > 500"), true);
    browser.press("ArrowRight");
    assert!(browser.text("#inspector").contains("from node 7 to 6"));
    browser.click("#ring .token.byzantine");
    assert_eq!(browser.text("#inspector h2"), "Byzantine robot 2 in round 87");
    assert_eq!(browser.evaluate("document.querySelector('#jump').hidden"), true);
    assert_eq!(browser.text("#now"), "after round 87 of 153, sub-phase 3");
    assert_eq!(browser.text("#extent"), "This page shows rounds 80..100 of 153. The violation lies outside them.");
    assert_silent_and_offline(&browser);
}

#[test]
#[ignore = "needs Chromium"]
fn the_page_ends_where_the_simulator_does() {
    for name in ["rooted", "time-opt", "mem-opt-id-bound", "opt-disperses"] {
        let (mut browser, files) = open(name, "", &[], "");
        browser.press("End");
        for (id, node) in files.run(&["replay", "run.json", "--json"]).json()["final"].as_object().unwrap() {
            assert_eq!(browser.text(&format!("tr:has([data-robot='{id}']) td")), format!("node {node}"), "{name}");
        }
        assert_silent_and_offline(&browser);
    }
}

#[test]
#[ignore = "needs Chromium"]
fn the_page_shows_crashes_and_what_each_reader_is_shown() {
    let (mut browser, _files) = open("../switches/crash", "", &[], "#round=2&robot=2");
    assert!(browser.text("#inspector").ends_with("Statuscrashed"));
    assert!(browser.text("#ring .lie").ends_with("crashed: 1, 2"));
    assert_eq!(browser.evaluate("document.querySelectorAll('#ring .token').length"), 2);
    assert_silent_and_offline(&browser);
    let (mut browser, _files) = open("../switches/equivocate-fake-ids", "", &[], "#round=1&robot=30");
    assert!(browser.text("#inspector").contains("ID 5 to robot 10; only the true ID to the others"));
    assert_silent_and_offline(&browser);
}

#[test]
#[ignore = "needs Chromium"]
fn text_from_the_scenario_stays_text() {
    let description = "<!--<script></script><script>window.ran = true</script><img src=x.png> {data} &amp; \u{2028}";
    let (mut browser, _files) = open("time-opt", description, &[], "");
    assert_eq!(browser.text("#description"), description);
    assert_eq!(browser.evaluate("[window.ran ?? false, document.images.length]"), serde_json::json!([false, 0]));
    assert_silent_and_offline(&browser);
}

#[test]
#[ignore = "needs Chromium"]
fn space_plays_after_a_click_and_presses_a_button_reached_by_tab() {
    let (mut browser, _files) = outvoted(Screen::LAPTOP, "#round=5");
    for button in ["#forward", "#back", "#theme", "#story .lie", "[data-robot='7']", "#play"] {
        browser.click(button);
        let (before, other) = (browser.text("#play"), if button == "#play" { "Play" } else { "Pause" });
        browser.press(" ");
        assert_eq!(browser.text("#play"), other, "{button}");
        browser.press(" ");
        assert_eq!(browser.text("#play"), before, "{button}");
    }
    browser.press("Home");
    browser.press("Tab");
    browser.press(" ");
    assert_round(&mut browser, 1);
    assert_eq!(browser.text("#play"), "Play");
}

#[test]
#[ignore = "needs Chromium"]
fn a_slow_click_on_a_robot_counts_while_the_run_plays() {
    for (screen, robot) in [(Screen::LAPTOP, "#ring .token.byzantine"), (Screen::PHONE, "[data-robot='2']")] {
        let (mut browser, _files) = outvoted(screen, "#round=86");
        // The test beats the time itself, so that it knows how many beats fall within the click.
        browser.evaluate("window.setInterval = (beat) => (window.beat = beat, -1)");
        browser.click("#play");
        browser.wait_until("!view.held");
        let at = browser.find(robot);
        browser.put_down(at);
        browser.evaluate("beat(); beat(); beat()");
        browser.lift(at);
        assert_eq!(browser.text("#inspector h2"), "Byzantine robot 2 in round 86");
        browser.wait_until("beat(), document.querySelector('#scrubber').valueAsNumber > 86");
    }
}

#[test]
#[ignore = "needs Chromium"]
fn a_label_in_the_diagram_leads_to_its_own_round() {
    for screen in [Screen::LAPTOP, Screen::PHONE] {
        let (mut browser, _files) = outvoted(screen, "");
        for (number, round) in [(6, 131), (4, 86), (5, 115)] {
            browser.click(&format!(".callout[data-number='{number}']"));
            assert_round(&mut browser, round);
        }
    }
}

#[test]
#[ignore = "needs Chromium"]
fn the_address_follows_the_round_and_the_robot() {
    let (mut browser, _files) = outvoted(Screen::LAPTOP, "");
    let pages = browser.evaluate("history.length");
    browser.click("#jump");
    browser.click("[data-robot='21']");
    assert_eq!(browser.evaluate("location.hash"), "#round=131&robot=21");
    browser.press("Escape");
    assert_eq!(browser.evaluate("location.hash"), "#round=131");
    // More changes than a browser lets a page make to its address.
    browser.evaluate("for (let step = 0; step < 250; step++) seek(step % 150)");
    browser.wait_until("location.hash === '#round=99'");
    assert_eq!(browser.evaluate("history.length"), pages);
    browser.evaluate("location.hash = '#round=86&robot=4'");
    browser.wait_until("document.querySelector('#inspector h2')?.textContent === 'Robot 4 in round 86'");
    assert_silent_and_offline(&browser);
}

#[test]
#[ignore = "needs Chromium"]
#[cfg(feature = "scripts")]
fn a_scripts_memory_shows_its_fields() {
    let (mut browser, _files) = open("../stories/script-named-opt", "", &[], "#round=0&robot=2");
    assert!(browser.text("#inspector").contains("Memory nowsettled = False"));
    assert!(browser.text("#roster").contains("shows only its true ID"));
    let script = concat!(env!("CARGO_MANIFEST_DIR"), "/examples/time-opt.star");
    let (mut browser, _files) = open("time-opt", "", &["--with", script], "#round=0&robot=30");
    assert!(browser.text("#inspector").contains("walking\nsettled = False, wrote_entry = False"));
}
