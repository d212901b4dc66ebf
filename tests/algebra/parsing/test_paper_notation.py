"""Sums, brackets, numbers and names as papers print them, each with its right value."""

import json

import pytest
import sympy

from tasep_algebra import (
    InputError,
    certificate,
    correlation,
    derivation,
    finite_section,
    load_model,
    parse,
    presentation,
    prove,
    reduce,
    to_latex,
    to_text,
    weigh,
    weight,
)
from tasep_algebra.algebra.notation.printer import STYLES, to_string
from tests.conftest import MODELS
from tests.oracles import chains


def assert_proved(text, **setting):
    """Also as it is printed back, and as it is written up."""
    proof = prove(text, **setting)
    assert proof.proved
    for style in STYLES:
        assert prove(" = ".join(to_string(side, style) for side in proof.sides), **setting).proved
    assert "proved" in derivation(proof).text()


@pytest.mark.parametrize(
    "text",
    [
        r"8! = 40320",
        r"0! + 3! D = 1 + 6 D",
        r"\binom{5}{2} = {5 \choose 3} = 10",
        r"\binom{2}{5} = 0",
        r"[3]_q = 1 + q + q^2",
        r"[2]_{q^2}^2 = (1 + q^2)^2",
        r"[3]_q! = (1 + q)(1 + q + q^2)",
        r"\binom{4}{2}_q = 1 + q + 2q^2 + q^3 + q^4",
        r"\binom{4}{2}_{-1} = 2",
        r"(q;q)_3 = (1 - q)(1 - q^2)(1 - q^3)",
        r"(2; q^2)_2 = (1 - 2)(1 - 2q^2)",
        r"{1 \over 2} D = D/2",
        r"{1 + q \over 1 - q} = (1 + q)/(1 - q)",
        r"\{\delta, A\} = \delta A + A \delta",
        r"[\delta, \epsilon]_q = 1 - q",
        r"{\cal D} \mathcal{E} \equiv D E",
        r"I + \delta = D",
        r"\sum_{p=1}^{4} p^2 = 30",
        r"\sum_{p=1}^4 2p D^p + E = 2D + 4D^2 + 6D^3 + 8D^4 + E",
        r"\sum\limits_{k=-1}^{1} q^k - 1 = q + 1/q",
        r"\sum_{i=1}^{3} \sum_{j=i+1}^{3} ij = 11",
        r"\sum_{k=2}^{1} D^k = 0",
        r"\prod_{k=1}^{3} (1 - q^k) = (q;q)_3",
        r"\prod_{k=1}^{2} (\delta + k\epsilon) = (\delta + \epsilon)(\delta + 2\epsilon)",
        r"(A + \epsilon)^3 = \sum_{k=0}^{3} \binom{3}{k}_q \epsilon^k A^{3-k}",
        r"\langle 1|D|2\rangle = 1 - q^2",
        r"\mel{2}{A \epsilon}{1} = \braket{2|A|2} = \bra 2 A \ket{2} = q^2",
        r"\braket{1}{2} = 0",
        r"\sum_{n=0}^{2} <n|A|n> = <0|\sum_{n=0}^{2} q^n A|0>",
    ],
)
def test_identities_at_any_q(text):
    assert_proved(text, q="q")


def test_entries_are_those_of_the_section():
    section = finite_section(parse("DEDAE", q="1/3"), 3)
    found = [[reduce(f"<{m}|DEDAE|{n}>", q="1/3").to_sympy() for n in range(3)] for m in range(3)]
    assert sympy.Matrix(found) == section


@pytest.mark.parametrize(
    "text",
    [
        r"A = |0\rangle\langle 0|",
        r"\epsilon \delta + |0><0| = 1",
        r"\sum_{n=0}^{2} |n><n| = 1 - \epsilon^3 \delta^3",
        r"|1><2| |2><0| = \epsilon A",
    ],
)
def test_outer_products_at_q_zero(text):
    assert_proved(text)


def test_the_papers_recursion_can_be_pasted():
    assert_proved(r"X_1^{(3)} = \sum_{M=0}^{2} a_{1M} \otimes X_M^{(2)}", species=3)
    assert_proved(r"X_\infty = \sum_{M=0}^{N-1} a_{0M} \otimes X_{M}^{(N-1)}", species=4)
    assert not prove(r"X_1 = \sum_{M=0}^{1} a_{1M} \otimes X_M^{(2)}", species=3)


@pytest.mark.parametrize(
    "text",
    [
        r"\langle W|V\rangle = \braket{W}{V} = \langle\langle W|V\rangle\rangle = 1",
        r"\langle W|E = \alpha^{-1}\langle W|",
        r"\langle\langle W|E^2 = \frac{1}{\alpha^2} \bra W",
        r"D|V\rangle = \beta^{-1}|V\rangle",
        r"(\beta X_1 - 1)\ket V = 0",
        r"\mel{W}{DE - qED}{V} = 1/\alpha + 1/\beta",
    ],
)
def test_boundary_equations(text):
    assert_proved(text, model=load_model("open-asep"))


