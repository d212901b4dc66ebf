"""Verdicts on identities for every n. Single values of n, by plain rewriting, are the oracle."""

import json
import random
import re

import pytest

from tasep_algebra import InputError, certificate, load_model, prove, reduce, set_limits, solve
from tasep_algebra.cli.main import main
from tasep_algebra.proof.induction import claims
from tests.conftest import MODELS
from tests.proof.induction.identities import OTHERS, PASSING, Q_BINOMIAL, QUICK, TASEP, Q


def at(text, n):
    """The identity for one n, as a user without --for would type it."""
    limits = re.sub(r"(?<=})\^(\{[^{}]*\}|n)", lambda m: "^{" + _value(m[1], n) + "}", text)
    return re.sub(r"(?<![a-mo-z\\])n(?![a-z])", f"({n})", limits.replace("^n", f"^{{{n}}}"))


def _value(limit, n):
    return re.sub(r"([0-9]*)n", lambda m: str(int(m[1] or 1) * n), limit.strip("{}"))


@pytest.mark.slow
@pytest.mark.parametrize(("text", "for_all", "setting"), QUICK + OTHERS)
def test_known_identities_are_proved_and_certified(text, for_all, setting):
    proof = prove(text, for_all=for_all, **setting)
    assert proof.verdict == "proved"
    assert json.loads(certificate(proof))["claim"]["kind"] == "induction"


def test_the_q_binomial_theorem_assumes_nothing_of_q():
    proof = prove(Q_BINOMIAL[0], for_all="n", q="q")
    assert (proof.nonzero, proof.notes) == ((), ())


def test_what_the_claim_divides_by_is_assumed():
    assert [str(x) for x in prove("q^{-n} q^n = 1", for_all="n", q="q").nonzero] == ["q"]
    proof = prove("(1 - q^{2n})/(1 - q^n) = 1 + q^n", for_all="n>=1", q="q")
    assert proof.proved
    assert "no denominator vanish" in proof.notes[0]


def test_finite_matrices():
    model = solve(load_model(MODELS / "coagulation-open.toml", {"beta": "19/6"})).model
    # C = X_0 + X_1 has the double eigenvalue 4, so its brackets are (a + b n) 4^n.
    a, first = (reduce(f"<W|(X_0 + X_1)^{n}|V>", model=model) for n in (0, 1))
    claim = f"<W|(X_0 + X_1)^n|V> = (({a}) + (({first})/4 - ({a})) n) 4^n"
    assert prove(claim, for_all="n", model=model).proved
    assert prove(claim + " + n (n - 1)", for_all="n", model=model).counterexample == 2


FALSE_AT = [
    (r"A \epsilon^n = 0", 0),
    (r"\sum_{k=0}^n (-1)^k \binom{n}{k} = 0", 0),
    (r"\binom{n}{40} = 0", 40),
    (r"\delta^n \epsilon^n = 1 + \prod_{k=0}^{39} (n - k)", 40),
    (r"\delta^{40} \epsilon^n A = 0 \cdot n + \binom{n}{41}", 40),
    # The recurrence of this sum divides by n - 7, and it fails only at 7.
    (r"\sum_{k=0}^n (-1)^k \binom{n}{k} \binom{k}{7} = 0", 7),
    (r"\prod_{k=1}^{n} (k - 8) = (-1)^n \prod_{k=1}^{n} (8 - k) + \binom{0}{n - 8}", 8),
    (r"0^{(n - 9)^2} = 0", 9),
]


@pytest.mark.slow
@pytest.mark.parametrize(("text", "least"), FALSE_AT)
def test_the_least_counterexample_is_named(text, least):
    proof = prove(text, for_all="n")
    assert (proof.verdict, proof.counterexample) == ("refuted", least)
    assert f"fails is n = {least}." in str(proof)


@pytest.mark.slow
@pytest.mark.parametrize(("text", "least"), FALSE_AT)
def test_the_search_alone_proves_no_false_claim(text, least, monkeypatch):
    monkeypatch.setattr(claims, "_TRIED_FIRST", 0)
    with set_limits(steps=4_000_000):
        assert prove(text, for_all="n").verdict != "proved"


