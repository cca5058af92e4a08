(* The standard normal distribution function, the Gaussian integral, and the quantile. *)

From Coq Require Import Reals Psatz.
From Coquelicot Require Import Coquelicot.
From Replay Require Import Signs.
Open Scope R_scope.

Definition bell (x : R) : R := exp (- (x ^ 2) / 2) / sqrt (2 * PI).

(* `Phi_is_the_area` in Limits.v shows that this is the integral of `bell` up to x. *)
Definition Phi (x : R) : R := 1 / 2 + RInt bell 0 x.

Definition erf (x : R) : R := 2 * Phi (sqrt 2 * x) - 1.
Definition erfc (x : R) : R := 2 * Phi (- sqrt 2 * x).

Lemma root_positive : 0 < sqrt (2 * PI).
Proof. apply sqrt_lt_R0. generalize PI_RGT_0. lra. Qed.

Lemma bell_positive x : 0 < bell x.
Proof. apply Rdiv_lt_0_compat; [apply exp_pos | apply root_positive]. Qed.

Lemma smooth_continuous (f : R -> R) x : ex_derive f x -> continuous f x.
Proof. exact (ex_derive_continuous f x). Qed.

Lemma smooth_integrable (f : R -> R) a b : (forall x, ex_derive f x) -> ex_RInt f a b.
Proof. intros A. apply (ex_RInt_continuous f). intros. now apply smooth_continuous. Qed.

Lemma bell_smooth x : ex_derive bell x.
Proof. unfold bell. now auto_derive. Qed.

Lemma Phi_slope (x : R) : is_derive Phi x (bell x).
Proof.
  unfold Phi. auto_derive; [|ring].
  split; [apply smooth_integrable, bell_smooth|]. split; [|exact I].
  apply filter_forall. intros y. apply continuity_pt_filterlim, smooth_continuous, bell_smooth.
Qed.

