(** Theorem F: with f = 0, every reading disperses on every ring. *)

From Ringcheck Require Import Opt.Members Opt.LastPhase.

(** Robot 1 is the only leader, so all are with it after round n, and all become members. *)
Lemma no_byzantine_run_disperses {R : opt_run} : f = 0 -> disperses program sc (4 * n + 1).
Proof.
  intros none. apply gathered_run_disperses. intros r Hr. apply member_returns; [assumption|].
  destruct (with_a_leader r Hr) as (l & ?%in_robots & leads & together). replace l with 1 in together by lia.
  apply with_robot_one_is_accounted in together; [|apply Hr]. unfold accounted in together.
  now rewrite (proj2 Hr) in together.
Qed.
