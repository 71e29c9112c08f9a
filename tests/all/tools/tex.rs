//! The TikZ picture in real TeX.

use crate::common::{Outcome, Sandbox, described};
use std::process::Command;

fn draw(name: &str, description: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("run.json", described(&format!("scenarios/{name}.json"), description));
    sandbox.run(&["show", "run.json", "-o", "run.tex"]).exits(0);
    sandbox
}

fn pdflatex(sandbox: &Sandbox, file: &str) -> Outcome {
    let mut command = Command::new("pdflatex");
    command.args(["-interaction=nonstopmode", "-halt-on-error", "-no-shell-escape", file]).current_dir(sandbox.root());
    Outcome::of(&mut command).exits(0)
}

#[test]
#[ignore = "needs pdflatex with TikZ"]
fn the_picture_compiles_alone_to_one_page() {
    for name in ["opt-outvoted", "opt-collides", "time-opt", "mem-opt"] {
        let log = pdflatex(&draw(name, "A run."), "run.tex").says("(1 page").stdout;
        assert!(!log.contains("Overfull"), "{log}");
    }
}

#[test]
#[ignore = "needs pdflatex with TikZ"]
fn a_paper_can_input_the_picture() {
    let sandbox = draw("opt-outvoted", "");
    let paper = r"\documentclass{article}\usepackage{tikz}\begin{document}
        \begin{figure}\resizebox{\linewidth}{!}{\input{run}}\caption{A run.}\end{figure}
        \typeout{the paper goes on}\end{document}";
    sandbox.write("paper.tex", paper);
    pdflatex(&sandbox, "paper.tex").says("the paper goes on").says("(1 page");
}

#[test]
#[ignore = "needs pdflatex with TikZ"]
fn text_from_the_scenario_stays_text() {
    let signs: String = (' '..='ſ').chain('Α'..='ω').chain('‐'..='ₜ').chain('ℂ'..='⌋').chain('⟨'..='⟺').collect();
    let pages: Vec<String> = signs.chars().collect::<Vec<_>>().chunks(390).map(String::from_iter).collect();
    for text in ["}; \\typeout{ESCAPED} ^^5ctypeout{ESCAPED} % $ 環 “–”\n\n"]
        .into_iter()
        .chain(pages.iter().map(String::as_str))
    {
        let log = pdflatex(&draw("rooted", text), "run.tex").says("(1 page").stdout;
        assert!(!log.contains("ESCAPED"), "{log}");
    }
}
