(** Theorem C: as written, the Byzantine robots outvote one member and lead one waiting robot astray. *)

From Ringcheck Require Import Lemmas.Numbered Lemmas.Route Opt.Quorum Opt.LastPhase.

Section Construction.
  Context (n f : nat).

  (** Robot 1 is alone on node 0. Robot 2 and the victim f+2 are on node 1, and all others on node 2. *)
  Definition first_node (r : nat) : Z := if r =? 1 then 0 else if r =? 2 then 1 else if r =? f + 2 then 1 else 2.

  Definition byzantine_route (r t : nat) : Z := if t <=? n then first_node r else if t <=? 2 * n + 1 then 2 else 1.

  Definition outvoting : scenario := {|
    robots := seq 1 n;
    spare_nodes := 0;
    byzantine r := (2 <=? r) && (r <=? f + 1);
    start := first_node;
    port q := if (q =? 2)%Z then Minus else Plus;
    lie t _ := {| flag := t =? 2 * n + 3; second_flag := false; heading := None; listed := [] |};
    byzantine_move t r := move_along (byzantine_route r) t;
    id_choice _ r := if r =? f + 2 then 2 else 3;
    dir_choice _ _ := Plus |}.

  Lemma outvoting_is_admissible : 3 <= n -> admissible n f outvoting /\ ids_one_to_n outvoting.
  Proof. intros. apply numbered_scenario with 2; [easy..|]. intros r _ [?%Nat.leb_le ?%Nat.leb_le]%andb_prop. lia. Qed.
End Construction.

