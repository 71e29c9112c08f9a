(** [guarded] disperses from its threshold on, and so does every sound design. *)

From Ringcheck Require Export Guarded.Program.
From Ringcheck Require Import Rooted.Gathered Guarded.Rally.

Theorem sound_design_disperses D n f sc : sound D -> admissible n f sc -> ids_one_to_n sc -> threshold D f <= n ->
  disperses (guarded_by D n f) sc (rally_end D n + (n - 1)).
Proof.
  intros is_sound admitted numbered large. pose (R := Build_guarded_run D n f sc is_sound admitted numbered).
  pose proof (@enough_members R large) as quorum. pose proof admitted as [three size_is _ _].
  replace (n - 1) with (size sc - 1) by lia. apply (gathered_disperses _ sc Dispersing).
  - reflexivity.
  - intros r Hr. split; [now apply (@ready_to_disperse R) | now apply (@still_gathering R)].
  - intros r s Hr Hs. exact (eq_trans (@all_in_camp R quorum r Hr) (eq_sym (@all_in_camp R quorum s Hs))).
  - lia.
Qed.

Definition same_role (a b : role) : bool :=
  match a, b with Guard, Guard | Front, Front | Back, Back => true | _, _ => false end.

Definition separated (a b c pass : nat) : bool :=
  forallb (fun part => existsb (same_role part) (map (role_in_plane pass) [a; b; c])) [Guard; Front; Back].

Lemma shipped_is_sound : sound shipped.
Proof.
  split; cbn [shipped stages teams passes role_of]; [lia..|]. intros a b c ascending is_team.
  assert (every : forall top p x, forallb p (seq 0 top) = true -> x < top -> p x = true).
  { intros top p x all ?. apply (proj1 (forallb_forall _ _) all), in_seq. lia. }
  assert (found : existsb (separated a b c) (seq 0 4) = true).
  { refine (every b (fun a => _) a (every c (fun b => _) b (every 9 (fun c => _) c _ _) _) _); [reflexivity | lia..]. }
  apply existsb_exists in found as (pass & ?%in_seq & all_roles). exists pass. split; [lia|]. intros part.
  apply (proj1 (forallb_forall _ _)) with (x := part) in all_roles; [|destruct part; simpl; auto].
  apply existsb_exists in all_roles as (other & ? & ?). now destruct part, other.
Qed.

Theorem guarded_disperses n f sc : admissible n f sc -> ids_one_to_n sc ->
  2 * f + 3 + 2 * ((2 * f - 1) / 7) + 2 * (f / 5) <= n -> disperses (guarded n f) sc (11 * n + 3).
Proof.
  intros admitted numbered large. replace (11 * n + 3) with (rally_end shipped n + (n - 1)).
  - apply sound_design_disperses; auto using shipped_is_sound.
    change (2 * f + 1 + 2 * ((2 * f - 1) / 7 + (f / 5 + 1)) <= n). lia.
  - unfold rally_end, hunt_end, merge_end. cbn [shipped stages passes]. lia.
Qed.

Corollary guarded_disperses_from_3f_plus_2 n f sc : admissible n f sc -> ids_one_to_n sc ->
  3 * f + 2 <= n -> disperses (guarded n f) sc (11 * n + 3).
Proof.
  intros admitted numbered large. apply guarded_disperses; [assumption..|]. destruct admitted as [three _ _ _].
  pose proof (Nat.mul_div_le (2 * f - 1) 7). pose proof (Nat.mul_div_le f 5). lia.
Qed.

(** Robots need not know f: they can assume the most that their ring allows. *)
Corollary guarded_disperses_without_f n f sc : admissible n f sc -> ids_one_to_n sc ->
  3 * f + 2 <= n -> disperses (guarded n ((n - 2) / 3)) sc (11 * n + 3).
Proof.
  intros [three has_n ascending few] numbered large. apply guarded_disperses_from_3f_plus_2; [|assumption|].
  - split; [assumption..|]. apply Nat.div_le_lower_bound; lia.
  - pose proof (Nat.mul_div_le (n - 2) 3). lia.
Qed.

(** A robot on each node, of which robot 1 is Byzantine and runs round the ring. *)
Definition one_runs (nodes : nat) : scenario := {|
  robots := seq 1 nodes; spare_nodes := 0; byzantine r := r =? 1; start := Z.of_nat; port _ := Plus;
  lie _ _ := nothing; byzantine_move _ _ := Some Plus; id_choice _ _ := 0; dir_choice _ _ := Plus |}.

Lemma one_runs_is_admissible nodes : 3 <= nodes -> admissible nodes 1 (one_runs nodes).
Proof.
  split; [assumption | unfold size; cbn; now rewrite seq_length | apply ascending_seq |].
  apply (count_at_most _ _ [1]); [apply seq_NoDup|]. intros r _ ->%Nat.eqb_eq. now left.
Qed.

Example guarded_instance : disperses (guarded 5 1) (one_runs 5) 58.
Proof. apply (guarded_disperses 5 1); [apply one_runs_is_admissible; lia | reflexivity..]. Qed.
