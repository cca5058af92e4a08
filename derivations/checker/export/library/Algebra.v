(* Roots, exponentials and angles as variables, so that `field` can finish an identity. *)

From Coq Require Import Reals Psatz.
From Replay Require Import Signs.
Open Scope R_scope.

Definition is_integer (x : R) : Prop := exists n : Z, x = IZR n.

Lemma integer_above n {x} : is_integer x -> x > IZR n -> x >= IZR n + 1.
Proof. intros [k ->] A. apply lt_IZR in A. rewrite <- plus_IZR. apply IZR_ge. lia. Qed.

(* Closes the conditions that `field` leaves, from a tuple of facts `_ <> 0`. *)
Ltac nonzero facts :=
  let rec exactly rest :=
    lazymatch rest with
    | (?more, ?fact) =>
        let known := type of fact in
        lazymatch goal with |- ?wanted => first [constr_eq known wanted; exact fact | exactly more] end
    end in
  let rec rearranged rest :=
    lazymatch rest with
    | (?more, ?fact) =>
        first [ let A := fresh in intro A; apply fact; refine (eq_trans _ A); ring
              | rearranged more ]
    end in
  repeat split; first [exactly facts | rearranged facts | lra].

Lemma named (x : R) : exists y, x = y.
Proof. now exists x. Qed.

Definition same (x : R) : x = x := eq_refl.

Lemma same_add {a b c d} : a = b -> c = d -> a + c = b + d. Proof. congruence. Qed.
Lemma same_sub {a b c d} : a = b -> c = d -> a - c = b - d. Proof. congruence. Qed.
Lemma same_mul {a b c d} : a = b -> c = d -> a * c = b * d. Proof. congruence. Qed.
Lemma same_div {a b c d} : a = b -> c = d -> a / c = b / d. Proof. congruence. Qed.
Lemma same_neg {a b} : a = b -> - a = - b. Proof. congruence. Qed.
Lemma same_pow n {a b} : a = b -> a ^ n = b ^ n. Proof. congruence. Qed.

Lemma same_call {A} {f g : R -> A} {a b} : f = g -> a = b -> f a = g b.
Proof. congruence. Qed.

Lemma root_exists n {s x} : has s x -> among s Nonneg = true -> exists r, has s r /\ r ^ S n = x.
Proof.
  intros A B. assert (C : x >= 0) by exact (by_sign Nonneg A B).
  destruct A as [[A _]|[[-> A]|[A D]]]; [lra | exists 0 | exists (Rpower x (/ INR (S n)))].
  - split; [right; auto | simpl; ring].
  - split; [right; right; split; [apply exp_pos | exact D]|].
    rewrite <- Rpower_pow, Rpower_mult, Rinv_l by (apply exp_pos || now apply not_0_INR).
    now apply Rpower_1.
Qed.

Lemma sqrt_is {x y r} : x = y -> r >= 0 -> y = r * r -> sqrt x = r.
Proof. intros -> A ->. apply sqrt_square. lra. Qed.

Lemma exp_sum {a b p q} : exp a = p -> exp b = q -> exp (a + b) = p * q.
Proof. intros <- <-. apply exp_plus. Qed.

Lemma exp_opposite {a p} : exp a = p -> exp (- a) = / p.
Proof. intros <-. apply exp_Ropp. Qed.

Lemma exp_power n k {a p} : exp a = p -> IZR (Z.of_nat n) = k -> exp (k * a) = p ^ n.
Proof.
  intros <- <-. rewrite <- INR_IZR_INZ, <- Rpower_pow by apply exp_pos.
  unfold Rpower. now rewrite ln_exp.
Qed.

Lemma exp_root n k {a p r} :
  exp a = p -> r > 0 -> IZR (Z.of_nat (S n)) = k -> r ^ S n = p -> exp (a / k) = r.
Proof.
  intros <- A <- B. rewrite <- INR_IZR_INZ, <- (ln_exp a), <- B, ln_pow by exact A.
  rewrite <- (exp_ln r) at 2 by exact A. f_equal. field. now apply not_0_INR.
Qed.

Lemma exp_is {a p x y v} : exp a = p -> x = y -> y = a -> p = v -> exp x = v.
Proof. congruence. Qed.

Lemma ln_is {a p x y v} : exp a = p -> x = y -> y = p -> a = v -> ln x = v.
Proof. intros <- -> -> <-. apply ln_exp. Qed.

Lemma exp_named {x y p} : x = y -> exp x = p -> exp y = p.
Proof. congruence. Qed.

