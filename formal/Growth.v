(* The bounds on delta and on an update that follow from the growth of psi beyond 1. *)
Require Import Updates.

Section Growth.
Context {the_kernel : kernel} {Normalized : normalized} {Convex : convex} {Decreasing : decreasing_curvature}.

Lemma curved_throughout a : (forall t, 1 <= t -> has 2 t /\ a <= psi'' t) -> forall t, 0 < t -> a <= psi'' t.
Proof.
  intros Beyond t T. destruct (Rle_dec 1 t); [now apply Beyond |].
  destruct (Beyond 1); pose proof (psi''_falls t 1); lra.
Qed.

(* psi(t)/(t - 1)^2 falls, and beta T - 1 <= 2 beta (T - 1). *)
Lemma stretch_beyond_two beta T : 1 <= beta -> 2 <= T -> psi (beta * T) <= 4 * beta ^ 2 * psi T.
Proof.
  intros Beta Beyond. note (0 <= (beta - 1) * T). note (0 <= beta * (T - 2)).
  eapply Rle_trans; [apply (psi_over_square_falls T); lra |].
  replace (4 * beta ^ 2 * psi T) with (psi T / (T - 1) ^ 2 * (2 * beta * (T - 1)) ^ 2) by (field; lra).
  apply Rmult_le_compat_l; [routine | apply square_le; lra].
Qed.

Lemma concave_stretch beta t L : 1 <= beta -> 0 < t -> psi'' 1 <= L ->
  sqrt (psi (beta * t)) <= beta * sqrt (psi t) + (beta - 1) * sqrt (L / 2).
Proof.
  intros Beta T Curvature. note (0 <= (beta - 1) * sqrt (psi t)). note (0 <= (beta - 1) * t). destruct (Rle_dec t 1).
  - pose proof (root_stretch L beta t Beta T) as Stretch. rewrite Rmax_right in Stretch by assumption.
    eapply Rle_trans; [apply Stretch | lra]. intros x X. pose proof (psi''_falls 1 x). lra.
  - pose (g := sqrt (psi t / (t - 1) ^ 2)).
    assert (Square : g ^ 2 = psi t / (t - 1) ^ 2) by (apply pow2_sqrt; routine). assert (0 <= g) by apply sqrt_pos.
    assert (g <= sqrt (L / 2)).
    { apply sqrt_le_1_alt, div_le; [routine |]. pose proof (psi_le_square t). note (0 <= (L - psi'' 1) * (t - 1) ^ 2).
      lra. }
    assert (g * (t - 1) <= sqrt (psi t)) by (apply le_sqrt; rewrite Rpow_mult_distr, Square, div_times; routine).
    assert (sqrt (psi (beta * t)) <= g * (beta * t - 1)).
    { apply sqrt_le; [routine |]. rewrite Rpow_mult_distr, Square. apply psi_over_square_falls. lra. }
    note (0 <= beta * (sqrt (psi t) - g * (t - 1))). note (0 <= (beta - 1) * (sqrt (L / 2) - g)). lra.
Qed.

Lemma stretch_crudely beta t L : 1 <= beta -> 0 < t -> psi'' 1 <= L ->
  psi (beta * t) <= 4 * beta ^ 2 * psi t + 4 * beta ^ 2 * L.
Proof.
  intros Beta T Curvature. note (0 < psi'' 1). note (0 <= beta ^ 2 * L). note (0 <= psi t).
  pose proof (square_le 1 beta). note (0 <= (beta ^ 2 - 1) * psi t).
  destruct (Rle_dec 2 t); [pose proof (stretch_beyond_two beta t); lra |].
  pose proof (psi_le_square 2). note (0 <= beta ^ 2 * (L - psi 2)).
  pose proof (stretch_beyond_two beta 2). pose proof (stretch_below beta t 2). lra.
Qed.

