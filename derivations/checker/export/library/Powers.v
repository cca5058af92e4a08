(* Powers of a base that may be zero or negative. *)

From Coq Require Import Reals Psatz.
From Coquelicot Require Import Coquelicot.
From Replay Require Import Algebra.
Open Scope R_scope.

(* For a whole exponent, the cosine is 1 or -1. See `power_is_pow`. *)
Definition power (x y : R) : R :=
  if Rlt_dec 0 x then Rpower x y
  else if Rlt_dec x 0 then Rpower (- x) y * cos (y * PI)
  else if Req_EM_T y 0 then 1 else 0.

Definition has_power (x y : R) : Prop :=
  x > 0 \/ x >= 0 /\ y >= 0 \/ is_integer y /\ (x <> 0 \/ y >= 0).

Local Ltac by_cases :=
  intros; unfold power; repeat (destruct Rlt_dec; try lra); try (destruct Req_EM_T; try lra); easy.

Lemma power_above {x} y : x > 0 -> power x y = Rpower x y. Proof. by_cases. Qed.
Lemma power_below {x} y : x < 0 -> power x y = Rpower (- x) y * cos (y * PI). Proof. by_cases. Qed.
Lemma power_of_0 {x y} : x = 0 -> y > 0 -> power x y = 0. Proof. by_cases. Qed.
Lemma power_0_0 {x y} : x = 0 -> y = 0 -> power x y = 1. Proof. by_cases. Qed.

Lemma power_is_pow x n : power x (INR n) = x ^ n.
Proof.
  destruct (Rtotal_order x 0) as [A|[->|A]].
  - rewrite power_below, Rpower_pow by lra. induction n as [|n B].
    + simpl. rewrite Rmult_0_l, cos_0. ring.
    + rewrite S_INR, Rmult_plus_distr_r, Rmult_1_l, neg_cos. simpl. rewrite <- B. ring.
  - destruct n as [|n]; [now apply power_0_0|].
    rewrite power_of_0; [simpl; ring | easy | apply lt_0_INR; lia].
  - now rewrite power_above, Rpower_pow.
Qed.

Lemma slope_power (x y : R) :
  x > 0 \/ is_integer y /\ y >= 1 -> is_derive (fun z : R => power z y) x (y * power x (y - 1)).
Proof.
  intros [A|[[k ->] A]].
  - rewrite power_above by exact A. apply (is_derive_ext_loc (fun z => Rpower z y)).
    + generalize (open_gt 0 x A). apply filter_imp. intros. now rewrite power_above.
    + now apply is_derive_Reals, derivable_pt_lim_power.
  - apply Rge_le, le_IZR in A. replace k with (Z.of_nat (S (Z.to_nat (k - 1)))) by lia.
    rewrite <- INR_IZR_INZ. generalize (Z.to_nat (k - 1)). intros n.
    replace (INR (S n) - 1) with (INR n) by (rewrite S_INR; ring). rewrite power_is_pow.
    apply (is_derive_ext (fun z => z ^ S n)); [intros; now rewrite power_is_pow|].
    apply is_derive_Reals, (derivable_pt_lim_pow x (S n)).
Qed.

Lemma integer_literal n : is_integer (IZR n). Proof. now exists n. Qed.

Lemma integer_neg {x} : is_integer x -> is_integer (- x).
Proof. intros [n ->]. rewrite <- opp_IZR. apply integer_literal. Qed.

Lemma integer_add {x y} : is_integer x -> is_integer y -> is_integer (x + y).
Proof. intros [n ->] [k ->]. rewrite <- plus_IZR. apply integer_literal. Qed.

Lemma integer_sub {x y} : is_integer x -> is_integer y -> is_integer (x - y).
Proof. intros A B. exact (integer_add A (integer_neg B)). Qed.

Lemma integer_mul {x y} : is_integer x -> is_integer y -> is_integer (x * y).
Proof. intros [n ->] [k ->]. rewrite <- mult_IZR. apply integer_literal. Qed.

Lemma half_turns {n} : is_integer n -> exists c, angle (n * PI) c 0 /\ c ^ 2 = 1.
Proof.
  intros [k ->]. assert (A : sin (IZR k * PI) = 0) by (apply sin_eq_0_1; now exists k).
  exists (cos (IZR k * PI)). repeat split; [exact A|].
  generalize (sin2_cos2 (IZR k * PI)). rewrite A. unfold Rsqr. lra.
Qed.
