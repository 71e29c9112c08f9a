(** Rooted-Ring-Dispersion, as in src/algorithms/rooted.rs. *)

From Ringcheck Require Export Vocabulary.

(** The moves that are left, or [None] until the robot has counted the lower IDs. *)
Definition rooted_memory := option nat.

Definition rooted_step (v : view) (m : rooted_memory) : rooted_memory * action :=
  let moves_left := match m with Some counted => counted | None => rank v end in
  (Some (moves_left - 1),
   reset_if (match m with Some _ => false | None => true end)
     match moves_left with
     | 0 => and_terminate (and_settle stay)
     | 1 => and_terminate (and_settle (go Clockwise))
     | _ => go Clockwise
     end).

Definition rooted : algorithm rooted_memory := {| initial := None; shows := fun _ => nothing; step := rooted_step |}.
