(* Algorithm 1 on the orthant: the hinge kernel, tau = n and theta = 1/2. *)
From Coquelicot Require Import Hierarchy RInt.
Require Import Language.

Section Algorithm.
Variables (n : nat) (epsilon : R).

Let w := 2 * sqrt (INR n).
Let psi' t := let u := w * (1 / t - 1) / 2 in t - (u + sqrt (1 + u ^ 2)).
Let Psi v := sum n (fun i => RInt psi' 1 (v i)).
Let delta v := norm n (fun i => psi' (v i)) / 2.
Let alpha v := w / (w + (w + 1 + 4 * delta v) ^ 2).
Let scaled (x s : vector) mu i := sqrt (x i * s i / mu).

(* Some run is at (x, s, mu) after so many steps. *)
Inductive run : nat -> vector -> vector -> R -> Prop :=
| start x s : inside n x -> inside n s ->
    Psi (scaled x s 1) <= INR n -> run 0 x s 1
| update steps x s mu : run steps x s mu ->
    Psi (scaled x s mu) <= INR n -> epsilon <= INR n * mu ->
    run steps x s (mu / 2)
| step steps x s mu d_x d_s : run steps x s mu ->
    let v := scaled x s mu in INR n < Psi v ->
    (forall i, (i < n)%nat -> d_x i + d_s i = - psi' (v i)) ->
    0 <= sum n (fun i => d_x i * d_s i) ->
    run (S steps) (fun i => x i + alpha v * (x i * d_x i / v i))
                  (fun i => s i + alpha v * (s i * d_s i / v i)) mu.
End Algorithm.

Definition hinge_statement : Prop :=
  forall n epsilon steps x s mu, 0 < epsilon < INR n ->
  run n epsilon steps x s mu ->
  inside n x /\ inside n s /\
  INR steps <= 75 * sqrt (INR n) * ceil (2 * ln (INR n / epsilon)).
