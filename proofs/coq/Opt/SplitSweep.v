(** Theorem D, second half: at n = 15f-4, f members sweep each way, and no port sees a quorum. *)

From Ringcheck Require Import Opt.Dodging.

(** Crowd 2 is the robots f+1..5f+2, and its port is reversed. Crowd 1 is leader 2 and the robots 5f+3..9f+8.
    Crowd i > 2 is leader i and six more. *)
Definition two_large_crowds (n f : nat) : layout := {|
  crowd_of r :=
    if r =? 2 then 1 else if r <=? f then r else if r <=? 5 * f + 2 then 2 else if r <=? 9 * f + 8 then 1
    else 3 + (r - (9 * f + 9)) / 6;
  leader_of_crowd i := if i =? 1 then 2 else if i =? 2 then f + 1 else i;
  lower_ports q := if (q =? Z.of_nat n - 5)%Z then Minus else Plus |}.

Section SplitSweep.
  Context {R : opt_run}.
  Hypotheses (the_run : sc = dodging (two_large_crowds n f) n f) (two_byzantine : 2 <= f) (just_below : n + 4 = 15 * f).
  Hypotheses (own_sense : sweep_resets options = false) (per_port : quorum_per_port options = true).

  Local Notation crowd := (crowd_of (two_large_crowds n f)).

  Lemma crowd_cases r : 2 <= r <= n ->
    crowd r = 1 /\ (r = 2 \/ 5 * f + 3 <= r <= 9 * f + 8) \/ crowd r = 2 /\ f < r <= 5 * f + 2 \/
    3 <= crowd r <= f /\ (r = crowd r \/ 9 * f + 6 * crowd r <= r + 9 <= 9 * f + 6 * crowd r + 5).
  Proof.
    intros. cbn [crowd_of two_large_crowds]. pose proof (Nat.div_mod (r - (9 * f + 9)) 6).
    pose proof (Nat.mod_upper_bound (r - (9 * f + 9)) 6). split_comparisons; lia.
  Qed.

  Lemma valid : dodging_run (two_large_crowds n f).
  Proof.
    split; [assumption | lia | intros r ?%crowd_cases; lia |]. intros i ?.
    cbn [crowd_of leader_of_crowd two_large_crowds].
    destruct (Nat.eqb_spec i 1) as [first|later]; [|destruct (Nat.eqb_spec i 2) as [second|third]];
      decide_comparisons; lia.
  Qed.

  Lemma port_of_crowd i : 1 <= i <= f ->
    lower_ports (two_large_crowds n f) (node sc (crowd_place i)) = if i =? 2 then Minus else Plus.
  Proof.
    intros. rewrite (same_node_laps sc (-1) _ (crowd_place i + Z.of_nat n)), node_small; rewrite ?size_n;
      unfold crowd_place; try lia.
    cbn [lower_ports two_large_crowds].
    destruct (Z.eqb_spec (- (2 * Z.of_nat i + 1) + Z.of_nat n) (Z.of_nat n - 5)) as [same|other];
      now decide_comparisons.
  Qed.

  (** The f members that go [d] begin at this ID. *)
  Definition first_going (d : dir) : nat := match d with Plus => 5 * f + 3 | Minus => 3 * f + 2 end.
  Definition goes (d : dir) (r : nat) : Prop := first_going d <= r < first_going d + f.

  Lemma roles r : f < r <= n -> exists part, role r = Searching part /\
    (part = late_part (orientation r) <-> goes (orientation r) r) /\ ~ goes (opposite (orientation r)) r.
  Proof.
    intros Hr. rewrite (orientation_of valid), port_of_crowd by (try apply (crowd_bounds _ valid); lia).
    destruct (crowd_cases r) as [[first ?]|[[second ?]|[later ?]]]; [lia | decide_comparisons; eexists; split..];
      unfold goes; cbn [late_part opposite first_going].
    - apply (role_in_crowd valid r [2] (5 * f + 3) (4 * f + 6)); try (lia || now repeat constructor).
      intros s. pose proof (crowd_cases s). cbn [In]. lia.
    - rewrite in_LL. cbn [length]. lia.
    - apply (role_in_crowd valid r [] (f + 1) (4 * f + 2)); try (lia || now constructor).
      intros s. pose proof (crowd_cases s). cbn [In]. lia.
    - rewrite in_UL. cbn [length]. set (g := 0 + (4 * f + 2)). pose proof (halves g).
      pose proof (halves (g - g / 2)). lia.
    - apply (role_in_crowd valid r [crowd r] (9 * f + 6 * crowd r - 9) 6); try (lia || now repeat constructor).
      intros s. pose proof (crowd_cases s). cbn [In]. lia.
    - rewrite in_LL. cbn [length]. lia.
  Qed.

  Lemma all_search r : f < r <= n -> exists part, role r = Searching part.
  Proof. intros (part & ? & _)%roles. eauto. Qed.

  Lemma member_goes r : f < r <= n -> is_member r = true <-> goes (orientation r) r.
  Proof.
    intros Hr. rewrite (member_iff valid all_search) by assumption.
    destruct (roles r Hr) as (part & -> & <- & _). split; congruence.
  Qed.

  Lemma who_is_member r : f < r <= n -> is_member r = true <-> goes Plus r \/ goes Minus r.
  Proof.
    intros Hr. rewrite member_goes by assumption. destruct (roles r Hr) as (_ & _ & _ & ?), (orientation r); tauto.
  Qed.

  Lemma no_verdict k r : k < n -> verdict k r = None.
  Proof.
    intros early. destruct (verdict k r) as [d|] eqn:decided; [exfalso | reflexivity].
    apply behind_a_verdict in decided as [_ many]. rewrite per_port in many.
    enough (few : votes k (home r) d <= length (seq (first_going d) f)) by (rewrite seq_length in few; lia).
    apply count_at_most; [apply robots_distinct|].
    intros s Hs (good & member & <-)%(only_members_vote valid)%sweeps_iff; [|assumption..].
    unfold sweep_way. rewrite own_sense. apply in_seq, member_goes; [now apply (is_honest valid) | assumption].
  Qed.

  Lemma split_sweep_fails : ~ no_double_settle program sc (4 * n + 1).
  Proof.
    pose proof (Nat.mod_upper_bound n 2). set (others := 1 + n mod 2).
    apply (dodging_fails valid all_search no_verdict _ (3 * f + 2) (6 * f + 3 + others)
      (2 :: seq (6 * f + 3) others) who_is_member);
      unfold goes, first_going; try lia.
    - apply (port_of_crowd 1). lia.
    - pose proof (crowd_cases (6 * f + 3 + others)). lia.
    - constructor; [rewrite in_seq; lia | apply seq_NoDup].
    - cbn [length]. now rewrite seq_length.
    - intros s. cbn [In]. rewrite in_seq. pose proof (crowd_cases s). lia.
  Qed.
End SplitSweep.
