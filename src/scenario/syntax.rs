//! Why a text is not JSON, in the words of someone who typed it.

use crate::files;

pub(super) const NESTING_LIMIT: usize = 16;

/// The offset of the first bracket past the limit.
pub(super) fn too_deep(text: &str) -> Option<usize> {
    let (mut depth, mut in_string, mut escaped) = (0usize, false, false);
    text.bytes().position(|byte| {
        match byte {
            _ if escaped => escaped = false,
            b'\\' => escaped = in_string,
            b'"' => in_string = !in_string,
            b'[' | b'{' if !in_string => depth += 1,
            b']' | b'}' if !in_string => depth = depth.saturating_sub(1),
            _ => {}
        }
        depth > NESTING_LIMIT
    })
}

/// The likely slip behind `error`.
pub(super) fn slip(text: &str, error: &serde_json::Error) -> Option<String> {
    let line_start: usize = text.split_inclusive('\n').take(error.line().saturating_sub(1)).map(str::len).sum();
    let (before, rest) = text.split_at(text.floor_char_boundary((line_start + error.column()).saturating_sub(1)));
    let word = before.trim_end_matches(char::is_alphabetic).len();
    let (previous, next) = (before.trim_end().chars().last(), rest.chars().next().filter(|_| !error.is_eof()));
    let advice = match (previous, next) {
        (_, None) => "the file is cut off, or a bracket or quote is never closed",
        (_, Some(next)) if !next.is_ascii() && files::lookalike(&next.to_string()).is_some() => {
            return files::lookalike(rest);
        }
        (Some('\\'), _) => "write \\\\ for a backslash",
        (_, Some('+')) => "write 1, not +1",
        (_, Some('/' | '#')) => "JSON has no comments; use a \"comment\" field",
        (_, Some('\'')) => "use double quotes, not single ones",
        (_, Some('`')) => "remove the Markdown fence around the JSON",
        (_, Some('=')) => "write : between a name and its value",
        (Some(','), Some(']' | '}')) => "remove the comma before the closing bracket",
        _ if error.to_string().starts_with("trailing") => "a file holds one scenario, and nothing after it",
        _ if ["True", "False", "None", "TRUE", "FALSE", "NULL"].iter().any(|it| text[word..].starts_with(it)) => {
            "write true, false and null in lower case"
        }
        // A curly closing quote leaves its string open, so the error comes later in the line.
        _ if files::lookalike(last_line(before)).is_some() => return files::lookalike(last_line(before)),
        (Some('0'), Some('0'..='9')) => "write a number without leading zeros",
        (Some('"' | '}' | ']' | '0'..='9' | 'e' | 'l'), Some('"' | '{' | '[')) => {
            "look for a missing comma or colon before this"
        }
        (_, Some(next)) if next.is_alphanumeric() => "put names and text in double quotes",
        (_, Some(next)) if next.is_control() => "text in quotes cannot hold a tab or run over a line end",
        _ => return None,
    };
    Some(advice.to_owned())
}

fn last_line(text: &str) -> &str {
    text.rsplit('\n').next().unwrap_or_default()
}
