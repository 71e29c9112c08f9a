(** Theorems A, B and C of proofs/threshold.md. *)

From Ringcheck Require Import Opt.Program.
From Ringcheck Require Opt.Repaired Opt.Outvoted Opt.Dodging.
From Coq Require Import Lia.

Theorem opt_repaired_disperses options n f sc :
  sweep_resets options = true -> 11 * f - 2 <= n -> admissible n f sc -> ids_one_to_n sc ->
  disperses (opt options n f) sc (4 * n + 1).
Proof.
  intros repaired large valid numbered.
  now apply (@Repaired.repaired_run_disperses (Setting.Build_opt_run options n f sc valid numbered)).
Qed.

Theorem opt_as_written_fails options n f :
  sweep_resets options = false -> quorum_per_port options = false -> 2 <= f -> Nat.max 7 (f + 4) <= n ->
  exists sc, admissible n f sc /\ ids_one_to_n sc /\ ~ no_double_settle (opt options n f) sc (4 * n + 1).
Proof.
  intros own total two large. exists (Outvoted.outvoting n f).
  assert (valid : admissible n f (Outvoted.outvoting n f)) by (apply Outvoted.outvoting_is_admissible; lia).
  pose proof (Outvoted.outvoting_is_numbered n f) as numbered. split; [|split]; [assumption..|].
  apply (@Outvoted.outvoting_fails (Setting.Build_opt_run options n f _ valid numbered)); cbn; auto; lia.
Qed.

Theorem opt_threshold_tight options n f :
  1 <= f -> n = 11 * f - 3 ->
  exists sc, admissible n f sc /\ ids_one_to_n sc /\ ~ no_double_settle (opt options n f) sc (4 * n + 1).
Proof.
  intros one just_below. exists (Dodging.dodging n f).
  assert (valid : admissible n f (Dodging.dodging n f)) by (apply Dodging.dodging_is_admissible; lia).
  pose proof (Dodging.dodging_is_numbered n f) as numbered. split; [|split]; [assumption..|].
  apply (@Dodging.dodging_fails (Setting.Build_opt_run options n f _ valid numbered)); cbn; auto; lia.
Qed.
