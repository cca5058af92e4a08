(* Limits from leading terms, and improper integrals from antiderivatives. *)

From Coq Require Import Reals Psatz.
From Coquelicot Require Import Coquelicot.
From Replay Require Import Signs Normal Derivatives.
Open Scope R_scope.

Section Eventually.
  Context (F : (R -> Prop) -> Prop) {FF : Filter F}.

  Lemma always : F (fun _ => True).
  Proof. apply filter_true. Qed.

  Lemma both {P Q : R -> Prop} : F P -> F Q -> F (fun x => P x /\ Q x).
  Proof. apply filter_and. Qed.

  Lemma whenever {P Q : R -> Prop} : F P -> (forall x : R, P x -> Q x) -> F Q.
  Proof. intros A B. exact (filter_imp P Q B A). Qed.

  Lemma keeps_sign {f : R -> R} {c s} : filterlim f F (locally c) -> has s c ->
    among s Nonzero = true -> F (fun x => has s (f x)).
  Proof.
    intros A B C. assert (D : c <> 0) by exact (by_sign Nonzero B C).
    apply (A (has s)). destruct B as [[B E]|[[B _]|[B E]]]; [|easy|].
    - generalize (open_lt 0 c B). apply filter_imp. left; auto.
    - generalize (open_gt 0 c B). apply filter_imp. right; auto.
  Qed.

  Lemma tends_mul {f g : R -> R} {c d : R} : filterlim f F (locally c) ->
    filterlim g F (locally d) -> filterlim (fun x => f x * g x) F (locally (c * d)).
  Proof. intros A B. exact (filterlim_comp_2 f g Rmult A B (filterlim_mult c d)). Qed.

  Lemma tends_add {f g : R -> R} {c d : R} : filterlim f F (locally c) ->
    filterlim g F (locally d) -> filterlim (fun x => f x + g x) F (locally (c + d)).
  Proof. intros A B. exact (filterlim_comp_2 f g Rplus A B (filterlim_plus c d)). Qed.

  Lemma tends_through {f g : R -> R} {c d : R} : filterlim f F (locally c) ->
    is_derive g c d -> filterlim (fun x => g (f x)) F (locally (g c)).
  Proof.
    intros A B. exact (filterlim_comp _ _ _ f g _ _ _ A (smooth_continuous g c (derive_exists B))).
  Qed.

  Lemma tends_to {f : R -> R} {c d : R} : filterlim f F (locally c) -> c = d -> filterlim f F (locally d).
  Proof. now intros A <-. Qed.

  Lemma vanishes (f : R -> R) :
    (forall e, 0 < e -> F (fun x => 0 < f x < e)) -> filterlim f F (locally 0).
  Proof.
    intros A. apply filterlim_locally. intros e. apply (whenever (A e (cond_pos e))).
    intros x B. change (Rabs (f x - 0) < e). rewrite Rabs_right; lra.
  Qed.
End Eventually.

Lemma nearby {f : R -> R} {x d s} :
  is_derive f x d -> has s (f x) -> among s Nonzero = true -> locally x (fun y : R => has s (f y)).
Proof. intros A. exact (keeps_sign (locally x) (smooth_continuous f x (derive_exists A))). Qed.

(* A way for the variable to go. Sizes along it are powers of `exp (scale x)`. *)
Record approach := {
  near : (R -> Prop) -> Prop;
  scale : R -> R;
  near_filter : Filter near;
  scale_grows : forall M, near (fun x => M < scale x) }.
Local Existing Instance near_filter.

(* f is c * exp (p * scale), plus something smaller. The coefficient may be 0. *)
Definition order (A : approach) (f : R -> R) (p : Z) (c : R) : Prop :=
  filterlim (fun x => f x * exp (- IZR p * scale A x)) (near A) (locally c).

