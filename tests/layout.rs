//! Imports point down the table of folders in `docs/architecture.md`.

use std::path::{Path, PathBuf};

fn sources(directory: &Path) -> Vec<PathBuf> {
    let entries = std::fs::read_dir(directory).unwrap().map(|entry| entry.unwrap().path());
    let files = entries.flat_map(|path| if path.is_dir() { sources(&path) } else { vec![path] });
    files.filter(|path| path.extension().is_some_and(|extension| extension == "rs")).collect()
}

/// The folders named after `crate::`, alone or in braces.
fn imported<'a>(code: &str, folders: &[&'a str]) -> Vec<&'a str> {
    let names = code.split("crate::").skip(1).flat_map(|rest| {
        let end = if rest.starts_with('{') { rest.find('}') } else { rest.find(|it: char| !it.is_alphanumeric()) };
        rest[..end.unwrap_or(rest.len())].split(|it: char| !it.is_alphanumeric())
    });
    names.filter_map(|name| folders.iter().copied().find(|&folder| folder == name)).collect()
}

#[test]
fn imports_point_one_way() {
    let page = include_str!("../docs/architecture.md");
    let table = page.split("| `src/` | job |").nth(1).unwrap().split("\n\n").next().unwrap();
    let folders: Vec<&str> = table.lines().filter_map(|row| row.strip_prefix("| `")?.split('`').next()).collect();
    let src = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    let present = std::fs::read_dir(&src).unwrap().filter(|entry| entry.as_ref().unwrap().path().is_dir()).count();
    assert_eq!(present, folders.len() + 1, "every folder but `tests` is in the table");
    assert_eq!(imported("use crate::{files, render}; crate::cli::Cli", &folders), ["files", "render", "cli"]);
    for (level, folder) in folders.iter().enumerate() {
        for path in sources(&src.join(folder)) {
            let upward = imported(&std::fs::read_to_string(&path).unwrap(), &folders[..level]);
            assert!(upward.is_empty(), "{} imports {upward:?}", path.display());
        }
    }
}
