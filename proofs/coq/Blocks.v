(* The identity between blocks on which the induction rests.

   A block is a_KM = ε_M P_K δ_K with P_K = A_1 ... A_(K-1), or P_K alone if K = M. The rules bring
   a product of two blocks into the order ε ε P P δ δ, at the price of powers of q that depend only
   on comparisons of the indices. What is left is a case split on those comparisons. *)
From mathcomp Require Import all_ssreflect ssralg zify.
From Tasep Require Import Statement Expand.
Import GRing.Theory.
Local Open Scope ring_scope.

Section Level.
Context {R : ringType} {q : R} {δ ε A : nat -> nat -> R} (given : rules q δ ε A) (N : nat).

Let q_if (b : bool) : R := if b then q else 1.

Lemma q_if_out b x y : x * (q_if b * y) = q_if b * (x * y).
Proof. by case: b; rewrite /= ?mul1r // !mulrA (q_is_a_scalar _ _ _ _ given). Qed.

Lemma apart s t x y : s <> t ->
  x \in [:: δ N s; ε N s; A N s] -> y \in [:: δ N t; ε N t; A N t] -> x * y = y * x.
Proof. by move=> differ; apply: (slots_commute _ _ _ _ given); apply/eqP => -[]. Qed.

(* Closes x * y = y * x for letters of the slots s and t. *)
Ltac by_apart s t := by apply: (apart s t); rewrite ?inE ?eqxx ?orbT //; lia.

(* The slots are 1 .. N - 1. The index of any other stands for "no such letter". *)
Let d k := if (0 < k < N)%N then δ N k else 1.
Let e m := if (0 < m < N)%N then ε N m else 1.
Let P K := \prod_(1 <= s < K) A N s.

Lemma P_succ K : P K.+1 = if (0 < K)%N then P K * A N K else P K.
Proof. by case: K => [|K]; rewrite /P; [rewrite !big_geq | rewrite big_nat_recr]. Qed.

Lemma d_commute k j : d k * d j = d j * d k.
Proof.
have [->|differ] // := eqVneq k j.
by rewrite /d; do 2 case: ifP => _; rewrite ?mul1r ?mulr1 //; by_apart k j.
Qed.

Lemma e_commute m p : e m * e p = e p * e m.
Proof.
have [->|differ] // := eqVneq m p.
by rewrite /e; do 2 case: ifP => _; rewrite ?mul1r ?mulr1 //; by_apart m p.
Qed.

Lemma P_commute K J : P K * P J = P J * P K.
Proof.
apply: commr_prod => s _; apply/commr_sym/commr_prod => t _.
by have [->|differ] // := eqVneq s t; by_apart s t.
Qed.

Lemma d_P k K : (K <= N)%N -> d k * P K = q_if (0 < k < K)%N * (P K * d k).
Proof.
elim: K => [|K IH] below; first by rewrite /P big_geq // ltn0 andbF /= !mul1r mulr1.
rewrite P_succ; case: (posnP K) => [K0|positive].
  by rewrite IH; [congr (q_if _ * _) | ]; lia.
rewrite mulrA IH -?mulrA; last by lia.
have [->|differ] := eqVneq k K.
  by rewrite /d positive below ltnn leqnn /= mul1r (δA_rule _ _ _ _ given) (q_if_out true).
congr (q_if _ * (_ * _)); first by lia.
by rewrite /d; case: ifP => _; rewrite ?mul1r ?mulr1 //; by_apart k K.
Qed.

Lemma P_e m K : (K <= N)%N -> P K * e m = q_if (0 < m < K)%N * (e m * P K).
Proof.
elim: K => [|K IH] below; first by rewrite /P big_geq // ltn0 andbF /= !mul1r mulr1.
rewrite P_succ; case: (posnP K) => [K0|positive].
  by rewrite IH; [congr (q_if _ * _) | ]; lia.
have passed : A N K * e m = q_if (m == K) * (e m * A N K).
  have [->|differ] := eqVneq m K; first by rewrite /e positive below (Aε_rule _ _ _ _ given).
  by rewrite /e; case: ifP => _; rewrite /= ?mul1r ?mulr1 //; by_apart K m.
rewrite -mulrA passed q_if_out (mulrA (P K)) IH -?mulrA; last by lia.
have [->|differ] := eqVneq m K; first by rewrite positive ltnn leqnn /= mul1r.
by rewrite /= mul1r; congr (q_if _ * _); lia.
Qed.

Let meet k p := (0 < p)%N && (k == p).

Lemma d_e k p : (p < N)%N ->
  d k * e p = q_if (meet k p) * (e p * d k) + (if meet k p then 1 - q else 0).
Proof.
move=> below; rewrite /meet /d /e below andbT.
case: (posnP p) => [_|positive] /=; first by rewrite !mul1r mulr1 addr0.
have [->|differ] := eqVneq k p; first by rewrite positive below (δε_rule _ _ _ _ given).
by case: ifP => _; rewrite /= addr0 !mul1r ?mulr1 //; by_apart k p.
Qed.

(* The index x of a letter of a_KM, which has no δ and no ε if K = M. *)
Let unless_equal (K M x : nat) := if K == M then 0%N else x.

Lemma first_slots K M t : (t <= N)%N -> ~~ (0 < M < K)%N ->
  \prod_(1 <= s < t) factor δ ε A N K M s
  = e (if (M < t)%N then unless_equal K M M else 0%N) * P (minn K t)
    * d (if (K < t)%N then unless_equal K M K else 0%N).
Proof.
have [e0 d0] : e 0 = 1 /\ d 0 = 1 by [].
move=> + nonzero; elim: t => [|t IH] below; first by rewrite minn0 /P !big_geq // !mulr1.
case: (posnP t) => [->|positive].
  have -> : P (minn K 1) = 1 by rewrite /P big_geq //; lia.
  rewrite big_geq // /unless_equal.
  by case: (K) (M) => [|?] [|?] /=; rewrite ?if_same e0 d0 !mulr1.
