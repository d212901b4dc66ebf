"""The written induction: each of its lines is checked by itself, for given values of n."""

import shutil
from itertools import pairwise

import pytest

from tasep_algebra import derivation, prove
from tasep_algebra.algebra.notation.printer import to_string
from tasep_algebra.algebra.parsing.evaluate import Evaluator
from tasep_algebra.algebra.parsing.parser import read_chain
from tasep_algebra.documents.typeset.blocks import Display, Paragraph
from tasep_algebra.proof.induction.domain import at_numbers
from tests.proof.induction.identities import OTHERS, PASSING, Q_BINOMIAL, QUICK


def displays_after_the_claim(document):
    blocks = list(document.blocks)
    opens = [isinstance(b, Paragraph) and str(b.parts[0]).startswith("The claim") for b in blocks]
    return [block for block in blocks[opens.index(True) + 2 :] if isinstance(block, Display)]


@pytest.mark.slow
@pytest.mark.parametrize(("text", "for_all", "setting"), QUICK + OTHERS)
def test_every_line_is_true(text, for_all, setting):
    proof = prove(text, for_all=for_all, **setting)
    scope, displays = proof.argument.scope, displays_after_the_claim(derivation(proof))
    values = {"n": 6, "m": 2, "j": 3, "l": 1}
    assert displays
    for display in displays:
        sides = [display.lines[0].left, *(line.right for line in display.lines)]
        for pair in pairwise(at_numbers(side, values, Evaluator(scope)) for side in sides):
            left, right = map(Evaluator(scope).evaluate, pair)
            assert not left - right, list(map(to_string, sides))


@pytest.mark.slow
@pytest.mark.parametrize("style", ["text", "ascii", "latex"])
@pytest.mark.parametrize(("text", "for_all", "setting"), [Q_BINOMIAL, *QUICK[7:9], QUICK[18]])
def test_sums_and_products_read_back(text, for_all, setting, style):
    proof = prove(text, for_all=for_all, **setting)
    for side in proof.sides:
        (again,) = read_chain(to_string(side, style), proof.scope)
        assert to_string(again) == to_string(side)


def test_base_hypothesis_and_step():
    text = derivation(prove(PASSING[0], for_all="n>=1", q="q")).text()
    parts = ["Base case, n = 1", "Hypothesis", "Step: for n + 1", "[by the hypothesis]"]
    assert sorted(parts, key=text.index) == parts
    assert "= q^{n + 1} ε^{n + 1} δ + (1 - q^{n + 1}) ε^n" in text


def test_a_refutation_shows_its_case():
    text = derivation(prove("D^n E = D + E", for_all="n>=1")).text()
    assert "fails is n = 2" in text
    assert "the identity is refuted" in text


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs TeX")
def test_it_compiles(tmp_path):
    derivation(prove(Q_BINOMIAL[0], for_all="n", q="q")).save(tmp_path / "proof.pdf")
    assert (tmp_path / "proof.pdf").read_bytes().startswith(b"%PDF")
