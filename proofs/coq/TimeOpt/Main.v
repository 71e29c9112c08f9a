(** Theorem 4 of the paper. *)

From Ringcheck Require Import TimeOpt.RecordsANewId TimeOpt.SingleSettles.

Theorem time_opt_disperses n f sc : admissible n f sc -> disperses (time_opt n) sc n.
Proof.
  intros [_ <- ascending _].
  pose proof (single_settles sc ascending) as apart.
  pose proof (settles_by_round_n sc ascending) as all_settle.
  assert (all_terminate : round_bound (time_opt (size sc)) sc (size sc)).
  { intros r Hr. destruct (status sc (size sc) r Hr (le_n _)) as [_ ->]. now rewrite all_settle, Nat.eqb_refl. }
  split; [exact apart | split; [exact all_terminate | split]].
  - auto.
  - intros r s Hr Hs. apply apart; auto.
Qed.

(** The hypothesis can be met: four robots on one node. Robot 2 walks along, and says that it has settled. *)
Definition walking_occupant : scenario :=
  {| robots := [2; 3; 5; 7]; spare_nodes := 0; byzantine := Nat.eqb 2; start := fun _ => 0%Z; port := fun _ => Plus;
     lie := fun _ _ => {| flag := true; second_flag := false; heading := None; listed := [] |};
     byzantine_move := fun _ _ => Some Plus; id_choice := fun _ _ => 0; dir_choice := fun _ _ => Plus |}.

Example time_opt_instance : disperses (time_opt 4) walking_occupant 4.
Proof. apply (time_opt_disperses 4 1). repeat constructor. Qed.
