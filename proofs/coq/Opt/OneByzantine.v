(** Theorem E: as written, f = 1 holds from n = 10 on. *)

From Ringcheck Require Import Opt.Joining Opt.LastPhase.

Section OneByzantine.
  Context {R : opt_run}.
  Hypotheses (own_sense : sweep_resets options = false) (tie_goes : tie_waits options = false).
  Hypotheses (one_byzantine : f = 1) (large_ring : 10 <= n).

  Lemma two_nodes r : honest sc r -> spot n r = spot n 1 \/ spot n r = spot n 2.
  Proof.
    intros (l & ?%in_robots & leads & ->)%with_a_leader. assert (l = 1 \/ l = 2) as [->| ->] by lia; auto.
  Qed.

  Lemma way_by_node r : sweep_way r = port sc (spot n r).
  Proof. unfold sweep_way. now rewrite own_sense. Qed.

  (** If anyone waits, the one group is small, and all members began with robot 1. *)
  Lemma honest_robot_one_gathers r : honest sc 1 -> honest sc r -> spot (3 * n + 1) r = home 1.
  Proof.
    intros stays Hr. destruct (is_member r) eqn:outside; [now apply member_returns|].
    assert (apart : spot n r <> spot n 1).
    { intros together%with_robot_one_is_accounted; [|apply Hr]. unfold accounted in together.
      now rewrite (proj2 Hr), outside in together. }
    destruct (le_lt_dec 4 (length (company n r))) as [large|small].
    { now rewrite large_group_finds_honest_robot_one in outside. }
    apply (united_sweep_gathers (port sc (spot n 1))); [pose proof enough_members; lia | | assumption].
    intros s Hs member. rewrite way_by_node. destruct (two_nodes s Hs) as [->|with_two]; [reflexivity|].
    assert (together : spot n s = spot n r) by (destruct (two_nodes r Hr); congruence).
    destruct (small_group_misses_honest_robot_one s); try congruence. now rewrite (same_neighbours _ _ _ _ _ together).
  Qed.

  Section ByzantineRobotOne.
    Hypothesis bad : byzantine sc 1 = true.

    Lemma two_share_a_sense : exists d, f < sweepers d.
    Proof.
      destruct (le_lt_dec (sweepers Plus) f) as [few_plus|]; [|eauto].
      destruct (le_lt_dec (sweepers Minus) f) as [few_minus|]; [exfalso | eauto].
      pose proof enough_members. pose proof two_sweeps.
      (* The member that sweeps against the group began with robot 1. *)
      assert (0 < sweepers (opposite (port sc (spot n 2)))) as some by (destruct (port sc _); cbn [opposite]; lia).
      apply count_pos in some as (s & Hs & (good & _ & way)%sweeps_iff). rewrite way_by_node in way.
      destruct (two_nodes s (conj Hs good)) as [together|with_two];
        [|rewrite with_two in way; now destruct (port sc _)].
      assert (other : s <> 1) by congruence.
      pose proof (enough_members_sparing 3 s Hs (companion_of_robot_one_spares_three s Hs other together)). lia.
    Qed.

    Lemma only_robot_one s : In s (robots sc) -> byzantine sc s = true -> s = 1.
    Proof.
      intros Hs also. destruct (Nat.eq_dec s 1) as [|other]; [assumption|].
      assert (length [1; s] <= count (byzantine sc) (robots sc)) as two.
      { apply count_at_least; [repeat constructor; cbn [In]; lia|]. intros x [<-|[<-|[]]]; auto using robot_one. }
      pose proof (few_byzantine _ _ _ is_admissible). cbn [length] in two. lia.
    Qed.

    (** Robot 1 starts the sweep with the members, and cannot get round the ring ahead of them. *)
    Lemma too_slow_to_oppose k d r : 0 < k -> 2 * k < n -> passes (opposite d) k r -> votes_for k (home r) d 1 <> true.
    Proof.
      intros started early there (arrived & _ & came)%byzantine_vote; [|assumption].
      destruct k as [|k]; [lia|]. rewrite (Nat.add_succ_r _ k) in arrived, came. unfold passes in there.
      unfold node_at at 1 in there. rewrite (same_node_add _ _ _ _ (node_node _ _)), <- arrived in there.
      apply same_node_cases in there. rewrite place_next, came, size_n in there.
      pose proof (one_node_a_round program sc (2 * n + 1) k 1). destruct d; cbn [opposite offset sign] in there; lia.
    Qed.

    Lemma byzantine_robot_one_gathers r : honest sc r -> spot (3 * n + 1) r = home 1.
    Proof.
      intros Hr. destruct two_share_a_sense as [e quorum]. apply (joins_unless_misled tie_goes e); [assumption..|].
      intros k d early [at_least many]%behind_a_verdict none outside.
      destruct (Z.eq_dec (node sc (home 1 + sign d * Z.of_nat k)) (home r)) as [|misled]; [assumption | exfalso].
      (* It is a tie between robot 1 and one member. *)
      assert (votes k (home r) d <= f) by now apply votes_without_members.
      assert (0 < votes k (home r) d /\ 0 < votes k (home r) (opposite d)) as [for_it against]
        by (destruct (quorum_per_port options); lia).
      apply count_pos in for_it as (liar & Hliar & lied). apply count_pos in against as (s & Hs & voted).
      destruct (byzantine sc liar) eqn:lies;
        [apply only_robot_one in lies as ->; [|assumption] | now apply honest_vote in lied].
      destruct (byzantine sc s) eqn:good.
      { apply only_robot_one in good as ->; [|assumption]. apply byzantine_vote in lied, voted; [|assumption..].
        destruct d; cbn [opposite] in voted; intuition congruence. }
      apply honest_vote in voted as (started & _ & _ & there); [|easy..].
      (* The two that share a sense go the other way, and have not come yet. *)
      assert (e = d) as ->.
      { pose proof (sweepers_vote (opposite d) k r (conj started early) there).
        destruct e, d; cbn [opposite] in *; easy || lia. }
      assert (later : passes d (n - k) r).
      { unfold passes. rewrite <- there. apply (same_node_laps sc (sign d)). rewrite size_n.
        destruct d; cbn [opposite sign]; lia. }
      destruct (lt_eq_lt_dec (n - k) k) as [[before|same]|after].
      - apply (sweep_forces_verdict tie_goes d (n - k) r); auto. lia.
      - now rewrite same in later.
      - apply (too_slow_to_oppose k d r); assumption || lia.
    Qed.
  End ByzantineRobotOne.

  Lemma one_byzantine_run_disperses : disperses program sc (4 * n + 1).
  Proof.
    apply gathered_run_disperses. intros r. destruct (byzantine sc 1) eqn:status.
    - now apply byzantine_robot_one_gathers.
    - apply honest_robot_one_gathers. split; [apply robot_one | assumption].
  Qed.
End OneByzantine.
