(* The hinge kernel psi' = t - z, where z = u + sqrt(1 + u^2) and u = w(1/t - 1)/2, and the decrease of its step. *)
From Coquelicot Require Import Hierarchy Continuity Derive RInt RInt_analysis.
Require Import Decrease.

Lemma slope_of_integral (g g' : R -> R) t : (forall x, 0 < x -> slope g x (g' x)) -> 0 < t -> slope (RInt g 1) t (g t).
Proof.
  intros Slope T. assert (Continuous : forall x, 0 < x -> continuous g x).
  { intros x X. apply (ex_derive_continuous g). exists (g' x). now apply is_derive_Reals, Slope. }
  apply is_derive_Reals, (is_derive_RInt g _ 1); [| auto].
  apply (filter_imp (fun x => 0 < x)); [| now apply open_gt]. intros x X.
  apply (RInt_correct g), (ex_RInt_continuous g). intros y [Y _]. apply Continuous. note (0 < Rmin 1 x). lra.
Qed.

Section Hinge.
Variable w : R.
Hypothesis W : 2 <= w.

Definition z t := let u := w * (1 / t - 1) / 2 in u + sqrt (1 + u ^ 2).

(* With z as the variable, all is rational. *)
Lemma z_spec t : 0 < t -> 0 < z t /\ w / t = w + z t - 1 / z t /\ slope z t (- (w / t ^ 2 * (z t ^ 2 / (1 + z t ^ 2)))).
Proof.
  intros T. pose (u := w * (1 / t - 1) / 2). pose (h := sqrt (1 + u ^ 2)). change (z t) with (u + h).
  assert (H : 0 < h) by (unfold h; routine). assert (Square : h ^ 2 = 1 + u ^ 2) by (apply pow2_sqrt; routine).
  assert (Z : 0 < u + h) by nra. repeat split; [assumption | |].
  - replace (1 / (u + h)) with (h - u) by (apply (Rmult_eq_reg_r (u + h)); rewrite ?div_times; lra). unfold u. lra.
  - replace (1 + (u + h) ^ 2) with (2 * h * (u + h)) by lra.
    unfold z. cbv zeta. differentiate. fold u. fold h. field. lra.
Qed.

Lemma z_positive t : 0 < t -> 0 < z t.
Proof. apply z_spec. Qed.
#[local] Hint Extern 1 (0 < z _) => apply z_positive; routine : routine.
#[local] Hint Extern 1 (0 <= z _) => left; routine : routine.

Definition share t := z t ^ 2 / (1 + z t ^ 2).

#[local] Instance hinge : kernel.
Proof.
  assert (Z : forall t, 0 < t -> slope z t (- (w / t ^ 2 * share t))) by apply z_spec.
  assert (Second : forall t, 0 < t -> slope (fun t => t - z t) t (1 + w / t ^ 2 * share t)) by derive.
  refine {|
    psi := RInt (fun t => t - z t) 1;
    psi' t := t - z t;
    psi'' t := 1 + w / t ^ 2 * share t;
    psi''' t := - (2 * w / t ^ 3 * share t * (1 + w / t * z t / (1 + z t ^ 2) ^ 2));
    has _ t := 0 < t;
  |}; auto.
  - intros t T _. exact (slope_of_integral _ _ t Second T).
  - clear Second. unfold share in *. derive.
Defined.

Ltac by_formulas := cbn [psi psi' psi'' psi''' has hinge]; unfold share; requirements.

#[local] Instance hinge_normalized : normalized.
Proof.
  split; by_formulas; [apply (RInt_point 1 (fun t => t - z t)) |].
  unfold z. replace (w * (1 / 1 - 1) / 2) with 0 by field. replace (1 + 0 ^ 2) with 1 by ring. rewrite sqrt_1. ring.
Qed.

#[local] Instance hinge_unit_curvature : unit_curvature.
Proof. intros t T. by_formulas. note (0 <= w / t ^ 2 * (z t ^ 2 / (1 + z t ^ 2))). lra. Qed.

#[local] Instance hinge_slope_below_t : slope_below_t.
Proof. intros t T. by_formulas. note (0 < z t). lra. Qed.

#[local] Instance hinge_decreasing_curvature : decreasing_curvature.
Proof. intros t T. by_formulas. apply Ropp_lt_gt_0_contravar. unfold Rgt. routine. Qed.

Lemma z_above_one t : 0 < t < 1 -> 1 < z t.
Proof.
  intros T. assert (1 <= 1 / t) by (apply le_div; lra). assert (1 / t * t = 1) by (field; lra).
  note (0 < w * (1 / t * (1 - t)) / 2). unfold z. set (u := w * (1 / t - 1) / 2).
  assert (1 <= sqrt (1 + u ^ 2)) by (apply le_sqrt; note (0 <= u ^ 2); lra).
  assert (0 < u) by (replace u with (w * (1 / t * (1 - t)) / 2) by (unfold u; field; lra); assumption). lra.
Qed.

#[local] Instance hinge_e_convex : e_convex.
Proof.
  apply below_one_proof; [typeclasses eauto .. |]. intros t T Below. by_formulas.
  destruct (z_spec t T) as (Z & Ratio & _). pose proof (z_above_one t (conj T Below)). note (0 < (z t - 1) * w).
  replace (t * _ + _) with (2 * t + w / t * (z t ^ 2 / (1 + z t ^ 2)) - z t) by (field; routine).
  replace (_ - z t) with (2 * t + z t * (w * z t - 2) / (1 + z t ^ 2)) by (rewrite Ratio; field; routine). routine.
Qed.

Lemma hinge_envelope t : 0 < t <= 1 -> psi'' t <= 1 + (w + 1 - psi' t) ^ 2 / w.
Proof.
  intros [T Below]. by_formulas. destruct (z_spec t T) as (Z & Ratio & _). apply Rplus_le_compat_l, le_div; [lra |].
  replace (_ * w) with ((w / t) ^ 2 * (z t ^ 2 / (1 + z t ^ 2))) by (field; routine).
  rewrite <- (Rmult_1_r ((w + 1 - _) ^ 2)). apply Rmult_le_compat; [routine .. | | apply div_le; routine].
  note (0 < 1 / z t). apply square_le. routine.
Qed.

Definition hinge_step delta := w / (w + (w + 1 + 4 * delta) ^ 2).

Lemma within_default_step delta : 0 <= delta -> hinge_step delta * psi'' (rho (2 * delta)) <= 1.
Proof.
  intros Delta. destruct (rho_spec (2 * delta)) as [Rho Slope]; [routine |].
  apply hinge_envelope in Rho. rewrite Slope in Rho. unfold hinge_step.
  eapply Rle_trans; [apply Rmult_le_compat_l, Rho; routine |]. right. field. note (0 <= (w + 1 + 4 * delta) ^ 2). lra.
Qed.

Lemma decrease_rises x y : 0 <= x <= y -> hinge_step x * x ^ 2 <= hinge_step y * y ^ 2.
Proof.
  intros. apply (rises (fun d => hinge_step d * d ^ 2)
    (fun d => 2 * w * d * (w + (w + 1) * (w + 1 + 4 * d)) / (w + (w + 1 + 4 * d) ^ 2) ^ 2));
    [lra | unfold hinge_step; derive | routine].
Qed.

(* The decrease of a step from Psi = x, where delta^2 >= x/2; and the integral of its inverse. *)
Definition hinge_decrease x := hinge_step (sqrt (x / 2)) * sqrt (x / 2) ^ 2.
Definition hinge_integral x := 2 * (1 + (w + 1) ^ 2 / w) * ln x + 32 * (1 + 1 / w) * sqrt (x / 2) + 16 * x / w.

Lemma hinge_decrease_rises x y : 0 < x <= y -> 0 < hinge_decrease x /\ hinge_decrease x <= hinge_decrease y.
Proof.
  intros. unfold hinge_decrease. split; [unfold hinge_step; routine |].
  apply decrease_rises. requirements. apply sqrt_le_1_alt. lra.
Qed.

Lemma hinge_integral_slope x : 0 < x -> slope hinge_integral x (/ hinge_decrease x).
Proof.
  intros X. unfold hinge_integral, hinge_decrease, hinge_step. differentiate.
  note (0 < sqrt (x / 2)). pose proof (pow2_sqrt (x / 2)). set (d := sqrt (x / 2)) in *.
  replace x with (2 * d ^ 2) by lra. field. routine.
Qed.

Lemma hinge_lowers n v d_x : (1 <= n)%nat -> inside n v -> 0 <= dx_ds n v d_x ->
  let alpha := hinge_step (delta n v) in
  inside n (moved v d_x alpha) /\ inside n (moved v (d_s v d_x) alpha) /\
  Psi n (next v d_x alpha) <= Psi n v - hinge_decrease (Psi n v).
Proof.
  intros Rank Inside Monotone alpha. assert (0 <= alpha) by (unfold alpha, hinge_step; routine).
  pose proof hinge_normalized. pose proof hinge_e_convex. pose proof hinge_decreasing_curvature.
  destruct (decrease n v 0 alpha) with (d_x := d_x) as (_ & (_ & _ & Moved) & Lower); [routine .. | |].
  { apply default_step; [routine .. |]. rewrite Rmult_0_r, Rplus_0_r, Rmult_1_r. apply within_default_step. routine. }
  destruct (Moved 0%nat) as [X S]; [lia |]. split; [exact X | split; [exact S |]].
  enough (hinge_decrease (Psi n v) <= alpha * delta n v ^ 2) by (unfold f in Lower; lra).
  apply decrease_rises. requirements. apply proximities_proof; auto using hinge_unit_curvature.
Qed.
End Hinge.
