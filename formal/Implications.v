(* The lemmas between the conditions on a kernel. *)
Require Export Shape.

Section Barrier.
Context {the_kernel : kernel} {Smooth : smooth 2}.

Lemma t_psi'_rises a b : 0 < a < b -> (forall t, a < t < b -> 0 < t * psi'' t + psi' t) -> a * psi' a < b * psi' b.
Proof. intros. apply (rises_strictly (fun t => t * psi' t) (fun t => t * psi'' t + psi' t)); [lra | derive | auto]. Qed.

(* If t psi'(t) stays away from 0, then psi grows like a multiple of |log t|. *)
Lemma barrier_by_logarithm a b : 0 < a -> psi' a < 0 -> 0 < b -> 0 < psi' b ->
  (forall t, 0 < t < a -> t * psi' t <= a * psi' a) -> (forall t, b < t -> b * psi' b <= t * psi' t) -> barrier.
Proof.
  intros A Falling B Rising Left Right.
  assert (Logarithm : forall x t, 0 < x -> 0 < t -> (forall y, x < y < t -> x * psi' x <= y * psi' y) ->
    (forall y, t < y < x -> y * psi' y <= x * psi' x) -> psi x - x * psi' x * ln x <= psi t - x * psi' x * ln t).
  { intros x t X T Above Below.
    apply (least_at (fun y => psi y - x * psi' x * ln y) (fun y => (y * psi' y - x * psi' x) / y)); [derive | ..];
      intros y Y; [apply le_div | apply div_le]; specialize (Above y); specialize (Below y); lra. }
  pose (far x height := ln x + (height - psi x) / (x * psi' x)).
  assert (Far : forall x height, 0 < x -> psi' x <> 0 -> x * psi' x * (far x height - ln x) = height - psi x).
  { intros. unfold far. field. lra. }
  split; intros height.
  - exists (Rmin a (exp (far a height))). split; [routine |]. intros t [T Near]. split; [routine |].
    apply Rmin_Rgt_l in Near as [Below Near]. apply ln_increasing in Near; [rewrite ln_exp in Near | lra].
    specialize (Logarithm a t A T ltac:(intros; lra) ltac:(intros; apply Left; lra)). specialize (Far a height).
    note (0 < a * - psi' a * (far a height - ln t)). lra.
  - exists (Rmax b (exp (far b height))). intros t Near. apply Rmax_Rlt in Near as [Above Near]. split; [routine |].
    apply ln_increasing in Near; [rewrite ln_exp in Near | routine].
    specialize (Logarithm b t B ltac:(lra) ltac:(intros; apply Right; lra) ltac:(intros; lra)).
    specialize (Far b height). note (0 < b * psi' b * (ln t - far b height)). lra.
Qed.
End Barrier.

#[export] Instance barrier_if_e_convex {the_kernel : kernel} : normalized -> e_convex -> barrier.
Proof.
  intros Normalized Exponential.
  assert (Rises : forall a b, 0 < a < b -> a * psi' a < b * psi' b).
  { intros. apply t_psi'_rises; [| intros; apply Exponential]; lra. }
  pose proof (Rises (1 / 2) 1). pose proof (Rises 1 2). pose proof psi'_at_one.
  apply (barrier_by_logarithm (1 / 2) 2); try lra; intros; left; apply Rises; lra.
Qed.

Theorem more_than_convex_proof : more_than_convex_statement.
Proof.
  conclusions.
  - assert unit_curvature by (intros t T; destruct ((_ : superconvex) t T); routine). split; typeclasses eauto.
  - typeclasses eauto.
  - intros t T. routine.
Qed.

Theorem below_one_proof : below_one_statement.
Proof. conclusions. intros t T. destruct (Rlt_dec t 1); [now apply hyp1 | routine]. Qed.

Theorem log_growth_proof : log_growth_statement.
Proof. conclusions. typeclasses eauto. Qed.

Theorem log_tail_proof : log_tail_statement.
Proof.
  conclusions. assert (exists c, 0 < c <= a /\ c < 1) as (c & C) by (exists (Rmin a (1 / 2)); cases; lra).
  apply (barrier_by_logarithm c 2); [lra | apply psi'_sign; lra | routine | routine | ..];
    intros t T; left; apply t_psi'_rises; try lra; [intros; apply hyp2; lra | routine].
Qed.

Theorem finite_barrier_proof : finite_barrier_statement.
Proof.
  conclusions; intros [At_zero At_infinity].
  - destruct (At_zero M) as (b & B & High). set (t := Rmin a b / 2).
    destruct (High t), (hyp2 t); unfold t in *; cases; lra.
  - destruct (At_infinity M) as (b & High). set (t := Rmax a b + 1).
    destruct (High t), (hyp2 t); unfold t in *; cases; lra.
Qed.

Lemma beta_growth_by_elasticity {the_kernel : kernel} {Normalized : normalized} {Convex : convex} :
  (forall t, 1 < t -> has 3 t /\ psi' t * (psi'' t + t * psi''' t) < t * psi'' t ^ 2) -> beta_growth.
Proof.
  intros Falls t beta T Beta. requirements. note (0 < (beta - 1) * t).
  assert (Elasticity : - (t * psi'' t / psi' t) < - (beta * t * psi'' (beta * t) / psi' (beta * t))).
  { apply (rises_strictly (fun x => - (x * psi'' x / psi' x))
      (fun x => (x * psi'' x ^ 2 - psi' x * (psi'' x + x * psi''' x)) / psi' x ^ 2));
      [lra | intros x X; destruct (Falls x); [lra |] ..]; [derive | routine]. }
  replace (psi'' t * psi' (beta * t) - beta * psi' t * psi'' (beta * t))
    with ((t * psi'' t / psi' t - beta * t * psi'' (beta * t) / psi' (beta * t)) * psi' t * psi' (beta * t) / t)
    by (field; routine).
  routine.
Qed.

Theorem elasticity_proof : elasticity_statement.
Proof. conclusions. apply beta_growth_by_elasticity. split; now apply hyp1. Qed.

Theorem sqrt_convexity_proof : sqrt_convexity_statement.
Proof.
  conclusions. apply beta_growth_by_elasticity. intros t T. requirements.
  destruct ((_ : sqrt_convex) t) as (_ & _ & Square); [lra |]. destruct ((_ : decreasing_curvature) t); [lra |].
  note (0 < psi'' t * (t * psi'' t - psi' t)). note (0 < t * psi' t * - psi''' t). lra.
Qed.
