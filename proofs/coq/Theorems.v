(** Every theorem, without its proof, and an instance that meets its hypotheses.

    The words are those of Model.v, and each algorithm is in its folder's Program.v. [disperses A sc last] says
    that all three properties hold in the run of [A] under [sc], with [last] as the last round. The ring has n
    nodes. There may be any number k <= n of robots, unless a theorem asks for [ids_one_to_n]. *)

From Coq Require Import Lia.
From Ringcheck Require Import Model Opt.Program MemOpt.Program TimeOpt.Program Guarded.Program.
From Ringcheck Require Rooted.Main Opt.Main MemOpt.Main TimeOpt.Main Guarded.Main Guarded.Family.

(** * The paper's theorems that hold as written *)

(** Theorem 1, for any k <= n robots. *)
Theorem rooted_disperses : forall n f sc,
  admissible n f sc -> starts_gathered sc -> disperses rooted sc (n - 1).
Proof. exact Rooted.Main.rooted_disperses. Qed.

(** Theorem 3. *)
Theorem mem_opt_disperses : forall n f sc,
  admissible n f sc -> ids_one_to_n sc -> disperses (mem_opt n) sc (n * n + (n - 1)).
Proof. exact MemOpt.Main.mem_opt_disperses. Qed.

(** Corollary 1. *)
Theorem mem_opt_known_f_disperses : forall n f sc,
  admissible n f sc -> ids_one_to_n sc -> disperses (mem_opt_known_f n f) sc ((f + 1) * n + (n - 1)).
Proof. exact MemOpt.Main.mem_opt_known_f_disperses. Qed.

(** Corollary 2. *)
Theorem mem_opt_id_bound_disperses : forall n f bound sc,
  admissible n f sc -> ids_up_to bound sc -> disperses (mem_opt_id_bound n bound) sc (bound * n + (n - 1)).
Proof. exact MemOpt.Main.mem_opt_id_bound_disperses. Qed.

(** Theorem 4. *)
Theorem time_opt_disperses : forall n f sc,
  admissible n f sc -> disperses (time_opt n) sc n.
Proof. exact TimeOpt.Main.time_opt_disperses. Qed.

(** * In place of the paper's Theorem 2

    The letters are those of proofs/threshold.md. An option that a theorem does not mention may have either value. *)

Definition opt_holds (options : reading) (n f : nat) : Prop :=
  forall sc, admissible n f sc -> ids_one_to_n sc -> disperses (opt options n f) sc (4 * n + 1).

Definition opt_fails (options : reading) (n f : nat) : Prop :=
  exists sc, admissible n f sc /\ ids_one_to_n sc /\ ~ no_double_settle (opt options n f) sc (4 * n + 1).

(** Theorem A. *)
Theorem opt_repaired_disperses : forall options n f,
  sweep_resets options = true -> 11 * f - 2 <= n -> opt_holds options n f.
Proof. exact Opt.Main.opt_repaired_disperses. Qed.

(** Theorem B. *)
Theorem opt_threshold_tight : forall options n f,
  1 <= f -> n = 11 * f - 3 -> opt_fails options n f.
Proof. exact Opt.Main.opt_threshold_tight. Qed.

(** Theorem C. *)
Theorem opt_as_written_fails : forall options n f,
  sweep_resets options = false -> quorum_per_port options = false ->
  2 <= f -> Nat.max 7 (f + 4) <= n -> opt_fails options n f.
Proof. exact Opt.Main.opt_as_written_fails. Qed.

(** Theorem D, in two halves. *)
Theorem opt_per_port_disperses : forall options n f,
  sweep_resets options = false -> quorum_per_port options = true -> tie_waits options = false ->
  2 <= f -> 15 * f - 3 <= n -> opt_holds options n f.
Proof. exact Opt.Main.opt_per_port_disperses. Qed.

Theorem opt_per_port_tight : forall options n f,
  sweep_resets options = false -> quorum_per_port options = true ->
  2 <= f -> n = 15 * f - 4 -> opt_fails options n f.
Proof. exact Opt.Main.opt_per_port_tight. Qed.

(** Theorem E. *)
Theorem opt_one_byzantine_disperses : forall options n,
  sweep_resets options = false -> tie_waits options = false -> 10 <= n -> opt_holds options n 1.
Proof. exact Opt.Main.opt_one_byzantine_disperses. Qed.

(** Theorem F. *)
Theorem opt_no_byzantine_disperses : forall options n, opt_holds options n 0.
Proof. exact Opt.Main.opt_no_byzantine_disperses. Qed.

(** By D, E and F, the paper's Theorem 2 is true if a quorum must come by one port. *)
Theorem opt_per_port_meets_the_claim : forall options n f,
  sweep_resets options = false -> quorum_per_port options = true -> tie_waits options = false ->
  f <= (n - 4) / 17 -> opt_holds options n f.
Proof. exact Opt.Main.opt_per_port_meets_the_claim. Qed.

(** * guarded *)

Theorem guarded_disperses : forall n f sc,
  admissible n f sc -> ids_one_to_n sc ->
  2 * f + 3 + 2 * ((2 * f - 1) / 7) + 2 * (f / 5) <= n -> disperses (guarded n f) sc (11 * n + 3).
Proof. exact Guarded.Main.guarded_disperses. Qed.

Theorem guarded_disperses_from_3f_plus_2 : forall n f sc,
  admissible n f sc -> ids_one_to_n sc -> 3 * f + 2 <= n -> disperses (guarded n f) sc (11 * n + 3).
Proof. exact Guarded.Main.guarded_disperses_from_3f_plus_2. Qed.

(** The program depends on n alone. *)
Theorem guarded_disperses_without_f : forall n f sc,
  admissible n f sc -> ids_one_to_n sc -> 3 * f + 2 <= n -> disperses (guarded n ((n - 2) / 3)) sc (11 * n + 3).
Proof. exact Guarded.Main.guarded_disperses_without_f. Qed.

(** With k stages, k passes and k+2 teams it holds for n >= (2 + 6/k) f + 3. This family exists only in Coq. *)
Theorem finer_disperses : forall k n f sc,
  0 < k -> admissible n f sc -> ids_one_to_n sc -> (2 * k + 6) * f + 3 * k <= k * n ->
  disperses (guarded_by (Family.finer k) n f) sc ((2 * k + 2) * n + k - 1).
Proof. exact Guarded.Family.finer_disperses. Qed.

(** * Instances

    The hypotheses of each theorem can be met, by a run with Byzantine robots if it allows any. *)

(** Robots 1..f are Byzantine. They go round the ring, and show all that they can. *)
Definition unruly (n : nat) (ids : list nat) (f : nat) (first_node : nat -> Z) : scenario := {|
  robots := ids; spare_nodes := n - length ids; byzantine r := r <=? f; start := first_node;
  port q := if Z.even q then Plus else Minus;
  lie _ _ := {| flag := true; second_flag := true; heading := Some Plus; listed := ids |};
  byzantine_move _ _ := Some Minus; id_choice _ _ := 1; dir_choice _ _ := Plus |}.

Definition scattered (n f : nat) : scenario := unruly n (seq 1 n) f Z.of_nat.

Ltac meets_hypotheses :=
  match goal with
  | |- admissible _ _ _ => split; [lia | reflexivity | repeat constructor | reflexivity]
  | |- ids_up_to _ _ => intros ?; cbn; lia
  | |- _ => easy || (cbn; lia)
  end.

Example rooted_instance : disperses rooted (unruly 4 [1; 3; 5; 7] 1 (fun _ => 0%Z)) 3.
Proof. apply (rooted_disperses 4 1); meets_hypotheses. Qed.

Example rooted_fewer_robots_instance : disperses rooted (unruly 7 [1; 3; 5] 1 (fun _ => 0%Z)) 6.
Proof. apply (rooted_disperses 7 1); meets_hypotheses. Qed.

Example mem_opt_instance : disperses (mem_opt 4) (scattered 4 2) 19.
Proof. apply (mem_opt_disperses 4 2); meets_hypotheses. Qed.

Example mem_opt_known_f_instance : disperses (mem_opt_known_f 4 2) (scattered 4 2) 15.
Proof. apply (mem_opt_known_f_disperses 4 2); meets_hypotheses. Qed.

Example mem_opt_id_bound_instance : disperses (mem_opt_id_bound 4 6) (unruly 4 [1; 3; 4; 6] 1 Z.of_nat) 27.
Proof. apply (mem_opt_id_bound_disperses 4 1 6); meets_hypotheses. Qed.

Example time_opt_instance : disperses (time_opt 4) (unruly 4 [1; 2; 5; 7] 2 Z.of_nat) 4.
Proof. apply (time_opt_disperses 4 2); meets_hypotheses. Qed.

Definition repaired :=
  {| sweep_resets := true; quorum_per_port := false; tie_waits := false; small_groups_follow := false |}.

Example opt_repaired_instance : disperses (opt repaired 20 2) (scattered 20 2) 81.
Proof. apply (opt_repaired_disperses repaired 20 2); meets_hypotheses. Qed.

Example opt_threshold_instance : opt_fails repaired 19 2.
Proof. apply opt_threshold_tight; meets_hypotheses. Qed.

(** The least ring on which the paper claims f = 2. *)
Example opt_as_written_instance : opt_fails as_written 38 2.
Proof. apply opt_as_written_fails; meets_hypotheses. Qed.

Definition per_port :=
  {| sweep_resets := false; quorum_per_port := true; tie_waits := false; small_groups_follow := false |}.

Example opt_per_port_instance : disperses (opt per_port 27 2) (scattered 27 2) 109.
Proof. apply (opt_per_port_disperses per_port 27 2); meets_hypotheses. Qed.

Example opt_per_port_tight_instance : opt_fails per_port 26 2.
Proof. apply opt_per_port_tight; meets_hypotheses. Qed.

Example opt_one_byzantine_instance : disperses (opt as_written 10 1) (scattered 10 1) 41.
Proof. apply (opt_one_byzantine_disperses as_written 10); meets_hypotheses. Qed.

Example opt_no_byzantine_instance : disperses (opt as_written 3 0) (scattered 3 0) 13.
Proof. apply (opt_no_byzantine_disperses as_written 3); meets_hypotheses. Qed.

Example opt_per_port_claim_instance : disperses (opt per_port 21 1) (scattered 21 1) 85.
Proof. apply (opt_per_port_meets_the_claim per_port 21 1); meets_hypotheses. Qed.

Example guarded_instance : disperses (guarded 9 3) (scattered 9 3) 102.
Proof. apply (guarded_disperses 9 3); meets_hypotheses. Qed.

Example guarded_from_3f_plus_2_instance : disperses (guarded 8 2) (scattered 8 2) 91.
Proof. apply (guarded_disperses_from_3f_plus_2 8 2); meets_hypotheses. Qed.

Example guarded_without_f_instance : disperses (guarded 8 2) (scattered 8 1) 91.
Proof. apply (guarded_disperses_without_f 8 1); meets_hypotheses. Qed.

Example finer_instance : disperses (guarded_by (Family.finer 7) 6 1) (scattered 6 1) 102.
Proof. apply (finer_disperses 7 6 1); meets_hypotheses. Qed.
