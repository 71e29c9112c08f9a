(** Lemma 1: after the merge, the honest robots are on no more nodes than a stage has leaders. *)

From Ringcheck Require Export Guarded.Setting.

Section FewGroups.
  Context {R : guarded_run}.
  Local Notation leads := (leads D f).
  Local Notation per_stage := (leaders_per_stage D f).

  Definition few_groups (t : nat) : Prop :=
    exists nodes, length nodes <= per_stage /\ forall r, honest sc r -> In (spot t r) nodes.

  Lemma round_of_merge t r : honest sc r -> t < merged ->
    acts program sc t r (memory (world t r)) (merge D f (t / n) (view_at t r)).
  Proof.
    intros Hr early. pose proof timeline. apply gathering_round; [assumption | lia |].
    unfold gather. rewrite over_view. now decide_comparisons.
  Qed.

  Lemma still_merging t r : honest sc r -> t <= merged -> memory (world t r) = Merging.
  Proof.
    intros Hr. induction t as [|t IH]; intros early; [reflexivity|].
    destruct (round_of_merge t r Hr early) as [-> _ _ _ _]. apply IH. lia.
  Qed.

  Section Stage.
    Context (stage : nat) (is_stage : stage < stages D).
    Local Notation begin := (stage * n).

    Lemma in_merge k : k < n -> begin + k < merged /\ begin + k <= rallied.
    Proof. pose proof timeline. unfold merge_end in *. nia. Qed.

    Lemma round_of_stage k r : honest sc r -> k < n ->
      acts program sc (begin + k) r (memory (world (begin + k) r)) (merge D f stage (view_at (begin + k) r)).
    Proof.
      intros Hr early. pose proof (round_of_merge _ r Hr (proj1 (in_merge k early))) as acted.
      now rewrite Nat.div_add_l, Nat.div_small, Nat.add_0_r in acted by lia.
    Qed.

    Definition leader_on (t : nat) (v : Z) : option nat := find (leads stage) (crowd t v).

    (** The move of everyone on a node who does not lead. *)
    Definition move_on (t : nat) (v : Z) : option dir :=
      match leader_on t v with Some l => entry (world (S t) l) | None => None end.

    Lemma follower_moves k r : honest sc r -> k < n -> leads stage r = false ->
      entry (world (S (begin + k)) r) = move_on (begin + k) (spot (begin + k) r).
    Proof.
      intros Hr early follower. pose proof (round_of_stage k r Hr early) as acted. apply in_merge in early as [_ early].
      unfold merge in acted. rewrite me_view, follower, ids_here_view, sees_its_crowd in acted by assumption.
      unfold move_on, leader_on. destruct (find _ _) as [l|] eqn:found; [|apply acted].
      apply (follows _ _ _ _ early acted). now apply find_some in found.
    Qed.

    Lemma leader_walks k l : honest sc l -> leads stage l = true -> k <= n -> has_walked begin l k.
    Proof.
      intros Hl leader. induction k as [|k IH]; intros early; [apply sets_off|].
      pose proof (round_of_stage k l Hl early) as acted. unfold merge in acted. rewrite me_view, leader in acted.
      eapply walks_on; [apply IH; lia | exact acted].
    Qed.

    Definition with_leader (t r : nat) : Prop := exists l, In l (crowd t (spot t r)) /\ leads stage l = true.

    Lemma follows_or_waits k r : honest sc r -> k < n ->
      with_leader (begin + S k) r \/ ~ with_leader (begin + k) r /\ spot (begin + S k) r = spot (begin + k) r.
    Proof.
      intros Hr early. rewrite Nat.add_succ_r. destruct (leads stage r) eqn:follower.
      { left. exists r. rewrite in_crowd. now destruct Hr. }
      pose proof (follower_moves k r Hr early follower) as moved. unfold move_on, leader_on in moved.
      destruct (find _ _) as [l|] eqn:found; [left | right].
      - apply find_some in found as [[]%in_crowd]. exists l. rewrite in_crowd. auto using move_together.
      - split; [|now apply node_at_stays]. intros (l & present & leader).
        now rewrite (find_none _ _ found l present) in leader.
    Qed.

    Lemma waits_for_a_leader k r : honest sc r -> k <= n ->
      with_leader (begin + k) r \/
      forall j, j <= k -> spot (begin + j) r = spot begin r /\ (j < k -> ~ with_leader (begin + j) r).
    Proof.
      intros Hr. induction k as [|k IH]; intros early.
      { right. intros j ->%Nat.le_0_r. now rewrite Nat.add_0_r. }
      destruct (follows_or_waits k r Hr early) as [|[alone stays]]; [now left | right].
      destruct IH as [|waited]; [lia | contradiction |]. intros j during.
      assert (j < k \/ j = k \/ j = S k) as [|[->| ->]] by lia.
      - destruct (waited j); auto with arith.
      - split; [now apply waited | auto].
      - split; [rewrite stays; now apply waited | lia].
    Qed.

    (** An honest leader passes every robot that waits. *)
    Lemma honest_leader_merges l : honest sc l -> leads stage l = true -> few_groups (begin + n).
    Proof.
      intros Hl leader. exists (map (spot (begin + n)) (seq (stage * per_stage + 1) per_stage)).
      split; [now rewrite map_length, seq_length|]. intros r Hr.
      destruct (waits_for_a_leader n r Hr) as [(s & [_ <-]%in_crowd & in_stage)|waited]; [lia|..].
      - apply in_map, in_seq. apply andb_prop in in_stage as [?%Nat.ltb_lt ?%Nat.leb_le]. lia.
      - destruct (everyone_is_ahead begin l begin r) as (k & early & comes).
        destruct (waited k) as [home []]; [lia | assumption |]. exists l. split; [|assumption].
        apply in_crowd. split; [apply Hl|]. destruct (leader_walks k l Hl leader); [lia | congruence].
    Qed.

    (** Without an honest leader, the honest robots of one node move as one. *)
    Lemma byzantine_leaders_split_nothing k : (forall r, honest sc r -> leads stage r = false) -> k <= n ->
      few_groups begin -> few_groups (begin + k).
    Proof.
      intros followers early few. induction k as [|k IH]; [now rewrite Nat.add_0_r|].
      destruct IH as (nodes & short & covered); [lia|].
      exists (map (fun v => node sc (v + offset (move_on (begin + k) v))) nodes). split; [now rewrite map_length|].
      intros r Hr. rewrite Nat.add_succ_r, spot_next, follower_moves by auto. apply in_map_iff. eauto.
    Qed.

    Lemma groups_stay_few : few_groups begin -> few_groups (begin + n).
    Proof.
      destruct (find (fun l => is_honest l && leads stage l) (robots sc)) as [l|] eqn:found.
      - apply find_some in found as [? []%andb_prop]. intros _. apply (honest_leader_merges l); now rewrite ?honest_iff.
      - apply byzantine_leaders_split_nothing; [|reflexivity]. intros r [present good]%honest_iff.
        apply (find_none _ _ found) in present. now rewrite good in present.
    Qed.
  End Stage.

  Lemma some_low_id_is_honest : f + 1 <= n -> exists l, honest sc l /\ l <= f + 1.
  Proof.
    intros enough. destruct (find is_honest (seq 1 (f + 1))) as [l|] eqn:found.
    - apply find_some in found as [?%in_seq ?]. exists l. rewrite honest_iff, in_robots. intuition lia.
    - assert (too_many : length (seq 1 (f + 1)) <= count (byzantine sc) (robots sc)).
      { apply count_at_least; [apply seq_NoDup|]. intros l low. split.
        - apply in_robots. apply in_seq in low. lia.
        - now apply negb_false_iff, (find_none _ _ found). }
      rewrite seq_length in too_many. pose proof (few_byzantine _ _ _ is_admissible). lia.
  Qed.

  Lemma low_ids_lead l : 1 <= l <= f + 1 -> exists stage, stage < stages D /\ leads stage l = true.
  Proof.
    intros low. pose proof (some_stage _ is_sound).
    assert (f < stages D * per_stage).
    { unfold leaders_per_stage. rewrite Nat.add_1_r. apply Nat.mul_succ_div_gt. lia. }
    assert (nonzero : per_stage <> 0) by lia. exists ((l - 1) / per_stage). split.
    - apply Nat.div_lt_upper_bound; lia.
    - pose proof (Nat.mul_div_le (l - 1) _ nonzero). pose proof (Nat.mul_succ_div_gt (l - 1) _ nonzero).
      unfold Program.leads. now decide_comparisons.
  Qed.

  Lemma merge_leaves_few_groups : f + 1 <= n -> few_groups merged.
  Proof.
    intros (l & Hl & low)%some_low_id_is_honest. destruct (low_ids_lead l) as (stage & is_stage & leader).
    { destruct Hl as [?%in_robots _]. lia. }
    enough (stays : forall later, stage < later -> later <= stages D -> few_groups (later * n)) by now apply stays.
    induction 1 as [|later _ IH]; intros ?; rewrite Nat.mul_succ_l.
    - now apply honest_leader_merges with l.
    - apply groups_stay_few, IH; lia.
  Qed.
End FewGroups.
