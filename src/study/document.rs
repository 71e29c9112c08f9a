//! TOML that people edit: names in any letter case, and errors that give file and line.

use super::source::Source;
use crate::program::{find_name, unknown_name};
use std::fmt::Display;
use toml::de::{DeTable, DeValue};

/// The parser has a nesting limit of its own.
const SIZE_LIMIT_KIB: usize = 256;

pub(super) struct Document<'a> {
    source: &'a Source,
    root: DeValue<'a>,
}

#[derive(Clone, Copy)]
pub(super) struct Value<'a> {
    source: &'a Source,
    offset: usize,
    /// As the file spells it.
    pub key: &'a str,
    value: &'a DeValue<'a>,
}

/// A table whose keys are all known.
pub(super) struct Fields<'a> {
    table: Value<'a>,
    entries: Vec<(&'static str, Value<'a>)>,
}

impl<'a> Document<'a> {
    pub fn parse(source: &'a Source) -> Result<Document<'a>, String> {
        if source.text.len() > SIZE_LIMIT_KIB << 10 {
            return Err(format!("{}: it is larger than the limit of {SIZE_LIMIT_KIB} KiB", source.origin));
        }
        let root = DeTable::parse(&source.text).map_err(|error| {
            located(source, error.span().map_or(0, |span| span.start), format!("not valid TOML: {}", error.message()))
        })?;
        Ok(Document { source, root: DeValue::Table(root.into_inner()) })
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
        self.value.as_str().map(str::trim).ok_or_else(|| self.expected("text in quotes"))
    }

    /// A number, or text that stands for one.
    pub fn numeral(self) -> Result<&'a str, String> {
        match self.value {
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
        let Some(items) = self.value.as_array() else { return vec![self] };
        items.iter().map(|item| Value { offset: item.span().start, value: item.get_ref(), ..self }).collect()
    }

    /// The entries of a table, in the file's order.
    pub fn entries(self) -> Result<Vec<Value<'a>>, String> {
        let table = self.value.as_table().ok_or_else(|| self.expected("a table"))?;
        let mut entries: Vec<Value<'a>> = (table.iter())
            .map(|(key, value)| Value { offset: key.span().start, key: key.get_ref(), value: value.get_ref(), ..self })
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

    fn expected(self, kind: &str) -> String {
        self.error(format!("`{}` must be {kind}", self.key.escape_debug()))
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

fn located(source: &Source, offset: usize, cause: impl Display) -> String {
    let line = 1 + source.text.bytes().take(offset).filter(|&byte| byte == b'\n').count();
    format!("{}, line {line}: {cause}", source.origin)
}
