(** Lemma 3: in every pass, one of the three paths from a node meets robot 1. *)

From Ringcheck Require Export Guarded.Paths.

Section Trap.
  Context {R : guarded_run} (home : Z) (pass : nat).
  Local Open Scope Z_scope.

  Let way := sign (port sc home).
  Let prey (k : nat) : Z := place (world (time pass k) 1).

  (** How far robot 1 is clockwise from [home], with whole laps taken off once, when the pass begins. *)
  Let distance (k : nat) : Z := node sc (way * (prey 0 - home)) + way * (prey k - prey 0).

  Definition caught : Prop := exists part k, (k <= n)%nat /\ path home part k = spot (time pass k) 1.

  Lemma caught_by part laps k : (k <= n)%nat -> distance k = Z.of_nat (travel part k) + laps * Z.of_nat n -> caught.
  Proof.
    intros early there. exists part, k. split; [assumption|]. revert there. unfold distance.
    destruct (proj1 (same_node_iff sc _ _) (node_node sc (way * (prey 0 - home)))) as [taken_off ->].
    intros there. apply (same_node_laps sc (way * (taken_off - laps))). fold (prey k). rewrite size_n in *.
    clearbody prey. unfold way in *. destruct (port sc home); unfold sign in *; lia.
  Qed.

  Lemma distance_steps k : -1 <= distance (S k) - distance k <= 1.
  Proof.
    assert (-1 <= prey (S k) - prey k <= 1).
    { unfold prey. rewrite time_next, place_next.
      pose proof (offset_bounds (entry (world (S (time pass k)) 1))). lia. }
    unfold distance. generalize (node sc (way * (prey 0 - home))). unfold way. destruct (port sc home); unfold sign; lia.
  Qed.

  (** Robot 1 can neither slip past the front and the back, nor pass the guard. *)
  Lemma caught_or_cornered k : (k <= n)%nat -> caught \/ Z.of_nat k < distance k < Z.of_nat n.
  Proof.
    induction k as [|k IH]; intros early.
    - pose proof (node_bounds sc (way * (prey 0 - home)) (size_pos sc 1 robot_one)) as on_ring.
      rewrite size_n in on_ring.
      assert (distance 0 = 0 \/ 0 < distance 0 < Z.of_nat n) as [|] by (unfold distance; lia); [left | now right].
      now apply (caught_by Guard 0 0).
    - destruct IH as [|cornered]; [lia | auto |]. pose proof (distance_steps k).
      assert (distance (S k) = Z.of_nat k \/ distance (S k) = Z.of_nat k + 1 \/ distance (S k) = Z.of_nat n \/
              Z.of_nat (S k) < distance (S k) < Z.of_nat n) as [|[|[|]]] by lia; [left..|now right].
      + apply (caught_by Back 0 (S k)); unfold travel; lia.
      + apply (caught_by Front 0 (S k)); unfold travel; lia.
      + apply (caught_by Guard 1 (S k)); unfold travel; lia.
  Qed.

  Lemma some_path_meets_robot_one : caught.
  Proof. destruct (caught_or_cornered n); [lia | assumption | lia]. Qed.
End Trap.