Section Orders.
  Context {A : approach}.

  Lemma order_0 {f c} : order A f 0 c <-> filterlim f (near A) (locally c).
  Proof.
    split; apply filterlim_ext; intros x; rewrite Ropp_0, Rmult_0_l, exp_0; ring.
  Qed.

  Lemma order_limit {f c} : order A f 0 c -> filterlim f (near A) (locally c).
  Proof. apply order_0. Qed.

  Definition of_order p {f c} (B : order A f p c) : order A f p c := B.

  Lemma order_ext {f g p c} : order A f p c -> (forall x, f x = g x) -> order A g p c.
  Proof. intros B C. revert B. apply filterlim_ext. intros. now rewrite C. Qed.

  Lemma order_const c : order A (fun _ => c) 0 c.
  Proof. apply order_0, filterlim_const. Qed.

  Lemma order_zero p {c} : c = 0 -> order A (fun _ => c) p 0.
  Proof. intros ->. eapply filterlim_ext; [|apply filterlim_const]. intros; simpl; ring. Qed.

  Lemma order_mul {f g p q c d} :
    order A f p c -> order A g q d -> order A (fun x => f x * g x) (p + q) (c * d).
  Proof.
    intros B C. generalize (tends_mul _ B C). apply filterlim_ext. intros x.
    rewrite plus_IZR, Ropp_plus_distr, Rmult_plus_distr_r, exp_plus. ring.
  Qed.

  Lemma order_add {f g p c d} :
    order A f p c -> order A g p d -> order A (fun x => f x + g x) p (c + d).
  Proof. intros B C. generalize (tends_add _ B C). apply filterlim_ext. intros; ring. Qed.

  Lemma order_neg {f p c} : order A f p c -> order A (fun x => - f x) p (- c).
  Proof.
    intros B. generalize (tends_through _ B (derive_neg (derive_id c))).
    apply filterlim_ext. intros; ring.
  Qed.

  Lemma order_sub {f g p c d} :
    order A f p c -> order A g p d -> order A (fun x => f x - g x) p (c - d).
  Proof. intros B C. exact (order_add B (order_neg C)). Qed.

  Lemma order_div {f g p q c d} :
    order A f p c -> order A g q d -> d <> 0 -> order A (fun x => f x / g x) (p - q) (c / d).
  Proof.
    intros B C D. apply (order_mul B). assert (E : ex_derive Rinv d) by now auto_derive.
    destruct E as [e E]. generalize (tends_through _ C E). apply filterlim_ext. intros x.
    rewrite Rinv_mult, <- exp_Ropp, opp_IZR. do 2 f_equal. ring.
  Qed.

  Lemma order_pow n {f p c} : order A f p c -> order A (fun x => f x ^ n) (Z.of_nat n * p) (c ^ n).
  Proof.
    intros B. induction n as [|n C]; [apply order_const|].
    replace (Z.of_nat (S n) * p)%Z with (p + Z.of_nat n * p)%Z by lia. exact (order_mul B C).
  Qed.

  Lemma order_sign {f p c s} :
    order A f p c -> has s c -> among s Nonzero = true -> near A (fun x => has s (f x)).
  Proof.
    intros B C D. apply (whenever _ (keeps_sign _ B C D)). intros x.
    generalize (exp_pos (- IZR p * scale A x)). unfold has.
    intros E [[]|[[]|[]]]; [left | right; left | right; right]; (split; [nra | assumption]).
  Qed.

  Lemma order_sqrt p {f c} : order A f (2 * p) c -> c > 0 -> order A (fun x => sqrt (f x)) p (sqrt c).
  Proof.
    intros B C. generalize (tends_through _ B (slope_sqrt c C)). apply filterlim_ext. intros x.
    replace (- IZR (2 * p) * scale A x) with (- IZR p * scale A x + - IZR p * scale A x)
      by (rewrite mult_IZR; ring).
    assert (E := exp_pos (- IZR p * scale A x)).
    rewrite exp_plus, Rmult_comm, sqrt_mult_alt, sqrt_square by nra. ring.
  Qed.

  Lemma order_through {f g : R -> R} {c d} :
    order A f 0 c -> is_derive g c d -> order A (fun x => g (f x)) 0 (g c).
  Proof. intros B C. apply order_0. exact (tends_through _ (order_limit B) C). Qed.

  Lemma order_below q {f p c} : order A f p c -> (p <? q)%Z = true -> order A f q 0.
  Proof.
    intros B C. apply Z.ltb_lt in C. assert (D : IZR p + 1 <= IZR q) by (rewrite <- plus_IZR; apply IZR_le; lia).
    assert (E : filterlim (fun x => exp ((IZR p - IZR q) * scale A x)) (near A) (locally 0)).
    { apply (vanishes _). intros e E. apply (whenever _ (scale_grows A (Rabs (ln e)))). intros x G.
      split; [apply exp_pos|]. rewrite <- (exp_ln e E). apply exp_increasing.
      revert G. unfold Rabs. destruct Rcase_abs; nra. }
    generalize (tends_mul _ B E). rewrite Rmult_0_r. apply filterlim_ext. intros x.
    rewrite Rmult_assoc, <- exp_plus. do 2 f_equal. ring.
  Qed.

  (* What grows as a power outruns every multiple of the scale. *)
  Lemma outruns k M {f p c} :
    order A f (Zpos p) c -> c > 0 -> near A (fun x => k * scale A x + M < f x).
  Proof.
    intros B C. assert (D : c / 2 < c) by lra. assert (P : 1 <= IZR (Zpos p)) by (apply IZR_le; lia).
    assert (E : near A (fun x => c / 2 < f x * exp (- IZR (Zpos p) * scale A x)))
      by exact (B _ (open_gt _ _ D)).
    apply (whenever _ (both _ E (both _ (scale_grows A 1)
      (scale_grows A (8 * (Rabs k + Rabs M) / c))))). clear E.
    intros x (E & G & H). set (l := scale A x) in *. apply Rlt_div_l in H; [|exact C].
    rewrite <- Ropp_mult_distr_l, exp_Ropp in E. apply Rlt_div_r in E; [|apply exp_pos].
    assert (I : l * l / 4 <= exp (IZR (Zpos p) * l)).
    { replace (IZR (Zpos p) * l) with (IZR (Zpos p) * l / 2 + IZR (Zpos p) * l / 2) by field.
      rewrite exp_plus. generalize (exp_ineq1_le (IZR (Zpos p) * l / 2)). intros I.
      assert (l / 2 <= exp (IZR (Zpos p) * l / 2)) by nra. nra. }
    generalize (Rle_abs k) (Rle_abs M) (Rabs_pos M). intros.
    assert (k * l + M <= (Rabs k + Rabs M) * l) by nra.
    assert ((Rabs k + Rabs M) * l <= c / 2 * (l * l / 4)) by nra. nra.
  Qed.

  Lemma order_rising {f p c} :
    order A f (Zpos p) c -> c > 0 -> filterlim f (near A) (Rbar_locally p_infty).
  Proof. intros B C P [M D]. apply (whenever _ (outruns 0 M B C)). intros. apply D. lra. Qed.

  Lemma order_falling {f p c} :
    order A f (Zpos p) c -> c < 0 -> filterlim f (near A) (Rbar_locally m_infty).
  Proof.
    intros B C P [M D]. assert (E : - c > 0) by lra.
    apply (whenever _ (outruns 0 (- M) (order_neg B) E)). intros. apply D. lra.
  Qed.

  Lemma order_decay q (g : R -> R) {f p c} : (forall y, y < -2 -> 0 < g y <= exp y) ->
    order A f (Zpos p) c -> c < 0 -> order A (fun x => g (f x)) q 0.
  Proof.
    intros G B C. assert (D : - c > 0) by lra. apply (vanishes _). intros e E.
    apply (whenever _ (both _ (outruns 0 2 (order_neg B) D) (outruns (- IZR q) (- ln e) (order_neg B) D))).
    intros x [H I]. assert (J : 0 < g (f x) <= exp (f x)) by (apply G; lra).
    assert (K : exp (f x + - IZR q * scale A x) < exp (ln e)) by (apply exp_increasing; lra).
    rewrite exp_plus, exp_ln in K by exact E. generalize (exp_pos (- IZR q * scale A x)). nra.
  Qed.

  Lemma exp_falling q {f p c} : order A f (Zpos p) c -> c < 0 -> order A (fun x => exp (f x)) q 0.
  Proof. apply order_decay. intros y _. generalize (exp_pos y). lra. Qed.

  Lemma Phi_falling q {f p c} : order A f (Zpos p) c -> c < 0 -> order A (fun x => Phi (f x)) q 0.
  Proof. apply order_decay. intros y B. generalize (Phi_tail y B) (Phi_range y). lra. Qed.

  Lemma Phi_rising {f p c} : order A f (Zpos p) c -> c > 0 -> order A (fun x => Phi (f x)) 0 (1 - 0).
  Proof.
    intros B C. assert (D : - c < 0) by lra.
    apply (order_ext (order_sub (order_const 1) (Phi_falling 0 (order_neg B) D))).
    intros x. rewrite (Phi_mirror eq_refl). ring.
  Qed.
