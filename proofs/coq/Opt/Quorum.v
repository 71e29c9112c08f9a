(** Lemma 5, for waiting robots: each stays at home until the votes there give a verdict, and then goes that way. *)

From Ringcheck Require Export Opt.Sweep.

Section Quorum.
  Context {R : opt_run}.

  (** At time [k], robot [s] has just entered node [q] going [d], and shows membership. *)
  Definition votes_for (k : nat) (q : Z) (d : dir) (s : nat) : bool :=
    (spot (sweep_time k) s =? q)%Z &&
    ((if byzantine sc s then flag (lie sc (S (sweep_time k)) s) else (0 <? k) && is_member s) &&
     points d (entry (world (sweep_time k) s))).
  Definition votes (k : nat) (q : Z) (d : dir) : nat := count (votes_for k q d) (robots sc).
  Definition turnout (k : nat) (q : Z) : nat := votes k q Plus + votes k q Minus.

  Definition verdict (k r : nat) : option dir :=
    let a := votes k (home r) Plus in
    let b := votes k (home r) Minus in
    if (if quorum_per_port options then Nat.max a b else a + b) <? f + 1 then None
    else if b <? a then Some Plus else if a <? b then Some Minus
    else if tie_waits options then None else Some (dir_choice sc (S (sweep_time k)) r).

  Lemma honest_vote k q d s : honest sc s -> k < n ->
    votes_for k q d s = true <->
    0 < k /\ is_member s = true /\ sweep_way s = d /\ node sc (home 1 + sign d * Z.of_nat k) = q.
  Proof.
    intros Hs early. unfold votes_for. rewrite (proj2 Hs), !andb_true_iff, Z.eqb_eq, Nat.ltb_lt, points_iff. split.
    - intros (there & [started member] & came). destruct (member_sweeps k s Hs member) as (on_path & _ & moved); [lia|].
      destruct (moved started) as [_ ?]. repeat split; congruence.
    - intros (started & member & <- & there). destruct (member_sweeps k s Hs member) as (-> & _ & moved); [lia|].
      now destruct (moved started).
  Qed.

  Lemma byzantine_vote k q d s : byzantine sc s = true ->
    votes_for k q d s = true <->
    spot (sweep_time k) s = q /\ flag (lie sc (S (sweep_time k)) s) = true /\ entry (world (sweep_time k) s) = Some d.
  Proof. intros bad. unfold votes_for. now rewrite bad, !andb_true_iff, Z.eqb_eq, points_iff. Qed.

  (** Nobody votes twice. *)
  Lemma turnout_at_most k q fits :
    (forall d s, In s (robots sc) -> votes_for k q d s = true -> fits s = true) ->
    turnout k q <= count fits (robots sc).
  Proof.
    intros all_fit. rewrite (count_split fits (votes_for k q Plus)). apply Nat.add_le_mono; apply count_le.
    - intros s Hs voted. now rewrite (all_fit _ _ Hs voted).
    - intros s Hs voted. rewrite (all_fit _ _ Hs voted). revert voted. unfold votes_for.
      destruct (entry _) as [[]|]; cbn [points]; now rewrite !andb_false_r.
  Qed.

  Lemma only_byzantine_vote k q :
    (forall d s, honest sc s -> votes_for k q d s <> true) -> turnout k q <= f.
  Proof.
    intros abstain. etransitivity; [|apply (few_byzantine _ _ _ is_admissible)]. apply turnout_at_most.
    intros d s Hs voted. destruct (byzantine sc s) eqn:good; [reflexivity|]. now destruct (abstain d s).
  Qed.

  Lemma no_quorum k r : turnout k (home r) <= f -> verdict k r = None.
  Proof. unfold turnout, verdict. intros. cbn zeta. destruct (quorum_per_port options); now decide_comparisons. Qed.

  Lemma majority k r d : votes k (home r) (opposite d) < votes k (home r) d ->
    f < (if quorum_per_port options then votes k (home r) d else turnout k (home r)) -> verdict k r = Some d.
  Proof.
    unfold turnout, verdict. cbn zeta.
    destruct (quorum_per_port options), d; cbn [opposite]; intros; now decide_comparisons.
  Qed.

  Lemma reads_votes k r w : k < n ->
    members_going (view_at (sweep_time k) r) w =
    votes k (spot (sweep_time k) r) (orient (sense (world (sweep_time k) r)) w).
  Proof.
    intros early. unfold members_going. rewrite count_view. apply count_ext. intros s Hs. unfold votes_for. f_equal.
    - apply eq_true_iff_eq. rewrite sees_iff by lia. symmetry. apply Z.eqb_eq.
    - cbn [face_of shown arrived orient_display flag]. rewrite points_orient. f_equal. unfold exposed.
      destruct (byzantine sc s) eqn:good; [reflexivity | now apply shows_membership].
  Qed.

  Lemma reads_verdict k r : k < n -> spot (sweep_time k) r = home r ->
    way_of_quorum options f (view_at (sweep_time k) r) = option_map (orient (sense (world (sweep_time k) r)))
      (verdict k r).
  Proof.
    intros early at_home. unfold way_of_quorum, verdict. rewrite !reads_votes, at_home by assumption.
    cbn [view_after view_of picked_way]. destruct (sense _); cbn [orient opposite];
      generalize (votes k (home r) Plus) (votes k (home r) Minus); intros a b;
      rewrite ?(Nat.max_comm b a), ?(Nat.add_comm b a); destruct (_ <? f + 1), (tie_waits options);
        now split_comparisons.
  Qed.

  Context (r : nat) (Hr : honest sc r) (outside : is_member r = false).

  Lemma waits k : k <= n -> (forall j, j < k -> verdict j r = None) ->
    spot (sweep_time k) r = home r /\ (k < n -> state k r = Waiting).
  Proof.
    induction k as [|k IH]; intros early none; [unfold state; now rewrite outside, Nat.add_0_r|].
    destruct IH as [at_home waiting]; [lia | auto |].
    eassert (acted : acts program sc (sweep_time k) r _ _).
    { apply round_of_sub_phase_3; [assumption..|]. now rewrite waiting, reads_verdict, none by auto. }
    split; [|apply (next_state _ _ _ _ acted)]. now rewrite (Nat.add_succ_r _ k), node_at_stays by apply acted.
  Qed.

  Lemma stays_behind : (forall k, k < n -> verdict k r = None) -> spot (3 * n + 1) r = home r.
  Proof. intros none. rewrite <- end_of_sweep. now apply waits. Qed.

  Lemma goes_on k w : k < n ->
    acts program sc (sweep_time k) r (if S k =? n then Dispersing None else Joined w) (go w) ->
    place (world (sweep_time n) r) =
    (place (world (sweep_time k) r) + sign (orient (sense (world (sweep_time k) r)) w) * Z.of_nat (n - k))%Z.
  Proof.
    remember (n - k) as rest eqn:remaining. revert k remaining.
    induction rest as [|rest IH]; intros k remaining early acted; [lia|].
    pose proof acted as [_ turned _ _ moved]. cbn [resets moves go just] in turned, moved. rewrite turned in moved.
    destruct rest as [|rest].
    - replace (sweep_time n) with (S (sweep_time k)) by lia. rewrite place_next, moved. unfold offset. lia.
    - rewrite (IH (S k)); [|lia..|].
      + rewrite (Nat.add_succ_r _ k), place_next, moved, turned. unfold offset. lia.
      + apply round_of_sub_phase_3; [assumption | lia |]. now rewrite (next_state _ _ _ _ acted) by lia.
  Qed.

  Lemma sets_off k d : k < n -> (forall j, j < k -> verdict j r = None) -> verdict k r = Some d ->
    spot (3 * n + 1) r = node sc (home r - sign d * Z.of_nat k).
  Proof.
    intros early none decided. destruct (waits k) as [at_home waiting]; [lia | assumption |].
    rewrite <- end_of_sweep. unfold node_at at 1. erewrite (goes_on k); [|assumption|].
    2: { apply round_of_sub_phase_3; [assumption..|]. now rewrite waiting, reads_verdict, decided. }
    rewrite orient_twice, <- (full_lap (home r - _) d). rewrite <- (node_node_at _ _ (2 * n + 1)) in at_home.
    apply (same_node_shift _ _ _ _ _ at_home). rewrite Nat2Z.inj_sub by lia. lia.
  Qed.

  (** A robot that sets off with a sweep ends where the members do. *)
  Lemma joins_the_sweep k d : k < n -> (forall j, j < k -> verdict j r = None) -> verdict k r = Some d ->
    node sc (home 1 + sign d * Z.of_nat k) = home r -> spot (3 * n + 1) r = home 1.
  Proof.
    intros early none decided passes. rewrite (sets_off k d), <- (node_node_at _ _ _ 1) by assumption.
    rewrite <- (node_node_at _ _ _ r) in passes. symmetry. apply (same_node_shift _ _ _ _ _ passes). lia.
  Qed.
End Quorum.
