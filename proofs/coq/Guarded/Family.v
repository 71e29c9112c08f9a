(** With more stages, passes and teams the slope comes as close to 2 as we like, still in O(n) rounds. *)

From Ringcheck Require Export Guarded.Main.
From Ringcheck Require Import Guarded.Setting.

(** In each pass one team guards, the lower teams are the front, and the higher ones the back. *)
Definition role_by_order (pass team : nat) : role :=
  match team ?= pass + 1 with Lt => Front | Eq => Guard | Gt => Back end.

Definition finer (k : nat) : design := {| stages := k; passes := k; teams := k + 2; role_of := role_by_order |}.

Lemma finer_is_sound k : 0 < k -> sound (finer k).
Proof.
  split; cbn [finer stages teams passes role_of]; [lia..|]. intros a b c ascending is_team.
  exists (b - 1). split; [lia|]. unfold role_by_order. cbn [map]. rewrite Nat.sub_add, Nat.compare_refl by lia.
  rewrite (proj2 (Nat.compare_lt_iff a b)), (proj2 (Nat.compare_gt_iff c b)) by lia. intros []; simpl; auto.
Qed.

(** The hypothesis says that n >= (2 + 6/k) f + 3. *)
Theorem finer_disperses k n f sc : 0 < k -> admissible n f sc -> ids_one_to_n sc ->
  (2 * k + 6) * f + 3 * k <= k * n -> disperses (guarded_by (finer k) n f) sc ((2 * k + 2) * n + k - 1).
Proof.
  intros positive admitted numbered large. pose proof admitted as [three _ _ _].
  replace ((2 * k + 2) * n + k - 1) with (rally_end (finer k) n + (n - 1)).
  - apply sound_design_disperses; auto using finer_is_sound.
    unfold threshold, leaders_per_stage. cbn [finer stages teams]. rewrite Nat.add_sub.
    pose proof (Nat.mul_div_le (2 * f - 1) k). pose proof (Nat.mul_div_le f k).
    apply (Nat.mul_le_mono_pos_l _ _ k positive). lia.
  - unfold rally_end, hunt_end, merge_end. cbn [finer stages passes]. lia.
Qed.

Example finer_instance : disperses (guarded_by (finer 7) 6 1) (one_runs 6) 102.
Proof. apply (finer_disperses 7 6 1); [lia | apply one_runs_is_admissible; lia | reflexivity | lia]. Qed.
