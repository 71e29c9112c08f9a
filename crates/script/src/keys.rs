//! The keys under which the files of a script are kept.

/// Any other name is that of a shipped script.
pub(super) fn is_path(name: &str) -> bool {
    name.to_ascii_lowercase().ends_with(".star")
}

/// The key of the file that `loader` calls `name`. It is the same on every system.
pub(super) fn resolve(loader: &str, name: &str) -> String {
    if !is_path(name) || name.starts_with('/') {
        return name.to_owned();
    }
    let mut parts: Vec<&str> = loader.split('/').collect();
    parts.pop();
    for part in name.split(['/', '\\']) {
        match part {
            "" | "." => {}
            ".." if parts.last().is_some_and(|last| !["..", ""].contains(last)) => drop(parts.pop()),
            _ => parts.push(part),
        }
    }
    parts.join("/")
}
