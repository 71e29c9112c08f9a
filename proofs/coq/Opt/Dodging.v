(** The runs of Theorems B and D. Robots 1..f are Byzantine, and robot 1 dodges all but one subgroup of each group. *)

From Ringcheck Require Export Opt.Joining Opt.Subgroups.
From Ringcheck Require Import Lemmas.Numbered Lemmas.Route Opt.LastPhase.

(** The robots 2..n form the crowds 1..f, each with one leader. *)
Record layout := { crowd_of : nat -> nat; leader_of_crowd : nat -> nat; lower_ports : Z -> dir }.

Definition crowd_place (i : nat) : Z := - (2 * Z.of_nat i + 1).

Section Construction.
  Context (L : layout) (n f : nat).

  (** Robot 1 goes backwards in sub-phase 2, but for one rest if n is odd. Then it takes one step forwards. *)
  Definition dodge (t : nat) : Z :=
    if t <=? n then 0
    else if t <=? n + f + 1 then - Z.of_nat (t - n)
    else if t <=? 2 * n + 1 then - Z.of_nat (t - n) + Z.of_nat (n mod 2)
    else - Z.of_nat n + Z.of_nat (n mod 2).

  Definition route (r t : nat) : Z := if r =? 1 then dodge t else crowd_place (crowd_of L r).

  Definition dodging : scenario := {|
    robots := seq 1 n;
    spare_nodes := 0;
    byzantine r := r <=? f;
    start r := route r 0;
    port := lower_ports L;
    lie _ _ := nothing;
    byzantine_move t r := move_along (route r) t;
    id_choice _ r := leader_of_crowd L (crowd_of L r);
    dir_choice _ _ := Plus |}.

  Lemma dodging_is_admissible : 3 <= n -> admissible n f dodging /\ ids_one_to_n dodging.
  Proof. intros. apply numbered_scenario with 1; [easy..|]. intros r ? ?%Nat.leb_le. lia. Qed.
End Construction.

Record dodging_run {R : opt_run} (L : layout) : Prop := {
  this_run : sc = dodging L n f;
  roomy : 1 <= f /\ 2 * f + 6 <= n;
  crowd_bounds : forall r, 2 <= r <= n -> 1 <= crowd_of L r <= f;
  crowds_are_led : forall i, 1 <= i <= f -> 2 <= leader_of_crowd L i <= f + 1 /\ crowd_of L (leader_of_crowd L i) = i }.

