//! Looking up names that people type.

use itertools::Itertools;

/// The value whose name is `typed`, in any letter case. `kind` says what is being named.
pub fn find_name<'a, T>(kind: &str, typed: &str, known: impl IntoIterator<Item = (&'a str, T)>) -> Result<T, String> {
    let mut names: Vec<&str> = Vec::new();
    for (name, value) in known {
        if name.eq_ignore_ascii_case(typed.trim()) {
            return Ok(value);
        }
        names.push(name);
    }
    Err(unknown_name(kind, typed, &names))
}

/// The message for a name that is not one of `names`. It suggests the nearest.
pub fn unknown_name(kind: &str, typed: &str, names: &[&str]) -> String {
    let typed: String = typed.chars().take(60).collect();
    let lowered = typed.to_lowercase();
    let nearest = names.iter().min_by_key(|name| strsim::damerau_levenshtein(&lowered, &name.to_lowercase()));
    let typed = typed.escape_debug();
    match nearest {
        None => format!("unknown {kind} `{typed}`: there is none to choose from"),
        Some(nearest) => {
            format!("unknown {kind} `{typed}`; did you mean `{nearest}`? (valid: {})", names.iter().join(", "))
        }
    }
}
