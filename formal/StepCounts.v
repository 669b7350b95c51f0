(* The steps after one update, for a step of at least 1/(r^2 z G(z)) with z = b + 4 delta. *)
Require Import Counts Decrease.

Section StepCount.
Context {the_kernel : kernel} {Normalized : normalized} {Convex : convex}.
Variables (n : nat) (lo hi G : R -> R) (b c sigma kappa Psi_0 tau : R).

Definition gain x := x ^ 2 / ((b + 4 * x) * G (b + 4 * x)).
Definition shortest x := 1 / ((1 + 2 * kappa) * (b + 4 * x) * G (b + 4 * x)).

Record setting : Prop := {
  constants : 0 < b /\ 0 < c /\ 0 <= sigma /\ sigma <= 1 / 2 /\ 0 <= kappa;
  levels : 1 <= tau /\ 1 <= Psi_0;
  gradient : (1 <= n)%nat -> forall v, inside n v -> 1 <= Psi n v -> c * power (Psi n v) sigma <= 2 * delta n v;
  G_positive : forall x, c / 2 <= x -> 0 < G (b + 4 * x);
  G_rises : forall x y, c / 2 <= x -> x <= y -> G (b + 4 * x) <= G (b + 4 * y) /\ gain x <= gain y;
  step_ends : forall x, c / 2 <= x -> shortest x <= lo x <= hi x;
  step_lowers : (1 <= n)%nat -> forall v d_x alpha, inside n v -> - 4 * kappa * delta n v ^ 2 <= dx_ds n v d_x ->
    Psi n v <= Psi_0 -> c / 2 <= delta n v -> 0 <= alpha <= hi (delta n v) ->
    has_f n v d_x alpha /\ has_f_1 0 n v d_x alpha /\ f n v d_x alpha <= - alpha * delta n v ^ 2;
}.
Hypothesis Setting : setting.

Notation least_delta x := (c * power x sigma / 2).
Notation G_0 := (G (b + 2 * c * power Psi_0 sigma)).

Lemma least_delta_large x : 1 <= x -> c / 2 <= least_delta x.
Proof.
  intros. pose proof (constants Setting). pose proof (one_le_power x sigma). note (0 <= c * (power x sigma - 1)). lra.
Qed.

Lemma below_G_0 x : 1 <= x <= Psi_0 -> 0 < G (b + 4 * least_delta x) <= G_0.
Proof.
  intros X. pose proof (constants Setting). pose proof (least_delta_large x).
  replace (2 * c * _) with (4 * least_delta Psi_0) by lra. split; apply Setting; [lra .. |].
  apply Rmult_le_compat_r, Rmult_le_compat_l, power_le; lra.
Qed.

(* A step lowers Psi by delta^2/(r^2 z G(z)) or more, which is least at the least delta. *)
Lemma lowers_by_less D :
  (forall x, tau <= x <= Psi_0 -> D x <= least_delta x ^ 2 / ((b + 4 * least_delta x) * G_0) / (1 + 2 * kappa)) ->
  lowers_by n lo hi tau kappa Psi_0 D.
Proof.
  intros Less Rank v Inside _ Due. pose proof (constants Setting). pose proof (levels Setting).
  specialize (Less _ Due). destruct (below_G_0 (Psi n v)); [lra |].
  assert (X : c / 2 <= least_delta (Psi n v)) by (apply least_delta_large; lra).
  assert (Delta : least_delta (Psi n v) <= delta n v) by (pose proof (gradient Setting Rank v Inside); lra).
  set (x := least_delta (Psi n v)) in *. assert (Large : c / 2 <= delta n v) by lra.
  destruct (step_ends Setting _ Large). pose proof (G_positive Setting _ Large).
  split; [routine |]. intros d_x alpha _ (Handicap & Alpha).
  assert (0 < shortest (delta n v)) by (unfold shortest; routine).
  destruct (step_lowers Setting Rank v d_x alpha) as (? & ? & ?); [routine .. |]. do 2 (split; [assumption |]).
  assert (x ^ 2 / ((b + 4 * x) * G_0) <= gain x) by (apply Rmult_le_compat_l, Rinv_le_contravar, Rmult_le_compat_l;
    routine).
  destruct (G_rises Setting x _ X Delta) as [_ Gain].
  assert (gain (delta n v) / (1 + 2 * kappa) = shortest (delta n v) * delta n v ^ 2) by (unfold gain, shortest; field;
    lra).
  note (0 <= (gain (delta n v) - x ^ 2 / ((b + 4 * x) * G_0)) / (1 + 2 * kappa)).
  note (0 <= (alpha - shortest (delta n v)) * delta n v ^ 2). lra.
Qed.

Lemma count_by_power :
  has_steps n lo hi Psi_0 tau kappa /\ steps n lo hi Psi_0 tau kappa <=
    (1 + 2 * kappa) * 4 * (2 * c + b / power tau sigma) * power Psi_0 (1 - sigma) * G_0 / (c ^ 2 * (1 - sigma)).