Section Dodging.
  Context {R : opt_run} {L : layout} (valid : dodging_run L).

  Local Notation crowd := (crowd_of L).
  Let this_run := this_run L valid.
  Let roomy := roomy L valid.

  Lemma parity : n mod 2 <= 1 /\ exists half, n = 2 * half + n mod 2.
  Proof. pose proof (Nat.mod_upper_bound n 2). split; [lia|]. exists (n / 2). now apply Nat.div_mod. Qed.

  Lemma is_honest r : honest sc r <-> f < r <= n.
  Proof. unfold honest. rewrite in_robots, this_run. cbn [byzantine dodging]. rewrite Nat.leb_gt. lia. Qed.

  Lemma byzantine_spot t r : 1 <= r <= f -> spot t r = node sc (route L n f r t).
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
    - rewrite byzantine_spot by lia. f_equal. rewrite this_run. cbn [start dodging]. unfold route, dodge.
      now decide_comparisons.
    - apply leader_returns; [apply is_honest|]; lia.
  Qed.

  Lemma start_of r : 2 <= r -> start sc r = crowd_place (crowd r).
  Proof. intros. rewrite this_run. cbn [start dodging]. unfold route. now decide_comparisons. Qed.

  Lemma groups r : 2 <= r <= n -> spot n r = node sc (crowd_place (crowd r)).
  Proof.
    intros Hr. rewrite <- start_of by lia.
    destruct (le_lt_dec r (f + 1)) as [leader|follower]; [apply leader_stays; lia|].
    destruct (crowds_are_led L valid _ (crowd_bounds L valid r Hr)) as [leads same_crowd].
    set (l := leader_of_crowd L (crowd r)) in *.
    assert (together : start sc l = start sc r) by (now rewrite !start_of, same_crowd by lia).
    rewrite (follows_from_the_start r l), leader_stays, together; rewrite ?is_honest, ?in_robots;
      try (assumption || lia).
    now rewrite this_run.
  Qed.

  Lemma in_group r s : 2 <= r <= n -> In s (company n r) <-> 2 <= s <= n /\ crowd s = crowd r.
  Proof.
    intros Hr. rewrite in_company, in_robots, (groups r) by lia. split.
    - intros [Hs together]. pose proof (crowd_bounds L valid r Hr).
      pose proof size_n. destruct (Nat.eq_dec s 1) as [->|other].
      + rewrite byzantine_spot in together by lia. apply same_node_cases in together. revert together.
        unfold route, dodge, crowd_place. decide_comparisons. lia.
      + rewrite groups in together by lia. pose proof (crowd_bounds L valid s).
        apply same_node_close in together; unfold crowd_place in *; lia.
    - intros [Hs <-]. split; [lia | now apply groups].
  Qed.

  (** The crowd of [r] is the Byzantine robots in [leaders], and [len] robots from [first] on. *)
  Lemma role_in_crowd r leaders first len :
    f < first <= r -> r < first + len -> NoDup leaders -> Forall (ge f) leaders ->
    (forall s, In s leaders \/ first <= s < first + len <-> 2 <= s <= n /\ crowd s = crowd r) ->
    4 <= length leaders + len -> role r = Searching (subgroup_of (length leaders + len) (length leaders + (r - first))).
  Proof.
    intros low high distinct below just large. rewrite Forall_forall in below.
    assert (Hr : 2 <= r <= n) by (apply just; lia).
    assert (lowest : forall fits upto, upto <= len ->
              (forall s, s < first + len -> fits s = true <-> s < first + upto) ->
              count fits (company n r) = length leaders + upto).
    { intros fits upto within cut. rewrite <- (seq_length upto first), <- app_length.
      apply count_exactly; [apply NoDup_filter, robots_distinct | |].
      - apply NoDup_apart; [assumption | apply seq_NoDup |]. intros s ?%below ?%in_seq. lia.
      - intros s. rewrite in_app_iff, in_seq, in_group, <- just by assumption.
        split.
        + intros [leader|]; [pose proof (below s leader)|]; (split; [auto; right | apply cut]; lia).
        + intros [[|] fit]; [now left | apply cut in fit; lia]. }
    unfold role, rank_in. rewrite <- (count_all (fun _ => true)) by reflexivity.
    rewrite (lowest (fun _ => true) len), (lowest _ (r - first));
      [unfold role_of; now decide_comparisons | lia | | easy..].
    intros s _. rewrite Nat.ltb_lt. lia.
  Qed.

  (** * Robot 1 meets only the subgroup that leaves late and goes + *)

  Lemma orientation_of r : 2 <= r <= n -> orientation r = lower_ports L (node sc (crowd_place (crowd r))).
  Proof. intros. unfold orientation. rewrite groups by assumption. now rewrite this_run at 1. Qed.

  Lemma meets_iff r m k : 2 <= r <= n ->
    meets r m k <-> node sc (crowd_place (crowd r) + sign (orientation r) * travel m k) = node sc (dodge n f (n + k)).
  Proof.
    intros. unfold meets, path. rewrite groups, byzantine_spot by lia.
    now rewrite (same_node_add _ _ _ _ (node_node _ _)).
  Qed.

  Definition late_part (d : dir) : subgroup := match d with Plus => LL | Minus => UL end.

  Lemma late_part_is_met r : f < r <= n -> role r = Searching (late_part (orientation r)) -> is_member r = true.
  Proof.
    intros Hr searching. pose proof (crowd_bounds L valid r).
    apply (meeting_makes_member (crowd r + 1)); rewrite ?searching; [now apply is_honest | lia | | now right].
    apply meets_iff; [lia|]. f_equal. unfold crowd_place, dodge. decide_comparisons.
    destruct (orientation r); cbn [late_part travel sign]; lia.
  Qed.

  Lemma other_parts_are_dodged r part : f < r <= n -> role r = Searching part -> part <> late_part (orientation r) ->
    is_member r = false /\ home r = node sc (crowd_place (crowd r)).
  Proof.
    intros Hr searching early. rewrite <- groups by lia. apply missing_leaves_behind; [now apply is_honest|].
    assert (1 <= crowd r <= f) by (apply (crowd_bounds L valid); lia). destruct parity as [? [half ?]].
    rewrite searching. intros k during met%meets_iff; [|lia].
    assert (exists gone, sign (orientation r) * travel (Searching part) k = gone /\
              (gone = Z.of_nat (Nat.min k n) \/ gone = - Z.of_nat (Nat.min k n) \/ gone = - Z.of_nat (k - 1)))%Z
      as (gone & same & paths).
    { eexists. split; [reflexivity|]. destruct part, (orientation r); try easy; cbn [travel sign]; lia. }
    rewrite same in met. apply same_node_cases in met. revert met. clear same. rewrite size_n.
    unfold crowd_place, dodge.
    split_comparisons; lia.
  Qed.

  Hypothesis all_search : forall r, f < r <= n -> exists part, role r = Searching part.

  Lemma member_or_left r : f < r <= n ->
    is_member r = true /\ role r = Searching (late_part (orientation r)) \/
    is_member r = false /\ role r <> Searching (late_part (orientation r)) /\ home r = node sc (crowd_place (crowd r)).
  Proof.
    intros Hr. destruct (all_search r Hr) as [part searching].
    assert (part = late_part (orientation r) \/ part <> late_part (orientation r)) as [->|other] by decide equality.
    - auto using late_part_is_met.
    - right. destruct (other_parts_are_dodged r part Hr searching other). repeat split; congruence.
  Qed.

  Lemma member_iff r : f < r <= n -> is_member r = true <-> role r = Searching (late_part (orientation r)).
  Proof. intros Hr. destruct (member_or_left r Hr); intuition congruence. Qed.

  Lemma only_members_vote k q d s : k < n -> In s (robots sc) -> votes_for k q d s = true -> sweeps d s = true.
  Proof.
    intros early Hs voted. apply sweeps_iff. destruct (byzantine sc s) eqn:bad.
    - apply byzantine_vote in voted as (_ & shown & _); [|assumption]. now rewrite this_run in shown.
    - now apply honest_vote in voted.
  Qed.

  (** * If nobody joins the sweep, two robots settle on the members' node x *)

  Hypothesis no_verdict : forall k r, k < n -> verdict k r = None.

  Let x : Z := Z.of_nat (n mod 2) - 1.

  Definition last_place (r : nat) : Z :=
    if r =? 1 then x + 1 else if (f <? r) && is_member r then x else crowd_place (crowd r).

  Lemma last_spots r : 1 <= r <= n -> spot (3 * n + 1) r = node sc (last_place r).
  Proof.
    intros. unfold last_place.
    destruct (Nat.eqb_spec r 1) as [->|other]; [|destruct (Nat.ltb_spec f r); cbn [andb]].
    - rewrite byzantine_spot by lia. apply (same_node_laps sc (-1)). rewrite size_n. unfold route, dodge.
      decide_comparisons. lia.
    - destruct (member_or_left r) as [[member _]|(outside & _ & at_home)]; [lia | rewrite member | rewrite outside].
      + rewrite member_returns, byzantine_spot by (rewrite ?is_honest; assumption || lia).
        apply (same_node_laps sc (-1)). rewrite size_n. unfold route, dodge. decide_comparisons. lia.
      + rewrite stays_behind; auto. apply is_honest. lia.
    - rewrite byzantine_spot by lia. unfold route. now decide_comparisons.
  Qed.

  Lemma ends_on s q : 1 <= s <= n -> (-3 <= q <= 0)%Z -> spot (3 * n + 1) s = node sc q <-> last_place s = q.
  Proof.
    intros. rewrite last_spots by assumption. split; [|now intros ->]. intros together.
    apply (same_node_close sc); [assumption|].
    destruct parity as [? _]. pose proof (crowd_bounds L valid s). rewrite size_n. unfold last_place, crowd_place.
    destruct (Nat.eqb_spec s 1) as [one|other], ((f <? s) && is_member s); lia.
  Qed.

  Lemma ends_on_x s : 1 <= s <= n -> spot (3 * n + 1) s = node sc x <-> f < s /\ is_member s = true.
  Proof.
    intros. destruct parity as [? _]. pose proof (crowd_bounds L valid s). rewrite ends_on by lia.
    unfold last_place, crowd_place. destruct (is_member s); split_comparisons; cbn [andb]; lia.
  Qed.

  Lemma ends_on_first_crowd s : 1 <= s <= n ->
    spot (3 * n + 1) s = node sc (-3) <-> 2 <= s /\ crowd s = 1 /\ ~ (f < s /\ is_member s = true).
  Proof.
    intros. destruct parity as [? _]. rewrite ends_on by lia.
    unfold last_place, crowd_place. destruct (is_member s); split_comparisons; cbn [andb]; lia.
  Qed.

  (** [first] is the lowest member. [walker] is left on node -3, with as many lower IDs as it is from x. *)
  Lemma dodging_fails (chosen : nat -> Prop) first walker lower :
    (forall s, f < s <= n -> is_member s = true <-> chosen s) -> lower_ports L (node sc (-3)) = Plus ->
    f < first <= n -> chosen first -> (forall s, s < first -> ~ chosen s) ->
    f < walker <= n -> crowd walker = 1 -> ~ chosen walker -> NoDup lower -> length lower = 2 + n mod 2 ->
    (forall s, In s lower <-> 2 <= s < walker /\ crowd s = 1 /\ ~ (f < s /\ chosen s)) ->
    ~ no_double_settle program sc (4 * n + 1).
  Proof.
    intros who forwards Hfirst member lowest Hwalker in_first outside distinct steps lower_ids.
    apply (double_settle first walker x); [now apply is_honest.. | congruence | |].
    - apply (settles_by_rank _ x []); [now apply is_honest | | constructor | | cbn [length]; lia].
      + apply ends_on_x; [lia|]. now rewrite who.
      + intros s. split; [intros []|]. intros [below [? also%who]%ends_on_x]; [|lia..]. now apply (lowest s).
    - apply (settles_by_rank _ (-3) lower); [now apply is_honest | | assumption | |].
      + apply ends_on_first_crowd; [lia|]. rewrite who by assumption. split; [lia | tauto].
      + intros s. rewrite lower_ids. split.
        * intros (below & ? & left_behind). rewrite ends_on_first_crowd by lia. repeat split; try lia.
          intros [? ?%who]; [tauto | lia].
        * intros [below (? & ? & left_behind)%ends_on_first_crowd]; [|lia]. repeat split; try lia.
          intros [? ?%who]; [tauto | lia].
      + rewrite this_run at 1. cbn [port dodging]. rewrite forwards, steps. unfold sign. lia.
  Qed.
End Dodging.
