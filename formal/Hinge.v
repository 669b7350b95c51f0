(* The theorem of HingeStatement.v. An update leaves Psi <= 4n, from where at most 75 sqrt n steps lead to Psi <= n. *)
From Coquelicot Require ElemFct.
Require Import Updates Counts HingeKernel HingeStatement.

Lemma ln_2_small : ln 2 <= 7 / 10.
Proof.
  rewrite <- (ln_exp (7 / 10)). apply ln_le. pose proof (ElemFct.exp_ge_taylor (7 / 10) 3) as Series. simpl in Series.
  lra.
Qed.

Lemma next_whole_number j x : INR j < x -> INR (S j) <= ceil x.
Proof.
  intros Less. pose proof (base_Int_part (- x)). unfold ceil, floor. rewrite INR_IZR_INZ, <- opp_IZR in *.
  apply IZR_le. enough (Z.of_nat j < - Int_part (- x))%Z by lia. apply lt_IZR. rewrite opp_IZR. lra.
Qed.

Section Run.
Variables (n : nat) (epsilon : R).
Hypothesis Epsilon : 0 < epsilon < INR n.
Notation w := (2 * sqrt (INR n)).

Lemma rank : (1 <= n)%nat.
Proof. apply INR_lt. simpl. lra. Qed.

Lemma weight : 2 <= w.
Proof. pose proof (le_INR _ _ rank). pose proof (le_sqrt 1 (INR n)). simpl in *. lra. Qed.

#[local] Instance the_kernel : kernel := hinge w weight.
#[local] Instance is_normalized : normalized := hinge_normalized w weight.
#[local] Instance has_unit_curvature : unit_curvature := hinge_unit_curvature w weight.
#[local] Instance has_slope_below_t : slope_below_t := hinge_slope_below_t w weight.

Definition scaled (x s : vector) mu : vector := fun i => sqrt (x i * s i / mu).
Definition steps_left x := 1 + hinge_integral w x - hinge_integral w (INR n).

Lemma steps_left_drops x y : INR n <= y <= x ->
  steps_left y <= steps_left x /\ (y <= x - hinge_decrease w x -> steps_left y <= steps_left x - 1).
Proof.
  intros Between. unfold steps_left.
  destruct (integral_drops (hinge_decrease w) (hinge_integral w) (fun x => / hinge_decrease w x) (INR n) x)
    with (x := x) (y := y); [| | lra ..].
  - intros. apply (hinge_decrease_rises w weight). lra.
  - intros t ? ?. split; [apply (hinge_integral_slope w weight); lra |].
    destruct (hinge_decrease_rises w weight t t); [lra |]. rewrite Rinv_l; lra.
Qed.

Lemma steps_after_update : steps_left (4 * INR n) <= 75 * sqrt (INR n).
Proof.
  pose proof weight. pose proof ln_2_small. pose proof (pow2_sqrt _ (pos_INR n)) as Square.
  unfold steps_left, hinge_integral. replace (4 * INR n / 2) with (2 ^ 2 * (INR n / 2)) by field.
  replace (ln (4 * INR n)) with (ln (2 * 2 * INR n)) by (f_equal; ring).
  rewrite 2 ln_mult, (sqrt_mult (2 ^ 2)), sqrt_pow2 by lra.
  assert (Half : sqrt (INR n / 2) <= 71 / 100 * sqrt (INR n)) by (apply sqrt_le; lra).
  note (0 <= sqrt (INR n / 2)). set (half := sqrt (INR n / 2)) in *. set (log := ln (INR n)).
  set (q := sqrt (INR n)) in *. rewrite <- Square.
  replace (_ - _) with (1 + 4 * (2 * q + 3 + 1 / (2 * q)) * ln 2 + 32 * (1 + 1 / (2 * q)) * half + 24 * q) by (field;
    lra).
  assert (1 / (2 * q) <= 1 / 2) by (apply div_le; lra). note (0 <= 1 / (2 * q)).
  note (0 <= (2 * q + 3 + 1 / (2 * q)) * (7 / 10 - ln 2)). note (0 <= (1 / 2 - 1 / (2 * q)) * half). lra.
Qed.

Lemma update_raises x s mu : inside n x -> inside n s -> 0 < mu -> Psi n (scaled x s mu) <= INR n ->
  Psi n (scaled x s (mu / 2)) <= 4 * INR n.
Proof.
  intros X S Mu Below. replace (Psi n (scaled x s (mu / 2))) with (Psi n (fun i => sqrt 2 * scaled x s mu i)).
  - eapply Rle_trans; [apply Updates.update, Below; [unfold inside, scaled; routine | apply le_sqrt; lra] |].
    assert (sqrt (2 * INR n * INR n) <= 3 / 2 * INR n) by (note (0 <= INR n ^ 2); apply sqrt_le; lra).
    rewrite pow2_sqrt; lra.
  - apply sum_ext. intros. unfold scaled. rewrite <- sqrt_mult_alt by lra. do 2 f_equal. field. lra.
Qed.

