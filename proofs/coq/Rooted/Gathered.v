(** Lemma 1: robots that are gathered after some round, and then run [rooted], disperse in n-1 more rounds. *)

From Ringcheck Require Export Lemmas.Round Rooted.Program.

Section Gathered.
  (** [dispersing] embeds the memory of [rooted] in that of [A]. *)
  Context {M} (A : algorithm M) (sc : scenario) (dispersing : rooted_memory -> M) (t0 : nat).
  Local Notation run := (run A sc).

  Hypothesis runs_rooted : forall v m, t0 < round v ->
    step A v (dispersing m) = (dispersing (fst (rooted_step v m)), snd (rooted_step v m)).
  Hypothesis ready : forall r, honest sc r ->
    memory (run t0 r) = dispersing None /\ settled (run t0 r) = false /\ terminated (run t0 r) = false.

  Let rank_of (r : nat) : nat := rank_in (neighbours sc (run t0) r) r.
  Let way_of (r : nat) : dir := port sc (node_at A sc t0 r).

  (** The place of [r] after [k] moves. *)
  Definition walked (r k : nat) : Z := place (run t0 r) + sign (way_of r) * Z.of_nat k.

  (** A robot walks until it has made as many moves as its rank. Rank 0 takes one round too. *)
  Lemma walks r k : honest sc r -> 1 <= k <= Nat.max 1 (rank_of r) ->
    let b := run (k + t0) r in
    place b = walked r (Nat.min k (rank_of r)) /\ sense b = way_of r /\ memory b = dispersing (Some (rank_of r - k)) /\
    settled b = (rank_of r <=? k) /\ terminated b = (rank_of r <=? k).
  Proof.
    intros Hr [started]. unfold walked. induction started as [|k started IH]; cbn zeta in *; cbn [Nat.add].
    - destruct (ready r Hr) as (fresh & unsettled & running).
      edestruct (honest_round A sc t0 r) as [-> turned -> -> moved]; [assumption..| |].
      { rewrite fresh. apply runs_rooted. cbn. lia. }
      rewrite place_next, moved, turned, unsettled. unfold rooted_step. rewrite rank_view. fold (rank_of r) (way_of r).
      destruct (rank_of r) as [|[|]]; cbn; rewrite ?orient_clockwise; repeat split; lia.
    - destruct IH as (at_place & facing & remembers & unsettled & running); [lia|].
      rewrite (proj2 (Nat.leb_gt _ _)) in unsettled, running by lia.
      edestruct (honest_round A sc (k + t0) r) as [-> turned -> -> moved]; [assumption..| |].
      { rewrite remembers. apply runs_rooted. cbn. lia. }
      rewrite place_next, moved, turned, unsettled, at_place, facing, !Nat.min_l by lia. unfold rooted_step.
      replace (rank_of r - S k) with (rank_of r - k - 1) by lia.
      destruct (Nat.leb_spec (rank_of r) (S k)), (rank_of r - k) as [|[|]] eqn:remaining; try lia;
        cbn -[Z.of_nat]; rewrite orient_clockwise; repeat split; lia.
  Qed.

  Lemma arrives r t : honest sc r -> Nat.max 1 (rank_of r) + t0 <= t ->
    place (run t r) = walked r (rank_of r) /\ settled (run t r) = true /\ terminated (run t r) = true.
  Proof.
    intros Hr late. destruct (walks r (Nat.max 1 (rank_of r)) Hr) as (at_place & _ & _ & has_settled & done); [lia|].
    rewrite Nat.min_r in at_place by lia. rewrite leb_correct in has_settled, done by lia.
    destruct (terminated_rests A sc _ _ r late done) as [-> ->]. eauto using terminated_for_good.
  Qed.

  Lemma settles_at_rank r t : honest sc r -> settled (run t r) = true -> place (run t r) = walked r (rank_of r).
  Proof.
    intros Hr has_settled. apply arrives; [assumption|].
    destruct (le_lt_dec t t0) as [early|started].
    - apply (settled_for_good A sc _ _ _ early) in has_settled. destruct (ready r Hr) as (_ & ? & _). congruence.
    - destruct (le_lt_dec (Nat.max 1 (rank_of r) + t0) t) as [|walking]; [assumption|].
      destruct (walks r (t - t0) Hr) as (_ & _ & _ & unsettled & _); [lia|].
      rewrite Nat.sub_add, has_settled, leb_correct_conv in unsettled by lia. discriminate.
  Qed.

  Lemma sees_itself r : honest sc r -> In r (neighbours sc (run t0) r).
  Proof. intros Hr. apply in_neighbours. repeat split; [apply Hr | now apply ready]. Qed.

  Lemma rank_below_size r : honest sc r -> rank_of r < size sc.
  Proof.
    intros Hr. eapply Nat.lt_le_trans; [now apply rank_in_lt_length, sees_itself|].
    etransitivity; [apply count_le_length | apply Nat.le_add_r].
  Qed.

  (** Gathered or not, each robot ends as far from its node as its rank there. *)
  Lemma ends_at_rank r : 2 <= size sc -> honest sc r ->
    let b := run (t0 + (size sc - 1)) r in
    place b = walked r (rank_of r) /\ settled b = true /\ terminated b = true.
  Proof. intros ? Hr. apply arrives; [assumption|]. pose proof (rank_below_size r Hr). lia. Qed.

  Hypothesis gathered : forall r s, honest sc r -> honest sc s -> node_at A sc t0 r = node_at A sc t0 s.

  Lemma settled_apart t r s : honest sc r -> honest sc s ->
    settled (run t r) = true -> settled (run t s) = true -> node_at A sc t r = node_at A sc t s -> r = s.
  Proof.
    intros Hr Hs r_settled s_settled. pose proof (gathered r s Hr Hs) as together.
    unfold node_at at 1 2. rewrite !settles_at_rank by assumption. unfold walked, way_of.
    rewrite (same_node_add _ _ _ _ together), together. intros same_end%same_node_close.
    - assert (same_rank : rank_of r = rank_of s) by (destruct (port _ _); unfold sign in same_end; lia).
      pose proof (sees_itself r Hr) as r_here. unfold rank_of in same_rank.
      rewrite (same_neighbours _ _ _ _ _ together) in same_rank, r_here.
      exact (rank_in_injective _ _ _ r_here (sees_itself s Hs) same_rank).
    - pose proof (rank_below_size r Hr). pose proof (rank_below_size s Hs). destruct (port _ _); unfold sign; lia.
  Qed.

  Theorem gathered_disperses : 2 <= size sc -> disperses A sc (t0 + (size sc - 1)).
  Proof.
    intros two. pose proof (fun r => ends_at_rank r two) as ends. split; [|split; [|split]].
    - intros t r s _. apply settled_apart.
    - intros r Hr. now apply ends.
    - intros r Hr. now apply ends.
    - intros r s Hr Hs. apply settled_apart; try assumption; now apply ends.
  Qed.
End Gathered.