End Orders.

Lemma half_log M y : exp (2 * M) < y -> M < ln y / 2.
Proof. intros B. apply ln_increasing in B; [rewrite ln_exp in B; lra | apply exp_pos]. Qed.

Lemma right_of a e : 0 < e -> at_right a (fun x => a < x < a + e).
Proof.
  intros E. exists (mkposreal e E). intros x B C. change (Rabs (x - a) < e) in B.
  apply Rabs_def2 in B. lra.
Qed.

Lemma left_of a e : 0 < e -> at_left a (fun x => a - e < x < a).
Proof.
  intros E. exists (mkposreal e E). intros x B C. change (Rabs (x - a) < e) in B.
  apply Rabs_def2 in B. lra.
Qed.

Lemma small_log M y : 0 < y < exp (- 2 * M) -> M < - ln y / 2.
Proof. intros [B C]. apply (ln_increasing _ _ B) in C. rewrite ln_exp in C. lra. Qed.

Definition upward : approach.
Proof.
  refine {| near := Rbar_locally p_infty; scale x := ln x / 2 |}.
  abstract (intros M; exists (exp (2 * M)); apply half_log).
Defined.

Definition downward : approach.
Proof.
  refine {| near := Rbar_locally m_infty; scale x := ln (- x) / 2 |}.
  abstract (intros M; exists (- exp (2 * M)); intros; apply half_log; lra).
