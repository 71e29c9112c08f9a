//! The `script` of a scenario: the whole text of its algorithm, so that the file stands alone.

use super::json::Json;
use crate::model::{About, Source};
use crate::{catalog, files};
use itertools::Itertools;
use serde_json::json;
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

#[derive(Clone)]
pub(crate) struct Embedded {
    pub source: Source,
    /// As it was typed when the scenario was made.
    path: PathBuf,
}

impl Embedded {
    pub(super) fn read(field: Json<'_>) -> Result<Embedded, String> {
        let fields = field.fields("`script`", &["path", "main", "files"])?;
        let mut files: BTreeMap<String, String> = BTreeMap::new();
        for (key, lines) in fields.required("files")?.entries("`files`")? {
            let lines = lines.one_or_list().into_iter().map(|line| line.string("a line of a script"));
            if files.insert(key.string("a key")?, lines.collect::<Result<Vec<_>, _>>()?.join("\n")).is_some() {
                return Err(key.error("this file is in `files` twice"));
            }
        }
        let main_field = fields.required("main")?;
        let main = main_field.string("`main`")?;
        if !files.contains_key(&main) {
            return Err(main_field.mismatch("`main`", "one of the names in `files`"));
        }
        let path = fields.optional("path").map_or(Ok(main.clone()), |path| path.string("`path`"))?;
        Ok(Embedded { source: Source { main, files }, path: path.into() })
    }

    /// The script's file, if it is at hand and no longer has this text. It is compared, and never run.
    pub fn edited_file(&self, scenario: &Path) -> Option<PathBuf> {
        let scenario = scenario.canonicalize().ok().filter(|_| !files::is_dash(scenario));
        let folders = scenario.iter().flat_map(|scenario| scenario.ancestors().skip(1));
        let beside = scenario.iter().filter_map(|scenario| Some(scenario.with_file_name(self.path.file_name()?)));
        let places = std::iter::once(self.path.clone()).chain(folders.map(|it| it.join(&self.path))).chain(beside);
        let found = places.filter(|path| is_script(path)).find(|path| path.is_file())?;
        // A shipped script that it loads may differ between releases, which is no edit.
        let own = |source: &Source| source.files.clone().into_iter().filter(|(name, _)| is_script(name.as_ref()));
        let is_the_same = catalog::read_source(&found).is_ok_and(|source| own(&source).eq(own(&self.source)));
        (!is_the_same).then_some(found)
    }
}

fn is_script(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("star"))
}

/// The field, with a line for each line of the script.
pub(super) fn write(about: &About) -> Option<String> {
    let source = about.source()?;
    let path = about.script_path().map_or(source.main.as_str().into(), Path::to_string_lossy);
    let mut files = source.files.iter().map(|(name, text)| {
        format!("{}: [\n      {}\n    ]", json!(name), text.split('\n').map(|line| json!(line)).join(",\n      "))
    });
    let (path, main, files) = (json!(path), json!(source.main), files.join(",\n    "));
    Some(format!("\"script\": {{\"path\": {path}, \"main\": {main}, \"files\": {{\n    {files}\n  }}}}"))
}
