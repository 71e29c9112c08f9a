(** Every robot on a node foresees exactly which honest robots there end the round settled. *)

From Ringcheck Require Export TimeOpt.Claimants TimeOpt.Walk.

Section HonestClaims.
  Context (sc : scenario) (ascending : StronglySorted lt (robots sc)).
  Local Notation n := (size sc).
  Local Notation run := (run (time_opt n) sc).
  Local Notation node_at := (node_at (time_opt n) sc).
  Local Notation read t reader := (face_of (time_opt n) sc (S t) (run t) reader).

  Lemma shows_the_truth t reader s : honest sc s -> t <= n ->
    flag (shown (read t reader s)) = settled (run t s) /\ listed (shown (read t reader s)) = recorded sc t s.
  Proof.
    intros Hs early. destruct (status sc t s Hs early) as [<- _].
    unfold face_of, exposed. now rewrite (proj2 Hs).
  Qed.

  Lemma claimant_is_here t r s : In s (claimants (met sc t r)) -> In s (robots sc) /\ node_at t s = node_at t r.
  Proof. intros present%claimants_are_here; [apply in_neighbours in present; tauto | reflexivity]. Qed.

  Lemma claimants_agree t r s : node_at t s = node_at t r -> claimants (met sc t s) = claimants (met sc t r).
  Proof.
    intros together. unfold met. rewrite !here_view, (same_neighbours _ _ _ _ _ together). now apply same_claimants.
  Qed.

  Lemma honest_claims t r s : honest sc s -> t < n -> node_at t s = node_at t r ->
    In s (claimants (met sc t r)) <-> settled (run (S t) s) = true.
  Proof.
    intros Hs early together.
    rewrite <- (claimants_agree t r s together), (settles_if _ _ _ (walks sc t s Hs early)).
    destruct (shows_the_truth t (sense (run t s)) s Hs) as [<- <-]; [lia|].
    apply claims_iff; auto using neighbours_ascend, is_visible.
  Qed.

  Lemma honest_rival t r s : honest sc s -> t < n -> node_at t s = node_at t r ->
    settled (run (S t) s) = true -> settled (run t s) = true \/ s < r -> In s (rivals r (met sc t r)).
  Proof.
    intros Hs early together claims precedes. apply is_rival; [reflexivity | now apply honest_claims|].
    destruct (shows_the_truth t (sense (run t r)) s Hs) as [-> _]; [lia | assumption].
  Qed.
End HonestClaims.
