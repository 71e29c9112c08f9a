(** Theorem B: at n = 11f-3, robot 1 can dodge so that only f honest robots become members. *)

From Ringcheck Require Import Lemmas.Route Opt.Members Opt.Quorum Opt.LastPhase.

Section Construction.
  Context (n f : nat).

  (** Crowd i starts on node -(2i+1). Crowd 1 is the robots f+1..5f+3. Crowd i > 1 is leader i and six more. *)
  Definition crowd_of (r : nat) : nat := if r <=? f then r else if r <=? 5 * f + 3 then 1 else 2 + (r - (5 * f + 4)) / 6.
  Definition crowd_leader (i : nat) : nat := if i =? 1 then f + 1 else i.
  Definition crowd_place (i : nat) : Z := - (2 * Z.of_nat i + 1).

  (** Robot 1 goes backwards in sub-phase 2, but for one rest if n is odd. Then it takes one step forwards. *)
  Definition dodge (t : nat) : Z :=
    if t <=? n then 0
    else if t <=? n + f + 1 then - Z.of_nat (t - n)
    else if t <=? 2 * n + 1 then - Z.of_nat (t - n) + Z.of_nat (n mod 2)
    else - Z.of_nat n + Z.of_nat (n mod 2).

  Definition route (r t : nat) : Z := if r =? 1 then dodge t else crowd_place (crowd_of r).

  Definition dodging : scenario := {|
    robots := seq 1 n;
    byzantine r := r <=? f;
    start r := route r 0;
    port _ := Plus;
    lie _ _ := nothing;
    byzantine_move t r := move_along (route r) t;
    id_choice _ r := crowd_leader (crowd_of r);
    dir_choice _ _ := Plus |}.

  Lemma dodging_is_numbered : ids_one_to_n dodging.
  Proof. unfold ids_one_to_n, size. cbn [robots dodging]. now rewrite seq_length. Qed.

  Lemma dodging_is_admissible : 3 <= n -> admissible n f dodging.
  Proof.
    split; [assumption | apply seq_length | apply ascending_seq |].
    etransitivity; [|apply Nat.eq_le_incl, (seq_length f 1)].
    apply count_at_most; [apply seq_NoDup|]. intros r ?%in_seq ?%Nat.leb_le. apply in_seq. lia.
  Qed.
End Construction.

