//! Coq's side: the extracted model, run by proofs/coq/Tie/player.ml, which describes its input.

use super::{OPTIONS, Trace, stored};
use crate::common::{Outcome, Sandbox};
use itertools::Itertools;
use serde_json::Value;
use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::LazyLock;

pub struct Model {
    player: PathBuf,
}

pub fn folder() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("proofs/coq")
}

impl Model {
    pub fn unchanged() -> &'static Model {
        static MODEL: LazyLock<Model> = LazyLock::new(|| Model::build(&folder()));
        &MODEL
    }

    /// Builds in `copy`, with one replacement in `file`. What an earlier call built there is used again.
    pub fn changed(copy: &Path, file: &str, from: &str, to: &str) -> Model {
        let is_source = |path: &PathBuf| {
            path.extension().is_some_and(|it| it == "v")
                || ["Makefile", "_CoqProject", "player.ml"].iter().any(|name| path.ends_with(name))
        };
        for source in stored::files_under(&folder()).into_iter().filter(is_source) {
            let target = copy.join(source.strip_prefix(folder()).unwrap());
            let mut text = fs::read_to_string(&source).unwrap();
            if source == folder().join(file) {
                assert_eq!(text.matches(from).count(), 1, "`{from}` in {file}");
                text = text.replace(from, to);
            }
            if !fs::read_to_string(&target).is_ok_and(|old| old == text) {
                fs::create_dir_all(target.parent().unwrap()).unwrap();
                fs::write(target, text).unwrap();
            }
        }
        Model::build(copy)
    }

    fn build(folder: &Path) -> Model {
        Outcome::of(Command::new("make").arg("Tie/player").current_dir(folder)).exits(0);
        Model { player: folder.join("Tie/player") }
    }

    pub fn trace(&self, scenario: &Value) -> Trace {
        let sandbox = Sandbox::new();
        sandbox.write("input", input(scenario));
        let outcome =
            Outcome::of(Command::new(&self.player).stdin(File::open(sandbox.path("input")).unwrap())).exits(0);
        outcome.stdout.lines().map(str::to_owned).collect()
    }
}

fn input(scenario: &Value) -> String {
    let number = |value: &Value| value.as_i64().unwrap_or(0);
    let yes = |value: &Value| u8::from(*value == true);
    let counted = |items: Vec<String>| format!("{} {}", items.len(), items.join(" "));
    let by_round = |field: &str, words: &dyn Fn(&Value) -> String| {
        let entries = items(&scenario["rounds"]).iter().zip(1..).flat_map(|(orders, round): (&Value, usize)| {
            let robots = orders[field].as_object().into_iter().flatten();
            robots.map(move |(id, value)| format!("{round} {id} {}", words(value)))
        });
        counted(entries.collect())
    };
    let deed = |deed: &Value| {
        let shows = &deed["shows"];
        let (flag, heading) = (yes(&shows["member"]) | yes(&shows["settled"]), number(&shows["heading"]));
        let listed = counted(items(&shows["suspects"]).iter().map(Value::to_string).collect());
        format!("{} {flag} {heading} {listed}", number(&deed["move"]))
    };
    let robot = |robot: &Value| format!("{} {} {}", robot["id"], robot["node"], yes(&robot["byzantine"]));
    [
        scenario["algorithm"].as_str().unwrap().to_owned(),
        ["n", "f", "id_bound"].iter().map(|&field| number(&scenario[field])).join(" "),
        OPTIONS.iter().map(|&[option, _, other]| u8::from(scenario["options"][option] == other)).join(" "),
        scenario["ports"].as_str().unwrap().replace(' ', ""),
        counted(items(&scenario["robots"]).iter().map(robot).collect()),
        by_round("byzantine", &deed),
        by_round("choices", &|choice| number(choice.get(0).unwrap_or(choice)).to_string()),
    ]
    .join("\n")
}

fn items(list: &Value) -> &[Value] {
    list.as_array().map_or(&[], Vec::as_slice)
}
