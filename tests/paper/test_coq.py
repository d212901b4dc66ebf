"""That proofs/coq/Statement.v says what the package means. `make -C proofs/coq` proves it."""

import re
import shutil
import subprocess

import pytest

from tasep_algebra import Ansatz, reduce
from tests.conftest import ROOT

FOLDER = ROOT / "proofs" / "coq"
STATEMENT = (FOLDER / "Statement.v").read_text(encoding="utf-8")

UNFOLD = """
Set Printing Depth 1000000.
Ltac unfolded x :=
  have: x = x; [
    rewrite /Xhat /X /a ?unlock;
    cbv -[GRing.add GRing.mul GRing.opp GRing.one GRing.zero GRing.Ring.zmodType GRing.Ring.sort];
    match goal with |- ?formula = _ => idtac "[" formula "]" end; reflexivity
  | move=> _].
Goal forall (R : ringType) (q : R) (δ ε A : nat -> nat -> R), True.
move=> R q δ ε A.
"""

# At q = 0 the integers δ = 1, ε = ±1 and A = 0 obey the rules, and are enough to tell.
COUNTEREXAMPLE = """
From mathcomp Require Import ssrint.
Goal ~ hat_relations.
pose letter (x : int) (n s : nat) := x.
move=> /(_ int_Ring 0 (letter 1) (letter ({epsilon})) (letter 0)) claim.
have given : rules 0 (letter 1) (letter ({epsilon})) (letter 0).
  by split=> // *; apply: GRing.mulrC.
move: (claim given 2%N {K}%N {J}%N isT isT); rewrite /Xhat /X /a unlock; vm_compute.
discriminate.
Qed.
"""


@pytest.fixture
def coq(tmp_path):
    """Compiles a source, and returns the finished process."""

    def call(source):
        (tmp_path / "Probe.v").write_text(source, encoding="utf-8")
        command = ["coqc", "-w", "none", "Probe.v"]
        return subprocess.run(command, cwd=tmp_path, capture_output=True, encoding="utf-8")

    if not shutil.which("coqc") or call("From mathcomp Require ssrint.").returncode:
        pytest.skip("Coq with MathComp is not installed")
    return call


def as_tensors(formula, N):
    """Puts each letter "δ n s" in its slot. The slots of level N come first."""
    slots = [(n, s) for n in range(N, 1, -1) for s in range(1, n)]

    def tensor(match):
        place = slots.index((int(match[2]), int(match[3])))
        return "(" + " ⊗ ".join(match[1] if n == place else "1" for n in range(len(slots))) + ")"

    return re.sub(r"([δεA]) (\d) (\d)", tensor, " ".join(formula.replace("%N", "").split()))


@pytest.mark.slow
def test_the_definitions_unfold_to_our_matrices_hats_and_rates(coq):
    expected = []
    for N in range(5):
        ansatz = Ansatz(N, "q")
        for K in range(N + 1):
            expected.append((f"X δ ε A {N} {K}", N, ansatz.X[K]))
            expected.append((f"Xhat q δ ε A {N} {K}", N, ansatz.hat[K]))
    expected += [
        (f"r q {K} {J}", 0, ansatz.hierarchy.rate(K, J)) for K in range(5) for J in range(5)
    ]
    requests = "".join(f"unfolded ({term}).\n" for term, _, _ in expected)
    done = coq(STATEMENT + UNFOLD + requests + "Abort.")
    assert done.returncode == 0, done.stderr
    formulas = re.findall(r"\[(.*?)\]", done.stdout, re.DOTALL)
    for formula, (term, N, value) in zip(formulas, expected, strict=True):
        assert not reduce(as_tensors(formula, N), q="q") - value, term


@pytest.mark.slow
@pytest.mark.parametrize(
    ("old", "new", "epsilon", "K", "J"),
    [
        ("X K * Xhat J - Xhat K * X J", "X K * Xhat J + Xhat K * X J", 1, 1, 1),
        ("(X J * X K) - r q K J", "(X J * X K) + r q K J", 1, 1, 0),
        ("then q - 1 else", "then q + 1 else", 1, 1, 0),
        ("c K * X N K +", "- c K * X N K +", 1, 1, 0),
        ("δ n s) + (1 - q)", "δ n s) - (1 - q)", -1, 1, 0),
    ],
)
def test_the_statement_is_false_with_one_sign_changed(coq, old, new, epsilon, K, J):
    assert STATEMENT.count(old) == 1
    done = coq(STATEMENT.replace(old, new) + COUNTEREXAMPLE.format(epsilon=epsilon, K=K, J=J))
    assert done.returncode == 0, done.stderr


@pytest.mark.slow
def test_the_counterexample_does_not_touch_the_true_statement(coq):
    done = coq(STATEMENT + COUNTEREXAMPLE.format(epsilon=1, K=1, J=0))
    last_step = (STATEMENT + COUNTEREXAMPLE).splitlines().index("discriminate.") + 1
    assert f"line {last_step}," in done.stderr


@pytest.mark.slow
def test_make_refuses_an_admitted_theorem(coq, tmp_path):
    for name in ("Makefile", "Assumptions.v", "Statement.v"):
        shutil.copy(FOLDER / name, tmp_path)
    for name in ("Expand", "Blocks", "Induction", "Stationarity"):
        (tmp_path / f"{name}.v").write_text("")
    (tmp_path / "Theorems.v").write_text(
        "From Tasep Require Import Statement.\n"
        "Theorem hat_relations_hold : hat_relations. Admitted.\n"
        "Theorem master_equation_holds : master_equation. Admitted.\n"
    )
    done = subprocess.run(["make"], cwd=tmp_path, capture_output=True, encoding="utf-8")
    assert done.returncode != 0
    assert "Axioms:" in done.stdout
