(** Time-Opt-Ring-Dispersion, as in src/algorithms/time_opt.rs. *)

From Ringcheck Require Export Vocabulary.

(** The paper's A[0], and its M, the union of A[1..]. Both are exposed. *)
Record time_opt_memory := { has_settled : bool; suspects : list nat }.

Definition lists_all (record ids : list nat) : bool := forallb (fun s => existsb (Nat.eqb s) record) ids.

(** Step 1: the paper's G'. *)
Definition occupants (faces : list face) : list nat := map id (filter (fun s => flag (shown s)) faces).

(** Step 2: in ascending order, an unsettled robot joins the claimants if it suspects all of them. *)
Fixpoint joiners (claimants : list nat) (faces : list face) : list nat :=
  match faces with
  | [] => []
  | s :: higher =>
      if negb (flag (shown s)) && lists_all (listed (shown s)) claimants
      then id s :: joiners (id s :: claimants) higher
      else joiners claimants higher
  end.

Definition newcomers (faces : list face) : list nat := joiners (occupants faces) faces.
Definition claimants (faces : list face) : list nat := occupants faces ++ newcomers faces.

(** Step 3: the claimants that a robot gives way to, unless it suspects them. *)
Definition rivals (r : nat) (faces : list face) : list nat :=
  occupants faces ++ filter (fun s => s <? r) (newcomers faces).

Definition settle_or_move (v : view) (m : time_opt_memory) : time_opt_memory * action :=
  if lists_all (suspects m) (rivals (me v) (here v))
  then ({| has_settled := true; suspects := [] |}, and_settle stay)
  else ({| has_settled := false; suspects := nodup Nat.eq_dec (claimants (here v) ++ suspects m) |}, go Clockwise).

Definition time_opt_step (n : nat) (v : view) (m : time_opt_memory) : time_opt_memory * action :=
  let (next, a) := if has_settled m then (m, stay) else settle_or_move v m in
  (next, if has_settled next && (round v =? n) then and_terminate a else a).

Definition time_opt (n : nat) : algorithm time_opt_memory :=
  {| initial := {| has_settled := false; suspects := [] |};
     shows := fun m => {| flag := has_settled m; second_flag := false; heading := None; listed := suspects m |};
     step := time_opt_step n |}.
