(** Theorems A to F of proofs/threshold.md. *)

From Coq Require Import Lia.
From Ringcheck Require Import Opt.Program.
From Ringcheck Require Opt.Repaired Opt.TooFewMembers Opt.Outvoted Opt.PerPort Opt.SplitSweep.
From Ringcheck Require Opt.OneByzantine Opt.NoByzantine.

Local Notation the_run options valid numbered := (Setting.Build_opt_run options _ _ _ valid numbered).

Theorem opt_repaired_disperses options n f :
  sweep_resets options = true -> 11 * f - 2 <= n ->
  forall sc, admissible n f sc -> ids_one_to_n sc -> disperses (opt options n f) sc (4 * n + 1).
Proof. intros ? ? sc valid numbered. now apply (@Repaired.repaired_run_disperses (the_run options valid numbered)). Qed.

Theorem opt_threshold_tight options n f :
  1 <= f -> n = 11 * f - 3 ->
  exists sc, admissible n f sc /\ ids_one_to_n sc /\ ~ no_double_settle (opt options n f) sc (4 * n + 1).
Proof.
  intros. pose (L := TooFewMembers.one_large_crowd f). exists (Dodging.dodging L n f).
  destruct (Dodging.dodging_is_admissible L n f) as [valid numbered]; [lia|]. do 2 (split; [assumption|]).
  apply (@TooFewMembers.too_few_members_fail (the_run options valid numbered)); cbn; auto; lia.
Qed.

Theorem opt_as_written_fails options n f :
  sweep_resets options = false -> quorum_per_port options = false -> 2 <= f -> Nat.max 7 (f + 4) <= n ->
  exists sc, admissible n f sc /\ ids_one_to_n sc /\ ~ no_double_settle (opt options n f) sc (4 * n + 1).
Proof.
  intros. exists (Outvoted.outvoting n f).
  destruct (Outvoted.outvoting_is_admissible n f) as [valid numbered]; [lia|]. do 2 (split; [assumption|]).
  apply (@Outvoted.outvoting_fails (the_run options valid numbered)); cbn; auto; lia.
Qed.

Theorem opt_per_port_disperses options n f :
  sweep_resets options = false -> quorum_per_port options = true -> tie_waits options = false ->
  2 <= f -> 15 * f - 3 <= n ->
  forall sc, admissible n f sc -> ids_one_to_n sc -> disperses (opt options n f) sc (4 * n + 1).
Proof.
  intros ? ? ? ? ? sc valid numbered. now apply (@PerPort.per_port_run_disperses (the_run options valid numbered)).
Qed.

Theorem opt_per_port_tight options n f :
  sweep_resets options = false -> quorum_per_port options = true -> 2 <= f -> n = 15 * f - 4 ->
  exists sc, admissible n f sc /\ ids_one_to_n sc /\ ~ no_double_settle (opt options n f) sc (4 * n + 1).
Proof.
  intros. pose (L := SplitSweep.two_large_crowds n f). exists (Dodging.dodging L n f).
  destruct (Dodging.dodging_is_admissible L n f) as [valid numbered]; [lia|]. do 2 (split; [assumption|]).
  apply (@SplitSweep.split_sweep_fails (the_run options valid numbered)); cbn; auto; lia.
Qed.

Theorem opt_one_byzantine_disperses options n :
  sweep_resets options = false -> tie_waits options = false -> 10 <= n ->
  forall sc, admissible n 1 sc -> ids_one_to_n sc -> disperses (opt options n 1) sc (4 * n + 1).
Proof.
  intros ? ? ? sc valid numbered.
  now apply (@OneByzantine.one_byzantine_run_disperses (the_run options valid numbered)).
Qed.

Theorem opt_no_byzantine_disperses options n :
  forall sc, admissible n 0 sc -> ids_one_to_n sc -> disperses (opt options n 0) sc (4 * n + 1).
Proof. intros sc valid numbered. now apply (@NoByzantine.no_byzantine_run_disperses (the_run options valid numbered)). Qed.

(** The three cases of f together cover the paper's bound, which is f = 0 at n = 3. *)
Theorem opt_per_port_meets_the_claim options n f :
  sweep_resets options = false -> quorum_per_port options = true -> tie_waits options = false -> f <= (n - 4) / 17 ->
  forall sc, admissible n f sc -> ids_one_to_n sc -> disperses (opt options n f) sc (4 * n + 1).
Proof.
  intros ? ? ? claimed. pose proof (Nat.mul_div_le (n - 4) 17). destruct f as [|[|f]].
  - apply opt_no_byzantine_disperses.
  - apply opt_one_byzantine_disperses; assumption || lia.
  - apply opt_per_port_disperses; assumption || lia.
Qed.
