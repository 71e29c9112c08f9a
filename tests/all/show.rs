//! `ringcheck show`, as far as it can be tested without a browser or TeX.

use crate::common::{Outcome, Sandbox, data, ringcheck};
use serde::Deserialize;
use serde_json::{Value, json};
use std::collections::{BTreeMap, BTreeSet};

fn show(name: &str, output: &str, flags: &[&str]) -> String {
    let sandbox = Sandbox::new();
    sandbox
        .run(&[&["show", &data(&format!("scenarios/{name}.json")), "-o", output], flags].concat())
        .exits(0)
        .says(output);
    sandbox.read(output)
}

fn texts(svg: &roxmltree::Document<'_>) -> Vec<String> {
    svg.descendants()
        .filter(|node| node.has_tag_name("text"))
        .filter_map(|node| node.text())
        .map(String::from)
        .collect()
}

#[derive(Deserialize)]
struct State {
    round: u64,
    ports: Vec<i64>,
    robots: BTreeMap<u64, Robot>,
}

#[derive(Deserialize)]
struct Robot {
    node: u64,
    byzantine: bool,
    settled: bool,
    memory: String,
    shows: String,
}

#[test]
fn the_itf_crate_reads_the_trace_back() {
    let text = show("time-opt", "run.itf.json", &[]);
    let states: Vec<State> = itf::trace_from_str(&text).unwrap().states.into_iter().map(|state| state.value).collect();
    assert!(states.iter().map(|state| state.round).eq(0..=6));
    assert_eq!(states[0].ports, [-1, -1, -1, -1, -1, 1]);
    assert_eq!(states[1].robots[&22].shows, "settled and suspects {27}");
    assert_eq!(states[1].robots[&30].memory, "walking, suspects {5, 22, 23}");
    let honest = states[6].robots.iter().filter(|(_, robot)| !robot.byzantine);
    let ends: Vec<_> = honest.map(|(&id, robot)| (id, robot.node, robot.settled)).collect();
    assert_eq!(ends, [(27, 0, true), (30, 1, true), (32, 2, true)]);
    assert_eq!(serde_json::from_str::<Value>(&text).unwrap()["states"][6]["round"], json!({"#bigint": "6"}));
}

/// The rules are those of `ItfJsonToTla` in Apalache.
#[test]
fn the_trace_declares_all_that_apalache_asks_for() {
    let trace: Value = serde_json::from_str(&show("time-opt", "run.itf.json", &[])).unwrap();
    let keys = |object: &Value| object.as_object().unwrap().keys().cloned().collect::<BTreeSet<String>>();
    let types = &trace["#meta"]["varTypes"];
    let vars: BTreeSet<String> = serde_json::from_value(trace["vars"].clone()).unwrap();
    assert_eq!(keys(types), vars);
    let record = types["robots"].as_str().unwrap().strip_prefix("Int -> [").unwrap().strip_suffix(']').unwrap();
    let fields: BTreeMap<&str, &str> = record.split(", ").map(|field| field.split_once(": ").unwrap()).collect();
    let type_of = |value: &Value| match value {
        Value::Bool(_) => "Bool",
        Value::String(_) => "Str",
        _ if value["#bigint"].is_string() => "Int",
        _ if value["#set"].is_array() => "Set(Str)",
        _ if value[0]["#bigint"].is_string() => "Seq(Int)",
        _ => panic!("{value} has no type"),
    };
    for state in trace["states"].as_array().unwrap() {
        assert_eq!(&keys(state) - &BTreeSet::from(["#meta".to_owned()]), vars);
        assert!(vars.iter().all(|name| name == "robots" || types[name] == type_of(&state[name])));
        for entry in state["robots"]["#map"].as_array().unwrap() {
            let found = entry[1].as_object().unwrap().iter().map(|(name, value)| (name.as_str(), type_of(value)));
            assert_eq!(found.collect::<BTreeMap<_, _>>(), fields);
        }
    }
}

#[test]
fn a_dash_is_a_standard_stream() {
    let sandbox = Sandbox::new();
    let input = || std::fs::File::open(data("scenarios/rooted.json")).unwrap();
    let piped = Outcome::of(sandbox.command(&["show", "-", "-o", "-", "--format", "svg"]).stdin(input())).exits(0);
    assert_eq!(piped.stdout, show("rooted", "run.svg", &[]));
    Outcome::of(sandbox.command(&["show", "-", "-o", "-"]).stdin(input())).refuses("give --format");
    assert_eq!(std::fs::read_dir(sandbox.root()).unwrap().count(), 0);
}

#[test]
fn tex_in_a_description_stays_as_it_was_typed() {
    let sandbox = Sandbox::new();
    sandbox
        .write("run.json", crate::common::described("scenarios/rooted.json", "TYPED").replace("TYPED", r"\frac{n}{2}"));
    sandbox.run(&["show", "run.json", "-o", "-", "--format", "svg"]).says(r">\frac{n}{2}<");
}

