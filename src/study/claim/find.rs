//! From what a user names to claims.

use super::parts::Claim;
use super::read::read_claim;
use crate::catalog::Catalog;
use crate::files::{self, printable};
use crate::program::unknown_name;
use crate::study::input::{Source, embedded};
use itertools::Itertools;
use std::path::Path;

/// In the working directory, this folder takes the place of the built-in claims.
const LOCAL_FOLDER: &str = "proofs/claims";

struct Finder<'a> {
    catalog: &'a Catalog,
    max_n: Option<usize>,
    built_in: Vec<Source>,
    note: &'a mut dyn FnMut(String),
}

/// Each of `wanted` is a claim's name, a file or a folder; none at all means every claim.
/// `note` is told of every choice between two meanings, and of every file that is passed over.
pub(crate) fn find_claims(
    wanted: &[String],
    catalog: &Catalog,
    max_n: Option<usize>,
    note: &mut dyn FnMut(String),
) -> Result<Vec<Claim>, String> {
    let mut finder = Finder { catalog, max_n, built_in: Source::built_in(embedded::CLAIMS)?, note };
    if wanted.is_empty() {
        let local = finder.local_sources()?;
        let sources = if local.is_empty() { std::mem::take(&mut finder.built_in) } else { local };
        return finder.read_all(&sources);
    }
    let local = if wanted.iter().all(|it| is_path(it)) { Vec::new() } else { finder.local_sources()? };
    let mut claims: Vec<Claim> = Vec::new();
    for name in wanted.iter().unique() {
        claims.extend(if is_path(name) { finder.at_path(name)? } else { vec![finder.named(name, &local)?] });
    }
    for name in claims.iter().map(|claim| &claim.name).duplicates() {
        let origins = claims.iter().filter(|claim| claim.name == *name).map(|claim| &claim.origin).join(", ");
        (finder.note)(format!("note: several claims are named {name}; they run in this order: {origins}"));
    }
    Ok(claims)
}

/// A name may have a dot, as `lemma-3.1` does.
fn is_path(name: &str) -> bool {
    let path = Path::new(name);
    let is_local_name = || Path::new(LOCAL_FOLDER).join(format!("{name}.toml")).is_file();
    files::is_dash(path) || path.exists() || name.contains(['/', '\\']) || name.contains('.') && !is_local_name()
}

/// An exact match comes before one in another letter case.
fn with_stem<'a>(sources: &'a [Source], name: &str) -> Option<&'a Source> {
    let matching = sources.iter().filter(|source| source.stem().eq_ignore_ascii_case(name));
    matching.min_by_key(|source| source.stem() != name)
}

impl Finder<'_> {
    fn at_path(&mut self, name: &str) -> Result<Vec<Claim>, String> {
        let (path, shown) = (Path::new(name), printable(name));
        if with_stem(&self.built_in, name).is_some() {
            (self.note)(format!("note: reading ./{shown}, and not the built-in claim of that name"));
        }
        if files::is_dash(path) || !path.is_dir() {
            return self.read_all(&[Source::read(path)?]);
        }
        let file = format!("{name}.toml");
        if Path::new(&file).is_file() {
            (self.note)(format!("note: reading the directory {shown}, and not the file {shown}.toml"));
        }
        let sources = Source::read_folder(path, "toml", self.note)?;
        if sources.is_empty() {
            return Err(format!("{shown} holds no claim: their names end in .toml"));
        }
        self.read_all(&sources)
    }

    fn named(&mut self, name: &str, local: &[Source]) -> Result<Claim, String> {
        let (name, own) = (name.trim(), with_stem(local, name.trim()));
        let source = own.or_else(|| with_stem(&self.built_in, name));
        let files = [name, source.map_or(name, Source::stem)].map(|stem| format!("{stem}.toml"));
        let file = files.iter().find(|file| Path::new(file).is_file()).map(|file| printable(file));
        let Some(source) = source else {
            let known = local.iter().chain(&self.built_in).map(Source::stem).unique().collect_vec();
            let hint = |file: String| format!("unknown claim `{}`; did you mean the file {file}?", printable(name));
            return Err(file.map_or_else(|| unknown_name("claim", name, &known), hint));
        };
        if let Some(file) = file {
            (self.note)(format!("note: reading {}, and not the file {file}; write {file} for that", source.origin));
        } else if own.is_none() && !local.is_empty() {
            (self.note)(format!("note: reading {}, as {LOCAL_FOLDER} has no such claim", source.origin));
        }
        read_claim(source, self.catalog, self.max_n, self.note)
    }

    fn read_all(&mut self, sources: &[Source]) -> Result<Vec<Claim>, String> {
        let read = |source: &Source| read_claim(source, self.catalog, self.max_n, self.note);
        let mut claims: Vec<Claim> = sources.iter().map(read).try_collect()?;
        let place = |claim: &Claim| self.catalog.programs().iter().position(|it| it.about().name == claim.algorithm);
        claims.sort_by_cached_key(|claim| (place(claim), claim.name.clone()));
        Ok(claims)
    }

    fn local_sources(&mut self) -> Result<Vec<Source>, String> {
        let folder = Path::new(LOCAL_FOLDER);
        if !folder.is_dir() {
            return Ok(Vec::new());
        }
        let sources = Source::read_folder(folder, "toml", self.note)?;
        (self.note)(match sources.is_empty() {
            true => format!("note: reading the built-in claims, as {LOCAL_FOLDER} has none"),
            false => format!("reading claims from {LOCAL_FOLDER}"),
        });
        Ok(sources)
    }
}
