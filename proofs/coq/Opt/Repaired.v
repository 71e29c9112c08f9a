(** Theorem A: with the reset, [opt] disperses whenever n >= 11f-2. *)

From Ringcheck Require Import Opt.Joining Opt.LastPhase.

Lemma repaired_run_disperses {R : opt_run} :
  sweep_resets options = true -> 11 * f - 2 <= n -> disperses program sc (4 * n + 1).
Proof.
  intros repaired large. apply gathered_run_disperses, (united_sweep_gathers (port sc (home 1))).
  - pose proof enough_members. lia.
  - intros s _ member%Z.eqb_eq. unfold sweep_way. now rewrite repaired, member.
Qed.
