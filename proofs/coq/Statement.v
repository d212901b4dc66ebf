(* The matrix ansatz of Evans, Ferrari and Mallick (arXiv:0807.0327, section 5), with backward
   hops at the rate q, and the two claims about it. Theorems.v proves both. The paper has q = 0.

   Reading aid: "n.+1" is n + 1, "%N" marks a comparison of indices, and "->" is "implies".
   A product runs from left to right, and is 1 if it is empty. *)
From mathcomp Require Import all_ssreflect ssralg.
Local Open Scope ring_scope.

(* The process. Label 0 is a hole, and r q K J is the rate of K J -> J K. *)
Definition overtakes (K J : nat) := ((0 < K) && ((K < J) || (J == 0)))%N.

Definition r {R : ringType} (q : R) (K J : nat) : R :=
  if overtakes K J then 1 else if overtakes J K then q else 0.

Section Ansatz.
(* δ n s is δ in slot s of level n, with 1 in all other slots; and so are ε n s and A n s.
   So a tensor product is an ordinary product of letters from different slots. For the slots
   that a given N does not use, take δ = ε = 1 and A = 0, which obey the rules. *)
Context {R : ringType} (q : R) (δ ε A : nat -> nat -> R).

Record rules : Prop := {
  δε_rule : forall n s, δ n s * ε n s = q * (ε n s * δ n s) + (1 - q);
  δA_rule : forall n s, δ n s * A n s = q * (A n s * δ n s);
  Aε_rule : forall n s, A n s * ε n s = q * (ε n s * A n s);
  q_is_a_scalar : forall x, q * x = x * q;
  slots_commute : forall n s m t x y, (n, s) != (m, t) ->
    x \in [:: δ n s; ε n s; A n s] -> y \in [:: δ m t; ε m t; A m t] -> x * y = y * x;
}.

(* The block a_KM of level N, and its factor in slot s. *)
Definition factor (N K M s : nat) : R :=
  if (s < K)%N then A N s
  else if (s == K) && (K != M) then δ N s
  else if (s == M) && (M != K) then ε N s
  else 1.

Definition a (N K M : nat) : R :=
  if (0 < M < K)%N then 0 else \prod_(1 <= s < N) factor N K M s.

Definition c (K : nat) : R := if K == 0%N then q - 1 else 0.

(* The matrices and the hats for N species. *)
Fixpoint X (N K : nat) : R :=
  if N is n.+1 then \sum_(0 <= M < N) a N K M * X n M else 1.

Fixpoint Xhat (N K : nat) : R :=
  if N is n.+1 then c K * X N K + \sum_(0 <= M < N) a N K M * Xhat n M else 1 - q.

End Ansatz.

(* Claim 1. The hat relations hold in any ring whose letters obey the rules. *)
Definition hat_relations : Prop :=
  forall (R : ringType) (q : R) δ ε A, rules q δ ε A ->
  forall N K J, (K <= N)%N -> (J <= N)%N ->
  let X := X δ ε A N in
  let Xhat := Xhat q δ ε A N in
  r q J K * (X J * X K) - r q K J * (X K * X J) = X K * Xhat J - Xhat K * X J.

(* A ring has the sites 0 .. L - 1, and the configuration w has the label w i at site i.
   swap L i w exchanges the labels at site i and at the next one. *)
Definition next (L i : nat) := (i.+1 %% L)%N.

Definition swap (L i : nat) (w : nat -> nat) (j : nat) :=
  if j == i then w (next L i) else if j == next L i then w i else w j.

(* Claim 2. For any linear trace, the flow into each configuration equals the flow out of it.
   The numbers are k, "p *: x" is the number p times x, and "q%:A" is q times the identity. *)
Definition master_equation : Prop :=
  forall (k : comRingType) (R : algType k) (q : k) δ ε A, rules (q%:A : R) δ ε A ->
  forall Tr : R -> k,
    (forall p x y, Tr (p *: x + y) = p * Tr x + Tr y) ->
    (forall x y, Tr (x * y) = Tr (y * x)) ->
  forall N L w, (forall i, i < L -> w i <= N)%N ->
  let weight w := Tr (\prod_(0 <= i < L) X δ ε A N (w i)) in
  \sum_(0 <= i < L) r q (w (next L i)) (w i) * weight (swap L i w)
    = \sum_(0 <= i < L) r q (w i) (w (next L i)) * weight w.
