(** The model and the programs as OCaml, for the test that compares them with `ringcheck replay`.
    Numbers are extracted as Coq defines them. *)

From Coq Require Import Extraction ExtrOcamlBasic.
From Ringcheck Require Import Opt.Program MemOpt.Program TimeOpt.Program Guarded.Program.

Extraction "Tie/extracted.ml" run rooted opt mem_opt mem_opt_known_f mem_opt_id_bound time_opt guarded.
