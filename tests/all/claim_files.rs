//! Claim files as people save and mistype them.

use crate::common::{Outcome, Sandbox};

const CLAIM: &str = r#"format = "ringcheck-claim/1"
statement = "Enough members."
algorithm = "opt"
lemma = "members"
at-least = "f + 1"

[[instances]]
n = "9..10"
f = 1
options = { sweep-sense = "reset" }
outcome = "verified"
"#;

fn verify(content: impl AsRef<[u8]>) -> Outcome {
    let sandbox = Sandbox::new();
    sandbox.write("c.toml", content);
    sandbox.run(&["verify", "c.toml"])
}

#[test]
fn encoding_and_letter_case_do_not_matter() {
    let clean = verify(CLAIM).exits(0).says("opt sweep-sense=reset, n = 9..10, f = 1").stdout;
    let windows = format!("\u{feff}{}", CLAIM.replace('\n', "\r\n"));
    let utf16: Vec<u8> = windows.encode_utf16().flat_map(u16::to_le_bytes).collect();
    let shouted = CLAIM.to_uppercase().replace("ENOUGH MEMBERS", "Enough members").replace("AT-LEAST", "At_Least");
    let paper_name = CLAIM.replace("\"opt\"", "\"Opt-Ring-Dispersion\"");
    for content in [windows.into_bytes(), utf16, shouted.into_bytes(), paper_name.into_bytes()] {
        assert_eq!(verify(content).exits(0).stdout, clean);
    }
}

#[test]
fn a_mistake_gives_file_line_and_cause() {
    for (right, wrong, message) in [
        ("claim/1\"", "claim/2\"\nnew-field = 1", "line 1: unknown format `ringcheck-claim/2`"),
        ("format = \"ringcheck-claim/1\"", "", "line 1: the line format = \"ringcheck-claim/1\" is missing"),
        ("\"opt\"", "\"otp\"", "line 3: unknown algorithm `otp`; did you mean `opt`?"),
        ("\"opt\"", "opt", "line 3: not valid TOML"),
        ("\"members\"", "\"member\"", "line 4: unknown lemma `member`; did you mean `members`?"),
        ("lemma = \"members\"", "", "line 5: `at-least` goes with `lemma`"),
        ("at-least", "at-lest", "line 5: unknown field `at-lest`; did you mean `at-least`?"),
        ("f + 1\"", "f + 1\"\nat-most = 3", "line 6: `at-most` excludes `at-least`"),
        ("f + 1", "g + 1", "line 5: in the formula `g + 1`: unknown name `g`"),
        ("n = \"9..10\"", "", "line 7: the field `n` is missing"),
        ("9..10", "10..9", "line 8: the range is empty"),
        ("9..10", "9..", "line 8: an open range needs `max-n`"),
        ("9..10", "9..99999999999", "line 8: n = 129 is above the limit of 128"),
        ("f = 1", "f = 9", "line 9: f = 9 must be below n = 9"),
        ("f = 1", "f = \"n / 2\"", "line 9: `f` is 4.5 at n = 9"),
        ("f = 1", "f = 1\nF = 2", "line 10: the field `f` is given twice"),
        ("f = 1", "f = 1\nk = \"n + 1\"", "line 10: k = 10 is above n = 9"),
        ("f = 1", "f = 1\nk = \"n - 8\"", "line 9: f = 1 must be below k = 1"),
        ("f = 1", "f = 1\nfaulty = \"n f\"", "line 10: --faulty 9 must be below n = 9"),
        ("f = 1", "f = 1\ncrash = 1", "line 10: `crash` must be true or false"),
        ("f = 1", "f = 1\nfake_ids = 'True'\ncrash = true", "line 11: --crash does not go with --fake-ids"),
        ("sweep-sense", "sweep", "line 10: unknown option `sweep`"),
        ("outcome", "outcom", "line 11: unknown field `outcom`; did you mean `outcome`?"),
        ("\"verified\"", "\"incomplete\"", "line 11: unknown outcome"),
    ] {
        verify(CLAIM.replacen(right, wrong, 1)).refuses(&format!("c.toml, {message}"));
    }
}

#[test]
fn size_and_nesting_are_limited() {
    verify(format!("{CLAIM}#{}", " ".repeat(256 << 10))).refuses("limit of 256 KiB");
    verify(format!("{CLAIM}extreme = {}", "[".repeat(100_000))).refuses("c.toml, line 12: not valid TOML");
    verify(CLAIM.replace("f + 1", &"(".repeat(100_000))).refuses("limit of 200 characters");
}

#[test]
fn a_statement_cannot_drive_the_terminal() {
    verify(CLAIM.replace("Enough members.", r"Enough\u001b[2J\nmembers.")).exits(0).says("  Enough [2J members.\n");
}

#[test]
fn a_character_that_only_looks_right_is_named() {
    for (right, wrong, cause) in [
        ("\"opt\"", "“opt”", "a curly quote (U+201C)"),
        ("members.\"", "members.”", "a curly quote (U+201D)"),
        ("f = 1", "f\u{a0}= 1", "a no-break space (U+00A0)"),
        ("f = 1", "f = 1\u{202f}", "a no-break space (U+202F)"),
        ("f = 1", "f = 1\n\u{a0}", "a no-break space"),
        ("f = 1", "\u{200b}f = 1", "an invisible character (U+200B)"),
        ("at-least", "at–least", "a typographic dash (U+2013)"),
        ("\"9..10\"", "9..10", "a range needs quotes"),
        ("Enough", r"$f \le n$", "put TeX or a path in single quotes"),
        ("Enough", r"\underline{x}", "put TeX or a path in single quotes"),
        ("Enough", r"\xi", "put TeX or a path in single quotes"),
    ] {
        verify(CLAIM.replacen(right, wrong, 1)).refuses(cause);
    }
}

#[test]
fn tex_in_a_statement_stays_as_typed() {
    let tex = r"$\frac{n}{4} \neq \beta \times \rho \ell$";
    for typed in [format!("\"{tex}\""), format!("'{tex}'"), format!("\"\"\"\n{tex}\n\"\"\""), format!("{tex:?}")] {
        let text = CLAIM.replace("\"Enough members.\"", &format!("{typed}\nsource = {typed}")).replace("9..10", "9");
        verify(text).exits(0).says(&format!("c ({tex})\n  {tex}\n"));
    }
}