Defined.

Definition from_right (a : R) : approach.
Proof.
  refine {| near := at_right a; scale x := - ln (x - a) / 2 |}.
  abstract (intros M; apply (whenever _ (right_of a _ (exp_pos (- 2 * M)))); intros; apply small_log; lra).
Defined.

Definition from_left (a : R) : approach.
Proof.
  refine {| near := at_left a; scale x := - ln (a - x) / 2 |}.
  abstract (intros M; apply (whenever _ (left_of a _ (exp_pos (- 2 * M)))); intros; apply small_log; lra).
Defined.

Lemma order_exactly A f p c :
  near A (fun x => f x = c * exp (IZR p * scale A x)) -> order A f p c.
Proof.
  intros B. apply (filterlim_ext_loc (fun _ => c)); [|apply filterlim_const].
  apply (whenever _ B). intros x ->. rewrite <- Ropp_mult_distr_l, exp_Ropp. field.
  apply Rgt_not_eq, exp_pos.
Qed.

Local Ltac by_log y :=
  simpl; match goal with |- context [exp ?e] => replace e with (ln y) by field end;
  rewrite exp_ln; lra.

Lemma upward_order : order upward (fun x => x) 2 1.
Proof. apply order_exactly. exists 0. intros x B. by_log x. Qed.

Lemma downward_order : order downward (fun x => x) 2 (-1).
Proof. apply order_exactly. exists 0. intros x B. by_log (- x). Qed.

Lemma from_right_order a : order (from_right a) (fun x => x - a) (-2) 1.
Proof. apply order_exactly, (whenever (at_right a) (right_of a 1 Rlt_0_1)). intros x B. by_log (x - a). Qed.

Lemma from_left_order a : order (from_left a) (fun x => x - a) (-2) (-1).
Proof. apply order_exactly, (whenever (at_left a) (left_of a 1 Rlt_0_1)). intros x B. by_log (a - x). Qed.

Lemma order_at_origin {A a p c} : order A (fun x => x - a) p c -> a = 0 -> order A (fun x => x) p c.
Proof. intros B ->. apply (order_ext B). intros; ring. Qed.

Lemma order_at_point {A a c} : order A (fun x => x - a) (-2) c -> order A (fun x => x) 0 a.
Proof.
  intros B. generalize (order_add (order_below 0 B eq_refl) (order_const a)). rewrite Rplus_0_l.
  intros C. apply (order_ext C). intros; ring.
Qed.

Definition between (a b : Rbar) (x : R) : Prop :=
  Rbar_lt a x /\ Rbar_lt x b \/ Rbar_lt b x /\ Rbar_lt x a.

Lemma throughout (a b : Rbar) {P Q : R -> Prop} : Rbar_lt a b ->
  (forall x : R, Rbar_lt a x -> Rbar_lt x b -> P x /\ Q x) -> forall x, between a b x -> P x.
Proof. intros A B x C. apply B; destruct a, b; unfold between in C; simpl in *; intuition lra. Qed.

