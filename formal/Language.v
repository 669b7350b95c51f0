(* What the words of a statement mean. This file and Runs.v follow the table in the checker's terms.py.
   They hold no proofs, and are to be read by whoever wants to trust the statements.

   Coq's functions are total. So a word that may be undefined comes with a predicate `has_…`,
   and a statement asks for that wherever it uses the word. *)
From Coq Require Export Reals.
From Coq Require Import ClassicalEpsilon.
Global Open Scope R_scope.

(* A number with this property, if there is one. *)
Definition the (property : R -> Prop) : R := epsilon (inhabits 0) property.

(* `slope g x d`: g has the derivative d at x. *)
Notation slope := derivable_pt_lim.

Definition floor (x : R) : R := IZR (Int_part x).
Definition ceil (x : R) : R := - floor (- x).

Definition has_power (x y : R) : Prop := 0 < x \/ (x = 0 /\ 0 < y) \/ (x < 0 /\ floor y = y).
Definition power (x y : R) : R :=
  if Rlt_dec 0 x then Rpower x y else if Req_EM_T x 0 then 0 else powerRZ x (Int_part y).

Definition near_zero (P : R -> Prop) : Prop := exists a, 0 < a /\ forall t, 0 < t < a -> P t.
Definition near_infinity (P : R -> Prop) : Prop := exists a, forall t, a < t -> P t.

(* A vector of length n has the coordinates 0 to n - 1. The others do not count. *)
Definition vector := nat -> R.
Definition inside (n : nat) (x : vector) : Prop := forall i, (i < n)%nat -> 0 < x i.

Fixpoint sum (n : nat) (x : vector) : R := match n with O => 0 | S i => sum i x + x i end.
Fixpoint least (n : nat) (x : vector) : R := match n with O => x O | S i => Rmin (least i x) (x i) end.
Fixpoint greatest (n : nat) (x : vector) : R := match n with O => x O | S i => Rmax (greatest i x) (x i) end.
Definition norm (n : nat) (x : vector) : R := sqrt (sum n (fun i => x i ^ 2)).

(* A kernel is any formula. `has j t` says that its derivative of order j is defined at t.
   If it is typed as psi', then psi is the integral from 1, and may be undefined where psi' is defined. *)
Class kernel := {
  psi : R -> R;
  psi' : R -> R;
  psi'' : R -> R;
  psi''' : R -> R;
  has : nat -> R -> Prop;
  has_positive : forall j t, has j t -> 0 < t;
  has_lower : forall j t, has (S (S j)) t -> has (S j) t;
  has_values : (forall t, 0 < t -> has 1 t) -> forall t, 0 < t -> has 0 t;
  slope_psi : forall t, has 0 t -> has 1 t -> slope psi t (psi' t);
  slope_psi' : forall t, has 2 t -> slope psi' t (psi'' t);
  slope_psi'' : forall t, has 3 t -> slope psi'' t (psi''' t);
}.

Section Kernel.
Context {the_kernel : kernel}.

Definition is_rho (s t : R) : Prop := 0 < t <= 1 /\ psi' t = - 2 * s.
Definition has_rho (s : R) : Prop := exists t, is_rho s t.
Definition rho (s : R) : R := the (is_rho s).

Definition is_varrho (s t : R) : Prop := 1 <= t /\ psi t = s.
Definition has_varrho (s : R) : Prop := exists t, is_varrho s t.
Definition varrho (s : R) : R := the (is_varrho s).

Definition has_on (j n : nat) (x : vector) : Prop := forall i, (i < n)%nat -> has j (x i).
Definition Psi (n : nat) (x : vector) : R := sum n (fun i => psi (x i)).
Definition delta (n : nat) (x : vector) : R := norm n (fun i => psi' (x i)) / 2.

(* A step of length alpha from v, in the direction whose first half is d_x. *)
Definition d_s (v d_x : vector) : vector := fun i => - psi' (v i) - d_x i.
Definition dx_ds (n : nat) (v d_x : vector) : R := sum n (fun i => d_x i * d_s v d_x i).
Definition moved (v d : vector) (alpha : R) : vector := fun i => v i + alpha * d i.
Definition next (v d_x : vector) (alpha : R) : vector :=
  fun i => sqrt (moved v d_x alpha i * moved v (d_s v d_x) alpha i).

(* psi is defined only above 0, so `has_on 0 n (next …)` also says that the root is defined. *)
Definition has_f (n : nat) (v d_x : vector) (alpha : R) : Prop :=
  has_on 0 n v /\ has_on 1 n v /\ has_on 0 n (next v d_x alpha).
Definition f (n : nat) (v d_x : vector) (alpha : R) : R := Psi n (next v d_x alpha) - Psi n v.

(* f_1, and its derivatives in alpha up to the given order. *)
Definition has_f_1 (order n : nat) (v d_x : vector) (alpha : R) : Prop :=
  has_on 0 n v /\ has_on 1 n v /\
  forall j, (j <= order)%nat -> has_on j n (moved v d_x alpha) /\ has_on j n (moved v (d_s v d_x) alpha).
Definition f_1 (n : nat) (v d_x : vector) (alpha : R) : R :=
  (Psi n (moved v d_x alpha) + Psi n (moved v (d_s v d_x) alpha)) / 2 - Psi n v.
Definition f_1' (n : nat) (v d_x : vector) (alpha : R) : R :=
  let along d := sum n (fun i => psi' (moved v d alpha i) * d i) in (along d_x + along (d_s v d_x)) / 2.
Definition f_1'' (n : nat) (v d_x : vector) (alpha : R) : R :=
  let along d := sum n (fun i => psi'' (moved v d alpha i) * d i ^ 2) in (along d_x + along (d_s v d_x)) / 2.
End Kernel.
