(** Lemma 4: the stragglers of a group are in at most two teams, so they are few. *)

From Ringcheck Require Export Guarded.Trap.

Lemma at_most_two_values (values : list nat) :
  (forall a b c, In a values -> In b values -> In c values -> ~ a < b < c) ->
  exists a b, forall x, In x values -> x = a \/ x = b.
Proof.
  intros no_three. destruct values as [|a rest]; [now exists 0, 0|]. assert (Ha := in_eq a rest).
  destruct (find (fun x => negb (x =? a)) (a :: rest)) as [b|] eqn:found.
  - apply find_some in found as [Hb ?%negb_true_iff%Nat.eqb_neq]. exists a, b. intros x Hx.
    pose proof (no_three a b x Ha Hb Hx). pose proof (no_three a x b Ha Hx Hb). pose proof (no_three x a b Hx Ha Hb).
    pose proof (no_three b a x Hb Ha Hx). pose proof (no_three b x a Hb Hx Ha). pose proof (no_three x b a Hx Hb Ha).
    lia.
  - exists a, a. intros x Hx. left. now apply Nat.eqb_eq, negb_false_iff, (find_none _ _ found).
Qed.

(** Each run of [k] ranks has two with the remainders [a] and [b], and [k-2] others. *)
Lemma two_remainders k a b group (ranks : list nat) : 3 <= k -> NoDup ranks ->
  (forall x, In x ranks -> x < group /\ (x mod k = a \/ x mod k = b)) ->
  length ranks <= 2 * ((group - length ranks) / (k - 2) + 1).
Proof.
  intros three distinct fit. set (runs := (group - length ranks) / (k - 2) + 1).
  assert (group - length ranks < (k - 2) * runs) by (unfold runs; rewrite Nat.add_1_r; apply Nat.mul_succ_div_gt; lia).
  clearbody runs. set (column := fun remainder => map (fun i => k * i + remainder) (seq 0 runs)).
  assert (among : incl ranks (column a ++ column b ++ seq (k * runs) (group - k * runs))).
  { intros x [? remainder]%fit. rewrite !in_app_iff, in_seq. destruct (le_lt_dec (k * runs) x); [lia|].
    enough (In x (column (x mod k))) by (destruct remainder as [<-| <-]; auto).
    apply in_map_iff. exists (x / k). split; [symmetry; apply Nat.div_mod_eq|].
    apply in_seq. split; [lia | apply Nat.div_lt_upper_bound; lia]. }
  apply (NoDup_incl_length distinct) in among. unfold column in among.
  rewrite !app_length, !map_length, !seq_length in among. nia.
Qed.

Lemma ranks_distinct group those : NoDup those -> incl those group -> NoDup (map (rank_in group) those).
Proof.
  induction 1 as [|r rest fresh _ IH]; [constructor|]. intros [Hr within]%incl_cons_inv. constructor; [|auto].
  intros (s & same & Hs)%in_map_iff. apply rank_in_injective in same; auto. congruence.
Qed.

Section TwoTeams.
  Context {R : guarded_run}.

  Definition straggles (r : nat) : bool := is_honest r && negb (meets r).

  Context (home : Z).
  Local Notation group := (crowd merged home).

  Lemma in_stragglers r : In r (filter straggles group) -> honest sc r /\ meets r = false /\ spot merged r = home.
  Proof. intros [[]%in_crowd [? ?%negb_true_iff]%andb_prop]%filter_In. now rewrite honest_iff. Qed.

  Lemma at_most_two_teams : exists a b, forall x, In x (map team (filter straggles group)) -> x = a \/ x = b.
  Proof.
    apply at_most_two_values. intros a b c Ha Hb Hc ascending.
    destruct (separates _ is_sound a b c ascending) as (pass & is_pass & all_roles).
    { apply in_map_iff in Hc as (r & <- & _). apply Nat.mod_upper_bound. pose proof (three_teams _ is_sound). lia. }
    destruct (some_path_meets_robot_one home pass) as (part & k & early & met).
    destruct (proj1 (in_map_iff _ _ _) (all_roles part)) as (x & <- & among).
    assert (Hx : In x (map team (filter straggles group))) by now destruct among as [<-|[<-|[<-|[]]]].
    apply in_map_iff in Hx as (r & <- & (Hr & misses & at_home)%in_stragglers).
    apply (path_misses_robot_one r Hr misses pass k is_pass early). now rewrite at_home.
  Qed.

  Lemma few_stragglers_in_group :
    count straggles group <= 2 * (count (fun r => negb (straggles r)) group / (teams D - 2) + 1).
  Proof.
    destruct at_most_two_teams as (a & b & two).
    replace (count (fun r => negb (straggles r)) group) with (length group - count straggles group)
      by (pose proof (count_negb straggles group); lia).
    unfold count. rewrite <- (map_length (rank_in group) (filter straggles group)).
    apply (two_remainders _ a b); [apply is_sound|..].
    - apply ranks_distinct; [|apply incl_filter]. apply NoDup_filter, NoDup_filter, ascending_NoDup, is_admissible.
    - intros x (r & <- & Hr)%in_map_iff. split; [now apply rank_in_lt_length, (incl_filter straggles)|].
      pose proof (two _ (in_map team _ _ Hr)) as in_team. apply in_stragglers in Hr as (_ & _ & at_home).
      unfold team in in_team. now rewrite at_home in in_team.
  Qed.
End TwoTeams.
