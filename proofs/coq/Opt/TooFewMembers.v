(** Theorem B: at n = 11f-3, only f honest robots need become members, and they are no quorum. *)

From Ringcheck Require Import Opt.Dodging.

(** Crowd 1 is the robots f+1..5f+3. Crowd i > 1 is leader i and six more. *)
Definition one_large_crowd (f : nat) : layout := {|
  crowd_of r := if r <=? f then r else if r <=? 5 * f + 3 then 1 else 2 + (r - (5 * f + 4)) / 6;
  leader_of_crowd i := if i =? 1 then f + 1 else i;
  lower_ports _ := Plus |}.

Section TooFewMembers.
  Context {R : opt_run}.
  Hypotheses (the_run : sc = dodging (one_large_crowd f) n f) (one_byzantine : 1 <= f) (just_below : n + 3 = 11 * f).

  Local Notation crowd := (crowd_of (one_large_crowd f)).

  Lemma crowd_cases r : 2 <= r <= n ->
    crowd r = 1 /\ f < r <= 5 * f + 3 \/
    2 <= crowd r <= f /\ (r = crowd r \/ 5 * f + 6 * crowd r <= r + 8 <= 5 * f + 6 * crowd r + 5).
  Proof.
    intros. cbn [crowd_of one_large_crowd]. pose proof (Nat.div_mod (r - (5 * f + 4)) 6).
    pose proof (Nat.mod_upper_bound (r - (5 * f + 4)) 6). split_comparisons; lia.
  Qed.

  Lemma valid : dodging_run (one_large_crowd f).
  Proof.
    split; [assumption | lia | intros r ?%crowd_cases; lia |].
    intros i ?. cbn [crowd_of leader_of_crowd one_large_crowd].
    destruct (Nat.eqb_spec i 1) as [first|later]; decide_comparisons; lia.
  Qed.

  (** In a crowd of seven, LL is the Byzantine leader alone. *)
  Lemma roles r : f < r <= n -> exists part, role r = Searching part /\ (part = LL <-> r <= 2 * f).
  Proof.
    intros Hr. destruct (crowd_cases r) as [[first low]|[later high]]; [lia | eexists; split..].
    - apply (role_in_crowd valid r [] (f + 1) (4 * f + 3)); try (lia || now constructor).
      intros s. pose proof (crowd_cases s). cbn [In]. lia.
    - rewrite in_LL. cbn [length]. lia.
    - apply (role_in_crowd valid r [crowd r] (5 * f + 6 * crowd r - 8) 6); try (lia || now repeat constructor).
      intros s. pose proof (crowd_cases s). cbn [In]. lia.
    - rewrite in_LL. cbn [length]. lia.
  Qed.

  Lemma all_search r : f < r <= n -> exists part, role r = Searching part.
  Proof. intros (part & ? & _)%roles. eauto. Qed.

  Lemma who_is_member r : f < r <= n -> is_member r = true <-> f < r <= 2 * f.
  Proof.
    intros Hr. rewrite (member_iff valid all_search), (orientation_of valid) by (assumption || lia).
    destruct (roles r Hr) as (part & -> & lowest). cbn [lower_ports one_large_crowd late_part].
    transitivity (part = LL); [split; congruence | rewrite lowest; lia].
  Qed.

  Lemma no_verdict k r : k < n -> verdict k r = None.
  Proof.
    intros early. apply no_quorum. transitivity (count honest_member (robots sc)).
    - apply turnout_at_most. now intros d s Hs []%(only_members_vote valid)%andb_prop.
    - transitivity (length (seq (f + 1) f)); [|now rewrite seq_length]. apply count_at_most; [apply robots_distinct|].
      intros s Hs [good%negb_true_iff member%who_is_member]%andb_prop;
        [apply in_seq; lia | now apply (is_honest valid)].
  Qed.

  Lemma too_few_members_fail : ~ no_double_settle program sc (4 * n + 1).
  Proof.
    pose proof (Nat.mod_upper_bound n 2). set (steps := 2 + n mod 2).
    apply (dodging_fails valid all_search no_verdict _ (f + 1) (2 * f + 1 + steps)
      (seq (2 * f + 1) steps) who_is_member);
      try (reflexivity || lia || apply seq_NoDup || apply seq_length).
    - pose proof (crowd_cases (2 * f + 1 + steps)). lia.
    - intros s. rewrite in_seq. pose proof (crowd_cases s). lia.
  Qed.
End TooFewMembers.
