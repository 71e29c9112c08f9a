//! Gathering a script and all that it loads. Only [`read_source`] touches files.

use super::keys::{is_path, resolve};
use super::limits;
use super::mistake::Mistake;
use super::syntax::File;
use super::texts::Texts;
use crate::files::{is_dash, read_text, shown};
use crate::model::Source;
use std::collections::BTreeMap;
use std::path::Path;

/// The name of a script that is given as `-`. What it loads is relative to the working directory.
const STANDARD_INPUT: &str = "standard-input.star";

/// Where the files of a script come from.
trait Store {
    fn text(&self, key: &str, texts: &Texts) -> Result<String, Mistake>;
    /// See [`resolve`].
    fn keeps_detour(&self, long: &str, short: &str, texts: &Texts) -> bool;
}

struct Disk<'a> {
    main: &'a str,
    path: &'a Path,
    shipped: &'a [(&'a str, &'a str)],
}

impl Store for Disk<'_> {
    fn text(&self, key: &str, texts: &Texts) -> Result<String, Mistake> {
        if is_path(key) {
            return read_text(&if key == self.main { self.path.to_owned() } else { texts.path(key) })
                .map_err(Mistake::new);
        }
        let found = self.shipped.iter().find(|(name, _)| *name == key);
        found.map(|(_, text)| (*text).to_owned()).ok_or_else(|| {
            let message = format!("no shipped script is called `{key}`, and the name of a file ends in .star");
            Mistake::unknown(message, key, self.shipped.iter().map(|&(name, _)| name))
        })
    }

    fn keeps_detour(&self, long: &str, short: &str, texts: &Texts) -> bool {
        let folder = |key: &str| texts.path(key).with_file_name(".").canonicalize().ok();
        folder(long) != folder(short)
    }
}

impl Store for Source {
    fn text(&self, key: &str, _texts: &Texts) -> Result<String, Mistake> {
        self.files.get(key).cloned().ok_or_else(|| Mistake::new(format!("the stored script lacks its file `{key}`")))
    }

    fn keeps_detour(&self, long: &str, _short: &str, _texts: &Texts) -> bool {
        self.files.contains_key(long)
    }
}

/// A file with what it loads.
pub(super) struct Gathered {
    pub file: File,
    /// For each of its [imports](File::imports), the index of an earlier file.
    pub imported: Vec<usize>,
}

/// Reads a script and every file that it loads, and runs none of them. `shipped` has the name and the text of
/// each script that can be loaded by name.
pub fn read_source(path: &Path, shipped: &[(&str, &str)]) -> Result<Source, String> {
    let name = if is_dash(path) { Some(STANDARD_INPUT) } else { path.file_name().and_then(|name| name.to_str()) };
    let name = name.filter(|name| is_path(name));
    let main = name.ok_or_else(|| format!("{} is not a script: its name must end in .star", shown(path)))?;
    let mut texts = Texts::beside(Some(path));
    let gathered = limits::on_deep_stack(|| gather(main, &mut texts, &Disk { main, path, shipped }).map(drop));
    gathered.map_err(|mistake| texts.show(&mistake))?;
    Ok(Source { main: main.to_owned(), files: texts.files })
}

/// The files of `source`, each after those that it loads.
pub(super) fn parse(source: &Source, texts: &mut Texts) -> Result<Vec<Gathered>, Mistake> {
    gather(&source.main, texts, source)
}

fn gather(main: &str, texts: &mut Texts, store: &dyn Store) -> Result<Vec<Gathered>, Mistake> {
    let mut gathering = Gathering { texts, store, open: Vec::new(), done: Vec::new(), indices: BTreeMap::new() };
    gathering.visit(main)?;
    Ok(gathering.done)
}

struct Gathering<'a> {
    texts: &'a mut Texts,
    store: &'a dyn Store,
    /// The keys of the files that wait for what they load.
    open: Vec<String>,
    done: Vec<Gathered>,
    /// Several keys have one index if they are spellings of one file.
    indices: BTreeMap<String, usize>,
}

impl Gathering<'_> {
    /// Returns the file's index in `done`.
    fn visit(&mut self, key: &str) -> Result<usize, Mistake> {
        if let Some(&index) = self.indices.get(key) {
            return Ok(index);
        }
        if self.open.iter().any(|open| open == key) {
            let mistake = Mistake::new(format!("`{key}` loads itself, directly or through other files"));
            return Err(mistake.cure("move what they share to a third file; a shipped script is loaded without .star"));
        }
        if self.texts.files.len() == limits::FILES {
            return Err(Mistake::new(format!("the script has more than the limit of {} files", limits::FILES)));
        }
        let text = self.store.text(key, self.texts)?;
        self.texts.files.insert(key.to_owned(), text);
        let (file, mut imported) = (File::parse(key, self.texts)?, Vec::new());
        self.open.push(key.to_owned());
        for (name, place) in file.imports() {
            let loaded = resolve(key, name, |long, short| self.store.keeps_detour(long, short, self.texts));
            imported.push(self.visit(&loaded).map_err(|mistake| mistake.at(&place))?);
        }
        self.open.pop();
        // A trace knows nothing of links. So a file is told by all that it means: its text, and what it loads.
        let texts = &self.texts.files;
        let same = self.done.iter().position(|it| it.imported == imported && texts[&it.file.key] == texts[key]);
        let index = same.unwrap_or(self.done.len());
        self.done.extend(same.is_none().then_some(Gathered { file, imported }));
        self.indices.insert(key.to_owned(), index);
        Ok(index)
    }
}