#[test]
fn the_diagram_names_phases_groups_the_lie_and_the_collision() {
    let svg = show("opt-outvoted", "run.svg", &[]);
    let texts = texts(&roxmltree::Document::parse(&svg).unwrap());
    for label in ["sub-phase 3", "×33", "B2, 3", "4: lie", "6: no-double-settle"] {
        assert!(texts.iter().any(|text| text == label), "{label} is not in {texts:?}");
    }
    assert!(
        svg.contains("Lie on node 8") && !show("opt-outvoted", "run.svg", &["--no-caption"]).contains("Lie on node 8")
    );
}

#[test]
fn no_line_jumps_across_the_diagram_where_the_ring_wraps() {
    let svg = show("mem-opt", "run.svg", &[]);
    let svg = roxmltree::Document::parse(&svg).unwrap();
    let mut slopes: Vec<f64> = Vec::new();
    let is_robot = |node: &roxmltree::Node<'_, '_>| matches!(node.attribute("stroke"), Some("#0B63A5" | "#C84B00"));
    let lines = svg.descendants().filter(|node| node.has_tag_name("polyline")).filter(is_robot);
    for points in lines.filter_map(|line| line.attribute("points")) {
        let numbers: Vec<f64> = points.split([' ', ',']).map(|number| number.parse().unwrap()).collect();
        let legs = numbers.windows(4).step_by(2).filter(|leg| leg[0] != leg[2] && leg[1] != leg[3]);
        slopes.extend(legs.map(|leg| ((leg[3] - leg[1]) / (leg[2] - leg[0])).abs()));
    }
    assert!(slopes.len() > 20 && slopes.iter().all(|slope| (slope / slopes[0] - 1.0).abs() < 0.02), "{slopes:?}");
}

#[test]
fn a_stretch_of_rounds_can_be_shown_alone() {
    let trace = itf::trace_from_str::<State>(&show("opt-outvoted", "run.itf.json", &["--rounds", "78..90"])).unwrap();
    assert!(trace.states.iter().map(|state| state.value.round).eq(77..=90));
    let svg = show("opt-outvoted", "run.svg", &["--rounds", "78..90"]);
    assert!(svg.contains("4: lie") && !svg.contains("6: no-double-settle") && !svg.contains(">dispersion<"));
}

#[test]
fn a_description_stays_text_in_svg() {
    let description = "</text><script>alert(1)</script> & \"q\"";
    let sandbox = Sandbox::new();
    sandbox
        .write("run.json", crate::common::described("scenarios/rooted.json", &format!("{description} \u{0}\u{ffff}")));
    sandbox.run(&["show", "run.json", "-o", "run.svg"]).exits(0);
    assert!(
        texts(&roxmltree::Document::parse(&sandbox.read("run.svg")).unwrap())
            .contains(&format!(r"{description} \u0000\uffff"))
    );
}

#[test]
fn what_cannot_be_shown_is_refused() {
    let scenario = data("scenarios/opt-collides.json");
    let show = |flags: &[&str]| ringcheck(&[&["show", &scenario], flags].concat());
    show(&["-o", "run.png"]).refuses("end it in .html, .svg, .tex or .itf.json");
    show(&["-o", "absent/run.svg"]).refuses("absent is not a directory");
    show(&["-o", "run.svg", "--rounds", "5..22"]).refuses("the run has rounds 1..21");
    show(&["-o", "run.html", "--no-caption"]).refuses("applies only to .svg and .tex");

    let sandbox = Sandbox::new();
    for (n, cause) in [(100, "pick up to 3000 with --rounds"), (1000, "n = 1000 is too large to draw")] {
        let robots: Value = (1..=n).map(|id| json!({"id": id, "node": 0})).collect();
        let large = json!({"format": "ringcheck-scenario/1", "algorithm": "mem-opt", "n": n, "f": 0,
                           "ports": "+".repeat(n), "robots": robots});
        sandbox.write("run.itf.json", large.to_string());
        sandbox.run(&["show", "run.itf.json", "-o", "run.html"]).refuses(cause);
    }
    sandbox.run(&["show", "run.itf.json", "-o", "./run.itf.json"]).refuses("it is an input of this command");
    assert!(!sandbox.path("run.html").exists());
}

#[test]
fn the_picture_in_the_docs_is_current() {
    let published =
        std::fs::read_to_string(concat!(env!("CARGO_MANIFEST_DIR"), "/docs/images/opt-outvoted.svg")).unwrap();
    assert!(
        published.lines().eq(show("opt-outvoted", "run.svg", &[]).lines()),
        "redraw it: cargo run -- show tests/data/scenarios/opt-outvoted.json -o docs/images/opt-outvoted.svg"
    );
}
