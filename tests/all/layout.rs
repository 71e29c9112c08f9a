//! Imports point down the table of folders in `docs/architecture.md`, and one way within each folder.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};

/// For each module, those that it imports.
type Graph = BTreeMap<String, BTreeSet<String>>;

fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

fn src() -> PathBuf {
    root().join("src")
}

/// The `src` folder of each crate.
fn crates() -> Vec<PathBuf> {
    let members = fs::read_dir(root().join("crates")).unwrap().map(|entry| entry.unwrap().path().join("src"));
    members.chain([src()]).collect()
}

/// `path` and all below it.
fn tree(path: &Path) -> Vec<PathBuf> {
    let children = fs::read_dir(path).into_iter().flatten().flat_map(|entry| tree(&entry.unwrap().path()));
    [path.to_owned()].into_iter().chain(children).collect()
}

fn sources(directory: &Path) -> impl Iterator<Item = PathBuf> {
    tree(directory).into_iter().filter(|path| path.extension().is_some_and(|extension| extension == "rs"))
}

/// The path of a file's or folder's module, from the crate's root.
fn module(path: &Path) -> Vec<String> {
    let relative = crates().iter().find_map(|src| path.strip_prefix(src).ok()).unwrap().with_extension("");
    relative.iter().map(|part| part.to_str().unwrap().to_owned()).filter(|part| part != "mod").collect()
}

/// Takes one path off `code`, and multiplies out its braces.
fn take_paths(code: &mut &str) -> Vec<Vec<String>> {
    let mut paths = Vec::new();
    if code.starts_with('{') {
        while let Some(rest) = code.strip_prefix(['{', ',']) {
            *code = rest.trim_start();
            paths.extend(take_paths(code));
            *code = code.trim_start_matches(|it| it != ',' && it != '}');
        }
        *code = &code[1..];
        return paths;
    }
    let (name, rest) = code.split_at(code.find(|it: char| !it.is_alphanumeric() && it != '_').unwrap_or(code.len()));
    *code = rest.strip_prefix("::").unwrap_or(rest);
    if rest.starts_with("::") {
        paths = take_paths(code);
    }
    paths.extend((paths.is_empty() && !name.is_empty()).then(Vec::new));
    paths.iter_mut().for_each(|path| path.insert(0, name.to_owned()));
    paths
}

/// All that `code` in `module` names through `crate::` or `super::`, from the crate's root.
fn named(code: &str, module: &[String]) -> Vec<Vec<String>> {
    let code = code.lines().filter(|line| !line.trim_start().starts_with("//")).collect::<Vec<_>>().join("\n");
    let starts = ["crate::", "super::"].into_iter().flat_map(|start| code.match_indices(start)).map(|(at, _)| at);
    let paths = starts.filter(|&at| !code[..at].ends_with("::")).flat_map(|at| take_paths(&mut &code[at..]));
    let from_root = |path: Vec<String>| match path.iter().take_while(|part| *part == "super").count() {
        0 => path[1..].to_vec(),
        up => [&module[..module.len().saturating_sub(up)], &path[up..]].concat(),
    };
    paths.map(from_root).collect()
}

/// How the modules of `folder` import each other, also by a name that its `mod.rs` passes on.
fn imports_within(folder: &Path) -> Graph {
    let (prefix, index) = (module(folder), fs::read_to_string(folder.join("mod.rs")).unwrap());
    let passed_on = index.match_indices("use ").flat_map(|(at, _)| take_paths(&mut &index[at + 4..]));
    let homes: BTreeMap<String, String> = passed_on.map(|it| (it[it.len() - 1].clone(), it[0].clone())).collect();
    let mut graph = Graph::new();
    for file in sources(folder).filter(|file| *file != folder.join("mod.rs")) {
        let (own, code) = (module(&file), fs::read_to_string(&file).unwrap());
        // In a file's own tests, `super` is that file.
        let paths = named(code.split("mod tests {").next().unwrap(), &own);
        let names = paths.iter().filter_map(|path| path.strip_prefix(&prefix[..])?.first());
        let others = names.map(|name| homes.get(name).unwrap_or(name)).filter(|&name| *name != own[prefix.len()]);
        graph.entry(own[prefix.len()].clone()).or_default().extend(others.cloned());
    }
    graph
}

/// What is left once no module can be taken off either end: the cycles, and what lies between them.
fn cycles(mut graph: Graph) -> Graph {
    loop {
        let before = graph.clone();
        graph.values_mut().for_each(|imports| imports.retain(|name| before.contains_key(name)));
        graph.retain(|name, imports| !imports.is_empty() && before.values().any(|it| it.contains(name)));
        if graph == before {
            return graph;
        }
    }
}

#[test]
fn imports_point_down_the_table() {
    let page = include_str!("../../docs/architecture.md");
    for src in crates() {
        let heading = format!("| `{}/` | job |", src.strip_prefix(root()).unwrap().display());
        let table = page.split(&heading).nth(1).unwrap_or_default().split("\n\n").next().unwrap();
        let folders: Vec<&str> = table.lines().filter_map(|row| row.strip_prefix("| `")?.split('`').next()).collect();
        let present = fs::read_dir(&src).unwrap().map(|entry| entry.unwrap().path());
        let present = present.filter(|path| path.is_dir() && !path.ends_with("tests")).count();
        assert_eq!(present, folders.len(), "every folder but `tests` is under {heading}");
        for (level, folder) in folders.iter().enumerate() {
            for file in sources(&src.join(folder)) {
                let mut upward = named(&fs::read_to_string(&file).unwrap(), &module(&file));
                upward.retain(|path| path.first().is_some_and(|top| folders[..level].contains(&top.as_str())));
                assert!(upward.is_empty(), "{} imports {upward:?}", file.display());
            }
        }
    }
}

#[test]
fn no_folder_has_a_cycle() {
    let folders = crates().into_iter().flat_map(|src| tree(&src)).filter(|path| path.join("mod.rs").is_file());
    let found = folders.map(|folder| (module(&folder).join("/"), cycles(imports_within(&folder))));
    let found: Vec<String> = found.filter(|it| !it.1.is_empty()).map(|it| format!("{}: {:?}", it.0, it.1)).collect();
    assert!(found.is_empty(), "these modules import each other:\n{}", found.join("\n"));
}

#[test]
fn imports_and_cycles_are_seen() {
    let code = "use crate::{a::{B, c as d}, e,\n};\n// crate::f\nsuper::super::g::h(super::I)";
    let paths = named(code, &["x", "y", "z"].map(String::from));
    assert_eq!(paths.iter().map(|it| it.join("::")).collect::<Vec<_>>(), ["a::B", "a::c", "e", "x::g::h", "x::y::I"]);

    // `merge` names `Report`, which `mod.rs` passes on.
    let mut graph = imports_within(&src().join("verdict"));
    assert!(graph["merge"].contains("report") && cycles(graph.clone()).is_empty());
    graph.get_mut("report").unwrap().insert("merge".to_owned());
    assert_eq!(cycles(graph).keys().collect::<Vec<_>>(), ["merge", "report"]);
}
