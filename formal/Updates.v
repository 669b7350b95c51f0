(* How far an update of mu, which multiplies v by beta = 1/sqrt(1 - theta), raises Psi. *)
Require Export Proximity.

Section Updates.
Context {the_kernel : kernel}.

Lemma update_factor n v theta : 0 < theta < 1 ->
  exists beta, 1 <= beta /\ beta = / sqrt (1 - theta) /\ beta ^ 2 = / (1 - theta) /\
    Psi n (fun i => v i / sqrt (1 - theta)) = Psi n (fun i => beta * v i).
Proof.
  intros. exists (/ sqrt (1 - theta)). repeat split.
  - rewrite <- Rinv_1 at 1. apply Rinv_le_contravar; [routine | apply sqrt_le; lra].
  - now rewrite pow_inv, pow2_sqrt by lra.
  - apply sum_ext. intros. f_equal. lra.
Qed.

Lemma stretch {Smooth : smooth 1} B beta t : (forall x, 0 < x -> psi' x <= B * x) -> 1 <= beta -> 0 < t ->
  psi (beta * t) <= psi t + B * (beta ^ 2 - 1) / 2 * t ^ 2.
Proof.
  intros Slope Beta T. note (0 <= (beta - 1) * t). pose (gap x := B * x ^ 2 / 2 - psi x).
  enough (gap t <= gap (beta * t)) by (unfold gap in *; lra).
  apply (rises gap (fun x => B * x - psi' x)); [lra | unfold gap; derive |]. intros x X. specialize (Slope x). lra.
Qed.

Lemma stretch_all {Smooth : smooth 1} B beta n v radius : (forall x, 0 < x -> psi' x <= B * x) -> 0 <= B ->
  1 <= beta -> inside n v -> norm n v <= radius ->
  Psi n (fun i => beta * v i) <= Psi n v + B * (beta ^ 2 - 1) / 2 * radius ^ 2.
Proof.
  intros Slope Positive Beta Inside Radius.
  assert (Each : forall i, (i < n)%nat -> psi (beta * v i) <= psi (v i) + B * (beta ^ 2 - 1) / 2 * v i ^ 2).
  { intros. apply stretch; auto. }
  summed Each. rewrite <- norm_squared in Each.
  assert (norm n v ^ 2 <= radius ^ 2) by (apply square_le; routine). pose proof (square_le 1 beta).
  note (0 <= B * (beta ^ 2 - 1) * (radius ^ 2 - norm n v ^ 2)). unfold Psi. lra.
Qed.

Lemma psi'_le_t {Met : slope_below_t} t : 0 < t -> psi' t <= 1 * t.
Proof. rewrite Rmult_1_l. apply Met. Qed.

Context {Normalized : normalized}.

Lemma update {Unit : unit_curvature} {Slope : slope_below_t} n v beta tau : inside n v -> 1 <= beta -> Psi n v <= tau ->
  Psi n (fun i => beta * v i) <= tau + (beta ^ 2 - 1) / 2 * (2 * tau + 2 * sqrt (2 * INR n * tau) + INR n).
Proof.
  intros Inside Beta Below. note (0 <= Psi n v).
  replace (2 * tau + _ + INR n) with ((sqrt (INR n) + sqrt (2 * tau)) ^ 2).
  - pose proof (stretch_all 1 beta n v _ psi'_le_t Rle_0_1 Beta Inside
      (norm_le_unit n v v tau Inside Below ltac:(auto))). lra.
  - replace (2 * INR n * tau) with (INR n * (2 * tau)) by ring. rewrite (sqrt_mult (INR n)) by routine.
    pose proof (pow2_sqrt (INR n) (pos_INR n)). pose proof (pow2_sqrt (2 * tau)). lra.
Qed.

Context {Convex : convex}.

Lemma stretch_below beta t T : 1 <= beta -> 0 < t <= T -> psi (beta * t) <= psi t \/ psi (beta * t) <= psi (beta * T).
Proof.
  intros. note (0 <= (beta - 1) * t). note (0 <= beta * (T - t)).
  destruct (Rle_dec (beta * t) 1); [left; apply psi_falls | right; apply psi_rises]; lra.
Qed.

Lemma stretch_by_power B p beta t : 0 <= p -> (forall x, 0 < x -> psi' x <= B * power x p) -> 1 <= beta -> 0 < t ->
  psi (beta * t) <= psi t + B * (power beta (1 + p) - 1) / (1 + p) * power t (1 + p).
Proof.
  intros P Slope Beta T. note (0 <= (beta - 1) * t). pose (gap x := B * (x * exp (p * ln x)) / (1 + p) - psi x).
  assert (Rises : gap t <= gap (beta * t)).
  { apply (rises gap (fun x => B * exp (p * ln x) - psi' x)); [lra | unfold gap; derive |].
    intros x X. specialize (Slope x). rewrite power_exp in Slope; lra. }
  unfold gap in Rises. rewrite <- 2 power_exp, power_times in Rises by lra. rewrite 2 power_plus, 2 power_one by lra.
  lra.
Qed.

(* The same for beta = 1/sqrt(1 - theta), where the slope is bounded only beyond 1. *)
Lemma update_by_slope B p n v theta : 0 <= p -> (forall t, 1 <= t -> psi' t <= B * power t p) -> 0 < theta < 1 ->
  0 <= B /\ exists beta, Psi n (fun i => v i / sqrt (1 - theta)) = Psi n (fun i => beta * v i) /\
    forall t, 0 < t ->
      psi (beta * t) <= psi t + B * (/ power (1 - theta) ((1 + p) / 2) - 1) / (1 + p) * power t (1 + p).
Proof.
  intros P Slope Theta. destruct (update_factor n v theta Theta) as (beta & Beta & Is & _ & Scaled).
  assert (0 <= B) by (specialize (Slope 1); rewrite psi'_at_one, power_exp, ln_1, Rmult_0_r, exp_0 in Slope; lra).
  split; [assumption |]. exists beta. split; [assumption |]. intros t T.
  replace (/ power (1 - theta) _) with (power beta (1 + p)).
  - apply stretch_by_power; [assumption | | assumption ..].
    intros x X. specialize (Slope x). pose proof (psi'_sign x). note (0 <= B * power x p). lra.
  - rewrite 2 power_exp, <- exp_Ropp, Is, ln_Rinv, ln_sqrt by routine. f_equal. lra.
Qed.

Section Sharply.
Context {Growth : beta_growth}.

Lemma ratio_falls beta x y : 1 <= beta -> 1 < x <= y -> psi' (beta * y) / psi' y <= psi' (beta * x) / psi' x.
Proof.
  intros Beta XY. apply Ropp_le_cancel, (rises (fun t => - (psi' (beta * t) / psi' t))
    (fun t => (psi'' t * psi' (beta * t) - beta * psi' t * psi'' (beta * t)) / psi' t ^ 2)); [lra | derive |].
  intros t T. apply div_nonneg; [| routine].
  destruct Beta as [Beta | <-]; [left; apply Growth | rewrite !Rmult_1_l]; lra.
Qed.

(* As a function of psi(t), psi(beta t) lies below its tangent at T. *)
Lemma below_tangent beta T t : 1 <= beta -> 1 < T -> 0 < t ->
  psi (beta * t) <= psi (beta * T) + beta * (psi' (beta * T) / psi' T) * (psi t - psi T).
Proof.
  intros Beta Beyond Positive. set (ratio := psi' (beta * T) / psi' T).
  pose (gap x := beta * ratio * psi x - psi (beta * x)).
  assert (Least : forall x, 1 <= x -> gap T <= gap x).
  { intros x X.
    apply (least_at gap (fun y => beta * (ratio * psi' y - psi' (beta * y)))); [unfold gap; derive | ..]; intros y Y;
      rewrite <- (div_times (psi' (beta * y)) (psi' y)) by routine.
    - pose proof (ratio_falls beta T y) as Falls. fold ratio in Falls.
      note (0 <= beta * psi' y * (ratio - psi' (beta * y) / psi' y)). lra.
    - pose proof (ratio_falls beta y T) as Falls. fold ratio in Falls.
      note (0 <= beta * psi' y * (psi' (beta * y) / psi' y - ratio)). lra. }
  destruct (Rle_dec 1 t); [specialize (Least t); unfold gap in Least; lra |].
  specialize (Least 1). unfold gap in Least. rewrite psi_at_one in Least. note (0 <= (beta - 1) * T).
  assert (1 <= ratio) by (apply le_div; [routine | rewrite Rmult_1_l; apply psi'_rises; lra]).
  note (0 <= (beta - 1) * ratio * psi t). note (0 <= (ratio - 1) * psi t). note (0 <= psi t).
  note (0 <= psi (beta * 1)). pose proof (stretch_below beta t 1). lra.
Qed.

Lemma update_by_varrho n v beta tau : (1 <= n)%nat -> inside n v -> 1 <= beta -> Psi n v <= tau ->
  Psi n (fun i => beta * v i) <= INR n * psi (beta * varrho (tau / INR n)).
Proof.
  intros Rank Inside Beta Below. note (0 <= Psi n v).
  destruct (varrho_spec (tau / INR n)) as [Beyond Value]; [routine |]. set (T := varrho _) in *.
  assert (Total : tau = INR n * psi T) by (rewrite Value; field; routine). clear Value.
  destruct Beyond as [Beyond | <-].
  - pose (c := beta * (psi' (beta * T) / psi' T)). note (0 <= (beta - 1) * T).
    assert (Each : forall i, (i < n)%nat -> psi (beta * v i) <= psi (beta * T) - c * psi T + c * psi (v i)).
    { intros i I. pose proof (below_tangent beta T (v i) Beta Beyond (Inside i I)). unfold c. lra. }
    summed Each. assert (0 <= c * (INR n * psi T - Psi n v)) by (unfold c; routine). unfold Psi in *. lra.
  - rewrite psi_at_one in Total. rewrite <- sum_constant. apply sum_le. intros i I.
    replace (v i) with 1; [lra |]. pose proof (psi_le_Psi n v i Inside I). pose proof (Inside i I).
    pose proof (psi_rises_strictly 1 (v i)). pose proof (psi_falls_strictly (v i) 1). pose proof psi_at_one. lra.
Qed.
End Sharply.

Lemma root_slope K x y : 1 <= x <= y -> (forall t, 1 <= t <= y -> psi'' t <= K) ->
  sqrt (psi y) <= sqrt (psi x) + sqrt (K / 2) * (y - x).
Proof.
  intros XY Curvature. assert (0 <= K) by (note (0 < psi'' 1); specialize (Curvature 1); lra).
  assert (Gap : 2 * K * psi 1 - psi' 1 ^ 2 <= 2 * K * psi x - psi' x ^ 2).
  { apply (rises (fun t => 2 * K * psi t - psi' t ^ 2) (fun t => 2 * psi' t * (K - psi'' t))); [lra | derive |].
    intros t T. specialize (Curvature t). routine. }
  rewrite psi_at_one, psi'_at_one in Gap. apply sqrt_le; [routine |].
  assert (psi' x <= 2 * sqrt (K / 2) * sqrt (psi x)).
  { apply le_by_squares; [routine |]. rewrite 2 Rpow_mult_distr, 2 pow2_sqrt by routine. lra. }
  note (0 <= (2 * sqrt (K / 2) * sqrt (psi x) - psi' x) * (y - x)).
  destruct (taylor psi psi' psi'' x y x y) as (c & C & ->); [split; known_slope | lra .. |].
  specialize (Curvature c). note (0 <= (K - psi'' c) * (y - x) ^ 2).
  replace ((sqrt _ + _) ^ 2) with (sqrt (psi x) ^ 2 + 2 * sqrt (K / 2) * sqrt (psi x) * (y - x)
    + sqrt (K / 2) ^ 2 * (y - x) ^ 2) by ring.
  rewrite 2 pow2_sqrt by routine. lra.
Qed.

Lemma root_stretch K beta t : 1 <= beta -> 0 < t -> (forall x, 1 <= x <= beta * Rmax t 1 -> psi'' x <= K) ->
  sqrt (psi (beta * t)) <= sqrt (psi t) + (beta - 1) * sqrt (K / 2) * Rmax t 1.
Proof.
  intros Beta T. note (0 <= (beta - 1) * t). apply Rmax_case_strong; intros Side Curvature.
  - pose proof (root_slope K t (beta * t) ltac:(lra) Curvature). lra.
  - pose proof (root_slope K 1 (beta * 1) ltac:(lra) Curvature) as From_one. rewrite psi_at_one, sqrt_0 in From_one.
    note (0 <= sqrt (psi t)). note (0 <= (beta - 1) * sqrt (K / 2)).
    destruct (stretch_below beta t 1) as [Bound | Bound]; try apply sqrt_le_1_alt in Bound; lra.
Qed.

Lemma root_of_Psi n v w c d u : inside n v -> inside n w -> 0 <= c -> 0 <= d ->
  (forall i, (i < n)%nat -> sqrt (psi (w i)) <= c * sqrt (psi (v i)) + d * u i) ->
  sqrt (Psi n w) <= c * sqrt (Psi n v) + d * norm n u.
Proof.
  intros V W C D Each. unfold Psi. rewrite <- 2 norm_of_roots, <- 2 norm_times by routine.
  apply minkowski. intros i I. apply square_le. requirements. auto.
Qed.

Context {Decreasing : decreasing_curvature}.

Lemma root_growth n v beta : inside n v -> 1 <= beta ->
  sqrt (Psi n (fun i => beta * v i)) <=
    sqrt (Psi n v) + (beta - 1) * sqrt (psi'' 1 / 2) * norm n (fun i => Rmax (v i) 1).
Proof.
  intros Inside Beta. rewrite <- (Rmult_1_l (sqrt (Psi n v))). apply root_of_Psi; [unfold inside; routine .. |].
  intros i I. rewrite Rmult_1_l. apply root_stretch; auto. intros. apply psi''_falls. lra.
Qed.

Lemma root_update n v theta tau L radius : inside n v -> 0 < theta < 1 -> Psi n v <= tau -> psi'' 1 <= L ->
  norm n (fun i => Rmax (v i) 1) <= radius ->
  Psi n (fun i => v i / sqrt (1 - theta)) <=
    (sqrt tau + sqrt (L / 2) * radius * theta / (1 - theta + sqrt (1 - theta))) ^ 2.
Proof.
  intros Inside Theta Below Curvature Radius. destruct (update_factor n v theta Theta) as (beta & Beta & Is & _ & ->).
  assert (Excess : beta - 1 = theta / (1 - theta + sqrt (1 - theta))).
  { pose proof (pow2_sqrt (1 - theta)). note (0 < sqrt (1 - theta)). rewrite Is. set (s := sqrt (1 - theta)) in *.
    replace theta with (1 - s ^ 2) by lra. note (0 <= s ^ 2). field. lra. }
  apply le_square. eapply Rle_trans; [now apply root_growth |].
  apply Rplus_le_compat; [now apply sqrt_le_1_alt |].
  replace (_ * theta / _) with ((beta - 1) * sqrt (L / 2) * radius) by (rewrite Excess; lra).
  apply Rmult_le_compat; [routine | routine | | assumption]. apply Rmult_le_compat_l, sqrt_le_1_alt; lra.
Qed.
End Updates.

Lemma max_with_one t : Rmax t 1 = t \/ Rmax t 1 = 1.
Proof. cases; lra. Qed.

Theorem stretch_proof : stretch_statement.
Proof. conclusions. requirements. pose proof (stretch 1 beta t psi'_le_t). lra. Qed.

Theorem update_proof : update_statement.
Proof.
  conclusions; note (0 <= Psi n v); requirements; [apply update; routine | ..];
    destruct (update_factor n v theta) as (beta & Beta & _ & Square & ->); try lra;
    replace (theta / _) with ((beta ^ 2 - 1) / 2) by (rewrite Square; field; lra); apply update; routine.
Qed.

Theorem update_by_varrho_proof : update_by_varrho_statement.
Proof.
  conclusions; note (0 <= Psi n v); requirements; [apply update_by_varrho; routine |].
  destruct (update_factor n v theta) as (beta & Beta & Is & _ & ->); [lra |].
  replace (varrho _ / _) with (beta * varrho (tau / INR n)) by (rewrite Is; lra). now apply update_by_varrho.
Qed.

Theorem root_growth_proof : root_growth_statement.
Proof.
  conclusions. assert (inside n (fun i => beta * v i)) by (unfold inside; routine). requirements. now apply root_growth.
Qed.

Theorem small_update_proof : small_update_statement.
Proof.
  conclusions. note (0 <= Psi n v). requirements. pose proof (psi''_ge_one 1 Rlt_0_1).
  eapply Rle_trans; [apply (root_update n v theta tau (psi'' 1)), (norm_le_unit n v _ tau); auto using max_with_one;
    lra |].
  assert (Root : sqrt tau <= sqrt (psi'' 1 / 2) * sqrt (2 * tau)).
  { rewrite <- sqrt_mult by lra. apply sqrt_le_1_alt. note (0 <= (psi'' 1 - 1) * tau). lra. }
  replace (psi'' 1 * _ / _)
    with ((sqrt (psi'' 1 / 2) * (theta * sqrt (INR n) + sqrt (2 * tau)) / sqrt (1 - theta)) ^ 2).
  2: { unfold Rdiv. rewrite 2 Rpow_mult_distr, pow_inv, 2 pow2_sqrt by lra. field. lra. }
  apply square_le. requirements. apply le_div; [routine |].
  pose proof (pow2_sqrt (1 - theta)). note (0 < sqrt (1 - theta)).
  assert (sqrt (1 - theta) <= 1) by (apply sqrt_le; lra).
  note (0 <= sqrt (psi'' 1 / 2) * sqrt (INR n)).
  set (s := sqrt (1 - theta)) in *. set (c := sqrt (psi'' 1 / 2)) in *. replace theta with (1 - s ^ 2) by lra.
  replace (_ * s) with (sqrt tau * s + c * (sqrt (INR n) + sqrt (2 * tau)) * (1 - s)) by (note (0 <= s ^ 2); field;
    lra).
  note (0 <= (c * sqrt (2 * tau) - sqrt tau) * s). note (0 <= c * sqrt (INR n) * s * (1 - s)). lra.
Qed.