Section Outvoted.
  Context {R : opt_run}.
  Hypotheses (this_run : sc = outvoting n f) (two_byzantine : 2 <= f) (seven_nodes : 7 <= n)
    (three_members : f + 4 <= n).
  Hypotheses (own_sense : sweep_resets options = false) (total_quorum : quorum_per_port options = false).

  Local Notation victim := (f + 2).

  Lemma low_node q : (0 <= q <= 2)%Z -> node sc q = q.
  Proof. intros. apply node_small. rewrite size_n. lia. Qed.

  Lemma is_byzantine r : byzantine sc r = true <-> 2 <= r <= f + 1.
  Proof. rewrite this_run. cbn [byzantine outvoting]. now rewrite andb_true_iff, !Nat.leb_le. Qed.

  Lemma is_honest r : honest sc r <-> r = 1 \/ victim <= r <= n.
  Proof. unfold honest. rewrite <- not_true_iff_false, is_byzantine, in_robots. lia. Qed.

  Lemma byzantine_spot t r : 2 <= r <= f + 1 -> spot t r = byzantine_route n f r t.
  Proof.
    intros bad. unfold node_at. rewrite (keeps_to_route _ _ _ (byzantine_route n f r)).
    - apply low_node. unfold byzantine_route, first_node. split_comparisons; lia.
    - apply in_robots. lia.
    - now apply is_byzantine.
    - now rewrite this_run.
    - now rewrite this_run.
    - intros t'. unfold byzantine_route, first_node. split_comparisons; lia.
  Qed.

  Lemma groups r : 1 <= r <= n -> spot n r = first_node f r.
  Proof.
    intros. assert (r = 1 \/ 2 <= r <= f + 1 \/ victim <= r) as [->|[|]] by lia.
    - rewrite leader_returns by (try apply is_honest; lia). change (node sc (start sc 1) = 0%Z). now rewrite this_run.
    - rewrite byzantine_spot by assumption. unfold byzantine_route. now decide_comparisons.
    - rewrite (follows_from_the_start r (if r =? victim then 2 else 3)), byzantine_spot;
        rewrite ?is_honest, ?in_robots, ?this_run; cbn [id_choice start outvoting];
        unfold byzantine_route, first_node; destruct (Nat.eqb_spec r victim) as [same|other]; decide_comparisons; lia.
  Qed.

  Lemma home_of_robot_one : home 1 = 0%Z.
  Proof. now rewrite <- end_of_search, honest_robot_one_stays, groups by (try apply is_honest; lia). Qed.

  Lemma victim_is_left : is_member victim = false /\ home victim = 1%Z.
  Proof.
    assert (there : spot n victim = 1%Z) by (rewrite groups by lia; unfold first_node; now decide_comparisons).
    assert (length (company n victim) <= length [2; victim]) as small.
    { apply count_at_most; [apply robots_distinct|]. intros s ?%in_robots. rewrite sees_iff, there, groups by lia.
      unfold first_node. cbn [In]. split_comparisons; lia. }
    rewrite <- there. cbn [length] in small. apply small_group_misses_honest_robot_one; rewrite ?is_honest; try lia.
    rewrite there, groups by lia. discriminate.
  Qed.

  Lemma crowd_sweeps_backwards r : victim < r <= n -> is_member r = true /\ sweep_way r = Minus.
  Proof.
    intros in_crowd.
    assert (there : spot n r = 2%Z) by (rewrite groups by lia; unfold first_node; now decide_comparisons).
    assert (backwards : orientation r = Minus) by (unfold orientation; now rewrite there, this_run).
    split; [|unfold sweep_way; now rewrite own_sense].
    assert (count (fun s => negb (sees sc (world n) r s)) (robots sc) <= length [1; 2; victim]) as few_outside.
    { apply count_at_most; [apply robots_distinct|]. intros s ?%in_robots.
      rewrite negb_true_iff, <- not_true_iff_false, sees_iff, there, groups by lia.
      unfold first_node. cbn [In]. split_comparisons; lia. }
    apply large_group_finds_honest_robot_one; [apply is_honest; lia..|].
    pose proof (count_negb (sees sc (world n) r) (robots sc)). pose proof n_robots.
    unfold neighbours, count in *. cbn [length] in few_outside. lia.
  Qed.

  (** After one round of the sweep, robot 1 and the Byzantine robots have entered node 1 from opposite sides. *)
  Lemma victim_is_outvoted : verdict 1 victim = Some Minus.
  Proof.
    assert (byzantine_entry : forall s, 2 <= s <= f + 1 -> entry (world (sweep_time 1) s) = Some Minus).
    { intros s bad. rewrite (Nat.add_1_r (2 * n + 1)), byzantine_round by (rewrite ?in_robots, ?is_byzantine; lia).
      rewrite this_run. cbn [byzantine_move outvoting]. unfold move_along, byzantine_route. now decide_comparisons. }
    assert (against : length (seq 2 f) <= votes 1 1 Minus).
    { apply count_at_least; [apply seq_NoDup|]. intros s ?%in_seq. split; [apply in_robots; lia|].
      apply byzantine_vote; [apply is_byzantine; lia|]. rewrite byzantine_spot, byzantine_entry, this_run by lia.
      cbn [lie outvoting flag]. unfold byzantine_route. now decide_comparisons. }
    assert (alone : votes 1 1 Plus = length [1]).
    { apply count_exactly; [apply robots_distinct | apply (seq_NoDup 1 1) |]. intros s. split.
      - intros [<-|[]]. split; [apply robot_one|]. apply honest_vote; [apply is_honest; lia | lia |].
        unfold sweep_way, orientation. rewrite own_sense, groups, home_of_robot_one, low_node by (cbn; lia).
        repeat split; [lia | apply Z.eqb_refl | now rewrite this_run].
      - intros [?%in_robots voted].
        assert (s = 1 \/ 2 <= s <= f + 1 \/ s = victim \/ victim < s <= n) as [->|[bad|[->|crowd]]] by lia;
          [now left|..].
        + apply byzantine_vote in voted as (_ & _ & came); [|now apply is_byzantine].
          now rewrite byzantine_entry in came.
        + apply honest_vote in voted as (_ & ? & _); [|apply is_honest; lia | lia]. destruct victim_is_left. congruence.
        + apply honest_vote in voted as (_ & _ & ? & _); [|apply is_honest; lia | lia].
          destruct (crowd_sweeps_backwards s crowd). congruence. }
    rewrite seq_length in against. cbn [length] in alone.
    apply majority; rewrite ?total_quorum, (proj2 victim_is_left); unfold turnout, opposite; lia.
  Qed.

  Lemma last_spots r : 1 <= r <= n ->
    spot (3 * n + 1) r = if r =? 1 then 0%Z else if r <? victim then 1%Z else if r =? victim then 2%Z else 0%Z.
  Proof.
    intros. split_comparisons.
    - subst r. rewrite member_returns; [apply home_of_robot_one | apply is_honest; lia | apply Z.eqb_refl].
    - rewrite byzantine_spot by lia. unfold byzantine_route. now decide_comparisons.
    - subst r. destruct victim_is_left as [outside at_home]. rewrite (sets_off victim) with (k := 1) (d := Minus).
      + rewrite at_home. now apply low_node.
      + apply is_honest. lia.
      + assumption.
      + lia.
      + intros j ?. apply no_quorum, only_byzantine_vote. intros d s Hs []%honest_vote; assumption || lia.
      + apply victim_is_outvoted.
    - rewrite member_returns; [apply home_of_robot_one | apply is_honest; lia | apply crowd_sweeps_backwards; lia].
  Qed.

  (** The victim settles where it stands, and so does the third member. *)
  Lemma outvoting_fails : ~ no_double_settle program sc (4 * n + 1).
  Proof.
    apply (double_settle victim (f + 4) 2); [apply is_honest; lia.. | lia | |].
    - apply (settles_by_rank _ 2 []); [apply is_honest; lia | | constructor | | cbn [length]; lia];
        rewrite low_node by lia.
      + rewrite last_spots by lia. now decide_comparisons.
      + intros s. split; [intros []|]. intros [lower there]. rewrite last_spots in there by lia. revert there.
        now split_comparisons.
    - apply (settles_by_rank _ 0 [1; f + 3]); rewrite ?low_node by lia.
      + apply is_honest. lia.
      + rewrite last_spots by lia. now decide_comparisons.
      + repeat constructor; cbn [In]; lia.
      + intros s. cbn [In]. split.
        * intros among. rewrite last_spots by lia. split_comparisons; lia.
        * intros [lower there]. rewrite last_spots in there by lia. revert there. split_comparisons; lia.
      + now rewrite this_run.
  Qed.
End Outvoted.