Lemma log_exists {x} : x > 0 -> exists a, exp a = x.
Proof. exists (ln x). now apply exp_ln. Qed.

Lemma exp_positive {a p} : exp a = p -> has Pos p.
Proof. intros <-. right; right. split; [apply exp_pos | reflexivity]. Qed.

Lemma exp_tangent x : exp x >= 1 + x.
Proof. apply Rle_ge, exp_ineq1_le. Qed.

Lemma exp_above_tangent x : x <> 0 -> exp x > 1 + x.
Proof. apply exp_ineq1. Qed.

Lemma exp_rises s x y : has s (x - y) <-> has s (exp x - exp y).
Proof. apply has_rising; apply exp_increasing. Qed.

Lemma ln_rises s x y : x > 0 -> y > 0 -> has s (x - y) <-> has s (ln x - ln y).
Proof. intros. apply has_rising; now apply ln_increasing. Qed.

Lemma atan_rises s x y : has s (x - y) <-> has s (atan x - atan y).
Proof. apply has_rising; apply atan_increasing. Qed.

Lemma atan_mirror {x y} : x = - y -> atan x = - atan y.
Proof. intros ->. apply atan_opp. Qed.

Lemma asin_mirror {x y} : x = - y -> asin x = - asin y.
Proof. intros ->. apply asin_opp. Qed.

Lemma atan_range x : atan x > - PI / 2 /\ atan x < PI / 2.
Proof. apply atan_bound. Qed.

Lemma PI_range : PI > 3 /\ PI <= 4.
Proof. generalize PI2_3_2 PI_4. lra. Qed.

Lemma sin_range x : sin x >= -1 /\ sin x <= 1.
Proof. generalize (SIN_bound x). lra. Qed.

Lemma cos_range x : cos x >= -1 /\ cos x <= 1.
Proof. generalize (COS_bound x). lra. Qed.

Lemma sin_positive x : x > 0 -> x < PI -> sin x > 0.
Proof. apply sin_gt_0. Qed.

Lemma cos_positive x : x > - (PI / 2) -> x < PI / 2 -> cos x > 0.
Proof. apply cos_gt_0. Qed.

Definition angle (a c s : R) : Prop := cos a = c /\ sin a = s.

Lemma angle_exists a : exists c s, angle a c s /\ s ^ 2 = 1 - c ^ 2.
Proof.
  exists (cos a), (sin a). repeat split. generalize (sin2_cos2 a). unfold Rsqr. lra.
Qed.

Lemma angle_sum {a b c d s t} :
  angle a c s -> angle b d t -> angle (a + b) (c * d - s * t) (s * d + c * t).
Proof. intros [<- <-] [<- <-]. split; [apply cos_plus | apply sin_plus]. Qed.

Lemma angle_opposite {a c s} : angle a c s -> angle (- a) c (- s).
Proof. intros [<- <-]. split; [apply cos_neg | apply sin_neg]. Qed.

Lemma angle_is {a b c d s t} : angle a c s -> a = b -> c = d -> s = t -> angle b d t.
Proof. now intros A <- <- <-. Qed.

Lemma angle_0 : angle 0 1 0. Proof. exact (conj cos_0 sin_0). Qed.
Lemma angle_PI2 : angle (PI / 2) 0 1. Proof. exact (conj cos_PI2 sin_PI2). Qed.
Lemma angle_PI4 : angle (PI / 4) (1 / sqrt 2) (1 / sqrt 2). Proof. exact (conj cos_PI4 sin_PI4). Qed.
Lemma angle_PI6 : angle (PI / 6) (sqrt 3 / 2) (1 / 2). Proof. exact (conj cos_PI6 sin_PI6). Qed.

Lemma angle_atan x : angle (atan x) (1 / sqrt (1 + x * x)) (x / sqrt (1 + x * x)).
Proof. exact (conj (cos_atan x) (sin_atan x)). Qed.

Lemma angle_asin x : x >= -1 -> x <= 1 -> angle (asin x) (sqrt (1 - x * x)) x.
Proof. split; [apply cos_asin | apply sin_asin]; lra. Qed.

Lemma cos_is {x a c s} : x = a -> angle a c s -> cos x = c.
Proof. now intros -> []. Qed.

Lemma sin_is {x a c s} : x = a -> angle a c s -> sin x = s.
Proof. now intros -> []. Qed.

Lemma abs_left {x} : x <= 0 -> Rabs x = - x.
Proof. apply Rabs_left1. Qed.
