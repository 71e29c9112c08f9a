(** A stage with an honest leader gathers all honest robots: the leader is on every node, and they go with it. *)

From Ringcheck Require Export MemOpt.Stage.

Section HonestStageGathers.
  Context (sc : scenario) (stages k : nat) (gathering : k < stages) (honest_leader : honest sc (S k)).
  Local Notation n := (size sc).
  Local Notation A := (mem_opt_in_stages n stages).
  Local Notation leader := (S k).
  Local Notation after j := (run A sc (j + k * n)).
  Local Notation node_after j := (node_at A sc (j + k * n)).
  Local Notation course := (course sc stages k).

  Let tour : dir := sense (after 0 leader).

  Lemma leader_sense j : j <= n -> sense (after j leader) = tour.
  Proof.
    induction j as [|j IH]; intros within; [reflexivity|].
    rewrite keeps_sense by now apply in_stage. auto with arith.
  Qed.

  Lemma leader_course j : j < n -> course (S j) leader = Some tour.
  Proof.
    intros within. rewrite takes_course by now apply in_stage.
    unfold next_course. now rewrite Nat.eqb_refl, leader_sense by lia.
  Qed.

  Lemma leader_place j : j <= n -> place (after j leader) = (place (after 0 leader) + sign tour * Z.of_nat j)%Z.
  Proof.
    induction j as [|j IH]; intros within; [lia|].
    pose proof (leader_course j within) as moved. cbn [Stage.course Nat.add] in *.
    rewrite place_next, moved, IH by lia. cbn [offset]. lia.
  Qed.

  Lemma leader_signal j r : j < n ->
    signal sc stages leader (j + k * n) r = if (node_after j leader =? node_after j r)%Z then Some tour else None.
  Proof.
    intros within. unfold signal, exposed. rewrite (proj2 honest_leader), leader_sense by lia.
    replace (existsb _ _) with (node_after j leader =? node_after j r)%Z; [cbn; now rewrite orient_clockwise|].
    apply eq_true_iff_eq. rewrite existsb_eqb_In, in_neighbours, Z.eqb_eq, is_visible by now apply in_stage.
    pose proof (proj1 honest_leader). tauto.
  Qed.

  Definition joined (j r : nat) : Prop := course j r = Some tour /\ node_after j r = node_after j leader.
  Definition unvisited (j r : nat) : Prop :=
    course j r = None /\ forall i, i < j -> node_after i leader <> node_after j r.

  Lemma joined_or_unvisited j r : honest sc r -> r <> leader -> j <= n -> joined j r \/ unvisited j r.
  Proof.
    intros Hr follower%Nat.eqb_neq. induction j as [|j IH]; intros within; [right; split; [reflexivity | lia]|].
    pose proof (takes_course _ _ _ _ _ (in_stage sc stages k j r Hr gathering within)) as moved.
    unfold next_course in moved. rewrite follower, leader_signal in moved by assumption.
    assert (joins : course (S j) r = Some tour -> node_after j r = node_after j leader -> joined (S j) r).
    { intros goes together. split; [assumption|]. apply move_together; [assumption|].
      exact (eq_trans goes (eq_sym (leader_course j within))). }
    destruct IH as [[going together] | [waiting missed]]; [lia | |].
    - (* It has joined, and goes on. *) rewrite going in moved. auto.
    - rewrite waiting in moved. destruct (Z.eqb_spec (node_after j leader) (node_after j r)) as [meets | elsewhere].
      + (* The leader is here. *) auto.
      + (* It waits on. *)
        right. split; [assumption|]. intros i earlier. cbn [Nat.add]. rewrite node_at_stays by exact moved.
        destruct (Nat.eq_dec i j) as [-> | ?]; [assumption | apply missed; lia].
  Qed.

  Lemma honest_stage_gathers r : honest sc r -> node_at A sc (S k * n) r = node_at A sc (S k * n) leader.
  Proof.
    intros Hr. destruct (Nat.eq_dec r leader) as [-> | follower]; [reflexivity|].
    destruct (joined_or_unvisited n r Hr follower (le_n n)) as [[_ together] | [_ missed]]; [exact together|].
    destruct (walk_reaches sc (place (after 0 leader)) tour (place (after n r))) as (i & within & visits).
    { exact (size_pos sc r (proj1 Hr)). }
    destruct (missed i within). unfold node_at. now rewrite leader_place by lia.
  Qed.
End HonestStageGathers.
