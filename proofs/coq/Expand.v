(* The tactic "expand" proves an equation that holds in every ring, commutative or not.
   It hands both sides to the standard library's verified normal form for such rings. *)
From Coq Require Import BinNums Morphisms.
From Coq Require Ncring_tac.
From mathcomp Require Import all_ssreflect ssralg.
Import GRing.Theory.
Local Open Scope ring_scope.

Section Soundness.
Variable R : ringType.

Definition operations : @Ncring.Ring_ops R 0 1 +%R *%R (fun x y => x - y) -%R eq.
Proof. by []. Qed.

Lemma laws : @Ncring.Ring _ _ _ _ _ _ _ _ operations.
Proof.
split; try by repeat intro; cbv in *; subst.
- exact: eq_equivalence.
- exact: add0r.
- exact: addrC.
- exact: addrA.
- exact: mul1r.
- exact: mulr1.
- exact: mulrA.
- exact: mulrDl.
- by move=> x y z; apply: mulrDr.
- exact: subrr.
Qed.

Definition soundness :=
  @Ncring_polynom.ring_correct Z R _ _ _ _ _ _ _ _ Ncring_initial.Zr _ _ _ _ _ _ _ operations laws
    _ (@Ncring_initial.gen_phiZ_morph _ _ _ _ _ _ _ _ _ laws)
    (@Ncring_tac.comm _ _ _ _ _ _ _ _ _ laws) _ Ncring_tac.Zeqb_ok N id _
    (@Ncring_polynom.mkpow_th R _ _ _ _ _ _ _ operations N id _ (fun _ _ => erefl)).
End Soundness.

(* Whatever is no sum, product or negation is an atom. *)
Ltac atoms t known :=
  lazymatch t with
  | 0 => known
  | 1 => known
  | - ?x => atoms x known
  | ?x + ?y => let known := atoms x known in atoms y known
  | ?x * ?y => let known := atoms x known in atoms y known
  | _ => constr:(t :: known)
  end.

Ltac position t known :=
  lazymatch known with
  | t :: _ => constr:(xH)
  | _ :: ?rest => let n := position t rest in constr:(BinPos.Pos.succ n)
  end.

Ltac reify t known :=
  let both operation x y :=
    let x := reify x known in let y := reify y known in constr:(operation x y) in
  lazymatch t with
  | 0 => constr:(Ring_polynom.PEc Z0)
  | 1 => constr:(Ring_polynom.PEc (Zpos xH))
  | - ?x => let x := reify x known in constr:(Ring_polynom.PEopp x)
  | ?x + ?y => both (@Ring_polynom.PEadd Z) x y
  | ?x * ?y => both (@Ring_polynom.PEmul Z) x y
  | _ => let n := position t known in constr:(Ring_polynom.PEX Z n)
  end.

Ltac expand :=
  lazymatch goal with |- @eq ?T ?left ?right =>
    let known := atoms left (@nil T) in
    let known := atoms right known in
    let left := reify left known in
    let right := reify right known in
    apply (soundness _ known left right); vm_compute; reflexivity
  end.
