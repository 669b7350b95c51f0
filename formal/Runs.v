(* What the two counts mean, on the orthant. With n = 0 there is no run, and both are 0. *)
Require Import Language.

Section Runs.
Context {the_kernel : kernel} (n : nat) (lo hi : R -> R) (tau kappa : R) (start : vector -> Prop).

Definition allowed (v d_x : vector) (alpha : R) : Prop :=
  - 4 * kappa * delta n v ^ 2 <= dx_ds n v d_x /\ lo (delta n v) <= alpha <= hi (delta n v).

(* Some run is at v after so many steps. A step is due until Psi < tau. *)
Inductive reached : nat -> vector -> Prop :=
| at_start v : (1 <= n)%nat -> start v -> reached 0 v
| by_step j v d_x alpha :
    reached j v -> tau <= Psi n v -> allowed v d_x alpha -> reached (S j) (next v d_x alpha).

Definition can_step (v : vector) : Prop :=
  has_on 1 n v /\ lo (delta n v) <= hi (delta n v) /\
  forall d_x alpha, allowed v d_x alpha -> inside n (moved v d_x alpha) /\ inside n (moved v (d_s v d_x) alpha).

Definition is_length (x : R) : Prop := x = 0 \/ exists j v, reached j v /\ x = INR j.

Definition has_count : Prop :=
  bound is_length /\ forall j v, reached j v -> has_on 0 n v /\ (tau <= Psi n v -> can_step v).
Definition count : R := the (is_lub is_length).
End Runs.

Section Counts.
Context {the_kernel : kernel} (n : nat) (lo hi : R -> R).

Definition below (level : R) (v : vector) : Prop := inside n v /\ has_on 0 n v /\ Psi n v <= level.
Definition has_steps (Psi_0 tau kappa : R) : Prop := has_count n lo hi tau kappa (below Psi_0).
Definition steps (Psi_0 tau kappa : R) : R := count n lo hi tau kappa (below Psi_0).

Definition updated (theta tau : R) (w : vector) : Prop :=
  exists v, below tau v /\ w = fun i => v i / sqrt (1 - theta).
Definition has_inner (theta tau kappa : R) : Prop :=
  theta < 1 /\ has_count n lo hi tau kappa (updated theta tau).
Definition inner (theta tau kappa : R) : R := count n lo hi tau kappa (updated theta tau).
End Counts.
