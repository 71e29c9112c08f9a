//! What to do about the interpreter's own errors, for an author who knows Python.

use super::mistake::Mistake;
use super::names::{ACTIONS, KEYWORDS_OF_ACTIONS};
use super::{limits, ticks};

pub(super) const FROZEN_GLOBALS: &str =
    "a robot keeps only its memory between rounds: declare a field with `memory(...)`, and set `me.FIELD`";
pub(super) const ORDERED_IDS: &str =
    "only the order of IDs matters to this algorithm; for IDs that are numbers, add `ids = \"1..n\"` to `about(...)`";
pub(super) const BACKSLASHES: &str = r#"a backslash starts an escape, so write TeX in a raw string, as in r"\frac""#;

/// The signs of pseudocode and of other languages, and how a script spells them.
const SIGNS: [(&[&str], &str); 10] = [
    (&["≤", "⩽", "=<"], "<="),
    (&["≥", "⩾", "=>"], ">="),
    (&["≠", "<>"], "!="),
    (&["←", "≔", ":="], "="),
    (&["×", "·", "⋅"], "*"),
    (&["∧", "&&"], "and"),
    (&["∨", "||"], "or"),
    (&["¬", "!"], "not"),
    (&["∈"], "in"),
    (&["++"], "+= 1"),
];

const SETS: &str = "`ids(a, b)` is a set of IDs; for other values use a tuple";
const ROUNDING: &str = "`a // b` rounds down, and `(a + b - 1) // b` rounds up";
const QUESTIONS: &str = "ask about the robots on the node, as in `here.count(FIELD = True)` or `here.all()`";

/// By how the text at the mistake begins: words that an author may expect, and that a script lacks.
const BY_WORD: [(&[&str], &str); 17] = [
    (&["self"], "the robot is `me`"),
    (&["move", "wait", "yield"], "a step is one round: `return go(way)` or `return stay()`"),
    (&["null", "nil"], "write `None`"),
    (&["math", "ceil", "floor"], ROUNDING),
    (&["round"], "a step reads `here.round`"),
    (&["random", "choice"], "`here.pick(...)` and `here.pick_way()` leave the choice to the adversary"),
    (&["try", "except"], "there are no exceptions: test for the case with `if`"),
    (&["del"], "a field cannot be removed, and need not be cleared"),
    (&["while"], "every loop has a bound: write `for _ in range(here.n):`, and leave it with `break`"),
    (&["import", "from"], "write `load(\"other.star\", \"name\")`; Python's modules are not available"),
    (&["global", "nonlocal"], FROZEN_GLOBALS),
    (&["is"], "write `== None` or `!= None`"),
    (&["class"], "there are no classes: declare a robot's fields with `memory(...)`"),
    (&["assert", "raise"], "write `if not condition: fail(\"why\")`"),
    (&["print"], "a script prints nothing: give an action `because = \"...\"`, which `replay` shows"),
    (&["set"], SETS),
    (
        &["n", "f", "k", "U"],
        "a step reads `here.n`, `here.f`, `here.k` and `here.U`; other callbacks take them as parameters",
    ),
];

