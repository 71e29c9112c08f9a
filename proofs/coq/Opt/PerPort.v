(** Theorem D, first half: with a quorum for each port, [opt] disperses whenever n >= 15f-3. *)

From Ringcheck Require Import Opt.Joining Opt.LastPhase.

Section PerPort.
  Context {R : opt_run}.
  Hypotheses (own_sense : sweep_resets options = false) (per_port : quorum_per_port options = true).
  Hypotheses (tie_goes : tie_waits options = false) (two_byzantine : 2 <= f) (large_ring : 15 * f - 3 <= n).

  (** Lemma 4 is not tight on the node of a member whose sense agrees with robot 1's drift. *)
  Lemma drift_spares_one r : honest sc r -> is_member r = true -> r <> 1 ->
    (0 <= sign (orientation r) * (place (world (n + n) 1) - place (world n 1)))%Z -> n + 4 <= 4 * members + 7 * f.
  Proof.
    intros Hr member other drift. pose proof Hr as [present _].
    destruct (Z.eq_dec (spot n r) (spot n 1)) as [together|apart].
    { pose proof (enough_members_sparing 3 r present (companion_of_robot_one_spares_three r present other together)).
      lia. }
    enough (paid : paid_for 1 (company n r)) by (apply enough_members_sparing in paid; assumption || lia).
    apply group_is_paid_for; [assumption..|]. destruct (le_lt_dec 4 (length (company n r))) as [large|small].
    - destruct (upper_path_meets_robot_one r drift) as [(k & early & met)|(k & early & met)];
        pose proof (subgroup_is_accounted r _ k early met large) as few; cbn iota in few; lia.
    - enough (0 < count accounted (company n r)) by lia. apply count_pos. exists r.
      split; [now apply in_company; [lia|] | unfold accounted; now rewrite member, orb_true_r].
  Qed.

  Lemma one_sense_has_a_quorum : exists d, f < sweepers d.
  Proof.
    destruct (le_lt_dec (sweepers Plus) f) as [few_plus|]; [|eauto].
    destruct (le_lt_dec (sweepers Minus) f) as [few_minus|]; [exfalso | eauto].
    pose proof enough_members. pose proof two_sweeps.
    assert (exists d, 0 <= sign d * (place (world (n + n) 1) - place (world n 1)))%Z as [d drift].
    { destruct (Z_le_gt_dec (place (world n 1)) (place (world (n + n) 1)));
        [exists Plus | exists Minus]; unfold sign; lia. }
    assert (0 < count (fun s => sweeps d s && negb (s =? 1)) (robots sc)) as some.
    { assert (count (fun s => sweeps d s && (s =? 1)) (robots sc) <= length [1]) as once.
      { apply count_at_most; [apply robots_distinct|]. intros s _ [_ ->%Nat.eqb_eq]%andb_prop. now left. }
      pose proof (count_split (sweeps d) (fun s => s =? 1) (robots sc)) as all. fold (sweepers d) in all.
      cbn beta in all. cbn [length] in once. destruct d; lia. }
    apply count_pos in some as (r & Hr & [(good & member & way)%sweeps_iff other%negb_true_iff%Nat.eqb_neq]%andb_prop).
    unfold sweep_way in way. rewrite own_sense in way. subst d.
    pose proof (drift_spares_one r (conj Hr good) member other drift). lia.
  Qed.

  Lemma per_port_run_disperses : disperses program sc (4 * n + 1).
  Proof.
    destruct one_sense_has_a_quorum as [e quorum]. apply gathered_run_disperses. intros r Hr.
    apply (joins_unless_misled tie_goes e); [assumption..|]. intros k d early [_ many]%behind_a_verdict _ _.
    rewrite per_port in many. destruct (Z.eq_dec (node sc (home 1 + sign d * Z.of_nat k)) (home r)); [assumption|].
    enough (votes k (home r) d <= f) by lia. now apply votes_without_members.
  Qed.
End PerPort.
