(* A step that needs a bound on psi'' only where |psi'| <= 4 delta. *)
Require Import Step.

Section SmallSlopes.
Context {the_kernel : kernel} {Normalized : normalized} {Convex : convex}.
Variables (n : nat) (v d_x : vector) (kappa alpha a M : R).
Notation reach := (2 * alpha * sqrt (1 + 2 * kappa) * delta n v).
Hypotheses (Rank : (1 <= n)%nat) (Inside : inside n v) (Kappa : 0 <= kappa) (Alpha : 0 <= alpha)
  (Small : alpha * (1 + 2 * kappa) * M <= 1) (A : 0 < a <= 1) (Above : a <= least n v)
  (Curvature : forall t, a <= t -> - 4 * delta n v <= psi' t <= 4 * delta n v -> psi'' t <= M).

Lemma M_positive : 0 < M.
Proof. note (0 < psi'' 1). note (0 <= delta n v). pose proof (Curvature 1). pose proof psi'_at_one. lra. Qed.

Lemma far_apart x y : a <= x <= y -> - 4 * delta n v <= psi' x -> psi' y <= 4 * delta n v ->
  2 * delta n v <= psi' y - psi' x -> reach <= y - x.
Proof.
  intros XY Low High Rise. pose proof M_positive.
  assert (M * x - psi' x <= M * y - psi' y).
  { apply (rises (fun t => M * t - psi' t) (fun t => M - psi'' t)); [lra | derive |]. intros t T.
    pose proof (psi'_rises x t). pose proof (psi'_rises t y). pose proof (Curvature t). lra. }
  assert (sqrt (1 + 2 * kappa) <= 1 + 2 * kappa) by (note (0 <= kappa ^ 2); apply sqrt_le; lra).
  note (0 <= alpha * M * delta n v * (1 + 2 * kappa - sqrt (1 + 2 * kappa))).
  note (0 <= delta n v * (1 - alpha * (1 + 2 * kappa) * M)). apply (Rmult_le_reg_r M); lra.
Qed.

Lemma slopes_stay_small t : a <= t -> least n v - reach <= t <= greatest n v + reach ->
  - 4 * delta n v <= psi' t <= 4 * delta n v.
Proof.
  intros T Within. note (0 <= delta n v). split; apply Rnot_lt_le; intros Steep.
  - destruct (least_attained n v Rank) as (i & I & Least).
    pose proof (slope_within_delta n v i I). pose proof (psi'_rises (v i) t).
    destruct (intermediate_value psi' psi'' t (v i) (- 4 * delta n v)) as (x & X & Slope); [lra | intros;
      known_slope | lra |].
    pose proof (far_apart x (v i)). assert (x = t) by lra. subst x. lra.
  - destruct (greatest_attained n v Rank) as (i & I & Greatest). pose proof (between_extremes n v i I).
    pose proof (slope_within_delta n v i I). pose proof (psi'_rises t (v i)).
    destruct (intermediate_value psi' psi'' (v i) t (4 * delta n v)) as (x & X & Slope); [lra | intros;
      known_slope | lra |].
    pose proof (far_apart (v i) x). assert (x = t) by lra. subst x. lra.
Qed.

Lemma slope_decrease : - 4 * kappa * delta n v ^ 2 <= dx_ds n v d_x -> a <= least n v - reach ->
  (forall t, a <= t -> has 2 t /\ has 1 t /\ 0 <= t * psi'' t + psi' t) ->
  has_f n v d_x alpha /\ has_f_1 0 n v d_x alpha /\ f n v d_x alpha <= f_1 n v d_x alpha <= - alpha * delta n v ^ 2.
Proof.
  intros Handicap Far Exponential. assert (is_short n v kappa alpha) by (split; lra). pose proof M_positive.
  rewrite <- and_assoc. split; [apply (step_is_defined n v d_x kappa); routine |]. split.
  - apply (majorant n v d_x kappa); auto. intros. apply Exponential. lra.
  - apply (local_decrease n v d_x kappa) with (M := M); auto; [lra |]. intros t T.
    requirements. apply Curvature, slopes_stay_small; lra.
Qed.
End SmallSlopes.

Theorem slope_decrease_proof : slope_decrease_statement.
Proof.
  conclusions; note (0 <= delta n v); destruct (least_attained n v) as (i & I & Least); try assumption; note (0 < v i).
  - destruct (rho_spec (2 * delta n v + 1)) as [A Steep]; [routine |]. set (a := rho _) in *.
    assert (a <= least n v) by (rewrite Least; pose proof (slope_within_delta n v i I); apply le_by_psi'; lra).
    assert (Curvature : forall t, a <= t -> - 4 * delta n v <= psi' t <= 4 * delta n v -> psi'' t <= M).
    { intros. apply hyp1; routine. }
    apply (slope_decrease n v d_x kappa alpha a M); auto; [| intros; apply e_convex_at; lra].
    apply Rnot_lt_le. intros Beyond. pose proof (between_extremes n v i I).
    note (0 <= 2 * alpha * sqrt (1 + 2 * kappa) * delta n v).
    destruct (slopes_stay_small n v d_x kappa alpha a M) with (t := a); routine.
  - note (0 <= 2 * alpha * sqrt (1 + 2 * kappa) * delta n v).
    assert (c <= least n v).
    { rewrite Least. assert (psi (v i) <= Psi n v) by now apply psi_le_Psi. pose proof (psi_falls_strictly (v i) c).
      lra. }
    apply (slope_decrease n v d_x kappa alpha a M); auto; [lra .. | | lra]. intros. apply hyp3; routine.
Qed.
