//! How instances are named in tables, records and file names.

use crate::files;
use crate::program::Instance;
use itertools::Itertools;

/// The algorithm, each option that is not at its default as `name=value`, and the switches that are no figures.
pub(super) fn reading(algorithm: &str, instance: &Instance) -> String {
    let chosen = instance.params.options().iter().zip(&instance.about.options);
    let changed = chosen.filter(|((_, value), spec)| spec.values.first() != Some(value));
    let options = changed.map(|((name, value), _)| format!("{name}={value}"));
    let switches = instance.switches.assumptions().into_iter().map(|words| words.replace(' ', "="));
    files::printable(&[algorithm.to_owned()].into_iter().chain(options).chain(switches).join(" "))
}

/// n and f, then each of U, k and `faulty` that some instance sets, with its value in every instance.
pub(crate) fn figures(instances: &[&Instance]) -> Vec<(&'static str, Vec<usize>)> {
    let figure = |name: &'static str, is_set: fn(&Instance) -> bool, value: fn(&Instance) -> usize| {
        instances.iter().any(|it| is_set(it)).then(|| (name, instances.iter().map(|it| value(it)).collect()))
    };
    let figures = [
        figure("n", |_| true, Instance::n),
        figure("f", |_| true, Instance::f),
        figure("U", |it| it.explicit_id_bound().is_some(), |it| it.params.id_bound()),
        figure("k", |it| it.switches.k.is_some(), Instance::k),
        figure("faulty", |it| it.switches.faulty.is_some(), Instance::faulty),
    ];
    figures.into_iter().flatten().collect()
}

/// Such as `n = 5, f = 1, k = 4`.
pub(crate) fn in_figures(instance: &Instance) -> String {
    figures(&[instance]).into_iter().map(|(name, values)| format!("{name} = {}", values[0])).join(", ")
}

/// A name for a file about this instance, safe on every file system.
pub(crate) fn file_stem(instance: &Instance) -> String {
    let script =
        instance.about.script_path().filter(|path| !files::is_dash(path)).and_then(|path| path.file_stem()?.to_str());
    let reading = reading(script.unwrap_or(instance.about.name), instance);
    let figures =
        figures(&[instance]).into_iter().map(|(name, values)| format!("{}{}", name.to_lowercase(), values[0]));
    [reading.replace(|char: char| !char.is_ascii_alphanumeric(), "-")].into_iter().chain(figures).join("-")
}

/// Numbers in short, such as `3..9, 12, 14`.
pub(crate) fn ranges(numbers: impl IntoIterator<Item = usize>) -> String {
    let runs = numbers.into_iter().sorted().dedup().map(|number| (number, number));
    let runs = runs.coalesce(|a, b| if a.1 + 1 == b.0 { Ok((a.0, b.1)) } else { Err((a, b)) });
    runs.map(|(first, last)| if first == last { first.to_string() } else { format!("{first}..{last}") }).join(", ")
}
