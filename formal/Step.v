(* One step: the majorant f_1 of the change f of Psi, and the steps that lower it. *)
Require Export Proximity Implications.

Lemma slope_sum n (g : R -> vector) g' x : (forall i, (i < n)%nat -> slope (fun y => g y i) x (g' i)) ->
  slope (fun y => sum n (g y)) x (sum n g').
Proof.
  induction n; intros Each; [apply (derivable_pt_lim_const 0) |].
  apply (derivable_pt_lim_plus (fun y => sum n (g y)) (fun y => g y n)); auto.
Qed.

Section Step.
Context {the_kernel : kernel}.

Lemma geometric_mean {Smooth : smooth 0} x y : 0 < x -> 0 < y ->
  (forall t, Rmin x y <= t <= Rmax x y -> has 2 t /\ has 1 t /\ 0 <= t * psi'' t + psi' t) ->
  psi (sqrt (x * y)) <= (psi x + psi y) / 2.
Proof.
  intros X Y Exponential.
  assert (Chord : psi (exp (1 / 2 * ln x + (1 - 1 / 2) * ln y)) <=
    1 / 2 * psi (exp (ln x)) + (1 - 1 / 2) * psi (exp (ln y))).
  { apply (below_chord (fun s => psi (exp s)) (fun s => exp s * psi' (exp s))
      (fun s => exp s * (exp s * psi'' (exp s) + psi' (exp s)))); [| lra].
    intros s [Above Below]. destruct (Exponential (exp s)) as (? & ? & ?).
    - apply exp_le in Above, Below. revert Above Below.
      apply (Rmin_case (ln x)); apply (Rmax_case (ln x)); rewrite !exp_ln by lra; cases; lra.
    - repeat split; [derive .. | routine]. }
  replace (1 / 2 * ln x + _) with (ln (sqrt (x * y))) in Chord by (rewrite ln_sqrt, ln_mult by routine; lra).
  rewrite 3 exp_ln in Chord by routine. lra.
Qed.

Lemma e_convex_at {Met : e_convex} t : 0 < t -> has 2 t /\ has 1 t /\ 0 <= t * psi'' t + psi' t.
Proof. intros T. destruct (Met t T) as (? & ? & ?). routine. Qed.

Variables (n : nat) (v d_x : vector) (kappa : R).
Hypotheses (Rank : (1 <= n)%nat) (Inside : inside n v) (Kappa : 0 <= kappa)
  (Handicap : - 4 * kappa * delta n v ^ 2 <= dx_ds n v d_x).

Notation r := (sqrt (1 + 2 * kappa)).
Notation v_min := (least n v).
Notation reach alpha := (2 * alpha * r * delta n v).
Notation is_half d := (d = d_x \/ d = d_s v d_x).

Lemma r_spec : 1 <= r /\ r ^ 2 = 1 + 2 * kappa.
Proof. split; [apply le_sqrt | apply pow2_sqrt]; lra. Qed.

Lemma squares : sum n (fun i => d_x i ^ 2) + sum n (fun i => d_s v d_x i ^ 2) <= 4 * (1 + 2 * kappa) * delta n v ^ 2.
Proof.
  assert (Each : forall i, (i < n)%nat -> d_x i ^ 2 + d_s v d_x i ^ 2 + 2 * (d_x i * d_s v d_x i) <= psi' (v i) ^ 2).
  { intros. unfold d_s. lra. }
  summed Each. rewrite delta_squared in Each. unfold dx_ds in Handicap. lra.
Qed.

Lemma coordinate d i : is_half d -> (i < n)%nat -> - 2 * r * delta n v <= d i <= 2 * r * delta n v.
Proof.
  intros Half I. enough (norm n d <= 2 * r * delta n v) by (pose proof (within_norm n d i I); lra).
  apply sqrt_le; [routine |]. rewrite 2 Rpow_mult_distr, (proj2 r_spec). pose proof squares.
  note (0 <= sum n (fun i => d_x i ^ 2)). note (0 <= sum n (fun i => d_s v d_x i ^ 2)). destruct Half as [-> | ->]; lra.
Qed.

Lemma moved_between d alpha i : is_half d -> 0 <= alpha -> (i < n)%nat ->
  v_min - reach alpha <= moved v d alpha i <= greatest n v + reach alpha.
Proof.
  intros Half Alpha I. pose proof (coordinate d i Half I). pose proof (between_extremes n v i I).
  note (0 <= alpha * (2 * r * delta n v + d i)). note (0 <= alpha * (2 * r * delta n v - d i)). unfold moved. lra.
Qed.

Definition is_short alpha := 0 <= alpha /\ reach alpha < v_min.

Lemma short_zero : is_short 0.
Proof. note (0 < v_min). split; lra. Qed.

Lemma shorter alpha x : is_short alpha -> 0 <= x <= alpha -> is_short x.
Proof. intros [] X. note (0 <= (alpha - x) * r * delta n v). split; lra. Qed.

Lemma stays_inside alpha : is_short alpha -> inside n (moved v d_x alpha) /\ inside n (moved v (d_s v d_x) alpha).
Proof.
  intros [Alpha Short].
  split; intros i I; (eapply Rlt_le_trans; [| apply moved_between; auto]); lra.
Qed.

Lemma step_is_defined {Smooth : smooth 0} alpha : has_on 1 n v -> is_short alpha ->
  has_f n v d_x alpha /\ has_f_1 0 n v d_x alpha.
Proof.
  intros Slopes Short. destruct (stays_inside alpha Short). unfold has_f, has_f_1, next. requirements.
  intros j J. replace j with 0%nat by lia. routine.
Qed.

Lemma derivatives_are_defined {Smooth : smooth 2} order alpha : (order <= 2)%nat -> is_short alpha ->
  has_f_1 order n v d_x alpha.
Proof.
  intros Order Short. destruct (stays_inside alpha Short). unfold has_f_1. requirements.
  intros j J. assert (j = 0 \/ j = 1 \/ j = 2)%nat as [-> | [-> | ->]] by lia; routine.
Qed.

Lemma at_zero : f n v d_x 0 = 0 /\ f_1 n v d_x 0 = 0 /\ f_1' n v d_x 0 = - 2 * delta n v ^ 2.
Proof.
  assert (Still : forall d i, moved v d 0 i = v i) by (intros; unfold moved; ring).
  assert (Same : forall w, (forall i, (i < n)%nat -> w i = v i) -> Psi n w = Psi n v).
  { intros w Each. apply sum_ext. intros. now rewrite Each. }
  unfold f, f_1, f_1'. repeat split.
  - rewrite Same; [ring |]. intros. unfold next. rewrite 2 Still. apply sqrt_square. left. routine.
  - rewrite (Same (moved v d_x 0)), (Same (moved v _ 0)) by auto. field.
  - rewrite <- sum_plus, (sum_ext n _ (fun i => - 1 * psi' (v i) ^ 2)), sum_times, delta_squared; [field |].
    intros. rewrite 2 Still. unfold d_s. ring.
Qed.

Lemma majorant {Smooth : smooth 0} alpha : is_short alpha ->
  (forall t, v_min - reach alpha <= t <= greatest n v + reach alpha ->
    has 2 t /\ has 1 t /\ 0 <= t * psi'' t + psi' t) ->
  f n v d_x alpha <= f_1 n v d_x alpha.
Proof.
  intros [Alpha Short] Exponential.
  assert (Each : forall i, (i < n)%nat ->
    2 * psi (next v d_x alpha i) <= psi (moved v d_x alpha i) + psi (moved v (d_s v d_x) alpha i)).
  { intros i I. pose proof (moved_between d_x alpha i (or_introl eq_refl) Alpha I).
    pose proof (moved_between (d_s v d_x) alpha i (or_intror eq_refl) Alpha I).
    unfold next. set (x := moved v d_x alpha i) in *. set (s := moved v (d_s v d_x) alpha i) in *.
    enough (psi (sqrt (x * s)) <= (psi x + psi s) / 2) by lra.
    apply geometric_mean; [lra .. |]. intros. apply Exponential. cases; lra. }
  summed Each. unfold f, f_1, Psi. lra.
Qed.

Lemma local_decrease {Smooth : smooth 0} alpha M : is_short alpha -> 0 <= M -> alpha * (1 + 2 * kappa) * M <= 1 ->
  (forall t, v_min - reach alpha <= t <= greatest n v + reach alpha -> has 2 t /\ psi'' t <= M) ->
  f_1 n v d_x alpha <= - alpha * delta n v ^ 2.
Proof.
  intros [Alpha Short] Positive Small Curvature. note (0 <= reach alpha).
  assert (Taylor : forall d i, is_half d -> (i < n)%nat ->
    psi (moved v d alpha i) <= psi (v i) + psi' (v i) * (alpha * d i) + M * (alpha * d i) ^ 2 / 2).
  { intros d i Half I. pose proof (between_extremes n v i I).
    destruct (taylor psi psi' psi'' (v_min - reach alpha) (greatest n v + reach alpha) (v i) (moved v d alpha i))
      as (c & C & ->); [| lra | now apply moved_between |].
    - intros t T. destruct (Curvature t T) as [Has _]. pose proof (has_lower _ _ Has). split; known_slope.
    - destruct (Curvature c C). note (0 <= (M - psi'' c) * (alpha * d i) ^ 2). unfold moved. lra. }
  assert (Each : forall i, (i < n)%nat -> psi (moved v d_x alpha i) + psi (moved v (d_s v d_x) alpha i) <=
    2 * psi (v i) + - alpha * psi' (v i) ^ 2 + M * alpha ^ 2 / 2 * (d_x i ^ 2 + d_s v d_x i ^ 2)).
  { intros i I. pose proof (Taylor d_x i (or_introl eq_refl) I).
    pose proof (Taylor (d_s v d_x) i (or_intror eq_refl) I).
    unfold d_s in *. lra. }
  summed Each. rewrite delta_squared in Each.
  pose proof (Rmult_le_compat_l (M * alpha ^ 2) _ _ ltac:(routine) squares).
  note (0 <= alpha * delta n v ^ 2 * (1 - alpha * (1 + 2 * kappa) * M)). unfold f_1, Psi. lra.
Qed.

Context {Convex : convex}.

Lemma f_1_slopes alpha : is_short alpha ->
  slope (f_1 n v d_x) alpha (f_1' n v d_x alpha) /\ slope (f_1' n v d_x) alpha (f_1'' n v d_x alpha).
Proof.
  intros Short. destruct (stays_inside alpha Short) as [X S].
  pose (value d x := Psi n (moved v d x)). pose (first d x := sum n (fun i => psi' (moved v d x i) * d i)).
  assert (Slopes : forall d, inside n (moved v d alpha) -> slope (value d) alpha (first d alpha) /\
    slope (first d) alpha (sum n (fun i => psi'' (moved v d alpha i) * d i ^ 2))).
  { intros d D. split; apply slope_sum; intros i I; apply D in I; unfold moved in *; derive. }
  apply Slopes in X as [], S as []. clear Slopes. split.
  - change (slope (fun x => (value d_x x + value (d_s v d_x) x) / 2 - Psi n v) alpha
      ((first d_x alpha + first (d_s v d_x) alpha) / 2)). derive.
  - change (f_1' n v d_x) with (fun x => (first d_x x + first (d_s v d_x) x) / 2). unfold f_1''. derive.
Qed.

Lemma f_1''_nonneg alpha : is_short alpha -> 0 <= f_1'' n v d_x alpha.
Proof.
  intros Short. destruct (stays_inside alpha Short). unfold f_1''. routine.
Qed.

Context {Decreasing : decreasing_curvature}.

Lemma f_1''_bound alpha : is_short alpha ->
  f_1'' n v d_x alpha <= 2 * (1 + 2 * kappa) * delta n v ^ 2 * psi'' (v_min - reach alpha).
Proof.
  intros [Alpha Short]. set (M := psi'' (v_min - reach alpha)).
  assert (Each : forall d, is_half d ->
    sum n (fun i => psi'' (moved v d alpha i) * d i ^ 2) <= M * sum n (fun i => d i ^ 2)).
  { intros d Half. rewrite <- sum_times. apply sum_le. intros i I. pose proof (moved_between d alpha i Half Alpha I).
    apply Rmult_le_compat_r; [routine | apply psi''_falls; lra]. }
  pose proof (Each d_x (or_introl eq_refl)). pose proof (Each (d_s v d_x) (or_intror eq_refl)).
  pose proof (Rmult_le_compat_l M _ _ ltac:(unfold M; routine) squares). unfold f_1''. lra.
Qed.

Lemma f_1'_bound alpha : is_short alpha ->
  f_1' n v d_x alpha <= - 2 * delta n v ^ 2 + r * delta n v * (psi' v_min - psi' (v_min - reach alpha)).
Proof.
  intros Short. pose (gap x := - (r * delta n v * psi' (v_min - reach x)) - f_1' n v d_x x).
  assert (Rises : gap 0 <= gap alpha).
  { apply (rises gap (fun x => 2 * r ^ 2 * delta n v ^ 2 * psi'' (v_min - reach x) - f_1'' n v d_x x));
      [apply Short | ..]; intros x X; pose proof (shorter alpha x Short ltac:(lra)) as Shorter.
    - destruct (f_1_slopes x Shorter), Shorter. unfold gap. derive.
    - rewrite (proj2 r_spec). pose proof (f_1''_bound x Shorter). lra. }
  unfold gap in Rises. replace (v_min - reach 0) with v_min in Rises by ring. pose proof at_zero. lra.
Qed.

Lemma f_1_bound alpha : is_short alpha -> f_1 n v d_x alpha <=
  - 2 * alpha * delta n v ^ 2 + alpha * r * delta n v * psi' v_min + (psi (v_min - reach alpha) - psi v_min) / 2.
Proof.
  intros Short. pose (c := - 2 * delta n v ^ 2 + r * delta n v * psi' v_min).
  pose (gap x := c * x + psi (v_min - reach x) / 2 - f_1 n v d_x x).
  assert (Rises : gap 0 <= gap alpha).
  { apply (rises gap (fun x => c - r * delta n v * psi' (v_min - reach x) - f_1' n v d_x x));
      [apply Short | ..]; intros x X; pose proof (shorter alpha x Short ltac:(lra)) as Shorter.
    - destruct (f_1_slopes x Shorter), Shorter. unfold gap. derive.
    - pose proof (f_1'_bound x Shorter). unfold c. lra. }
  unfold gap, c in Rises. replace (v_min - reach 0) with v_min in Rises by ring. pose proof at_zero. lra.
Qed.

Lemma admissible alpha : is_short alpha -> psi' v_min - psi' (v_min - reach alpha) <= 2 * delta n v / r ->
  f_1' n v d_x alpha <= 0 /\ f_1 n v d_x alpha <= - alpha * delta n v ^ 2.
Proof.
  intros Short Admissible. pose proof (f_1'_bound alpha Short). pose proof (f_1_bound alpha Short). destruct Short.
  apply (Rmult_le_compat_l (r * delta n v)) in Admissible; [| routine].
  replace (r * delta n v * (2 * delta n v / r)) with (2 * delta n v ^ 2) in Admissible by (field; routine).
  split; [lra |]. apply (Rmult_le_compat_l alpha) in Admissible; [| assumption].
  note (0 <= reach alpha). pose proof (trapezoid (v_min - reach alpha) v_min). lra.
Qed.
End Step.

Theorem geometric_mean_proof : geometric_mean_statement.
Proof.
  conclusions. requirements. note (0 < Rmin t_1 t_2). apply geometric_mean; [lra .. |]. intros. apply e_convex_at. lra.
Qed.

Theorem direction_proof : direction_statement.
Proof.
  conclusions; requirements; [now apply squares |].
  repeat split; intros; apply (coordinate n v d_x kappa); auto.
Qed.

Theorem derivatives_proof : derivatives_statement.
Proof.
  conclusions; assert (is_short n v kappa 0) by now apply (short_zero n v d_x).
  - destruct (at_zero n v d_x kappa) as (-> & -> & _), (step_is_defined n v d_x kappa) with (alpha := 0); auto.
  - split; [apply (derivatives_are_defined n v d_x kappa) | apply (at_zero n v d_x kappa)]; auto.
  - split; [apply (derivatives_are_defined n v d_x kappa) | apply (f_1''_nonneg n v d_x kappa)]; now auto.
Qed.

Theorem majorant_proof : majorant_statement.
Proof.
  conclusions. assert (is_short n v kappa alpha) by now split.
  rewrite <- and_assoc. split; [now apply (step_is_defined n v d_x kappa) |].
  apply (majorant n v d_x kappa); auto. intros. apply e_convex_at. lra.
Qed.

Theorem curvature_bound_proof : curvature_bound_statement.
Proof.
  conclusions; assert (is_short n v kappa alpha) by (now split);
    (split; [apply (derivatives_are_defined n v d_x kappa); auto | requirements]).
  - now apply f_1''_bound.
  - now apply f_1'_bound.
  - now apply f_1_bound.
Qed.

Theorem local_decrease_proof : local_decrease_statement.
Proof.
  conclusions. assert (is_short n v kappa alpha) by (split; lra).
  rewrite <- and_assoc. split; [now apply (step_is_defined n v d_x kappa) |].
  split; [apply (majorant n v d_x kappa) | apply (local_decrease n v d_x kappa) with (M := M)];
    auto; intros; repeat split; apply hyp1; lra.
Qed.
