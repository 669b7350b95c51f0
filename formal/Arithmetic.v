(* Facts on real numbers that the standard library lacks, and the tactics that all proofs use. *)
From Coq Require Export Lra Lia Psatz.
From Coq Require Import ClassicalEpsilon.
Require Export Language.
Global Set Default Timeout 60.
Global Set Default Proof Using "All".

Lemma the_spec (property : R -> Prop) : (exists x, property x) -> property (the property).
Proof. apply epsilon_spec. Qed.

Lemma div_nonneg a b : 0 <= a -> 0 < b -> 0 <= a / b.
Proof. apply Rle_mult_inv_pos. Qed.

Lemma positive_nonzero a : 0 < a -> a <> 0.
Proof. lra. Qed.

Lemma power_exp x y : 0 < x -> power x y = exp (y * ln x).
Proof. intros. unfold power. now destruct (Rlt_dec 0 x). Qed.

Lemma power_positive x y : 0 < x -> 0 < power x y.
Proof. intros. rewrite power_exp by assumption. apply exp_pos. Qed.

(* `routine` shows a sign from the shape of a term, or that a term is defined, or a linear inequality.
   Later files teach it their words through the hints of that name. *)
Create HintDb routine.
Ltac routine := first [assumption | by_shape | solve [auto 2 with routine nocore] | lra]
with by_shape :=
  lazymatch goal with
  | |- forall _, _ => intro; routine
  | |- _ /\ _ => split; routine
  | |- _ <> 0 => apply positive_nonzero; routine
  | |- has_power _ _ => left; routine
  | |- 0 < _ * _ => apply Rmult_lt_0_compat; routine
  | |- 0 < _ / _ => apply Rdiv_lt_0_compat; routine
  | |- 0 < / _ => apply Rinv_0_lt_compat; routine
  | |- 0 < _ ^ _ => apply pow_lt; routine
  | |- 0 < sqrt _ => apply sqrt_lt_R0; routine
  | |- 0 < exp _ => apply exp_pos
  | |- 0 < power _ _ => apply power_positive; routine
  | |- 0 < INR _ => apply lt_0_INR; assumption
  | |- 0 < Rmin _ _ => apply Rmin_pos; routine
  | |- 0 < _ + _ => first [lra | apply Rplus_lt_le_0_compat; routine]
  | |- 0 <= _ + _ => first [lra | apply Rplus_le_le_0_compat; routine]
  | |- 0 <= _ * _ => apply Rmult_le_pos; routine
  | |- 0 <= _ / _ => apply div_nonneg; routine
  | |- 0 <= _ ^ 2 => apply pow2_ge_0
  | |- 0 <= sqrt _ => apply sqrt_pos
  | |- 0 <= Rabs _ => apply Rabs_pos
  | |- 0 <= INR _ => apply pos_INR
  | |- 0 <= exp _ => left; routine
  | |- 0 <= power _ _ => left; routine
  | |- 0 <= / _ => left; routine
  end.

(* A product of terms of known signs is the usual hint to `lra`. *)
Tactic Notation "note" constr(fact) := assert fact by routine.

(* One goal for each conclusion of a lemma, with its variables and assumptions introduced. *)
Ltac conclusions := intros the_kernel; repeat match goal with |- _ /\ _ => split end; intros.

(* A conclusion begins with what makes it defined. This leaves what is not routine. *)
Ltac requirements := repeat match goal with |- _ /\ _ => split; [routine |] end.

Ltac cases := unfold Rmin, Rmax, Rabs in *; repeat destruct Rle_dec; repeat destruct Rcase_abs.

Lemma le_div a b c : 0 < c -> a * c <= b -> a <= b / c.
Proof. intros. apply (Rmult_le_reg_r c); [| replace (b / c * c) with b by (field; lra)]; lra. Qed.

Lemma div_le a b c : 0 < c -> a <= b * c -> a / c <= b.
Proof. intros. apply (Rmult_le_reg_r c); [| replace (a / c * c) with a by (field; lra)]; lra. Qed.

Lemma div_times a c : c <> 0 -> a / c * c = a.
Proof. intros. now field. Qed.

