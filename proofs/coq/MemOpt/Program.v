(** Mem-Opt-Ring-Dispersion and its two corollaries, as in src/algorithms/mem_opt.rs. *)

From Ringcheck Require Export Rooted.Program.

Inductive mem_opt_memory := Waiting | Going (w : way) | Dispersing (m : rooted_memory).

(** The heading that robot [leader] shows, if it is here. *)
Definition heading_of (leader : nat) (v : view) : option way :=
  find (fun w => existsb (fun s => (id s =? leader) && points w (heading (shown s))) (here v))
       [Clockwise; CounterClockwise].

(** One round of stage [stage]. *)
Definition gather (stage : nat) (v : view) (m : mem_opt_memory) : mem_opt_memory * action :=
  if me v =? stage then (m, go Clockwise) else
  match m, heading_of stage v with
  | Going w, _ | Waiting, Some w => (Going w, go w)
  | _, _ => (m, stay)
  end.

Definition stage_of (n t : nat) : nat := (t + n - 1) / n.

Definition mem_opt_step (n stages : nat) (v : view) (m : mem_opt_memory) : mem_opt_memory * action :=
  match m with
  | Dispersing inner => let (next, a) := rooted_step v inner in (Dispersing next, a)
  | _ =>
      let (next, a) := gather (stage_of n (round v)) v m in
      (if round v =? stages * n then Dispersing None else if round v mod n =? 0 then Waiting else next, a)
  end.

(** Gathers in [stages] stages of n rounds, robot i leading stage i, and then runs [rooted]. *)
Definition mem_opt_in_stages (n stages : nat) : algorithm mem_opt_memory :=
  {| initial := Waiting;
     shows := fun _ => {| flag := false; second_flag := false; heading := Some Clockwise; listed := [] |};
     step := mem_opt_step n stages |}.

Definition mem_opt (n : nat) := mem_opt_in_stages n n.
Definition mem_opt_known_f (n f : nat) := mem_opt_in_stages n (f + 1).
Definition mem_opt_id_bound (n bound : nat) := mem_opt_in_stages n bound.
