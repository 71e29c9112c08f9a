(** Lemma 2: a robot that meets robot 1 in the hunt stays with it, and any other keeps to the path of its role. *)

From Ringcheck Require Export Guarded.FewGroups.

Section Paths.
  Context {R : guarded_run}.

  (** The end of the [k]-th round of a pass. *)
  Definition time (pass k : nat) : nat := merged + (pass * (n + 1) + k).

  Lemma time_next pass k : time pass (S k) = S (time pass k).
  Proof. unfold time. lia. Qed.

  Lemma in_hunt pass k : pass < passes D -> k <= n -> merged <= time pass k < hunted.
  Proof. unfold time, hunt_end. nia. Qed.

  Lemma round_of_hunt t r m a : honest sc r -> merged <= t < hunted ->
    hunt D n ((t - merged) / (n + 1)) ((t - merged) mod (n + 1)) (view_at t r) (memory (world t r)) = (m, a) ->
    acts program sc t r m a.
  Proof.
    intros Hr during answer. pose proof timeline. apply gathering_round; [assumption | lia |].
    unfold gather. rewrite over_view. now decide_comparisons.
  Qed.

  Lemma robot_one_here t r : t < hunted -> reflect (spot t r = spot t 1) (is_here (view_at t r) 1).
  Proof.
    intros. pose proof timeline. apply iff_reflect. rewrite is_here_view, sees_its_crowd, in_crowd by lia.
    pose proof robot_one. intuition.
  Qed.

  (** * Those who meet robot 1 *)

  Definition meets (r : nat) : bool := existsb (fun t => spot t r =? spot t 1)%Z (seq merged (hunted - merged)).

  Lemma meets_iff r : meets r = true <-> exists t, merged <= t < hunted /\ spot t r = spot t 1.
  Proof.
    unfold meets. rewrite existsb_exists. setoid_rewrite in_seq. setoid_rewrite Z.eqb_eq.
    split; intros (t & ? & ?); exists t; (split; [lia | assumption]).
  Qed.

  Definition member (t r : nat) : Prop := memory (world t r) = Member /\ spot t r = spot t 1.

  Lemma joins_robot_one t r : honest sc r -> merged <= t < hunted -> spot t r = spot t 1 -> member (S t) r.
  Proof.
    intros Hr during together. pose proof timeline.
    assert (acted : acts program sc t r Member (if r =? 1 then stay else follow 1)).
    { apply round_of_hunt; [assumption..|]. unfold hunt. rewrite me_view.
      now destruct (r =? 1), (robot_one_here t r (proj2 during)). }
    split; [apply acted|]. destruct (Nat.eqb_spec r 1) as [->|]; [reflexivity|].
    apply move_together, (follows t r Member); [assumption | lia | assumption |].
    apply in_crowd. auto using robot_one.
  Qed.

  Lemma meeting_makes_member r : honest sc r -> meets r = true -> member hunted r.
  Proof.
    intros Hr (t & during & together)%meets_iff.
    enough (stays : forall later, t < later -> later <= hunted -> member later r) by now apply stays.
    induction 1 as [|later ? IH]; intros ?; apply joins_robot_one; try (assumption || lia). apply IH. lia.
  Qed.

  (** * Those who do not *)

  Definition team (r : nat) : nat := rank_in (crowd merged (spot merged r)) r mod teams D.

  (** How far a role has gone clockwise after [k] rounds of a pass. *)
  Definition travel (part : role) (k : nat) : nat :=
    match part with Guard => 0 | Front => Nat.min k n | Back => k - 1 end.

  Definition path (home : Z) (part : role) (k : nat) : Z :=
    node sc (home + sign (port sc home) * Z.of_nat (travel part k)).

  Lemma path_starts_home home part : path home part 0 = node sc home.
  Proof. unfold path. f_equal. destruct part; cbn; lia. Qed.

  Lemma path_ends_home home part : path home part (S n) = node sc home.
  Proof.
    apply (same_node_laps sc (match part with Guard => 0 | _ => sign (port sc home) end)).
    rewrite size_n. unfold travel. rewrite Nat.min_r by lia. replace (S n - 1) with n by lia. destruct part; lia.
  Qed.

  Section Straggler.
    Context (r : nat) (Hr : honest sc r) (misses : meets r = false).
    Local Notation home := (spot merged r).

    Lemma apart t : merged <= t < hunted -> spot t r <> spot t 1.
    Proof. intros during together. rewrite (proj2 (meets_iff r)) in misses; [discriminate | eauto]. Qed.

    Definition has_team (t : nat) : Prop := memory (world t r) = Hunting (team r) /\ sense (world t r) = port sc home.

    Lemma patrols pass k : pass < passes D -> k <= n -> time pass k = merged \/ has_team (time pass k) ->
      has_team (S (time pass k)) /\
      offset (entry (world (S (time pass k)) r)) =
        let part := role_of D pass (team r) in
        (sign (port sc home) * (Z.of_nat (travel part (S k)) - Z.of_nat (travel part k)))%Z.
    Proof.
      intros is_pass early ready. pose proof (in_hunt pass k is_pass early) as during. pose proof timeline.
      set (part := role_of D pass (team r)). set (t := time pass k) in *.
      assert (exists resetting, acts program sc t r (Hunting (team r)) (reset_if resetting (patrol n part k)) /\
                (if resetting then port sc (spot t r) else sense (world t r)) = port sc home)
        as (resetting & [remembers turned _ _ moved] & facing).
      { pose proof (round_of_hunt t r) as acted. pose proof (apart t during) as away.
        rewrite <- (Nat.div_unique (t - merged) (n + 1) pass k), <- (Nat.mod_unique (t - merged) (n + 1) pass k)
          in acted by (unfold t, time; lia).
        unfold hunt in acted. rewrite me_view in acted.
        destruct (Nat.eqb_spec r 1) as [|_], (robot_one_here t r (proj2 during)) as [|_]; try congruence.
        destruct ready as [first|[remembers facing]]; [exists true | exists false];
          (split; [apply acted; auto | congruence]).
        - now rewrite first, still_merging, rank_view, sees_its_crowd by (assumption || lia).
        - rewrite remembers. fold part. unfold patrol. now destruct part, (k =? n), (k =? 0). }
      cbn [reset_if resets moves] in *. rewrite facing in turned. split; [now split|].
      rewrite moved, turned. unfold patrol, travel.
      destruct part; split_comparisons; destruct (port sc home);
        cbn [stay go just moves offset orient opposite sign]; lia.
    Qed.

    Definition on_path (pass k : nat) : Prop :=
      spot (time pass k) r = path home (role_of D pass (team r)) k /\ (time pass k = merged \/ has_team (time pass k)).

    Lemma keeps_to_pass pass k : pass < passes D -> k <= S n -> on_path pass 0 -> on_path pass k.
    Proof.
      intros is_pass early starts. induction k as [|k IH]; [assumption|]. destruct IH as [there ready]; [lia|].
      destruct (patrols pass k) as [keeps_team moved]; [assumption | lia | assumption |].
      unfold on_path. rewrite time_next. split; [|now right].
      unfold node_at at 1. rewrite place_next, moved. apply (same_node_shift _ _ _ _ _ there). cbn zeta. lia.
    Qed.

    Lemma starts_each_pass pass : pass <= passes D -> on_path pass 0.
    Proof.
      induction pass as [|pass IH]; intros is_pass; unfold on_path; rewrite path_starts_home.
      - replace (time 0 0) with merged by (unfold time; lia). split; [symmetry; apply node_node | now left].
      - replace (time (S pass) 0) with (time pass (S n)) by (unfold time; lia).
        rewrite <- (path_ends_home home (role_of D pass (team r))). apply keeps_to_pass, IH; lia.
    Qed.

    Lemma path_misses_robot_one pass k : pass < passes D -> k <= n ->
      path home (role_of D pass (team r)) k <> spot (time pass k) 1.
    Proof.
      intros is_pass early. destruct (keeps_to_pass pass k) as [<- _]; auto using starts_each_pass with arith.
      now apply apart, in_hunt.
    Qed.

    Lemma missing_makes_no_member : is_member (memory (world hunted r)) = false.
    Proof.
      destruct (starts_each_pass (passes D)) as [_ ready]; [reflexivity|]. pose proof timeline.
      replace (time (passes D) 0) with hunted in ready by (unfold time, hunt_end; lia).
      destruct ready as [|[-> _]]; [lia | reflexivity].
    Qed.
  End Straggler.
End Paths.
