(* Kernels whose curvature grows like t^(p - 1), with p >= 1. *)
Require Import Updates.

Section FastGrowth.
Context {the_kernel : kernel} {Normalized : normalized} {Convex : convex}.
Variables a p : R.
Hypotheses (Constants : 0 < a /\ 1 <= p) (Grows : forall t, 1 <= t -> a * power t (p - 1) <= psi'' t).
Notation m := ((p + 1) / 2).

Lemma power_by_root t : 1 <= t -> power t m - 1 <= sqrt (p * (p + 1) / a * psi t).
Proof.
  intros T. apply le_sqrt. rewrite power_exp by lra. pose (E x := exp (m * ln x)). fold (E t).
  destruct (taylor (fun x => p * (p + 1) / a * psi x - (E x - 1) ^ 2)
    (fun x => p * (p + 1) / a * psi' x - 2 * m * (E x - 1) * E x / x)
    (fun x => p * (p + 1) / a * (psi'' x - a * (E x / x) ^ 2) + 2 * m * (m - 1) * E x / x ^ 2) 1 t 1 t)
    as (x & X & Taylor); [unfold E; split; derive | lra .. |].
  replace (E 1) with 1 in Taylor by (unfold E; now rewrite ln_1, Rmult_0_r, exp_0).
  rewrite psi_at_one, psi'_at_one in Taylor. specialize (Grows x (proj1 X)).
  assert (0 < E x) by apply exp_pos. replace (power x (p - 1)) with ((E x / x) ^ 2) in Grows.
  - note (0 <= (p * (p + 1) / a * (psi'' x - a * (E x / x) ^ 2) + 2 * m * (m - 1) * E x / x ^ 2) * (t - 1) ^ 2). lra.
  - apply ln_inv; [routine .. |]. rewrite ln_pow, ln_div, ln_power by routine. unfold E. rewrite ln_exp. simpl. lra.
Qed.

Lemma norm_of_powers n v tau : inside n v -> Psi n v <= tau ->
  norm n (fun i => power (Rmax (v i) 1) m) <= sqrt (INR n) + sqrt (p * (p + 1) * tau / a).
Proof.
  intros Inside Below. eapply Rle_trans;
    [apply (norm_near_one n _ (fun i => p * (p + 1) / a * psi (v i)) (fun _ => 0)) |].
  - intros i I. do 2 (split; [routine |]). apply Rmax_case_strong; intros Side; requirements.
    + pose proof (power_by_root (v i) Side). lra.
    + rewrite power_exp, ln_1, Rmult_0_r, exp_0 by lra. note (0 <= sqrt (p * (p + 1) / a * psi (v i))). lra.
  - rewrite sum_times, sum_constant. fold (Psi n v). note (0 <= p * (p + 1) / a * (tau - Psi n v)).
    pose proof (sqrt_le_1_alt (p * (p + 1) / a * Psi n v) (p * (p + 1) * tau / a)). lra.
Qed.

Lemma fast_stretch L beta theta t : 0 <= L -> (forall x, 1 <= x -> psi'' x <= L * power x (p - 1)) ->
  1 <= beta -> beta - 1 <= beta * theta -> 0 < t ->
  sqrt (psi (beta * t)) <= sqrt (psi t) + theta * sqrt (L / 2) * power beta m * power (Rmax t 1) m.
Proof.
  intros Positive Curvature Beta Theta T.
  eapply Rle_trans; [apply (root_stretch (L * power (beta * Rmax t 1) (p - 1))) |];
    try assumption; pose proof (Rmax_r t 1); set (u := Rmax t 1) in *.
  - intros x X. eapply Rle_trans; [apply Curvature | apply Rmult_le_compat_l, power_le]; lra.
  - replace (L * power (beta * u) (p - 1) / 2) with (L / 2 * power (beta * u) (m - 1) ^ 2).
    2: { replace (p - 1) with (m - 1 + (m - 1)) by lra. rewrite (power_plus _ (m - 1)) by routine. lra. }
    rewrite sqrt_mult, sqrt_pow2, (Rmult_assoc _ (power beta m)), <- power_times by routine.
    replace (power (beta * u) m) with (power (beta * u) (1 + (m - 1))) by (f_equal; lra).
    rewrite (power_plus _ 1), power_one by routine.
    note (0 <= (beta * theta - (beta - 1)) * sqrt (L / 2) * power (beta * u) (m - 1) * u). lra.
Qed.

Lemma fast_update B n v theta tau : inside n v -> (forall t, 1 <= t -> psi' t <= B * power t p) ->
  0 < theta < 1 -> Psi n v <= tau ->
  Psi n (fun i => v i / sqrt (1 - theta)) <=
    tau + B * theta * (sqrt (INR n) + sqrt (p * (p + 1) * tau / a)) ^ 2 / (2 * power (1 - theta) m).
Proof.
  intros Inside Slope Theta Below.
  destruct (update_by_slope B p n v theta ltac:(lra) Slope Theta) as (Sign & beta & -> & Stretch).
  replace ((1 + p) / 2) with m in Stretch by lra.
  set (Q := power (1 - theta) m) in *. assert (0 < Q) by (unfold Q; routine).
  assert (Bernoulli : 1 - m * theta <= Q).
  { destruct (taylor (fun x => exp (m * ln x)) (fun x => m * exp (m * ln x) / x)
      (fun x => m * (m - 1) * exp (m * ln x) / x ^ 2) (1 - theta) 1 1 (1 - theta))
      as (x & X & Taylor); [split; derive | lra .. |].
    rewrite ln_1, Rmult_0_r, exp_0 in Taylor. unfold Q. rewrite power_exp by lra.
    pose proof (exp_pos (m * ln x)). note (0 <= m * (m - 1) * exp (m * ln x) / x ^ 2 * theta ^ 2). lra. }
  pose (c := B * theta / (2 * Q)). assert (0 <= c) by (unfold c; routine).
  assert (Each : forall i, (i < n)%nat -> psi (beta * v i) <= psi (v i) + c * power (Rmax (v i) 1) m ^ 2).
  { intros i I. apply Inside in I. specialize (Stretch (v i) I).
    pose proof (Rmax_l (v i) 1). pose proof (power_le (v i) (Rmax (v i) 1) (1 + p) ltac:(lra) ltac:(lra)).
    replace (power (Rmax (v i) 1) m ^ 2) with (power (Rmax (v i) 1) (1 + p)).
    2: { replace (1 + p) with (m + m) by lra. rewrite power_plus; lra. }
    replace (B * (/ Q - 1) / (1 + p)) with (c - B * (Q - (1 - m * theta)) / (Q * (1 + p))) in Stretch
      by (unfold c; field; lra).
    note (0 <= c * (power (Rmax (v i) 1) (1 + p) - power (v i) (1 + p))).
    note (0 <= B * (Q - (1 - m * theta)) / (Q * (1 + p)) * power (v i) (1 + p)). lra. }
  summed Each. rewrite <- norm_squared in Each.
  pose proof (norm_of_powers n v tau Inside Below) as Norm.
  set (size := norm n _) in *. set (radius := sqrt (INR n) + _) in *.
  assert (size ^ 2 <= radius ^ 2) by (apply square_le; split; [apply sqrt_pos | assumption]).
  note (0 <= c * (radius ^ 2 - size ^ 2)).
  replace (B * theta * _ / _) with (c * radius ^ 2) by (unfold c; field; lra). unfold Psi in *. lra.
Qed.
End FastGrowth.

Theorem fast_growth_proof : fast_growth_statement.
Proof.
  conclusions; note (0 <= Psi n v); assert (Grows : forall t, 1 <= t -> a * power t (p - 1) <= psi'' t) by apply hyp3.
  - requirements. apply sqrt_le; [routine |]. enough (2 * a * Psi n v <= 4 * delta n v ^ 2) by lra.
    apply Psi_le_delta; [lra | | assumption]. intros t T. destruct (Rle_dec t 1); [now apply hyp2 |].
    specialize (Grows t). pose proof (one_le_power t (p - 1)). note (0 <= a * (power t (p - 1) - 1)). lra.
  - assert (0 <= L).
    { destruct (hyp4 1) as (_ & _ & Upper); [lra |]. rewrite power_exp, ln_1, Rmult_0_r, exp_0 in Upper by lra.
      note (0 < psi'' 1). lra. }
    requirements. destruct (update_factor n v theta) as (beta & Beta & Is & Square & ->); [lra |].
    assert (beta - 1 <= beta * theta).
    { apply (Rmult_le_reg_r beta); [lra |]. assert (beta ^ 2 * (1 - theta) = 1) by (rewrite Square; field; lra). lra. }
    assert (Inverse : / power (1 - theta) ((p + 1) / 4) = power beta ((p + 1) / 2)).
    { rewrite 2 power_exp, <- exp_Ropp, Is, ln_Rinv, ln_sqrt by routine. f_equal. lra. }
    apply le_square. eapply Rle_trans; [apply (root_of_Psi n v _ 1 (theta * sqrt (L / 2) * power beta ((p + 1) / 2))
      (fun i => power (Rmax (v i) 1) ((p + 1) / 2))) |]; [unfold inside; routine .. | |].
    + intros i I. rewrite Rmult_1_l. apply (fast_stretch a p hyp1 Grows); auto. apply hyp4.
    + pose proof (sqrt_le_1_alt (Psi n v) tau). rewrite <- Inverse.
      assert (Norm := norm_of_powers a p hyp1 Grows n v tau ltac:(assumption) ltac:(assumption)).
      apply (Rmult_le_compat_l (theta * sqrt (L / 2) * / power (1 - theta) ((p + 1) / 4))) in Norm; routine.
  - requirements. apply (fast_update a p hyp1 Grows); auto. apply hyp4.
Qed.
