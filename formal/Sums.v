(* Sums, extremes and norms of vectors. *)
Require Export Arithmetic.

Lemma sum_ext n x y : (forall i, (i < n)%nat -> x i = y i) -> sum n x = sum n y.
Proof. induction n; simpl; intros Each; [| rewrite IHn, Each]; auto. Qed.

Lemma sum_le n x y : (forall i, (i < n)%nat -> x i <= y i) -> sum n x <= sum n y.
Proof. induction n; simpl; intros Each; [lra |]. apply Rplus_le_compat; auto. Qed.

Lemma sum_plus n x y : sum n (fun i => x i + y i) = sum n x + sum n y.
Proof. induction n; simpl; lra. Qed.

Lemma sum_times n c x : sum n (fun i => c * x i) = c * sum n x.
Proof. induction n; simpl; [| rewrite IHn]; ring. Qed.

Lemma sum_constant n c : sum n (fun _ => c) = INR n * c.
Proof. induction n; [simpl | rewrite S_INR; cbn [sum]; rewrite IHn]; ring. Qed.

(* `summed Each` turns an inequality between coordinates into that between their sums, term by term. *)
Ltac summed Each :=
  lazymatch type of Each with
  | forall i, (i < ?n)%nat -> @?x i <= @?y i => apply (sum_le n x y) in Each
  end;
  repeat match type of Each with
  | context [sum ?n (fun _ => ?c)] => rewrite (sum_constant n c) in Each
  | context [sum ?n (fun i => @?x i + @?y i)] => rewrite (sum_plus n x y) in Each
  | context [sum ?n (fun i => ?c * @?x i)] => rewrite (sum_times n c x) in Each
  end.

Lemma sum_nonneg n x : (forall i, (i < n)%nat -> 0 <= x i) -> 0 <= sum n x.
Proof. intros Each. summed Each. change (sum n (fun i => x i)) with (sum n x) in Each. lra. Qed.

Lemma sum_term n x i : (forall i, (i < n)%nat -> 0 <= x i) -> (i < n)%nat -> x i <= sum n x.
Proof.
  intros Each I. induction I as [| m I IH]; simpl.
  - assert (0 <= sum i x) by (apply sum_nonneg; auto). lra.
  - assert (x i <= sum m x) by auto. assert (0 <= x m) by auto. lra.
Qed.

#[export] Hint Extern 1 (0 <= sum _ _) => apply sum_nonneg; routine : routine.
#[export] Hint Extern 1 (0 <= norm _ _) => apply sqrt_pos : routine.
#[export] Hint Extern 1 (0 < ?x _) => match goal with X : inside _ x |- _ => apply X; assumption end : routine.

Lemma between_extremes n x i : (i < n)%nat -> least n x <= x i <= greatest n x.
Proof. induction 1; simpl; cases; lra. Qed.

Lemma least_attained n x : (1 <= n)%nat -> exists i, (i < n)%nat /\ least n x = x i.
Proof.
  induction 1 as [| m _ (i & I & Least)]; simpl; apply Rmin_case; eauto.
Qed.

Lemma greatest_attained n x : (1 <= n)%nat -> exists i, (i < n)%nat /\ greatest n x = x i.
Proof.
  induction 1 as [| m _ (i & I & Greatest)]; simpl; apply Rmax_case; eauto.
Qed.

Lemma least_positive n x : (1 <= n)%nat -> inside n x -> 0 < least n x.
Proof. intros Rank Inside. destruct (least_attained n x Rank) as (i & I & ->). auto. Qed.
#[export] Hint Extern 1 (0 < least _ _) => apply least_positive; assumption : routine.

Lemma norm_squared n x : norm n x ^ 2 = sum n (fun i => x i ^ 2).
Proof. apply pow2_sqrt. routine. Qed.

Lemma within_norm n x i : (i < n)%nat -> - norm n x <= x i <= norm n x.
Proof.
  intros. apply le_by_squares; [routine |]. rewrite norm_squared. apply (sum_term n (fun i => x i ^ 2)); routine.
