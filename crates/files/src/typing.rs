//! What word processors and the habits of TeX do to a file.

/// Any other `\n` before a letter starts a new line.
const TEX_WORDS_WITH_N: [&str; 16] = [
    "nabla", "ne", "neg", "neq", "newline", "nexists", "ngeq", "ngtr", "ni", "nleq", "nless", "nmid", "noindent",
    "not", "notin", "nu",
];

/// Names the first character of `text` that looks like syntax and is not.
pub fn lookalike(text: &str) -> Option<String> {
    text.chars().find_map(|char| {
        let (name, cure) = match char {
            '\u{2018}'..='\u{201f}' | '«' | '»' | '′' | '″' | '´' => {
                ("a curly quote", "type a straight one, \"")
            }
            '\u{a0}' | '\u{2007}' | '\u{202f}' => ("a no-break space", "type a plain space"),
            '\u{ad}' | '\u{200b}'..='\u{200f}' | '\u{2060}' | '\u{feff}' => ("an invisible character", "delete it"),
            '\u{2010}'..='\u{2015}' | '\u{2212}' => ("a typographic dash", "type a plain -"),
            '\u{ff01}'..='\u{ff5e}' => ("a full-width character", "type the plain one"),
            _ if char.is_whitespace() && !char.is_ascii() => ("a typographic space", "type a plain space"),
            _ => return None,
        };
        Some(format!("there is {name} (U+{:04X}); {cure}", u32::from(char)))
    })
}

/// A TOML or JSON string in double quotes, with each backslash doubled that starts a TeX command, as in `\frac`.
pub fn escape_tex(quoted: &str) -> String {
    let (mut escaped, mut chars) = (String::new(), quoted.chars());
    while let Some(char) = chars.next() {
        escaped.push(char);
        if char == '\\' {
            let word = chars.as_str().split(|next: char| !next.is_ascii_alphabetic()).next().unwrap_or_default();
            if word.len() > 1 && word.starts_with(['b', 'e', 'f', 'r', 't']) || TEX_WORDS_WITH_N.contains(&word) {
                escaped.push('\\');
            }
            escaped.extend(chars.next());
        }
    }
    escaped
}
