(** Sub-phase 2: an honest robot keeps to its subgroup's path until it meets robot 1, and then stays with it.
    Time [k] is the end of round n+k. *)

From Ringcheck Require Export Opt.Leaders.

Section Search.
  Context {R : opt_run}.

  Definition role (r : nat) : opt_memory := role_of (length (company n r)) (rank_in (company n r) r).
  Definition orientation (r : nat) : dir := port sc (spot n r).

  (** How far a role has gone clockwise at time [k]. *)
  Definition travel (m : opt_memory) (k : nat) : Z :=
    match m with
    | Searching LU => Z.of_nat (Nat.min k n)
    | Searching LL => Z.of_nat (k - 1)
    | Searching UU => - Z.of_nat (Nat.min k n)
    | Searching UL => - Z.of_nat (k - 1)
    | _ => 0
    end.

  (** The path of the role [m] from the node of [r]. *)
  Definition path (r : nat) (m : opt_memory) (k : nat) : Z := node sc (spot n r + sign (orientation r) * travel m k).
  Definition meets (r : nat) (m : opt_memory) (k : nat) : Prop := path r m k = spot (n + k) 1.

  Definition is_member (r : nat) : bool := (spot (2 * n + 1) r =? spot (2 * n + 1) 1)%Z.

  Lemma role_cases r : role r = SmallGroup \/ exists part, role r = Searching part.
  Proof. unfold role, role_of. destruct (_ <? _); eauto. Qed.

  Lemma path_start r m : path r m 0 = spot n r.
  Proof.
    unfold path. replace (travel m 0) with 0%Z by now destruct m as [| | | | |[]| | | |].
    rewrite Z.mul_0_r, Z.add_0_r. apply node_node.
  Qed.

  Lemma round_of_sub_phase_2 k r m a : honest sc r -> k <= n ->
    sub_phase_2 options n (view_at (n + k) r) (memory (world (n + k) r)) = (m, a) -> acts program sc (n + k) r m a.
  Proof.
    intros Hr early answer. apply gathering_round; [assumption | lia |].
    unfold gather. rewrite round_view. now decide_comparisons.
  Qed.

  Definition in_sub_phase_2 (m : opt_memory) : Prop :=
    match m with WithRobotOne | SmallGroup | Searching _ => True | _ => False end.

  Lemma sub_phase_2_resets_once v m : m = Grouped \/ in_sub_phase_2 m ->
    let (next, a) := sub_phase_2 options n v m in
    in_sub_phase_2 next /\ resets a = match m with Grouped => true | _ => false end.
  Proof.
    intros before. unfold sub_phase_2. destruct (me v =? 1); [easy|]. destruct (_ && _); [easy|].
    split; [|reflexivity]. destruct before as [->|]; [|now destruct m]. unfold role_of. now destruct (_ <? _).
  Qed.

  Lemma keeps_orientation k r : honest sc r -> 1 <= k <= n + 1 ->
    in_sub_phase_2 (memory (world (n + k) r)) /\ sense (world (n + k) r) = orientation r.
  Proof.
    intros Hr. induction k as [|k IH]; intros during; [lia|]. rewrite Nat.add_succ_r.
    pose proof (sub_phase_2_resets_once (view_at (n + k) r) (memory (world (n + k) r))) as once.
    destruct (sub_phase_2 _ _ _ _) as [m a] eqn:answer.
    destruct (round_of_sub_phase_2 k r m a) as [-> -> _ _ _]; [assumption | lia | assumption |].
    destruct k as [|k].
    - rewrite Nat.add_0_r, all_grouped in * by assumption. destruct once as [? ->]; auto.
    - destruct IH as [before <-]; [lia|]. destruct once as [? ->]; [auto|]. now destruct (memory _).
  Qed.

  Lemma honest_robot_one_stays k : honest sc 1 -> k <= n + 1 -> spot (n + k) 1 = spot n 1.
  Proof.
    intros Hr. induction k as [|k IH]; intros during; [now rewrite Nat.add_0_r|].
    edestruct (round_of_sub_phase_2 k 1) as [_ _ _ _ moved]; [assumption | lia | reflexivity |].
    rewrite Nat.add_succ_r, node_at_stays by exact moved. apply IH. lia.
  Qed.

  Lemma search_keeps_to_path k r m : honest sc r -> k <= n -> spot (n + k) r = path r m k ->
    forall resetting, acts program sc (n + k) r m (reset_if resetting (search n (S (n + k)) m)) ->
    spot (S (n + k)) r = path r m (S k).
  Proof.
    intros Hr early on_path resetting [_ _ _ _ moved]. destruct (keeps_orientation (S k) r Hr) as [_ facing]; [lia|].
    rewrite Nat.add_succ_r in facing. rewrite facing in moved.
    unfold node_at at 1. rewrite place_next, moved. apply (same_node_shift _ _ _ _ _ on_path).
    generalize (place (world (n + k) r)) (spot n r). intros here home. unfold search, travel.
    destruct m as [| | | | |[]| | | |]; split_comparisons; destruct (orientation r);
      cbn [reset_if stay go just moves offset orient opposite sign]; lia.
  Qed.

  Inductive progress (r k : nat) : Prop :=
    | has_met j : j < k -> meets r (role r) j ->
        memory (world (n + k) r) = WithRobotOne -> spot (n + k) r = spot (n + k) 1 -> progress r k
    | on_its_path : spot (n + k) r = path r (role r) k ->
        memory (world (n + k) r) = (if k =? 0 then Grouped else role r) ->
        (forall j, j < k -> meets r (role r) j -> j <> 0 /\ role r = SmallGroup) -> progress r k.

  Lemma joins_robot_one k r : honest sc r -> r <> 1 -> k <= n ->
    looks_out options (memory (world (n + k) r)) = true -> spot (n + k) r = spot (n + k) 1 ->
    memory (world (n + S k) r) = WithRobotOne /\ spot (n + S k) r = spot (n + S k) 1.
  Proof.
    intros Hr other early looks together. rewrite Nat.add_succ_r.
    eassert (acted : acts program sc (n + k) r _ _).
    { apply round_of_sub_phase_2; [assumption..|]. unfold sub_phase_2.
      rewrite me_view, (proj2 (Nat.eqb_neq _ _) other), looks.
      destruct (robot_one_here (n + k) r); [lia | reflexivity | contradiction]. }
    split; [apply acted|]. apply (stays_with_leader _ _ _ _ _ acted eq_refl), in_company; [lia|]. auto using robot_one.
  Qed.

  Lemma searches k r : honest sc r -> r <> 1 -> k <= n + 1 -> progress r k.
  Proof.
    intros Hr other. induction k as [|k IH]; intros during.
    { apply on_its_path; rewrite ?Nat.add_0_r, ?path_start; [reflexivity | now apply all_grouped | lia]. }
    destruct IH as [j earlier met remembers together | on_path remembers missed]; [lia|..].
    { apply (has_met _ _ j); [lia | assumption |..]; apply joins_robot_one; rewrite ?remembers; auto; lia. }
    destruct (looks_out options (memory (world (n + k) r)) && is_here (view_at (n + k) r) 1) eqn:finds.
    - apply andb_prop in finds as [looks sees_it]. destruct (robot_one_here (n + k) r); [lia | | discriminate].
      apply (has_met _ _ k); [lia | unfold meets; congruence |..]; apply joins_robot_one; auto; lia.
    - assert (exists resetting, acts program sc (n + k) r (role r) (reset_if resetting (search n (S (n + k)) (role r))))
        as [resetting acted].
      { exists (k =? 0). apply round_of_sub_phase_2; [assumption | lia |]. unfold sub_phase_2.
        rewrite me_view, (proj2 (Nat.eqb_neq _ _) other), finds, remembers, round_view.
        destruct (Nat.eqb_spec k 0) as [->|later].
        - now rewrite rank_view, here_view, map_length, Nat.add_0_r.
        - now destruct (role_cases r) as [->|[part ->]]. }
      apply on_its_path; rewrite ?Nat.add_succ_r.
      + apply search_keeps_to_path with resetting; auto; lia.
      + apply acted.
      + intros j earlier met. destruct (Nat.eq_dec j k) as [->|before]; [|apply missed; [lia | assumption]].
        destruct (robot_one_here (n + k) r); [lia | | unfold meets in met; congruence].
        rewrite remembers in finds. destruct k; [discriminate|].
        destruct (role_cases r) as [|[part large]]; [easy | now rewrite large in finds].
  Qed.

  Lemma end_of_search : n + (n + 1) = 2 * n + 1.
  Proof. lia. Qed.

  Lemma meeting_makes_member k r : honest sc r -> k <= n + 1 -> meets r (role r) k ->
    k = 0 \/ role r <> SmallGroup -> is_member r = true.
  Proof.
    intros Hr during met looks. apply Z.eqb_eq. destruct (Nat.eq_dec r 1) as [->|other]; [reflexivity|].
    rewrite <- end_of_search. destruct (searches (n + 1) r Hr other) as [|on_path _ missed]; [lia | assumption |].
    destruct (Nat.eq_dec k (n + 1)) as [->|before]; [unfold meets in met; congruence|].
    destruct (missed k); [lia | assumption | tauto].
  Qed.

  Lemma missing_leaves_behind r : honest sc r -> (forall k, k <= n + 1 -> ~ meets r (role r) k) ->
    is_member r = false /\ spot (2 * n + 1) r = spot n r.
  Proof.
    intros Hr missed. assert (other : r <> 1).
    { intros ->. apply (missed 0); [lia|]. unfold meets. now rewrite path_start, Nat.add_0_r. }
    unfold is_member. rewrite <- end_of_search.
    destruct (searches (n + 1) r Hr other) as [j ? met | -> _ _]; [lia | destruct (missed j); [lia | assumption] |].
    split; [now apply Z.eqb_neq, missed|].
    unfold path. rewrite <- (node_node_at _ _ n r) at 2.
    assert (exists laps, travel (role r) (n + 1) = laps * Z.of_nat n)%Z as [laps ->].
    { unfold travel. destruct (role_cases r) as [->|[[] ->]];
        [exists 0%Z | exists 1%Z | exists 1%Z | exists (-1)%Z | exists (-1)%Z]; lia. }
    apply (same_node_laps sc (sign (orientation r) * laps)). rewrite size_n. lia.
  Qed.

  (** Every subgroup passes an honest robot 1. *)
  Lemma large_group_finds_honest_robot_one r :
    honest sc 1 -> honest sc r -> 4 <= length (company n r) -> is_member r = true.
  Proof.
    intros stays Hr large. pose proof three_nodes. pose proof size_n.
    assert (exists part, role r = Searching part) as [part searching] by (unfold role, role_of;
      decide_comparisons; eauto).
    destruct (walk_reaches sc (spot n r)
      (orient (orientation r) match part with LL | LU => Plus | _ => Minus end) (spot n 1))
      as (k & early & there); [lia|].
    apply (meeting_makes_member match part with LL | UL => S k | _ => k end);
      rewrite ?searching; [assumption | destruct part; lia | | now right].
    unfold meets, path.
    rewrite honest_robot_one_stays, <- (node_node_at _ _ n 1), <- there by (destruct part; assumption || lia).
    f_equal. destruct part, (orientation r); cbn [travel orient opposite sign]; lia.
  Qed.

  Lemma small_group_misses_honest_robot_one r : honest sc 1 -> honest sc r -> length (company n r) < 4 ->
    spot n r <> spot n 1 -> is_member r = false /\ spot (2 * n + 1) r = spot n r.
  Proof.
    intros stays Hr small apart. apply missing_leaves_behind; [assumption|]. intros k during.
    unfold meets, path, role, role_of. decide_comparisons. cbn [travel].
    now rewrite honest_robot_one_stays, Z.mul_0_r, Z.add_0_r, node_node_at.
  Qed.
End Search.
