//! Grids in `check`: lists, ranges and formulas, CSV, and maps.

use crate::common::process::run_line;
use crate::common::{Outcome, Sandbox};
use itertools::Itertools;
use serde_json::{Value, json};

/// The values of these fields in each report, by their JSON pointers.
fn figures(outcome: &Outcome, fields: &[&str]) -> Value {
    let of = |line: &Value| fields.iter().map(|it| line.pointer(it).cloned().unwrap_or_default()).collect::<Value>();
    outcome.json_lines().iter().map(of).collect()
}

#[test]
fn each_figure_takes_lists_ranges_and_formulas() {
    let grid = |flags: &str, fields: &[&str]| figures(&run_line(&format!("check {flags} --json")).exits(0), fields);
    let sizes = ["/n", "/f"];
    assert_eq!(grid("rooted -n 6,4,4..=5 -f 1", &["/n"]), json!([[6], [4], [5]]));
    assert_eq!(grid("rooted -n 5..6 -f floor(n/3),min(n,0)", &sizes), json!([[5, 1], [5, 0], [6, 2], [6, 0]]));
    assert_eq!(grid("rooted -n 5 -f 1..n/2", &sizes), json!([[5, 1], [5, 2]]));
    assert_eq!(grid("rooted -n 3f+2 -f 1..2", &sizes), json!([[5, 1], [8, 2]]));
    let switches = ["/switches/k", "/f", "/switches/faulty"];
    assert_eq!(grid("rooted -n 5 -k 3,n-1 --faulty f-1", &switches), json!([[3, 2, 1], [4, 3, 2]]));
    assert_eq!(grid("mem-opt-id-bound -n 3 -f 0 --id-bound n..n+1", &["/id_bound"]), json!([[3], [4]]));
}

#[test]
fn a_combination_that_makes_no_sense_is_skipped_with_a_note() {
    for (flags, kept, note) in [
        ("-n 3..4 -f 3", json!([[4, 3]]), "skipped n = 3, f = 3: f = 3 must be below n = 3"),
        ("-n 3..4 -f n/2", json!([[4, 2]]), "skipped n = 3: -f `n/2` is 1.5"),
        ("-n 3..4 -f 1..n-3", json!([[4, 1]]), "skipped n = 3: -f `1..n-3` is empty"),
        ("-n 3..4 -f 0 -k 4", json!([[4, 0]]), "skipped n = 3, k = 4, f = 0: k = 4 is above n = 3"),
        ("-n 3f+2 -f 0..1", json!([[5, 1]]), "skipped n = 2, f = 0: n = 2 is too small"),
        ("-n 3 -f 2..20", json!([[3, 2]]), "skipped 13 more"),
    ] {
        let outcome = run_line(&format!("check rooted {flags} --json")).exits(0);
        assert_eq!(figures(&outcome, &["/n", "/f"]), kept, "{flags}");
        assert!(outcome.stderr.contains(note), "{flags}: {}", outcome.stderr);
    }
}

#[test]
fn a_bad_grid_is_refused_before_any_search() {
    for (flags, cause) in [
        ("-n 4,,6", "expected a number"),
        ("-n 4 -f flor(n/3)", "did you mean `floor`"),
        ("-n 4 -f 1/(n-4)", "divides by zero"),
        ("-n 4 -f 1.5", "no whole count"),
        ("-n 3f -f n/3", "in a circle"),
        ("-n 3f", "in a circle"),
        ("-n 3..4 -f 4,5", "no combination makes sense"),
        ("-n 3..4 -f 3 --set a=b", "does not apply"),
        ("-n 100f -f 1..2", "limit of 128"),
        ("-n 3..128 -f 0..128 -k 1..128", "narrow it"),
        ("-n 3,5 --shard 0/2", "row by row"),
        ("-n 3 -f 0..1 --shard 0/2", "row by row"),
        ("-n 3 --map map.png", ".txt, .tex or .svg"),
        ("-n 3 --map absent/map.svg", "not a directory"),
        ("-n 3 --map - --csv", "name a file"),
        ("-n 3 --csv --json", "cannot be used with"),
        ("-n 3 --traces folder", "--csv"),
    ] {
        assert_eq!(run_line(&format!("check rooted {flags}")).refuses(cause).stdout, "", "{flags}");
    }
}

#[test]
fn a_row_of_csv_says_what_the_report_does_and_its_trace_replays() {
    let (sandbox, grid) = (Sandbox::new(), "check opt -n 9..10 -f 0..1");
    let table = sandbox.run_line(&format!("{grid} --csv")).exits(1).stdout;
    let rows = table.lines().map(|line| line.split(',').collect_vec()).collect_vec();
    let column = |name: &str| {
        let index = rows[0].iter().position(|it| *it == name).unwrap();
        rows[1..].iter().map(|row| row[index]).collect_vec()
    };
    let reports = sandbox.run_line(&format!("{grid} --json")).json_lines();
    for name in ["n", "f", "verdict", "round", "states"] {
        let reported = reports.iter().map(|it| it[name].to_string().replace('"', "").replace("null", ""));
        assert_eq!(column(name), reported.collect_vec(), "{name}");
    }
    assert_eq!(column("verdict"), ["holds", "violated", "holds", "holds"]);
    assert_eq!(column("claimed"), ["true", "false", "true", "false"]);
    sandbox.run(&["replay", column("trace")[1]]).exits(1);
}

