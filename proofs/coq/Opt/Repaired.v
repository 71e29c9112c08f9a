(** Theorem A: with the reset, [opt] disperses whenever n >= 11f-2. *)

From Ringcheck Require Import Opt.Members Opt.Quorum Opt.LastPhase.

Section Repaired.
  Context {R : opt_run}.

  (** More than f members that all sweep one way take everybody along. *)
  Lemma united_sweep_gathers d : f < members -> (forall s, honest sc s -> is_member s = true -> sweep_way s = d) ->
    forall r, honest sc r -> spot (3 * n + 1) r = home 1.
  Proof.
    intros quorum united r Hr. destruct (is_member r) eqn:outside; [now apply member_returns|].
    pose proof three_nodes. pose proof size_n.
    destruct (walk_reaches sc (home 1) d (home r)) as (k & early & passes); [lia|].
    rewrite node_node_at in passes. rewrite size_n in early.
    assert (0 < k).
    { destruct k; [|lia]. apply Z.eqb_neq in outside. destruct outside.
      rewrite <- passes, Z.mul_0_r, Z.add_0_r. apply node_node. }
    apply (joins_the_sweep r Hr outside k d); [assumption | | | assumption].
    - (* Until the members come, only Byzantine robots vote. *)
      intros j earlier. apply no_quorum, only_byzantine_vote. intros d' s Hs (_ & member & way & there)%honest_vote; [|easy | lia].
      rewrite united in way by assumption. subst d'. rewrite <- passes in there.
      apply same_node_close in there; destruct d; unfold sign in *; lia.
    - (* Then they outvote those. *)
      assert (members <= votes k (home r) d).
      { apply count_le. intros s Hs [good%negb_true_iff member]%andb_prop.
        apply honest_vote; [now split | assumption |]. repeat split; auto. now apply united. }
      assert (votes k (home r) (opposite d) <= f).
      { etransitivity; [|apply (few_byzantine _ _ _ is_admissible)]. apply count_le. intros s Hs voted.
        destruct (byzantine sc s) eqn:good; [reflexivity|].
        apply honest_vote in voted as (_ & member & way & _); [|now split | assumption].
        rewrite united in way by easy. now destruct d. }
      apply majority; [lia|]. unfold turnout. destruct (quorum_per_port options), d; lia.
  Qed.

  Lemma repaired_run_disperses : sweep_resets options = true -> 11 * f - 2 <= n -> disperses program sc (4 * n + 1).
  Proof.
    intros repaired large. apply gathered_run_disperses, (united_sweep_gathers (port sc (home 1))).
    - pose proof enough_members. lia.
    - intros s _ member%Z.eqb_eq. unfold sweep_way. now rewrite repaired, member.
  Qed.
End Repaired.
