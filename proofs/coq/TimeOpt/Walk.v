(** An honest robot walks one way until it suspects all its rivals. Then it stays, visible until round n ends. *)

From Ringcheck Require Export Lemmas.Round TimeOpt.Program.

Section Walk.
  Context (sc : scenario).
  Local Notation n := (size sc).
  Local Notation run := (run (time_opt n) sc).
  Local Notation node_at := (node_at (time_opt n) sc).

  (** What [r] has recorded by the end of round [t], and whom it reads in round [t+1]. *)
  Definition recorded (t r : nat) : list nat := suspects (memory (run t r)).
  Definition met (t r : nat) : list face := here (view_after (time_opt n) sc t r).

  Record walk_round (t r : nat) : Prop := {
    settles_if : settled (run (S t) r) = settled (run t r) || lists_all (recorded t r) (rivals r (met t r));
    keeps_sense : sense (run (S t) r) = sense (run t r);
    moves_unless_settled : entry (run (S t) r) = if settled (run (S t) r) then None else Some (sense (run t r));
    records_claimants :
      settled (run (S t) r) = false -> recorded (S t) r = nodup Nat.eq_dec (claimants (met t r) ++ recorded t r) }.

  Definition status_is_true (t r : nat) : Prop :=
    has_settled (memory (run t r)) = settled (run t r) /\ terminated (run t r) = settled (run t r) && (t =? n).

  Lemma one_round t r : honest sc r -> t < n -> status_is_true t r -> walk_round t r /\ status_is_true (S t) r.
  Proof.
    intros Hr early [knows running]. rewrite (proj2 (Nat.eqb_neq t n)), andb_false_r in running by lia.
    destruct (honest_round _ sc t r _ _ Hr running (surjective_pairing _)) as [remembers faces rests ends moved].
    rewrite faces in moved. revert remembers faces rests ends moved.
    cbn [step time_opt]. unfold time_opt_step, settle_or_move, status_is_true.
    rewrite knows, round_view, me_view. fold (recorded t r) (met t r).
    destruct (settled (run t r)) eqn:was_settled; [rewrite knows | destruct (lists_all _ _) eqn:free].
    (* It had settled, it settles now, or it moves on: each time, the claims can be read off the program. *)
    all: destruct (S t =? n); cbn -[nodup claimants]; intros remembers faces rests ends moved.
    all: repeat split; try unfold recorded at 1; fold (recorded t r).
    all: rewrite ?remembers, ?rests, ?moved, ?was_settled, ?free, ?orient_clockwise; easy.
  Qed.

  Lemma status t r : honest sc r -> t <= n -> status_is_true t r.
  Proof. intros Hr. induction t as [|t IH]; intros early; [now split | apply one_round; auto with arith]. Qed.

  Lemma walks t r : honest sc r -> t < n -> walk_round t r.
  Proof. intros Hr early. apply one_round; auto using status with arith. Qed.

  Lemma is_visible t r s :
    honest sc s -> t < n -> node_at t s = node_at t r -> In s (neighbours sc (run t) r).
  Proof.
    intros Hs early together. apply in_neighbours. repeat split; [apply Hs | assumption|].
    destruct (status t s Hs) as [_ ->]; [lia|]. rewrite (proj2 (Nat.eqb_neq t n)) by lia. apply andb_false_r.
  Qed.

  Lemma unsettled_before t r : settled (run (S t) r) = false -> settled (run t r) = false.
  Proof. rewrite <- !not_true_iff_false; eauto using settled_for_good. Qed.

  Lemma settler_stays t r : honest sc r -> t < n -> settled (run (S t) r) = true -> node_at (S t) r = node_at t r.
  Proof.
    intros Hr early now_settled. apply node_at_stays.
    now rewrite (moves_unless_settled _ _ (walks t r Hr early)), now_settled.
  Qed.

  (** The place of [r] after [k] moves. *)
  Definition path (r k : nat) : Z := start sc r + sign (sense (run 0 r)) * Z.of_nat k.

  Lemma sense_is_fixed t r : honest sc r -> t <= n -> sense (run t r) = sense (run 0 r).
  Proof.
    intros Hr. induction t as [|t IH]; intros early; [reflexivity|].
    rewrite (keeps_sense _ _ (walks t r Hr early)). apply IH. lia.
  Qed.

  Lemma on_its_path t r : honest sc r -> t <= n -> settled (run t r) = false -> place (run t r) = path r t.
  Proof.
    intros Hr. unfold path. induction t as [|t IH]; intros early unsettled.
    - change (place (run 0 r)) with (start sc r). lia.
    - rewrite place_next, (moves_unless_settled _ _ (walks t r Hr early)), unsettled.
      rewrite IH, (sense_is_fixed t) by auto using unsettled_before with arith. cbn [offset]. lia.
  Qed.
End Walk.
