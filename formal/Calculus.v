(* Derivatives by their rules, and the mean value theorem. The sign of a derivative replaces integration. *)
From Coq Require Import Ranalysis5.
Require Export Arithmetic.

Lemma slope_eq g x d e : slope g x d -> d = e -> slope g x e.
Proof. now intros ? <-. Qed.

Lemma slope_chain g h x d e : slope g x d -> slope h (g x) e -> slope (fun y => h (g y)) x (e * d).
Proof. apply derivable_pt_lim_comp. Qed.

Lemma slope_square x : slope (fun y => y ^ 2) x (2 * x).
Proof. eapply slope_eq; [apply derivable_pt_lim_pow | simpl; ring]. Qed.

Lemma slope_div g h x d e : slope g x d -> slope h x e -> h x <> 0 ->
  slope (fun y => g y / h y) x ((d * h x - e * g x) / (h x * h x)).
Proof. apply derivable_pt_lim_div. Qed.

Ltac known_slope :=
  lazymatch goal with
  | |- slope exp _ _ => apply derivable_pt_lim_exp
  | |- slope ln _ _ => apply derivable_pt_lim_ln; routine
  | |- slope sqrt _ _ => apply derivable_pt_lim_sqrt; routine
  | |- slope psi _ _ => apply slope_psi; routine
  | |- slope psi' _ _ => apply slope_psi'; routine
  | |- slope psi'' _ _ => apply slope_psi''; routine
  | |- slope ?g _ _ => match goal with Known : context [slope g] |- _ => eapply Known; routine end
  end.

Ltac slope_by_rules :=
  cbv beta;
  lazymatch goal with
  | |- slope (fun _ => ?c) _ _ => apply (derivable_pt_lim_const c)
  | |- slope (fun y => y) _ _ => apply derivable_pt_lim_id
  | |- slope (fun y => @?g y + @?h y) _ _ => eapply (derivable_pt_lim_plus g h); slope_by_rules
  | |- slope (fun y => @?g y - @?h y) _ _ => eapply (derivable_pt_lim_minus g h); slope_by_rules
  | |- slope (fun y => @?g y * @?h y) _ _ => eapply (derivable_pt_lim_mult g h); slope_by_rules
  | |- slope (fun y => @?g y / @?h y) _ _ => eapply (slope_div g h); [slope_by_rules .. | routine]
  | |- slope (fun y => - @?g y) _ _ => eapply (derivable_pt_lim_opp g); slope_by_rules
  | |- slope (fun y => @?g y ^ 2) _ _ =>
      eapply (slope_chain g (fun y => y ^ 2)); [slope_by_rules | apply slope_square]
  | |- slope (fun y => ?h (@?g y)) _ _ => eapply (slope_chain g h); [slope_by_rules | cbv beta; known_slope]
  | |- _ => known_slope
  end.

(* `differentiate` leaves the equation between the derivative that it finds and the one that is claimed. *)
Ltac differentiate := intros; eapply slope_eq; [slope_by_rules | cbv beta].
Ltac derive := differentiate; field; routine.

Section MeanValue.
Variables g g' : R -> R.

