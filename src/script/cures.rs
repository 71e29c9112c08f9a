//! What to do about the interpreter's own errors, for an author who knows Python.

use super::limits;
use super::mistake::Mistake;

pub(super) const FROZEN_GLOBALS: &str =
    "a robot keeps only its memory between rounds: declare a field with `memory(...)`, and set `me.FIELD`";
pub(super) const ORDERED_IDS: &str =
    "only the order of IDs matters to this algorithm; for IDs that are numbers, add `ids = \"1..n\"` to `about(...)`";

/// By how the text at the mistake begins: Python's words that Starlark lacks.
const BY_WORD: [(&[&str], &str); 9] = [
    (&["while"], "every loop has a bound: write `for _ in range(here.n):`, and leave it with `break`"),
    (&["import", "from"], "write `load(\"other.star\", \"name\")`; Python's modules are not available"),
    (&["global", "nonlocal"], FROZEN_GLOBALS),
    (&["is"], "write `== None` or `!= None`"),
    (&["class"], "there are no classes: declare a robot's fields with `memory(...)`"),
    (&["assert", "raise"], "write `if not condition: fail(\"why\")`"),
    (&["print"], "a script prints nothing: give an action `because = \"...\"`, which `replay` shows"),
    (&["set"], "`ids(a, b)` is a set of IDs; for other values use a tuple"),
    (
        &["n", "f", "k", "U"],
        "a step reads `here.n`, `here.f`, `here.k` and `here.U`; other callbacks take them as parameters",
    ),
];

/// By a part of the interpreter's message.
const BY_MESSAGE: [(&str, &str); 6] = [
    ("tabs are not allowed", "indent with spaces"),
    ("indentation", "indent the lines of one block by the same number of spaces"),
    ("referenced before assignment", "give it a value on every path that leads here"),
    ("`ID", ORDERED_IDS),
    ("`NoneType`", "a value here is None, as when no robot fits a question: test for that with `== None`"),
    ("`way`", "a way is CLOCKWISE or COUNTERCLOCKWISE, and `opposite(way)` reverses it"),
];

pub(super) fn is_about_indentation(message: &str) -> bool {
    ["Parse error: tabs are not allowed", "Parse error: incorrect indentation"].contains(&message)
}

/// `culprit` is the file from the mistake on.
pub(super) fn explain(message: &str, culprit: Option<&str>) -> Mistake {
    if let Some(mistake) = limit(message) {
        return mistake;
    }
    if message == "Immutable" {
        return Mistake::new("this changes a value that was made before the callback began").cure(FROZEN_GLOBALS);
    }
    let mistake = Mistake::new(message.trim_start_matches("Parse error: "));
    let culprit = culprit.unwrap_or_default();
    let word = culprit.split(|char: char| !char.is_alphanumeric() && char != '_').next().unwrap_or_default();
    let is_unknown_word = message.contains("reserved keyword") || message.starts_with("Variable `");
    if let Some((_, cure)) = BY_WORD.iter().find(|(words, _)| is_unknown_word && words.contains(&word)) {
        return Mistake::new(format!("a script has no `{word}`")).cure(*cure);
    }
    if let Some((_, cure)) = BY_MESSAGE.iter().find(|(part, _)| message.contains(part)) {
        return mistake.cure(*cure);
    }
    if let Some((message, suggestion)) = message.split_once(", did you mean ") {
        return Mistake::new(message).cure(format!("did you mean {suggestion}"));
    }
    match message.starts_with("Parse error") {
        true if culprit.starts_with("**") => mistake.cure("there is no power operator: multiply, or write `1 << i`"),
        true if culprit.starts_with(['<', '>']) => mistake.cure("comparisons do not chain: write `a < b and b < c`"),
        true if culprit.starts_with('\n') => mistake.cure("is a `:` or a closing bracket missing?"),
        _ => mistake,
    }
}

fn limit(message: &str) -> Option<Mistake> {
    if let Some(rest) = message.strip_prefix("Execution duration limit of ") {
        let limit = rest.split(' ').next()?;
        let mistake = Mistake::new(format!("this runs past the limit of {limit} calls and turns of a loop"));
        Some(mistake.cure("look for a loop that does not end; a step is one round, and need not wait for anything"))
    } else if message.starts_with("Heap memory limit") {
        let mistake = Mistake::new(format!("this allocates more than the limit of {} MiB", limits::HEAP_BYTES >> 20));
        Some(mistake.cure("look for a value that grows in a loop"))
    } else if message.contains("call stack overflow") {
        let mistake = Mistake::new(format!("calls nest deeper than the limit of {}", limits::CALL_DEPTH));
        Some(mistake.cure("look for a function that calls itself without end, or write it as a loop"))
    } else {
        None
    }
}
