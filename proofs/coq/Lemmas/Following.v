(** A follower makes its leader's move: the bound on the length of a chain never cuts one short. *)

From Ringcheck Require Import Lemmas.Counting.

Section Following.
  Context {M} (A : algorithm M) (sc : scenario) (t : nat) (w : nat -> body M).
  Local Notation move_within := (move_within A sc t w).

  Let moves_within (links r : nat) : bool := if move_within links r then true else false.

  (** Each robot has a move of its own, or a leader. *)
  Lemma own_move_or_leader r :
    (exists move, forall links, move_within (S links) r = move) \/
    (exists s, In s (robots sc) /\ forall links, move_within (S links) r = move_within links s).
  Proof.
    cbn [Model.move_within]. destruct (byzantine sc r); [eauto|].
    destruct (moves _) as [| |s]; [eauto..|]. destruct (existsb _ _) eqn:present; [|eauto].
    apply existsb_eqb_In, filter_In in present as []. eauto.
  Qed.

  Lemma one_more_link links r d : move_within links r = Some d -> move_within (S links) r = Some d.
  Proof.
    revert r. induction links as [|links IH]; [discriminate|]. intros r.
    destruct (own_move_or_leader r) as [[move own]|(s & _ & led)].
    - now rewrite !own.
    - rewrite !led. apply IH.
  Qed.

  (** A chain that needs all its links has that many robots. *)
  Lemma long_chain links r d :
    In r (robots sc) -> move_within links r = None -> move_within (S links) r = Some d ->
    links < count (moves_within (S links)) (robots sc).
  Proof.
    revert r. induction links as [|links IH]; intros r Hr short long.
    - apply count_pos. exists r. unfold moves_within. now rewrite long.
    - assert (count (moves_within (S links)) (robots sc) < count (moves_within (S (S links))) (robots sc)).
      { apply count_lt with r; unfold moves_within; [|assumption | now rewrite short | now rewrite long].
        intros s _. destruct (move_within (S links) s) eqn:moved; [|discriminate].
        now rewrite (one_more_link _ _ _ moved). }
      destruct (own_move_or_leader r) as [[move own]|(s & Hs & led)].
      + rewrite own in short, long. congruence.
      + rewrite led in short, long. specialize (IH s Hs short long). lia.
  Qed.

  Lemma follower_moves_with_leader r s :
    honest sc r -> moves (snd (decision A sc t w r)) = Follow s -> In s (neighbours sc w r) ->
    move_within (size sc) r = move_within (size sc) s.
  Proof.
    intros [Hr not_byzantine] follows present.
    destruct (size sc) as [|links] eqn:n; [reflexivity|].
    assert (led : move_within (S links) r = move_within links s).
    { cbn [Model.move_within]. now rewrite not_byzantine, follows, (proj2 (existsb_eqb_In _ _) present). }
    rewrite led. destruct (move_within links s) eqn:short; [symmetry; now apply one_more_link|].
    destruct (move_within (S links) s) eqn:long; [exfalso | reflexivity].
    apply filter_In in present as [Hs _]. pose proof (long_chain _ _ _ Hs short long).
    assert (count (moves_within (S links)) (robots sc) < length (robots sc)); [|unfold size in n; lia].
    apply count_lt_length with r; [assumption|]. unfold moves_within. now rewrite led.
  Qed.
End Following.
