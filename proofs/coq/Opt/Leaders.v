(** Lemma 2: after round n every honest robot is with a leader, so there are at most f groups. *)

From Ringcheck Require Export Opt.Setting.

Section Leaders.
  Context {R : opt_run}.

  Lemma round_of_sub_phase_1 t r m a : honest sc r -> t < n ->
    sub_phase_1 f (view_at t r) (memory (world t r)) = (m, a) ->
    acts program sc t r (if S t =? n then Grouped else m) a.
  Proof.
    intros Hr early answer. apply gathering_round; [assumption | lia |].
    unfold gather. now rewrite round_view, leb_correct, answer by lia.
  Qed.

  Lemma all_grouped r : honest sc r -> memory (world n r) = Grouped.
  Proof.
    intros Hr. pose proof three_nodes. replace n with (S (n - 1)) at 2 by lia.
    edestruct (round_of_sub_phase_1 (n - 1) r) as [-> _ _ _ _]; [assumption | lia | apply surjective_pairing |].
    now decide_comparisons.
  Qed.

  Lemma leader_walks t r : honest sc r -> r <= f + 1 -> t <= n ->
    sense (world t r) = sense (world 0 r) /\ place (world t r) = (start sc r + sign (sense (world 0 r)) * Z.of_nat t)%Z.
  Proof.
    intros Hr leads. induction t as [|t IH]; intros early.
    - split; [reflexivity|]. change (place (world 0 r)) with (start sc r). lia.
    - destruct IH as [facing walked]; [lia|].
      edestruct (round_of_sub_phase_1 t r) as [_ turned _ _ moved]; [assumption.. | |].
      { unfold sub_phase_1, is_leader. now rewrite me_view, leb_correct. }
      rewrite place_next, moved, turned. cbn [go just moves resets offset]. rewrite orient_clockwise, facing.
      split; [reflexivity | lia].
  Qed.

  Lemma leader_returns r : honest sc r -> r <= f + 1 -> spot n r = spot 0 r.
  Proof. intros Hr leads. unfold node_at. destruct (leader_walks n r Hr leads) as [_ ->]; [lia | apply full_lap]. Qed.

  Lemma keeps_its_leader t r l : honest sc r -> f + 1 < r -> t < n ->
    leader_of f (view_at t r) (memory (world t r)) = Some l -> In l (company t r) -> spot n r = spot n l.
  Proof.
    intros Hr follower. remember (n - S t) as rest eqn:remaining. revert t remaining.
    induction rest as [rest IH] using lt_wf_ind. intros t remaining early chosen present.
    assert (acted : acts program sc t r (if S t =? n then Grouped else Following l) (follow l)).
    { apply round_of_sub_phase_1; [assumption..|].
      unfold sub_phase_1, is_leader. now rewrite me_view, leb_correct_conv, chosen. }
    pose proof (stays_with_leader _ _ _ _ l acted eq_refl present) as together.
    destruct (Nat.eqb_spec (S t) n) as [last|not_last]; [now rewrite last in together|].
    apply (IH (n - S (S t))) with (S t); try lia.
    - now rewrite (next_memory _ _ _ _ _ _ acted).
    - apply in_company; [lia|]. now apply in_neighbours in present.
  Qed.

  (** The adversary can give a robot any leader that starts on its node. *)
  Lemma follows_from_the_start r l : honest sc r -> f + 1 < r ->
    id_choice sc 1 r = l -> In l (robots sc) -> l <= f + 1 -> start sc l = start sc r -> spot n r = spot n l.
  Proof.
    intros Hr follower chosen Hl leads together. pose proof three_nodes.
    assert (present : In l (company 0 r)).
    { apply in_company; [lia|]. split; [assumption|]. exact (f_equal (node sc) together). }
    apply (keeps_its_leader 0); try (assumption || lia).
    change (pick (view_at 0 r) (filter (is_leader f) (ids_here (view_at 0 r))) = Some l).
    unfold pick. change (picked_id _) with (id_choice sc 1 r). rewrite chosen, ids_here_view.
    rewrite (proj2 (existsb_eqb_In _ _)); [reflexivity|]. apply filter_In. split; [assumption | now apply leb_correct].
  Qed.

  Definition ends_with_leader (r : nat) : Prop := exists l, In l (robots sc) /\ l <= f + 1 /\ spot n r = spot n l.

  Lemma waits_for_a_leader t r : honest sc r -> f + 1 < r -> t <= n ->
    ends_with_leader r \/
    (t < n -> memory (world t r) = Start) /\ spot t r = spot 0 r /\
    forall t' l, t' < t -> In l (robots sc) -> l <= f + 1 -> spot t' l <> spot 0 r.
  Proof.
    intros Hr follower. induction t as [|t IH]; intros early; [right; now repeat split|].
    destruct IH as [|(waiting & home & none_came)]; [lia | auto |]. specialize (waiting early).
    destruct (leader_of f (view_at t r) (memory (world t r))) as [l|] eqn:chosen.
    - left. exists l. pose proof chosen as offered. rewrite waiting in offered.
      apply pick_some, filter_In in offered as [present leads%leb_complete]. rewrite ids_here_view in present.
      split; [now apply in_neighbours in present|]. eauto using keeps_its_leader.
    - right. edestruct (round_of_sub_phase_1 t r) as [-> _ _ _ moved]; [assumption.. | |].
      { unfold sub_phase_1, is_leader at 1. now rewrite me_view, leb_correct_conv, chosen. }
      split; [|split].
      + intros. now decide_comparisons.
      + now rewrite node_at_stays.
      + intros t' l earlier Hl leads. destruct (Nat.eq_dec t' t) as [->|other]; [|apply none_came; auto; lia].
        intros came. rewrite waiting in chosen. apply pick_none in chosen.
        apply (in_nil (a := l)). rewrite <- chosen, filter_In, ids_here_view, in_company by lia.
        repeat split; [assumption | congruence | now apply leb_correct].
  Qed.

  Lemma some_leader_is_honest : f + 1 <= n -> exists l, honest sc l /\ l <= f + 1.
  Proof.
    intros enough.
    assert (leaders : length (seq 1 (f + 1)) <= count (is_leader f) (robots sc)).
    { apply count_at_least; [apply seq_NoDup|]. intros l ?%in_seq. split; [apply in_robots | apply leb_correct]; lia. }
    rewrite seq_length, (count_split _ (byzantine sc)) in leaders.
    assert (count (fun l => is_leader f l && byzantine sc l) (robots sc) <= f).
    { etransitivity; [|apply (few_byzantine _ _ _ is_admissible)]. apply count_le. now intros l _ []%andb_prop. }
    destruct (proj1 (count_pos (fun l => is_leader f l && negb (byzantine sc l)) (robots sc)))
      as (l & Hl & [leads%leb_complete good%negb_true_iff]%andb_prop); [lia|].
    now exists l.
  Qed.

  Lemma with_a_leader r : honest sc r -> ends_with_leader r.
  Proof.
    intros Hr. pose proof Hr as [present _]. destruct (le_lt_dec r (f + 1)) as [|follower]; [now exists r|].
    destruct (waits_for_a_leader n r Hr follower) as [|(_ & _ & none_came)]; [lia | assumption | exfalso].
    apply in_robots in present. destruct some_leader_is_honest as (l & Hl & leads); [lia|].
    destruct (walk_reaches sc (start sc l) (sense (world 0 l)) (start sc r)) as (k & early & comes);
      rewrite size_n in *; [lia|].
    apply (none_came k l early (proj1 Hl) leads). unfold node_at at 1.
    now destruct (leader_walks k l Hl leads) as [_ ->]; [lia|].
  Qed.
End Leaders.
