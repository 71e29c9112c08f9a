//! From what a user names to claims.

use super::Claim;
use crate::program::{Catalog, unknown_name};
use crate::study::source::{Source, embedded};
use itertools::Itertools;
use std::path::Path;

/// In the working directory, this folder takes the place of the built-in claims.
const LOCAL_FOLDER: &str = "proofs/claims";

/// Each of `wanted` is a claim's name, a file or a folder; none at all means every claim.
/// `note` is told if the local folder is used.
pub(crate) fn find_claims(
    wanted: &[String],
    catalog: &Catalog,
    max_n: Option<usize>,
    note: &mut dyn FnMut(String),
) -> Result<Vec<Claim>, String> {
    let read = |source: &Source| Claim::read(source, catalog, max_n);
    let read_all = |sources: &[Source]| {
        let mut claims: Vec<Claim> = sources.iter().map(read).collect::<Result<_, _>>()?;
        let place = |claim: &Claim| catalog.programs().iter().position(|it| it.about().name == claim.algorithm);
        claims.sort_by_cached_key(|claim| (place(claim), claim.name.clone()));
        Ok::<Vec<Claim>, String>(claims)
    };
    let is_path = |name: &String| Path::new(name).exists() || name.contains(['/', '\\', '.']);
    let needs_names = wanted.is_empty() || !wanted.iter().all(is_path);
    let local = if needs_names { local_sources(note)? } else { Vec::new() };
    let built_in = Source::built_in(embedded::CLAIMS)?;
    if wanted.is_empty() {
        return read_all(if local.is_empty() { &built_in } else { &local });
    }
    let mut claims: Vec<Claim> = Vec::new();
    for name in wanted.iter().unique() {
        let (path, known) = (Path::new(name), || local.iter().chain(&built_in));
        if path.is_dir() {
            let sources = Source::read_folder(path, "toml")?;
            if sources.is_empty() {
                return Err(format!("{name} holds no claim: their names end in .toml"));
            }
            claims.extend(read_all(&sources)?);
        } else if is_path(name) {
            claims.push(read(&Source::read(path)?)?);
        } else if let Some(source) = known().find(|source| source.stem().eq_ignore_ascii_case(name.trim())) {
            claims.push(read(source)?);
        } else {
            return Err(unknown_name("claim", name, &known().map(Source::stem).unique().collect_vec()));
        }
    }
    Ok(claims)
}

fn local_sources(note: &mut dyn FnMut(String)) -> Result<Vec<Source>, String> {
    let folder = Path::new(LOCAL_FOLDER);
    let sources = if folder.is_dir() { Source::read_folder(folder, "toml")? } else { Vec::new() };
    if !sources.is_empty() {
        note(format!("reading claims from {LOCAL_FOLDER}"));
    }
    Ok(sources)
}
