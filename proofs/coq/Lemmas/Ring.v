(** Directions, and which places are one node. *)

From Coq Require Export Lia.
From Ringcheck Require Export Vocabulary.

Lemma orient_twice sense d : orient sense (orient sense d) = d.
Proof. now destruct sense, d. Qed.

Lemma orient_clockwise sense : orient sense Clockwise = sense.
Proof. now destruct sense. Qed.

Lemma sign_cases d : (d = Plus /\ sign d = 1 \/ d = Minus /\ sign d = -1)%Z.
Proof. destruct d; auto. Qed.

Lemma offset_bounds move : (-1 <= offset move <= 1)%Z.
Proof. destruct move as [[]|]; simpl; lia. Qed.

Lemma points_iff w pointer : points w pointer = true <-> pointer = Some w.
Proof. destruct w, pointer as [[]|]; simpl; split; congruence. Qed.

Lemma points_orient sense w pointer : points w (option_map (orient sense) pointer) = points (orient sense w) pointer.
Proof. now destruct sense, w, pointer as [[]|]. Qed.

Section Ring.
  Context (sc : scenario).
  Local Open Scope Z_scope.
  Local Notation n := (Z.of_nat (size sc)).

  Lemma node_node a : node sc (node sc a) = node sc a.
  Proof. apply Zmod_mod. Qed.

  Lemma node_small a : 0 <= a < n -> node sc a = a.
  Proof. apply Z.mod_small. Qed.

  Lemma node_bounds a : (0 < size sc)%nat -> 0 <= node sc a < n.
  Proof. intros. apply Z.mod_pos_bound. lia. Qed.

  Lemma same_node_iff a b : node sc a = node sc b <-> exists laps, a = b + laps * n.
  Proof.
    unfold node. split.
    - intros same. exists (a / n - b / n).
      pose proof (Z_div_mod_eq_full a n). pose proof (Z_div_mod_eq_full b n). lia.
    - intros [laps ->]. apply Z_mod_plus_full.
  Qed.

  Lemma same_node_laps laps a b : a = b + laps * n -> node sc a = node sc b.
  Proof. intros. apply same_node_iff. eauto. Qed.

  (** Only the difference of two places counts. *)
  Lemma same_node_shift a b c d : node sc a = node sc b -> c - d = a - b -> node sc c = node sc d.
  Proof. intros [laps ->]%same_node_iff ?. apply (same_node_laps laps). lia. Qed.

  Lemma same_node_add a b c : node sc a = node sc b -> node sc (a + c) = node sc (b + c).
  Proof. intros same. apply (same_node_shift _ _ _ _ same). lia. Qed.

  (** A form that [lia] can use. *)
  Lemma same_node_cases a b :
    node sc a = node sc b -> a - b <= -2 * n \/ a - b = - n \/ a = b \/ a - b = n \/ 2 * n <= a - b.
  Proof.
    intros [laps ->]%same_node_iff.
    assert (laps <= -2 \/ laps = -1 \/ laps = 0 \/ laps = 1 \/ 2 <= laps) as [|[->|[->|[->|]]]] by lia;
      [left; nia | lia.. | do 4 right; nia].
  Qed.

  Lemma same_node_close a b : node sc a = node sc b -> - n < a - b < n -> a = b.
  Proof. intros ?%same_node_cases. lia. Qed.

  (** A walk in one direction is on every node within n-1 moves. *)
  Lemma walk_reaches a d b :
    (0 < size sc)%nat -> exists k, (k < size sc)%nat /\ node sc (a + sign d * Z.of_nat k) = node sc b.
  Proof.
    intros nonempty. pose proof (node_bounds (sign d * (b - a)) nonempty).
    exists (Z.to_nat (node sc (sign d * (b - a)))). split; [lia|]. rewrite Z2Nat.id by lia.
    destruct (proj1 (same_node_iff _ _) (node_node (sign d * (b - a)))) as [laps ->].
    apply (same_node_laps (sign d * laps)). destruct d; unfold sign; lia.
  Qed.
End Ring.
