(* How many steps a run takes, if each lowers Psi by so much. *)
Require Export Runs Elementary Shape.

Section Count.
Context {the_kernel : kernel} (n : nat) (lo hi : R -> R) (tau kappa : R).

Lemma count_is_least_bound start : bound (is_length n lo hi tau kappa start) ->
  is_lub (is_length n lo hi tau kappa start) (count n lo hi tau kappa start).
Proof.
  intros Bounded. unfold count. apply (the_spec (is_lub _)).
  destruct (completeness _ Bounded) as [x ?]; [exists 0; now left | now exists x].
Qed.

Lemma count_at_most start N : 0 <= N ->
  (forall j v, reached n lo hi tau kappa start j v ->
    INR j <= N /\ has_on 0 n v /\ (tau <= Psi n v -> can_step n lo hi kappa v)) ->
  has_count n lo hi tau kappa start /\ count n lo hi tau kappa start <= N.
Proof.
  intros Positive Runs. assert (Upper : is_upper_bound (is_length n lo hi tau kappa start) N).
  { intros x [-> | (j & v & Run & ->)]; [assumption | apply (Runs j v Run)]. }
  split; [split; [now exists N | intros j v Run; apply (Runs j v Run)] |].
  apply count_is_least_bound; [now exists N | assumption].
Qed.

Lemma count_of_fewer_runs (start more : vector -> Prop) : ((1 <= n)%nat -> forall v, start v -> more v) ->
  has_count n lo hi tau kappa more ->
  has_count n lo hi tau kappa start /\ count n lo hi tau kappa start <= count n lo hi tau kappa more.
Proof.
  intros Among [Bounded Defined]. destruct (count_is_least_bound more Bounded) as [Upper _].
  apply count_at_most; [apply Upper; now left |]. intros j v Run.
  assert (reached n lo hi tau kappa more j v) by (induction Run; constructor; auto).
  split; [apply Upper; right |]; eauto.
Qed.

Variable Psi_0 : R.

Definition lowers_by (D : R -> R) : Prop :=
  (1 <= n)%nat -> forall v, inside n v -> has_on 0 n v -> tau <= Psi n v <= Psi_0 ->
  (has_on 1 n v /\ lo (delta n v) <= hi (delta n v)) /\
  forall d_x alpha, has_on 1 n v -> allowed n lo hi kappa v d_x alpha ->
    has_f n v d_x alpha /\ has_f_1 0 n v d_x alpha /\ f n v d_x alpha <= - D (Psi n v).

(* `left x` bounds the steps that are left at Psi = x: each step takes 1 off it. *)
Lemma count_by_potential D (left : R -> R) N : lowers_by D -> 0 <= N ->
  (forall x, tau <= x <= Psi_0 -> 0 <= D x /\ left x <= N) ->
  (forall x w, tau <= x <= Psi_0 -> inside n w -> Psi n w <= x - D x ->
    1 <= left x /\ (tau <= Psi n w -> left (Psi n w) <= left x - 1)) ->
  has_steps n lo hi Psi_0 tau kappa /\ steps n lo hi Psi_0 tau kappa <= N.
