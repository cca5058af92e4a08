(* The signs that a real number may have, and how arithmetic combines them. *)

From Coq Require Import Bool Reals Psatz.
Open Scope R_scope.

Record signs := Signs { below : bool; level : bool; above : bool }.

Definition Neg := Signs true false false.
Definition Zero := Signs false true false.
Definition Pos := Signs false false true.
Definition Nonpos := Signs true true false.
Definition Nonzero := Signs true false true.
Definition Nonneg := Signs false true true.
Definition Any := Signs true true true.
Definition Absurd := Signs false false false.

Definition has (s : signs) (x : R) : Prop :=
  x < 0 /\ below s = true \/ x = 0 /\ level s = true \/ 0 < x /\ above s = true.

Definition compares (s : signs) (x y : R) : Prop :=
  match s with
  | Signs true false false => x < y
  | Signs false true false => x = y
  | Signs false false true => x > y
  | Signs true true false => x <= y
  | Signs true false true => x <> y
  | Signs false true true => x >= y
  | Signs true true true => True
  | Signs false false false => False
  end.

Definition among s t :=
  implb (below s) (below t) && implb (level s) (level t) && implb (above s) (above t).

Definition common s t := Signs (below s && below t) (level s && level t) (above s && above t).

Definition opposite s := Signs (above s) (level s) (below s).

Definition of_sum s t :=
  Signs (below s || below t)
    (level s && level t || below s && above t || above s && below t) (above s || above t).

Definition of_product s t :=
  Signs (below s && above t || above s && below t) (level s || level t)
    (below s && below t || above s && above t).

Definition of_power s n :=
  match n with
  | O => Pos
  | _ => if Nat.even n then Signs false (level s) (below s || above s) else s
  end.

Definition of_integer n := match n with Z0 => Zero | Zpos _ => Pos | Zneg _ => Neg end.

Local Ltac each_case :=
  unfold has in *; simpl in *;
  repeat match goal with
  | H : _ \/ _ |- _ => destruct H
  | H : _ /\ _ |- _ => destruct H
  end; try discriminate.

Local Ltac truth :=
  repeat match goal with H : _ = true |- _ => rewrite H end;
  simpl; rewrite ?orb_true_r; reflexivity.

Local Ltac conclude :=
  first [ left; split; [|truth]; nra | right; left; split; [|truth]; nra
        | right; right; split; [|truth]; nra ].

Lemma has_any x : has Any x.
Proof. unfold has; simpl. destruct (Rtotal_order x 0) as [|[|]]; auto. Qed.

Lemma has_among {s x} t : has s x -> among s t = true -> has t x.
Proof. destruct s as [[] [] []], t as [[] [] []]; try discriminate; intros; each_case; auto. Qed.

Lemma has_common {s t x} : has s x -> has t x -> has (common s t) x.
Proof. intros; each_case; try lra; conclude. Qed.

Lemma has_integer n : has (of_integer n) (IZR n).
Proof.
  destruct n; [right; left | right; right | left]; split; auto; now apply IZR_lt.
Qed.

Lemma has_opp {s x} : has s x -> has (opposite s) (- x).
Proof. intros; each_case; conclude. Qed.

Lemma has_add {s t x y} : has s x -> has t y -> has (of_sum s t) (x + y).
Proof. intros; destruct (Rtotal_order (x + y) 0) as [|[|]]; each_case; try lra; conclude. Qed.

Lemma has_sub {s t x y} : has s x -> has t y -> has (of_sum s (opposite t)) (x - y).
Proof. intros A B. exact (has_add A (has_opp B)). Qed.

Lemma has_mul {s t x y} : has s x -> has t y -> has (of_product s t) (x * y).
Proof. intros; each_case; conclude. Qed.

Lemma has_inv {s x} : has s x -> has s (/ x).
Proof.
  intros [[A B]|[[-> B]|[A B]]]; unfold has.
  - auto using Rinv_lt_0_compat.
  - rewrite Rinv_0; auto.
  - auto using Rinv_0_lt_compat.