Lemma step_lowers x s mu d_x d_s : inside n x -> inside n s -> 0 < mu ->
  let v := scaled x s mu in let alpha := hinge_step w (delta n v) in
  (forall i, (i < n)%nat -> d_x i + d_s i = - psi' (v i)) -> 0 <= sum n (fun i => d_x i * d_s i) ->
  let new_x i := x i + alpha * (x i * d_x i / v i) in let new_s i := s i + alpha * (s i * d_s i / v i) in
  inside n new_x /\ inside n new_s /\ Psi n (scaled new_x new_s mu) <= Psi n v - hinge_decrease w (Psi n v).
Proof.
  intros X S Mu v alpha Newton Monotone new_x new_s. assert (V : inside n v) by (unfold inside, v, scaled; routine).
  assert (Same : forall i, (i < n)%nat -> Language.d_s v d_x i = d_s i).
  { intros i I. specialize (Newton i I). unfold Language.d_s. lra. }
  destruct (hinge_lowers w weight n v d_x rank V) as (Moved_x & Moved_s & Lower).
  { unfold dx_ds. erewrite sum_ext; [exact Monotone |]. intros i I. cbv beta. now rewrite <- (Same i I). }
  fold the_kernel alpha in Moved_x, Moved_s, Lower.
  assert (New : forall i, (i < n)%nat ->
    new_x i = x i / v i * moved v d_x alpha i /\ new_s i = s i / v i * moved v (Language.d_s v d_x) alpha i).
  { intros i I. unfold new_x, new_s, moved. rewrite (Same i I). split; field; routine. }
  repeat split; [intros i I; destruct (New i I) as [-> _] | intros i I; destruct (New i I) as [_ ->] |]; [routine .. |].
  eapply Rle_trans; [right | exact Lower]. apply sum_ext. intros i I. unfold scaled, next. do 2 f_equal.
  destruct (New i I) as [-> ->]. assert (Square : v i ^ 2 = x i * s i / mu) by (apply pow2_sqrt; left; routine).
  replace mu with (x i * s i / v i ^ 2) at 1 by (rewrite Square; field; routine). field. routine.
Qed.

(* Each update so far has a budget of 75 sqrt n steps, which covers those taken and those left. *)
Lemma invariant steps x s mu : run n epsilon steps x s mu ->
  inside n x /\ inside n s /\ exists updates, mu = (1 / 2) ^ updates /\ INR updates <=
    ceil (2 * ln (INR n / epsilon)) /\
  let value := Psi n (scaled x s mu) in let budget := 75 * sqrt (INR n) * INR updates in
  INR steps <= budget /\ (INR n < value -> INR steps + steps_left value <= budget).
Proof.
  induction 1 as [x s X S Below | steps x s mu _ IH Below Large | steps x s mu d_x d_s _ IH v Due Newton Monotone].
  - change (Psi n (scaled x s 1) <= INR n) in Below. requirements. exists 0%nat. cbn [INR pow]. repeat split; try lra.
    assert (0 <= ln (INR n / epsilon)) by (apply ln_nonneg, le_div; lra).
    pose proof (rounding_proof the_kernel) as [Ceiling _]. specialize (Ceiling (2 * ln (INR n / epsilon))). lra.
  - change (Psi n (scaled x s mu) <= INR n) in Below. destruct IH as (X & S & updates & Mu & _ & Taken & _).
    requirements. exists (1 + updates)%nat. split; [rewrite Mu; simpl; field |]. split.
    + apply next_whole_number, Rnot_le_lt. intros Enough.
      pose proof (outer_count (INR n) (1 / 2) epsilon (INR updates)) as Small.
      replace (power (1 - 1 / 2) (INR updates)) with mu in Small; [lra |].
      rewrite Mu, <- Rpower_pow, power_exp by lra. unfold Rpower. do 3 f_equal. lra.
    + assert (0 < mu) by (rewrite Mu; routine).
      assert (Raised : Psi n (scaled x s (mu / 2)) <= 4 * INR n) by now apply update_raises.
      pose proof steps_after_update. pose proof weight.
      pose proof (steps_left_drops (4 * INR n) (Psi n (scaled x s (mu / 2)))). rewrite plus_INR. cbn [INR]. lra.
  - change (INR n < Psi n (scaled x s mu)) in Due. destruct IH as (X & S & updates & Mu & Few & _ & Left).
    destruct (step_lowers x s mu d_x d_s X S) as (New_x & New_s & Lower); [rewrite Mu; routine | assumption .. |].
    split; [exact New_x | split; [exact New_s |]]. exists updates. do 2 (split; [assumption |]).
    set (before := Psi n (scaled x s mu)) in *. intros after budget.
    change (after <= before - hinge_decrease w before) in Lower.
    destruct (hinge_decrease_rises w weight before before); [lra |].
    pose proof (steps_left_drops before after). pose proof (steps_left_drops before (INR n)).
    assert (steps_left (INR n) = 1) by (unfold steps_left; ring). rewrite S_INR. unfold budget. lra.
Qed.
End Run.

Theorem hinge_theorem : hinge_statement.
Proof.
  intros n epsilon steps x s mu Epsilon Run.
  destruct (invariant n epsilon Epsilon steps x s mu Run) as (X & S & updates & _ & Few & Taken & _). requirements.
  eapply Rle_trans; [exact Taken |]. apply Rmult_le_compat_l; routine.
Qed.