Proof.
  intros Lowers Positive Bounds Drops.
  assert (Inside : forall w, has_on 0 n w -> inside n w) by (intros w Has i I; now apply (has_positive 0), Has).
  assert (Invariant : forall j v, reached n lo hi tau kappa (below n Psi_0) j v ->
    (1 <= n)%nat /\ has_on 0 n v /\ Psi n v <= Psi_0 /\ INR j <= N /\ (tau <= Psi n v -> INR j + left (Psi n v) <= N)).
  { induction 1 as [v Rank (_ & Has & Below) | j v d_x alpha _ (Rank & Has & Below & _ & Left) Due Allowed].
    - specialize (Bounds (Psi n v)). simpl. repeat split; auto; lra.
    - destruct (Lowers Rank v) as [[Slopes _] Step]; auto.
      destruct (Step d_x alpha Slopes Allowed) as ((_ & _ & Next) & _ & Lower). unfold f in Lower.
      specialize (Bounds (Psi n v)). specialize (Drops (Psi n v) _ (conj Due Below) (Inside _ Next)).
      rewrite S_INR. repeat split; auto; lra. }
  apply count_at_most; [assumption |]. intros j v Run. destruct (Invariant j v Run) as (Rank & Has & Below & Few & _).
  do 2 (split; [assumption |]). intros Due. destruct (Lowers Rank v) as [[Slopes Ends] Step]; auto.
  do 2 (split; [assumption |]). intros d_x alpha Allowed.
  destruct (Step d_x alpha Slopes Allowed) as (_ & (_ & _ & Moved) & _), (Moved 0%nat); auto.
Qed.
End Count.

Lemma recurrence_step k gamma x y : 0 < k -> 0 < gamma <= 1 -> 0 < x -> 0 <= y <= x - k * power x (1 - gamma) ->
  power y gamma <= power x gamma - k * gamma.
Proof.
  intros K Gamma X [Y Lower]. note (0 < power x gamma).
  assert (Split : power x (1 - gamma) * power x gamma = x)
    by (rewrite Rmult_comm, <- power_plus, Rplus_minus, power_one; lra).
  assert (Ratio : y * power x gamma / x <= power x gamma - k).
  { apply div_le; [assumption |]. apply (Rmult_le_compat_r (power x gamma)) in Lower; [| lra].
    rewrite Rmult_minus_distr_r, Rmult_assoc, Split in Lower. lra. }
  apply (Rmult_le_compat_l gamma) in Ratio; [| lra]. destruct Y as [Y | <-].
  - replace y with (y / x * x) at 1 by (field; lra). rewrite power_times by routine.
    pose proof (bernoulli (y / x) gamma ltac:(routine) ltac:(lra)) as Bernoulli.
    apply (Rmult_le_compat_r (power x gamma)) in Bernoulli; lra.
  - note (0 <= (1 - gamma) * power x gamma). rewrite power_zero. lra.
Qed.

Lemma count_by_recurrence {the_kernel : kernel} {Normalized : normalized} {Convex : convex}
    n lo hi tau kappa Psi_0 k gamma :
  lowers_by n lo hi tau kappa Psi_0 (fun x => k * power x (1 - gamma)) -> 0 < k -> 0 < gamma <= 1 -> 0 < tau ->
    0 < Psi_0 ->
  has_steps n lo hi Psi_0 tau kappa /\ steps n lo hi Psi_0 tau kappa <= power Psi_0 gamma / (k * gamma).
Proof.
  intros Lowers K Gamma Tau Start. note (0 < k * gamma).
  apply (count_by_potential _ _ _ _ _ _ _ (fun x => power x gamma / (k * gamma)) _ Lowers); [routine | ..].
  - intros x X. requirements. apply Rmult_le_compat_r; [routine | apply power_le; lra].
  - intros x w X Inside Lower. note (0 <= Psi n w).
    pose proof (recurrence_step k gamma x (Psi n w)). pose proof (power_nonneg (Psi n w) gamma).
    pose proof (div_times (power x gamma) (k * gamma)). split; [apply le_div | intros; apply div_le]; lra.
Qed.

Lemma floor_INR j : floor (INR j) = INR j.
Proof. unfold floor. now rewrite Int_part_INR, <- INR_IZR_INZ. Qed.

Lemma whole_number x : 0 <= x -> floor x = x -> exists j, x = INR j.
Proof.
  unfold floor. intros X Whole. exists (Z.to_nat (Int_part x)).
  rewrite INR_IZR_INZ, Z2Nat.id; [lra | apply le_IZR; lra].
Qed.

