(** Lemma 1 of the paper: a robot that does not settle records an ID that it still trusted.
    That is never its own, so it settles by round n. *)

From Ringcheck Require Export TimeOpt.HonestClaims.

Section RecordsANewId.
  Context (sc : scenario) (ascending : StronglySorted lt (robots sc)).
  Local Notation n := (size sc).
  Local Notation run := (run (time_opt n) sc).

  Lemma records_a_new_id t r : honest sc r -> t < n -> settled (run (S t) r) = false ->
    exists s, ~ In s (recorded sc t r) /\ incl (s :: recorded sc t r) (recorded sc (S t) r).
  Proof.
    intros Hr early unsettled. destruct (walks sc t r Hr early) as [settles _ _ ->]; [|assumption].
    rewrite settles in unsettled. apply orb_false_elim in unsettled as [_ (s & rival & trusted)%not_lists_all].
    exists s. split; [assumption|]. apply rivals_are_claimants in rival.
    intros s' [<- | old]; apply nodup_In, in_or_app; auto.
  Qed.

  Lemma records_only_others t r s : honest sc r -> t <= n -> settled (run t r) = false ->
    In s (recorded sc t r) -> In s (robots sc) /\ s <> r.
  Proof.
    intros Hr. induction t as [|t IH]; intros early unsettled; [easy|].
    rewrite (records_claimants _ _ _ (walks sc t r Hr early) unsettled), nodup_In, in_app_iff. intros [claims | old].
    - split; [apply (claimant_is_here sc t r s claims)|].
      intros ->. apply honest_claims in claims; auto. congruence.
    - auto using unsettled_before with arith.
  Qed.

  Lemma record_grows t r : honest sc r -> t <= n -> settled (run t r) = false ->
    NoDup (recorded sc t r) /\ t <= length (recorded sc t r).
  Proof.
    intros Hr. induction t as [|t IH]; intros early unsettled; [repeat constructor|]. split.
    - rewrite (records_claimants _ _ _ (walks sc t r Hr early) unsettled). apply NoDup_nodup.
    - destruct IH as [distinct long]; auto using unsettled_before with arith.
      destruct (records_a_new_id t r Hr early unsettled) as (s & new & grown).
      apply NoDup_incl_length in grown; [cbn [length] in grown; lia | now constructor].
  Qed.

  (** Otherwise it would have recorded n of the at most n-1 others. *)
  Lemma settles_by_round_n r : honest sc r -> settled (run n r) = true.
  Proof.
    intros Hr. apply not_false_is_true. intros unsettled.
    destruct (record_grows n r Hr (le_n n) unsettled) as [distinct long].
    pose proof (fun s => records_only_others n r s Hr (le_n n) unsettled) as others.
    enough (S (length (recorded sc n r)) <= length (robots sc)) by (unfold size in *; lia).
    apply (NoDup_incl_length (l := r :: recorded sc n r)).
    - constructor; [|assumption]. now intros [_ ?]%others.
    - apply incl_cons; [apply Hr|]. now intros s [? _]%others.
  Qed.
End RecordsANewId.
