(* The conditions can be met, all at once: by the logarithmic kernel (t^2 - 1)/2 - log t. *)
Require Import Implications.

#[local] Instance logarithmic : kernel.
Proof.
  refine {|
    psi t := (t ^ 2 - 1) / 2 - ln t;
    psi' t := t - 1 / t;
    psi'' t := 1 + 1 / t ^ 2;
    psi''' t := - 2 / t ^ 3;
    has _ t := 0 < t;
  |}; auto; derive.
Defined.

Ltac by_formulas := cbn [psi psi' psi'' psi''' has logarithmic]; requirements.

Theorem logarithmic_example : every_condition logarithmic.
Proof.
  assert (Normalized : normalized) by (split; by_formulas; rewrite ?ln_1; field).
  assert (Super : superconvex) by (intros t T; by_formulas; note (0 < 1 / t ^ 2); lra).
  assert (Unit : unit_curvature) by (intros t T; destruct (Super t T); routine).
  assert (Exponential : e_convex).
  { intros t T. by_formulas. replace (_ + _) with (2 * t) by (field; lra). lra. }
  assert (Square : sqrt_convex).
  { intros t T. by_formulas. replace (_ - _) with (2 / t) by (field; lra). routine. }
  assert (Decreasing : decreasing_curvature) by (intros t T; by_formulas; note (0 < 2 / t ^ 3); lra).
  assert (Ratio : curvature_ratio).
  { intros t T _. by_formulas. replace (2 * _ - _) with (2 + 6 / t ^ 2) by (field; lra). routine. }
  assert (Growth : beta_growth) by (apply sqrt_convexity_proof; routine).
  assert (Slope : slope_below_t) by (intros t T; by_formulas; note (0 < 1 / t); lra).
  assert (Defined : defined) by (intros t T; routine).
  unfold every_condition. routine.
Qed.
