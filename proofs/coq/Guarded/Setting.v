(** One run of [guarded], and what holds in all its rounds before the dispersion. *)

From Ringcheck Require Export Lemmas.Round Lemmas.Tactics Guarded.Program.

(** All that the proof needs of a design: some pass gives any three teams all three roles. *)
Record sound (D : design) : Prop := {
  some_stage : 0 < stages D;
  three_teams : 3 <= teams D;
  separates : forall a b c, a < b < c -> c < teams D ->
    exists pass, pass < passes D /\ forall part, In part (map (role_of D pass) [a; b; c]) }.

(** The files of this folder fix one run, and call its parts by these names. *)
Class guarded_run := {
  D : design; n : nat; f : nat; sc : scenario;
  is_sound : sound D;
  is_admissible : admissible n f sc;
  is_numbered : ids_one_to_n sc }.

Notation program := (guarded_by D n f).
Notation world := (run program sc).
Notation spot := (node_at program sc).
Notation view_at := (view_after program sc).
Notation merged := (merge_end D n).
Notation hunted := (hunt_end D n).
Notation rallied := (rally_end D n).

Section Setting.
  Context {R : guarded_run}.

  Lemma size_n : size sc = n.
  Proof. apply is_admissible. Qed.

  Lemma timeline : 3 <= n /\ merged < hunted /\ rallied = hunted + n.
  Proof.
    destruct (separates _ is_sound 0 1 2) as (pass & ? & _); [lia | apply is_sound |].
    split; [apply is_admissible|]. unfold rally_end, hunt_end. nia.
  Qed.

  Lemma n_robots : length (robots sc) = n.
  Proof. now rewrite is_numbered, seq_length, size_n. Qed.

  Lemma in_robots r : In r (robots sc) <-> 1 <= r <= n.
  Proof. rewrite is_numbered, size_n, in_seq. lia. Qed.

  Lemma robot_one : In 1 (robots sc).
  Proof. apply in_robots. pose proof timeline. lia. Qed.

  Definition is_honest (r : nat) : bool := negb (byzantine sc r).

  Lemma honest_iff r : honest sc r <-> In r (robots sc) /\ is_honest r = true.
  Proof. unfold is_honest. now rewrite negb_true_iff. Qed.

  Definition gathering (m : guarded_memory) : Prop := match m with Dispersing _ => False | _ => True end.

  Lemma step_gathers v m : gathering m -> step program v m = gather D n f v m.
  Proof. now destruct m. Qed.

  Lemma gather_goes_on v m : gathering m ->
    let (next, a) := gather D n f v m in
    settles a = false /\ terminates a = false /\ (round v <> rallied -> gathering next).
  Proof.
    intros before. unfold gather. destruct (_ <? merged); [|destruct (_ <? hunted)].
    - unfold merge. destruct (find _ _); now destruct (leads _ _ _ _).
    - unfold hunt, patrol. destruct (me v =? 1), (is_here v 1); try easy.
      destruct (_ =? n), (_ =? 0), m; try easy; now destruct (role_of _ _ _).
    - unfold rally. destruct (_ || _); now destruct (Nat.eqb_spec (round v) rallied).
  Qed.

  Lemma still_gathering t : t <= rallied ->
    all_running program sc t /\ (t < rallied -> forall r, byzantine sc r = false -> gathering (memory (world t r))).
  Proof.
    induction t as [|t IH]; intros early; [now split|].
    destruct IH as [running before]; [lia|]. specialize (before early).
    assert (goes_on := fun r good => gather_goes_on (view_at t r) _ (before r good)). split.
    - apply all_running_next; [assumption|]. intros r good. specialize (goes_on r good).
      rewrite step_gathers by auto. now destruct (gather _ _ _ _ _).
    - intros ? r good. specialize (goes_on r good).
      change (gathering (fst (decision program sc (S t) (world t) r))). unfold decision.
      rewrite good, (proj2 (running r)). cbn [orb]. fold (view_at t r). rewrite step_gathers by auto.
      destruct (gather _ _ _ _ _). apply goes_on. rewrite round_view. lia.
  Qed.

  Lemma gathering_round t r m a : honest sc r -> t < rallied ->
    gather D n f (view_at t r) (memory (world t r)) = (m, a) -> acts program sc t r m a.
  Proof.
    intros Hr early answer. destruct (still_gathering t) as [running before]; [lia|].
    apply honest_round; [assumption | apply running |]. rewrite step_gathers; [assumption | now apply before, Hr].
  Qed.

  Lemma over_view t r : round (view_at t r) - 1 = t.
  Proof. rewrite round_view. lia. Qed.

  (** * Who is where *)

  (** All robots on a node after round [t]. *)
  Definition crowd (t : nat) (v : Z) : list nat := filter (fun s => spot t s =? v)%Z (robots sc).

  Lemma in_crowd t v s : In s (crowd t v) <-> In s (robots sc) /\ spot t s = v.
  Proof. unfold crowd. now rewrite filter_In, Z.eqb_eq. Qed.

  Lemma sees_its_crowd t r : t <= rallied -> neighbours sc (world t) r = crowd t (spot t r).
  Proof.
    intros [running _]%still_gathering. apply filter_ext. intros s.
    unfold sees. now rewrite (proj2 (running s)), andb_true_r.
  Qed.

  Lemma follows t r m s : t <= rallied -> acts program sc t r m (follow s) -> In s (crowd t (spot t r)) ->
    entry (world (S t) r) = entry (world (S t) s).
  Proof.
    intros early [_ _ _ _ ->] present. cbn [follow just moves].
    now rewrite sees_its_crowd, (proj2 (existsb_eqb_In _ _) present).
  Qed.

  Lemma spot_next t r : spot (S t) r = node sc (spot t r + offset (entry (world (S t) r))).
  Proof. unfold node_at at 1. rewrite place_next. apply same_node_add. symmetry. apply node_node. Qed.

  (** * Walking *)

  (** The node that is [steps] ahead of [r] after round [t]. *)
  Definition ahead_of (t r steps : nat) : Z := node sc (spot t r + sign (sense (world t r)) * Z.of_nat steps).

  (** [r] has gone straight on for [k] rounds since round [t]. *)
  Definition has_walked (t r k : nat) : Prop :=
    spot (t + k) r = ahead_of t r k /\ sense (world (t + k) r) = sense (world t r).

  Lemma sets_off t r : has_walked t r 0.
  Proof.
    unfold has_walked, ahead_of. rewrite Nat.add_0_r, Z.mul_0_r, Z.add_0_r.
    split; [symmetry; apply node_node | reflexivity].
  Qed.

  Lemma walks_on t r k m : has_walked t r k -> acts program sc (t + k) r m (go Clockwise) -> has_walked t r (S k).
  Proof.
    intros [there facing] [_ turned _ _ moved]. cbn [go just moves resets] in *. unfold has_walked.
    rewrite Nat.add_succ_r, spot_next, moved, turned, facing, orient_clockwise, there. split; [|reflexivity].
    apply (same_node_shift _ _ _ _ _ (node_node sc (spot t r + sign (sense (world t r)) * Z.of_nat k))).
    unfold ahead_of, offset. lia.
  Qed.

  Lemma everyone_is_ahead t r t' s : exists k, k < n /\ ahead_of t r k = spot t' s.
  Proof.
    destruct (walk_reaches sc (spot t r) (sense (world t r)) (place (world t' s))) as (k & early & there).
    - apply size_pos with 1, robot_one.
    - rewrite size_n in early. eauto.
  Qed.
End Setting.