Theorem recurrence_proof : recurrence_statement.
Proof.
  conclusions.
  - requirements. apply le_div; [routine |].
    assert (Invariant : forall j, INR j <= K ->
      0 <= T (INR j) /\ power (T (INR j)) gamma <= power (T 0) gamma - INR j * (k * gamma)).
    { induction j; [simpl; lra |]. rewrite S_INR. intros J.
      destruct (hyp1 (INR j)) as (_ & Step); [routine | lra | apply floor_INR |].
      pose proof (recurrence_step k gamma (T (INR j)) (T (INR j + 1))). lra. }
    destruct (whole_number K) as [j ->]; [assumption .. |].
    specialize (Invariant j). pose proof (power_nonneg (T (INR j)) gamma). lra.
  - destruct (count_by_recurrence n lo hi tau kappa Psi_0 k gamma); try routine.
    intros Rank v Inside Has []. split; [now apply hyp1 |]. intros d_x alpha Slopes (? & ? & ?).
    destruct (hyp2 alpha Rank v d_x) as (? & _ & ? & ? & _); routine.
Qed.

Section Integral.
Variables (D B B' : R -> R) (tau Psi_0 : R).
Hypotheses (Rising : forall x y, tau <= x -> x <= y -> y <= Psi_0 -> 0 < D x /\ D x <= D y)
  (Integral : forall x, tau <= x -> x <= Psi_0 -> slope B x (B' x) /\ 1 <= B' x * D x).

Lemma integral_drops y x : tau <= y <= x -> x <= Psi_0 -> B y <= B x /\ (y <= x - D x -> B y <= B x - 1).
Proof.
  intros Y X. destruct (Rising x x) as [Positive _]; [lra .. |].
  assert (Drop : B y * D x - y <= B x * D x - x).
  { apply (rises (fun t => B t * D x - t) (fun t => B' t * D x - 1)); [lra | derive |]. intros t T.
    destruct (Rising t x); [lra .. |]. destruct (Integral t); [lra .. |].
    assert (0 <= B' t) by (apply (Rmult_le_reg_r (D t)); lra). note (0 <= B' t * (D x - D t)). lra. }
  split; intros; apply (Rmult_le_reg_r (D x)); lra.
Qed.

Lemma count_by_integral {the_kernel : kernel} n lo hi kappa : lowers_by n lo hi tau kappa Psi_0 D -> tau <= Psi_0 ->
  has_steps n lo hi Psi_0 tau kappa /\ steps n lo hi Psi_0 tau kappa <= 1 + B Psi_0 - B tau.
Proof.
  intros Lowers Above. apply (count_by_potential n lo hi tau kappa Psi_0 D (fun x => 1 + B x - B tau) _ Lowers).
  - pose proof (integral_drops tau Psi_0). lra.
  - intros x X. pose proof (integral_drops x Psi_0). pose proof (Rising x x). lra.
  - intros x w X _ Lower. pose proof (integral_drops tau x). pose proof (integral_drops (Psi n w) x).
    pose proof (Rising x x). lra.
Qed.
End Integral.

Theorem descent_proof : descent_statement.
Proof.
  conclusions. apply (count_by_integral D B B' tau Psi_0 hyp1 hyp2); [| assumption].
  intros Rank v Inside Has []. split; [now apply hyp3 |]. intros d_x alpha Slopes (? & ? & ?).
  destruct (hyp4 alpha Rank v d_x) as (? & ? & ? & _); routine.
Qed.

Theorem after_update_proof : after_update_statement.
Proof.
  conclusions. destruct (count_of_fewer_runs n lo hi tau kappa (updated n theta tau) (below n Psi_0)) as [? Fewer].
  - intros Rank w (v & (Inside & Has & Below) & ->). destruct (hyp1 Rank v Inside Has Below) as (_ & _ & ? & ?).
    unfold below, inside. routine.
  - assumption.
  - split; [now split |]. eapply Rle_trans; [apply Fewer | assumption].
Qed.
