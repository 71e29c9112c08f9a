//! SVG and TikZ diagrams as figures in a paper: their labels, their key and their width.

use crate::common::{data, ringcheck};
use roxmltree::{Document, Node};

pub const RUNS: [&str; 9] = [
    "scenarios/rooted",
    "scenarios/time-opt",
    "scenarios/mem-opt",
    "scenarios/opt-collides",
    "scenarios/opt-led-away",
    "scenarios/opt-outvoted",
    "switches/crash",
    "switches/equivocate",
    "switches/fake-ids",
];

pub fn show(run: &str, format: &str, flags: &[&str]) -> String {
    let path = data(&format!("{run}.json"));
    ringcheck(&[&["show", &path, "-o", "-", "--format", format], flags].concat()).exits(0).stdout
}

fn texts<'a>(svg: &'a Document<'_>) -> Vec<Node<'a, 'a>> {
    svg.descendants().filter(|node| node.has_tag_name("text")).collect()
}

/// Those of `1, 2, 5..9`, up to the first thing that is no part of such a list.
fn leading_ids(text: &str) -> Vec<u64> {
    let list = text.split(|it: char| !it.is_ascii_digit() && !"., ".contains(it)).next().unwrap();
    let range = |item: &str| {
        let item = item.trim().trim_end_matches('.');
        let (low, high) = item.split_once("..").unwrap_or((item, item));
        Some(low.parse::<u64>().ok()?..=high.parse().ok()?)
    };
    list.split(',').filter_map(range).flatten().collect()
}

#[test]
fn every_robot_that_the_caption_names_has_a_label() {
    for run in RUNS {
        let (bare, captioned) = (show(run, "svg", &["--no-caption"]), show(run, "svg", &[]));
        let [bare, captioned] = [&bare, &captioned].map(|svg| Document::parse(svg).unwrap());
        let labels = texts(&bare).into_iter().filter_map(|text| text.text()?.strip_prefix(['R', 'B']));
        let labelled: Vec<u64> = labels.flat_map(leading_ids).collect();
        let caption: Vec<&str> = texts(&captioned)[texts(&bare).len()..].iter().filter_map(Node::text).collect();
        let caption = caption.join(" ").replace("obots ", "obot ");
        let named: Vec<u64> = caption.split("obot ").skip(1).flat_map(leading_ids).collect();
        assert!(!named.is_empty() && named.iter().all(|id| labelled.contains(id)), "{run}: {named:?}, {labelled:?}");
    }
}

#[test]
fn the_key_lists_only_what_is_drawn() {
    let key = |run: &str, flags: &[&str]| {
        let svg = show(run, "svg", &[flags, &["--no-caption"]].concat());
        let svg = Document::parse(&svg).unwrap();
        let entries = texts(&svg).into_iter().filter(|text| text.attribute("text-anchor") == Some("start"));
        entries.filter_map(|text| text.text()?.split(" (").next()).collect::<Vec<_>>().join(", ")
    };
    assert_eq!(
        key("scenarios/opt-outvoted", &[]),
        "robot, group of 34, Byzantine, key lie, settles, has settled, lemma fails, violation"
    );
    assert_eq!(key("scenarios/opt-outvoted", &["--rounds", "150..153"]), "robot, Byzantine, has settled");
    assert_eq!(
        key("switches/crash", &[]),
        "robot, robots together, crashes, settles, has settled, lemma fails, violation"
    );
    assert_eq!(
        key("scenarios/opt-collides", &[]),
        "robot, robots together, Byzantine, lie, settles, has settled, lemma fails, violation"
    );
}

#[test]
fn a_small_run_fits_a_column_and_any_run_takes_a_width() {
    assert!(show("scenarios/opt-collides", "tex", &[]).contains("paperwidth=248pt"));
    assert!(show("scenarios/opt-outvoted", "tex", &[]).contains("paperwidth=461pt"));
    assert!(show("scenarios/opt-outvoted", "tex", &["--width", "85mm"]).contains("paperwidth=248pt"));
    assert!(show("scenarios/opt-outvoted", "svg", &["--width", "column"]).contains(r#"width="8.5cm""#));
    let run = data("scenarios/rooted.json");
    let refused = |file: &str, width: &str| ringcheck(&["show", &run, "-o", file, "--width", width]);
    refused("run.svg", "12").refuses("a length in cm, mm, in or pt");
    refused("run.html", "12cm").refuses("--width applies only to .svg and .tex");
    for width in ["1cm", "NaNcm", "1e99in"] {
        refused("run.svg", width).refuses("from 6 cm to 100 cm");
    }
}
