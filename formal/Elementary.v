(* The lemmas on numbers, functions and vectors that do not mention a kernel. *)
Require Import Calculus Sums Statements.

Theorem tangents_proof : tangents_statement.
Proof.
  conclusions; [apply exp_ineq1_le |]. pose proof (exp_ineq1_le (ln x)) as Tangent. rewrite exp_ln in Tangent; lra.
Qed.

Theorem extremes_proof : extremes_statement.
Proof. conclusions; cases; lra. Qed.

Theorem rounding_proof : rounding_statement.
Proof. conclusions; unfold ceil, floor; pose proof (base_Int_part x); pose proof (base_Int_part (- x)); lra. Qed.

Theorem convexity_proof : convexity_statement.
Proof. conclusions. apply (below_chord g g' g''); [intros; apply hyp1 |]; lra. Qed.

Theorem coordinates_proof : coordinates_statement.
Proof.
  conclusions.
  - split; apply between_extremes.
  - now apply (sum_term n x).
  - split; apply within_norm.
  - apply norm_le_sum.
  - destruct (greatest_attained n x) as (j & J & ->); [assumption |].
    destruct (least_attained n x) as (k & K & ->); [assumption |].
    apply (sum_term n (fun i => Rmax (x i) 0 ^ 2)) in J; [| routine].
    apply (sum_term n (fun i => Rmin (x i) 0 ^ 2)) in K; [| routine].
    assert (Each : forall i, (i < n)%nat -> Rmax (x i) 0 ^ 2 + Rmin (x i) 0 ^ 2 <= x i ^ 2) by (intros; cases; lra).
    summed Each. lra.
Qed.

Theorem norms_proof : norms_statement.
Proof. conclusions; [apply cauchy | apply minkowski; routine]. Qed.

Theorem half_slope_proof : half_slope_statement.
Proof.
  conclusions.
  assert (Slopes : forall x, 0 <= x <= T -> slope h x (h' x) /\ slope h' x (h'' x) /\ 0 <= h'' x).
  { intros x X. destruct (hyp2 x x); [lra .. | tauto]. }
  assert (Rising : forall x y, 0 <= x -> x <= y -> y <= T -> h'' x <= h'' y) by apply hyp2.
  destruct hyp1 as (_ & Start & End). clear hyp2. split; [apply Slopes; lra |].
  assert (h' t <= h' T) by (apply (rises h' h''); intros; try apply Slopes; lra).
  (* The trapezoid rule overestimates the integral of h'. *)
  pose (excess x := x * (h' 0 + h' x) / 2 - h x). note (0 <= t * - h' t).
  enough (excess 0 <= excess t) by (unfold excess in *; lra).
  apply (rises excess (fun x => (h' 0 - h' x + x * h'' x) / 2)); [lra | unfold excess; derive | intros x X].
  destruct (MVT_cor2 h' h'' 0 x) as (c & Mean & C); [lra | intros; apply Slopes; lra |].
  assert (h'' c <= h'' x) by (apply Rising; lra). note (0 <= x * (h'' x - h'' c)). lra.
Qed.

Lemma bernoulli x p : 0 < x -> 0 <= p <= 1 -> power x p <= 1 + p * (x - 1).
Proof.
  intros X P. assert (Chord : exp (p * ln x + (1 - p) * 0) <= p * exp (ln x) + (1 - p) * exp 0).
  { apply (below_chord exp exp exp); [intros; repeat split; known_slope || routine | assumption]. }
  rewrite Rmult_0_r, Rplus_0_r, exp_0, exp_ln in Chord by assumption. rewrite power_exp; lra.
Qed.

Theorem bernoulli_proof : bernoulli_statement.
Proof. conclusions. requirements. pose proof (bernoulli (1 + x) alpha). lra. Qed.

Lemma outer_count n theta epsilon k : 0 < theta < 1 -> 0 < epsilon < n -> ln (n / epsilon) / theta <= k ->
  n * power (1 - theta) k < epsilon.
Proof.
  intros Theta Epsilon K. rewrite ln_div in K by lra.
  assert (ln epsilon < ln n) by (apply ln_increasing; lra). note (0 < (ln n - ln epsilon) / theta).
  assert (ln (1 - theta) < - theta).
  { rewrite <- (ln_exp (- theta)). apply ln_increasing, exp_ineq1; lra. }
  note (0 < k * (- theta - ln (1 - theta))).
  apply (Rmult_le_compat_r theta) in K; [rewrite div_times in K |]; try lra.
  apply ln_lt_inv; [routine .. |]. rewrite ln_mult, ln_power by routine. lra.
Qed.

Theorem outer_count_proof : outer_count_statement.
Proof. conclusions. requirements. now apply outer_count. Qed.

Theorem tower_proof : tower_statement.
Proof.
  conclusions.
  - note (0 < exp (k * (y - 1))). requirements.
    assert (Logs : ln (exp (k * (y - 1))) <= ln z) by (apply ln_le; lra). rewrite ln_exp in Logs.
    enough (y - 1 <= ln z / k) by lra. apply le_div; lra.
  - assert (0 <= ln a) by now apply ln_nonneg. requirements.
    rewrite power_exp, ln_div by routine. set (x := 1 / (k + ln a) * (ln b - ln a)).
    replace (1 + ln b / k) with ((1 + ln a / k) * (1 + x)) by (unfold x; field; lra).
    apply Rmult_le_compat_l; [routine | apply exp_ineq1_le].
Qed.
