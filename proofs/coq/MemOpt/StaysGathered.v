(** After an honest leader's stage, the honest robots end every stage gathered. *)

From Ringcheck Require Export MemOpt.HonestStageGathers.

Section StaysGathered.
  Context (sc : scenario) (stages : nat).
  Local Notation n := (size sc).
  Local Notation node_at := (node_at (mem_opt_in_stages n stages) sc).

  (** Two followers on one node read the same heading, whatever the leader shows. *)
  Lemma followers_stay_together k j r s :
    k < stages -> honest sc r -> honest sc s -> r <> S k -> s <> S k -> node_at (k * n) r = node_at (k * n) s ->
    j <= n -> course sc stages k j r = course sc stages k j s /\ node_at (j + k * n) r = node_at (j + k * n) s.
  Proof.
    intros gathering Hr Hs r_follows%Nat.eqb_neq s_follows%Nat.eqb_neq at_start.
    induction j as [|j IH]; intros within; [now split|]. destruct IH as [same_course together]; [lia|].
    assert (same_move : course sc stages k (S j) r = course sc stages k (S j) s).
    { rewrite !takes_course by now apply in_stage. unfold next_course, signal.
      now rewrite r_follows, s_follows, same_course, (same_neighbours _ _ _ _ _ together). }
    split; [assumption | now apply move_together].
  Qed.

  Lemma stays_gathered leader k r s : honest sc leader -> 1 <= leader <= k -> k <= stages ->
    honest sc r -> honest sc s -> node_at (k * n) r = node_at (k * n) s.
  Proof.
    intros honest_leader led gathering Hr Hs. induction k as [|k IH]; [lia|].
    assert (honest sc (S k) \/ leader <> S k /\ r <> S k /\ s <> S k) as [honest_stage | (earlier & ? & ?)].
    { destruct (Nat.eq_dec leader (S k)), (Nat.eq_dec r (S k)), (Nat.eq_dec s (S k)); subst; auto. }
    - now rewrite (honest_stage_gathers sc stages k gathering honest_stage r),
                  (honest_stage_gathers sc stages k gathering honest_stage s).
    - apply (followers_stay_together k n); auto. apply IH; lia.
  Qed.
End StaysGathered.