Proof.
  pose proof (constants Setting). pose proof (levels Setting). destruct (below_G_0 Psi_0); [lra |].
  set (spread := 2 * c + b / power tau sigma). assert (0 < spread) by (unfold spread; routine).
  pose (k := c ^ 2 / (4 * (1 + 2 * kappa) * spread * G_0)).
  replace (_ * G_0 / _) with (power Psi_0 (1 - sigma) / (k * (1 - sigma))) by (unfold k; field; lra).
  apply count_by_recurrence; [| unfold k; routine | routine ..]. apply lowers_by_less. intros x X.
  replace (1 - (1 - sigma)) with sigma by ring. note (0 < power x sigma).
  replace (k * _) with (least_delta x ^ 2 / (spread * power x sigma * G_0) / (1 + 2 * kappa)) by (unfold k; field; lra).
  apply Rmult_le_compat_r, Rmult_le_compat_l, Rinv_le_contravar, Rmult_le_compat_r; [routine .. |].
  pose proof (power_le tau x sigma). note (0 <= b / power tau sigma * (power x sigma - power tau sigma)).
  pose proof (div_times b (power tau sigma) ltac:(routine)). unfold spread. lra.
Qed.

Lemma count_by_logarithm : sigma = 1 / 2 -> tau <= Psi_0 ->
  has_steps n lo hi Psi_0 tau kappa /\ steps n lo hi Psi_0 tau kappa <=
    1 + (1 + 2 * kappa) * G (b + 2 * c * sqrt Psi_0) *
      (4 * b * ln (Psi_0 / tau) / c ^ 2 + 16 * (sqrt Psi_0 - sqrt tau) / c).
Proof.
  intros Half Above. pose proof (constants Setting). pose proof (levels Setting). destruct (below_G_0 Psi_0); [lra |].
  assert (Root : forall x, 0 < x -> power x sigma = sqrt x) by (rewrite Half; apply power_half).
  replace (G (b + 2 * c * sqrt Psi_0)) with G_0 by (rewrite Root; lra).
  pose (scale := (1 + 2 * kappa) * G_0). assert (0 < scale) by (unfold scale; routine).
  pose (B x := scale * (4 * b * ln x / c ^ 2 + 16 * sqrt x / c)).
  pose (B' x := scale * (4 * b / c ^ 2 * / x + 8 / c * / sqrt x)).
  assert (Positive : forall x, 0 < x -> 0 < B' x) by (unfold B'; routine).
  replace (1 + _ * _ * _) with (1 + B Psi_0 - B tau) by (unfold B, scale; rewrite ln_div; lra).
  apply (count_by_integral (fun x => / B' x) B B'); [| | | assumption].
  - intros x y X XY Y. pose proof (Positive x). pose proof (Positive y). requirements. apply Rinv_le_contravar; [lra |].
    apply Rmult_le_compat_l, Rplus_le_compat; [lra | ..]; apply Rmult_le_compat_l, Rinv_le_contravar; try routine.
    now apply sqrt_le_1_alt.
  - intros x X _. specialize (Positive x). split; [unfold B, B'; derive | rewrite Rinv_r; lra].
  - apply lowers_by_less. intros x X. rewrite (Root x) by lra. right. unfold B', scale.
    note (0 < sqrt x). pose proof (pow2_sqrt x). set (root := sqrt x) in *. replace x with (root ^ 2) by lra.
    note (0 < c * root). note (0 < c * root ^ 2). field. routine.
Qed.
End StepCount.

Lemma within_default_step {the_kernel : kernel} {Normalized : normalized} {Convex : convex} {Exponential : e_convex}
    {Decreasing : decreasing_curvature} n v d_x kappa alpha :
  (1 <= n)%nat -> inside n v -> 0 <= kappa -> - 4 * kappa * delta n v ^ 2 <= dx_ds n v d_x ->
  0 <= alpha <= 1 / ((1 + 2 * kappa) * psi'' (rho (2 * delta n v))) ->
  has_f n v d_x alpha /\ has_f_1 0 n v d_x alpha /\ f n v d_x alpha <= - alpha * delta n v ^ 2.
Proof.
  intros Rank Inside Kappa Handicap Alpha.
  destruct (decrease n v kappa alpha) with (d_x := d_x) as (? & ? & ?); [routine .. | | routine].
  apply default_step; [routine .. |]. rewrite Rmult_assoc. set (curvature := (1 + 2 * kappa) * psi'' _) in *.
  assert (0 < curvature) by (unfold curvature; routine).
  rewrite <- (div_times 1 curvature) by lra. apply Rmult_le_compat_r; lra.
Qed.

(* The fields of a setting that both lemmas have among their hypotheses. This leaves the last. *)
Ltac from_hypotheses Gradient Rising Ends :=
  constructor; [routine | routine | intros; apply Gradient; routine | intros x X; apply (Rising x x); lra |
    intros; split; now apply Rising | intros; split; now apply Ends |].

Theorem step_count_proof : step_count_statement.
Proof.
  conclusions; (assert (Setting : setting n lo hi G b c sigma kappa Psi_0 tau);
    [from_hypotheses hyp2 hyp3 hyp4; intros Rank v d_x alpha Inside Handicap _ Large [Alpha Hi];
     apply (within_default_step n v d_x kappa); [routine .. |];
     split; [| eapply Rle_trans; [apply Hi | apply hyp4]]; assumption |]).
  - destruct (count_by_power _ _ _ _ _ _ _ _ _ _ Setting). routine.
  - destruct (count_by_logarithm _ _ _ _ _ _ _ _ _ _ Setting); routine.
Qed.

Theorem level_count_proof : level_count_statement.
Proof.
  conclusions. destruct (count_by_power n lo hi G b c sigma kappa Psi_0 tau); [| routine].
  from_hypotheses hyp2 hyp3 hyp4. intros Rank v d_x alpha Inside Handicap Below Large [].
  destruct (hyp5 alpha Rank v d_x) as (? & ? & ? & _); routine.
Qed.
