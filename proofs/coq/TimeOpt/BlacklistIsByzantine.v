(** Observation 1 of the paper: no honest robot meets an honest robot that it has recorded. *)

From Ringcheck Require Export TimeOpt.HonestClaims.

Section BlacklistIsByzantine.
  Context (sc : scenario) (ascending : StronglySorted lt (robots sc)).
  Local Notation n := (size sc).
  Local Notation run := (run (time_opt n) sc).
  Local Notation node_at := (node_at (time_opt n) sc).

  (** An honest robot that [r] has recorded is settled on a node that [r] has left. *)
  Lemma recorded_is_behind t r s :
    honest sc r -> honest sc s -> t <= n -> settled (run t r) = false -> In s (recorded sc t r) ->
    settled (run t s) = true /\ exists k, k < t /\ node_at t s = node sc (path sc r k).
  Proof.
    intros Hr Hs. induction t as [|t IH]; intros early unsettled; [easy|].
    pose proof (unsettled_before sc t r unsettled) as was_unsettled.
    rewrite (records_claimants _ _ _ (walks sc t r Hr early) unsettled), nodup_In, in_app_iff. intros [claims | old].
    - (* Recorded in this round: s settles on the node that r leaves. *)
      destruct (claimant_is_here sc t r s claims) as [_ together].
      apply honest_claims in claims; [|assumption..]. split; [assumption|].
      exists t. rewrite settler_stays, together, <- on_its_path by auto with arith. auto.
    - (* Recorded earlier: s has not moved since. *)
      destruct IH as (rests & k & earlier & behind); [lia | assumption..|].
      apply (settled_for_good _ _ t (S t)) in rests; [|lia]. split; [assumption|].
      exists k. rewrite settler_stays by assumption. auto.
  Qed.

  (** Before round n ends, [r] has not come round. *)
  Lemma blacklist_is_byzantine t r s :
    honest sc r -> honest sc s -> t < n -> settled (run t r) = false -> In s (recorded sc t r) ->
    node_at t s <> node_at t r.
  Proof.
    intros Hr Hs early unsettled suspected.
    destruct (recorded_is_behind t r s) as (_ & k & earlier & ->); auto with arith.
    unfold Model.node_at. rewrite on_its_path by auto with arith. unfold path.
    intros same%same_node_close; destruct (sense (run 0 r)); unfold sign in *; lia.
  Qed.
End BlacklistIsByzantine.
