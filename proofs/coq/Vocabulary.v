(** The words in which programs are written, named as in Rust's [Action] and [View]. *)

From Ringcheck Require Export Model.

Definition just (m : motion) : action := {| moves := m; resets := false; settles := false; terminates := false |}.
Definition stay : action := just Stay.
Definition go (w : way) : action := just (Go w).
Definition follow (leader : nat) : action := just (Follow leader).

Definition reset_if (condition : bool) (a : action) : action :=
  {| moves := moves a; resets := condition; settles := settles a; terminates := terminates a |}.
Definition and_settle (a : action) : action :=
  {| moves := moves a; resets := resets a; settles := true; terminates := terminates a |}.
Definition and_terminate (a : action) : action :=
  {| moves := moves a; resets := resets a; settles := settles a; terminates := true |}.

Definition ids_here (v : view) : list nat := map id (here v).
Definition is_here (v : view) (r : nat) : bool := existsb (Nat.eqb r) (ids_here v).
Definition rank (v : view) : nat := count (fun r => r <? me v) (ids_here v).

(** Whether a heading or an arrival is this way. *)
Definition points (w : way) (pointer : option way) : bool :=
  match w, pointer with
  | Clockwise, Some Clockwise | CounterClockwise, Some CounterClockwise => true
  | _, _ => false
  end.
