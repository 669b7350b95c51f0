(* The steps that are defined by rho. *)
Require Export Step.

Section Decrease.
Context {the_kernel : kernel} {Normalized : normalized} {Barrier : barrier} {Convex : convex}
  {Decreasing : decreasing_curvature}.

Lemma rho_falls a b : 0 <= a <= b -> 0 < rho b <= rho a.
Proof. intros. destruct (rho_spec a), (rho_spec b); try routine. split; [| apply le_by_psi']; lra. Qed.

Lemma step_bounds a b : 0 <= a <= b -> 2 * (b - a) / psi'' (rho b) <= rho a - rho b <= 2 * (b - a) / psi'' (rho a).
Proof.
  intros AB. pose proof (psi'_between _ _ (rho_falls a b AB)).
  destruct (rho_spec a); [routine |]. destruct (rho_spec b); [routine |]. split; [apply div_le | apply le_div]; routine.
Qed.

Lemma least_above_rho n v : (1 <= n)%nat -> inside n v -> rho (delta n v) <= least n v.
Proof.
  intros Rank Inside. destruct (least_attained n v Rank) as (i & I & ->). apply le_by_psi'; [routine |].
  destruct (rho_spec (delta n v)) as [_ ->]; [routine |].
  pose proof (slope_within_delta n v i I). lra.
Qed.

Lemma increment_falls x y gap : 0 <= gap < x -> x <= y -> psi' y - psi' (y - gap) <= psi' x - psi' (x - gap).
Proof.
  intros. enough (psi' (x - gap) - psi' x <= psi' (y - gap) - psi' y) by lra.
  apply (rises (fun t => psi' (t - gap) - psi' t) (fun t => psi'' (t - gap) - psi'' t)); [lra | derive |].
  intros t T. pose proof (psi''_falls (t - gap) t). lra.
Qed.

Variables (n : nat) (v : vector) (kappa alpha : R).
Hypotheses (Rank : (1 <= n)%nat) (Inside : inside n v) (Kappa : 0 <= kappa) (Alpha : 0 <= alpha).

Notation r := (sqrt (1 + 2 * kappa)).
Notation v_min := (least n v).
Notation reach := (2 * alpha * r * delta n v).
Notation lowest := (rho ((1 + 1 / r) * delta n v)).

Lemma largest_step : reach <= rho (delta n v) - lowest ->
  0 < lowest <= v_min - reach /\ psi' v_min - psi' (v_min - reach) <= 2 * delta n v / r.
Proof.
  intros Within. pose proof (least_above_rho n v Rank Inside). note (0 <= reach).
  destruct (rho_spec (delta n v)); [routine |]. destruct (rho_spec ((1 + 1 / r) * delta n v)); [routine |].
  pose proof (increment_falls (rho (delta n v)) v_min reach). pose proof (psi'_rises lowest (rho (delta n v) - reach)).
  lra.
Qed.

Lemma default_step : alpha * (1 + 2 * kappa) * psi'' (rho (2 * delta n v)) <= 1 -> reach <= rho (delta n v) - lowest.
Proof.
  intros Default. assert (1 <= r) by (apply le_sqrt; lra). assert (1 / r <= 1) by (apply div_le; lra).
  note (0 <= 1 / r * delta n v). note (0 <= (1 - 1 / r) * delta n v). note (0 <= delta n v).
  eapply Rle_trans; [| apply step_bounds; lra]. apply le_div; [routine |].
  assert (psi'' lowest <= psi'' (rho (2 * delta n v))) by (apply psi''_falls, rho_falls; lra).
  note (0 <= alpha * (1 + 2 * kappa) * (psi'' (rho (2 * delta n v)) - psi'' lowest)).
  assert (Small : alpha * r ^ 2 * psi'' lowest <= 1) by (rewrite pow2_sqrt; lra).
  replace (reach * psi'' lowest) with (2 * (1 / r * delta n v) * (alpha * r ^ 2 * psi'' lowest)) by (field; lra).
  note (0 <= 1 / r * delta n v * (1 - alpha * r ^ 2 * psi'' lowest)). lra.
Qed.

Lemma decrease {Exponential : e_convex} d_x : - 4 * kappa * delta n v ^ 2 <= dx_ds n v d_x ->
  reach <= rho (delta n v) - lowest ->
  has_f n v d_x alpha /\ has_f_1 0 n v d_x alpha /\ f n v d_x alpha <= f_1 n v d_x alpha <= - alpha * delta n v ^ 2.
Proof.
  intros Handicap Within. destruct (largest_step Within). assert (is_short n v kappa alpha) by (split; lra).
  rewrite <- and_assoc. split; [apply (step_is_defined n v d_x kappa); routine |].
  split; [apply (majorant n v d_x kappa) | apply (admissible n v d_x kappa)]; auto.
  intros. apply e_convex_at. lra.
Qed.
End Decrease.

Theorem admissible_step_proof : admissible_step_statement.
Proof.
  conclusions.
  - requirements. now apply least_above_rho.
  - destruct (largest_step n v kappa alpha); routine.
  - split; [apply (derivatives_are_defined n v d_x kappa) | apply (admissible n v d_x kappa)]; now auto.
  - split; [apply (derivatives_are_defined n v d_x kappa) | apply (admissible n v d_x kappa)]; now auto.
Qed.

Theorem step_bounds_proof : step_bounds_statement.
Proof. conclusions. requirements. now apply step_bounds. Qed.

Theorem decrease_proof : decrease_statement.
Proof. conclusions; apply (decrease n v kappa alpha); try assumption. now apply default_step. Qed.

Theorem envelope_proof : envelope_statement.
Proof.
  conclusions. requirements. destruct (rho_spec s); [routine |].
  replace (2 * s) with (- psi' (rho s)) by lra. apply hyp1; lra.
Qed.
