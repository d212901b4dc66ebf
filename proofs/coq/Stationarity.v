(* From the hat relations to the master equation: the hats cancel around a ring.
   Nothing here depends on what the matrices and the hats are. *)
From mathcomp Require Import all_ssreflect ssralg zify.
From Tasep Require Import Statement Expand.
Import GRing.Theory.
Local Open Scope ring_scope.

Lemma next_cases L i : (i < L)%N -> next L i = if i.+1 == L then 0%N else i.+1.
Proof. by move=> ?; rewrite /next; case: eqP => [->|?]; rewrite ?modnn // modn_small //; lia. Qed.

Lemma sum_next (V : zmodType) L (f : nat -> V) :
  \sum_(0 <= i < L) f (next L i) = \sum_(0 <= i < L) f i.
Proof.
case: L => [|L]; first by rewrite !big_geq.
rewrite big_nat_recr // big_nat_recl //= addrC {1}/next modnn; congr (_ + _).
by apply: eq_big_nat => i ?; rewrite /next modn_small //; lia.
Qed.

Section Trace.
Context {k : comRingType} {R : algType k} {Tr : R -> k}.
Hypothesis linear : forall p x y, Tr (p *: x + y) = p * Tr x + Tr y.
Hypothesis cyclic : forall x y, Tr (x * y) = Tr (y * x).

Lemma Tr_sub x y : Tr (x - y) = Tr x - Tr y.
Proof. by rewrite addrC -scaleN1r linear mulN1r addrC. Qed.

Lemma Tr_scale p x : Tr (p *: x) = p * Tr x.
Proof. by rewrite -[p *: x]addr0 linear -(subrr x) Tr_sub subrr addr0. Qed.

(* Whatever stands at a bond, the other sites of the ring make one factor beside it. *)
Lemma around_bond L i (f : nat -> R) : (1 < L)%N -> (i < L)%N -> exists rest,
  forall g, (forall j, j != i -> j != next L i -> g j = f j) ->
  Tr (\prod_(0 <= j < L) g j) = Tr (g i * g (next L i) * rest).
Proof.
move=> long inside; rewrite next_cases //; case: eqP => [last_site|inner].
- exists (\prod_(1 <= j < i) f j) => g same.
  rewrite -last_site big_nat_recr //= cyclic big_ltn ?mulrA; last by lia.
  by congr (Tr (_ * _)); apply: eq_big_nat => j ?; apply: same; lia.
- exists (\prod_(i.+2 <= j < L) f j * \prod_(0 <= j < i) f j) => g same.
  rewrite (@big_cat_nat _ _ _ i) //=; last by lia.
  rewrite cyclic big_ltn // big_ltn ?mulrA; last by lia.
  by congr (Tr (_ * _ * _)); apply: eq_big_nat => j ?; apply: same; lia.
Qed.

Variables (rate : nat -> nat -> k) (X Xhat : nat -> R) (L : nat) (w : nat -> nat).
Hypothesis no_loops : forall K, rate K K = 0.
Hypothesis relations : forall i j, (i < L)%N -> (j < L)%N ->
  rate (w j) (w i) *: (X (w j) * X (w i)) - rate (w i) (w j) *: (X (w i) * X (w j))
  = X (w i) * Xhat (w j) - Xhat (w i) * X (w j).

Let weight w := Tr (\prod_(0 <= i < L) X (w i)).
Let hat_at i := Tr (\prod_(0 <= j < L) if j == i then Xhat (w j) else X (w j)).

Lemma net_flow i : (i < L)%N ->
  rate (w (next L i)) (w i) * weight (swap L i w) - rate (w i) (w (next L i)) * weight w
  = hat_at (next L i) - hat_at i.
Proof.
move=> inside; have := next_cases L i inside.
case: (ltnP 1 L) => [long|short] value; last first.
  have -> : next L i = i by move: value; case: eqP; lia.
  by rewrite no_loops !mul0r !subrr.
have [differ also_inside] : (next L i == i) = false /\ (next L i < L)%N.
  by move: value; case: ifP; lia.
have [rest at_bond] := around_bond L i (fun j => X (w j)) long inside.
rewrite /weight /hat_at /swap !at_bond //;
  try by move=> j /negPf first_site /negPf second_site; rewrite ?first_site ?second_site.
rewrite !eqxx (eq_sym i) differ -!Tr_scale -!Tr_sub !(scalerAl _ _ rest) -!mulrBl.
by rewrite relations.
Qed.

Lemma balance :
  \sum_(0 <= i < L) rate (w (next L i)) (w i) * weight (swap L i w)
  = \sum_(0 <= i < L) rate (w i) (w (next L i)) * weight w.
Proof.
apply: subr0_eq; rewrite -sumrB.
under eq_big_nat => i /andP[_ inside] do rewrite net_flow //.
by rewrite sumrB sum_next subrr.
Qed.
End Trace.
