"""A proof for every n states each hypothesis that it needs, and none that it knows to be false."""

import pytest

from tasep_algebra import certificate, check, load_model, prove
from tasep_algebra.algebra.representations.contraction import FormalContraction


@pytest.mark.parametrize(
    "claim",
    [
        "[-n]_q q^n = -[n]_q",
        "[3-n]_q = 1 + q [2-n]_q",
        "[n-2]_q = 1 + q [n-3]_q",
        r"\binom{-n}{1}_q q^n = -[n]_q",
        r"\sum_{k=0}^{n} [-k]_q = \sum_{k=0}^{n} (1 + q [-k-1]_q)",
    ],
)
def test_a_negative_argument_divides_by_q(claim, tmp_path):
    proof = prove(claim, q="q", for_all="n")
    assert proof.proved and list(map(str, proof.nonzero)) == ["q"]
    (tmp_path / "c.json").write_text(certificate(proof), encoding="utf-8")
    assert check(tmp_path / "c.json")


@pytest.mark.parametrize(
    "claim",
    [
        "[n+1]_q = 1 + q [n]_q",
        r"\binom{-n}{1} = -n",
        r"\sum_{k=0}^{n} [n-k]_q = \sum_{k=0}^{n} [n-k]_q",
    ],
)
def test_other_arguments_divide_by_nothing(claim):
    proof = prove(claim, q="q", for_all="n")
    assert proof.proved and proof.nonzero == proof.notes == ()


@pytest.fixture
def without_a_scale(tmp_path):
    """⟨W|E^80|V⟩ is both ⟨W|V⟩ and 2 ⟨W|V⟩."""
    path = tmp_path / "model.toml"
    path.write_text(
        """
        [algebra]
        generators = ["E", "D"]
        relations = ["D E = E D"]
        [left]
        relations = ["E = 1"]
        [right]
        relations = ["E^80 = 2", "D = 1"]
        """
    )
    return load_model(path)


CLAIM = "<W|D^n|V> <W|V> = <W|D^n|V>"


@pytest.mark.slow
def test_a_long_relation_forces_the_scale_to_vanish(without_a_scale):
    assert prove("<W|V> = 0", model=without_a_scale).proved
    proof = prove(CLAIM, model=without_a_scale, for_all="n")
    assert proof.proved and proof.notes == ()


@pytest.mark.slow
def test_cases_that_took_a_vanishing_scale_for_one_are_withdrawn(without_a_scale, monkeypatch):
    monkeypatch.setattr(FormalContraction, "_is_known_to_vanish", lambda self, unit: False)
    proof = prove(CLAIM, model=without_a_scale, for_all="n")
    assert (proof.verdict, proof.checked_to) == ("undecided", None)
    assert proof.notes == (
        "undecided: no induction applies, because the relations force <W|V> = 0",
    )