Qed.

Lemma norm_le_sum n x : norm n x <= sum n (fun i => Rabs (x i)).
Proof.
  apply sqrt_le; [routine |]. induction n; cbn [sum]; [lra |].
  note (0 <= sum n (fun i => Rabs (x i)) * Rabs (x n)). rewrite <- (pow2_abs (x n)). lra.
Qed.

Lemma norm_of_roots n x : (forall i, (i < n)%nat -> 0 <= x i) -> norm n (fun i => sqrt (x i)) = sqrt (sum n x).
Proof. intros. unfold norm. f_equal. apply sum_ext. intros. apply pow2_sqrt. auto. Qed.

Lemma norm_times n c x : 0 <= c -> norm n (fun i => c * x i) = c * norm n x.
Proof.
  intros. unfold norm. rewrite (sum_ext n _ (fun i => c ^ 2 * x i ^ 2)) by (intros; ring).
  now rewrite sum_times, sqrt_mult, sqrt_pow2 by routine.
Qed.

Lemma cauchy n x y : - (norm n x * norm n y) <= sum n (fun i => x i * y i) <= norm n x * norm n y.
Proof.
  apply le_by_squares; [routine |]. rewrite Rpow_mult_distr, 2 norm_squared.
  set (A := sum n (fun i => x i ^ 2)). set (B := sum n (fun i => y i ^ 2)). set (P := sum n _).
  assert (Quadratic : forall s t, 2 * s * t * P <= s ^ 2 * A + t ^ 2 * B).
  { intros. assert (Each : forall i, (i < n)%nat -> 2 * s * t * (x i * y i) <= s ^ 2 * x i ^ 2 + t ^ 2 * y i ^ 2).
    { intros. note (0 <= (s * x i - t * y i) ^ 2). lra. }
    now summed Each. }
  assert (0 <= B) by (unfold B; routine). assert (0 <= A) as [Positive | Zero] by (unfold A; routine).
  - specialize (Quadratic P A). apply (Rmult_le_reg_r A); lra.
  - specialize (Quadratic (B + 1) P). rewrite <- Zero in *. note (0 <= P ^ 2 * B). lra.
Qed.

Lemma minkowski n x y z : (forall i, (i < n)%nat -> x i ^ 2 <= (y i + z i) ^ 2) -> norm n x <= norm n y + norm n z.
Proof.
  intros Squares. apply sqrt_le; [routine |].
  assert (Each : forall i, (i < n)%nat -> x i ^ 2 <= y i ^ 2 + z i ^ 2 + 2 * (y i * z i)).
  { intros i I. apply Squares in I. lra. }
  summed Each. pose proof (cauchy n y z). pose proof (norm_squared n y). pose proof (norm_squared n z). lra.
Qed.

Lemma norm_near_one n x y z :
  (forall i, (i < n)%nat -> 0 <= y i /\ 0 <= z i /\ 0 <= x i <= 1 + sqrt (y i) + z i) ->
  norm n x <= sqrt (INR n) + sqrt (sum n y) + sum n z.
Proof.
  intros Each.
  assert (norm n x <= norm n (fun i => sqrt 1 + sqrt (y i)) + norm n z).
  { apply minkowski. intros. rewrite sqrt_1. now apply square_le, Each. }
  assert (Roots : norm n (fun i => sqrt 1 + sqrt (y i)) <= norm n (fun _ => sqrt 1) + norm n (fun i => sqrt (y i))).
  { apply minkowski. routine. }
  rewrite (norm_of_roots n y), (norm_of_roots n (fun _ => 1)), sum_constant, Rmult_1_r in Roots
    by first [apply Each | routine].
  pose proof (norm_le_sum n z) as Sum. rewrite (sum_ext n _ z) in Sum by (intros; now apply Rabs_pos_eq, Each). lra.
Qed.
