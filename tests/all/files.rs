//! Files behave as in other Unix tools.

#![cfg(unix)]

use crate::common::process::{Running, words};
use crate::common::{Outcome, Sandbox};

const VIOLATED: &str = "ringcheck check opt -n 6 -f 1";

#[test]
fn a_dash_is_a_standard_stream() {
    let sandbox = Sandbox::new();
    let outcome = sandbox.shell(&format!("{VIOLATED} --trace -")).exits(1);
    assert_eq!(outcome.json()["format"], "ringcheck-scenario/1");
    assert!(outcome.stderr.contains("opt, n = 6, f = 1: violated"));
    let piped =
        format!("{VIOLATED} --shard 0/1 --json --trace /dev/null | ringcheck merge - --trace - | ringcheck replay -");
    sandbox.shell(&piped).exits(1);
    sandbox.shell("echo oops | ringcheck merge -").refuses("standard input: not a report");
    sandbox.shell(&format!("{VIOLATED} --checkpoint -")).refuses("takes a directory");
    sandbox.run_line("threshold opt -f 1 --max-n 4 --traces -").refuses("takes a directory");
    assert!(sandbox.names_in(".").is_empty());
    sandbox.shell(&format!("{VIOLATED} --trace ./-")).exits(1);
    assert_eq!(sandbox.names_in("."), ["-"]);
}

#[test]
fn an_output_never_replaces_an_input() {
    let sandbox = Sandbox::new();
    sandbox.shell(&format!("{VIOLATED} --shard 0/1 --json > 0.json; ln 0.json hard; ln -s 0.json soft; mkdir saved"));
    let report = sandbox.read("0.json");
    for arguments in ["0.json 0.json", "./0.json soft", "hard 0.json", "soft 0.json", "0.json - < 0.json"] {
        sandbox.shell(&format!("ringcheck merge --trace {arguments}")).refuses("it is an input of this command");
        assert_eq!(sandbox.read("0.json"), report);
    }
    let onto_checkpoint = format!("{VIOLATED} --checkpoint saved --trace saved/../saved/checkpoint");
    sandbox.shell(&onto_checkpoint).refuses("it is an input of this command");
    sandbox.shell(&format!("{VIOLATED} --checkpoint saved --trace saved/trace")).exits(1);
    sandbox.shell(&onto_checkpoint).refuses("it is an input of this command");
}

#[test]
fn a_trace_does_not_replace_the_file_that_takes_the_report() {
    let sandbox = Sandbox::new();
    sandbox.shell(&format!("{VIOLATED} --json --trace both > both")).exits(1);
    assert!(["ringcheck-scenario/1", "ringcheck-report/1"].iter().all(|it| sandbox.read("both").contains(it)));
}

#[test]
fn what_cp_refuses_is_refused_before_the_search() {
    for (setup, cause) in [
        ("echo old > out; chmod 444 out", "permission denied"),
        ("ln -s absent out", "a symbolic link to a file that does not exist"),
        ("ln -s out out", "cannot write out"),
    ] {
        let sandbox = Sandbox::new();
        let script = format!(
            "{setup}; before=$(ls -li); {VIOLATED} --trace out; code=$?; [ \"$before\" = \"$(ls -li)\" ] && exit $code"
        );
        assert_eq!(sandbox.shell_without_root(&script).refuses(cause).stdout, "");
    }
}

#[test]
fn what_cp_keeps_is_kept() {
    let expected = Sandbox::new().shell(&format!("{VIOLATED} --trace -")).stdout;
    for old in ["echo old", "seq 10000"] {
        for (setup, check) in [
            ("ln d/out d/other", "cmp d/out d/other"),
            ("chmod 555 d", "chmod 755 d"),
            ("chmod 640 d/out", "ls -l d/out | grep -q '^-rw-r-----'"),
            ("mv d/out d/real; ln -s real d/out", "test -L d/out"),
        ] {
            let sandbox = Sandbox::new();
            sandbox
                .shell_without_root(&format!("mkdir d; {old} > d/out; {setup}; {VIOLATED} --trace d/out; {check}"))
                .exits(0);
            assert_eq!(sandbox.read("d/out"), expected, "{setup}");
            assert!(sandbox.names_in("d").iter().all(|name| !name.starts_with('.')));
        }
    }
}

#[test]
fn a_write_that_fails_leaves_the_old_content() {
    for setup in ["true", "ln d/out d/other", "chmod 555 d"] {
        let sandbox = Sandbox::new();
        let script = format!("mkdir d; echo old > d/out; {setup}; ulimit -f 0; {VIOLATED} --trace d/out; chmod 755 d");
        assert!(sandbox.shell_without_root(&script).stderr.contains("the trace follows"), "{setup}");
        assert_eq!(sandbox.read("d/out"), "old\n", "{setup}");
    }
}

#[test]
fn a_search_ends_when_its_reader_leaves() {
    let sandbox = Sandbox::new();
    let script = "{ ringcheck check rooted -n 3..64 -f 0 --no-reduction --threads 1; echo $? > code; } | head -n 1";
    Running::start(sandbox.program("sh").args(["-c", script]), None).finish().says("rooted, n = 3, f = 0: holds");
    assert_eq!(sandbox.read("code"), "3\n");
}

#[test]
fn a_file_name_cannot_drive_the_terminal() {
    const ODD: &str = "a\x1b[2J\u{9b}\u{202e}\r\nb";
    let sandbox = Sandbox::new();
    sandbox.write(&format!("{ODD}-empty"), "");
    sandbox.write(&format!("{ODD}-text"), "oops");
    for line in [
        "merge @",
        "merge @-empty",
        "merge @-text",
        "replay @",
        "replay @-text",
        "verify @-text",
        "check opt -n 6 -f 1 --trace @/absent",
        "check opt -n 6 -f 1 --trace @.json",
        "check opt -n 6 -f 1 --trace @.json --json",
        "show @.json -o @.svg",
        "check opt -n 3 --checkpoint @-text",
        "threshold opt -f 1 --max-n 6 --traces @-traces",
        "regress --baseline @",
        "list @ @",
    ] {
        let mut command = sandbox.command(&[]);
        command.args(words(line).iter().map(|word| word.replace('@', ODD)));
        let outcome = Outcome::of(&mut command);
        let text = outcome.stdout + &outcome.stderr;
        assert!(text.contains("202e") && !text.contains(['\x1b', '\u{9b}', '\u{202e}', '\r']), "{line}: {text:?}");
    }
}
