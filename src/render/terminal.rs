//! Laying out text for standard output, whatever its width and whether or not it shows colour.

use crate::files::printable;
use itertools::Itertools;
use std::io::IsTerminal;

const INDENT: &str = "  ";

/// Under this width, a row's label gets a line of its own.
const NARROW: usize = 60;

#[derive(Clone, Copy)]
pub(super) enum Tone {
    Plain,
    Strong,
    Faint,
    Adversary,
    Bad,
    Good,
}

pub(super) struct Terminal {
    width: usize,
    label_width: usize,
    colour: bool,
}

impl Terminal {
    /// Standard output, with room for labels such as `rounds 1..last_round`.
    pub fn stdout(last_round: usize) -> Terminal {
        let variable = |name: &str| std::env::var(name).ok().filter(|value| !value.is_empty());
        let measured = || terminal_size::terminal_size_of(std::io::stdout()).map(|(width, _)| usize::from(width.0));
        let width = variable("COLUMNS").and_then(|columns| columns.parse().ok()).or_else(measured);
        let capable = std::io::stdout().is_terminal() && variable("TERM").is_none_or(|term| term != "dumb");
        let forced = variable("CLICOLOR_FORCE").is_some_and(|value| value != "0");
        Terminal {
            width: width.filter(|&width| width > 0).unwrap_or(120).clamp(20, 120),
            label_width: format!("rounds {last_round}..{last_round}  ").len(),
            colour: variable("NO_COLOR").is_none() && (capable || forced),
        }
    }

    pub fn paragraph(&self, text: &str, tone: Tone) -> String {
        self.wrapped(text, tone, INDENT, INDENT)
    }

    /// `text` in a column to the right of `label`, which may be empty.
    pub fn row(&self, label: &str, text: &str, tone: Tone) -> String {
        if self.width < NARROW {
            let body = self.wrapped(text, tone, &INDENT.repeat(2), &INDENT.repeat(3));
            return if label.is_empty() { body } else { format!("{}\n{body}", self.paragraph(label, Tone::Plain)) };
        }
        let first = format!("{INDENT}{label:0$}", self.label_width);
        self.wrapped(text, tone, &first, &" ".repeat(first.len() + INDENT.len()))
    }

    fn wrapped(&self, text: &str, tone: Tone, first: &str, later: &str) -> String {
        let options = textwrap::Options::new(self.width).initial_indent(first).subsequent_indent(later);
        let text = printable(text);
        let lines = textwrap::wrap(&text, options.word_splitter(textwrap::WordSplitter::NoHyphenation));
        let paint = |(index, line): (usize, &str)| {
            let (margin, body) = line.split_at(if index == 0 { first.len() } else { later.len() }.min(line.len()));
            format!("{margin}{}", self.painted(body, tone))
        };
        lines.iter().map(AsRef::as_ref).enumerate().map(paint).join("\n")
    }

    fn painted(&self, text: &str, tone: Tone) -> String {
        let code = match tone {
            _ if !self.colour => return text.to_owned(),
            Tone::Plain => return text.to_owned(),
            Tone::Strong => "1",
            Tone::Faint => "2",
            Tone::Adversary => "35",
            Tone::Bad => "1;31",
            Tone::Good => "32",
        };
        format!("\x1b[{code}m{text}\x1b[0m")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_algorithms_text_cannot_command_the_terminal() {
        let terminal = Terminal { width: 80, label_width: 4, colour: false };
        assert_eq!(terminal.row("r", "a\x1b[2Jb\rc\u{9b}d", Tone::Bad), r"  r   a\u001b[2Jb c\u009bd");
    }
}
