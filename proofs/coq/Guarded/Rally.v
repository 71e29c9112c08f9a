(** Lemma 6: if more than f honest robots have met robot 1, the rally gathers all on their node. *)

From Ringcheck Require Export Guarded.Quorum.

Section Rally.
  Context {R : guarded_run}.
  Hypothesis quorum : f < count joins (robots sc).

  Local Notation camp := (spot hunted 1).

  Definition claims (t s : nat) : bool :=
    if byzantine sc s then flag (lie sc (S t) s) else is_member (memory (world t s)).

  Definition stops (t r : nat) : bool := is_member (memory (world t r)) || (f <? count (claims t) (crowd t (spot t r))).

  Lemma round_of_rally k r : honest sc r -> k < n ->
    acts program sc (hunted + k) r
      (if S k =? n then Dispersing None else if stops (hunted + k) r then Member else Straggler)
      (if stops (hunted + k) r then stay else go Clockwise).
  Proof.
    intros Hr early. pose proof timeline. apply gathering_round; [assumption | lia |].
    unfold gather, rally. rewrite over_view, round_view, here_view, count_map, sees_its_crowd by lia.
    rewrite (count_ext _ (claims (hunted + k))).
    - fold (stops (hunted + k) r). destruct (stops _ _); now split_comparisons.
    - intros s _. unfold claims, face_of, exposed. now destruct (byzantine sc s).
  Qed.

  Inductive progress (k r : nat) : Prop :=
    | in_camp : spot (hunted + k) r = camp -> (k < n -> memory (world (hunted + k) r) = Member) -> progress k r
    | on_its_way : meets r = false -> has_walked hunted r k -> (forall j, j < k -> ahead_of hunted r j <> camp) ->
        (k < n -> is_member (memory (world (hunted + k) r)) = false) -> progress k r.

  Section Round.
    Context (k : nat) (early : k < n) (so_far : forall r, honest sc r -> progress k r).

    Lemma quorum_in_camp : f < count (claims (hunted + k)) (crowd (hunted + k) camp).
    Proof.
      apply (Nat.lt_le_trans _ _ _ quorum). unfold crowd. rewrite count_filter. apply count_le.
      intros s present [good%negb_true_iff met]%andb_prop. unfold claims.
      destruct (so_far s) as [-> remembers|]; [now split | | congruence]. now rewrite good, remembers, Z.eqb_refl.
    Qed.

    Lemma no_quorum_elsewhere v : v <> camp -> count (claims (hunted + k)) (crowd (hunted + k) v) <= f.
    Proof.
      intros elsewhere. etransitivity; [|apply (few_byzantine _ _ _ is_admissible)].
      unfold crowd. rewrite count_filter. apply count_le. intros s present [there%Z.eqb_eq claimed]%andb_prop.
      unfold claims in claimed. destruct (byzantine sc s) eqn:good; [reflexivity|].
      destruct (so_far s) as [|_ _ _ no_member]; [now split | congruence | now rewrite no_member in claimed].
    Qed.

    Lemma rallies_on r : honest sc r -> progress (S k) r.
    Proof.
      intros Hr. pose proof (round_of_rally k r Hr early) as acted. unfold stops in acted.
      destruct (Z.eq_dec (spot (hunted + k) r) camp) as [arrived|away].
      - rewrite arrived, (proj2 (Nat.ltb_lt _ _) quorum_in_camp), orb_true_r in acted.
        destruct acted as [remembers _ _ _ moved]. apply in_camp; rewrite Nat.add_succ_r.
        + now rewrite node_at_stays.
        + intros ?. rewrite remembers. now decide_comparisons.
      - destruct (so_far r Hr) as [|misses walked not_yet no_member]; [contradiction|].
        rewrite (no_member early), (proj2 (Nat.ltb_ge _ _) (no_quorum_elsewhere _ away)) in acted.
        apply on_its_way; [assumption | exact (walks_on _ _ _ _ walked acted) |..].
        + intros j ?. destruct (Nat.eq_dec j k) as [->|]; [now rewrite <- (proj1 walked) | apply not_yet; lia].
        + intros _. rewrite Nat.add_succ_r, (next_memory _ _ _ _ _ _ acted). now destruct (_ =? _).
    Qed.
  End Round.

  Lemma rallies k : k <= n -> forall r, honest sc r -> progress k r.
  Proof.
    induction k as [|k IH]; intros early r Hr; [|apply rallies_on; auto with arith].
    destruct (meets r) eqn:met.
    - destruct (meeting_makes_member r Hr met). apply in_camp; now rewrite Nat.add_0_r.
    - apply on_its_way; [assumption | apply sets_off | easy |]. rewrite Nat.add_0_r. auto using missing_makes_no_member.
  Qed.

  Lemma all_in_camp r : honest sc r -> spot rallied r = camp.
  Proof.
    intros Hr. destruct (rallies n (le_n n) r Hr) as [|_ _ not_yet _]; [assumption|].
    destruct (everyone_is_ahead hunted r hunted 1) as (k & early & there). now destruct (not_yet k).
  Qed.

  Lemma ready_to_disperse r : honest sc r -> memory (world rallied r) = Dispersing None.
  Proof.
    intros Hr. pose proof timeline. replace rallied with (S (hunted + (n - 1))) by lia.
    destruct (round_of_rally (n - 1) r Hr) as [-> _ _ _ _]; [lia | now decide_comparisons].
  Qed.
End Rally.
