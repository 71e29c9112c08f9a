//! The keys under which the files of a script are kept.

/// Any other name is that of a shipped script.
pub(super) fn is_path(name: &str) -> bool {
    name.to_ascii_lowercase().ends_with(".star")
}

/// The path of the file that `loader` calls `name`, from the script's folder. It is the same on every system.
///
/// Mostly `a/../b` is `b`, and goes by that. But if `a` is a link, it is another file and keeps its long path:
/// `keeps_detour` is asked with the long path and the short one.
pub(super) fn resolve(loader: &str, name: &str, keeps_detour: impl FnOnce(&str, &str) -> bool) -> String {
    if !is_path(name) || name.starts_with('/') {
        return name.to_owned();
    }
    let mut long: Vec<&str> = loader.split('/').collect();
    long.pop();
    long.extend(name.split(['/', '\\']).filter(|part| !["", "."].contains(part)));
    // An absolute path is a key as it was written, and so is the part that other keys take from it.
    let fixed = if loader.starts_with('/') { loader.matches('/').count() } else { 0 };
    let mut short = long[..fixed].to_vec();
    for &part in &long[fixed..] {
        match part {
            ".." if short.last().is_some_and(|last| !["..", ""].contains(last)) => drop(short.pop()),
            _ => short.push(part),
        }
    }
    let (long, short) = (long.join("/"), short.join("/"));
    if long != short && keeps_detour(&long, &short) { long } else { short }
}
