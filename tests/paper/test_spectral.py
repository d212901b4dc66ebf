"""The matrices X_K(x) of the paper's process: notation, exchange relations and their proofs."""

import json
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from itertools import product

import pytest

from tasep_algebra import (
    Ansatz,
    InputError,
    TasepAlgebraError,
    certificate,
    checker,
    derivation,
    parse,
    prove,
    reduce,
    substitute,
    to_latex,
    to_text,
    verify,
)
from tasep_algebra.algebra.notation.printer import to_string
from tasep_algebra.algebra.scalars.rational_function import parameter
from tests.documents.derivations.test_derivations import assert_every_line_is_true

x, y, q = map(parameter, "xyq")


def spectral(text, species=2, **more):
    return parse(text, q="q", species=species, spectral=True, **more)


def test_the_matrices_of_two_species():
    # By hand from X_0(x) = 1 and X_1(x) = x at level 1.
    expected = ("1 + x ε", "x δ + x^2", "x A")
    assert tuple(map(spectral, expected)) == Ansatz(2, "q", spectral=True).X


@pytest.mark.parametrize("N", range(5))
def test_at_1_they_are_the_papers_matrices(N):
    found = [substitute(X, {"x": 1}) for X in Ansatz(N, "q", spectral=True).X]
    assert tuple(found) == Ansatz(N, "q").X


@pytest.mark.slow
@pytest.mark.parametrize("N", [2, 3])
def test_the_relations_as_they_are_published(N):
    def holds(text):
        return prove(text, q="q", species=N, spectral=True).proved

    for K, J in product(range(N + 1), repeat=2):
        a, b = f"X_{K}", f"X_{J}"
        overtakes = K > 0 and (J > K or J == 0)
        first = f"(x - q y) {a}(y) {b}(x) = (1-q) y {a}(x) {b}(y) + q (x-y) {b}(x) {a}(y)"
        second = f"(x - q y) {b}(y) {a}(x) = (1-q) x {b}(x) {a}(y) + (x-y) {a}(x) {b}(y)"
        assert holds(f"{a}(y) {b}(x) = {a}(x) {b}(y)") == (K == J)
        assert K == J or holds(first) == holds(second) == overtakes
        assert holds(f"Xhat_{K} = (1 - q) ({a}'(1) - {N - 1} {a})")


@pytest.mark.parametrize(
    ("text", "meaning"),
    [
        ("X_0(2)", "1 + 2 ε"),
        ("X_0 (q z)", "1 + q z ε"),
        (r"X_{0}\left(\frac{1}{x}\right)", "1 + ε/x"),
        (r"X_{0}{\left(x \right)}", "1 + x ε"),
        ("X_0(x)^2", "(1 + x ε)^2"),
        ("X_0(0) X_1(-1)", "1 - δ"),
        ("X_1^{(1)}(y)", "y"),
        ("X_1'(x) + X'_0(y)", "δ + 2 x + ε"),
        (r"X_1^{\prime}(1)", "δ + 2"),
        ("a_{10}(x) + a_{01}(x)", "x δ + ε"),
        ("X_0(<0|δ ε|0>)", "1 + (1 - q) ε"),
        ("X_2 (X_2 + δ)", "A (A + δ)"),
        ("X_2*(1 + x)", "(1 + x) A"),
        ("X_2 (x;q)_1", "(1 - x) A"),
        ("X_2", "A"),
        ("X_1^{(1)}'(x)", "1"),
        ("(X_0 X_2^2) ((1 + x) δ)", "(1 + x) E A A δ"),
    ],
)
def test_arguments(text, meaning):
    assert spectral(text) == spectral(meaning)
    (side, _) = prove(f"{text} = 0", q="q", species=2, spectral=True).sides
    assert all(spectral(to_string(side, style)) == spectral(text) for style in ("text", "latex"))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("X_1^2(x)", "two readings"),
        ("Xhat_1(x)", "a hat takes no argument"),
        ("X_1'", "a derivative needs one"),
        ("X_1(x, y)", "unexpected comma"),
        ("X_1(1/0)", "division by zero"),
        ("X_1(w)", "unknown name 'w'"),
    ],
)
def test_bad_arguments(text, cause):
    with pytest.raises(InputError, match=cause):
        spectral(text)


def test_a_value_prints_as_text_that_reads_back():
    value = spectral("X_1(x/y) X_0(z)", 3)
    assert spectral(to_text(value), 3) == spectral(to_latex(value), 3) == value


def test_without_the_option_an_argument_is_a_factor_and_gets_a_note(run):
    done = run("reduce", "X_0(2)", "--species", 2)
    assert done.out == "2 E\n" and "was read as a product" in done.err
    assert "was read as a product" in prove("X_0(2) = 2 X_0", species=2).notes[0]
    assert not run("reduce", "X_0*(2) + X_0(X_1)", "--species", 2).err
    assert "use --spectral" in run("reduce", "X_0(x)", "--species", 2).err
    assert reduce("X_0(2)^2", species=2) == reduce("4 X_0", species=2)


def test_names_that_clash(run):
    assert "x is a spectral parameter" in run("verify", 2, "--spectral", "--q", "x").err
    assert run("matrices", 2, "--spectral", "--hat").status == 2
    assert "has no spectral parameter" in run("verify", "open-asep", "--spectral").err
    assert run("reduce", "(x + D) (y + E)", "--spectral").out == "x y + (1 + y) D + (1 + x) E\n"


