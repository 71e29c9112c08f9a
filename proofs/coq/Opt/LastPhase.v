(** From round 3n+2 on, [opt] runs [rooted] wherever each robot stands. *)

From Ringcheck Require Export Opt.Sweep.
From Ringcheck Require Import Rooted.Gathered.

Section LastPhase.
  Context {R : opt_run}.

  Lemma all_ready r : honest sc r ->
    let b := world (3 * n + 1) r in memory b = Dispersing None /\ settled b = false /\ terminated b = false.
  Proof. intros Hr. split; [now apply ready_to_disperse | now apply (still_gathering (3 * n + 1))]. Qed.

  Lemma gathered_run_disperses :
    (forall r, honest sc r -> spot (3 * n + 1) r = home 1) -> disperses program sc (4 * n + 1).
  Proof.
    intros gathered. pose proof three_nodes. pose proof size_n.
    apply disperses_later with (3 * n + 1 + (size sc - 1)); [lia|].
    apply (gathered_disperses _ _ Dispersing); [reflexivity | exact all_ready | | lia].
    intros r s Hr Hs. now rewrite !gathered.
  Qed.

  Definition settles_on (r : nat) (q : Z) : Prop := settled (world (4 * n) r) = true /\ spot (4 * n) r = node sc q.

  Lemma double_settle r s q : honest sc r -> honest sc s -> r <> s -> settles_on r q -> settles_on s q ->
    ~ no_double_settle program sc (4 * n + 1).
  Proof. intros Hr Hs differ [] [] safe. apply differ, (safe (4 * n)); assumption || congruence || lia. Qed.

  (** [r] is on the node of [q] after round 3n+1, and the lower IDs there are just those in [lower]. *)
  Lemma settles_by_rank r q lower goal : honest sc r -> spot (3 * n + 1) r = node sc q -> NoDup lower ->
    (forall s, In s lower <-> 1 <= s < r /\ spot (3 * n + 1) s = node sc q) ->
    (q + sign (port sc (node sc q)) * Z.of_nat (length lower))%Z = goal -> settles_on r goal.
  Proof.
    intros Hr there distinct lower_ids <-. pose proof three_nodes. pose proof size_n.
    destruct (ends_at_rank program sc Dispersing (3 * n + 1) (fun _ _ _ => eq_refl) all_ready r) as (walks & stops & _);
      [lia | assumption |].
    replace (3 * n + 1 + (size sc - 1)) with (4 * n) in * by lia. split; [assumption|].
    unfold node_at at 1. rewrite walks. unfold walked. rewrite there.
    replace (rank_in _ r) with (length lower).
    - now apply same_node_add.
    - symmetry. apply count_exactly; [apply NoDup_filter, robots_distinct | assumption |].
      intros s. rewrite lower_ids, in_company, in_robots, Nat.ltb_lt, there by lia.
      pose proof (proj1 (in_robots r) (proj1 Hr)). intuition lia.
  Qed.
End LastPhase.
