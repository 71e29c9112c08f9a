//! Embeds the paper's claims and the baseline, so that an installed binary works anywhere.

use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::{env, fs, io};

const TABLES: [(&str, &str); 3] =
    [("CLAIMS", "proofs/claims"), ("BASELINE", "baseline"), ("COUNTEREXAMPLES", "baseline/counterexamples")];

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let root = PathBuf::from(env::var("CARGO_MANIFEST_DIR")?);
    let mut code = String::new();
    for (table, folder) in TABLES {
        println!("cargo::rerun-if-changed={folder}");
        writeln!(code, "pub(in crate::study) const {table}: &[(&str, &[u8])] = &[")?;
        for name in data_files(&root.join(folder)).map_err(|error| format!("cannot list {folder}: {error}"))? {
            let path = format!("/{folder}/{name}");
            writeln!(code, "    ({name:?}, include_bytes!(concat!(env!(\"CARGO_MANIFEST_DIR\"), {path:?}))),")?;
        }
        writeln!(code, "];")?;
    }
    Ok(fs::write(Path::new(&env::var("OUT_DIR")?).join("embedded.rs"), code)?)
}

/// A missing folder is empty, so that the program that records a baseline can be built without one.
fn data_files(folder: &Path) -> io::Result<Vec<String>> {
    let entries = match fs::read_dir(folder) {
        Err(error) if error.kind() == io::ErrorKind::NotFound => return Ok(Vec::new()),
        entries => entries?,
    };
    let mut names: Vec<String> =
        entries.map(|entry| Ok(entry?.file_name().to_string_lossy().into_owned())).collect::<io::Result<_>>()?;
    names.retain(|name| !name.starts_with('.') && (name.ends_with(".toml") || name.ends_with(".json")));
    names.sort();
    Ok(names)
}
