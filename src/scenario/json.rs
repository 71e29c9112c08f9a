//! JSON values that know their line, so that every complaint can point at its cause.

use crate::program::find_name;
use serde::Deserializer;
use serde::de::{MapAccess, Visitor};
use serde_json::value::RawValue;
use std::fmt::{self, Display};

const NESTING_LIMIT: usize = 16;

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
            Err(error) => Err(format!("{origin}:{}: not valid JSON: {error}{}", error.line(), hint(text, &error))),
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

    pub fn string(self, what: &str) -> Result<String, String> {
        serde_json::from_str(self.raw).map_err(|_| self.mismatch(what, "text in double quotes"))
    }

    pub fn boolean(self, what: &str) -> Result<bool, String> {
        self.raw.parse().map_err(|_| self.mismatch(what, "true or false"))
    }

    pub fn integer(self, what: &str) -> Result<i64, String> {
        self.whole_number().ok_or_else(|| self.mismatch(what, "a whole number"))
    }

    pub fn natural<T: TryFrom<i64>>(self, what: &str) -> Result<T, String> {
        let number = self.whole_number().and_then(|number| T::try_from(number).ok());
        number.ok_or_else(|| self.mismatch(what, "a whole number from 0 to 2^63-1"))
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
            let name = find_name("field", &key.string("a key")?, known);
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
        let found: String = self.raw.chars().take(30).map(|c| if c.is_control() { ' ' } else { c }).collect();
        let cut = if found.chars().count() < self.raw.chars().count() { "..." } else { "" };
        self.error(format_args!("{what} must be {expected}, not {found}{cut}"))
    }

    /// Some tools write 5 as `5.0`.
    fn whole_number(self) -> Option<i64> {
        self.raw.strip_suffix(".0").unwrap_or(self.raw).parse().ok()
    }

    fn part(self, raw: &'a str) -> Json<'a> {
        Json { raw, ..self }
    }
}

impl<'a> Fields<'a> {
    /// A field that is `null` counts as left out.
    pub fn optional(&self, name: &str) -> Option<Json<'a>> {
        self.values.iter().find(|(key, value)| *key == name && value.raw != "null").map(|&(_, value)| value)
    }

    pub fn required(&self, name: &str) -> Result<Json<'a>, String> {
        self.optional(name).ok_or_else(|| self.object.error(format_args!("{} needs the field `{name}`", self.what)))
    }
}

/// The offset of the first bracket past the limit.
fn too_deep(text: &str) -> Option<usize> {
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

/// Advice on the slips that people make when they type JSON.
fn hint(text: &str, error: &serde_json::Error) -> &'static str {
    let line = text.lines().nth(error.line().saturating_sub(1)).unwrap_or_default();
    match line.as_bytes().get(error.column().saturating_sub(1)) {
        _ if error.is_eof() => "",
        Some(b'+') => " (write 1, not +1)",
        Some(b'/' | b'#') => " (JSON has no comments; use a \"comment\" field)",
        Some(b'\'' | 0xe2) => " (use plain double quotes and a plain minus sign)",
        Some(b']' | b'}') => " (look for a comma before a closing bracket)",
        _ => "",
    }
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
