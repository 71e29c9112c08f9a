//! Gathering a script and all that it loads. Only [`read_source`] touches files.

use super::keys::{is_path, resolve};
use super::limits;
use super::mistake::Mistake;
use super::syntax::File;
use super::texts::Texts;
use crate::files::{is_dash, read_text, shown};
use crate::model::Source;
use std::path::Path;

/// The name of a script that is given as `-`. What it loads is relative to the working directory.
const STANDARD_INPUT: &str = "standard-input.star";

/// Gives the text of the file with this key.
type Fetch<'a> = &'a dyn Fn(&str, &Texts) -> Result<String, Mistake>;

/// Reads a script and every file that it loads, and runs none of them. `shipped` has the name and the text of
/// each script that can be loaded by name.
pub fn read_source(path: &Path, shipped: &[(&str, &str)]) -> Result<Source, String> {
    let name = if is_dash(path) { Some(STANDARD_INPUT) } else { path.file_name().and_then(|name| name.to_str()) };
    let name = name.filter(|name| is_path(name));
    let main = name.ok_or_else(|| format!("{} is not a script: its name must end in .star", shown(path)))?;
    let mut texts = Texts::beside(Some(path));
    let fetch = |key: &str, texts: &Texts| {
        if key == main { read_text(path).map_err(Mistake::new) } else { read(key, texts, shipped) }
    };
    let gathered = limits::on_deep_stack(|| gather(main, &mut texts, &fetch).map(drop));
    gathered.map_err(|mistake| texts.show(&mistake))?;
    Ok(Source { main: main.to_owned(), files: texts.files })
}

fn read(key: &str, texts: &Texts, shipped: &[(&str, &str)]) -> Result<String, Mistake> {
    if is_path(key) {
        return read_text(&texts.path(key)).map_err(Mistake::new);
    }
    let found = shipped.iter().find(|(name, _)| *name == key);
    found.map(|(_, text)| (*text).to_owned()).ok_or_else(|| {
        let message = format!("no shipped script is called `{key}`, and the name of a file ends in .star");
        Mistake::unknown(message, key, shipped.iter().map(|&(name, _)| name))
    })
}

/// The files of `source`, each after those that it loads.
pub(super) fn parse(source: &Source, texts: &mut Texts) -> Result<Vec<File>, Mistake> {
    let missing = |key: &str| Mistake::new(format!("the stored script lacks its file `{key}`"));
    gather(&source.main, texts, &|key, _| source.files.get(key).cloned().ok_or_else(|| missing(key)))
}

fn gather(main: &str, texts: &mut Texts, fetch: Fetch<'_>) -> Result<Vec<File>, Mistake> {
    let mut files = Vec::new();
    visit(main, texts, fetch, &mut files)?;
    Ok(files)
}

fn visit(key: &str, texts: &mut Texts, fetch: Fetch<'_>, done: &mut Vec<File>) -> Result<(), Mistake> {
    if done.iter().any(|file| file.key == key) {
        return Ok(());
    }
    if texts.files.contains_key(key) {
        let mistake = Mistake::new(format!("`{key}` loads itself, directly or through other files"));
        return Err(mistake.cure("move what they share to a third file; a shipped script is loaded without .star"));
    }
    if texts.files.len() == limits::FILES {
        return Err(Mistake::new(format!("the script has more than the limit of {} files", limits::FILES)));
    }
    let text = fetch(key, texts)?;
    texts.files.insert(key.to_owned(), text);
    let file = File::parse(key, texts)?;
    for (name, place) in file.imports() {
        visit(&resolve(key, name), texts, fetch, done).map_err(|mistake| mistake.at(&place))?;
    }
    done.push(file);
    Ok(())
}
