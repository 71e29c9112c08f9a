//! The HTML page in a real browser.

use super::browser::Browser;
use crate::common::{Sandbox, described};

fn open(name: &str, description: &str, flags: &[&str], fragment: &str) -> (Browser, Sandbox) {
    let sandbox = Sandbox::new();
    sandbox.write("run.json", described(&format!("scenarios/{name}.json"), description));
    sandbox.run(&[&["show", "run.json", "-o", "run.html"], flags].concat()).exits(0);
    (Browser::open(&sandbox.path("run.html"), fragment), sandbox)
}

#[track_caller]
fn assert_round(browser: &mut Browser, round: usize) {
    assert_eq!(browser.text("#ring .round"), format!("round {round}"));
    assert_eq!(browser.evaluate("document.querySelector('#scrubber').valueAsNumber"), round);
}

#[track_caller]
fn assert_silent_and_offline(browser: &Browser) {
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
    browser.click("#diagram svg");
    assert_round(&mut browser, 74);
    browser.click("#scrubber");
    assert!(browser.evaluate("document.querySelector('#scrubber').valueAsNumber").as_u64().unwrap().abs_diff(77) <= 1);
    assert_ne!(browser.text("#ring .round"), "round 74");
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
