//! Help, completions, the manual page and the citation file.

use crate::common::Sandbox;
use crate::common::process::run_line;

/// The commands that the top-level help lists.
fn commands() -> Vec<String> {
    let help = run_line("--help").exits(0).stdout;
    let listed = help.split("Commands:\n").nth(1).unwrap().lines().take_while(|line| !line.is_empty());
    let names = listed.filter_map(|line| line.strip_prefix("  ")?.split(' ').next());
    let names: Vec<String> = names.filter(|name| !["", "help"].contains(name)).map(str::to_owned).collect();
    assert!(names.contains(&"check".to_owned()), "{help}");
    names
}

#[test]
fn the_examples_in_the_help_run_in_order() {
    let (sandbox, help) = (Sandbox::new(), run_line("--help").exits(0).says("3  incomplete").stdout);
    let examples = help.lines().filter_map(|line| line.strip_prefix("  ringcheck ")?.split("  ").next());
    let codes: Vec<Option<i32>> = examples.map(|line| sandbox.run_line(line).code).collect();
    assert_eq!(codes, [0, 0, 1, 1, 0, 0, 0, 0, 0, 1, 0, 0, 0, 0].map(Some));
}

#[test]
fn a_missing_or_misspelt_command_is_bad_usage() {
    run_line("").refuses("Exit codes:");
    run_line("chekc").refuses("'check'");
    run_line("completions csh").refuses("bash");
}

#[test]
fn every_shell_gets_every_command() {
    let commands = commands();
    for shell in ["bash", "zsh", "fish", "elvish", "powershell"] {
        let script = run_line(&format!("completions {shell}")).exits(0).says("memory-limit").stdout;
        assert!(commands.iter().all(|command| script.contains(command)), "{shell}");
    }
}

#[test]
#[cfg(target_os = "linux")]
fn bash_completes_commands_options_and_names() {
    let sandbox = Sandbox::new();
    sandbox.write("script", run_line("completions bash").stdout);
    let complete = r#"source ./script; COMP_WORDS=(ringcheck "$@"); COMP_CWORD=$#
        _ringcheck ringcheck "${COMP_WORDS[-1]}" "${COMP_WORDS[-2]}"; echo "${COMPREPLY[*]}""#;
    for (typed, completed) in [
        ("che", "check"),
        ("check time", "time-opt"),
        ("check --sha", "--shard"),
        ("check --property r", "round-bound"),
    ] {
        let outcome =
            crate::common::Outcome::of(sandbox.program("bash").args(["-c", complete, "-"]).args(typed.split(' ')));
        assert_eq!(outcome.exits(0).stdout.trim(), completed);
    }
}

#[test]
fn the_manual_page_has_every_command_and_option() {
    let page = run_line("man").exits(0).says(".TH ringcheck 1").says("Exit codes:").stdout.replace("\\-", "-");
    for command in commands() {
        let heading = format!(".SH \"RINGCHECK {}\"", command.to_uppercase());
        let section = page.split(&heading).nth(1).expect(&heading).split("\n.SH ").next().unwrap();
        let help = run_line(&format!("{command} --help")).exits(0).stdout;
        for option in help.lines().filter_map(|line| line.strip_prefix("      --")?.split(' ').next()) {
            assert!(section.contains(&format!("--{option}")), "{command} --{option}");
        }
    }
}

#[test]
fn the_citation_has_this_version() {
    let version = concat!("version: ", env!("CARGO_PKG_VERSION"));
    assert!(include_str!("../../CITATION.cff").lines().any(|line| line == version));
}
