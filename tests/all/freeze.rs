//! A frozen script stands alone, and is the script that it was made from.

#![cfg(all(unix, feature = "scripts"))]

use crate::common::process::with_split_script;

#[test]
fn it_outlives_its_files_and_resumes_their_checkpoint() {
    let sandbox = with_split_script();
    let before = sandbox.run_line("check work/my.star -n 4 -f 0 --checkpoint saved --json").exits(0).json();
    sandbox.run_line("freeze work/my.star -o my.frozen").exits(0);
    sandbox.shell("rm -r work shared.star").exits(0);
    let after = sandbox.run_line("check my.frozen -n 4 -f 0 --checkpoint saved --json").exits(0).json();
    assert!(before["script"].is_string() && after["script"] == before["script"]);
    assert_eq!(after["script_files"], serde_json::json!(["my.frozen"]));
    sandbox.run_line("check my.frozen -n 4 -f 1 --trace t.json").exits(1);
    assert_eq!(sandbox.run_line("replay t.json").exits(1).stderr, "");
}

#[test]
fn bad_input_is_refused() {
    let sandbox = with_split_script();
    sandbox.run_line("freeze opt").refuses("opt is built in");
    sandbox.run_line("freeze work/my.star -o copy.star").refuses("try copy.frozen");
    let whole = sandbox.run_line("freeze work/my.star").exits(0).stdout;
    for (text, cause) in [
        (&whole[..whole.len() / 2], "is not as `freeze` wrote it"),
        ("[]", "is not as `freeze` wrote it"),
        (&whole.replace("script/1", "script/9"), "unknown format"),
        (&whole.replace("\"../shared.star\":", "\"other.star\":"), "lacks its file `../shared.star`"),
    ] {
        sandbox.write("my.frozen", text);
        sandbox.run_line("check my.frozen -n 3").refuses(cause);
    }
}
