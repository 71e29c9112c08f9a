(** Steps 1 to 3 on one node: a robot is among the claimants exactly if it has settled or settles now.
    The paper uses this throughout, without stating it. *)

From Ringcheck Require Export Lemmas.Counting TimeOpt.Program.

Lemma lists_all_spec record ids : lists_all record ids = true <-> incl ids record.
Proof. unfold lists_all, incl. rewrite forallb_forall. now setoid_rewrite existsb_eqb_In. Qed.

Lemma not_lists_all record ids : lists_all record ids = false -> exists s, In s ids /\ ~ In s record.
Proof.
  intros Refuted. apply Exists_exists, neg_Forall_Exists_neg; [intros s; apply (in_dec Nat.eq_dec)|].
  rewrite <- incl_Forall_in_iff, <- lists_all_spec. congruence.
Qed.

Lemma rivals_are_claimants r faces : incl (rivals r faces) (claimants faces).
Proof. apply incl_app_app; [apply incl_refl | apply incl_filter]. Qed.

Section OneNode.
  (** The robots on the node are a list of IDs, and [read s] is what is read of robot [s]. *)
  Context (read : nat -> face) (true_ids : forall s, id (read s) = s).
  Notation says_settled s := (flag (shown (read s))).
  Notation record_of s := (listed (shown (read s))).

  Lemma in_occupants s group : In s (occupants (map read group)) <-> In s group /\ says_settled s = true.
  Proof.
    rewrite <- (filter_In (fun s => says_settled s)).
    replace (occupants (map read group)) with (filter (fun s => says_settled s) group); [reflexivity|].
    unfold occupants. induction group as [|r group IH]; cbn; [reflexivity|].
    destruct (says_settled r); cbn; rewrite ?true_ids; congruence.
  Qed.

  Lemma joiners_are_here s group : forall earlier, In s (joiners earlier (map read group)) -> In s group.
  Proof.
    induction group as [|r group IH]; cbn; intros earlier; [easy|].
    rewrite true_ids. destruct (_ && _); cbn; intuition eauto.
  Qed.

  Lemma claimants_are_here group : incl (claimants (map read group)) group.
  Proof. intros s [[? _]%in_occupants | ?%joiners_are_here]%in_app_or; assumption. Qed.

  (** Step 2 admits [s] if it suspects the earlier claimants and the lower joiners. *)
  Lemma joins_iff s group :
    StronglySorted lt group -> In s group -> says_settled s = false -> forall earlier,
    let joined := joiners earlier (map read group) in
    In s joined <-> incl earlier (record_of s) /\ forall r, In r joined -> r < s -> In r (record_of s).
  Proof.
    intros Ascending Here Unsettled.
    induction Ascending as [|lowest group _ IH Lowest]; [easy|]. rewrite Forall_forall in Lowest.
    intros earlier. cbn. rewrite true_ids. destruct Here as [-> | Here].
    - (* It is the turn of s, and all later joiners are higher. *)
      assert (Higher : forall others r, In r (joiners others (map read group)) -> s < r)
        by eauto using joiners_are_here.
      rewrite Unsettled, <- lists_all_spec. destruct (lists_all _ earlier); cbn.
      + split; [|auto]. split; [reflexivity|]. intros r [-> | ?%Higher]; lia.
      + split; [intros ?%Higher; lia | easy].
    - (* It is the turn of a lower robot, which may become an earlier claimant. *)
      specialize (Lowest s Here). specialize (IH Here). cbn in IH. destruct (_ && _); [|apply IH].
      cbn. rewrite IH. split.
      + intros [-> | [[? ?]%incl_cons_inv Lower]]; [lia|]. split; [assumption|]. intros r [<- | ?]; auto.
      + intros [Earlier Lower]. right. split; [apply incl_cons|]; auto.
  Qed.

  Lemma claims_iff s group :
    StronglySorted lt group -> In s group ->
    In s (claimants (map read group)) <->
    says_settled s || lists_all (record_of s) (rivals s (map read group)) = true.
  Proof.
    intros Ascending Here. unfold claimants, rivals, newcomers. rewrite in_app_iff, in_occupants.
    destruct (says_settled s) eqn:Flag; cbn; [tauto|].
    rewrite (joins_iff s group Ascending Here Flag), lists_all_spec. split.
    - intros [[_ [=]] | [Earlier Lower]]. apply incl_app; [assumption|].
      intros r [? ?%Nat.ltb_lt]%filter_In. auto.
    - intros [Earlier Lower]%incl_app_inv. right. split; [assumption|].
      intros r ? ?%Nat.ltb_lt. apply Lower, filter_In. auto.
  Qed.

  Lemma is_rival r s group :
    In s (claimants (map read group)) -> says_settled s = true \/ s < r -> In s (rivals r (map read group)).
  Proof.
    intros Claims Precedes. apply in_or_app. destruct Precedes as [Flag | Lower%Nat.ltb_lt].
    - left. apply in_occupants. split; [apply claimants_are_here|]; assumption.
    - rewrite filter_In. apply in_app_or in Claims. tauto.
  Qed.
End OneNode.

(** Steps 1 and 2 read no direction, so robots of either sense find the same claimants. *)
Lemma same_claimants (read read' : nat -> face) group :
  (forall s, id (read s) = id (read' s) /\ flag (shown (read s)) = flag (shown (read' s)) /\
             listed (shown (read s)) = listed (shown (read' s))) ->
  claimants (map read group) = claimants (map read' group).
Proof.
  intros Same.
  assert (Occupants : occupants (map read group) = occupants (map read' group)).
  { unfold occupants. induction group as [|s group IH]; cbn; [reflexivity|].
    destruct (Same s) as (Id & -> & _). destruct (flag _); cbn; congruence. }
  assert (Joiners : forall earlier, joiners earlier (map read group) = joiners earlier (map read' group)).
  { clear Occupants. induction group as [|s group IH]; cbn; intros earlier; [reflexivity|].
    destruct (Same s) as (-> & -> & ->). rewrite !IH. reflexivity. }
  unfold claimants, newcomers. rewrite Occupants, Joiners. reflexivity.
Qed.
