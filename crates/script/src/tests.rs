//! `docs/script-reference.md` keeps up with the code.

use super::globals::GLOBALS;
use super::limits::*;
use super::names::{ATTRIBUTES_OF_ME, CALLBACKS, FILTERS, METHODS_OF_ME};
use super::step::names_of_here;
use crate::ring::narrow;

const PAGE: &str = include_str!("../../../docs/script-reference.md");

#[test]
fn the_reference_has_the_whole_vocabulary() {
    let globals = GLOBALS.names().map(|name| name.as_str().to_owned());
    let globals = globals.filter(|name| !name.starts_with("__") && !["None", "True", "False"].contains(&name.as_str()));
    let of_me = ATTRIBUTES_OF_ME.into_iter().chain(METHODS_OF_ME).map(|name| format!("me.{name}"));
    let of_here = names_of_here().map(|name| format!("here.{name}"));
    for name in globals.chain(of_me).chain(of_here).chain(CALLBACKS.into_iter().chain(FILTERS).map(str::to_owned)) {
        assert!(["`", "(", " ="].iter().any(|end| PAGE.contains(&format!("`{name}{end}"))), "{name}");
    }
}

#[test]
fn the_reference_states_the_limits() {
    let table = PAGE.split_once("| of | limit |").unwrap().1.replace(',', "");
    let stated: Vec<usize> = table.split_whitespace().filter_map(|word| word.parse().ok()).collect();
    let of_text = [FILES, FILE_BYTES, NESTING, TREE_DEPTH, CALL_DEPTH, STATEMENT_TOKENS];
    let of_work = [narrow(STEP_TICKS), narrow(CALLBACK_TICKS), i64::BITS as usize];
    let of_size = [FIELD_SIZE, TEXT_LENGTH, LISTED_VALUES, HEAP_BYTES >> 20, LAST_ROUND];
    assert_eq!(stated, [&of_text[..], &of_work, &of_size].concat());
    assert!(PAGE.contains(&format!("{} MiB of different reasons", REASON_BYTES >> 20)));
}
