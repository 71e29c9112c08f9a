//! TOML that people edit: names in any letter case, and errors that give file and line.

use super::source::Source;
use crate::files::{escape_tex, lookalike};
use crate::program::{find_name, unknown_name};
use std::fmt::Display;
use std::path::Path;
use toml::Spanned;
use toml::de::{DeTable, DeValue};

/// The parser has a nesting limit of its own.
const SIZE_LIMIT_KIB: usize = 256;

pub(in crate::study) struct Document<'a> {
    source: &'a Source,
    root: Spanned<DeValue<'a>>,
}

#[derive(Clone, Copy)]
pub(in crate::study) struct Value<'a> {
    source: &'a Source,
    offset: usize,
    /// As the file spells it.
    pub key: &'a str,
    value: &'a Spanned<DeValue<'a>>,
}

/// A table whose keys are all known.
pub(in crate::study) struct Fields<'a> {
    table: Value<'a>,
    entries: Vec<(&'static str, Value<'a>)>,
}

impl<'a> Document<'a> {
    pub fn parse(source: &'a Source) -> Result<Document<'a>, String> {
        if source.text.len() > SIZE_LIMIT_KIB << 10 {
            return Err(format!("{}: it is larger than the limit of {SIZE_LIMIT_KIB} KiB", source.origin));
        }
        let root = DeTable::parse(&source.text).map_err(|error| invalid(source, &error))?;
        Ok(Document { source, root: Spanned::new(root.span(), DeValue::Table(root.into_inner())) })
    }

    /// The top-level fields. The version is checked first, because another may have other fields.
    pub fn fields(&'a self, format: &str, names: &[&'static str]) -> Result<Fields<'a>, String> {
        let root = Value { source: self.source, offset: 0, key: "the file", value: &self.root };
        if let Some(stated) = root.entries()?.into_iter().find(|entry| entry.key.eq_ignore_ascii_case("format")) {
            find_name("format", stated.text()?, [(format, ())]).map_err(|cause| stated.error(cause))?;
        }
        let fields = root.fields(names)?;
        fields.optional("format").ok_or_else(|| root.error(format!("the line format = \"{format}\" is missing")))?;
        Ok(fields)
    }
}

impl<'a> Value<'a> {
    pub fn error(self, cause: impl Display) -> String {
        located(self.source, self.offset, cause)
    }

