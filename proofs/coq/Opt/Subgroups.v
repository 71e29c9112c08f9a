(** The sizes of the four subgroups. *)

From Ringcheck Require Export Lemmas.Counting Lemmas.Tactics Opt.Program.

Lemma halves g : g = 2 * (g / 2) \/ g = 2 * (g / 2) + 1.
Proof. pose proof (Nat.div_mod g 2). pose proof (Nat.mod_upper_bound g 2). lia. Qed.

Lemma ranks_in_order l : StronglySorted lt l -> map (rank_in l) l = seq 0 (length l).
Proof.
  induction 1 as [|x l _ IH above]; [reflexivity|]. rewrite Forall_forall in above. cbn [map length seq]. f_equal.
  - apply count_none. intros y [<-|?%above]; apply Nat.ltb_ge; lia.
  - rewrite <- seq_shift, <- IH, map_map. apply map_ext_in. intros y ?%above.
    unfold rank_in. rewrite count_cons. now decide_comparisons.
Qed.

Lemma in_LL g rank : subgroup_of g rank = LL <-> 4 * rank + 4 <= g.
Proof.
  pose proof (halves g). pose proof (halves (g / 2)). unfold subgroup_of. split_comparisons; split; easy || lia.
Qed.

Lemma in_UL g rank : subgroup_of g rank = UL <-> g / 2 <= rank < g / 2 + (g - g / 2) / 2.
Proof. pose proof (halves (g / 2)). unfold subgroup_of. split_comparisons; split; easy || lia. Qed.

(** Of g robots, LL has g/4, rounded down, and each other subgroup at least (g+1)/4. *)
Lemma quarter_in_subgroup group part fits : StronglySorted lt group ->
  (forall s, In s group -> subgroup_of (length group) (rank_in group s) = part -> fits s = true) ->
  length group <= 4 * count fits group + match part with LL => 3 | _ => 2 end.
Proof.
  intros ascending all_fit. pose proof (ranks_in_order group ascending) as ranks. set (g := length group) in *.
  set (first := match part with LL => 0 | LU => g / 2 / 2 | UL => g / 2 | UU => g / 2 + (g - g / 2) / 2 end).
  set (width := match part with LL => g / 2 / 2 | _ => (g - g / 2) / 2 end).
  pose proof (halves g). pose proof (halves (g / 2)). pose proof (halves (g - g / 2)).
  set (in_part := fun rank => (first <=? rank) && (rank <? first + width)).
  assert (quarter : length (seq first width) <= count in_part (seq 0 g)).
  { apply count_at_least; [apply seq_NoDup|]. intros rank ?%in_seq. unfold in_part. decide_comparisons.
    split; [apply in_seq; destruct part; lia | reflexivity]. }
  rewrite seq_length, <- ranks, count_map in quarter.
  enough (count (fun s => in_part (rank_in group s)) group <= count fits group) by (destruct part; lia).
  apply count_le. intros s Hs [?%Nat.leb_le ?%Nat.ltb_lt]%andb_prop. apply all_fit; [assumption|].
  unfold subgroup_of. destruct part; now decide_comparisons.
Qed.