Section Dodging.
  Context {R : opt_run}.
  Hypotheses (this_run : sc = dodging n f) (one_byzantine : 1 <= f) (just_below : n + 3 = 11 * f).

  Local Notation crowd := (crowd_of f).

  Lemma parity : n mod 2 <= 1 /\ exists half, n = 2 * half + n mod 2.
  Proof. pose proof (Nat.mod_upper_bound n 2). split; [lia|]. exists (n / 2). now apply Nat.div_mod. Qed.

  Lemma is_honest r : honest sc r <-> f < r <= n.
  Proof. unfold honest. rewrite in_robots, this_run. cbn [byzantine dodging]. rewrite Nat.leb_gt. lia. Qed.

  Lemma all_ports q : port sc q = Plus.
  Proof. now rewrite this_run. Qed.

  Lemma crowd_cases r : 2 <= r <= n ->
    crowd r = 1 /\ f < r <= 5 * f + 3 \/
    2 <= crowd r <= f /\ (r = crowd r \/ 5 * f + 6 * crowd r <= r + 8 <= 5 * f + 6 * crowd r + 5).
  Proof.
    intros. unfold crowd_of. pose proof (Nat.div_mod (r - (5 * f + 4)) 6).
    pose proof (Nat.mod_upper_bound (r - (5 * f + 4)) 6). split_comparisons; lia.
  Qed.

  Lemma byzantine_spot t r : 1 <= r <= f -> spot t r = node sc (route n f r t).
  Proof.
    intros bad. unfold node_at. f_equal. apply keeps_to_route; try now rewrite this_run.
    - apply in_robots. lia.
    - rewrite this_run. now apply Nat.leb_le.
    - intros t'. destruct parity as [? _]. unfold route, dodge. split_comparisons; lia.
  Qed.

  (** * The crowds are the groups *)

  Lemma leader_stays l : 1 <= l <= f + 1 -> spot n l = node sc (start sc l).
  Proof.
    intros. destruct (le_lt_dec l f).
    - rewrite byzantine_spot by lia. f_equal. rewrite this_run. cbn [start dodging]. unfold route, dodge. now decide_comparisons.
    - apply leader_returns; [apply is_honest|]; lia.
  Qed.

  Lemma start_of r : 2 <= r -> start sc r = crowd_place (crowd r).
  Proof. intros. rewrite this_run. cbn [start dodging]. unfold route. now decide_comparisons. Qed.

  Lemma groups r : 2 <= r <= n -> spot n r = node sc (crowd_place (crowd r)).
  Proof.
    intros. rewrite <- start_of by lia. destruct (le_lt_dec r (f + 1)) as [leader|follower]; [apply leader_stays; lia|].
    set (l := crowd_leader f (crowd r)). assert (2 <= l <= f + 1 /\ crowd l = crowd r) as [leads same_crowd].
    { pose proof (crowd_cases r). unfold l, crowd_leader, crowd_of at 5.
      destruct (Nat.eqb_spec (crowd r) 1) as [first|later]; decide_comparisons; lia. }
    assert (together : start sc l = start sc r) by (now rewrite !start_of, same_crowd by lia).
    rewrite (follows_from_the_start r l), leader_stays, together; rewrite ?is_honest, ?in_robots; try (assumption || lia).
    now rewrite this_run.
  Qed.

  Lemma in_group r s : 2 <= r <= n -> In s (company n r) <-> 2 <= s <= n /\ crowd s = crowd r.
  Proof.
    intros Hr. rewrite in_company, in_robots, (groups r) by lia. split.
    - intros [Hs together]. assert (1 <= crowd r <= f) by (pose proof (crowd_cases r); lia).
      pose proof size_n. destruct (Nat.eq_dec s 1) as [->|other].
      + rewrite byzantine_spot in together by lia. apply same_node_cases in together. revert together.
        unfold route, dodge, crowd_place. decide_comparisons. lia.
      + rewrite groups in together by lia. assert (1 <= crowd s <= f) by (pose proof (crowd_cases s); lia).
        apply same_node_close in together; unfold crowd_place in *; lia.
    - intros [Hs <-]. split; [lia | now apply groups].
  Qed.

  Lemma group_is r those : 2 <= r <= n -> NoDup those -> (forall s, In s those <-> 2 <= s <= n /\ crowd s = crowd r) ->
    forall fits, count fits (company n r) = count fits those.
  Proof.
    intros Hr distinct just fits. apply count_exactly; [apply NoDup_filter, robots_distinct | now apply NoDup_filter |].
    intros s. now rewrite filter_In, in_group, just.
  Qed.

  (** The honest robots of the LL subgroups are f+1..2f. *)
  Lemma roles r : f < r <= n -> exists part, role r = Searching part /\ (part = LL <-> r <= 2 * f).
  Proof.
    intros Hr. unfold role, rank_in. rewrite <- (count_all (fun _ => true)) by reflexivity.
    destruct (crowd_cases r) as [[first_crowd low]|[later_crowd high]]; [lia|..].
    - rewrite !(group_is r (seq (f + 1) (4 * f + 3))); try (apply seq_NoDup || lia).
      2, 3: intros s; rewrite in_seq, first_crowd; pose proof (crowd_cases s); lia.
      rewrite count_all, (count_exactly _ _ (seq (f + 1) (r - (f + 1)))), !seq_length; auto using seq_NoDup.
      2: { intros s. rewrite !in_seq, Nat.ltb_lt. lia. }
      unfold role_of, subgroup_of. pose proof (halves (4 * f + 3)). pose proof (halves ((4 * f + 3) / 2)).
      replace ((4 * f + 3) / 2 / 2) with f by lia.
      split_comparisons; eexists; (split; [reflexivity|]); split; easy || lia.
    - set (seven := crowd r :: seq (5 * f + 6 * crowd r - 8) 6).
      assert (NoDup seven) by (constructor; [rewrite in_seq; lia | apply seq_NoDup]).
      assert (forall s, In s seven <-> 2 <= s <= n /\ crowd s = crowd r).
      { intros s. unfold seven. change (In s (?x :: ?l)) with (x = s \/ In s l). rewrite in_seq. pose proof (crowd_cases s). lia. }
      rewrite !(group_is r seven), count_all by (assumption || reflexivity || lia).
      assert (above_leader : 0 < count (fun s => s <? r) seven).
      { apply count_pos. exists (crowd r). split; [now left | apply Nat.ltb_lt; lia]. }
      change (length seven) with 7. revert above_leader. generalize (count (fun s => s <? r) seven). intros [|rank] ?; [lia|].
      eexists. split; [reflexivity|]. split; [|lia]. now destruct rank as [|[|[|[|]]]].
  Qed.

  (** * Only the LL subgroups meet robot 1 *)

  Lemma meets_iff r m k : 2 <= r <= n ->
    meets r m k <-> node sc (crowd_place (crowd r) + travel m k) = node sc (dodge n f (n + k)).
  Proof.
    intros. unfold meets, path, orientation. rewrite all_ports, groups, byzantine_spot, Z.mul_1_l by lia.
    now rewrite (same_node_add _ _ _ _ (node_node _ _)).
  Qed.

  Lemma lowest_are_members r : f < r <= 2 * f -> is_member r = true.
  Proof.
    intros Hr. destruct (roles r) as (part & searching & [_ lowest]); [lia|]. rewrite lowest in searching by lia.
    apply (meeting_makes_member 2); rewrite ?searching; [apply is_honest; lia | lia | | now right].
    apply meets_iff; [lia|]. f_equal. unfold crowd_of, crowd_place, dodge, travel. decide_comparisons. lia.
  Qed.

  Lemma others_are_left r : 2 * f < r <= n -> is_member r = false /\ home r = node sc (crowd_place (crowd r)).
  Proof.
    intros Hr. rewrite <- groups by lia. apply missing_leaves_behind; [apply is_honest; lia|].
    destruct (roles r) as (part & -> & lowest); [lia|]. assert (not_lowest : part <> LL) by (rewrite lowest; lia).
    assert (1 <= crowd r <= f) by (pose proof (crowd_cases r); lia). destruct parity as [? [half ?]]. clear lowest.
    intros k during met%meets_iff%same_node_cases; [|lia]. revert met. rewrite size_n. unfold crowd_place, dodge, travel.
    destruct part; [easy|..]; split_comparisons; lia.
  Qed.

  (** * Nobody joins the sweep *)

  Lemma too_few_members k r : k < n -> verdict k r = None.
  Proof.
    intros early. apply no_quorum.
    transitivity (count honest_member (robots sc)).
    - apply turnout_at_most. intros d s Hs voted. unfold honest_member. destruct (byzantine sc s) eqn:bad.
      + apply byzantine_vote in voted as (_ & shown & _); [|assumption]. now rewrite this_run in shown.
      + now apply honest_vote in voted.
    - rewrite <- (seq_length f (f + 1)) at 1. apply count_at_most; [apply robots_distinct|].
      intros s Hs [good%negb_true_iff member]%andb_prop. assert (f < s <= n) by now apply is_honest.
      apply in_seq. destruct (le_lt_dec s (2 * f)); [lia|]. destruct (others_are_left s); [lia | congruence].
  Qed.

  (** The members' node. *)
  Let x : Z := Z.of_nat (n mod 2) - 1.

  Definition last_place (r : nat) : Z :=
    if r =? 1 then x + 1 else if r <=? f then crowd_place r else if r <=? 2 * f then x else -3.

  Lemma last_spots r : 1 <= r <= 5 * f + 3 -> spot (3 * n + 1) r = node sc (last_place r).
  Proof.
    intros. unfold last_place. split_comparisons.
    - rewrite byzantine_spot by lia. apply (same_node_laps sc (-1)). rewrite size_n. unfold route, dodge. decide_comparisons. lia.
    - rewrite byzantine_spot by lia. unfold route, crowd_of. now decide_comparisons.
    - rewrite member_returns, byzantine_spot by (try apply is_honest; try apply lowest_are_members; lia).
      apply (same_node_laps sc (-1)). rewrite size_n. unfold route, dodge. decide_comparisons. lia.
    - destruct (others_are_left r) as [outside at_home]; [lia|].
      rewrite stays_behind, at_home; [|apply is_honest; lia | assumption | intros; now apply too_few_members].
      unfold crowd_of. now decide_comparisons.
  Qed.

  Lemma ends_on s q : 1 <= s <= 5 * f + 3 -> (-3 <= q <= 0)%Z -> spot (3 * n + 1) s = node sc q <-> last_place s = q.
  Proof.
    intros. rewrite last_spots by assumption. split; [|now intros ->]. intros together. apply (same_node_close sc); [assumption|].
    destruct parity as [? _]. rewrite size_n. unfold last_place, crowd_place. split_comparisons; lia.
  Qed.

  (** The lowest member settles on x, and so does a robot that comes from node -3. *)
  Lemma dodging_fails : ~ no_double_settle program sc (4 * n + 1).
  Proof.
    destruct parity as [? _]. set (steps := 2 + n mod 2).
    apply (double_settle (f + 1) (2 * f + 1 + steps) x); [apply is_honest; lia.. | lia | |].
    - apply (settles_by_rank _ x []); [apply is_honest; lia | | constructor | | cbn [length]; lia].
      + apply ends_on; [lia..|]. unfold last_place. now decide_comparisons.
      + intros s. split; [intros []|]. intros [lower there%ends_on]; [|lia..].
        revert there. unfold last_place, crowd_place. split_comparisons; lia.
    - apply (settles_by_rank _ (-3) (seq (2 * f + 1) steps)); [apply is_honest; lia | | apply seq_NoDup | |].
      + apply ends_on; [lia..|]. unfold last_place. now decide_comparisons.
      + intros s. rewrite in_seq. split.
        * intros among. split; [lia|]. apply ends_on; [lia..|]. unfold last_place. now decide_comparisons.
        * intros [lower there%ends_on]; [|lia..]. revert there. unfold last_place, crowd_place. split_comparisons; lia.
      + rewrite all_ports, seq_length. unfold sign. lia.
  Qed.
End Dodging.