Qed.

Lemma has_div {s t x y} : has s x -> has t y -> has (of_product s t) (x / y).
Proof. intros A B. exact (has_mul A (has_inv B)). Qed.

Lemma has_pow {s x} n : has s x -> has (of_power s n) (x ^ n).
Proof.
  assert (N : x < 0 -> if Nat.even n then 0 < x ^ n else x ^ n < 0).
  { intros A. induction n as [|n IH]; [simpl; lra|].
    rewrite Nat.even_succ, <- Nat.negb_even. destruct (Nat.even n); simpl; nra. }
  assert (P := pow_lt x n).
  destruct n as [|n]; [intros _; exact (has_integer 1)|].
  assert (O : x = 0 -> x ^ S n = 0) by (intros ->; simpl; ring).
  unfold of_power. revert N P O. generalize (x ^ S n), (Nat.even (S n)).
  intros y [] N P O [[A B]|[[A B]|[A B]]];
    (specialize (N A) || specialize (P A) || specialize (O A)); unfold has; simpl; conclude.
Qed.

(* A sum takes after its larger term. *)
Lemma has_larger {s x y} : has s x -> has Pos (x * x - y * y) -> has (common s Nonzero) (x + y).
Proof. intros; each_case; try (exfalso; nra); conclude. Qed.

Lemma has_no_smaller {s x y} :
  has s x -> has Nonneg (x * x - y * y) -> has (Signs (below s) true (above s)) (x + y).
Proof.
  intros; destruct (Rtotal_order (x + y) 0) as [|[|]]; each_case; try (exfalso; nra); conclude.
Qed.

Lemma has_same {s x y} : x = y -> has s y -> has s x.
Proof. now intros ->. Qed.

Lemma has_equal {s t x y} : has s y -> among s t = true -> x = y -> has t x.
Proof. intros A B ->. exact (has_among t A B). Qed.

Lemma has_gap s {x y} : compares s x y -> has s (x - y).
Proof.
  destruct s as [[] [] []], (Rtotal_order x y) as [|[|]]; simpl; intros; try lra;
    unfold has; simpl; conclude.
Qed.

Lemma by_gap t {s x y} : has s (x - y) -> among s t = true -> compares t x y.
Proof.
  intros A B. apply (has_among t A) in B. clear A.
  destruct t as [[] [] []]; each_case; auto; lra.
Qed.

Lemma by_sign t {s x} : has s x -> among s t = true -> compares t x 0.
Proof. intros A. apply by_gap. now rewrite Rminus_0_r. Qed.

Lemma has_rising (f : R -> R) {s x y} :
  (x < y -> f x < f y) -> (y < x -> f y < f x) -> has s (x - y) <-> has s (f x - f y).
Proof.
  intros A B. destruct (Rtotal_order x y) as [C|[->|C]];
    [specialize (A C) | | specialize (B C)]; split; intros; each_case; try lra; conclude.
Qed.

Lemma has_compared s {x} : compares s x 0 -> has s x.
Proof. intros A. rewrite <- (Rminus_0_r x). now apply has_gap. Qed.

Lemma has_factor {s x y} z : has s x -> among s Nonzero = true -> x = y * z -> has Nonzero y.
Proof.
  intros A B C. apply has_compared. intros ->. apply (by_sign Nonzero A B). lra.
Qed.

Lemma has_abs {s x} : has s x -> has (of_power s 2) (Rabs x).
Proof. intros. unfold Rabs. destruct Rcase_abs; each_case; try lra; conclude. Qed.

Lemma has_sqrt {s x} : has s x -> among s Nonneg = true -> has s (sqrt x).
Proof.
  intros A B. assert (C : x >= 0) by exact (by_sign Nonneg A B).
  destruct A as [[A _]|[[-> A]|[A D]]]; [lra | rewrite sqrt_0 |]; unfold has; auto using sqrt_lt_R0.
Qed.
