(** Lemma 5: from the threshold on, more than f honest robots meet robot 1. *)

From Ringcheck Require Export Guarded.TwoTeams.

Lemma quotients_add a b d : a / d + b / d <= (a + b) / d.
Proof.
  destruct (Nat.eq_dec d 0) as [->|nonzero]; [reflexivity|]. apply Nat.div_le_lower_bound; [assumption|].
  pose proof (Nat.mul_div_le a d nonzero). pose proof (Nat.mul_div_le b d nonzero). lia.
Qed.

Section Quorum.
  Context {R : guarded_run}.

  Definition joins (r : nat) : bool := is_honest r && meets r.

  (** The robots that are neither stragglers nor robot 1. *)
  Definition is_other (r : nat) : bool := negb (straggles r) && negb (r =? 1).

  Lemma with_robot_one_from_the_start r : spot merged r = spot merged 1 -> straggles r = false.
  Proof.
    intros together. unfold straggles. rewrite (proj2 (meets_iff r)); [apply andb_false_r|].
    exists merged. pose proof timeline. split; [lia | assumption].
  Qed.

  Lemma few_stragglers_on home :
    count straggles (crowd merged home) <= 2 * (count is_other (crowd merged home) / (teams D - 2) + 1).
  Proof.
    destruct (Z.eq_dec (spot merged 1) home) as [<-|elsewhere].
    - rewrite count_none; [lia|]. intros r []%in_crowd. now apply with_robot_one_from_the_start.
    - rewrite (count_ext is_other (fun r => negb (straggles r))); [apply few_stragglers_in_group|].
      intros r []%in_crowd. unfold is_other. destruct (Nat.eqb_spec r 1); [congruence | apply andb_true_r].
  Qed.

  Definition on_nodes (nodes : list Z) : list nat := flat_map (crowd merged) nodes.

  Lemma few_stragglers_on_nodes nodes :
    count straggles (on_nodes nodes) <= 2 * (count is_other (on_nodes nodes) / (teams D - 2) + length nodes).
  Proof.
    induction nodes as [|home nodes IH]; [apply Nat.le_0_l|].
    change (on_nodes (home :: nodes)) with (crowd merged home ++ on_nodes nodes). rewrite !count_app. cbn [length].
    pose proof (few_stragglers_on home).
    pose proof (quotients_add (count is_other (crowd merged home)) (count is_other (on_nodes nodes)) (teams D - 2)).
    lia.
  Qed.

  Lemma count_on_nodes p nodes : NoDup nodes ->
    count p (on_nodes nodes) = count (fun r => existsb (Z.eqb (spot merged r)) nodes && p r) (robots sc).
  Proof.
    induction 1 as [|home nodes fresh _ IH]; [symmetry; now apply count_none|].
    change (on_nodes (home :: nodes)) with (crowd merged home ++ on_nodes nodes).
    unfold crowd. rewrite count_app, IH, count_filter. symmetry.
    rewrite (count_split _ (fun r => spot merged r =? home)%Z).
    f_equal; apply count_ext; intros r _; cbn [existsb]; destruct (Z.eqb_spec (spot merged r) home) as [->|]; cbn;
      rewrite ?andb_true_r, ?andb_false_r; try reflexivity.
    destruct (existsb _ nodes) eqn:again; [|reflexivity]. now apply existsb_exists in again as (? & ? & <-%Z.eqb_eq).
  Qed.

  Lemma few_stragglers : f + 1 <= n ->
    count straggles (robots sc) <= 2 * (count is_other (robots sc) / (teams D - 2) + leaders_per_stage D f).
  Proof.
    intros (listed & short & covered)%merge_leaves_few_groups. set (nodes := nodup Z.eq_dec listed).
    assert (distinct : NoDup nodes) by apply NoDup_nodup.
    assert (length nodes <= length listed) by (apply NoDup_incl_length; [assumption | intros v; apply nodup_In]).
    assert (count straggles (robots sc) <= count straggles (on_nodes nodes)).
    { rewrite count_on_nodes by assumption. apply count_le. intros r present straggler.
      rewrite straggler, andb_true_r. apply existsb_exists. exists (spot merged r). split; [|apply Z.eqb_refl].
      apply nodup_In, covered, honest_iff. now apply andb_prop in straggler. }
    assert (count is_other (on_nodes nodes) / (teams D - 2) <= count is_other (robots sc) / (teams D - 2)).
    { apply Nat.div_le_mono; [pose proof (three_teams _ is_sound); lia|].
      rewrite count_on_nodes by assumption. apply count_le. now intros r _ []%andb_prop. }
    pose proof (few_stragglers_on_nodes nodes). lia.
  Qed.

  Lemma enough_members : threshold D f <= n -> f < count joins (robots sc).
  Proof.
    unfold threshold. intros large. apply Nat.nle_gt. intros few_members.
    set (rest := count (fun r => negb (straggles r)) (robots sc)).
    assert (count straggles (robots sc) + rest = n) by exact (eq_trans (count_negb _ _) n_robots).
    assert (rest <= count joins (robots sc) + count (byzantine sc) (robots sc)).
    { apply count_cover. intros r _. unfold straggles, joins, is_honest. destruct (byzantine sc r), (meets r); auto. }
    assert (count is_other (robots sc) < rest).
    { apply count_lt with 1; [now intros r _ []%andb_prop | apply robot_one | apply andb_false_r |].
      now rewrite with_robot_one_from_the_start. }
    pose proof (few_byzantine _ _ _ is_admissible). pose proof (three_teams _ is_sound).
    assert (count is_other (robots sc) / (teams D - 2) <= (2 * f - 1) / (teams D - 2)) by (apply Nat.div_le_mono; lia).
    pose proof few_stragglers. lia.
  Qed.
End Quorum.