rewrite big_nat_recr //= IH /factor /unless_equal; last by lia.
rewrite [(K < t.+1)%N]ltnS [(M < t.+1)%N]ltnS (eq_sym M K).
case: (ltngtP t K) => [early|late|same] /=.
- have -> : minn K t.+1 = t.+1 by lia.
  rewrite P_succ positive d0 !mulr1 mulrA; congr (e _ * _ * _).
  by case: (ltngtP M t) => // ?; lia.
- have -> : minn K t.+1 = K by lia.
  case: (ltngtP t M) => [_|_|same] /=; rewrite ?mulr1 // -same (ltn_eqF late) /=.
  have -> : ε N t = e t by rewrite /e positive below.
  rewrite e0 mul1r -mulrA d_e // /meet (ltn_eqF late) andbF /= mul1r addr0 mulrA P_e; last by lia.
  by rewrite (leq_gtF (ltnW late)) andbF /= mul1r.
- rewrite -same (minn_idPl (leqnSn t)) d0 mulr1.
  case: (ltngtP t M) => [_|_|_] /=; rewrite ?if_same ?d0 ?mulr1 //;
    by rewrite /d positive below.
Qed.

Lemma block_form K M : (K <= N)%N -> (M < N)%N ->
  a δ ε A N K M
  = if (0 < M < K)%N then 0 else e (unless_equal K M M) * P K * d (unless_equal K M K).
Proof.
move=> K_N M_N; rewrite /a; case: ifPn => // nonzero.
rewrite first_slots // M_N (minn_idPl K_N); congr (_ * _).
case: ltnP => // last_label; rewrite /unless_equal; case: (K == M) => //.
by rewrite /d (leq_gtF last_label) andbF.
Qed.

Definition ordered Q m p k j := e m * e p * Q * (d k * d j).

Lemma ordered_e Q m p k j : ordered Q m p k j = ordered Q p m k j.
Proof. by rewrite /ordered e_commute. Qed.

Lemma ordered_d Q m p k j : ordered Q m p k j = ordered Q m p j k.
Proof. by rewrite /ordered d_commute. Qed.

Lemma product_form m K k p J j : (K <= N)%N -> (J <= N)%N -> (p < N)%N ->
  e m * P K * d k * (e p * P J * d j)
  = q_if (meet k p) * (q_if (0 < p < K)%N * (q_if (0 < k < J)%N * ordered (P K * P J) m p k j))
    + (if meet k p then 1 - q else 0) * ordered (P K * P J) m 0 0 j.
Proof.
move=> K_N J_N p_N.
have -> : e m * P K * d k * (e p * P J * d j) = e m * P K * (d k * e p * (P J * d j)) by expand.
rewrite d_e // mulrDl mulrDr; congr (_ + _).
  rewrite -(mulrA (q_if _)) q_if_out; congr (_ * _).
  have -> : e m * P K * (e p * d k * (P J * d j)) = e m * (P K * e p * (d k * P J * d j)) by expand.
  rewrite P_e // d_P // -!(mulrA (q_if _)) q_if_out; congr (_ * _).
  by rewrite 2!q_if_out /ordered !mulrA.
have -> : ordered (P K * P J) m 0 0 j = e m * P K * (P J * d j).
  by rewrite /ordered /e /d /=; expand.
case: ifP => _; last by expand.
by rewrite !mulrBl mulrBr (q_if_out true) !mul1r.
Qed.

(* Decides one comparison of the goal in each possible way, and drops what contradicts. *)
Ltac compare_indices :=
  let is_index x := first [is_var x | constr_eq x 0%N] in
  let split_on x y := is_index x; is_index y; case: (ltngtP x y) => ?; try (exfalso; lia) in
  match goal with
  | |- context [?x == ?y] => split_on x y
  | |- context [(?x < ?y)%N] => split_on x y
  end; rewrite /= ?andbF ?andbT /=.

(* Spells alike the ordered products that are equal. *)
Ltac match_products :=
  repeat match goal with
  | |- context [ordered ?Q ?m ?p] =>
    assert_fails constr_eq m p;
    lazymatch goal with |- context [ordered Q p m] => rewrite !(ordered_e Q p m) end
  | |- context [ordered ?Q _ _ ?k ?j] =>
    assert_fails constr_eq k j;
    lazymatch goal with |- context [ordered Q _ _ j k] => rewrite !(ordered_d Q _ _ j k) end
  end.

(* M' is the index that docs/mathematics.md calls P. *)
Lemma step_identity K J M M' : (K <= N)%N -> (J <= N)%N -> (M < N)%N -> (M' < N)%N ->
  let a := a δ ε A N in
  r q J K * (a J M * a K M') - r q M M' * (a K M' * a J M)
  + (r q M M' - r q K J + c q K - c q J) * (a K M * a J M') = 0.
Proof.
move=> K_N J_N M_N M'_N /=.
have in_range L x : (x < N)%N -> (unless_equal L x x < N)%N.
  by rewrite /unless_equal; case: ifP; lia.
have or_zero (b b' : bool) (x y : R) :
    (if b then 0 else x) * (if b' then 0 else y) = if b || b' then 0 else x * y.
  by case: b; case: b'; rewrite ?mul0r ?mulr0.
rewrite !block_form // !or_zero !product_form ?in_range // (P_commute J K).
move: (P K * P J) => Q {in_range or_zero K_N J_N M_N M'_N}.
rewrite /r /overtakes /c /meet /unless_equal /q_if.
by (repeat compare_indices); subst; match_products; expand.
Qed.
End Level.