@pytest.mark.parametrize(
    "text",
    [
        r"\binom{n}{400} = 0",
        r"\binom{0}{n - 300} = 0",
        r"\frac{n - 300}{n - 300} = 1",
        r"\sum_{k=0}^{n} \frac{1}{k - 300} = \sum_{k=0}^{n} \frac{1}{k - 300}",
        r"\sum_{k=0}^{n} (300 - k)! = \sum_{k=0}^{n} (300 - k)!",
    ],
)
def test_a_fault_past_the_values_tried_leaves_it_undecided(text):
    with set_limits(steps=2_000_000):
        proof = prove(text, for_all="n")
    assert proof.verdict == "undecided"
    assert f"It holds for 0 ≤ n ≤ {proof.checked_to}, which proves nothing" in str(proof)


def changed_slightly(text, generator):
    """One n, number or sign is changed, or a term that vanishes for small n is added."""
    places = list(re.finditer(r"(?<![a-z\\^_])n(?![a-z])|(?<![_=])[0-9]|(?<= )[-+]", text))
    place = generator.choice(places or [None])
    if place is None or generator.random() < 0.2:
        return text + generator.choice([r" + \binom{n}{9}", r" + (n - n)", " + 0^{n+1}"])
    new = {"n": ["n+1", "n+0", "2n-n"], "+": ["-"], "-": ["+"]}.get(place[0], ["1", "2"])
    return text[: place.start()] + generator.choice(new) + text[place.end() :]


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(len(QUICK)))
def test_whatever_is_proved_holds_at_sizes_that_the_proof_never_saw(seed, monkeypatch):
    monkeypatch.setattr(claims, "_TRIED_FIRST", 0)  # so that only the induction guards it
    monkeypatch.setattr(claims, "_TRIED_AT_MOST", 0)
    (text, for_all, setting), generator = QUICK[seed], random.Random(seed)
    for claim in (text, changed_slightly(text, generator), changed_slightly(text, generator)):
        try:
            with set_limits(steps=10_000_000 if claim is text else 1_500_000):
                is_proved = prove(claim, for_all=for_all, **setting).proved
        except InputError:
            is_proved = False
        assert is_proved or claim is not text
        for n in (9, 11) if is_proved else ():
            assert prove(at(claim, n), **setting).proved, (claim, n)


@pytest.mark.parametrize(
    ("text", "keywords", "message"),
    [
        (PASSING[0], {"for_all": "n", **Q}, 'at n = 0, a negative power .* give --for "n>=1"'),
        (r"\frac{n - 7}{n - 7} = 1", {"for_all": "n"}, "at n = 7, division by zero"),
        ("E^u = E", {"for_all": "n", "parameters": ["u"]}, "must be a whole number\n"),
        ("E^n = E", {"for_all": "n, m"}, "one letter"),
        ("E^n = E", {"for_all": 3}, "one letter"),
        ("E^q = E", {"for_all": "q", **Q}, "'q' is already a name"),
        ("E^N = E", {"for_all": "N", "species": 2}, "'N' is already a name"),
        ("E = E", {"parameters": ["D"]}, "'D' is already a name"),
        ("E = E", {"parameters": "u"}, "a list of names"),
        ("E^n", {"for_all": "n"}, "needs an equals sign"),
        (r"\sum_{k=0}^n X_k = 1", {"for_all": "n", "species": 2}, "numbers as its limits"),
        (r"\sum_{n=0}^n E = 1", {"for_all": "n"}, "the index n is already a name"),
        (TASEP[0], {}, "unknown name 'n'"),
    ],
)
def test_bad_claims_are_refused_by_cause(text, keywords, message):
    with pytest.raises(InputError, match=message):
        prove(text, **keywords)


def test_a_free_scalar():
    # Derrida, Evans, Hakim and Pasquier's factorisation, with the projector A.
    claim = "(1-uD)(1-cA)(1-uE) = 1 - u(1-u)(D+E) - c(1-u)^2 A"
    assert prove(claim, parameters=["u", "c"]).proved
    assert not prove(claim.replace("^2", ""), parameters=["u", "c"]).proved
    assert str(reduce("(u + D)(u + E)", parameters=["u"])) == "u^2 + (1 + u) D + (1 + u) E"


def test_the_command(capsys):
    assert main(["prove", "A E^n = u^0 A", "--for", "n>=2", "--parameter", "u"]) == 0
    assert "for every n ≥ 2" in capsys.readouterr().out
    assert main(["prove", "D^n E = D + E", "--for", "n>=1", "--format", "json"]) == 1
    data = json.loads(capsys.readouterr().out)
    assert (data["counterexample"], data["checked_to"]) == (2, 1)
    assert main(["prove", r"Tr(\epsilon^n A \delta^n) = 1", "--for", "n"]) == 3
