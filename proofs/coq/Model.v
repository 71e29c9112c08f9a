(** The model of docs/model.md: the ring, a round, the adversary and the three properties. *)

From Coq Require Export Arith Bool List Sorted ZArith.
Export ListNotations.

Definition count {X} (fits : X -> bool) (items : list X) : nat := length (filter fits items).

(** * Directions

    On the ring, [Plus] leads to the next higher node. A program has its own frame, in which [Plus] is
    the robot's sense. We write [way] and [Clockwise] there. [orient sense] translates, both in and out. *)

Inductive dir := Plus | Minus.
Notation way := dir (only parsing).
Notation Clockwise := Plus (only parsing).
Notation CounterClockwise := Minus (only parsing).

Definition opposite (d : dir) : dir := match d with Plus => Minus | Minus => Plus end.
Definition orient (sense d : dir) : dir := match sense with Plus => d | Minus => opposite d end.
Definition sign (d : dir) : Z := match d with Plus => 1 | Minus => -1 end.

(** A move is a direction, or [None] to stay. *)
Definition offset (move : option dir) : Z := match move with Some d => sign d | None => 0 end.

(** * Programs *)

(** What a robot exposes of its memory. *)
Record display := { flag : bool; second_flag : bool; heading : option dir; listed : list nat }.
Definition nothing := {| flag := false; second_flag := false; heading := None; listed := [] |}.
Definition orient_display (sense : dir) (d : display) : display :=
  {| flag := flag d; second_flag := second_flag d; heading := option_map (orient sense) (heading d);
     listed := listed d |}.

(** A robot as others read it. [arrived] is the way that it went in the last round. *)
Record face := { id : nat; shown : display; arrived : option way }.

(** All that a program learns in a round. It holds no node, and its ways are in the sense that the robot had
    when the round began. [here] is in ascending order of ID, and includes the robot itself. *)
Record view := { round : nat; me : nat; lower_port : way; here : list face; picked_id : nat; picked_way : way }.

(** "Arbitrarily": the adversary's pick if that is among the IDs, and otherwise the first. *)
Definition pick (v : view) (among : list nat) : option nat :=
  if existsb (Nat.eqb (picked_id v)) among then Some (picked_id v) else hd_error among.

(** If the robot resets its sense, [Go] is in the new sense. *)
Inductive motion := Stay | Go (w : way) | Follow (leader : nat).
Record action := { moves : motion; resets : bool; settles : bool; terminates : bool }.

Record algorithm (M : Type) := { initial : M; shows : M -> display; step : view -> M -> M * action }.
Arguments initial {M}. Arguments shows {M}. Arguments step {M}.

(** * The adversary

    It fixes the start, and all that is open in each round. A robot is its ID. An adversary that watches the run
    fills in these tables as it goes, so a theorem about all scenarios covers it, whatever it knows. *)

Record scenario := {
  robots : list nat;
  spare_nodes : nat;                          (* how many more nodes there are than robots *)
  byzantine : nat -> bool;
  start : nat -> Z;
  port : Z -> dir;                            (* where a node's lower port leads *)
  lie : nat -> nat -> display;                (* by round and robot, as are the next three *)
  byzantine_move : nat -> nat -> option dir;
  id_choice : nat -> nat -> nat;
  dir_choice : nat -> nat -> dir }.

(** The number of nodes, n. There are k <= n robots. *)
Definition size (sc : scenario) : nat := length (robots sc) + spare_nodes sc.
Definition honest (sc : scenario) (r : nat) : Prop := In r (robots sc) /\ byzantine sc r = false.

(** A place is an integer that counts every move. Its node is its remainder. *)
Definition node (sc : scenario) (place : Z) : Z := place mod Z.of_nat (size sc).

Record admissible (n f : nat) (sc : scenario) : Prop := {
  at_least_three : 3 <= n;
  has_size : size sc = n;
  ids_ascend : StronglySorted lt (robots sc);
  few_byzantine : count (byzantine sc) (robots sc) <= f }.

(** What some algorithms assume as well. The first also says that k = n. *)
Definition ids_one_to_n (sc : scenario) : Prop := robots sc = seq 1 (size sc).
Definition ids_up_to (bound : nat) (sc : scenario) : Prop := forall r, In r (robots sc) -> 1 <= r <= bound.
Definition starts_gathered (sc : scenario) : Prop :=
  forall r s, honest sc r -> honest sc s -> node sc (start sc r) = node sc (start sc s).

(** * Runs *)

Record body (M : Type) :=
  { place : Z; entry : option dir; sense : dir; memory : M; settled : bool; terminated : bool }.
Arguments place {M}. Arguments entry {M}. Arguments sense {M}.
Arguments memory {M}. Arguments settled {M}. Arguments terminated {M}.

Section Run.
  Context {M : Type} (A : algorithm M) (sc : scenario).

  (** Round [t], played from the world [w]. *)
  Section Round.
    Context (t : nat) (w : nat -> body M).

    Definition sees (r s : nat) : bool :=
      (node sc (place (w s)) =? node sc (place (w r)))%Z && negb (terminated (w s)).
    Definition neighbours (r : nat) : list nat := filter (sees r) (robots sc).

    Definition exposed (s : nat) : display :=
      if byzantine sc s then lie sc t s else orient_display (sense (w s)) (shows A (memory (w s))).

    Definition face_of (reader : dir) (s : nat) : face :=
      {| id := s; shown := orient_display reader (exposed s); arrived := option_map (orient reader) (entry (w s)) |}.

    Definition view_of (r : nat) : view :=
      {| round := t; me := r; lower_port := orient (sense (w r)) (port sc (node sc (place (w r))));
         here := map (face_of (sense (w r))) (neighbours r);
         picked_id := id_choice sc t r; picked_way := orient (sense (w r)) (dir_choice sc t r) |}.

    Definition decision (r : nat) : M * action :=
      if byzantine sc r || terminated (w r)
      then (memory (w r), {| moves := Stay; resets := false; settles := false; terminates := false |})
      else step A (view_of r) (memory (w r)).

    Definition new_sense (r : nat) : dir :=
      if resets (snd (decision r)) then port sc (node sc (place (w r))) else sense (w r).

    (** A chain of followers that is longer than n is a circle, and stays. *)
    Fixpoint move_within (links : nat) (r : nat) : option dir :=
      match links with
      | 0 => None
      | S links =>
          if byzantine sc r then byzantine_move sc t r else
          match moves (snd (decision r)) with
          | Stay => None
          | Go d => Some (orient (new_sense r) d)
          | Follow s => if existsb (Nat.eqb s) (neighbours r) then move_within links s else None
          end
      end.

    Definition play (r : nat) : body M :=
      let move := move_within (size sc) r in
      let decided := decision r in
      {| place := place (w r) + offset move; entry := move; sense := new_sense r; memory := fst decided;
         settled := settled (w r) || settles (snd decided);
         terminated := terminated (w r) || terminates (snd decided) |}.
  End Round.

  (** The world at the end of round [t]. *)
  Fixpoint run (t : nat) : nat -> body M :=
    match t with
    | 0 => fun r => {| place := start sc r; entry := None; sense := port sc (node sc (start sc r));
                       memory := initial A; settled := false; terminated := false |}
    | S before => play t (run before)
    end.

  Definition node_at (t r : nat) : Z := node sc (place (run t r)).

  (** * Properties *)

  Definition no_double_settle (last : nat) : Prop :=
    forall t r s, t <= last -> honest sc r -> honest sc s ->
      settled (run t r) = true -> settled (run t s) = true -> node_at t r = node_at t s -> r = s.

  Definition round_bound (last : nat) : Prop := forall r, honest sc r -> terminated (run last r) = true.

  Definition dispersion (last : nat) : Prop :=
    (forall r, honest sc r -> settled (run last r) = true /\ terminated (run last r) = true) /\
    (forall r s, honest sc r -> honest sc s -> node_at last r = node_at last s -> r = s).

  Definition disperses (last : nat) : Prop := no_double_settle last /\ round_bound last /\ dispersion last.
End Run.
