(* The rules of differentiation, in a form that composes into one term. *)

From Coq Require Import Reals Psatz.
From Coquelicot Require Import Coquelicot.
From Replay Require Import Signs Normal.
Open Scope R_scope.

Lemma derive_is {f : R -> R} {x d e : R} : is_derive f x d -> d = e -> is_derive f x e.
Proof. now intros A <-. Qed.

Lemma derive_exists {f : R -> R} {x d : R} : is_derive f x d -> ex_derive f x.
Proof. now exists d. Qed.

Lemma derive_const (c x : R) : is_derive (fun _ : R => c) x 0.
Proof. now auto_derive. Qed.

Lemma derive_id (x : R) : is_derive (fun y : R => y) x 1.
Proof. now auto_derive. Qed.

Section Rules.
  Context {f g : R -> R} {x d e : R} (F : is_derive f x d).

  Local Ltac by_rules :=
    auto_derive; [repeat split; eauto using derive_exists |];
    repeat match goal with A : is_derive ?h x ?v |- _ =>
      rewrite (is_derive_unique (fun y : R => h y) x v A) end; try (field; assumption).

  Lemma derive_neg : is_derive (fun y : R => - f y) x (- d).
  Proof. by_rules. Qed.

  Lemma derive_times c : is_derive (fun y : R => c * f y) x (c * d).
  Proof. by_rules. Qed.

  Lemma derive_by c : is_derive (fun y : R => f y * c) x (d * c).
  Proof. by_rules. Qed.

  Lemma derive_over c : is_derive (fun y : R => f y / c) x (d / c).
  Proof. exact (derive_by (/ c)). Qed.

  Lemma derive_chain : is_derive g (f x) e -> is_derive (fun y : R => g (f y)) x (d * e).
  Proof. intros G. exact (is_derive_comp g f x e d G F). Qed.

  Context (G : is_derive g x e).

  Lemma derive_add : is_derive (fun y : R => f y + g y) x (d + e).
  Proof. by_rules. Qed.

  Lemma derive_sub : is_derive (fun y : R => f y - g y) x (d - e).
  Proof. by_rules. Qed.

  Lemma derive_mul : is_derive (fun y : R => f y * g y) x (d * g x + f x * e).
  Proof. by_rules. Qed.

  Lemma derive_div : g x <> 0 -> is_derive (fun y : R => f y / g y) x ((d - f x / g x * e) / g x).
  Proof. intros. by_rules. Qed.
End Rules.

Lemma slope_pow n k (x : R) :
  IZR (Z.of_nat n) = k -> is_derive (fun y : R => y ^ n) x (k * x ^ pred n).
Proof. intros <-. rewrite <- INR_IZR_INZ. apply is_derive_Reals, derivable_pt_lim_pow. Qed.

Lemma slope_exp (x : R) : is_derive exp x (exp x). Proof. apply is_derive_exp. Qed.
Lemma slope_sin (x : R) : is_derive sin x (cos x). Proof. apply is_derive_sin. Qed.
Lemma slope_cos (x : R) : is_derive cos x (- sin x). Proof. apply is_derive_cos. Qed.
Lemma slope_Phi (x : R) : is_derive Phi x (bell x). Proof. apply Phi_slope. Qed.

Lemma slope_atan (x : R) : is_derive atan x (1 / (1 + x ^ 2)).
Proof. auto_derive; [easy | field; nra]. Qed.

Lemma slope_log (x : R) : x > 0 -> is_derive ln x (1 / x).
Proof. intros. auto_derive; [easy | field; lra]. Qed.

Lemma slope_sqrt (x : R) : x > 0 -> is_derive sqrt x (1 / (2 * sqrt x)).
Proof. intros. now auto_derive. Qed.

Lemma slope_abs (x : R) : x <> 0 -> is_derive Rabs x (x / Rabs x).
Proof.
  intros A. auto_derive; [easy|]. destruct (Rdichotomy _ _ A).
  - rewrite sign_eq_m1, Rabs_left by lra. now field.
  - rewrite sign_eq_1, Rabs_right by lra. now field.
Qed.

Lemma slope_asin (x : R) : x > -1 -> x < 1 -> is_derive asin x (1 / sqrt (1 - x ^ 2)).
Proof.
  intros A B. apply is_derive_Reals. rewrite <- Rsqr_pow2.
  exact (derive_pt_eq_1 _ _ _ _ (derive_pt_asin x (conj A B))).
Qed.