Variables a p : R.
Hypotheses (Constants : 0 < a /\ 0 <= p /\ p <= 1)
  (Grows : forall t, 2 <= t -> has 1 t /\ has_power t p /\ a * power t p <= psi' t).

Lemma slope_beyond_two t : 2 <= t -> a <= psi' t.
Proof.
  intros T. destruct (Grows t T) as (_ & _ & ?). pose proof (one_le_power t p). note (0 <= a * (power t p - 1)). lra.
Qed.

Lemma slope_up_to_two t : 1 <= t <= 2 -> a * (t - 1) <= psi' t.
Proof.
  intros T. pose proof (slope_beyond_two 2). pose proof (psi'_between 1 t). pose proof (psi'_between t 2).
  pose proof psi'_at_one. note (0 <= (psi' t - psi'' t * (t - 1)) * (2 - t)).
  note (0 <= (psi' t + psi'' t * (2 - t) - a) * (t - 1)). lra.
Qed.

Lemma slope_by_value t : 1 <= t -> 1 <= psi t -> Rmin a (sqrt a) * power (psi t) (p / (1 + p)) <= psi' t.
Proof.
  intros [T | <-] Value; [| rewrite psi_at_one in Value; lra]. destruct (psi_by_psi' t) as [_ Upper]; [lra |].
  note (0 < psi' t). note (0 < Rmin a (sqrt a)). pose proof (ln_nonneg _ Value).
  assert (ln (Rmin a (sqrt a)) <= ln a) by (apply ln_le; auto using Rmin_l).
  assert (ln (Rmin a (sqrt a)) <= ln a / 2) by (rewrite <- ln_sqrt by lra; apply ln_le; auto using Rmin_r).
  apply le_by_logs; [routine .. |]. rewrite ln_mult, ln_power by routine. set (m := ln (Rmin _ _)) in *.
  enough (p * ln (psi t) / (1 + p) <= ln (psi' t) - m) by lra. apply div_le; [lra |].
  destruct (Rle_dec t 2).
  - pose proof (slope_up_to_two t). note (0 <= a * ((t - 1) * psi' t - psi t)).
    note (0 <= (psi' t - a * (t - 1)) * psi' t).
    assert (Logs : ln (a * psi t) <= ln (psi' t * psi' t)) by (apply ln_le; routine). rewrite 2 ln_mult in Logs by lra.
    note (0 <= (1 + p) * (2 * ln (psi' t) - 2 * m - ln (psi t))). note (0 <= (1 - p) * ln (psi t)). lra.
  - destruct (Grows t) as (_ & _ & Lower); [lra |].
    assert (Low : ln (a * power t p) <= ln (psi' t)) by (apply ln_le; routine).
    assert (High : ln (psi t) <= ln (t * psi' t)) by (apply ln_le; lra).
    rewrite ln_mult, ln_power in Low by routine. rewrite ln_mult in High by lra.
    note (0 <= p * (ln t + ln (psi' t) - ln (psi t))).
    note (0 <= (1 - p) * (ln a - m)). note (0 <= p * (ln a - 2 * m)). lra.
Qed.

Lemma distance_by_value t : 0 < t -> 0 <= Rmax t 1 <= 1 + sqrt (2 * psi t / a) + 2 * psi t / a.
Proof.
  intros T. note (0 <= 2 * psi t / a). note (0 <= sqrt (2 * psi t / a)).
  apply Rmax_case_strong; intros Side; [| lra]. destruct (psi_by_psi' t Side) as [Lower _].
  enough (t - 1 <= sqrt (2 * psi t / a) \/ t - 1 <= 2 * psi t / a) by lra. destruct (Rle_dec t 2).
  - left. apply le_sqrt, le_div; [lra |]. pose proof (slope_up_to_two t). note (0 <= (t - 1) * (psi' t - a * (t - 1))).
    lra.
  - right. apply le_div; [lra |]. pose proof (slope_beyond_two t). note (0 <= (t - 1) * (psi' t - a)). lra.
Qed.

Lemma power_by_value t : 0 < t -> power t (1 + p) <= 4 + 4 / a * psi t.
Proof.
  intros T. note (0 <= 4 / a * psi t). rewrite power_plus, power_one by lra. note (0 < power t p).
  destruct (Rle_dec t 2).
  - pose proof (power_le t 2 p). pose proof (one_le_power 2 (1 - p)). note (0 <= power 2 p * (power 2 (1 - p) - 1)).
    assert (power 2 p * power 2 (1 - p) = 2) by (rewrite <- power_plus, Rplus_minus, power_one; lra).
    note (0 <= (2 - t) * power t p). lra.
  - destruct (Grows t) as (_ & _ & Slope); [lra |]. pose proof (psi_by_psi' t).
    enough (t * power t p <= 4 * psi t / a) by lra. apply le_div; [lra |].
    note (0 <= (t - 1) * (psi' t - a * power t p)). note (0 <= (t - 2) * a * power t p). lra.
Qed.

Lemma update_by_power n v B theta tau : inside n v -> (forall t, 1 <= t -> psi' t <= B * power t p) ->
  0 < theta < 1 -> Psi n v <= tau ->
  Psi n (fun i => v i / sqrt (1 - theta)) <=
    tau + 4 * B * theta * (INR n + tau / a) / ((1 + p) * power (1 - theta) ((1 + p) / 2)).
Proof.
  intros Inside Slope Theta Below.
  destruct (update_by_slope B p n v theta ltac:(lra) Slope Theta) as (Sign & beta & -> & Stretch).
  set (Q := power (1 - theta) _) in *. assert (0 < Q) by (unfold Q; routine).
  assert (1 - theta <= Q).
  { apply le_by_logs; [lra .. |]. unfold Q. rewrite ln_power by lra.
    pose proof (ln_le (1 - theta) 1) as Negative. rewrite ln_1 in Negative. note (0 <= (1 - p) * - ln (1 - theta)).
    lra. }
  pose (c := B * (theta / Q) / (1 + p)). assert (0 <= c) by (unfold c; routine).
  assert (Each : forall i, (i < n)%nat -> psi (beta * v i) <= (1 + 4 * c / a) * psi (v i) + 4 * c).
  { intros i I. apply Inside in I. specialize (Stretch (v i) I).
    replace (/ Q - 1) with ((1 - Q) / Q) in Stretch by (field; lra).
    pose proof (power_by_value (v i) I). note (0 <= c * (4 + 4 / a * psi (v i) - power (v i) (1 + p))).
    note (0 <= B * ((theta - 1 + Q) / Q) / (1 + p) * power (v i) (1 + p)). unfold c in *. lra. }
  summed Each. note (0 <= c / a * (tau - Psi n v)).
  replace (4 * B * theta * _ / _) with (4 * c * (INR n + tau / a)) by (unfold c; field; lra). unfold Psi in *. lra.
Qed.
End Growth.

Theorem concave_update_proof : concave_update_statement.
Proof.
  conclusions. note (0 <= Psi n v). note (0 < psi'' 1). requirements.
  destruct (update_factor n v theta) as (beta & Beta & Is & Square & ->); [lra |].
  replace (_ ^ 2 / _) with ((beta * sqrt tau + (beta - 1) * sqrt (L / 2) * norm n (fun _ => 1)) ^ 2).
  - apply le_square. eapply Rle_trans; [apply (root_of_Psi n v _ beta ((beta - 1) * sqrt (L / 2)) (fun _ => 1)) |];
      [unfold inside; routine .. | |].
    + intros i I. rewrite Rmult_1_r. apply concave_stretch; auto.
    + apply Rplus_le_compat_r, Rmult_le_compat_l, sqrt_le_1_alt; lra.
  - unfold norm. rewrite sum_constant, pow1, Rmult_1_r, Is. replace (INR n * L / 2) with (INR n * (L / 2)) by lra.
    rewrite (sqrt_mult (INR n)) by routine. pose proof (pow2_sqrt (1 - theta)). note (0 < sqrt (1 - theta)).
    set (s := sqrt (1 - theta)) in *. replace theta with (1 - s ^ 2) by lra. note (0 < s ^ 2). field. lra.
Qed.

Theorem quadratic_growth_proof : quadratic_growth_statement.
Proof.
  conclusions; pose proof (curved_throughout a hyp2) as Curved; note (0 <= Psi n v); note (0 < psi'' 1); requirements.
  - apply sqrt_le; [routine |]. enough (2 * a * Psi n v <= 4 * delta n v ^ 2) by lra. now apply Psi_le_delta.
  - apply root_update, (norm_le_Psi a hyp1 Curved n v); auto using max_with_one.
  - assert (0 <= B) by (destruct (hyp3 1); pose proof psi'_at_one; lra).
    destruct (update_factor n v theta) as (beta & Beta & _ & Square & ->); [lra |].
    set (radius := sqrt (INR n) + _).
    replace (B * theta * _ / _) with (B * (beta ^ 2 - 1) / 2 * radius ^ 2) by (rewrite Square; field; lra).
    eapply Rle_trans; [apply (stretch_all B beta n v radius) | lra]; try assumption.
    + intros t T. destruct (Rle_dec 1 t); [now apply hyp3 |]. pose proof (psi'_sign t). note (0 <= B * t). lra.
    + apply (norm_le_Psi a hyp1 Curved n v); auto.
Qed.

Theorem slow_growth_proof : slow_growth_statement.
Proof.
  conclusions; note (0 <= Psi n v); note (0 < psi'' 1); requirements.
  - destruct (varrho_spec (Psi n v)) as [Beyond Value]; [assumption |].
    eapply Rle_trans; [| now apply gradient_bound]. rewrite <- Value at 1. apply slope_by_value; routine.
  - apply root_update; [routine .. |]. pose (y i := 2 * psi (v i) / a).
    eapply Rle_trans; [apply (norm_near_one n _ y y) |]; unfold y.
    + intros i I. do 2 (split; [routine |]). apply (distance_by_value a p); routine.
    + rewrite Psi_scaled. note (0 <= (tau - Psi n v) / a).
      pose proof (sqrt_le_1_alt (2 * Psi n v / a) (2 * tau / a)). lra.
  - destruct (update_factor n v theta) as (beta & Beta & _ & Square & ->); [lra |].
    assert (Each : forall i, (i < n)%nat -> psi (beta * v i) <= 4 * beta ^ 2 * psi (v i) + 4 * beta ^ 2 * L).
    { intros. apply stretch_crudely; routine. }
    summed Each. note (0 <= beta ^ 2 * (tau - Psi n v)). rewrite Square in *. unfold Psi in *. lra.
  - apply update_by_power; auto. apply hyp3.
Qed.
