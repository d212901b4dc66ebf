(* The hat relations, by induction on the number of species. *)
From mathcomp Require Import all_ssreflect ssralg zify.
From Tasep Require Import Statement Expand Blocks.
Import GRing.Theory.
Local Open Scope ring_scope.

Section Levels.
Context {R : ringType} {q : R} {δ ε A : nat -> nat -> R} (given : rules q δ ε A).
Local Notation a := (a δ ε A).
Local Notation X := (X δ ε A).
Local Notation Xhat := (Xhat q δ ε A).

Definition letters n s := [:: δ n s; ε n s; A n s].

Lemma comm_q x : GRing.comm x q.
Proof. exact/esym/(q_is_a_scalar _ _ _ _ given). Qed.

Lemma comm_r x K J : GRing.comm x (r q K J).
Proof.
by rewrite /r; do 2?case: ifP => _; [apply: commr1 | apply: comm_q | apply: commr0].
Qed.

Lemma comm_c x K : GRing.comm x (c q K).
Proof. by rewrite /c; case: ifP => _; [apply/commrB/commr1/comm_q | apply: commr0]. Qed.

Lemma comm_a x n K M : (forall s, {in letters n s, forall y, GRing.comm x y}) ->
  GRing.comm x (a n K M).
Proof.
move=> passes; rewrite /Statement.a; case: ifP => _; first exact: commr0.
apply: commr_prod => s _; rewrite /factor.
by do 3?case: ifP => _; try exact: commr1; apply: (passes s); rewrite !inE eqxx ?orbT.
Qed.

Lemma blocks_commute n m K M J P : n <> m -> GRing.comm (a n K M) (a m J P).
Proof.
move=> differ; apply: comm_a => t y of_m; apply/commr_sym/comm_a => s x of_n.
by apply: (slots_commute _ _ _ _ given _ _ _ _ _ _ _ of_m of_n); apply/eqP => -[]; lia.
Qed.

(* The blocks of a level commute with the matrices and hats of the levels below it. *)
Lemma comm_X N K M n J : (n < N)%N -> GRing.comm (a N K M) (X n J).
Proof.
elim: n J => [|n IH] J below /=; first exact: commr1.
by apply: commr_sum => P _; apply: commrM; [apply: blocks_commute | apply: IH]; lia.
Qed.

Lemma comm_Xhat N K M n J : (n < N)%N -> GRing.comm (a N K M) (Xhat n J).
Proof.
elim: n J => [|n IH] J below /=; first exact/commrB/comm_q/commr1.
apply: commrD; first by apply: commrM; [apply: comm_c | apply: (comm_X _ _ _ n.+1)].
by apply: commr_sum => P _; apply: commrM; [apply: blocks_commute | apply: IH]; lia.
Qed.

(* Σ_M a_KM ⊗ Y_M, and Σ_MP f(M, P). *)
Definition lift N K (Y : nat -> R) := \sum_(M < N) a N K M * Y M.
Definition double N (f : nat -> nat -> R) := \sum_(M < N) \sum_(P < N) f M P.

Lemma lift_product N K J Y Z : (forall M P, GRing.comm (a N J P) (Y M)) ->
  lift N K Y * lift N J Z = double N (fun M P => a N K M * a N J P * (Y M * Z P)).
Proof.
move=> passes; rewrite big_distrlr; apply: eq_bigr => M _; apply: eq_bigr => P _ /=.
by rewrite -!mulrA (mulrA (Y M)) -passes !mulrA.
Qed.

Lemma double_add N f g : double N f + double N g = double N (fun M P => f M P + g M P).
Proof. by rewrite -big_split; apply: eq_bigr => M _; rewrite -big_split. Qed.

Lemma double_scale N x f : x * double N f = double N (fun M P => x * f M P).
Proof. by rewrite mulr_sumr; apply: eq_bigr => M _; rewrite mulr_sumr. Qed.

Lemma double_sub N f g : double N f - double N g = double N (fun M P => f M P - g M P).
Proof. by rewrite -sumrB; apply: eq_bigr => M _; rewrite -sumrB. Qed.

Definition holds_at N := forall K J, (K <= N)%N -> (J <= N)%N ->
  r q J K * (X N J * X N K) - r q K J * (X N K * X N J) = X N K * Xhat N J - Xhat N K * X N J.

(* The relations of level n remove the hats of that level from the right side at n + 1. *)
Lemma without_hats n K J : holds_at n ->
  lift n.+1 K (X n) * lift n.+1 J (Xhat n) - lift n.+1 K (Xhat n) * lift n.+1 J (X n)
  = double n.+1 (fun M P =>
      r q M P * (a n.+1 K P * a n.+1 J M - a n.+1 K M * a n.+1 J P) * (X n M * X n P)).
Proof.
move=> below; set b := a n.+1.
rewrite !lift_product => [|*|*]; [|exact: comm_Xhat|exact: comm_X].
pose flow (f : nat -> nat -> R) := fun M P => r q M P * f M P * (X n M * X n P).
transitivity (double n.+1 (fun M P => flow (fun M P => b K P * b J M) P M)
              - double n.+1 (flow (fun M P => b K M * b J P))).
  rewrite !double_sub; apply: eq_bigr => -[M M_n] _; apply: eq_bigr => -[P P_n] _ /=.
  by rewrite -mulrBr -below // /flow -!(comm_r (_ * _) _ _ : b K M * _ * _ = _) -/b; expand.
rewrite {1}/double exchange_big -/(double _ _) double_sub.
by apply: eq_bigr => M _; apply: eq_bigr => P _; rewrite /flow; expand.
Qed.

Lemma next_level n : holds_at n -> holds_at n.+1.
Proof.
move=> below K J K_N J_N.
have hat L : Xhat n.+1 L = c q L * X n.+1 L + lift n.+1 L (Xhat n) by rewrite /lift /= !big_mkord.
have matrix L : X n.+1 L = lift n.+1 L (X n) by rewrite /lift /= big_mkord.
rewrite !hat !matrix mulrDr (mulrA _ (c q J)) comm_c.
move: (without_hats n K J below).
have products L L' := lift_product n.+1 L L' (X n) (X n) (fun M P => comm_X _ L' P n M (ltnSn n)).
move: (products J K) (products K J).
move: (lift _ K (X n)) (lift _ J (X n)) (lift _ K (Xhat n)) (lift _ J (Xhat n)).
move=> XK XJ hatK hatJ JK KJ hats.
apply/subr0_eq.
transitivity (r q J K * (XJ * XK) + (c q K - c q J - r q K J) * (XK * XJ)
              - (XK * hatJ - hatK * XJ)); first by expand.
rewrite hats JK KJ !double_scale double_add double_sub.
apply: big1 => -[M M_N] _; apply: big1 => -[P P_N] _ /=.
rewrite -[RHS](mul0r (X n M * X n P)) -(step_identity given n.+1 K J M P) //.
by expand.
Qed.

Lemma every_level N : holds_at N.
Proof.
elim: N => [|n]; last exact: next_level.
by move=> [|?] [|?] // _ _; rewrite /r /=; expand.
Qed.
End Levels.
