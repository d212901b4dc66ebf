"""Derivations as an author would print them, and that every derivation states what it cites."""

import re
from dataclasses import replace

import pytest

from tasep_algebra import Ansatz, derivation, load_model, parse, solve, verify, weigh
from tasep_algebra.paper.case_identities import distinct_identities
from tasep_algebra.paper.verification import verify_levels
from tasep_algebra.support.errors import TasepAlgebraError
from tests.conftest import DATA, MODELS
from tests.documents.derivations.test_derivations import assert_every_line_is_true


@pytest.mark.parametrize(
    ("subject", "q", "most"),
    [("all", "q", 4), ("all", 0, 4), (3, 0, 3), (3, "q", 3), ("DDEDEE", "q", 1)],
)
def test_page_counts(pdflatex, subject, q, most):
    is_word = subject == "DDEDEE"
    document = (
        derivation(subject, "compact", q=q)
        if is_word
        else derivation(verify(subject, q=q), "compact")
    )
    log = pdflatex(document.latex(standalone=True))
    assert int(re.search(r"\((\d+) pages?", log)[1]) <= most


def test_each_order_with_terms_is_listed_once():
    report = verify("all")
    text = derivation(report, "compact").text()
    rows = [line for line in text.splitlines() if re.match(r"  0 [<=]", line)]
    listed = [order for row in rows for order in re.split(r"\s{2,}", row.strip())]
    assert sorted(listed) == sorted(case.indices.order() for case in report.cases if case.terms)
    assert len(listed) == 84


def test_an_order_leads_to_the_identity_that_it_is_listed_under():
    # By hand: a_10 a_01 - q a_01 a_10 - (1 - q) a_00 a_11, and a_20 a_01 - q a_01 a_20.
    sections = derivation(verify("all"), "compact").text().split("Identity ")[1:]
    for order, identity in [
        ("0 = K = M < J = P < N", "δ ε - q ε δ - 1 + q"),
        ("0 = K = M < P < J = N", "A ε - q ε A"),
    ]:
        (section,) = [text for text in sections if order in text]
        assert f"\n  {identity} = " in section


@pytest.mark.parametrize("algebra", ["quadratic", "DEA", "standard"])
def test_identities_at_q_0(algebra):
    report = verify(Ansatz(7, 0, algebra))
    assert len(distinct_identities(report.subject.hierarchy, report.cases)) < 30
    assert_every_line_is_true(derivation(report, "compact"), algebra=algebra, species=5)


def test_a_failing_case_is_shown_and_settled_by_no_identity():
    hierarchy = Ansatz(1, "q").hierarchy
    report = verify_levels(replace(hierarchy, shifts=(("", 0),)), "induction")
    settled, left = derivation(report, "compact").text().split("cases left")
    failed = [case.indices.order() for case in report.cases if not case.holds]
    assert failed and all(order in left and order not in settled for order in failed)
    assert "theorem is proved" not in left


def test_a_pair_goes_as_in_the_paper():
    text = derivation(verify(3), "compact").text().split("The pairs 1 2 and 2 1")[1]
    assert "X_1 X_2 = A ⊗ 1 ⊗ A + A ⊗ δ ⊗ D + A ⊗ δ ⊗ E" in text
    second = text.split("X_2 X̂_1 - X̂_2 X_1")[1].split("= X_1 X_2")[0]
    assert second.count("[A δ ⊗ 1 ⊗ A + A δ ⊗ δ ⊗ E]") == 2


@pytest.mark.parametrize(("N", "q"), [(3, 0), (3, "q"), (4, 0)])
def test_the_terms_in_square_brackets_cancel(N, q):
    checked = 0
    for step in derivation(verify(N, q=q), "compact").steps():
        if "[" in step["right"]:
            without = re.sub(r"\[.*?\]", "[0]", step["right"])
            assert parse(without, q=q) == parse(step["right"], q=q)
            checked += 1
    assert checked > N


def test_a_changed_hat_is_not_derived():
    report = verify("two-species")
    hats = {**report.model.hat, "2": report.model.hat["1"]}
    with pytest.raises(TasepAlgebraError, match="the steps lead to"):
        derivation(replace(report, model=report.model.changed(hat=hats)), "compact")


def test_coefficients_are_collected_and_factored():
    # D D E = q D E D + (1 - q) D D + (1 - q) D E, and then the rule twice more, by hand.
    last = derivation("DDE", "compact", q="q").steps()[-1]["right"]
    assert last == "(1 - q)^2 (D + E) + (1 - q) (1 + q) D^2 + 2 q (1 - q) E D + q^2 E D^2"


@pytest.mark.slow
@pytest.mark.parametrize(
    "path",
    [path for path in sorted(MODELS.glob("*.toml")) if "[rates]" in path.read_text("utf-8")],
    ids=lambda path: path.stem,
)
def test_compact_proofs_of_models(path, pdflatex):
    model = load_model(path)
    result = verify(model) if model.X else solve(model)
    assert "Overfull \\hbox" not in pdflatex(derivation(result, "compact").latex(standalone=True))


def test_lines_of_an_open_chain():
    model = load_model("open-asep")
    steps = derivation(verify(model), "compact").steps()
    bulk = [step for step in steps if "W" not in step["right"] and "V" not in step["right"]]
    for before, step in zip([None, *bulk], bulk, strict=False):
        if "W" not in (step["left"] or "") and "V" not in (step["left"] or ""):
            left = step["left"] or before["right"]
            assert parse(left, model=model) == parse(step["right"], model=model)


SUBJECTS = {
    "direct": lambda detail: derivation(verify(3, q="q"), detail),
    "induction": lambda detail: derivation(verify("all"), detail),
    "open chain": lambda detail: derivation(verify("open-asep"), detail),
    "two species": lambda detail: derivation(weigh(["21010"])[0], detail),
    "ancestors": lambda detail: derivation(weigh(["2103"])[0], detail),
    "open weight": lambda detail: derivation(
        weigh(["101"], model=load_model("open-asep"))[0], detail
    ),
    "bracket": lambda detail: derivation(
        "<W|DE|V> = <W|(q ED + D + E)|V>", detail, model=load_model("open-asep")
    ),
    "trace": lambda detail: derivation("Tr(A D E) + <0|DE|0>", detail, q="q"),
}


@pytest.mark.slow
@pytest.mark.parametrize("detail", ["compact", "brief", "full"])
@pytest.mark.parametrize("name", SUBJECTS)
def test_a_derivation_states_what_it_cites(name, detail):
    text = SUBJECTS[name](detail).text()
    cited = " ".join(re.findall(r"\[by (.*)\]$", text, re.MULTILINE))
    assert all(f"({rule})" in text for rule in re.findall(r"R\d+", cited))
    assert name not in ("open weight", "bracket") or "the boundary relations" in cited
    if "the boundary relations" in cited:
        assert "⟨W|α E = ⟨W|" in text and "β D|V⟩ = |V⟩" in text
    if "the Fock representation" in cited:
        assert "ε |n⟩ = |n+1⟩" in text or "<0|E^i D^j|0> = 1" in text


def test_a_wide_left_side_does_not_read_as_more_of_the_row_above():
    latex = derivation(verify(load_model(DATA / "spectral" / "defect.toml")), "compact").latex()
    rows = latex.split("The pair 1 0:")[1].split(r"\end{align*}")[0].splitlines()[2:]
    starts = ["& X_{1}(y) X_{0}(x)", "&= ", r"& \frac{1 - x}{1 - y} X_{1}(x)", "&= ", "&= "]
    assert all(row.startswith(start) for row, start in zip(rows, starts, strict=True))