@pytest.mark.slow
@pytest.mark.parametrize("method", ["direct", "induction"])
@pytest.mark.parametrize(
    ("N", "q", "algebra"),
    [(0, "q", None), (1, "q", None), (3, "q", "DEA"), (4, "q", None), (3, 1, None),
     (3, "-2/3", None), (3, 0, "standard")],
)  # fmt: skip
def test_one_level(N, q, algebra, method):
    report = verify(N, q=q, algebra=algebra, method=method, spectral=True)
    assert report.proved and len(report.relations) == (N + 1) ** 2
    assert len(report.exchange.yang_baxter) == (min(N, 3) + 1) ** 3
    assert checker.check_text(certificate(report)).startswith("Proved")


def test_every_level(run, tmp_path):
    found = run("verify", "all", "--spectral", "--certificate", "c.json", "--format", "json").json
    assert found["verdict"] == "proved" and len(found["cases"]) == 208
    assert len(found["yang_baxter"]) == 64 and all(o["holds"] for o in found["derivative"])
    statement = run("check", "c.json").out
    assert "for every N" in statement and "stay(0,0) * X[s](y) * X[t](x)" in statement
    data = json.loads((tmp_path / "c.json").read_text())
    data["claim"]["swaps"][-1][1] = ["+", "x", "y"]
    with pytest.raises(checker.Rejected, match="the induction step fails"):
        checker.check_text(json.dumps(data))


@pytest.mark.parametrize("top", [0, 2, "all"])
def test_a_certificate_whose_steps_hold_but_whose_base_fails_is_rejected(top):
    # Moving 1 from stay(K,K) to swap(K,K) leaves R and every step alone, but changes the norm.
    data = json.loads(certificate(verify(top, method="induction", spectral=True)))
    stays, swaps = data["claim"]["stays"][0], data["claim"]["swaps"][0]
    stays[1], swaps[1] = ["+", stays[1], ["-", "1"]], "1"
    with pytest.raises(checker.Rejected, match="level 0 fails"):
        checker.check_text(json.dumps(data))


def test_an_ansatz_and_an_executor():
    assert verify(Ansatz(2, spectral=True)).exchange and verify(Ansatz(2), spectral=True).exchange
    with ThreadPoolExecutor(2) as executor:
        assert verify(3, spectral=True, executor=executor).proved


def changed(table, row, value):
    hierarchy = Ansatz(1, "q", spectral=True).hierarchy
    rows = list(getattr(hierarchy.spectral, table))
    rows[row] = rows[row][0], value
    return replace(hierarchy, spectral=hierarchy.spectral._replace(**{table: tuple(rows)}))


@pytest.mark.slow
@pytest.mark.parametrize(
    ("table", "row", "value"),
    [("stays", 0, x + q * y), ("stays", 1, (1 - q) * x), ("stays", 2, y), ("stays", 3, (1 - q) * y),
     ("swaps", 0, 1), ("swaps", 1, x - y), ("swaps", 2, q * (y - x)), ("swaps", 3, x + y),
     ("powers", 1, x**2)],
)  # fmt: skip
def test_a_changed_entry_is_refuted(table, row, value):
    hierarchy = changed(table, row, value)
    for report in (verify(hierarchy), verify(Ansatz.of(hierarchy, 3))):
        assert report.verdict == "refuted" and "Fails at pair" in repr(report)
        assert "claim is refuted" in derivation(report, "compact").text()


@pytest.mark.slow
def test_a_changed_entry_breaks_yang_baxter_and_a_changed_hat_the_derivative():
    report = verify(Ansatz.of(changed("stays", 1, (1 - q) * x), 3))
    assert not all(outcome.holds for outcome in report.exchange.yang_baxter)
    wrong = replace(Ansatz(1, "q", spectral=True).hierarchy, shifts=(("K = 0", 1 - q), ("", 0)))
    report = verify(Ansatz.of(wrong, 2))
    assert report.verdict == "refuted" and all(outcome.holds for outcome in report.relations)
    assert verify(wrong).verdict == "undecided"
    with pytest.raises(TasepAlgebraError, match="the steps lead to"):
        derivation(replace(report, verdict=verify(1).verdict))


def test_form_agrees(form):
    assert form(Ansatz(3, "q", spectral=True)) == []
    assert form(Ansatz.of(changed("swaps", 1, x - y), 2)) == [("bulk", "1", "2")]


@pytest.mark.slow
@pytest.mark.parametrize("detail", ["compact", "brief", "full"])
@pytest.mark.parametrize(("subject", "species"), [(2, 2), ("all", 5)])
def test_lines_of_derivations(subject, species, detail):
    document = derivation(verify(subject, q="q", spectral=True), detail)
    assert_every_line_is_true(document, q="q", species=species, spectral=True)


def test_an_identity_has_steps_and_a_certificate():
    setting = {"q": "q", "species": 2, "spectral": True}
    proof = prove("X_1(1/x) X_1(y) = X_1(y) X_1(1/x)", **setting)
    assert [str(p) for p in proof.nonzero] == ["x"]
    assert "provided that x is not 0" in checker.check_text(certificate(proof))
    assert_every_line_is_true(derivation(proof), **setting)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("subject", "detail"), [("all", "compact"), ("all", "full"), (3, "compact")]
)
def test_documents_compile(subject, detail, pdflatex):
    document = derivation(verify(subject, q="q", spectral=True), detail)
    assert "Overfull" not in pdflatex(document.latex(standalone=True))


def test_a_decimal_q_is_factored_in_the_steps(run):
    done = run("verify", 2, "--spectral", "--q", "0.3333333333", "--steps")
    assert done.status == 0 and "(10000000000 x - 3333333333 y)" in done.out