def test_false_boundary_equations_are_refuted():
    assert prove("<W|D = <W|", model=load_model("open-asep")).verdict == "refuted"
    five = load_model(MODELS / "five-rates.toml")
    assert prove("<W|(alpha E - gamma D) D^5 = <W|D^5", model=five).proved
    assert prove("<W|alpha E = <W|", model=five).verdict == "refuted"
    explicit = load_model(MODELS / "coagulation-closed.toml")
    assert prove("<W|X_1 X_1 = <W|X_1", model=explicit).verdict == "refuted"
    assert "<W|" in certificate(prove("<W|alpha E = <W|", model=load_model("open-asep")))


@pytest.mark.parametrize(
    ("name", "typed", "text", "latex"),
    [
        ("e_{1}", "e_1", "e_1", "e_{1}"),
        (r"a^\dagger", "a†", "a†", r"{a^{\dagger}}"),
        ("a†", r"a^{\dagger}", "a†", r"{a^{\dagger}}"),
        ("a^+", "a^{+}", "a^+", "{a^{+}}"),
        (r"a_1^\dagger", r"a^\dagger_{1}", "a_1†", r"{a_{1}^{\dagger}}"),
        (r"\bar D", r"\overline{D}", "D̄", r"\bar{D}"),
        (r"\tilde{\delta}_2", r"\tilde\delta_2", "δ̃_2", r"\tilde{\delta}_{2}"),
        ("a^{-1}", "a⁻¹", "a^{-1}", "{a^{-1}}"),
    ],
)
def test_generators_with_marks(name, typed, text, latex):
    algebra = presentation([name, "a"], [rf"a {name} = {name} a + \hbar"], [r"\hbar"])
    letter = parse(typed, algebra)
    assert (to_text(letter), to_latex(letter)) == (text, latex)
    value = parse("a", algebra) * letter**3
    for written in (to_text(value), to_text(value, ascii_only=True), to_latex(value)):
        assert parse(written, algebra) == value
    proof = prove(rf"[a, ({typed})^3] = 3 \hbar ({typed})^2", algebra)
    assert json.loads(certificate(proof))["generators"][0].isidentifier()


def test_inverses_that_the_relations_give():
    torus = presentation(["x", "K", "L"], ["K L = L K = 1", "K x = q x K", "q L x = x L"], ["q"])
    assert_proved("K^{-2} x K^2 = q^{-2} x", algebra=torus)
    hecke = presentation(["T"], ["T^2 = (q - 1) T + q"], ["q"])
    proof = prove("q T^{-1} = T - q + 1", hecke)
    assert proof.proved and [str(p) for p in proof.nonzero] == ["q"] and certificate(proof)
    indexed = presentation(["e_1", "e_2", "e_3"], ["e_1 e_2 + e_2 e_3 = 1"])
    assert_proved(r"\sum_{i=1}^{2} e_i e_{i+1} = 1", algebra=indexed)


@pytest.mark.parametrize("word", ["21∞3", r"21\infty 3", r"2 1 \infty 3", [2, 1, "∞", 3]])
def test_infinity_is_the_hole(word):
    assert weight(word) == 9 and weigh([word])[0].word == "21∞3"
    assert correlation("12∞", "1∞") == chains.chance(chains.ring("120"), "10")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (r"\int D", "unsupported"),
        (r"\sum_k D", "write the range"),
        (r"\sum_{k=0}^{\infty} D", "bounds must be whole"),
        (r"\sum_{D=0}^{2} D", "already a name"),
        (r"\prod_{k=1}^{2} q^k D", "two readings"),
        ("2 != 2", "two readings"),
        ("2^3!", "two readings"),
        ("3!!", "two readings"),
        ("D!", "scalars only"),
        ("(1/2)!", "whole number"),
        ("(-1)!", "0 or more"),
        (r"\delta^{-1}", "no inverse was found"),
        ("A = |0><0|", "only at q = 0"),
        ("<W|D = <W|", "needs an open chain"),
        ("<0|E = <0|", "never closed"),
        ("<x|D|0>", "whole numbers m and n"),
    ],
)
def test_what_is_refused(text, message):
    with pytest.raises(InputError, match=message):
        prove(text if "=" in text.rpartition("}")[2] else text + " = 0", q="q")


@pytest.mark.parametrize("text", ["<W|E = E", "E<W| = <W|", "<W|E = D|V>", "|V><W| = 1"])
def test_a_vector_stands_at_its_end_of_every_term(text):
    with pytest.raises(InputError, match="every term must start"):
        prove(text, model=load_model("open-asep"))


