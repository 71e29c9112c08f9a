(** A scenario can give a Byzantine robot its place after each round, instead of its moves. *)

From Ringcheck Require Import Lemmas.Round.

Definition move_along (route : nat -> Z) (t : nat) : option dir :=
  match (route t ?= route (pred t))%Z with Eq => None | Gt => Some Plus | Lt => Some Minus end.

Lemma keeps_to_route {M} (A : algorithm M) sc r route :
  In r (robots sc) -> byzantine sc r = true -> start sc r = route 0 ->
  (forall t, byzantine_move sc t r = move_along route t) -> (forall t, -1 <= route (S t) - route t <= 1)%Z ->
  forall t, place (run A sc t r) = route t.
Proof.
  intros present bad starts moves small_steps t. induction t as [|t IH]; [exact starts|].
  rewrite place_next, IH, byzantine_round, moves by assumption. unfold move_along. specialize (small_steps t).
  cbn [pred]. destruct (Z.compare_spec (route (S t)) (route t)); cbn [offset sign]; lia.
Qed.
