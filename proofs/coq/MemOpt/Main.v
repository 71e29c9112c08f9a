(** Theorem 3 of the paper and its two corollaries. In each, some stage has an honest leader. *)

From Ringcheck Require Import MemOpt.StaysGathered Rooted.Gathered.

(** If no robot is honest, there is nothing to gather. *)
Lemma honest_leader_disperses n f sc stages :
  admissible n f sc -> (forall r, honest sc r -> exists leader, honest sc leader /\ 1 <= leader <= stages) ->
  disperses (mem_opt_in_stages n stages) sc (stages * n + (n - 1)).
Proof.
  intros [three <- _ _] some_leader. apply (gathered_disperses _ sc Dispersing).
  - reflexivity.
  - intros r Hr. destruct (some_leader r Hr) as (leader & _ & ?). apply ready_to_disperse; [assumption | lia].
  - intros r s Hr Hs. destruct (some_leader r Hr) as (leader & ? & ?). now apply stays_gathered with leader.
  - lia.
Qed.

Theorem mem_opt_id_bound_disperses n f bound sc :
  admissible n f sc -> ids_up_to bound sc -> disperses (mem_opt_id_bound n bound) sc (bound * n + (n - 1)).
Proof.
  intros allowed bounded. apply (honest_leader_disperses n f); [assumption|].
  intros r Hr. exists r. split; [assumption | apply bounded, Hr].
Qed.

Theorem mem_opt_disperses n f sc :
  admissible n f sc -> ids_one_to_n sc -> disperses (mem_opt n) sc (n * n + (n - 1)).
Proof.
  intros allowed numbered. apply (mem_opt_id_bound_disperses n f n); [assumption|].
  intros r. rewrite numbered, in_seq, (has_size _ _ _ allowed). lia.
Qed.

(** Not all of the robots 1..f+1 are Byzantine. *)
Lemma low_honest_robot n f sc r : admissible n f sc -> ids_one_to_n sc -> honest sc r ->
  exists leader, honest sc leader /\ 1 <= leader <= f + 1.
Proof.
  intros [_ _ _ few] numbered Hr. pose proof (proj1 Hr) as r_exists. rewrite numbered, in_seq in r_exists.
  destruct (le_lt_dec r (f + 1)) as [low | high]; [exists r; split; [assumption | lia]|].
  rewrite numbered in few. replace (size sc) with (f + 1 + (size sc - (f + 1))) in few by lia.
  rewrite seq_app, count_app in few.
  pose proof (count_negb (byzantine sc) (seq 1 (f + 1))) as total. rewrite seq_length in total.
  destruct (proj1 (count_pos (fun s => negb (byzantine sc s)) (seq 1 (f + 1))))
    as (leader & low%in_seq & good%negb_true_iff); [lia|].
  exists leader. unfold honest. rewrite numbered, in_seq. repeat split; assumption || lia.
Qed.

Theorem mem_opt_known_f_disperses n f sc :
  admissible n f sc -> ids_one_to_n sc -> disperses (mem_opt_known_f n f) sc ((f + 1) * n + (n - 1)).
Proof. intros allowed numbered. apply (honest_leader_disperses n f); eauto using low_honest_robot. Qed.

(** The hypotheses can be met: a robot on each of four nodes, where robot 1 shows one way and goes the other. *)
Definition misleading_leader (ids : list nat) : scenario :=
  {| robots := ids; spare_nodes := 0; byzantine := Nat.eqb 1; start := Z.of_nat;
     port := fun v => if Z.even v then Plus else Minus;
     lie := fun _ _ => {| flag := false; second_flag := false; heading := Some Plus; listed := [] |};
     byzantine_move := fun _ _ => Some Minus; id_choice := fun _ _ => 0; dir_choice := fun _ _ => Plus |}.

Example mem_opt_instance : disperses (mem_opt 4) (misleading_leader [1; 2; 3; 4]) 19.
Proof. apply (mem_opt_disperses 4 1); repeat constructor. Qed.

Example mem_opt_known_f_instance : disperses (mem_opt_known_f 4 1) (misleading_leader [1; 2; 3; 4]) 11.
Proof. apply (mem_opt_known_f_disperses 4 1); repeat constructor. Qed.

Example mem_opt_id_bound_instance : disperses (mem_opt_id_bound 4 6) (misleading_leader [1; 3; 4; 6]) 27.
Proof. apply (mem_opt_id_bound_disperses 4 1 6); [repeat constructor | intros r; cbn; lia]. Qed.
