(** Counting in lists. *)

From Coq Require Export Lia.
From Ringcheck Require Export Model.

Section Counting.
  Context {X : Type}.
  Implicit Types (p q : X -> bool) (l : list X).

  Lemma count_cons p x l : count p (x :: l) = (if p x then 1 else 0) + count p l.
  Proof. unfold count; simpl. now destruct (p x). Qed.

  Lemma count_app p l l' : count p (l ++ l') = count p l + count p l'.
  Proof. unfold count. now rewrite filter_app, app_length. Qed.

  Lemma count_le p q l : (forall x, In x l -> p x = true -> q x = true) -> count p l <= count q l.
  Proof.
    induction l as [|x l IH]; intros implies; [reflexivity|].
    rewrite !count_cons. specialize (IH (fun y Hy => implies y (or_intror Hy))).
    destruct (p x) eqn:px; [rewrite (implies x) by (simpl; auto)|]; lia.
  Qed.

  Lemma count_lt p q l x :
    (forall y, In y l -> p y = true -> q y = true) -> In x l -> p x = false -> q x = true -> count p l < count q l.
  Proof.
    intros implies (before & after & ->)%in_split px qx.
    rewrite !count_app, !count_cons, px, qx.
    assert (count p before <= count q before) by (apply count_le; auto using in_or_app).
    assert (count p after <= count q after) by (apply count_le; auto using in_or_app, in_cons).
    lia.
  Qed.

  Lemma count_ext p q l : (forall x, In x l -> p x = q x) -> count p l = count q l.
  Proof. intros same. unfold count. now rewrite (filter_ext_in p q l same). Qed.

  Lemma count_all p l : (forall x, In x l -> p x = true) -> count p l = length l.
  Proof.
    induction l as [|x l IH]; intros all; [reflexivity|].
    rewrite count_cons, all, IH; simpl; auto using in_cons.
  Qed.

  Lemma count_none p l : (forall x, In x l -> p x = false) -> count p l = 0.
  Proof.
    induction l as [|x l IH]; intros none; [reflexivity|].
    rewrite count_cons, none, IH; simpl; auto using in_cons.
  Qed.

  Lemma count_le_length p l : count p l <= length l.
  Proof. rewrite <- (count_all (fun _ => true) l) by reflexivity. now apply count_le. Qed.

  Lemma count_lt_length p l x : In x l -> p x = false -> count p l < length l.
  Proof. intros. rewrite <- (count_all (fun _ => true) l) by reflexivity. now apply count_lt with x. Qed.

  Lemma count_pos p l : 0 < count p l <-> exists x, In x l /\ p x = true.
  Proof.
    unfold count. setoid_rewrite <- filter_In. destruct (filter p l) as [|x rest]; simpl.
    - split; [lia | now intros [? []]].
    - split; [eauto | lia].
  Qed.

  Lemma count_split p q l : count p l = count (fun x => p x && q x) l + count (fun x => p x && negb (q x)) l.
  Proof. induction l as [|x l IH]; [reflexivity|]. rewrite !count_cons. destruct (p x), (q x); simpl; lia. Qed.

  Lemma count_negb p l : count p l + count (fun x => negb (p x)) l = length l.
  Proof. induction l as [|x l IH]; [reflexivity|]. rewrite !count_cons. destruct (p x); simpl; lia. Qed.

  Lemma count_cover p q q' l :
    (forall x, In x l -> p x = true -> q x = true \/ q' x = true) -> count p l <= count q l + count q' l.
  Proof.
    intros covers. rewrite (count_split p q). apply Nat.add_le_mono; apply count_le.
    - now intros x _ [_ qx]%andb_prop.
    - intros x Hx [px not_qx]%andb_prop. destruct (covers x Hx px) as [qx|]; [now rewrite qx in not_qx | assumption].
  Qed.

  Lemma count_filter p q l : count p (filter q l) = count (fun x => q x && p x) l.
  Proof.
    induction l as [|x l IH]; [reflexivity|]. rewrite count_cons, <- IH; simpl.
    destruct (q x); [apply count_cons | reflexivity].
  Qed.

  (** Distinct witnesses bound a count from below. *)
  Lemma count_at_least p l witnesses :
    NoDup witnesses -> (forall x, In x witnesses -> In x l /\ p x = true) -> length witnesses <= count p l.
  Proof. intros distinct fit. apply NoDup_incl_length; [assumption|]. intros x Hx. now apply filter_In, fit. Qed.

  Lemma count_at_most p l candidates :
    NoDup l -> (forall x, In x l -> p x = true -> In x candidates) -> count p l <= length candidates.
  Proof. intros distinct among. apply NoDup_incl_length; [now apply NoDup_filter|]. intros x []%filter_In. auto. Qed.

  Lemma count_exactly p l those :
    NoDup l -> NoDup those -> (forall x, In x those <-> In x l /\ p x = true) -> count p l = length those.
  Proof. intros ? ? just. apply Nat.le_antisymm; [apply count_at_most | apply count_at_least]; firstorder. Qed.
End Counting.

Lemma count_map {X Y} (p : Y -> bool) (g : X -> Y) l : count p (map g l) = count (fun x => p (g x)) l.
Proof. induction l as [|x l IH]; [reflexivity|]. simpl. now rewrite !count_cons, IH. Qed.

Lemma existsb_eqb_In r l : existsb (Nat.eqb r) l = true <-> In r l.
Proof.
  rewrite existsb_exists. split.
  - now intros (s & ? & ->%Nat.eqb_eq).
  - intros. exists r. now rewrite Nat.eqb_refl.
Qed.

Lemma NoDup_apart {X} (l l2 : list X) : NoDup l -> NoDup l2 -> (forall x, In x l -> ~ In x l2) -> NoDup (l ++ l2).
Proof.
  induction 1 as [|x l ? _ IH]; intros ? apart; [assumption|]. simpl in *.
  constructor; [rewrite in_app_iff; firstorder | auto].
Qed.

(** * Ascending lists of IDs *)

Lemma ascending_NoDup l : StronglySorted lt l -> NoDup l.
Proof.
  induction 1 as [|x l _ IH above]; constructor; [|assumption].
  intros Hx. rewrite Forall_forall in above. specialize (above x Hx). lia.
Qed.

Lemma ascending_filter p l : StronglySorted lt l -> StronglySorted lt (filter p l).
Proof.
  induction 1 as [|x l _ IH above]; simpl; [constructor|].
  destruct (p x); [constructor|]; try assumption.
  rewrite Forall_forall in *. intros y []%filter_In. auto.
Qed.

Lemma ascending_seq first len : StronglySorted lt (seq first len).
Proof.
  revert first. induction len as [|len IH]; constructor; [apply IH|].
  apply Forall_forall. intros x ?%in_seq. lia.
Qed.

Definition rank_in (l : list nat) (r : nat) : nat := count (fun s => s <? r) l.

Lemma rank_in_lt_length l r : In r l -> rank_in l r < length l.
Proof. intros. apply count_lt_length with r; [assumption | apply Nat.ltb_irrefl]. Qed.

Lemma rank_in_increasing l r s : In r l -> r < s -> rank_in l r < rank_in l s.
Proof.
  intros. apply count_lt with r; [|assumption | apply Nat.ltb_irrefl | now apply Nat.ltb_lt].
  intros x _. rewrite !Nat.ltb_lt. lia.
Qed.

Lemma rank_in_injective l r s : In r l -> In s l -> rank_in l r = rank_in l s -> r = s.
Proof. intros Hr Hs. pose proof (rank_in_increasing l r s Hr). pose proof (rank_in_increasing l s r Hs). lia. Qed.