def test_two_signs_in_a_subscript():
    assert_proved(r"\sum_{j=1}^{2} e_{2j} = e_2 + e_4", algebra=presentation(["e_2", "e_4"]))
    assert_proved(r"\sum_{j=1}^{2} e_{2j} = e_21 + e_22", algebra=presentation(["e_21", "e_22"]))
    with pytest.raises(InputError, match="two readings"):
        parse(r"\sum_{j=1}^{1} e_{2j}", presentation(["e_2", "e_21"]))
    with pytest.raises(InputError, match="covers one name"):
        parse(r"\overline{DE}", presentation(["D", r"\bar E"]))


def test_hints():
    with pytest.raises(InputError, match="make it a generator"):
        prove("x = x", presentation(["x"], ["i^2 = -1"], ["i"]))
    assert prove("(i x)^2 = -x^2", presentation(["i", "x"], ["i^2 = -1", "x i = i x"])).proved
    assert "open-asep" in prove("DE - qED = D + E", q="q").notes[0]
    assert not prove("DE - qED = D", q="q").notes


def test_a_new_row_inside_the_term_of_a_sum():
    assert parse(r"\sum_{k=1}^{2} k D \\ + E") == parse("3 D + E")
    assert parse(r"\sum_{k=1}^{2} k \\ \times D") == parse("3 D")
    with pytest.raises(InputError, match="two readings"):
        prove(r"3 D = \sum_{k=1}^{2} k D \\ E = E")


@pytest.mark.parametrize(
    "text",
    [
        r"\sum_{k=1}^10 k", r"\prod_{k=1}^12 k", r"\sum_{k=1}^2.5 k", r"\bra10 D \ket1",
        r"\bra1 D \ket10", r"2{1 \over 2}", r"2{\frac{1}{2}}", r"{2}\frac{1}{2}", r"2{{3}}",
        r"{2}3", r"2{3 D}", r"{D 2}{1\over 2}", r"2{1\over{2}}^2", r"D*-2{1 \over 2}",
        r"\prod_{l=1}^{2} q^l delta", r"\prod_{r=1}^{2} q^r \frac{1}{2}",
        r"\prod_{k=1}^{2} q^k {D}", r"\prod_{k=1}^{2} q^k {1 \over 2}",
    ],
)  # fmt: skip
def test_braces_and_letters_hide_no_second_reading(text):
    with pytest.raises(InputError, match="two readings"):
        parse(text, q="q")


@pytest.mark.parametrize(
    ("text", "plain"),
    [
        (r"\sum_{k=1}^{10} k", "55"),
        (r"\sum_{k=1}^3k", "6"),
        (r"q^2{1 \over 2}", "q^2/2"),
        (r"2{q \over 2}", "q"),
        (r"2({1 \over 2})", "1"),
        (r"\prod_{k=1}^{2} D \frac{k}{3}", "2/9 D^2"),
        (r"\prod_{k=1}^{2} \frac{k}{3}", "2/9"),
        (r"\prod_{k=1}^{2} q {k \over 3}", "2 q^2/9"),
        (r"\binom{-4}{3}", "-20"),
        (r"\binom{-1}{-1} + \binom{-1}{0}", "1"),
        (r"\binom{1/2}{2}", "-1/8"),
        (r"\binom{q}{2}", "q (q - 1)/2"),
        (r"\binom{-4}{2}_q", "(1 - q^-4) (1 - q^-5)/((1 - q) (1 - q^2))"),
        (r"(3;q)_{-2}", "1/((1 - 3/q) (1 - 3/q^2))"),
    ],
)
def test_what_has_one_reading(text, plain):
    assert parse(text, q="q") == parse(plain, q="q")


def test_a_negative_pochhammer_symbol_states_its_poles():
    assert set(map(str, prove("(3;q)_{-1} = q/(q - 3)", q="q").nonzero)) == {"q", "-3 + q"}
    with pytest.raises(InputError, match="division by zero"):
        parse("(q;q)_{-1}", q="q")


@pytest.mark.parametrize("text", ["a^{+2}", "{a}^{+ 2}", "a^{-2}", "a^-2", "a⁻²"])
def test_a_raised_sign_may_belong_to_the_name(text):
    algebra = presentation(["a", "a^+", "a^-"], ["a a a = 1"])
    with pytest.raises(InputError, match="two readings"):
        parse(text, algebra)
    assert parse("a^(+2)", algebra) == parse("a^{-1}", algebra) == parse("a a", algebra)
    assert parse("{a^+}^2", algebra) == parse("a^+ a^+", algebra)


def test_braces_do_not_part_a_matrix_from_its_argument():
    def read(text):
        return parse(text, species=2, spectral=True)

    for text in ("{X_1}(y)", "{{X_1}}{(y)}", r"{X_{1}}{\left(y \right)}"):
        assert read(text) == read("y^2 + y δ")
    assert read("{X_1}(y)^2") == read("(y^2 + y δ)^2")
    assert read(r"\frac{X_1}{2}(y)") == read("y*X_1/2")
    for text in ("{X_0 X_1}(y)", "{X_1^2}(y)", "{X_1}^2(y)", "X_1{(y) X_0(x)}"):
        with pytest.raises(InputError, match="two readings"):
            read(text)
