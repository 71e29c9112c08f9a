//! Finding a mistake in the files of a script, and showing it as a compiler does.

use super::insertions::Insertions;
use super::keys::is_path;
use super::mistake::{Mistake, Place, bytes_of};
use super::{cures, limits};
use itertools::Itertools;
use starlark::codemap::FileSpan;
use std::collections::BTreeMap;
use std::fmt::Write;
use std::ops::Range;
use std::path::{Path, PathBuf};

/// The most characters of a source line that are shown on each side of where a mistake begins.
const EXCERPT: usize = 110;
const CALLERS_SHOWN: usize = 3;

/// The files of a script, for turning positions into excerpts.
#[derive(Default)]
pub(super) struct Texts {
    /// The script's folder as the user named it.
    folder: PathBuf,
    pub files: BTreeMap<String, String>,
    /// For each file that the interpreter was given with calls put in.
    pub insertions: BTreeMap<String, Insertions>,
}

impl Texts {
    pub fn beside(script: Option<&Path>) -> Texts {
        Texts { folder: script.and_then(Path::parent).map(Path::to_owned).unwrap_or_default(), ..Texts::default() }
    }

    pub fn place(&self, span: &FileSpan) -> Place {
        let Range { start, end } = bytes_of(span.span);
        let original = |position| self.insertions.get(span.filename()).map_or(position, |it| it.original(position));
        Place { file: span.filename().to_owned(), bytes: original(start)..original(end) }
    }

    pub fn mistake(&self, error: &starlark::Error) -> Mistake {
        let own = match error.kind() {
            starlark::ErrorKind::Native(cause) => cause.downcast_ref::<Mistake>().cloned(),
            _ => None,
        };
        let message = error.without_diagnostic().to_string();
        let place = error.span().map(|span| self.place(span));
        let place =
            place.map(|place| if cures::is_about_indentation(&message) { self.next_indent(place) } else { place });
        let frames = error.call_stack().frames.iter().rev();
        let callers = frames.filter_map(|frame| Some(self.place(frame.location.as_ref()?)));
        let callers = callers.filter(|caller| Some(caller) != place.as_ref()).dedup().take(CALLERS_SHOWN).collect();
        let text = place.as_ref().and_then(|place| self.files.get(&place.file)?.split_at_checked(place.bytes.start));
        let (before, culprit) = text.unwrap_or_default();
        let mistake = own.unwrap_or_else(|| cures::explain(&message, before, culprit));
        if mistake.place.is_some() { mistake } else { Mistake { place, callers, ..mistake } }
    }

    /// The lexer blames the end of the line before.
    fn next_indent(&self, place: Place) -> Place {
        let rest = self.files.get(&place.file).and_then(|text| text.get(place.bytes.start..)).unwrap_or_default();
        let mut start = place.bytes.start;
        for line in rest.split_inclusive('\n') {
            let code = line.trim_start();
            if !code.is_empty() && !code.starts_with('#') {
                return Place { bytes: start..start + line.len() - code.len(), ..place };
            }
            start += line.len();
        }
        place
    }

    pub fn show(&self, mistake: &Mistake) -> String {
        let mut shown = printable(mistake.message.chars().take(2 * limits::TEXT_LENGTH));
        let mut margin = " ".to_owned();
        if let Some((place, (line, before, after))) = mistake.place.as_ref().and_then(|it| Some((it, self.line(it)?))) {
            margin = " ".repeat(line.to_string().len());
            let column = before.chars().count();
            let before = printable(before.chars().skip(column.saturating_sub(EXCERPT)));
            let marked = after.char_indices().take_while(|&(offset, _)| offset < place.bytes.len()).take(EXCERPT);
            let underline = "^".repeat(width(&printable(marked.map(|(_, char)| char))).max(1));
            let (name, indent) = (self.name(&place.file), " ".repeat(width(&before)));
            let after = printable(after.chars().take(EXCERPT));
            let _ = write!(shown, "\n{margin}--> {name}:{line}:{}\n{margin} |", column + 1);
            let _ = write!(shown, "\n{line} | {before}{after}\n{margin} | {indent}{underline}");
        }
        for (caller, (line, ..)) in mistake.callers.iter().filter_map(|it| Some((it, self.line(it)?))) {
            let _ = write!(shown, "\n{margin} = called from {}:{line}", self.name(&caller.file));
        }
        if let Some(cure) = &mistake.cure {
            let _ = write!(shown, "\n{margin} = help: {}", printable(cure.chars()));
        }
        shown
    }

    pub fn path(&self, file: &str) -> PathBuf {
        self.folder.join(file)
    }

    fn name(&self, file: &str) -> String {
        let is_shipped = !is_path(file);
        let name = if is_shipped { format!("<shipped {file}>") } else { self.path(file).display().to_string() };
        printable(name.chars())
    }

    /// The number of the line on which `place` begins, and that line's text before and from there.
    fn line(&self, place: &Place) -> Option<(usize, &str, &str)> {
        let text = self.files.get(&place.file)?;
        let (before, after) = text.split_at_checked(place.bytes.start.min(text.trim_end_matches('\n').len()))?;
        Some((1 + before.matches('\n').count(), before.rsplit('\n').next()?, after.split('\n').next()?))
    }
}

/// A script may come from a stranger, and must not drive the terminal.
fn printable(text: impl Iterator<Item = char>) -> String {
    crate::files::printable(&text.collect::<String>())
}

fn width(text: &str) -> usize {
    textwrap::core::display_width(text)
}
