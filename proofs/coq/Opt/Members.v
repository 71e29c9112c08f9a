(** Lemma 4: n <= 4m + 7f - 3, where m is the number of members. *)

From Ringcheck Require Export Opt.Pincer.
From Ringcheck Require Import Lemmas.NodeByNode.

Lemma halves g : g = 2 * (g / 2) \/ g = 2 * (g / 2) + 1.
Proof. pose proof (Nat.div_mod g 2). pose proof (Nat.mod_upper_bound g 2). lia. Qed.

Lemma ranks_in_order l : StronglySorted lt l -> map (rank_in l) l = seq 0 (length l).
Proof.
  induction 1 as [|x l _ IH above]; [reflexivity|]. rewrite Forall_forall in above. cbn [map length seq]. f_equal.
  - apply count_none. intros y [<-|?%above]; apply Nat.ltb_ge; lia.
  - rewrite <- seq_shift, <- IH, map_map. apply map_ext_in. intros y ?%above.
    unfold rank_in. rewrite count_cons. now decide_comparisons.
Qed.

(** A quarter of a group, rounded down, is in each subgroup. *)
Lemma quarter_in_subgroup group part fits : StronglySorted lt group ->
  (forall s, In s group -> subgroup_of (length group) (rank_in group s) = part -> fits s = true) ->
  length group <= 4 * count fits group + 3.
Proof.
  intros ascending all_fit. set (g := length group) in *.
  set (lowest := match part with LL => 0 | LU => g / 2 / 2 | UL => g / 2 | UU => g / 2 + (g - g / 2) / 2 end).
  pose proof (halves g). pose proof (halves (g / 2)). pose proof (halves (g - g / 2)).
  set (in_part := fun rank => (lowest <=? rank) && (rank <? lowest + g / 2 / 2)).
  assert (quarter : length (seq lowest (g / 2 / 2)) <= count in_part (seq 0 g)).
  { apply count_at_least; [apply seq_NoDup|]. intros rank ?%in_seq. unfold in_part. decide_comparisons.
    split; [apply in_seq; destruct part; lia | reflexivity]. }
  change (seq 0 g) with (seq 0 (length group)) in quarter.
  rewrite seq_length, <- ranks_in_order, count_map in quarter by assumption.
  enough (count (fun s => in_part (rank_in group s)) group <= count fits group) by lia.
  apply count_le. intros s Hs [?%Nat.leb_le ?%Nat.ltb_lt]%andb_prop. apply all_fit; [assumption|].
  unfold subgroup_of. destruct part; now decide_comparisons.
Qed.

Section Members.
  Context {R : opt_run}.

  Definition honest_member (r : nat) : bool := negb (byzantine sc r) && is_member r.
  Definition members : nat := count honest_member (robots sc).

  Let accounted (r : nat) : bool := byzantine sc r || is_member r.
  Let other_leader (r : nat) : bool := (2 <=? r) && (r <=? f + 1).

  (** Each member or Byzantine robot pays for four robots, and each of the leaders 2..f+1 for three. *)
  Definition paid_for (l : list nat) : Prop :=
    length l + 3 * count (Nat.eqb 1) l <= 4 * count accounted l + 3 * count other_leader l.

  Lemma group_size r : length (company n r) <= 4 * count accounted (company n r) + 3.
  Proof.
    destruct (le_lt_dec 4 (length (company n r))) as [large|]; [|lia].
    destruct (some_path_meets_robot_one r) as (part & k & early & met).
    apply (quarter_in_subgroup _ part); [apply neighbours_ascend, is_admissible|].
    intros s [Hs together]%in_company in_part; [|lia]. unfold accounted.
    destruct (byzantine sc s) eqn:good; [reflexivity|].
    assert (its_role : role s = Searching part).
    { unfold role, role_of. rewrite (same_neighbours _ _ _ _ _ together), in_part. now decide_comparisons. }
    apply (meeting_makes_member k); rewrite ?its_role; [now split | lia | | now right].
    unfold meets, path, orientation. now rewrite together.
  Qed.

  Lemma node_is_paid_for r : paid_for (company n r).
  Proof.
    unfold paid_for. pose proof (count_le_length (Nat.eqb 1) (company n r)).
    destruct (forallb accounted (company n r)) eqn:all.
    { rewrite forallb_forall in all. rewrite (count_all accounted) by assumption. lia. }
    assert (exists s, In s (company n r) /\ accounted s = false) as (s & present & [good outside]%orb_false_elim).
    { clear - all. induction (company n r) as [|s l IH]; [discriminate|].
      apply andb_false_elim in all as [|(s' & ? & ?)%IH]; eauto using in_eq, in_cons. }
    apply in_company in present as [Hs together]; [|lia].
    assert (apart : spot n 1 <> spot n r).
    { intros with_one. rewrite (meeting_makes_member 0) in outside; [discriminate | now split | lia | | now left].
      unfold meets. rewrite path_start, Nat.add_0_r. congruence. }
    rewrite (count_none (Nat.eqb 1)).
    2: { intros x [_ ?]%in_company; [|lia]. apply Nat.eqb_neq. now intros <-. }
    assert (0 < count other_leader (company n r)); [|pose proof (group_size r); lia].
    destruct (with_a_leader s (conj Hs good)) as (l & Hl & leads & with_l). apply count_pos. exists l. split.
    - apply in_company; [lia|]. split; congruence.
    - assert (l <> 1) by congruence. apply in_robots in Hl. unfold other_leader. now decide_comparisons.
  Qed.

  Lemma all_are_paid_for : paid_for (robots sc).
  Proof.
    apply (node_by_node (spot n)).
    - unfold paid_for. cbn. lia.
    - unfold paid_for. intros p l. rewrite !count_filter.
      pose proof (count_negb p l) as lengths. unfold count in lengths.
      pose proof (count_split_by p (Nat.eqb 1) l). pose proof (count_split_by p accounted l).
      pose proof (count_split_by p other_leader l). lia.
    - intros r _. erewrite filter_ext; [apply (node_is_paid_for r)|].
      intros s. apply eq_true_iff_eq. rewrite sees_iff by lia. apply Z.eqb_eq.
  Qed.

  Lemma enough_members : n + 3 <= 4 * members + 7 * f.
  Proof.
    pose proof all_are_paid_for as paid. unfold paid_for in paid. fold (size sc) in paid. rewrite size_n in paid.
    assert (0 < count (Nat.eqb 1) (robots sc)) by (apply count_pos; exists 1; auto using robot_one).
    assert (count accounted (robots sc) <= count (byzantine sc) (robots sc) + members).
    { apply count_cover. unfold accounted, honest_member. intros r _. destruct (byzantine sc r); auto. }
    assert (leaders : count other_leader (robots sc) <= length (seq 2 f)).
    { apply count_at_most; [apply robots_distinct|]. intros r _ [?%Nat.leb_le ?%Nat.leb_le]%andb_prop. apply in_seq. lia. }
    rewrite seq_length in leaders. pose proof (few_byzantine _ _ _ is_admissible). lia.
  Qed.
End Members.
