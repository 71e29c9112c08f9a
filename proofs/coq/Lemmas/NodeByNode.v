(** Adding up an inequality that holds on each node. *)

From Ringcheck Require Export Lemmas.Counting.

Lemma count_split_by {X} (p q : X -> bool) l :
  count q l = count (fun x => p x && q x) l + count (fun x => negb (p x) && q x) l.
Proof. rewrite (count_split q p). f_equal; apply count_ext; intros; apply andb_comm. Qed.

Lemma filter_twice {X} (p q : X -> bool) l : (forall x, p x = true -> q x = true) -> filter p (filter q l) = filter p l.
Proof.
  intros implies. induction l as [|x l IH]; [reflexivity|]. simpl.
  destruct (q x) eqn:qx; simpl; rewrite IH; [reflexivity|].
  destruct (p x) eqn:px; [apply implies in px; congruence | reflexivity].
Qed.

Lemma node_by_node {X} (node_of : X -> Z) (P : list X -> Prop) :
  P [] -> (forall p l, P (filter p l) -> P (filter (fun x => negb (p x)) l) -> P l) ->
  forall l, (forall x, In x l -> P (filter (fun y => node_of y =? node_of x)%Z l)) -> P l.
Proof.
  intros empty adds_up l. induction l as [l IH] using (induction_ltof1 _ (@length X)). intros each.
  destruct l as [|x rest]; [assumption|]. assert (Hx := in_eq x rest). revert IH each Hx. generalize (x :: rest).
  intros l IH each Hx. apply (adds_up (fun y => node_of y =? node_of x)%Z); [now apply each|]. apply IH.
  - apply count_lt_length with x; [assumption | now rewrite Z.eqb_refl].
  - intros y [Hy elsewhere]%filter_In. rewrite filter_twice; [now apply each|]. now intros z ->%Z.eqb_eq.
Qed.
