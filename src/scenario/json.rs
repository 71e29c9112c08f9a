//! JSON values that know their line, so that every complaint can point at its cause.

use super::syntax::{NESTING_LIMIT, slip, too_deep};
use crate::files;
use crate::program::find_name;
use serde::Deserializer;
use serde::de::{MapAccess, Visitor};
use serde_json::value::RawValue;
use std::fmt::{self, Display};

/// Free text that any object with named fields may carry.
const REMARKS: [&str; 2] = ["comment", "description"];

/// One value of a file, still unparsed. `raw` is a slice of `text`.
#[derive(Clone, Copy)]
pub(super) struct Json<'a> {
    origin: &'a str,
    text: &'a str,
    raw: &'a str,
}

/// An object whose keys have been checked against the valid names.
pub(super) struct Fields<'a> {
    object: Json<'a>,
    what: &'a str,
    values: Vec<(&'a str, Json<'a>)>,
}

impl<'a> Json<'a> {
    pub fn parse(text: &'a str, origin: &'a str) -> Result<Json<'a>, String> {
        if text.trim().is_empty() {
            return Err(format!("{origin}: the file is empty"));
        }
        let whole = Json { origin, text, raw: text };
        if let Some(offset) = too_deep(text) {
            let cause = format!("brackets are nested deeper than the limit of {NESTING_LIMIT}");
            return Err(whole.part(&text[offset..]).error(cause));
        }
        match serde_json::from_str::<&RawValue>(text) {
            Ok(raw) => Ok(whole.part(raw.get())),
            Err(error) => {
                let slip = slip(text, &error).map(|slip| format!(": {slip}")).unwrap_or_default();
                Err(format!("{origin}:{}: not valid JSON: {error}{slip}", error.line()))
            }
        }
    }

    /// `cause`, after the file and line of this value.
    pub fn error(self, cause: impl Display) -> String {
        let offset = self.raw.as_ptr().addr() - self.text.as_ptr().addr();
        format!("{}:{}: {cause}", self.origin, 1 + self.text[..offset].matches('\n').count())
    }

    /// The items of a list, or else this one value.
    pub fn one_or_list(self) -> Vec<Json<'a>> {
        if self.raw.starts_with('[') { self.list("").unwrap_or_default() } else { vec![self] }
    }

    pub fn is_null(self) -> bool {
        self.raw == "null"
    }

    pub fn string(self, what: &str) -> Result<String, String> {
        serde_json::from_str(self.raw).map_err(|_| self.mismatch(what, "text in double quotes"))
    }

    /// Free text, in which `\frac` is a word of TeX and not a form feed.
    pub fn prose(self) -> Option<String> {
        serde_json::from_str(&files::escape_tex(self.raw)).ok()
    }

    pub fn boolean(self, what: &str) -> Result<bool, String> {
        self.scalar(what, "true or false", |raw| raw.parse().ok())
    }

    pub fn number(self, what: &str) -> Result<f64, String> {
        self.scalar(what, "a number", |raw| raw.parse().ok())
    }

    pub fn integer(self, what: &str) -> Result<i64, String> {
        self.scalar(what, "a whole number", whole_number)
    }

    pub fn natural<T: TryFrom<i64>>(self, what: &str) -> Result<T, String> {
        let expected = match self.raw.parse::<f64>() {
            Ok(number) if number < 0.0 => "a whole number that is not negative",
            Ok(number) if number >= i64::MAX as f64 => "a whole number below 2^63",
            _ => "a whole number",
        };
        self.scalar(what, expected, |raw| T::try_from(whole_number(raw)?).ok())
    }

    pub fn list(self, what: &str) -> Result<Vec<Json<'a>>, String> {
        let items: Vec<&RawValue> = serde_json::from_str(self.raw).map_err(|_| self.mismatch(what, "a list [...]"))?;
        Ok(items.into_iter().map(|item| self.part(item.get())).collect())
    }

    /// The keys and values of an object in the order written, repeated keys included.
    pub fn entries(self, what: &str) -> Result<Vec<(Json<'a>, Json<'a>)>, String> {
        let entries = serde_json::Deserializer::from_str(self.raw).deserialize_map(Entries);
        let entries = entries.map_err(|_| self.mismatch(what, "an object {...}"))?;
        Ok(entries.into_iter().map(|(key, value)| (self.part(key.get()), self.part(value.get()))).collect())
    }

    /// An object whose keys are among `names`, in any letter case, and each there at most once.
    pub fn fields(self, what: &'a str, names: &[&'a str]) -> Result<Fields<'a>, String> {
        let mut values: Vec<(&str, Json<'a>)> = Vec::new();
        for (key, value) in self.entries(what)? {
            let known = names.iter().chain(&REMARKS).map(|&name| (name, name));
            let typed = key.string("a key")?;
            let name = find_name("field", &typed, known).map_err(|cause| with_lookalike(cause, &typed));
            let name = name.map_err(|cause| key.error(format_args!("in {what}: {cause}")))?;
            if values.iter().any(|&(earlier, _)| earlier == name) {
                return Err(key.error(format_args!("duplicate field `{name}` in {what}")));
            }
            if !names.contains(&name) {
                value.string(&format!("`{name}`"))?;
            }
            values.push((name, value));
        }
        Ok(Fields { object: self, what, values })
    }

    pub fn mismatch(self, what: &str, expected: &str) -> String {
        let found: String = self.raw.chars().take(30).collect();
        let cut = if found.len() < self.raw.len() { "..." } else { "" };
        let slip = files::lookalike(&found).map(|slip| format!(": {slip}")).unwrap_or_default();
        self.error(format_args!("{what} must be {expected}, not {}{cut}{slip}", files::printable(&found)))
    }

    fn scalar<T>(self, what: &str, expected: &str, read: impl Fn(&str) -> Option<T>) -> Result<T, String> {
        read(self.raw).ok_or_else(|| match self.string(what) {
            Ok(text) if read(text.trim()).is_some() => {
                self.mismatch(what, expected) + &format!(", which is text: write {} without the quotes", text.trim())
            }
            _ => self.mismatch(what, expected),
        })
    }

    fn part(self, raw: &'a str) -> Json<'a> {
        Json { raw, ..self }
    }
}

impl<'a> Fields<'a> {
    /// A field that is `null` counts as left out.
    pub fn optional(&self, name: &str) -> Option<Json<'a>> {
        self.nullable(name).filter(|value| !value.is_null())
    }

    /// For a field in which `null` is a value like any other.
    pub fn nullable(&self, name: &str) -> Option<Json<'a>> {
        self.values.iter().find(|(key, _)| *key == name).map(|&(_, value)| value)
    }

    pub fn required(&self, name: &str) -> Result<Json<'a>, String> {
        self.optional(name).ok_or_else(|| self.object.error(format_args!("{} needs the field `{name}`", self.what)))
    }
}

/// `cause`, and the character in `typed` that only looks right, if there is one.
pub(super) fn with_lookalike(cause: String, typed: &str) -> String {
    files::lookalike(typed).map_or_else(|| cause.clone(), |slip| format!("{cause}: {slip}"))
}

/// Some tools write 5 as `5.0`.
fn whole_number(raw: &str) -> Option<i64> {
    raw.strip_suffix(".0").unwrap_or(raw).parse().ok()
}

struct Entries;

impl<'de> Visitor<'de> for Entries {
    type Value = Vec<(&'de RawValue, &'de RawValue)>;

    fn expecting(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str("an object")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Self::Value, A::Error> {
        std::iter::from_fn(|| map.next_entry().transpose()).collect()
    }
}
