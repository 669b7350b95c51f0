(* Where a kernel is defined, where it falls and rises, and its two inverses. *)
Require Export Calculus Sums Conditions Statements.

Class smooth {the_kernel : kernel} (j : nat) : Prop := smooth_at : forall t, 0 < t -> has j t.

(* Conditions are classes, so Coq follows these implications by itself. *)
Section Implications.
Context {the_kernel : kernel}.

#[export] Instance smooth_if_defined : defined -> smooth 0.
Proof. intros Met t. apply Met. Qed.
#[export] Instance smooth_if_slope_below_t : slope_below_t -> smooth 1.
Proof. intros Met t. apply Met. Qed.
#[export] Instance smooth_if_convex : convex -> smooth 2.
Proof. intros Met t. apply Met. Qed.
#[export] Instance smooth_if_e_convex : e_convex -> smooth 2.
Proof. intros Met t. apply Met. Qed.
#[export] Instance smooth_if_decreasing_curvature : decreasing_curvature -> smooth 3.
Proof. intros Met t. apply Met. Qed.
#[export] Instance smooth_0 : smooth 1 -> smooth 0.
Proof. exact has_values. Qed.
#[export] Instance smooth_1 : smooth 2 -> smooth 1.
Proof. intros Smooth t T. now apply has_lower, Smooth. Qed.
#[export] Instance smooth_2 : smooth 3 -> smooth 2.
Proof. intros Smooth t T. now apply has_lower, Smooth. Qed.
#[export] Instance convex_if_unit_curvature : unit_curvature -> convex.
Proof. intros Met t T. destruct (Met t T). split; [assumption | lra]. Qed.

Lemma psi_at_one {Met : normalized} : psi 1 = 0.
Proof. apply Met. Qed.
Lemma psi'_at_one {Met : normalized} : psi' 1 = 0.
Proof. apply Met. Qed.
Lemma psi''_positive {Met : convex} t : 0 < t -> 0 < psi'' t.
Proof. apply Met. Qed.
End Implications.

#[export] Hint Extern 0 (smooth _) => typeclasses eauto : core routine.
#[export] Hint Extern 0 convex => typeclasses eauto : core routine.
#[export] Hint Extern 0 barrier => typeclasses eauto : core routine.
#[export] Hint Extern 1 (has ?j _) => apply (_ : smooth j); routine : routine.
#[export] Hint Extern 1 (has_on _ _ _) => unfold has_on; routine : routine.
#[export] Hint Extern 1 (0 < psi'' _) => apply psi''_positive; routine : routine.
#[export] Hint Extern 1 (0 <= psi'' _) => left; routine : routine.
#[export] Hint Extern 1 (0 <= delta _ _) => unfold delta; routine : routine.

Section Shape.
Context {the_kernel : kernel}.

