(** What one round does, and what a robot reads in it. Proofs use these lemmas and never unfold [run]. *)

From Ringcheck Require Export Lemmas.Counting Lemmas.Ring.
From Ringcheck Require Import Lemmas.Following.

Section Round.
  Context {M} (A : algorithm M) (sc : scenario).
  Local Notation run := (run A sc).
  Local Notation node_at := (node_at A sc).

  (** What [r] reads in round [t+1]. *)
  Definition view_after (t r : nat) : view := view_of A sc (S t) (run t) r.

  (** * Moving *)

  Lemma place_next t r : place (run (S t) r) = (place (run t r) + offset (entry (run (S t) r)))%Z.
  Proof. reflexivity. Qed.

  Lemma one_node_a_round t k r : (- Z.of_nat k <= place (run (t + k) r) - place (run t r) <= Z.of_nat k)%Z.
  Proof.
    induction k as [|k IH]; [rewrite Nat.add_0_r; lia|].
    rewrite Nat.add_succ_r, place_next. pose proof (offset_bounds (entry (run (S (t + k)) r))). lia.
  Qed.

  Lemma move_together t r s :
    node_at t r = node_at t s -> entry (run (S t) r) = entry (run (S t) s) -> node_at (S t) r = node_at (S t) s.
  Proof. intros together same. unfold Model.node_at. rewrite !place_next, same. now apply same_node_add. Qed.

  Lemma node_at_stays t r : entry (run (S t) r) = None -> node_at (S t) r = node_at t r.
  Proof. intros stays. unfold Model.node_at. rewrite place_next, stays. f_equal. apply Z.add_0_r. Qed.

  Lemma node_node_at t r : node sc (node_at t r) = node_at t r.
  Proof. apply node_node. Qed.

  Lemma size_pos r : In r (robots sc) -> 0 < size sc.
  Proof. unfold size. destruct (robots sc); simpl; [easy | lia]. Qed.

  (** The round [t+1] of an honest robot whose program answers [(m, a)]. *)
  Record acts (t r : nat) (m : M) (a : action) : Prop := {
    next_memory : memory (run (S t) r) = m;
    next_sense : sense (run (S t) r) = if resets a then port sc (node_at t r) else sense (run t r);
    next_settled : settled (run (S t) r) = settled (run t r) || settles a;
    next_terminated : terminated (run (S t) r) = terminates a;
    next_entry : entry (run (S t) r) =
      match moves a with
      | Stay => None
      | Go d => Some (orient (sense (run (S t) r)) d)
      | Follow s => if existsb (Nat.eqb s) (neighbours sc (run t) r) then entry (run (S t) s) else None
      end }.

  Lemma honest_round t r m a :
    honest sc r -> terminated (run t r) = false -> step A (view_after t r) (memory (run t r)) = (m, a) -> acts t r m a.
  Proof.
    intros Hr running answer. pose proof Hr as [present not_byzantine].
    assert (decided : decision A sc (S t) (run t) r = (m, a)).
    { unfold decision. now rewrite not_byzantine, running. }
    split; cbn [Model.run play memory sense settled terminated entry]; unfold new_sense;
      rewrite decided, ?running; try reflexivity.
    destruct (moves a) as [|d|s] eqn:motion; [| |destruct (existsb _ _) eqn:leader_here].
    3: { apply follower_moves_with_leader; [assumption | now rewrite decided | now apply existsb_eqb_In]. }
    all: apply size_pos in present; destruct (size sc); [lia|]; cbn [move_within]; unfold new_sense.
    all: rewrite not_byzantine, decided; cbn [snd]; now rewrite motion, ?leader_here.
  Qed.

  Lemma byzantine_round t r :
    In r (robots sc) -> byzantine sc r = true -> entry (run (S t) r) = byzantine_move sc (S t) r.
  Proof.
    intros present%size_pos bad. cbn [Model.run play entry].
    destruct (size sc); [lia|]. cbn [move_within]. now rewrite bad.
  Qed.

  (** * Settling and terminating *)

  Lemma byzantine_never_terminates t r : byzantine sc r = true -> terminated (run t r) = false.
  Proof.
    intros bad. induction t as [|t IH]; [reflexivity|].
    cbn [Model.run play terminated]. unfold decision. now rewrite bad, IH.
  Qed.

  Lemma settled_for_good t t' r : t <= t' -> settled (run t r) = true -> settled (run t' r) = true.
  Proof. intros later now_settled. induction later as [|t' _ IH]; [assumption|]. cbn. now rewrite IH. Qed.

  Lemma terminated_for_good t t' r : t <= t' -> terminated (run t r) = true -> terminated (run t' r) = true.
  Proof. intros later done. induction later as [|t' _ IH]; [assumption|]. cbn. now rewrite IH. Qed.

  Lemma terminated_rests t t' r :
    t <= t' -> terminated (run t r) = true ->
    place (run t' r) = place (run t r) /\ settled (run t' r) = settled (run t r).
  Proof.
    intros later done. induction later as [|t' later [<- <-]]; [easy|].
    apply (terminated_for_good _ _ _ later) in done.
    destruct (byzantine sc r) eqn:bad; [now rewrite byzantine_never_terminates in done|].
    cbn [Model.run play place settled].
    destruct (size sc); cbn [move_within]; unfold decision; rewrite bad, done; cbn; now rewrite Z.add_0_r, orb_false_r.
  Qed.

  Lemma disperses_later last later : last <= later -> disperses A sc last -> disperses A sc later.
  Proof.
    intros after (safe & done & finished & apart).
    assert (frozen : forall t r, last <= t -> honest sc r -> node_at t r = node_at last r).
    { intros t r ? Hr. unfold Model.node_at. now destruct (terminated_rests last t r) as [-> _]; auto. }
    split; [|split; [|split]].
    - intros t r s _ Hr Hs. destruct (le_ge_dec t last); [now apply safe|]. rewrite !(frozen t) by assumption. auto.
    - intros r Hr. eauto using terminated_for_good.
    - intros r []%finished. eauto using settled_for_good, terminated_for_good.
    - intros r s Hr Hs. rewrite !(frozen later) by assumption. auto.
  Qed.

  (** Nobody has settled or terminated by the end of round [t]. *)
  Definition all_running (t : nat) : Prop := forall r, settled (run t r) = false /\ terminated (run t r) = false.

  Lemma all_running_start : all_running 0.
  Proof. now split. Qed.

  Lemma all_running_next t :
    all_running t ->
    (forall r, byzantine sc r = false ->
       let a := snd (step A (view_after t r) (memory (run t r))) in settles a = false /\ terminates a = false) ->
    all_running (S t).
  Proof.
    intros running goes_on r. cbn [Model.run play settled terminated]. unfold decision.
    destruct (running r) as [-> ->]. destruct (byzantine sc r) eqn:bad; [easy | now apply goes_on].
  Qed.

  (** * Reading *)

  Lemma in_neighbours t r s :
    In s (neighbours sc (run t) r) <-> In s (robots sc) /\ node_at t s = node_at t r /\ terminated (run t s) = false.
  Proof. unfold neighbours, sees. now rewrite filter_In, andb_true_iff, Z.eqb_eq, negb_true_iff. Qed.

  Lemma same_neighbours t r s : node_at t r = node_at t s -> neighbours sc (run t) r = neighbours sc (run t) s.
  Proof. unfold neighbours, sees, Model.node_at. now intros ->. Qed.

  Lemma neighbours_ascend t r : StronglySorted lt (robots sc) -> StronglySorted lt (neighbours sc (run t) r).
  Proof. apply ascending_filter. Qed.

  Lemma round_view t r : round (view_after t r) = S t.
  Proof. reflexivity. Qed.

  Lemma me_view t r : me (view_after t r) = r.
  Proof. reflexivity. Qed.

  Lemma here_view t r :
    here (view_after t r) = map (face_of A sc (S t) (run t) (sense (run t r))) (neighbours sc (run t) r).
  Proof. reflexivity. Qed.

  Lemma ids_here_view t r : ids_here (view_after t r) = neighbours sc (run t) r.
  Proof. unfold ids_here. rewrite here_view, map_map. apply map_id. Qed.

  Lemma is_here_view t r s : is_here (view_after t r) s = true <-> In s (neighbours sc (run t) r).
  Proof. unfold is_here. rewrite ids_here_view. apply existsb_eqb_In. Qed.

  Lemma rank_view t r : rank (view_after t r) = rank_in (neighbours sc (run t) r) r.
  Proof. unfold rank. now rewrite ids_here_view. Qed.

  Lemma count_view fits t r :
    count fits (here (view_after t r)) =
    count (fun s => sees sc (run t) r s && fits (face_of A sc (S t) (run t) (sense (run t r)) s)) (robots sc).
  Proof. rewrite here_view, count_map. apply count_filter. Qed.
End Round.

Lemma pick_some v among r : pick v among = Some r -> In r among.
Proof.
  unfold pick. destruct (existsb _ _) eqn:offered.
  - intros [= <-]. now apply existsb_eqb_In.
  - destruct among; intros [= <-]. now left.
Qed.

Lemma pick_none v among : pick v among = None -> among = [].
Proof. unfold pick. now destruct (existsb _ _), among. Qed.

Global Arguments run : simpl never.