Lemma rises a b : a <= b -> (forall t, a <= t <= b -> slope g t (g' t)) ->
  (forall t, a < t < b -> 0 <= g' t) -> g a <= g b.
Proof.
  intros [Less | ->] Slope Sign; [| lra]. destruct (MVT_cor2 g g' a b Less Slope) as (c & Mean & C).
  apply Sign in C. note (0 <= g' c * (b - a)). lra.
Qed.

Lemma rises_strictly a b : a < b -> (forall t, a <= t <= b -> slope g t (g' t)) ->
  (forall t, a < t < b -> 0 < g' t) -> g a < g b.
Proof.
  intros Less Slope Sign. destruct (MVT_cor2 g g' a b Less Slope) as (c & Mean & C).
  apply Sign in C. note (0 < g' c * (b - a)). lra.
Qed.

Lemma mean_value a b x y : (forall t, a <= t <= b -> slope g t (g' t)) -> a <= x <= b -> a <= y <= b -> x <> y ->
  exists c, (x < c < y \/ y < c < x) /\ g y - g x = g' c * (y - x).
Proof.
  intros Slope X Y Differ. destruct (Rlt_dec x y).
  - destruct (MVT_cor2 g g' x y) as (c & ? & ?); [lra | intros; apply Slope; lra | exists c; lra].
  - destruct (MVT_cor2 g g' y x) as (c & ? & ?); [lra | intros; apply Slope; lra | exists c; lra].
Qed.

Lemma least_at x y : (forall t, x <= t <= y \/ y <= t <= x -> slope g t (g' t)) ->
  (forall t, x < t < y -> 0 <= g' t) -> (forall t, y < t < x -> g' t <= 0) -> g x <= g y.
Proof.
  intros Slope Right Left. destruct (Rle_dec x y); [apply rises; auto |].
  destruct (MVT_cor2 g g' y x) as (c & Mean & C); [lra | auto |].
  apply Left in C. note (0 <= - g' c * (x - y)). lra.
Qed.

Lemma intermediate_value a b s : a < b -> (forall t, a <= t <= b -> slope g t (g' t)) -> g a <= s <= g b ->
  exists t, a <= t <= b /\ g t = s.
Proof.
  intros Less Slope Between. destruct (f_interv_is_interv g a b s Less Between) as (t & ?); [| now exists t].
  intros t T. apply derivable_continuous_pt. exists (g' t). now apply Slope.
Qed.
End MeanValue.

Lemma taylor g g' g'' a b x y : (forall t, a <= t <= b -> slope g t (g' t) /\ slope g' t (g'' t)) ->
  a <= x <= b -> a <= y <= b ->
  exists c, a <= c <= b /\ g y = g x + g' x * (y - x) + g'' c * (y - x) ^ 2 / 2.
Proof.
  intros Slopes X Y. destruct (Req_dec x y) as [-> | Differ]; [exists y; lra |].
  pose (K := 2 * (g y - g x - g' x * (y - x)) / (y - x) ^ 2).
  assert (Fits : g y = g x + g' x * (y - x) + K * (y - x) ^ 2 / 2) by (unfold K; field; lra). clearbody K.
  destruct (mean_value (fun t => g t - g' x * (t - x) - K * (t - x) ^ 2 / 2)
    (fun t => g' t - g' x - K * (t - x)) a b x y) as (m & M & First); [derive | lra .. |].
  assert (g' m - g' x = K * (m - x)) by (apply (Rmult_eq_reg_r (y - x)); lra).
  destruct (mean_value g' g'' a b x m) as (c & C & Second); [apply Slopes | lra .. |].
  exists c. replace (g'' c) with K by (apply (Rmult_eq_reg_r (m - x)); lra). lra.
Qed.

Lemma below_chord g g' g'' x y r :
  (forall t, Rmin x y <= t <= Rmax x y -> slope g t (g' t) /\ slope g' t (g'' t) /\ 0 <= g'' t) ->
  0 <= r <= 1 -> g (r * x + (1 - r) * y) <= r * g x + (1 - r) * g y.
Proof.
  intros Convex Weight. set (m := r * x + (1 - r) * y).
  assert (M : Rmin x y <= m <= Rmax x y) by (unfold m; cases; nra).
  assert (Tangent : forall z, z = x \/ z = y -> 0 <= g z - g m - g' m * (z - m)).
  { intros z Z. destruct (taylor g g' g'' (Rmin x y) (Rmax x y) m z) as (c & C & ->);
      [split; now apply Convex | assumption | cases; lra |].
    apply Convex in C as (_ & _ & C). note (0 <= g'' c * (z - m) ^ 2). lra. }
  assert (0 <= r * (g x - g m - g' m * (x - m))) by (apply Rmult_le_pos; [lra | auto]).
  assert (0 <= (1 - r) * (g y - g m - g' m * (y - m))) by (apply Rmult_le_pos; [lra | auto]).
  unfold m in *. lra.
Qed.
