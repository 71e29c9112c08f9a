(** [guarded], as in src/algorithms/guarded.rs. The constants of that file are a [design] here, so that the proof
    covers other choices of them too. *)

From Ringcheck Require Export Rooted.Program.

Inductive role := Guard | Front | Back.

(** [role_of] takes a pass and a team. Stages, passes and teams count from 0. *)
Record design := { stages : nat; passes : nat; teams : nat; role_of : nat -> nat -> role }.

Inductive guarded_memory := Merging | Hunting (team : nat) | Member | Straggler | Dispersing (m : rooted_memory).

Definition is_member (m : guarded_memory) : bool := match m with Member => true | _ => false end.

Section Guarded.
  Context (D : design) (n f : nat).

  Definition leaders_per_stage : nat := f / stages D + 1.
  Definition merge_end : nat := stages D * n.
  Definition hunt_end : nat := merge_end + passes D * (n + 1).
  Definition rally_end : nat := hunt_end + n.

  Definition leads (stage r : nat) : bool :=
    (stage * leaders_per_stage <? r) && (r <=? Nat.min ((stage + 1) * leaders_per_stage) (f + 1)).

  Definition merge (stage : nat) (v : view) : action :=
    if leads stage (me v) then go Clockwise else
    match find (leads stage) (ids_here v) with Some leader => follow leader | None => stay end.

  (** The move of a role when [k] rounds of the pass are over. *)
  Definition patrol (part : role) (k : nat) : action :=
    match part with
    | Guard => stay
    | Front => if k =? n then stay else go Clockwise
    | Back => if k =? 0 then stay else go Clockwise
    end.

  Definition hunt (pass k : nat) (v : view) (m : guarded_memory) : guarded_memory * action :=
    if me v =? 1 then (Member, stay) else
    if is_here v 1 then (Member, follow 1) else
    match m with
    | Merging => let team := rank v mod teams D in (Hunting team, reset_if true (patrol (role_of D pass team) k))
    | Hunting team => (m, patrol (role_of D pass team) k)
    | _ => (m, stay)
    end.

  Definition rally (v : view) (m : guarded_memory) : guarded_memory * action :=
    if is_member m || (f <? count (fun s => flag (shown s)) (here v))
    then (Member, stay) else (Straggler, go Clockwise).

  Definition gather (v : view) (m : guarded_memory) : guarded_memory * action :=
    let over := round v - 1 in
    if over <? merge_end then (m, merge (over / n) v)
    else if over <? hunt_end then hunt ((over - merge_end) / (n + 1)) ((over - merge_end) mod (n + 1)) v m
    else (if round v =? rally_end then Dispersing None else fst (rally v m), snd (rally v m)).

  Definition guarded_by : algorithm guarded_memory := {|
    initial := Merging;
    shows m := {| flag := is_member m; second_flag := false; heading := None; listed := [] |};
    step v m :=
      match m with
      | Dispersing rooted => (Dispersing (fst (rooted_step v rooted)), snd (rooted_step v rooted))
      | _ => gather v m
      end |}.

  Definition threshold : nat := 2 * f + 1 + 2 * ((2 * f - 1) / (teams D - 2) + leaders_per_stage).
End Guarded.

(** The teams are the points of the plane modulo 3, and a pass sorts them by the lines of one direction. *)
Definition role_in_plane (pass team : nat) : role :=
  let x := team mod 3 in
  let y := team / 3 in
  match nth pass [x; x + y; x + 2 * y; y] 0 mod 3 with 0 => Guard | 1 => Front | _ => Back end.

Definition shipped : design := {| stages := 5; passes := 4; teams := 9; role_of := role_in_plane |}.

Definition guarded : nat -> nat -> algorithm guarded_memory := guarded_by shipped.
