//! Embeds the paper's claims and the baseline, so that an installed binary works anywhere, and takes
//! the digests of the source that checkpoints and shards are tied to.

use std::fmt::Write;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::{Path, PathBuf};
use std::{env, fs, io};

const TABLES: [(&str, &str); 3] =
    [("CLAIMS", "proofs/claims"), ("BASELINE", "baseline"), ("COUNTEREXAMPLES", "baseline/counterexamples")];

/// The folders that decide what a class is and whether it is clear. A package has no `crates`: there its lock
/// file names their checksums.
const ENGINE: [&str; 3] = ["crates", "src/question", "Cargo.lock"];

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let root = PathBuf::from(env::var("CARGO_MANIFEST_DIR")?);
    for (name, folders) in [("ENGINE", &ENGINE[..]), ("ALGORITHMS", &["src/algorithms"])] {
        let mut hasher = DefaultHasher::new();
        for folder in folders.iter().filter(|folder| root.join(folder).exists()) {
            println!("cargo::rerun-if-changed={folder}");
            hash_source(&root.join(folder), &mut hasher)?;
        }
        println!("cargo::rustc-env=RINGCHECK_{name}_DIGEST={:016x}", hasher.finish());
    }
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

fn hash_source(path: &Path, hasher: &mut DefaultHasher) -> io::Result<()> {
    if path.is_dir() {
        let mut paths: Vec<PathBuf> = fs::read_dir(path)?.map(|entry| Ok(entry?.path())).collect::<io::Result<_>>()?;
        paths.sort();
        paths.iter().try_for_each(|path| hash_source(path, hasher))?;
    } else if path.extension().is_some_and(|extension| extension == "rs" || extension == "lock") {
        fs::read(path)?.hash(hasher);
    }
    Ok(())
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
