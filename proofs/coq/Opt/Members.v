(** Lemma 4: n <= 4m + 7f - 3, where m is the number of members.
    Each member or Byzantine robot pays for four robots on its node, and each of the leaders 2..f+1 for three. *)

From Ringcheck Require Export Opt.Pincer.
From Ringcheck Require Import Lemmas.NodeByNode Opt.Subgroups.

Section Members.
  Context {R : opt_run}.

  Definition honest_member (r : nat) : bool := negb (byzantine sc r) && is_member r.
  Definition members : nat := count honest_member (robots sc).

  Definition accounted (r : nat) : bool := byzantine sc r || is_member r.
  Definition other_leader (r : nat) : bool := (2 <=? r) && (r <=? f + 1).

  (** Robot 1 pays three more than it must. Theorems D and E find more to spare. *)
  Definition paid_for (spare : nat) (l : list nat) : Prop :=
    length l + 3 * count (Nat.eqb 1) l + spare <= 4 * count accounted l + 3 * count other_leader l.

  Lemma subgroup_is_accounted r part k : k <= n -> meets r (Searching part) k -> 4 <= length (company n r) ->
    length (company n r) <= 4 * count accounted (company n r) + match part with LL => 3 | _ => 2 end.
  Proof.
    intros early met large. apply quarter_in_subgroup; [apply neighbours_ascend, is_admissible|].
    intros s [Hs together]%in_company in_part; [|lia]. unfold accounted.
    destruct (byzantine sc s) eqn:good; [reflexivity|].
    assert (its_role : role s = Searching part).
    { unfold role, role_of. rewrite (same_neighbours _ _ _ _ _ together), in_part. now decide_comparisons. }
    apply (meeting_makes_member k); rewrite ?its_role; [now split | lia | | now right].
    unfold meets, path, orientation. now rewrite together.
  Qed.

  Lemma with_robot_one_is_accounted r : In r (robots sc) -> spot n r = spot n 1 -> accounted r = true.
  Proof.
    intros Hr together. unfold accounted. destruct (byzantine sc r) eqn:good; [reflexivity|].
    apply (meeting_makes_member 0); [now split | lia | | now left]. unfold meets. now rewrite path_start, Nat.add_0_r.
  Qed.

  Lemma group_is_paid_for spare r : honest sc r -> spot n r <> spot n 1 ->
    length (company n r) + spare <= 4 * count accounted (company n r) + 3 -> paid_for spare (company n r).
  Proof.
    intros Hr apart few. unfold paid_for. rewrite (count_none (Nat.eqb 1)).
    2: { intros s [_ ?]%in_company; [|lia]. apply Nat.eqb_neq. intros <-. congruence. }
    enough (0 < count other_leader (company n r)) by lia.
    destruct (with_a_leader r Hr) as (l & Hl & leads & with_l). apply count_pos. exists l. split.
    - now apply in_company; [lia|].
    - assert (l <> 1) by congruence. apply in_robots in Hl. unfold other_leader. now decide_comparisons.
  Qed.

  Lemma node_is_paid_for r : paid_for 0 (company n r).
  Proof.
    destruct (Nat.eq_0_gt_0_cases (count (fun s => negb (accounted s)) (company n r))) as [all|some].
    { pose proof (count_negb accounted (company n r)). pose proof (count_le_length (Nat.eqb 1) (company n r)).
      unfold paid_for. lia. }
    apply count_pos in some as (s & [Hs together]%in_company & outside%negb_true_iff); [|lia].
    rewrite <- (same_neighbours _ _ _ _ _ together). apply group_is_paid_for.
    - now apply orb_false_elim in outside.
    - intros with_one%with_robot_one_is_accounted; congruence.
    - destruct (le_lt_dec 4 (length (company n s))) as [large|small]; [|lia].
      destruct (some_path_meets_robot_one s) as (part & k & early & met).
      pose proof (subgroup_is_accounted s part k early met large). destruct part; lia.
  Qed.

  Lemma companion_of_robot_one_spares_three r :
    In r (robots sc) -> r <> 1 -> spot n r = spot n 1 -> paid_for 3 (company n r).
  Proof.
    intros Hr other together. unfold paid_for. rewrite (count_all accounted).
    - enough (count (Nat.eqb 1) (company n r) < length (company n r)) by lia.
      apply count_lt_length with r; [now apply in_company; [lia|] | now apply Nat.eqb_neq, not_eq_sym].
    - intros s [Hs ?]%in_company; [|lia]. apply with_robot_one_is_accounted; congruence.
  Qed.

  Lemma all_are_paid_for spare r : paid_for spare (company n r) ->
    paid_for (spare * count (Nat.eqb r) (robots sc)) (robots sc).
  Proof.
    intros spared. apply (node_by_node (spot n) (fun l => paid_for (spare * count (Nat.eqb r) l) l)).
    - unfold paid_for. cbn. lia.
    - unfold paid_for. intros p l. rewrite !count_filter, (count_split_by p (Nat.eqb r) l).
      pose proof (count_negb p l) as lengths. unfold count in lengths.
      pose proof (count_split_by p (Nat.eqb 1) l). pose proof (count_split_by p accounted l).
      pose proof (count_split_by p other_leader l). lia.
    - intros s _. replace (filter _ (robots sc)) with (company n s).
      2: { apply filter_ext. intros x. apply eq_true_iff_eq. now rewrite sees_iff, Z.eqb_eq by lia. }
      assert (count (Nat.eqb r) (company n s) <= length [r]) as once.
      { apply count_at_most; [apply NoDup_filter, robots_distinct|]. intros x _ <-%Nat.eqb_eq. now left. }
      destruct (Nat.eq_0_gt_0_cases (count (Nat.eqb r) (company n s))) as [->|present].
      + rewrite Nat.mul_0_r. apply node_is_paid_for.
      + replace (count _ _) with 1 by (cbn [length] in once; lia).
        apply count_pos in present as (x & [_ together]%in_company & <-%Nat.eqb_eq); [|lia].
        now rewrite Nat.mul_1_r, <- (same_neighbours _ _ _ _ _ together).
  Qed.

  Lemma enough_members_sparing spare r :
    In r (robots sc) -> paid_for spare (company n r) -> n + 3 + spare <= 4 * members + 7 * f.
  Proof.
    intros Hr paid%all_are_paid_for. unfold paid_for in paid. rewrite n_robots in paid.
    assert (occurs : forall s, In s (robots sc) -> 1 <= count (Nat.eqb s) (robots sc)).
    { intros s Hs. apply count_pos. exists s. now rewrite Nat.eqb_refl. }
    pose proof (occurs 1 robot_one). pose proof (Nat.mul_le_mono_l _ _ spare (occurs r Hr)).
    assert (count accounted (robots sc) <= count (byzantine sc) (robots sc) + members).
    { apply count_cover. unfold accounted, honest_member. intros s _. destruct (byzantine sc s); auto. }
    assert (leaders : count other_leader (robots sc) <= length (seq 2 f)).
    { apply count_at_most; [apply robots_distinct|].
      intros s _ [?%Nat.leb_le ?%Nat.leb_le]%andb_prop. apply in_seq. lia. }
    rewrite seq_length in leaders. pose proof (few_byzantine _ _ _ is_admissible). lia.
  Qed.

  Lemma enough_members : n + 3 <= 4 * members + 7 * f.
  Proof. pose proof (enough_members_sparing 0 1 robot_one (node_is_paid_for 1)). lia. Qed.
End Members.
