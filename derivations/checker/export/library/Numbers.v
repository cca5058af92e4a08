(* The `interval` and `integral` tactics of the Interval library, on Coq's own binary integers.
   As shipped they compute with machine integers and floats, whose laws are axioms. *)

From Coq Require Import Reals List.
From Coquelicot Require Import Coquelicot.
From Interval Require Specific_ops Specific_stdz Float_full Interval_helper Integral_helper.
From Replay Require Import Normal.

Module Floats := Specific_ops.SpecificFloat Specific_stdz.StdZRadix2.
Module Intervals := Float_full.FloatIntervalFull Floats.
Module Tactics := Integral_helper.IntegralTacticAux Floats Intervals.

Ltac interval :=
  let precision := eval vm_compute in (Floats.PtoP 80) in
  Tactics.IH.do_interval (@None R) (@nil R) precision 10%nat 0%nat false false
    Interval_helper.itm_naive.

Ltac enclose_Phi :=
  let precision := eval vm_compute in (Floats.PtoP 40) in
  unfold Phi, bell; Tactics.do_integral precision 10%nat 100%positive false false.
