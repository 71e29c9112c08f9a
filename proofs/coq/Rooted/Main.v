(** Theorem 1 of the paper. *)

From Ringcheck Require Import Rooted.Gathered.

Theorem rooted_disperses n f sc : admissible n f sc -> starts_gathered sc -> disperses rooted sc (n - 1).
Proof.
  intros [three <- _ _] gathered. apply (gathered_disperses rooted sc (fun m => m) 0).
  - reflexivity.
  - now repeat split.
  - exact gathered.
  - lia.
Qed.