    pub fn text(self) -> Result<&'a str, String> {
        self.value.get_ref().as_str().map(str::trim).ok_or_else(|| self.expected("text in quotes"))
    }

    /// Text for people, in which `\frac` is TeX and not a form feed.
    pub fn prose(self) -> Result<String, String> {
        let (text, quoted) = (self.text()?, self.source.text.get(self.value.span()).filter(|it| it.starts_with('"')));
        let reread = quoted.and_then(|it| Some(DeValue::parse(&escape_tex(it)).ok()?.get_ref().as_str()?.to_owned()));
        Ok(reread.unwrap_or_else(|| text.to_owned()))
    }

    /// Text, or a number or truth value that has lost its quotes.
    pub fn word(self) -> Result<&'a str, String> {
        match self.value.get_ref().as_bool() {
            Some(truth) => Ok(if truth { "true" } else { "false" }),
            None => self.numeral().or_else(|_| self.text()),
        }
    }

    pub fn truth(self) -> Result<bool, String> {
        self.word().ok().and_then(|word| word.to_lowercase().parse().ok()).ok_or_else(|| self.expected("true or false"))
    }

    /// Where a path in this file starts.
    pub fn folder(self) -> &'a Path {
        &self.source.folder
    }

    /// A number, or text that stands for one.
    pub fn numeral(self) -> Result<&'a str, String> {
        match self.value.get_ref() {
            DeValue::Integer(integer) if integer.radix() == 10 => Ok(integer.as_str()),
            DeValue::Float(float) if !float.as_str().contains(char::is_alphabetic) => Ok(float.as_str()),
            DeValue::String(text) => Ok(text.trim()),
            _ => Err(self.expected("a plain decimal number or text in quotes")),
        }
    }

    pub fn natural(self) -> Result<usize, String> {
        self.numeral()?.parse().map_err(|_| self.expected("a whole number"))
    }

    /// The items of a list. Anything else is a list of one.
    pub fn items(self) -> Vec<Value<'a>> {
        let Some(items) = self.value.get_ref().as_array() else { return vec![self] };
        items.iter().map(|item| Value { offset: item.span().start, value: item, ..self }).collect()
    }

    /// The entries of a table, in the file's order.
    pub fn entries(self) -> Result<Vec<Value<'a>>, String> {
        let table = self.value.get_ref().as_table().ok_or_else(|| self.expected("a table"))?;
        let mut entries: Vec<Value<'a>> = (table.iter())
            .map(|(key, value)| Value { offset: key.span().start, key: key.get_ref(), value, ..self })
            .collect();
        entries.sort_by_key(|entry| entry.offset);
        Ok(entries)
    }

    pub fn fields(self, names: &[&'static str]) -> Result<Fields<'a>, String> {
        let mut fields = Fields { table: self, entries: Vec::new() };
        for entry in self.entries()? {
            let typed = entry.key.trim().replace('_', "-");
            let name = names.iter().find(|name| name.eq_ignore_ascii_case(&typed));
            let name = name.ok_or_else(|| entry.error(unknown_name("field", entry.key, names)))?;
            if fields.optional(name).is_some() {
                return Err(entry.error(format!("the field `{name}` is given twice")));
            }
            fields.entries.push((name, entry));
        }
        Ok(fields)
    }

    pub fn expected(self, kind: &str) -> String {
        let hint = self.value.get_ref().as_str().and_then(lookalike).map_or(String::new(), |hint| format!(": {hint}"));
        self.error(format!("`{}` must be {kind}{hint}", self.key.escape_debug()))
    }
}

impl<'a> Fields<'a> {
    pub fn optional(&self, name: &str) -> Option<Value<'a>> {
        self.entries.iter().find(|(known, _)| *known == name).map(|&(_, value)| value)
    }

    pub fn required(&self, name: &str) -> Result<Value<'a>, String> {
        self.optional(name).ok_or_else(|| self.table.error(format!("the field `{name}` is missing")))
    }

    /// The one of `names` that is present, if any.
    pub fn at_most_one(&self, names: &[&str]) -> Result<Option<(&'static str, Value<'a>)>, String> {
        let mut present = self.entries.iter().copied().filter(|(name, _)| names.contains(name));
        match (present.next(), present.next()) {
            (Some((first, _)), Some((second, value))) => Err(value.error(format!("`{second}` excludes `{first}`"))),
            (only, _) => Ok(only),
        }
    }
}

/// The parser's message, and the likely cause where the message does not name it.
fn invalid(source: &Source, error: &toml::de::Error) -> String {
    let offset = source.text.floor_char_boundary(error.span().map_or(0, |span| span.start));
    let (before, after) = source.text.split_at(offset);
    let (before, after) = (before.rsplit('\n').next().unwrap_or_default(), after.lines().next().unwrap_or_default());
    let line = format!("{before}{after}");
    let hint = if before.contains('\\') && (error.message().contains("escape") || error.message().contains("unicode")) {
        Some("a backslash in double quotes starts an escape; put TeX or a path in single quotes".to_owned())
    } else if let Some(hint) = lookalike(after).or_else(|| lookalike(before)) {
        Some(hint)
    } else {
        let is_bare_range = line.contains("..") && !line.contains(['"', '\'']);
        is_bare_range.then(|| "a range needs quotes, as in n = \"3..6\"".to_owned())
    };
    let hint = hint.map_or(String::new(), |hint| format!(": {hint}"));
    located(source, offset, format!("not valid TOML: {}{hint}", error.message()))
}

fn located(source: &Source, offset: usize, cause: impl Display) -> String {
    let line = 1 + source.text.bytes().take(offset).filter(|&byte| byte == b'\n').count();
    format!("{}, line {line}: {cause}", source.origin)
}