/// By a part of the interpreter's message.
const BY_MESSAGE: [(&str, &str); 12] = [
    ("type annotations", "leave the type out"),
    ("unfinished string", "close it on the same line"),
    ("`.round=`", "`here` can only be read"),
    ("on type `here`", QUESTIONS),
    ("`ID` has no attribute", "others show only their exposed fields: ask `here.count(id = other, FIELD = True)`"),
    ("escape sequence", BACKSLASHES),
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

/// `before` and `culprit` are the file up to the mistake, and from it on.
pub(super) fn explain(message: &str, before: &str, culprit: &str) -> Mistake {
    if let Some(mistake) = limit(message).or_else(|| unknown_keyword(message)) {
        return mistake;
    }
    if message == "Immutable" {
        return Mistake::new("this changes a value that was made before the callback began").cure(FROZEN_GLOBALS);
    }
    let mistake = Mistake::new(message.trim_start_matches("Parse error: "));
    let word = culprit.split(|char: char| !char.is_alphanumeric() && char != '_').next().unwrap_or_default();
    let is_unknown_word = message.contains("reserved keyword") || message.starts_with("Variable `");
    if message.starts_with("Variable `") && is_field(word, before) {
        let cure = format!("the robot's own field is `me.{word}`; a question takes `{word} = VALUE`");
        return Mistake::new(format!("there is no variable `{word}`")).cure(cure);
    }
    if let Some((_, cure)) = BY_WORD.iter().find(|(words, _)| is_unknown_word && words.contains(&word)) {
        return Mistake::new(format!("a script has no `{word}`")).cure(*cure);
    }
    if let Some((_, cure)) = BY_MESSAGE.iter().find(|(part, _)| message.contains(part)) {
        return mistake.cure(*cure);
    }
    if let Some((message, suggestion)) = message.split_once(", did you mean ") {
        return Mistake::new(message).cure(format!("did you mean {suggestion}"));
    }
    match message.starts_with("Parse error").then(|| of_syntax(before, culprit, word)).flatten() {
        Some(cure) => mistake.cure(cure),
        None => mistake,
    }
}

/// It goes by the text, as names are resolved before `memory(...)` has run.
fn is_field(word: &str, before: &str) -> bool {
    let declarations = before.split("\nmemory(").skip(1).filter_map(|rest| rest.split(")\n").next());
    declarations
        .flat_map(|fields| fields.split([',', '\n']))
        .any(|field| field.split('=').next().map(str::trim) == Some(word))
}

fn of_syntax(before: &str, culprit: &str, word: &str) -> Option<String> {
    // The parser may stop within a sign, or just after it.
    let is_written = |sign: &&&str| match sign.split_at_checked(1) {
        Some((head, tail)) if !tail.is_empty() && before.ends_with(head) && culprit.starts_with(tail) => true,
        _ => culprit.starts_with(**sign) && !culprit.starts_with("!=") || **sign == "++" && before.ends_with("++"),
    };
    if let Some((sign, right)) = SIGNS.iter().find_map(|(signs, right)| Some((signs.iter().find(is_written)?, right))) {
        return Some(format!("write `{right}` for `{sign}`"));
    }
    let first = culprit.chars().next()?;
    let cure = match (first, word) {
        ('*', _) if culprit.starts_with("**") => "there is no power operator: multiply, or write `1 << i`",
        ('<' | '>', _) => "comparisons do not chain: write `a < b and b < c`",
        ('=', _) if !culprit.starts_with("==") => "to compare, write `==`",
        ('/', _) if culprit.starts_with("//") => "a comment starts with `#`",
        ('⌊' | '⌈', _) => ROUNDING,
        (_, "for") if !before.trim_end_matches(' ').ends_with('\n') => "put a comprehension in square brackets",
        (',' | '}', _) if before.rfind('{') > before.rfind(['(', '[', '}', ':']) => SETS,
        ('\n', _) => "is a `:` or a closing bracket missing?",
        (_, "if") if before.trim_end().ends_with("else") => "write `elif`",
        (_, "then" | "do") => "write `:`, and indent the block",
        ('a'..='z', _) if before.trim_end_matches(' ').ends_with('\n') => {
            "is a closing bracket missing on an earlier line?"
        }
        _ => return crate::files::lookalike(&first.to_string()),
    };
    Some(cure.to_owned())
}

/// A script's own `go` is left alone, as the interpreter puts the file before its name.
fn unknown_keyword(message: &str) -> Option<Mistake> {
    let (keywords, action) = message.strip_prefix("Found `")?.split_once("` extra named parameter(s) for call to ")?;
    let typed = keywords.split('`').next().filter(|_| ACTIONS.contains(&action))?;
    let known = KEYWORDS_OF_ACTIONS.into_iter().filter(|&keyword| keyword != action);
    Some(Mistake::unknown(format!("`{action}` has no keyword `{typed}`"), typed, known))
}

fn limit(message: &str) -> Option<Mistake> {
    if message == "Evaluation cancelled" {
        Some(ticks::too_many())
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
