//! Text from files, and the names of files, made safe to show.

use std::path::Path;

/// `text` on one line, with nothing that commands a terminal, reorders a line or is illegal in XML.
/// Tabs and line ends become spaces, and the rest escapes such as `\u001b`.
pub fn printable(text: &str) -> String {
    printable_lines(&text.replace(['\t', '\n', '\r'], " "))
}

/// Like [`printable`], but tabs and newlines stay. The escapes are JSON's, so JSON keeps its value.
pub fn printable_lines(text: &str) -> String {
    let mut safe = String::with_capacity(text.len());
    for char in text.chars() {
        if is_unsafe(char) { safe.push_str(&format!("\\u{:04x}", u32::from(char))) } else { safe.push(char) }
    }
    safe
}

/// A path for a message.
pub fn shown(path: &Path) -> String {
    printable(&path.to_string_lossy())
}

fn is_unsafe(char: char) -> bool {
    match char {
        '\t' | '\n' => false,
        '\u{61c}' | '\u{200e}' | '\u{200f}' | '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}' => true,
        '\u{fffe}' | '\u{ffff}' => true,
        _ => char.is_control(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_what_is_unsafe_changes() {
        assert_eq!(printable("n ≤ 3 \\frac é"), "n ≤ 3 \\frac é");
        assert_eq!(printable("a\nb\x1b[2J\u{9b}\u{202e}"), r"a b\u001b[2J\u009b\u202e");
    }

    #[test]
    fn json_keeps_its_value() {
        let text = "\\\u{7f}\u{9b}\u{2028}\u{202e}\x1b";
        let line = printable_lines(&serde_json::to_string(text).unwrap());
        assert!(line.is_ascii());
        assert_eq!(serde_json::from_str::<String>(&line).unwrap(), text);
    }
}
