//! Running the top level of each file, and joining a variant to its bases.

use super::call::{Callback, evaluator, within_limits};
use super::declare::{DRAFT, Declarations, Draft, Header, replacement_slot};
use super::globals::GLOBALS;
use super::memory::field_bit;
use super::mistake::{Mistake, Place};
use super::panics::in_interpreter;
use super::source::Gathered;
use super::syntax::File;
use super::texts::Texts;
use super::{domains, instrument, limits, lint, source};
use crate::model::{About, Aim, IdSpace, Source};
use starlark::codemap::FileSpan;
use starlark::environment::{FrozenModule, Module};
use starlark::eval::ReturnFileLoader;
use starlark::values::FrozenValue;
use std::collections::HashMap;

/// A script whose files have run.
pub(super) struct Linked {
    pub about: About,
    /// Leaked, as the names in [`About`] are.
    pub declared: &'static Declarations,
    /// As bits, the fields that no expression names.
    pub unread_fields: u64,
    /// As bits, the fields that a lemma may read.
    pub lemma_fields: u64,
    /// The script itself, then the one that it is a variant of, and so on.
    pub layers: Vec<Layer>,
    /// By field: the module that owns the function which gives its domain, and where that is declared.
    domains: HashMap<&'static str, (FrozenModule, Place)>,
    /// Where each top-level function is named, by the interpreter's name for it.
    definitions: HashMap<String, Place>,
    /// The script's first line.
    pub start: Place,
}

pub(super) struct Layer {
    module: FrozenModule,
    pub replacements: Vec<(&'static str, FrozenValue, Place)>,
}

struct Unit<'a> {
    file: &'a File,
    /// By the name that it gives them, the indices of the units that it loads.
    imported: HashMap<&'a str, usize>,
    module: FrozenModule,
    header: Header,
}

impl Linked {
    pub fn new(source: &Source, texts: &mut Texts) -> Result<Linked, Mistake> {
        let files = source::parse(source, texts)?;
        let start = Place { file: source.main.clone(), bytes: 0..0 };
        let (mut draft, mut units) = (Draft::default(), Vec::new());
        for Gathered { file, imported } in &files {
            let imported = file.imports().into_iter().map(|(name, _)| name).zip(imported.iter().copied()).collect();
            lint::check_form(file)?;
            let module = DRAFT.set(&mut draft, || run(file, &imported, &units, texts))?;
            units.push(Unit { file, imported, module, header: std::mem::take(&mut draft.header) });
        }
        let files: Vec<&File> = files.iter().map(|it| &it.file).collect();
        files.iter().try_for_each(|file| lint::check_names(file, &draft.declared))?;
        let place = |span: &Option<FileSpan>| span.as_ref().map_or(start.clone(), |span| texts.place(span));
        let lineage = lineage(&units, &place)?;
        for (depth, unit) in lineage.iter().enumerate() {
            lint::check_unused(unit.file, &lineage[depth + 1..].iter().map(|base| base.file).collect::<Vec<_>>())?;
        }
        let layers = lineage.iter().map(|Unit { module, header, .. }| {
            let replacements = header.replacements.iter().enumerate().filter_map(|(index, (name, span))| {
                Some((*name, frozen(module, &replacement_slot(index))?, place(span)))
            });
            Layer { module: module.clone(), replacements: replacements.collect() }
        });
        let definitions = (files.iter())
            .flat_map(|file| file.functions().map(|(name, place)| (format!("{}.{name}", file.key), place)));
        let domains = units.iter().flat_map(|Unit { module, header, .. }| {
            header.domains.iter().map(|(name, span)| (*name, (module.clone(), place(span))))
        });
        let mut about = about(&lineage, &draft.declared).map_err(|mistake| mistake.at(&start))?;
        about.counts_visits = files.iter().any(|file| lint::attributes_read(file).contains(&"visited_nodes"));
        Ok(Linked {
            about,
            domains: domains.collect(),
            unread_fields: files
                .iter()
                .flat_map(|file| lint::attributes_read(file))
                .filter_map(|name| draft.declared.field(name))
                .fold(u64::MAX, |unread, index| unread & !field_bit(index)),
            lemma_fields: files.iter().fold(0, |all, file| {
                let bit = |name: &str| draft.declared.field(name).map_or(0, field_bit);
                all | lint::fields_read_of_robots(file)
                    .map_or(u64::MAX, |names| names.into_iter().fold(0, |all, name| all | bit(name)))
            }),
            declared: Box::leak(Box::new(draft.declared)),
            layers: layers.collect(),
            definitions: definitions.collect(),
            start,
        })
    }

