"""What TeX lets an author leave out or put together."""

import json
import re

import pytest

from tasep_algebra import (
    InputError,
    certificate,
    derivation,
    load_model,
    presentation,
    prove,
    reduce,
)

BOSONS = presentation(
    [r"a^\dagger", r"b_1^\dagger", "a", r"\bar D"],
    [r"a a^\dagger = a^\dagger a + 1"],
    ["q", "alpha", "beta", "on", r"\tilde p"],
)


@pytest.mark.parametrize(
    ("typed", "plain"),
    [
        (r"\frac q2", "q/2"),
        (r"\frac12", "1/2"),
        (r"\dfrac 1 q a", "a/q"),
        (r"\tfrac1{1-q}", "1/(1 - q)"),
        (r"\cfrac{1-q}2", "(1 - q)/2"),
        (r"\frac\alpha\beta", "alpha/beta"),
        (r"\frac\alpha2a", "alpha a/2"),
        (r"\frac aq a", "a a/q"),
        (r"\frac{\frac1q}{\frac 2\beta}", "beta/(2 q)"),
        (r"\frac\mathrm{q}2", "q/2"),
        (r"\frac {\rm on} {2}", "on/2"),
        (r"\frac{\bf 1}2", "1/2"),
        (r"\frac\bar D\tilde{p}", "D̄/p̃"),
        (r"\tbinom42", "6"),
        (r"\dbinom 4{1+1}_q", "(1 + q^2)(1 + q + q^2)"),
        (r"\sum_{n=2}^3 \sum_{k=1}^n \binom nk \frac1k", "2 + 1/2 + 3 + 3/2 + 1/3"),
        (r"\prod_{k=1}^3 \frac kq", "6/q^3"),
        (r"[2]_\frac12", "3/2"),
        (r"a^{\dagger 2}", "a† a†"),
        (r"a^{\dagger\,2} a^2", "a† a† a a"),
        (r"a^{{\dag}3}", "a† a† a†"),
        ("a^{†2}", "a† a†"),
        (r"a^{\dagger\,}", "a†"),
        (r"b_1^{\dagger 2} + b^{\dagger 2}_{1}", "2 b_1† b_1†"),
        (r"\sum_{k=0}^1 a^{\dagger k+1}", "a† + a† a†"),
    ],
)
def test_shorthand_has_the_value_of_the_plain_form(typed, plain):
    assert reduce(typed, BOSONS) == reduce(plain, BOSONS)


def test_shorthand_for_every_n():
    claim = r"a a^{\dagger n} = a^{\dagger n} a + \binom n1 a^{\dagger n-1}"
    assert prove(claim, BOSONS, for_all="n>=1").proved


def test_brackets_without_braces():
    assert reduce(r"\mel0\delta1 + \mel 1D1 + \braket 11 + \mel{1}\epsilon{0} + \braket01") == 4
    assert prove(r"\mel WEV = \frac1\alpha \braket WV", model=load_model("open-asep")).proved


@pytest.mark.parametrize(
    ("typed", "cause", "pointed_at"),
    [
        (r"\frac123", "two readings", "3"),
        (r"\binom 10 2", "two readings", "2"),
        (r"\dfrac(1)(2)", r"'\dfrac' needs its parts in braces", r"\dfrac"),
        (r"\tbinom", r"'\tbinom' needs its parts in braces", r"\tbinom"),
        (r"\frac z2", "unknown name 'z'", "z"),
        (r"1 + \hat{a}", r"'\hat' is misplaced; a hat stands only over the matrix X", r"\hat"),
        (r"\widehat a", r"'\widehat' is misplaced", r"\widehat"),
        (r"{\hat\alpha}", r"'\hat' is misplaced", r"\hat"),
        ("1 + a\u0302", "'a\u0302' is not a name; a hat stands only", "a"),
        (r"a + \overline{1}", r"the accent of '\overline'", r"\overline"),
        (r"\widetilde{(a + 1)}", r"the accent of '\widetilde'", r"\widetilde"),
        (r"\bar X_1", r"the accent of '\bar'", r"\bar"),
        (r"\check a", r"'\check' is unsupported", r"\check"),
        (r"(a)^\dagger", r"unexpected character '\dagger'", r"\dagger"),
        (r"a + \infty", r"unexpected character '\infty'", r"\infty"),
    ],
)
def test_an_error_names_what_was_typed(typed, cause, pointed_at):
    with pytest.raises(InputError, match=re.escape(cause)) as caught:
        reduce(typed, BOSONS)
    assert typed[caught.value.position :].startswith(pointed_at)


JOINTS = [
    r",\qquad ",
    r"\,,\quad ",
    r";\qquad ",
    r"\quad\text{and}\quad ",
    r", \qquad \mbox{ and } \qquad ",
    r"\quad {\rm and} \quad ",
    r", \\[2pt] ",
    ", ",
]


@pytest.mark.parametrize("joint", JOINTS)
def test_each_of_two_equations_is_decided(joint):
    assert prove(f"DE = D + E{joint}[D, A] = A - AD.").proved
    for claim in (f"DE = D + E{joint}DA = D", f"DA = D{joint}DE = D + E"):
        proof = prove(claim)
        assert (proof.verdict, proof.residual) == ("refuted", reduce("A - D"))
        assert sorted(part.verdict for part in proof.parts) == ["proved", "refuted"]


@pytest.mark.parametrize("joint", JOINTS)
def test_each_of_two_equations_is_a_relation(joint):
    algebra = presentation(["E", "A", "D"], [f"DE = D + E{joint}DA = A"])
    assert reduce("D E + D A", algebra) == reduce("D + E + A", algebra)


def test_joined_relations_in_a_model_file(tmp_path):
    path = tmp_path / "joined.toml"
    path.write_text(
        "[algebra]\ngenerators = ['E', 'A', 'D']\n"
        r"relations = ['DE = D + E,\qquad DA = A,\qquad AE = A']"
        "\n[left]\n"
        r"relations = ['<W|E = 2 <W|,\qquad <W|V> = 1']"
        "\n[right]\nrelations = ['D = 3']\n"
    )
    assert prove("<W|D E|V> = 5, D A E = A", model=load_model(path)).proved


def test_joined_equations_keep_all_their_assumptions_and_steps():
    claim = r"DA = A,\qquad u D/u = D"
    proof = prove(claim, parameters=["u"])
    assert list(map(str, proof.nonzero)) == ["u"]
    assert str(proof).count("proved") == 2
    assert str(derivation(claim, parameters=["u"])).count("identity is proved") == 2
    with pytest.raises(InputError, match="a certificate holds one identity"):
        certificate(proof)


def test_joined_equations_on_the_command_line(run):
    done = run("prove", r"D^n A = A,\qquad A D^n = A", "--for", "n", "--format", "json")
    results = [(part["verdict"], part["counterexample"]) for part in json.loads(done.out)]
    assert (done.status, results) == (1, [("proved", None), ("refuted", 1)])


def test_other_commas_join_nothing():
    assert len(prove(r"DE &= D + E, \\ &= E + D").sides) == 3
    for typed in ("D = 0,5 D = D", r"DA = A,\qquad D", r"DA = A, \sum_{k=1}^2 D"):
        with pytest.raises(InputError, match="unexpected comma"):
            prove(typed)