#[test]
fn the_map_from_stored_rows_is_the_map_of_the_check() {
    let (sandbox, grid) = (Sandbox::new(), "check opt -n 9..10 -f 0..1");
    for name in ["map.txt", "map.tex", "map.svg"] {
        sandbox.write("rows.csv", sandbox.run_line(&format!("{grid} --csv --map {name}")).exits(1).stdout);
        sandbox.run_line(&format!("map rows.csv rows.csv -o again-{name}")).exits(0);
        assert_eq!(sandbox.read(name), sandbox.read(&format!("again-{name}")));
    }
    let text = "opt\n  n =       9   10\n  f = 0    ok*  ok*\n  f = 1     X   ok\n\n\
                ok holds, X violated, * claimed by the algorithm\n";
    assert_eq!(sandbox.read("map.txt"), text);
    assert!(sandbox.read("map.tex").contains(r"$f = 1$ & $\times$ & $\surd$ \\"));
    assert!(sandbox.read("map.svg").contains("<title>n = 9, f = 1: violated</title>"));
}

#[test]
fn a_map_has_a_panel_for_each_series_and_names_what_was_checked() {
    let outcome = run_line("check rooted -n 4..5 -f 1 -k 3,n --property round-bound --map -").exits(0);
    outcome.says("rooted, k = 3, only round-bound\n").says("rooted, k = n, only round-bound\n");
}

#[test]
#[cfg(target_os = "linux")]
fn only_a_terminal_gets_the_map_unasked() {
    use std::io::Read;
    use std::os::fd::FromRawFd;
    let (sandbox, mut ends) = (Sandbox::new(), [0; 2]);
    // SAFETY: `openpty` fills in two new descriptors, which nothing else owns.
    let [mut screen, terminal] = unsafe {
        let [master, slave] = &mut ends;
        assert_eq!(libc::openpty(master, slave, std::ptr::null_mut(), std::ptr::null_mut(), std::ptr::null_mut()), 0);
        ends.map(|end| std::fs::File::from_raw_fd(end))
    };
    let mut child = sandbox.command(&["check", "rooted", "-n", "3,4", "-f", "1"]).stdout(terminal).spawn().unwrap();
    let (mut shown, mut block) = (String::new(), [0; 4096]);
    // Another test's process may have inherited the terminal, so this does not wait for it to close.
    while !shown.contains("ok holds")
        && let Ok(length @ 1..) = screen.read(&mut block)
    {
        shown += &String::from_utf8_lossy(&block[..length]);
    }
    assert!(child.wait().unwrap().success() && shown.contains("f = 1    ok*  ok*"), "{shown}");
    assert!(!sandbox.run_line("check rooted -n 3,4 -f 1").exits(0).stdout.contains("ok holds"));
}

#[test]
fn a_title_stays_text_and_a_damaged_table_is_refused() {
    let (sandbox, title) = (Sandbox::new(), r"</text><a>&\input{x}%");
    sandbox.write("a.csv", format!("n,f,verdict,series\r\n3,1,incomplete,{title}\r\n3,1,holds,{title}\r\n"));
    let svg = sandbox.run_line("map a.csv --format svg").exits(0).says("f = 1: holds").stdout;
    assert!(roxmltree::Document::parse(&svg).unwrap().descendants().any(|node| node.text() == Some(title)));
    sandbox.run_line("map a.csv --format tex").exits(0).says(r"{\char38}{\char92}input{\char123}x{\char125}{\char37}");
    for (table, cause) in [
        ("", "it is empty"),
        ("n,f,verdict\n", "no row"),
        ("n,verdict\n3,holds", "no column `f`"),
        ("n,f,verdict\n3,1", "line 2: it has 2 fields"),
        ("n,f,verdict\n3,x,holds", "`f` is not a whole number"),
        ("n,f,verdict\n3,1,\"holds", "not closed"),
        ("n,f,verdict\n3,1,fine", "none of holds"),
        ("n,f,verdict\n3,1,holds\n3,1,violated", "line 3: n = 3, f = 1 is given both"),
        ("n,f,verdict,format\n3,1,holds,ringcheck-grid/9", "unknown format"),
    ] {
        sandbox.write("bad.csv", table);
        sandbox.run_line("map bad.csv").refuses(cause);
    }
}

#[test]
fn a_grid_resumes_from_its_checkpoints() {
    let (sandbox, grid) = (Sandbox::new(), "check time-opt -n 3,4 -f 1,2 --checkpoint saved --json");
    sandbox.run_line(&format!("{grid} --time-limit 0")).exits(3);
    assert_eq!(sandbox.names_in("saved"), ["time-opt-n3-f1", "time-opt-n3-f2", "time-opt-n4-f1", "time-opt-n4-f2"]);
    assert_eq!(sandbox.run_line(grid).exits(0).json_lines().len(), 4);
    sandbox.run_line(&format!("{grid} --lemma rounds")).refuses("another question");
}

#[test]
#[ignore = "needs pdflatex"]
fn the_table_fits_a_paper() {
    let sandbox = Sandbox::new();
    let rows = (3..40).map(|n| format!("{n},1,{},true,a_b\\c{{é\n", ["holds", "violated", "incomplete"][n % 3]));
    sandbox.write("a.csv", format!("n,f,verdict,claimed,series\n{}", rows.collect::<String>()));
    sandbox.run_line("map a.csv -o map.tex").exits(0);
    sandbox.write("paper.tex", r"\documentclass{article}\begin{document}\noindent\input{map}\end{document}");
    let log = Outcome::of(sandbox.program("pdflatex").args(["-interaction=nonstopmode", "-halt-on-error", "paper"]));
    assert!(!log.exits(0).says("(1 page").stdout.contains("Overfull"));
}
