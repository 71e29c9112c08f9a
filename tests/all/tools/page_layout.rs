//! What the HTML page shows on a laptop and on a phone, in light and in dark.

use super::browser::{Browser, Screen};
use super::page::{assert_round, assert_silent_and_offline, open_on, outvoted};
use crate::common::Sandbox;
use crate::figures;
use serde_json::{Value, json};

/// The least font size in pixels, as it comes out on the screen, of any text in the diagram or the ring.
fn smallest_text(browser: &mut Browser) -> f64 {
    let sizes = "[...document.querySelectorAll('svg text')]
        .map((it) => parseFloat(getComputedStyle(it).fontSize) * it.getScreenCTM().a)";
    browser.evaluate(&format!("Math.min(...{sizes})")).as_f64().unwrap()
}

#[test]
#[ignore = "needs Chromium"]
fn fingers_scroll_and_pinch_over_the_diagram_and_only_a_tap_picks_a_round() {
    let (mut browser, _files) = outvoted(Screen::PHONE, "#round=20");
    let (x, y) = browser.find("#cursor");
    browser.click("#forward");
    browser.put_down((x, y));
    browser.lift((x, y));
    assert_round(&mut browser, 20);
    browser.drag(&[((200.0, y + 40.0), (230.0, y - 60.0))]);
    browser.wait_until("scrollY > 0");
    assert_round(&mut browser, 20);
    let (x, y) = browser.find("#diagram");
    browser.drag(&[((x - 20.0, y), (x - 120.0, y)), ((x + 20.0, y), (x + 120.0, y))]);
    browser.wait_until("visualViewport.scale > 1");
    assert_round(&mut browser, 20);
    assert_silent_and_offline(&browser);
}

#[test]
#[ignore = "needs Chromium"]
fn the_offenders_and_the_result_of_each_click_are_on_screen_and_legible() {
    for screen in [Screen::LAPTOP, Screen(920, 700), Screen(768, 1024), Screen::PHONE] {
        let (mut browser, _files) = outvoted(screen, "");
        assert!(browser.shows("#outcome") && browser.text("#outcome").contains("Honest robots 4, 21 are settled"));
        assert_eq!(browser.evaluate("document.documentElement.scrollWidth <= innerWidth"), true);
        assert!(smallest_text(&mut browser) >= 10.5, "at a width of {}", screen.0);
        for (click, result, text) in [
            ("#outcome button", "#inspector", "Robot 4 in round 131"),
            ("#story .lie", "#ring", "round 86"),
            ("#roster tr:last-child button", "#inspector", "in round 86"),
            ("#jump", "#ring", "round 131"),
        ] {
            browser.click(click);
            assert!(browser.text(result).contains(text), "{click} at a width of {}", screen.0);
            assert!(browser.shows(result), "{click} at a width of {}", screen.0);
        }
    }
}

#[test]
#[ignore = "needs Chromium"]
fn the_ring_cuts_neither_a_marker_nor_a_text() {
    // After round 1, node 0 has a settled robot, one that has just arrived, and a Byzantine one.
    let robots = [(1000000, 0), (2000000, 4), (3000000, 4), (4000000, 0), (5000000, 2)];
    let robots: Value = robots.map(|(id, node)| json!({"id": id, "node": node, "byzantine": id == 4000000})).into();
    let lie = json!({"4000000": {"shows": {"suspects": [1000000, 2000000, 3000000, 5000000]}}});
    let run = json!({"format": "ringcheck-scenario/1", "algorithm": "time-opt", "n": 5, "f": 1, "ports": "+++++",
                     "robots": robots, "rounds": [{"byzantine": lie}]});
    for screen in [Screen::LAPTOP, Screen::PHONE] {
        let (mut browser, _files) = open_on(screen, &run.to_string(), &[], "#round=1");
        assert!(browser.text("#ring .lie").ends_with("shows suspects {1000000, 2000000, 3000000, 5000000}"));
        let tokens_on_top =
            "[...document.querySelectorAll('.token')].filter((it) => it.getCTM().e === track.getCTM().e)";
        assert_eq!(browser.evaluate(&format!("{tokens_on_top}.length")), 3);
        let is_inside = "{ const frame = document.querySelector('#ring').getBoundingClientRect();
            [...document.querySelectorAll('.token, #notes p')].map((it) => it.getBoundingClientRect()).every((it) =>
                it.top >= frame.top + 4 && it.bottom <= frame.bottom && it.left >= frame.left && it.right <= frame.right) }";
        assert_eq!(browser.evaluate(is_inside), true);
    }
}

#[test]
#[ignore = "needs Chromium"]
fn the_theme_follows_the_system_and_the_key_and_the_keys_are_listed() {
    let (mut browser, _files) = outvoted(Screen::LAPTOP, "");
    let paper_is = |colour: &str| {
        let paper = "[getComputedStyle(document.querySelector('section')).backgroundColor,
                      getComputedStyle(document.querySelector('.diagram rect')).fill]";
        format!("{paper}.every((it) => it === '{colour}')")
    };
    browser.prefer_theme("dark");
    browser.wait_until(&paper_is("rgb(30, 34, 39)"));
    browser.press("t");
    assert_eq!(browser.evaluate(&paper_is("rgb(255, 255, 255)")), true);
    browser.press("?");
    assert!(browser.shows("#keys") && browser.text("#keys").contains("Space play or pause"));
}

#[test]
#[ignore = "needs Chromium"]
fn no_text_leaves_a_figure_at_any_width() {
    let sandbox = Sandbox::new();
    let widths = |run| ["6cm", "column", "page"].map(|width| figures::show(run, "svg", &["--width", width]));
    sandbox.write("all.html", format!("<meta charset='utf-8'>{}", figures::RUNS.map(widths).concat().concat()));
    let mut browser = Browser::open(&sandbox.path("all.html"), "", Screen::LAPTOP);
    assert_eq!(browser.evaluate("document.querySelectorAll('svg').length"), 27);
    let outside = "[...document.querySelectorAll('text')].filter((it) => {
            const box = it.getBBox(), frame = it.ownerSVGElement.viewBox.baseVal;
            return box.x < -1 || box.x + box.width > frame.width + 1 || box.y + box.height > frame.height + 1;
        }).map((it) => it.textContent)";
    assert_eq!(browser.evaluate(outside), json!([]));
}
