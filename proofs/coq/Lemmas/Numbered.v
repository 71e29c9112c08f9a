(** Scenarios with the IDs 1..n, of which at most f consecutive ones are Byzantine. *)

From Ringcheck Require Import Lemmas.Counting.

Lemma numbered_scenario n f sc first : 3 <= n -> robots sc = seq 1 n -> spare_nodes sc = 0 ->
  (forall r, 1 <= r -> byzantine sc r = true -> first <= r < first + f) -> admissible n f sc /\ ids_one_to_n sc.
Proof.
  intros three numbered full consecutive.
  assert (sized : size sc = n) by (unfold size; now rewrite numbered, seq_length, full).
  split; [split | unfold ids_one_to_n; now rewrite sized]; rewrite ?numbered; auto using ascending_seq.
  rewrite <- (seq_length f first). apply count_at_most; [apply seq_NoDup|].
  intros r []%in_seq bad. now apply in_seq, consecutive.
Qed.