Local Instance Phi_diff : UnaryDiff Phi := {| UnaryDiff_f' := bell; UnaryDiff_H := Phi_slope |}.

Lemma Phi_0 : Phi 0 = 1 / 2.
Proof. unfold Phi. rewrite RInt_point. apply Rplus_0_r. Qed.

Lemma flat_constant (f : R -> R) : (forall x, is_derive f x 0) -> forall x, f x = f 0.
Proof.
  intros A x. destruct (MVT_gen f 0 x (fun _ => 0)) as [c [_ B]]; [auto | | lra].
  intros y _. apply continuity_pt_filterlim, smooth_continuous. eexists. apply A.
Qed.

Lemma Phi_mirror {x y} : x = - y -> Phi x = 1 - Phi y.
Proof.
  intros ->. enough (A : Phi (- y) + Phi y = Phi (- 0) + Phi 0).
  { rewrite Ropp_0, Phi_0 in A. lra. }
  apply (flat_constant (fun y => Phi (- y) + Phi y)). intros x. auto_derive; [easy|].
  unfold bell. replace ((- x) ^ 2) with (x ^ 2); ring.
Qed.

Lemma Phi_increasing x y : x < y -> Phi x < Phi y.
Proof.
  intros A. apply (incr_function Phi m_infty p_infty bell); simpl; auto using Phi_slope.
  intros. apply bell_positive.
Qed.

Lemma Phi_rises s x y : has s (x - y) <-> has s (Phi x - Phi y).
Proof. apply has_rising; apply Phi_increasing. Qed.

(* The Gaussian integral: Phi x * (1 - Phi x) is the integral of `kernel x` over [0, 1], since both
   have the same derivative, and are 1/4 at 0. *)
Definition kernel (x t : R) : R := exp (- (x * x) * (1 + t * t) / 2) / (1 + t * t) / PI.

Lemma kernel_slope (x t : R) : is_derive (fun u => kernel u t) x (-2 * x * bell x * bell (x * t)).
Proof.
  unfold kernel. auto_derive; [easy|]. unfold bell.
  replace (- (x * x) * (1 + t * t) * / 2) with (- x ^ 2 / 2 + - (x * t) ^ 2 / 2) by field.
  rewrite exp_plus. generalize root_positive PI_RGT_0. intros A B.
  assert (C : PI = sqrt (2 * PI) * sqrt (2 * PI) / 2) by (rewrite sqrt_sqrt; lra).
  set (r := sqrt (2 * PI)) in *. rewrite C. field. split; nra.
Qed.

Lemma kernel_integrable x : ex_RInt (kernel x) 0 1.
Proof. apply smooth_integrable. intros t. unfold kernel. auto_derive. nra. Qed.

Lemma area_slope (x : R) :
  is_derive (fun u => RInt (kernel u) 0 1) x (-2 * bell x * (Phi x - 1 / 2)).
Proof.
  assert (D := fun u t => is_derive_unique _ _ _ (kernel_slope u t)).
  assert (B : forall y, continuity_pt bell y).
  { intros. apply continuity_pt_filterlim, smooth_continuous, bell_smooth. }
  replace (-2 * bell x * (Phi x - 1 / 2)) with (RInt (fun t => Derive (fun u => kernel u t) x) 0 1).
  - apply (is_derive_RInt_param kernel).
    + apply filter_forall. intros. eexists. apply kernel_slope.
    + intros t _. apply continuity_2d_pt_ext with (fun u v => -2 * u * bell u * bell (u * v)).
      { intros. symmetry. apply D. }
      repeat first [ apply continuity_2d_pt_id1 | apply continuity_2d_pt_id2
                   | apply continuity_2d_pt_const | apply (continuity_1d_2d_pt_comp bell); [apply B|]
                   | apply continuity_2d_pt_mult ].
    + apply filter_forall. intros. apply kernel_integrable.
  - rewrite (RInt_ext _ (fun t => -2 * x * bell x * bell (x * t))) by (intros; apply D).
    apply is_RInt_unique.
    replace (-2 * bell x * (Phi x - 1 / 2))
      with (-2 * bell x * Phi (x * 1) - -2 * bell x * Phi (x * 0))
      by (rewrite Rmult_0_r, Rmult_1_r, Phi_0; ring).
    apply (is_RInt_derive (fun t => -2 * bell x * Phi (x * t))); intros t _.
    + auto_derive; [easy | ring].
    + apply smooth_continuous. unfold bell. now auto_derive.
Qed.

Lemma area_at_0 : RInt (kernel 0) 0 1 = 1 / 4.
Proof.
  assert (P := PI_RGT_0). apply is_RInt_unique.
  replace (1 / 4) with (atan 1 / PI - atan 0 / PI) by (rewrite atan_0, atan_1; field; lra).
  apply (is_RInt_derive (fun t => atan t / PI)); intros t _; unfold kernel.
  - auto_derive; [easy|]. replace (- (0 * 0) * (1 + t * t) / 2) with 0 by field.
    rewrite exp_0. field. split; nra.
  - apply smooth_continuous. auto_derive. nra.
Qed.

Lemma gaussian_integral x : Phi x * (1 - Phi x) = RInt (kernel x) 0 1.
Proof.
  set (f := fun u : R => RInt (kernel u) 0 1 - Phi u * (1 - Phi u)).
  enough (A : f x = f 0) by (unfold f in A; rewrite area_at_0, Phi_0 in A; lra).
  apply flat_constant. intros y.
  replace 0 with (-2 * bell y * (Phi y - 1 / 2) - -2 * bell y * (Phi y - 1 / 2)) by ring.
  apply (is_derive_minus (fun u => RInt (kernel u) 0 1) (fun u => Phi u * (1 - Phi u))).
  - apply area_slope.
  - auto_derive; [easy | field].
Qed.

Lemma kernel_range x t : 0 <= kernel x t <= exp (- (x * x) / 2) / 2.
Proof.
  unfold kernel. set (e := exp (- (x * x) * (1 + t * t) / 2)).
  assert (A : 0 < e) by apply exp_pos. assert (P := PI2_1). assert (T : 1 <= 1 + t * t) by nra.
  assert (B : e <= exp (- (x * x) / 2)).
  { apply Rnot_lt_le. intros C. apply exp_lt_inv in C. nra. }
  assert (C : 0 < e / (1 + t * t) <= e).
  { split; [apply Rdiv_lt_0_compat | apply Rle_div_l]; nra. }
  split; [apply Rlt_le, Rdiv_lt_0_compat | apply Rle_div_l]; nra.
Qed.

Lemma Phi_product x : 0 <= Phi x * (1 - Phi x) <= exp (- (x * x) / 2) / 2.
Proof.
  rewrite gaussian_integral. split.
  - apply RInt_ge_0; [lra | apply kernel_integrable | intros; apply kernel_range].
  - apply Rle_trans with (RInt (fun _ => exp (- (x * x) / 2) / 2) 0 1).
    + apply RInt_le; [lra | apply kernel_integrable | apply ex_RInt_const |].
      intros; apply kernel_range.
    + rewrite RInt_const. unfold scal; simpl; unfold mult; simpl. lra.
Qed.

Lemma Phi_range x : Phi x > 0 /\ Phi x < 1.
Proof.
  generalize (Phi_product (x - 1)) (Phi_product (x + 1)).
  assert (Phi (x - 1) < Phi x < Phi (x + 1)) by (split; apply Phi_increasing; lra).
  intros [A _] [B _]. split; nra.
Qed.

Lemma Phi_tail x : x < -2 -> Phi x < exp x.
Proof.
  intros A. assert (B : Phi x < Phi 0) by (apply Phi_increasing; lra). rewrite Phi_0 in B.
  assert (exp (- (x * x) / 2) < exp x) by (apply exp_increasing; nra).
  generalize (Phi_product x) (Phi_range x). nra.
Qed.

Lemma Phi_below p : 0 < p -> Phi (Rmin (-3) (ln p)) < p.
Proof.
  intros A. generalize (Rmin_l (-3) (ln p)) (Rmin_r (-3) (ln p)). intros B C.
  apply Rlt_le_trans with (exp (Rmin (-3) (ln p))); [apply Phi_tail; lra|].
  rewrite <- (exp_ln p A) at 2. apply Rnot_lt_le. intros D. apply exp_lt_inv in D. lra.
Qed.

Lemma quantile p : { x | 0 < p -> p < 1 -> Phi x = p }.
Proof.
  destruct (Rlt_dec 0 p) as [A|]; [|now exists 0]. destruct (Rlt_dec p 1) as [B|]; [|now exists 0].
  destruct (IVT_gen Phi (Rmin (-3) (ln p)) (- Rmin (-3) (ln (1 - p))) p) as [x [_ C]]; [| |now exists x].
  - intros x. apply continuity_pt_filterlim, smooth_continuous. eexists. apply Phi_slope.
  - rewrite (Phi_mirror (eq_refl (- _))). generalize (Phi_below p) (Phi_below (1 - p)). split.
    + eapply Rle_trans; [apply Rmin_l | lra].
    + eapply Rle_trans; [|apply Rmax_r]. lra.
Qed.

(* Statements use it only for 0 < p < 1. *)
Definition Phi_inv (p : R) : R := proj1_sig (quantile p).

Lemma Phi_Phi_inv p : p > 0 -> p < 1 -> Phi (Phi_inv p) = p.
Proof. exact (proj2_sig (quantile p)). Qed.

Lemma Phi_inv_Phi x : Phi_inv (Phi x) = x.
Proof.
  destruct (Phi_range x) as [A B]. assert (C := Phi_Phi_inv _ A B).
  destruct (Rtotal_order (Phi_inv (Phi x)) x) as [D|[D|D]]; auto; apply Phi_increasing in D; lra.
Qed.

Lemma Phi_inv_half : Phi_inv (1 / 2) = 0.
Proof. rewrite <- Phi_0. apply Phi_inv_Phi. Qed.

Lemma Phi_inv_mirror {p q} : p = 1 - q -> q > 0 -> q < 1 -> Phi_inv p = - Phi_inv q.
Proof.
  intros -> A B. rewrite <- (Phi_Phi_inv q A B) at 1.
  rewrite <- (Phi_mirror eq_refl). apply Phi_inv_Phi.
Qed.

Lemma Phi_inv_rises s p q :
  p > 0 -> p < 1 -> q > 0 -> q < 1 -> has s (p - q) <-> has s (Phi_inv p - Phi_inv q).
Proof. intros. rewrite (Phi_rises s (Phi_inv p)), !Phi_Phi_inv by assumption. reflexivity. Qed.
