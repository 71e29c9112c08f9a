(** How an honest robot moves in a stage. Throughout, [k] stages and [j] rounds are over, and robot k+1 leads. *)

From Ringcheck Require Export Lemmas.Round MemOpt.Program.

Lemma stage_of_round n k j : j < n -> stage_of n (S j + k * n) = S k.
Proof. intros within. symmetry. apply (Nat.div_unique _ _ _ j); lia. Qed.

Lemma stage_ends n k j : j < n -> ((S j + k * n) mod n =? 0) = (S j =? n).
Proof.
  intros within. rewrite Nat.mod_add by lia. destruct (Nat.eqb_spec (S j) n) as [-> | ?].
  - now rewrite Nat.mod_same by lia.
  - now rewrite Nat.mod_small by lia.
Qed.

Lemma gathering_ends n stages k j : j < n -> (S j + k * n =? stages * n) = (S j =? n) && (S k =? stages).
Proof.
  intros within. apply eq_true_iff_eq. rewrite andb_true_iff, !Nat.eqb_eq. split; [intros last | lia].
  assert (S k = stages) by (rewrite <- (stage_of_round n k j), last by assumption; symmetry;
                            apply (Nat.div_unique _ _ _ (n - 1)); lia).
  lia.
Qed.

Section Stage.
  Context (sc : scenario) (stages : nat).
  Local Notation n := (size sc).
  Local Notation A := (mem_opt_in_stages n stages).
  Local Notation run := (run A sc).

  (** The direction on the ring that [leader] shows to [r] in round [t+1]. *)
  Definition signal (leader t r : nat) : option dir :=
    if existsb (Nat.eqb leader) (neighbours sc (run t) r) then heading (exposed A sc (S t) (run t) leader) else None.

  Lemma reads_signal leader t r :
    heading_of leader (view_after A sc t r) = option_map (orient (sense (run t r))) (signal leader t r).
  Proof.
    assert (sought : forall w,
      existsb (fun s => (id s =? leader) && points w (heading (shown s))) (here (view_after A sc t r)) =
      points w (option_map (orient (sense (run t r))) (signal leader t r))).
    { intros w. rewrite here_view. unfold signal. induction (neighbours _ _ _) as [|s others IH]; [now destruct w|].
      cbn [map existsb face_of id shown orient_display heading]. rewrite IH, (Nat.eqb_sym s).
      destruct (Nat.eqb_spec leader s) as [<- | _]; [|reflexivity].
      destruct (existsb _ others); [apply orb_diag | destruct w; apply orb_false_r]. }
    unfold heading_of, find. rewrite !sought. now destruct (option_map _ _) as [[]|].
  Qed.

  (** The direction in which [r] is already going in this stage. *)
  Definition course (k j r : nat) : option dir := match j with 0 => None | _ => entry (run (j + k * n) r) end.

  Definition next_course (k j r : nat) : option dir :=
    if r =? S k then Some (sense (run (j + k * n) r)) else
    match course k j r with Some d => Some d | None => signal (S k) (j + k * n) r end.

  Definition memory_in_stage (k j r : nat) : mem_opt_memory :=
    if r =? S k then Waiting else
    match course k j r with Some d => Going (orient (sense (run (j + k * n) r)) d) | None => Waiting end.

  Definition running_with (m : mem_opt_memory) (t r : nat) : Prop :=
    memory (run t r) = m /\ settled (run t r) = false /\ terminated (run t r) = false.

  Lemma one_round k j r : honest sc r -> j < n -> running_with (memory_in_stage k j r) (j + k * n) r ->
    course k (S j) r = next_course k j r /\ sense (run (S j + k * n) r) = sense (run (j + k * n) r) /\
    running_with (if S j =? n then if S k =? stages then Dispersing None else Waiting else memory_in_stage k (S j) r)
                 (S j + k * n) r.
  Proof.
    intros Hr within (remembers & unsettled & running).
    pose proof (honest_round A sc _ r _ _ Hr running (surjective_pairing _)) as acted.
    rewrite remembers in acted. revert acted. cbn [step mem_opt_in_stages]. unfold mem_opt_step, gather.
    rewrite round_view, me_view, <- Nat.add_succ_l, stage_of_round, stage_ends, gathering_ends, reads_signal
      by assumption.
    unfold running_with, next_course, memory_in_stage. change (course k (S j) r) with (entry (run (S j + k * n) r)).
    destruct (r =? S k); [|destruct (course k j r); [|destruct (signal _ _ r)]].
    (* It leads, goes on, joins the leader, or waits: each time, the claims can be read off the program. *)
    all: cbn [option_map fst snd Nat.add]; intros [-> turned -> -> ->]; rewrite turned, unsettled.
    all: destruct (S j =? n), (S k =? stages); cbn; now rewrite ?orient_twice, ?orient_clockwise.
  Qed.

  Lemma through_stage k j r : honest sc r -> running_with Waiting (k * n) r -> j < n ->
    running_with (memory_in_stage k j r) (j + k * n) r.
  Proof.
    intros Hr fresh. induction j as [|j IH]; intros within.
    - unfold memory_in_stage. now destruct (r =? S k).
    - destruct (one_round k j r) as (_ & _ & next); auto with arith.
      now rewrite (proj2 (Nat.eqb_neq (S j) n)) in next by lia.
  Qed.

  Lemma whole_stage k r : honest sc r -> running_with Waiting (k * n) r ->
    running_with (if S k =? stages then Dispersing None else Waiting) (S k * n) r.
  Proof.
    intros Hr fresh. pose proof (size_pos sc r (proj1 Hr)) as nonempty.
    destruct (one_round k (n - 1) r) as (_ & _ & next); [assumption | lia | apply through_stage; auto; lia|].
    replace (S (n - 1)) with n in next by lia. now rewrite Nat.eqb_refl in next.
  Qed.

  Lemma starts_waiting k r : honest sc r -> k < stages -> running_with Waiting (k * n) r.
  Proof.
    intros Hr. induction k as [|k IH]; intros gathering; [now repeat split|].
    pose proof (whole_stage k r Hr) as next. rewrite (proj2 (Nat.eqb_neq _ _)) in next by lia. auto with arith.
  Qed.

  Lemma ready_to_disperse r : honest sc r -> 0 < stages -> running_with (Dispersing None) (stages * n) r.
  Proof.
    intros Hr some. pose proof (whole_stage (stages - 1) r Hr) as next.
    replace (S (stages - 1)) with stages in next by lia. rewrite Nat.eqb_refl in next.
    apply next, starts_waiting; [assumption | lia].
  Qed.

  Record stage_round (k j r : nat) : Prop := {
    takes_course : course k (S j) r = next_course k j r;
    keeps_sense : sense (run (S j + k * n) r) = sense (run (j + k * n) r);
    is_visible : terminated (run (j + k * n) r) = false }.

  Lemma in_stage k j r : honest sc r -> k < stages -> j < n -> stage_round k j r.
  Proof.
    intros Hr gathering within. pose proof (through_stage k j r Hr (starts_waiting k r Hr gathering) within) as state.
    split; [now apply one_round.. | apply state].
  Qed.
End Stage.
