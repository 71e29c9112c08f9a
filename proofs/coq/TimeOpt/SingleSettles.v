(** Lemma 2 of the paper: no two honest robots settle on one node. *)

From Ringcheck Require Export TimeOpt.BlacklistIsByzantine.

Section SingleSettles.
  Context (sc : scenario) (ascending : StronglySorted lt (robots sc)).
  Local Notation n := (size sc).
  Local Notation run := (run (time_opt n) sc).
  Local Notation node_at := (node_at (time_opt n) sc).

  (** [r] gives way to an honest [s] that has settled here, or is lower and settles now. *)
  Lemma gives_way t r s :
    honest sc r -> honest sc s -> t < n -> node_at t s = node_at t r -> settled (run t r) = false ->
    settled (run (S t) s) = true -> settled (run t s) = true \/ s < r -> settled (run (S t) r) = false.
  Proof.
    intros Hr Hs early together unsettled claims precedes.
    rewrite (settles_if _ _ _ (walks sc t r Hr early)), unsettled.
    apply not_true_is_false. intros suspects_rivals%lists_all_spec.
    apply (blacklist_is_byzantine sc ascending t r s); auto using honest_rival.
  Qed.

  Lemma single_settles : no_double_settle (time_opt n) sc n.
  Proof.
    intros t r s early Hr Hs. induction t as [|t IH]; [discriminate|].
    intros r_claims s_claims. rewrite !settler_stays by assumption. intros together.
    pose proof (gives_way t r s Hr Hs early (eq_sym together)) as r_gives_way.
    pose proof (gives_way t s r Hs Hr early together) as s_gives_way.
    destruct (settled (run t r)), (settled (run t s)).
    - (* Both had settled. *) auto with arith.
    - (* Only r had. *) rewrite s_gives_way in s_claims; auto; discriminate.
    - (* Only s had. *) rewrite r_gives_way in r_claims; auto; discriminate.
    - (* Both settle now, but the higher one gives way. *)
      destruct (Nat.lt_total r s) as [lower | [same | higher]]; [|assumption|].
      + rewrite s_gives_way in s_claims; auto; discriminate.
      + rewrite r_gives_way in r_claims; auto; discriminate.
  Qed.
End SingleSettles.
