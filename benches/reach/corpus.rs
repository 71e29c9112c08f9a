//! The largest ring on which each algorithm of `benches/corpus` is proved.

use crate::measure::{Measurement, measure};

const SIZES: [usize; 13] = [4, 5, 6, 7, 8, 10, 12, 16, 24, 32, 48, 64, 128];
/// For those that tolerate any.
const SOME_FAULTS: usize = 2;

/// Returns whether none is violated, as each is correct.
pub fn corpus() -> bool {
    println!("\n| algorithm | f | largest n | certified | seconds | peak MiB | next n |");
    println!("| --- | ---: | ---: | --- | ---: | ---: | --- |");
    let entries = std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/benches/corpus")).expect("the corpus exists");
    let mut paths: Vec<_> = entries.map(|entry| entry.expect("the corpus can be listed").path()).collect();
    paths.retain(|path| path.extension().is_some_and(|extension| extension == "star"));
    paths.sort();
    let mut is_sound = climb("walk.star", "walk", 0);
    for path in paths {
        let (name, text) = (path.file_stem().unwrap_or_default().to_string_lossy(), std::fs::read_to_string(&path));
        let text = text.expect("a script can be read");
        let stated = text.strip_prefix("# For f = ").and_then(|rest| rest.split([' ', ',', '.', ':']).next());
        let f = stated.map_or(SOME_FAULTS, |f| f.parse().expect("the first line gives f"));
        is_sound &= climb(&format!("../benches/corpus/{name}.star"), &name, f);
    }
    is_sound
}

/// Prints one row, and returns whether no size was violated.
fn climb(script: &str, name: &str, f: usize) -> bool {
    let (mut reached, mut stopped) = (" | | | ".to_owned(), None);
    for n in SIZES {
        let Measurement { verdict, certified, seconds, peak_mib, .. } =
            measure(&format!("{script} -n {n} -f {f} --time-limit 10s"), 2);
        if verdict != "holds" {
            stopped = Some((n, verdict));
            break;
        }
        reached = format!("{n} | {} | {seconds:.2} | {peak_mib:.0}", if certified { "yes" } else { "no" });
    }
    let next = stopped.as_ref().map(|(n, verdict)| format!("{n}: {verdict}")).unwrap_or_default();
    println!("| `{name}` | {f} | {reached} | {next} |");
    stopped.is_none_or(|(_, verdict)| verdict != "violated")
}
