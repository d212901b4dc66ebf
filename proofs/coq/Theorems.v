(* Both claims of Statement.v hold. *)
From mathcomp Require Import all_ssreflect ssralg.
From Tasep Require Import Statement Induction Stationarity.
Import GRing.Theory.
Local Open Scope ring_scope.

Theorem hat_relations_hold : hat_relations.
Proof. by move=> R q δ ε A given N; apply: (every_level given). Qed.

Theorem master_equation_holds : master_equation.
Proof.
move=> k R q δ ε A given Tr linear cyclic N L w labels.
apply: (balance linear cyclic (r q) (X δ ε A N) (Xhat q%:A δ ε A N)) => [K|i j i_L j_L].
  by rewrite /r /overtakes ltnn; case: K.
have as_number K J (x : R) : r q K J *: x = r q%:A K J * x.
  by rewrite /r; do 2?case: ifP => _; rewrite ?scale1r ?mul1r ?mulr_algl ?scale0r ?mul0r.
by rewrite !as_number; apply: hat_relations_hold; last 1 first; auto.
Qed.