Lemma delta_squared n v : sum n (fun i => psi' (v i) ^ 2) = 4 * delta n v ^ 2.
Proof. rewrite <- norm_squared. unfold delta. field. Qed.

Lemma slope_within_delta n v i : (i < n)%nat -> - 2 * delta n v <= psi' (v i) <= 2 * delta n v.
Proof. intros I. pose proof (within_norm n (fun i => psi' (v i)) i I). unfold delta. lra. Qed.

Lemma psi_taylor {Smooth : smooth 2} x y : 0 < x -> 0 < y ->
  exists c, 0 < c /\ Rmin x y <= c /\ psi y = psi x + psi' x * (y - x) + psi'' c * (y - x) ^ 2 / 2.
Proof.
  intros. note (0 < Rmin x y).
  destruct (taylor psi psi' psi'' (Rmin x y) (Rmax x y) x y) as (c & ? & ?);
    [split; known_slope | cases; lra .. | exists c; lra].
Qed.

Lemma psi''_falls_strictly {Met : decreasing_curvature} a b : 0 < a < b -> psi'' b < psi'' a.
Proof.
  intros. apply Ropp_lt_cancel, (rises_strictly (fun t => - psi'' t) (fun t => - psi''' t)); [lra | derive |].
  intros t T. destruct (Met t); lra.
Qed.

Lemma psi''_falls {Met : decreasing_curvature} a b : 0 < a <= b -> psi'' b <= psi'' a.
Proof. intros [A [Less | ->]]; [left; now apply psi''_falls_strictly | lra]. Qed.

Context {Convex : convex}.

Lemma psi'_rises_strictly a b : 0 < a < b -> psi' a < psi' b.
Proof. intros. apply (rises_strictly psi' psi''); [lra | intros; known_slope | routine]. Qed.

Lemma psi'_rises a b : 0 < a <= b -> psi' a <= psi' b.
Proof. intros [A [Less | ->]]; [left; now apply psi'_rises_strictly | lra]. Qed.

Lemma le_by_psi' a b : 0 < b -> psi' a <= psi' b -> a <= b.
Proof. pose proof (psi'_rises_strictly b a). lra. Qed.

Lemma above_tangent x y : 0 < x -> 0 < y -> psi x + psi' x * (y - x) <= psi y.
Proof. intros X Y. destruct (psi_taylor x y X Y) as (c & C & _ & ->). note (0 <= psi'' c * (y - x) ^ 2). lra. Qed.

Context {Normalized : normalized}.

Lemma psi'_sign t : 0 < t -> (t < 1 -> psi' t < 0) /\ (t = 1 -> psi' t = 0) /\ (1 < t -> 0 < psi' t).
Proof.
  pose proof (psi'_rises_strictly t 1). pose proof (psi'_rises_strictly 1 t). pose proof psi'_at_one.
  repeat split; intros; subst; lra.
Qed.

Lemma psi'_positive t : 1 < t -> 0 < psi' t.
Proof. pose proof (psi'_sign t). lra. Qed.

Lemma psi'_nonneg t : 1 <= t -> 0 <= psi' t.
Proof. pose proof (psi'_sign t). lra. Qed.

Lemma psi_nonneg t : 0 < t -> 0 <= psi t.
Proof. pose proof (above_tangent 1 t) as Tangent. rewrite psi_at_one, psi'_at_one in Tangent. lra. Qed.

Lemma psi_rises_strictly a b : 1 <= a < b -> psi a < psi b.
Proof. intros. apply (rises_strictly psi psi'); [lra | intros; known_slope | intros; apply psi'_positive; lra]. Qed.

Lemma psi_falls_strictly a b : 0 < a < b -> b <= 1 -> psi b < psi a.
Proof.
  intros. apply Ropp_lt_cancel, (rises_strictly (fun t => - psi t) (fun t => - psi' t)); [lra | derive |].
  intros t T. pose proof (psi'_sign t). lra.
Qed.

Lemma psi_rises a b : 1 <= a <= b -> psi a <= psi b.
Proof. intros [A [Less | ->]]; [left; now apply psi_rises_strictly | lra]. Qed.

Lemma psi_falls a b : 0 < a <= b -> b <= 1 -> psi b <= psi a.
Proof. intros [A [Less | ->]] B; [left; now apply psi_falls_strictly | lra]. Qed.

Lemma Psi_nonneg n v : inside n v -> 0 <= Psi n v.
Proof. intros. apply sum_nonneg. auto using psi_nonneg. Qed.

Lemma psi_le_Psi n v i : inside n v -> (i < n)%nat -> psi (v i) <= Psi n v.
Proof. intros Inside. apply (sum_term n (fun i => psi (v i))). auto using psi_nonneg. Qed.

Lemma rho_reached s a : 0 <= s -> 0 < a -> psi' a <= - 2 * s -> has_rho s.
Proof.
  intros. pose proof psi'_at_one. destruct (Rlt_dec a 1).
  - destruct (intermediate_value psi' psi'' a 1 (- 2 * s)) as (t & ?); [lra | intros; known_slope | lra |].
    exists t. unfold is_rho. lra.
  - exists 1. pose proof (psi'_nonneg a). unfold is_rho. lra.
Qed.

Lemma rho_spec s : has_rho s -> 0 < rho s <= 1 /\ psi' (rho s) = - 2 * s.
Proof. apply (the_spec (is_rho s)). Qed.

(* Were psi' above -2s throughout, psi would stay below 2s near 0. *)
Lemma rho_exists {Barrier : barrier} s : 0 <= s -> has_rho s.
Proof.
  intros S. destruct (proj1 Barrier (2 * s)) as (a & A & High).
  assert (exists t, 0 < t < a /\ t < 1) as (t & T & T1) by (exists (Rmin a 1 / 2); cases; lra).
  apply (rho_reached s t); [lra .. |]. destruct (High t T) as [_ Value].
  pose proof (above_tangent t 1) as Tangent. rewrite psi_at_one in Tangent.
  note (0 <= s * t). apply (Rmult_le_reg_r (1 - t)); lra.
Qed.

Lemma varrho_exists s : 0 <= s -> has_varrho s.
Proof.
  intros S. pose proof (psi'_positive 2 ltac:(lra)). note (0 <= s / psi' 2).
  destruct (intermediate_value psi psi' 1 (2 + s / psi' 2) s) as (t & ?); [lra | intros; known_slope | |].
  - pose proof (above_tangent 2 (2 + s / psi' 2)). pose proof (psi_nonneg 2). pose proof (div_times s (psi' 2)).
    rewrite psi_at_one. lra.
  - exists t. unfold is_varrho. lra.
Qed.

Lemma varrho_spec s : 0 <= s -> 1 <= varrho s /\ psi (varrho s) = s.
Proof. intros. now apply (the_spec (is_varrho s)), varrho_exists. Qed.

Lemma varrho_positive s : 0 <= s -> 0 < varrho s.
Proof. pose proof (varrho_spec s). lra. Qed.
End Shape.

#[export] Hint Extern 1 (0 < psi' _) => apply psi'_positive; routine : routine.
#[export] Hint Extern 1 (0 <= psi' _) => apply psi'_nonneg; routine : routine.
#[export] Hint Extern 1 (0 <= psi _) => apply psi_nonneg; routine : routine.
#[export] Hint Extern 1 (0 <= Psi _ _) => apply Psi_nonneg; assumption : routine.
#[export] Hint Extern 1 (has_rho _) => apply rho_exists; routine : routine.
#[export] Hint Extern 1 (0 < rho _) => apply rho_spec; routine : routine.
#[export] Hint Extern 1 (has_varrho _) => apply varrho_exists; routine : routine.
#[export] Hint Extern 1 (0 < varrho _) => apply varrho_positive; routine : routine.

Theorem rising_slope_proof : rising_slope_statement.
Proof.
  conclusions; requirements.
  - now apply psi'_rises.
  - now apply psi'_rises_strictly.
  - now apply le_by_psi'.
  - pose proof (psi'_rises b a). lra.
Qed.

Theorem falling_curvature_proof : falling_curvature_statement.
Proof. conclusions; requirements; [now apply psi''_falls | now apply psi''_falls_strictly]. Qed.

Theorem kernel_shape_proof : kernel_shape_statement.
Proof.
  conclusions; pose proof psi_at_one.
  - routine.
  - routine.
  - pose proof (psi'_sign t). routine.
  - pose proof (psi_rises_strictly 1 t). routine.
  - pose proof (psi_falls_strictly t 1). pose proof (psi'_sign t). routine.
  - pose proof (psi_rises a b). routine.
  - pose proof (psi_falls a b). routine.
  - pose proof (psi_rises_strictly a b). routine.
  - pose proof (psi_falls_strictly a b). routine.
Qed.

Theorem rho_proof : rho_statement.
Proof.
  conclusions.
  - requirements. apply rho_spec. routine.
  - assert (Exists : has_rho s) by now apply (rho_reached s a).
    destruct (rho_spec s Exists). requirements. apply le_by_psi'; lra.
  - assert (Exists : has_rho (- psi' t / 2)) by (exists t; unfold is_rho; lra).
    destruct (rho_spec _ Exists). requirements. apply Rle_antisym; apply le_by_psi'; lra.
Qed.

Theorem varrho_proof : varrho_statement.
Proof.
  conclusions.
  - requirements. now apply varrho_spec.
  - note (0 <= psi a). requirements. pose proof (varrho_spec s). pose proof (psi_rises_strictly (varrho s) a). lra.
  - requirements. pose proof (varrho_spec s). pose proof (psi_rises_strictly b (varrho s)). lra.
  - requirements. destruct (varrho_spec (psi t)); [routine |].
    pose proof (psi_rises_strictly t (varrho (psi t))). pose proof (psi_rises_strictly (varrho (psi t)) t). lra.
  - note (0 <= psi a). requirements. pose proof (varrho_spec s). pose proof (psi_rises (varrho s) a). lra.
  - requirements. pose proof (varrho_spec s). pose proof (psi_rises b (varrho s)). lra.
Qed.
