(** When the sweep takes a waiting robot along. *)

From Ringcheck Require Export Opt.Members Opt.Quorum.

Section Joining.
  Context {R : opt_run}.

  Definition sweeps (d : dir) (s : nat) : bool := honest_member s && points d (Some (sweep_way s)).
  Definition sweepers (d : dir) : nat := count (sweeps d) (robots sc).

  (** The members that go [d] are at the home of [r] at time [k]. *)
  Definition passes (d : dir) (k r : nat) : Prop := node sc (home 1 + sign d * Z.of_nat k) = home r.

  Lemma sweeps_iff d s : sweeps d s = true <-> byzantine sc s = false /\ is_member s = true /\ sweep_way s = d.
  Proof. unfold sweeps, honest_member. rewrite !andb_true_iff, negb_true_iff, points_iff. intuition congruence. Qed.

  Lemma two_sweeps : members = sweepers Plus + sweepers Minus.
  Proof.
    unfold members. rewrite (count_split _ (fun s => points Plus (Some (sweep_way s)))). f_equal.
    apply count_ext. intros s _. unfold sweeps. now destruct (sweep_way s).
  Qed.

  Lemma passes_once d r :
    is_member r = false -> exists k, 0 < k < n /\ passes d k r /\ forall j, j < k -> ~ passes d j r.
  Proof.
    intros outside%Z.eqb_neq. pose proof three_nodes. pose proof size_n.
    destruct (walk_reaches sc (home 1) d (home r)) as (k & early & there); [lia|]. rewrite node_node_at in there.
    exists k. repeat split; [|lia | assumption |].
    - destruct k; [|lia]. rewrite Z.mul_0_r, Z.add_0_r, node_node_at in there. congruence.
    - intros j earlier before. unfold passes in before. rewrite <- there in before.
      apply same_node_close in before; destruct d; unfold sign in *; lia.
  Qed.

  Lemma sweepers_vote d k r : 0 < k < n -> passes d k r -> sweepers d <= votes k (home r) d.
  Proof. intros during there. apply count_le. intros s Hs voter%sweeps_iff. now apply honest_vote. Qed.

  Lemma votes_without_members d k r : k < n ->
    (forall s, In s (robots sc) -> sweeps d s = true -> ~ passes d k r) -> votes k (home r) d <= f.
  Proof.
    intros early absent. etransitivity; [|apply (few_byzantine _ _ _ is_admissible)]. apply count_le. intros s Hs voted.
    destruct (byzantine sc s) eqn:good; [reflexivity|]. apply honest_vote in voted; [|easy..].
    destruct (absent s); now rewrite ?sweeps_iff.
  Qed.

  (** More than f members that all sweep one way take everybody along. *)
  Lemma united_sweep_gathers d : f < members -> (forall s, honest sc s -> is_member s = true -> sweep_way s = d) ->
    forall r, honest sc r -> spot (3 * n + 1) r = home 1.
  Proof.
    intros quorum united r Hr. destruct (is_member r) eqn:outside; [now apply member_returns|].
    destruct (passes_once d r outside) as (k & during & there & not_before).
    assert (nobody_against : forall s, In s (robots sc) -> sweeps (opposite d) s = false).
    { intros s Hs. apply not_true_iff_false. intros (good & member & way)%sweeps_iff.
      rewrite united in way by easy. now destruct d. }
    apply (joins_the_sweep r Hr outside k d); [lia | | | assumption].
    - (* Until the members come, only Byzantine robots vote. *)
      intros j earlier. apply no_quorum, only_byzantine_vote.
      intros d' s Hs (_ & member & <- & passing)%honest_vote; [|easy | lia].
      rewrite united in passing by assumption. now apply (not_before j).
    - (* Then they outvote those. *)
      assert (votes k (home r) (opposite d) <= f).
      { apply votes_without_members; [lia|]. intros s Hs. now rewrite nobody_against. }
      pose proof (sweepers_vote d k r during there). pose proof two_sweeps.
      assert (sweepers (opposite d) = 0) by now apply count_none.
      apply majority; unfold turnout; destruct (quorum_per_port options), d; cbn [opposite] in *; lia.
  Qed.

  Lemma behind_a_verdict k r d : verdict k r = Some d ->
    votes k (home r) (opposite d) <= votes k (home r) d /\
    f < votes k (home r) d + if quorum_per_port options then 0 else votes k (home r) (opposite d).
  Proof.
    unfold verdict. cbn zeta. destruct (quorum_per_port options), (tie_waits options), d; cbn [opposite];
      split_comparisons; easy || lia.
  Qed.

  Lemma first_verdict r k :
    (forall j, j < k -> verdict j r = None) \/
    exists first d, first < k /\ verdict first r = Some d /\ forall j, j < first -> verdict j r = None.
  Proof.
    induction k as [|k [none|(first & d & ? & ?)]]; [now left | | right; exists first, d; auto].
    destruct (verdict k r) as [d|] eqn:latest; [right; exists k, d; auto | left].
    intros j ?. destruct (Nat.eq_dec j k) as [->|earlier]; [assumption | apply none; lia].
  Qed.

  Hypothesis tie_goes : tie_waits options = false.

  Lemma sweep_forces_verdict d k r : f < sweepers d -> 0 < k < n -> passes d k r -> verdict k r <> None.
  Proof.
    intros quorum during there. pose proof (sweepers_vote d k r during there). unfold verdict.
    cbn zeta. rewrite tie_goes.
    destruct (quorum_per_port options), d; now split_comparisons.
  Qed.

  (** With more than f members of one sense, a waiting robot does set off. It remains to show that it is not misled. *)
  Lemma joins_unless_misled e r : f < sweepers e -> honest sc r ->
    (forall k d, k < n -> verdict k r = Some d -> (forall j, j < k -> verdict j r = None) -> is_member r = false ->
       passes d k r) ->
    spot (3 * n + 1) r = home 1.
  Proof.
    intros quorum Hr not_misled. destruct (is_member r) eqn:outside; [now apply member_returns|].
    destruct (first_verdict r n) as [none|(k & d & early & decided & none)].
    - destruct (passes_once e r outside) as (k & during & there & _).
      destruct (sweep_forces_verdict e k r); auto. now apply none.
    - apply (joins_the_sweep r Hr outside k d); auto. now apply not_misled.
  Qed.
End Joining.
