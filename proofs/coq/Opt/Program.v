(** Opt-Ring-Dispersion, as in src/algorithms/opt.rs. *)

From Ringcheck Require Export Rooted.Program.

(** The four options of docs/model.md. [false] is each one's default. *)
Record reading := { sweep_resets : bool; quorum_per_port : bool; tie_waits : bool; small_groups_follow : bool }.
Definition as_written :=
  {| sweep_resets := false; quorum_per_port := false; tie_waits := false; small_groups_follow := false |}.

Inductive subgroup := LL | LU | UL | UU.

Inductive opt_memory :=
  | Start | Following (leader : nat)
  | Grouped | WithRobotOne | SmallGroup | Searching (part : subgroup)
  | Member | Waiting | Joined (w : way)
  | Dispersing (m : rooted_memory).

Definition subgroup_of (group_size rank : nat) : subgroup :=
  let lower := group_size / 2 in
  if rank <? lower / 2 then LL else if rank <? lower then LU
  else if rank <? lower + (group_size - lower) / 2 then UL else UU.

Definition role_of (group_size rank : nat) : opt_memory :=
  if group_size <? 4 then SmallGroup else Searching (subgroup_of group_size rank).

Section Opt.
  Context (options : reading) (n f : nat).

  (** Rounds 1..n. *)
  Definition is_leader (r : nat) : bool := r <=? f + 1.

  Definition leader_of (v : view) (m : opt_memory) : option nat :=
    match m with Start => pick v (filter is_leader (ids_here v)) | Following leader => Some leader | _ => None end.

  Definition sub_phase_1 (v : view) (m : opt_memory) : opt_memory * action :=
    if is_leader (me v) then (m, go Clockwise) else
    match leader_of v m with Some leader => (Following leader, follow leader) | None => (m, stay) end.

  (** Rounds n+1..2n+1. *)
  Definition looks_out (m : opt_memory) : bool :=
    match m with SmallGroup => small_groups_follow options | _ => true end.

  Definition search (t : nat) (m : opt_memory) : action :=
    match m with
    | Searching LU => if t <=? 2 * n then go Clockwise else stay
    | Searching LL => if n + 2 <=? t then go Clockwise else stay
    | Searching UU => if t <=? 2 * n then go CounterClockwise else stay
    | Searching UL => if n + 2 <=? t then go CounterClockwise else stay
    | _ => stay
    end.

  Definition sub_phase_2 (v : view) (m : opt_memory) : opt_memory * action :=
    let begins := match m with Grouped => true | _ => false end in
    if me v =? 1 then (WithRobotOne, reset_if begins stay) else
    if looks_out m && is_here v 1 then (WithRobotOne, reset_if begins (follow 1)) else
    let role := if begins then role_of (length (here v)) (rank v) else m in
    (role, reset_if begins (search (round v) role)).

  (** Rounds 2n+2..3n+1. *)
  Definition members_going (v : view) (w : way) : nat :=
    count (fun s => flag (shown s) && points w (arrived s)) (here v).

  Definition way_of_quorum (v : view) : option way :=
    let a := members_going v Clockwise in
    let b := members_going v CounterClockwise in
    if (if quorum_per_port options then Nat.max a b else a + b) <? f + 1 then None
    else if b <? a then Some Clockwise else if a <? b then Some CounterClockwise
    else if tie_waits options then None else Some (picked_way v).

  Definition sub_phase_3 (v : view) (m : opt_memory) : opt_memory * action :=
    let begins := round v =? 2 * n + 2 in
    match (if begins then if is_here v 1 then Member else Waiting else m) with
    | Member => (Member, reset_if (begins && sweep_resets options) (go Clockwise))
    | Waiting => match way_of_quorum v with Some w => (Joined w, go w) | None => (Waiting, stay) end
    | Joined w => (Joined w, go w)
    | _ => (m, stay)
    end.

  Definition gather (v : view) (m : opt_memory) : opt_memory * action :=
    if round v <=? n then
      let (next, a) := sub_phase_1 v m in (if round v =? n then Grouped else next, a)
    else if round v <=? 2 * n + 1 then sub_phase_2 v m
    else let (next, a) := sub_phase_3 v m in (if round v =? 3 * n + 1 then Dispersing None else next, a).

  Definition opt : algorithm opt_memory := {|
    initial := Start;
    shows m := {| flag := match m with Member => true | _ => false end;
                  second_flag := false; heading := None; listed := [] |};
    step v m :=
      match m with
      | Dispersing rooted => (Dispersing (fst (rooted_step v rooted)), snd (rooted_step v rooted))
      | _ => gather v m
      end |}.
End Opt.