    /// The nearest function of this name, with the index of its layer.
    pub fn find(&self, name: &str) -> Option<(usize, Callback)> {
        let mut layers = self.layers.iter().enumerate();
        layers.find_map(|(depth, layer)| Some((depth, self.callback(frozen(&layer.module, name)?, &self.start))))
    }

    /// The function that gives the values of an exposed field, if a function does.
    pub fn domain_of(&self, field: &str) -> Option<Callback> {
        let (module, place) = self.domains.get(field)?;
        Some(self.callback(frozen(module, &domains::slot(field))?, place))
    }

    /// `mention` stands in for the place of a function that has no name.
    pub fn callback(&self, function: FrozenValue, mention: &Place) -> Callback {
        let definition = function.to_value().parameters_spec().and_then(|spec| self.definitions.get(&spec.signature()));
        Callback { function, place: definition.unwrap_or(mention).clone() }
    }
}

pub(super) fn frozen(module: &FrozenModule, name: &str) -> Option<FrozenValue> {
    module.get_any_visibility(name).ok()?.0.value().unpack_frozen()
}

fn run(
    file: &File,
    imported: &HashMap<&str, usize>,
    earlier: &[Unit<'_>],
    texts: &mut Texts,
) -> Result<FrozenModule, Mistake> {
    let tree = instrument::instrumented(file, texts)?;
    let modules = imported.iter().map(|(&name, &index)| (name, &earlier[index].module)).collect();
    let loader = ReturnFileLoader { modules: &modules };
    let result = Module::with_temp_heap(|module| {
        let mut evaluator = evaluator(&module);
        evaluator.set_loader(&loader);
        within_limits(&mut evaluator, limits::STEP_TICKS, |evaluator| evaluator.eval_module(tree, &GLOBALS))?;
        drop(evaluator);
        in_interpreter(|| Ok(module.freeze()?))
    });
    result.map_err(|error: starlark::Error| texts.mistake(&error).at(&Place { file: file.key.clone(), bytes: 0..0 }))
}

/// The script itself, which ran last, and then its bases.
fn lineage<'a>(
    units: &'a [Unit<'a>],
    place: &dyn Fn(&Option<FileSpan>) -> Place,
) -> Result<Vec<&'a Unit<'a>>, Mistake> {
    let mut lineage: Vec<&Unit<'_>> = units.last().into_iter().collect();
    while let Some(Unit { imported, header: Header { base: Some((name, span)), .. }, .. }) = lineage.last() {
        let base = imported.get(name.as_str()).map(|&index| &units[index]);
        lineage.push(base.ok_or_else(|| {
            let mistake = Mistake::new("the base of a variant must be known before the script runs");
            mistake.cure("write `variant_of(\"NAME\")` on a line of its own").at(&place(span))
        })?);
    }
    Ok(lineage)
}

fn about(lineage: &[&Unit<'_>], declared: &Declarations) -> Result<About, Mistake> {
    let headers = || lineage.iter().map(|unit| &unit.header);
    let (name, summary) = headers().next().and_then(|header| header.title).ok_or_else(|| {
        Mistake::new("the script does not name its algorithm").cure("add `about(\"NAME\", \"what it does\")`")
    })?;
    let mut about = About::new(name, summary);
    about.ids = headers().find_map(|header| header.ids).unwrap_or(IdSpace::Ordered);
    about.starts_gathered = headers().find_map(|header| header.starts_gathered).unwrap_or(false);
    about.aim = headers().find_map(|header| header.aim).unwrap_or(Aim::Dispersion);
    about.options.clone_from(&declared.options);
    about = declared.flags().fold(about, |about, (flag, index)| about.exposes_flag(flag, declared.fields[index].name));
    about = declared.heading.into_iter().fold(about, |about, index| about.exposes_heading(declared.fields[index].name));
    Ok(declared.list.into_iter().fold(about, About::exposes_list))
}