Lemma square_le a b : 0 <= a <= b -> a ^ 2 <= b ^ 2.
Proof. apply pow_incr. Qed.

Lemma le_by_squares a b : 0 <= b -> a ^ 2 <= b ^ 2 -> - b <= a <= b.
Proof. intros. split; nra. Qed.

Lemma le_sqrt a b : a ^ 2 <= b -> a <= sqrt b.
Proof. intros. note (0 <= a ^ 2). apply le_by_squares; [routine | rewrite pow2_sqrt; lra]. Qed.

Lemma sqrt_le a b : 0 <= b -> a <= b ^ 2 -> sqrt a <= b.
Proof. intros. rewrite <- (sqrt_pow2 b) by assumption. now apply sqrt_le_1_alt. Qed.

Lemma le_square a b : sqrt a <= b -> a <= b ^ 2.
Proof.
  intros. destruct (Rle_dec 0 a); [| note (0 <= b ^ 2); lra]. rewrite <- (pow2_sqrt a) by assumption. apply square_le.
  routine.
Qed.

Lemma exp_le x y : x <= y -> exp x <= exp y.
Proof. intros [Less | ->]; [left; now apply exp_increasing | lra]. Qed.

Lemma ln_le x y : 0 < x <= y -> ln x <= ln y.
Proof. intros [X [Less | ->]]; [left; now apply ln_increasing | lra]. Qed.

Lemma le_by_logs x y : 0 < x -> 0 < y -> ln x <= ln y -> x <= y.
Proof. intros X Y Logs. apply exp_le in Logs. now rewrite 2 exp_ln in Logs. Qed.

Lemma ln_nonneg x : 1 <= x -> 0 <= ln x.
Proof. intros. rewrite <- ln_1. apply ln_le. lra. Qed.

Lemma ln_div x y : 0 < x -> 0 < y -> ln (x / y) = ln x - ln y.
Proof. intros. unfold Rdiv. now rewrite ln_mult, ln_Rinv by routine. Qed.

Lemma ln_sqrt x : 0 < x -> ln (sqrt x) = ln x / 2.
Proof. intros. rewrite <- (sqrt_sqrt x) at 2 by lra. rewrite ln_mult by routine. lra. Qed.

Lemma ln_power x y : 0 < x -> ln (power x y) = y * ln x.
Proof. intros. now rewrite power_exp, ln_exp. Qed.

Lemma power_zero y : power 0 y = 0.
Proof. unfold power. destruct (Rlt_dec 0 0), (Req_EM_T 0 0); lra. Qed.

Lemma power_nonneg x y : 0 <= x -> 0 <= power x y.
Proof. intros [X | <-]; [| rewrite power_zero]; routine. Qed.

Lemma power_one x : 0 < x -> power x 1 = x.
Proof. intros. now rewrite power_exp, Rmult_1_l, exp_ln. Qed.

Lemma power_half x : 0 < x -> power x (1 / 2) = sqrt x.
Proof. intros. rewrite power_exp, <- (exp_ln (sqrt x)), ln_sqrt by routine. f_equal. lra. Qed.

Lemma power_plus x y z : 0 < x -> power x (y + z) = power x y * power x z.
Proof. intros. now rewrite 3 power_exp, Rmult_plus_distr_r, exp_plus. Qed.

Lemma power_times x y p : 0 < x -> 0 < y -> power (x * y) p = power x p * power y p.
Proof. intros. now rewrite 3 power_exp, ln_mult, Rmult_plus_distr_l, exp_plus by routine. Qed.

Lemma power_le x y p : 0 <= p -> 0 < x <= y -> power x p <= power y p.
Proof. intros. rewrite 2 power_exp by lra. now apply exp_le, Rmult_le_compat_l, ln_le. Qed.

Lemma one_le_power x p : 0 <= p -> 1 <= x -> 1 <= power x p.
Proof.
  intros P X. pose proof (ln_nonneg x X). note (0 <= p * ln x).
  rewrite power_exp by lra. pose proof (exp_ineq1_le (p * ln x)). lra.
Qed.