Lemma anywhere (a b : Rbar) {P Q : R -> Prop} :
  (forall x : R, True -> True -> P x /\ Q x) -> forall x, between a b x -> P x.
Proof. intros A x _. now apply A. Qed.

Definition has_primitive (f G : R -> R) (x : R) : Prop := is_derive G x (f x) /\ ex_derive f x.

Lemma integral_within (a b : Rbar) Fa Fb {FA : Filter Fa} {FB : Filter Fb} (f G : R -> R) (u v : R) :
  Fa (fun x : R => Rbar_lt a x /\ Rbar_lt x b) -> Fb (fun x : R => Rbar_lt a x /\ Rbar_lt x b) ->
  (forall x : R, Rbar_lt a x -> Rbar_lt x b -> has_primitive f G x) ->
  filterlim G Fa (locally u) -> filterlim G Fb (locally v) -> is_RInt_gen f Fa Fb (v - u).
Proof.
  intros A B C U V. apply (filterlimi_lim_ext_loc (fun ends => G (snd ends) - G (fst ends))).
  - apply (Filter_prod _ _ _ _ _ A B). intros x y X Y. simpl.
    assert (D : forall z, Rmin x y <= z <= Rmax x y -> has_primitive f G z).
    { unfold Rmin, Rmax. intros z Z. apply C; destruct Rle_dec, a, b; simpl in *; intuition lra. }
    apply (is_RInt_derive G f); intros z Z; [|apply smooth_continuous]; now apply D.
  - apply (filterlim_comp_2 (G := locally v) (H := locally (- u))
      (fun ends => G (snd ends)) (fun ends => - G (fst ends)) Rplus).
    + exact (filterlim_comp _ _ _ snd G _ _ _ filterlim_snd V).
    + exact (filterlim_comp _ _ _ fst _ _ _ _ filterlim_fst (tends_through Fa U (derive_neg (derive_id u)))).
    + exact (filterlim_plus v (- u)).
Qed.

Definition start (a : Rbar) := match a with Finite a => at_right a | _ => Rbar_locally a end.
Definition finish (b : Rbar) := match b with Finite b => at_left b | _ => Rbar_locally b end.

Local Instance start_filter a : Filter (start a).
Proof. destruct a; unfold start; typeclasses eauto. Qed.

Local Instance finish_filter b : Filter (finish b).
Proof. destruct b; unfold finish; typeclasses eauto. Qed.

Lemma integral_forward (a b : Rbar) {f G : R -> R} {u v : R} : Rbar_lt a b ->
  (forall x : R, Rbar_lt a x -> Rbar_lt x b -> has_primitive f G x) ->
  filterlim G (start a) (locally u) -> filterlim G (finish b) (locally v) ->
  is_RInt_gen f (start a) (finish b) (v - u).
Proof.
  intros A. apply (integral_within a b _ _); destruct a as [a| |], b as [b| |]; simpl in A; try easy.
  - apply (whenever (at_right a) (right_of a (b - a) ltac:(lra))). simpl; intros; lra.
  - apply (whenever (at_right a) (right_of a 1 Rlt_0_1)). simpl; tauto.
  - now exists b.
  - now exists 0.
  - apply (whenever (at_left b) (left_of b (b - a) ltac:(lra))). simpl; intros; lra.
  - now exists a.
  - apply (whenever (at_left b) (left_of b 1 Rlt_0_1)). simpl; tauto.
  - now exists 0.
Qed.

Lemma integral_anywhere (a b : Rbar) {f G : R -> R} {u v : R} :
  (forall x : R, True -> True -> has_primitive f G x) ->
  filterlim G (start a) (locally u) -> filterlim G (finish b) (locally v) ->
  is_RInt_gen f (start a) (finish b) (v - u).
Proof. apply (integral_within m_infty p_infty _ _); now apply filter_forall. Qed.

Theorem Phi_is_the_area x : is_RInt_gen bell (Rbar_locally m_infty) (at_left x) (Phi x).
Proof.
  rewrite <- (Rminus_0_r (Phi x)). apply (integral_anywhere m_infty x (G := Phi)).
  - split; [apply Phi_slope | apply bell_smooth].
  - apply (order_limit (Phi_falling 0 downward_order ltac:(lra))).
  - exact (order_limit (order_through (order_at_point (from_left_order x)) (Phi_slope x))).
Qed.
