(** One run of [opt], and what holds in all its rounds up to 3n+1. *)

From Ringcheck Require Export Lemmas.Round Lemmas.Tactics Opt.Program.

(** The files of this folder fix one such run, and call its parts by these names. *)
Class opt_run := {
  options : reading; n : nat; f : nat; sc : scenario;
  is_admissible : admissible n f sc;
  is_numbered : ids_one_to_n sc }.

Notation program := (opt options n f).
Notation world := (run program sc).
Notation spot := (node_at program sc).
Notation view_at := (view_after program sc).
Notation company t := (neighbours sc (world t)).

Section Setting.
  Context {R : opt_run}.

  Lemma three_nodes : 3 <= n.
  Proof. apply is_admissible. Qed.

  Lemma size_n : size sc = n.
  Proof. apply is_admissible. Qed.

  Lemma n_robots : length (robots sc) = n.
  Proof. now rewrite is_numbered, seq_length, size_n. Qed.

  Lemma in_robots r : In r (robots sc) <-> 1 <= r <= n.
  Proof. rewrite is_numbered, size_n, in_seq. lia. Qed.

  Lemma robots_distinct : NoDup (robots sc).
  Proof. apply ascending_NoDup, is_admissible. Qed.

  Lemma robot_one : In 1 (robots sc).
  Proof. apply in_robots. pose proof three_nodes. lia. Qed.

  Lemma full_lap a d : node sc (a + sign d * Z.of_nat n) = node sc a.
  Proof. apply (same_node_laps sc (sign d)). now rewrite size_n. Qed.

  Definition gathering (m : opt_memory) : Prop := match m with Dispersing _ => False | _ => True end.

  Lemma step_gathers v m : gathering m -> step program v m = gather options n f v m.
  Proof. now destruct m. Qed.

  Lemma gather_goes_on v m : gathering m ->
    let (next, a) := gather options n f v m in
    settles a = false /\ terminates a = false /\ (round v <> 3 * n + 1 -> gathering next).
  Proof.
    intros before. unfold gather. destruct (round v <=? n); [|destruct (round v <=? 2 * n + 1)].
    - unfold sub_phase_1. now destruct (round v =? n), (is_leader f (me v)), (leader_of f v m).
    - unfold sub_phase_2. destruct (me v =? 1); [easy|]. destruct (_ && _); [easy|].
      set (role := if _ : bool then role_of _ _ else m).
      assert (gathering role) by (destruct m; try easy; unfold role, role_of; now destruct (_ <? _)).
      unfold search. destruct (round v <=? 2 * n), (n + 2 <=? round v), role as [| | | | |[]| | | |]; easy.
    - unfold sub_phase_3.
      destruct (Nat.eqb_spec (round v) (3 * n + 1)), (way_of_quorum options f v), (round v =? 2 * n + 2);
        solve [now destruct (is_here v 1) | now destruct m].
  Qed.

  Lemma still_gathering t : t <= 3 * n + 1 ->
    all_running program sc t /\ (t < 3 * n + 1 -> forall r, byzantine sc r = false -> gathering (memory (world t r))).
  Proof.
    induction t as [|t IH]; intros early; [now split|].
    destruct IH as [running before]; [lia|]. specialize (before early).
    pose proof (fun r good => gather_goes_on (view_at t r) _ (before r good)) as goes_on. split.
    - apply all_running_next; [assumption|]. intros r good. rewrite step_gathers by auto.
      specialize (goes_on r good). now destruct (gather _ _ _ _ _).
    - intros ? r good. change (gathering (fst (decision program sc (S t) (world t) r))). unfold decision.
      rewrite good, (proj2 (running r)). cbn [orb]. fold (view_at t r). rewrite step_gathers by auto.
      specialize (goes_on r good). destruct (gather _ _ _ _ _). apply goes_on. rewrite round_view. lia.
  Qed.

  Lemma gathering_round t r m a : honest sc r -> t < 3 * n + 1 ->
    gather options n f (view_at t r) (memory (world t r)) = (m, a) -> acts program sc t r m a.
  Proof.
    intros Hr early answer. destruct (still_gathering t) as [running before]; [lia|].
    apply honest_round; [assumption | apply running |]. rewrite step_gathers; [assumption | now apply before, Hr].
  Qed.

  Lemma in_company t r s : t <= 3 * n + 1 -> In s (company t r) <-> In s (robots sc) /\ spot t s = spot t r.
  Proof. intros [running _]%still_gathering. rewrite in_neighbours. pose proof (running s). tauto. Qed.

  Lemma sees_iff t r s : t <= 3 * n + 1 -> sees sc (world t) r s = true <-> spot t s = spot t r.
  Proof. intros [running _]%still_gathering. unfold sees. rewrite (proj2 (running s)), andb_true_r. apply Z.eqb_eq. Qed.

  Lemma robot_one_here t r : t <= 3 * n + 1 -> reflect (spot t r = spot t 1) (is_here (view_at t r) 1).
  Proof.
    intros. apply iff_reflect. rewrite is_here_view, in_company by assumption. pose proof robot_one. intuition.
  Qed.

  Lemma stays_with_leader t r m a s :
    acts program sc t r m a -> moves a = Follow s -> In s (company t r) -> spot (S t) r = spot (S t) s.
  Proof.
    intros acted follows present. apply move_together.
    - symmetry. now apply in_neighbours in present.
    - now rewrite (next_entry _ _ _ _ _ _ acted), follows, (proj2 (existsb_eqb_In _ _) present).
  Qed.
End Setting.
