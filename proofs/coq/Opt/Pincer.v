(** Lemma 3: robot 1 cannot avoid all four paths from a node. Two of them close in on it from each side. *)

From Ringcheck Require Export Opt.Search.

Section Pincer.
  Context {R : opt_run} (r : nat).
  Local Open Scope Z_scope.

  Let way := sign (orientation r).

  (** How far robot 1 is clockwise from the node of [r] at time [k], with whole laps taken off once, at time 0. *)
  Let ahead (k : nat) : Z :=
    node sc (way * (place (world n 1) - spot n r)) + way * (place (world (n + k) 1) - place (world n 1)).

  Lemma meets_at m k laps : ahead k = travel m k + laps * Z.of_nat n -> meets r m k.
  Proof.
    unfold ahead, meets, path.
    destruct (proj1 (same_node_iff sc _ _) (node_node sc (way * (place (world n 1) - spot n r))))
      as [taken_off ->].
    intros there. apply (same_node_laps sc (way * (taken_off - laps))). rewrite size_n in *.
    unfold way in *. destruct (orientation r); unfold sign in *; lia.
  Qed.

  Lemma ahead_steps k : -1 <= ahead (S k) - ahead k <= 1.
  Proof.
    unfold ahead. rewrite Nat.add_succ_r, place_next. pose proof (offset_bounds (entry (world (S (n + k)) 1))).
    generalize (node sc (way * (place (world n 1) - spot n r))). unfold way. destruct (orientation r); unfold sign; lia.
  Qed.

  Lemma ahead_at_first : 0 <= ahead 0 < Z.of_nat n.
  Proof.
    unfold ahead. rewrite Nat.add_0_r, Z.sub_diag, Z.mul_0_r, Z.add_0_r. pose proof three_nodes. pose proof size_n.
    pose proof (node_bounds sc (way * (place (world n 1) - spot n r))). lia.
  Qed.

  Definition caught_by (part : subgroup) : Prop := exists k, (k <= n)%nat /\ meets r (Searching part) k.

  Lemma driven_forwards k : (k <= n)%nat -> caught_by LL \/ caught_by LU \/ Z.of_nat k < ahead k.
  Proof.
    induction k as [|k IH]; intros early.
    - pose proof ahead_at_first. destruct (Z.eq_dec (ahead 0) 0); [left | right; right; lia].
      exists 0%nat. split; [assumption | now apply (meets_at _ _ 0)].
    - destruct IH as [|[|before]]; [lia | auto.. |]. pose proof (ahead_steps k).
      assert (ahead (S k) = Z.of_nat k \/ ahead (S k) = Z.of_nat (S k) \/ Z.of_nat (S k) < ahead (S k))
        as [|[|]] by lia;
        [left | right; left | auto].
      all: exists (S k); split; [assumption|]; apply (meets_at _ _ 0); unfold travel; lia.
  Qed.

  Lemma driven_backwards k : (k <= n)%nat -> caught_by UL \/ caught_by UU \/ ahead k < Z.of_nat n - Z.of_nat k.
  Proof.
    induction k as [|k IH]; intros early.
    - pose proof ahead_at_first. right. right. lia.
    - destruct IH as [|[|before]]; [lia | auto.. |]. pose proof (ahead_steps k).
      assert (ahead (S k) = Z.of_nat n - Z.of_nat k \/ ahead (S k) = Z.of_nat n - Z.of_nat (S k) \/
              ahead (S k) < Z.of_nat n - Z.of_nat (S k)) as [|[|]] by lia; [left | right; left | auto].
      all: exists (S k); split; [assumption|]; apply (meets_at _ _ 1); unfold travel; lia.
  Qed.

  Lemma some_path_meets_robot_one : exists part, caught_by part.
  Proof. destruct (driven_forwards n) as [|[|]], (driven_backwards n) as [|[|]]; eauto; lia. Qed.

  (** To avoid both upper subgroups, robot 1 must go counter-clockwise on balance. *)
  Lemma upper_path_meets_robot_one :
    0 <= sign (orientation r) * (place (world (n + n) 1) - place (world n 1)) -> caught_by UL \/ caught_by UU.
  Proof.
    fold way. intros forwards. destruct (driven_backwards n) as [|[|behind]]; [lia | auto.. | exfalso].
    pose proof ahead_at_first as first. unfold ahead in behind, first. rewrite Nat.add_0_r in first. lia.
  Qed.
End Pincer.
