//! The Makefile refuses a theorem that Coq has not wholly checked.

use super::model;
use crate::common::{Outcome, Sandbox};
use std::process::Command;

fn make(theorems: &str) -> Outcome {
    let sandbox = Sandbox::new();
    for file in ["Makefile", "_CoqProject"] {
        std::fs::copy(model::folder().join(file), sandbox.path(file)).unwrap();
    }
    sandbox.write("Theorems.v", format!("Theorem sound : True.\nProof. exact I. Qed.\n{theorems}\n"));
    Outcome::of(Command::new("make").current_dir(sandbox.root()))
}

#[test]
#[ignore = "needs Coq"]
fn the_build_fails_unless_every_theorem_is_closed() {
    make("").exits(0).says("All 1 statements");
    make("Fact unused : False.\nAdmitted.").exits(2).says("Theorems.v:4:Admitted.");
    make("Require Import Classical_Prop.\nTheorem middle : forall P, P \\/ ~ P.\nProof. exact classic. Qed.")
        .exits(2)
        .says("classic :");
    let circular = "Unset Guard Checking.\nFixpoint spin (n : nat) : False := spin n.\nSet Guard Checking.";
    make(&format!("{circular}\nTheorem absurd : False.\nProof. exact (spin 0). Qed."))
        .exits(2)
        .says("assumed to be guarded");
}
