(** Lemma 5, for members: they go round the ring once, and no other honest robot shows membership.
    Time [k] is the end of round 2n+1+k. *)

From Ringcheck Require Export Opt.Search.

Notation sweep_time k := (2 * n + 1 + k).
Notation home := (spot (2 * n + 1)).

Section Sweep.
  Context {R : opt_run}.

  Definition sweep_way (r : nat) : dir := if sweep_resets options then port sc (home r) else orientation r.

  (** The state in which [r] acts in the round after time [k]. *)
  Definition state (k r : nat) : opt_memory :=
    if k =? 0 then if is_member r then Member else Waiting else memory (world (sweep_time k) r).

  Lemma round_of_sub_phase_3 k r m a : honest sc r -> k < n ->
    match state k r with
    | Member => (Member, reset_if ((k =? 0) && sweep_resets options) (go Clockwise))
    | Waiting =>
        match way_of_quorum options f (view_at (sweep_time k) r) with
        | Some w => (Joined w, go w)
        | None => (Waiting, stay)
        end
    | Joined w => (Joined w, go w)
    | _ => (memory (world (sweep_time k) r), stay)
    end = (m, a) ->
    acts program sc (sweep_time k) r (if S k =? n then Dispersing None else m) a.
  Proof.
    intros Hr early answer. apply gathering_round; [assumption | lia |].
    assert (same : sub_phase_3 options n f (view_at (sweep_time k) r) (memory (world (sweep_time k) r)) = (m, a)).
    { rewrite <- answer. unfold sub_phase_3, state, is_member. rewrite round_view.
      destruct (Nat.eqb_spec k 0) as [->|later]; decide_comparisons; [|reflexivity].
      rewrite Nat.add_0_r. destruct (robot_one_here (2 * n + 1) r), (Z.eqb_spec (home r) (home 1)); easy || lia. }
    unfold gather. rewrite same, round_view. destruct (Nat.eqb_spec (S k) n); now decide_comparisons.
  Qed.

  Lemma next_state k r m a :
    acts program sc (sweep_time k) r (if S k =? n then Dispersing None else m) a -> S k < n -> state (S k) r = m.
  Proof.
    intros [remembers _ _ _ _] ?. unfold state. rewrite (Nat.add_succ_r _ k), remembers. now decide_comparisons.
  Qed.

  Lemma member_sweeps k r : honest sc r -> is_member r = true -> k <= n ->
    let b := world (sweep_time k) r in
    spot (sweep_time k) r = node sc (home 1 + sign (sweep_way r) * Z.of_nat k) /\
    (k < n -> state k r = Member) /\ (0 < k -> sense b = sweep_way r /\ entry b = Some (sweep_way r)).
  Proof.
    intros Hr member. cbn zeta. induction k as [|k IH]; intros early.
    { unfold state. rewrite member, Nat.add_0_r, Z.mul_0_r, Z.add_0_r. apply Z.eqb_eq in member as ->.
      repeat split; try lia. symmetry. apply node_node. }
    destruct IH as (on_path & sweeping & before); [lia|].
    eassert (acted : acts program sc (sweep_time k) r _ _).
    { apply round_of_sub_phase_3; [assumption..|]. now rewrite sweeping. }
    pose proof acted as [_ turned _ _ moved]. cbn [reset_if resets moves go just] in turned, moved.
    assert (facing : sense (world (S (sweep_time k)) r) = sweep_way r).
    { rewrite turned. destruct k; [|apply before; lia]. unfold sweep_way. rewrite Nat.add_0_r.
      destruct (keeps_orientation (n + 1) r Hr) as [_ <-]; [lia|]. now rewrite end_of_search. }
    rewrite facing, orient_clockwise in moved. rewrite (Nat.add_succ_r _ k). split; [|split].
    - unfold node_at at 1. rewrite place_next, moved. apply (same_node_shift _ _ _ _ _ on_path). unfold offset. lia.
    - apply (next_state _ _ _ _ acted).
    - easy.
  Qed.

  Lemma end_of_sweep : sweep_time n = 3 * n + 1.
  Proof. lia. Qed.

  Lemma member_returns r : honest sc r -> is_member r = true -> spot (3 * n + 1) r = home 1.
  Proof.
    intros Hr member. rewrite <- end_of_sweep. destruct (member_sweeps n r Hr member) as [-> _]; [lia|].
    rewrite full_lap. apply node_node.
  Qed.

  Lemma outsider_stays_one k r : honest sc r -> is_member r = false -> k < n ->
    state k r = Waiting \/ exists w, state k r = Joined w.
  Proof.
    intros Hr outside. induction k as [|k IH]; intros early; [left; unfold state; now rewrite outside|].
    pose proof (round_of_sub_phase_3 k r) as acted.
    destruct IH as [waiting|[w joined]];
      [lia | rewrite waiting in acted; destruct (way_of_quorum _ _ _) | rewrite joined in acted];
      erewrite next_state by (try apply acted; eauto; lia); eauto.
  Qed.

  Lemma shows_membership k r : honest sc r -> k < n ->
    flag (shows program (memory (world (sweep_time k) r))) = (0 <? k) && is_member r.
  Proof.
    intros Hr early. destruct k as [|k].
    - destruct (keeps_orientation (n + 1) r Hr) as [searching _]; [lia|].
      rewrite end_of_search in searching. rewrite Nat.add_0_r. now destruct (memory _).
    - change (memory _) with (state (S k) r). destruct (is_member r) eqn:member.
      + now destruct (member_sweeps (S k) r Hr member) as (_ & -> & _); [lia|..].
      + now destruct (outsider_stays_one (S k) r Hr member early) as [->|[w ->]].
  Qed.

  Lemma ready_to_disperse r : honest sc r -> memory (world (3 * n + 1) r) = Dispersing None.
  Proof.
    intros Hr. pose proof three_nodes. replace (3 * n + 1) with (S (sweep_time (n - 1))) by lia.
    edestruct (round_of_sub_phase_3 (n - 1) r) as [-> _ _ _ _]; [assumption | lia | apply surjective_pairing |].
    now decide_comparisons.
  Qed.
End Sweep.
