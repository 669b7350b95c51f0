(* Bounds on psi by its derivatives, and so between the proximities Psi and delta. *)
Require Export Shape.

Section Quadratic.
Context {the_kernel : kernel} {Normalized : normalized} {Convex : convex}.

Lemma Psi_scaled n v a : sum n (fun i => 2 * psi (v i) / a) = 2 * Psi n v / a.
Proof. unfold Psi. rewrite (sum_ext n _ (fun i => 2 / a * psi (v i))), sum_times by (intros; lra). lra. Qed.

Variable a : R.
Hypotheses (A : 0 < a) (Curved : forall t, 0 < t -> a <= psi'' t).

Lemma quadratic_bounds t : 0 < t -> a * (t - 1) ^ 2 <= 2 * psi t /\ 2 * a * psi t <= psi' t ^ 2.
Proof.
  intros T. split.
  - destruct (psi_taylor 1 t) as (c & C & _ & ->); [lra .. |]. apply Curved in C.
    rewrite psi_at_one, psi'_at_one. note (0 <= (psi'' c - a) * (t - 1) ^ 2). lra.
  - destruct (psi_taylor t 1) as (c & C & _ & Taylor); [lra .. |]. apply Curved in C. rewrite psi_at_one in Taylor.
    replace (psi t) with (psi' t * (t - 1) - psi'' c * (1 - t) ^ 2 / 2) by lra.
    note (0 <= a * (psi'' c - a) * (t - 1) ^ 2). note (0 <= (psi' t - a * (t - 1)) ^ 2). lra.
Qed.

Lemma distance_from_one t : 0 < t -> t - 1 <= sqrt (2 * psi t / a).
Proof. intros T. apply le_sqrt, le_div; pose proof (quadratic_bounds t T); lra. Qed.

Lemma Psi_le_delta n v : inside n v -> 2 * a * Psi n v <= 4 * delta n v ^ 2.
Proof.
  intros. rewrite <- delta_squared. unfold Psi. rewrite <- sum_times.
  apply sum_le. intros. apply quadratic_bounds. routine.
Qed.

Lemma norm_le_Psi n v u tau : inside n v -> Psi n v <= tau -> (forall i, u i = v i \/ u i = 1) ->
  norm n u <= sqrt (INR n) + sqrt (2 * tau / a).
Proof.
  intros Inside Below Each. eapply Rle_trans; [apply (norm_near_one n u (fun i => 2 * psi (v i) / a) (fun _ => 0)) |].
  - intros i I. pose proof (distance_from_one (v i)). note (0 < v i). note (0 <= sqrt (2 * psi (v i) / a)).
    requirements. destruct (Each i); lra.
  - rewrite Psi_scaled, sum_constant. note (0 <= (tau - Psi n v) / a).
    pose proof (sqrt_le_1_alt (2 * Psi n v / a) (2 * tau / a)). lra.
Qed.
End Quadratic.

Section UnitCurvature.
Context {the_kernel : kernel} {Unit : unit_curvature}.

Lemma psi''_ge_one t : 0 < t -> 1 <= psi'' t.
Proof. apply Unit. Qed.

Lemma norm_le_unit {Normalized : normalized} n v u tau :
  inside n v -> Psi n v <= tau -> (forall i, u i = v i \/ u i = 1) -> norm n u <= sqrt (INR n) + sqrt (2 * tau).
Proof. replace (2 * tau) with (2 * tau / 1) by field. apply (norm_le_Psi 1 Rlt_0_1 psi''_ge_one). Qed.
End UnitCurvature.

Theorem quadratic_bounds_proof : quadratic_bounds_statement.
Proof.
  conclusions; pose proof (quadratic_bounds 1 Rlt_0_1 psi''_ge_one) as Bounds.
  - specialize (Bounds t). routine.
  - requirements. specialize (Bounds (varrho s)). pose proof (varrho_spec s).
    enough (varrho s - 1 <= sqrt (2 * s)) by lra. apply le_sqrt. lra.
Qed.

Theorem proximities_proof : proximities_statement.
Proof.
  conclusions; assert (2 * 1 * Psi n v <= 4 * delta n v ^ 2) by now apply (Psi_le_delta 1 Rlt_0_1 psi''_ge_one).
  - routine.
  - requirements. apply sqrt_le; routine.
  - requirements. split; [apply (norm_le_unit n v); auto with real |]. apply Rplus_le_compat_l, sqrt_le; routine.
Qed.

Section ConcaveSlope.
Context {the_kernel : kernel} {Decreasing : decreasing_curvature}.

Lemma psi'_between x y : 0 < x <= y -> psi'' y * (y - x) <= psi' y - psi' x <= psi'' x * (y - x).
Proof.
  intros [X [Less | ->]]; [| lra]. destruct (MVT_cor2 psi' psi'' x y Less) as (c & -> & C); [intros; known_slope |].
  split; apply Rmult_le_compat_r; try apply psi''_falls; lra.
Qed.

Lemma trapezoid x y : 0 < x <= y -> (y - x) * (psi' x + psi' y) / 2 <= psi y - psi x.
Proof.
  intros. pose (excess t := psi t - (t - x) * (psi' x + psi' t) / 2).
  enough (excess x <= excess y) by (unfold excess in *; lra).
  apply (rises excess (fun t => (psi' t - psi' x - psi'' t * (t - x)) / 2)); [lra | unfold excess; derive |].
  intros t T. pose proof (psi'_between x t). lra.
Qed.

Context {Normalized : normalized} {Convex : convex}.

Lemma psi_by_psi' t : 1 <= t -> (t - 1) * psi' t / 2 <= psi t <= (t - 1) * psi' t.
Proof.
  pose proof (trapezoid 1 t) as Lower. pose proof (above_tangent t 1).
  rewrite psi_at_one, ?psi'_at_one in *. lra.
Qed.

Lemma psi_le_square t : 1 <= t -> psi t <= psi'' 1 * (t - 1) ^ 2 / 2.
Proof.
  intros. destruct (psi_taylor 1 t) as (c & _ & C & ->); [lra .. |]. rewrite Rmin_left in C by lra.
  pose proof (psi''_falls 1 c). note (0 <= (psi'' 1 - psi'' c) * (t - 1) ^ 2). rewrite psi_at_one, psi'_at_one. lra.
Qed.

Lemma psi_over_square_falls x y : 1 < x <= y -> psi y <= psi x / (x - 1) ^ 2 * (y - 1) ^ 2.
Proof.
  intros. rewrite <- (div_times (psi y) ((y - 1) ^ 2)) by routine. apply Rmult_le_compat_r; [routine |].
  apply Ropp_le_cancel, (rises (fun t => - (psi t / (t - 1) ^ 2))
    (fun t => (2 * psi t - (t - 1) * psi' t) / (t - 1) ^ 3));
    [lra | derive |].
  intros t ?. pose proof (psi_by_psi' t). routine.
Qed.

Lemma psi'_squared t : 0 < t ->
  (1 <= t -> psi' t ^ 2 <= 2 * psi'' 1 * psi t) /\ (t <= 1 -> 2 * psi'' 1 * psi t <= psi' t ^ 2).
Proof.
  intros T. pose (gap x := 2 * psi'' 1 * psi x - psi' x ^ 2).
  assert (Rises : forall x y, 0 < x <= y -> gap x <= gap y).
  { intros. apply (rises gap (fun z => 2 * (psi' z * (psi'' 1 - psi'' z)))); [lra | unfold gap; derive |].
    intros z Z. pose proof (psi'_sign z). pose proof (psi''_falls 1 z). pose proof (psi''_falls z 1).
    destruct (Rle_dec 1 z); [routine | note (0 <= - psi' z * (psi'' z - psi'' 1)); lra]. }
  pose proof (Rises 1 t). pose proof (Rises t 1). unfold gap in *. rewrite psi_at_one, psi'_at_one in *. lra.
Qed.

(* With c = psi'(T)^2/psi(T), the gap psi'^2 - c psi vanishes at 1 and T. It has a critical point m between them,
   falls up to 1, rises up to m, and falls from there. *)
Lemma slope_against_value T t : 1 < T -> 0 < t <= T -> psi' T ^ 2 / psi T * psi t <= psi' t ^ 2.
Proof.
  intros Beyond Below. assert (0 < psi T) by (rewrite <- psi_at_one; apply psi_rises_strictly; lra).
  set (c := psi' T ^ 2 / psi T). pose (gap x := psi' x ^ 2 - c * psi x). pose (gap' x := psi' x * (2 * psi'' x - c)).
  assert (Slope : forall x, 0 < x -> slope gap x (gap' x)) by (unfold gap, gap'; derive).
  assert (At_1 : gap 1 = 0) by (unfold gap; rewrite psi_at_one, psi'_at_one; ring).
  assert (At_T : gap T = 0) by (unfold gap, c; field; lra).
  destruct (MVT_cor2 gap gap' 1 T Beyond) as (m & Mean & M); [intros; apply Slope; lra |].
  assert (Critical : c = 2 * psi'' m).
  { rewrite At_1, At_T in Mean. unfold gap' in Mean. apply (Rmult_eq_reg_r (psi' m * (T - 1))); [lra | routine]. }
  enough (gap 1 <= gap t \/ gap T <= gap t) by (unfold gap in *; lra).
  destruct (Rle_dec t m); [left | right]; apply (least_at gap gap'); intros x X; try (apply Slope; lra); unfold gap'.
  - pose proof (psi''_falls x m). routine.
  - pose proof (psi''_falls x m). pose proof (psi'_sign x). note (0 <= - psi' x * (2 * psi'' x - c)). lra.
  - lra.
  - pose proof (psi''_falls m x). note (0 <= psi' x * (c - 2 * psi'' x)). lra.
Qed.

Lemma gradient_bound n v : inside n v -> psi' (varrho (Psi n v)) <= 2 * delta n v.
Proof.
  intros Inside. destruct (varrho_spec (Psi n v)) as [[Beyond | <-] Value]; [routine | | rewrite psi'_at_one; routine].
  set (T := varrho _) in *. assert (0 < psi T) by (rewrite <- psi_at_one; apply psi_rises_strictly; lra).
  assert (Each : forall i, (i < n)%nat -> psi' T ^ 2 / psi T * psi (v i) <= psi' (v i) ^ 2).
  { intros i I. apply slope_against_value; [assumption |]. requirements.
    pose proof (psi_le_Psi n v i Inside I). pose proof (psi_rises_strictly T (v i)). lra. }
  summed Each. fold (Psi n v) in Each. rewrite <- Value, div_times, delta_squared in Each by lra.
  apply le_by_squares; routine.
Qed.
End ConcaveSlope.

Theorem concave_slope_proof : concave_slope_statement.
Proof.
  conclusions; requirements.
  - now apply psi_by_psi'.
  - now apply psi_le_square.
  - apply psi'_squared; lra.
  - apply psi'_squared; lra.
  - pose proof (varrho_spec s). pose proof (psi_le_square (varrho s)).
    enough (sqrt (2 * s / psi'' 1) <= varrho s - 1) by lra. apply sqrt_le, div_le; routine.
Qed.

Theorem gradient_bound_proof : gradient_bound_statement.
Proof.
  conclusions. requirements. enough (psi' (varrho (Psi n v)) <= 2 * delta n v) by lra. now apply gradient_bound.
Qed.
