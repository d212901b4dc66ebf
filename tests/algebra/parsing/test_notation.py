import csv
import re
from fractions import Fraction

import pytest

from tasep_algebra import Ansatz, InputError, parse, presentation, prove, reduce, to_latex, to_text
from tasep_algebra.algebra.notation.configurations import read_configuration
from tests.conftest import DATA

with open(DATA / "typed.tsv", encoding="utf-8") as table:
    TYPED = list(csv.reader(table, delimiter="\t", quoting=csv.QUOTE_NONE))[1:]

# What the message must hold, for each kind of error in typed.tsv.
MESSAGES = {
    "2 slots against 3": "2 slots against 3",
    "unknown name, suggesting delta": "did you mean 'delta'",
    "a negative power": "a negative power",
    "** is a power here; a product is D*E": "** is a power here; a product is written D*E",
    "the trace diverges": "the trace diverges",
    "needs --species": "needs --species",
    "points at x": "  21x3\n    ^",
}


@pytest.mark.parametrize(("command", "typed", "means"), TYPED)
def test_typed_input(run, command, typed, means):
    done = run(*command.split(), typed, "--format", "json")
    meaning, _, note = means.partition(", with a note")
    if means.startswith("error: "):
        assert done.status == 2 and MESSAGES[means[7:]] in done.err and not done.out
    elif command == "reduce":
        assert parse(done.json["normal_form"]) == parse(means)
    elif command == "weight":
        assert done.json[0]["weight"] == meaning
    else:
        assert (done.json["verdict"], done.status) == (meaning, int(meaning == "refuted"))
    if note:
        assert note.split()[-1] in done.err


@pytest.mark.parametrize(
    ("typed", "plain"),
    [
        (r"\bigl(\delta+\Big[A\Big]\bigr)\;\!\epsilon\quad,", "1"),
        (r"\[ \left\{ \delta \right\} \cdot \varepsilon . \]", "1"),
        (r"\begin{equation*}\delta\hspace{2mm}\times A \label{a_{b}}\end{equation*}", "0"),
        ("\\delta % the first letter\n \\epsilon", "1"),
        (r"\delta \\[1ex] &+& \epsilon \nonumber \\", "delta + epsilon"),
        (r"\tfrac12 \mathbf{D} + \dfrac{3}{2}{\rm E}", "(D + 3 E)/2"),
        (r"\operatorname{Tr}\left[A\right] + \mbox{Tr}(A) + {\rm Tr}(A) + \mathrm{tr}\{A\}", "4"),
        (r"\bra{0} D E \ket{0} + ⟨0∣D∣0⟩ + \langle0 | 0 \rangle", "4"),
        ("𝛿 – 𝜖\u00a0+\u2009𝐴\u200b", "delta - epsilon + A"),
        (r"𝟙 ⊗ \mathbb{1} ⊗ {\bf1} ⊗ \mathbf 1", "1@1@1@1"),
        ("½ δ¹⁰ ⋅ eps**9", "delta/2"),
        ("deltaepsilon - -DE", "1 + D + E"),
        ("TensorProduct(A, delta**2) + 2", "A@delta^2 + 2*1@1"),
        ("2 A ⊗ δ ε + 1", "2*(A@1) + 1@1"),
        ("2^-1 * .5", "1/4"),
        ("A^{⊗0} ⊗ δ", "delta"),
        ("X₁ + X1 + X_{1} + X_1^{(3)} + X^{(3)}_1 + X₁⁽³⁾ + X_1^{(N)}", "7 X_1"),
        (r"\hat X_1+\hat{X}_1+{\hat X_1}+X̂₁+Xhat1+\widehat{X_1}+{\hat X}_1+X̂_1^{(3)}", "8 Xhat_1"),
        ("X1X2", "X_1 * X_2"),
    ],
)
def test_spellings(typed, plain):
    assert parse(typed, species=3) == parse(plain, species=3)


@pytest.mark.parametrize(
    "display",
    [
        r"X_1 &=&   {\bf 1}\otimes{\bf 1}\otimes D  + "
        "\n"
        r"\delta \otimes  \epsilon  \otimes A +   \delta \otimes {\bf 1}\otimes E \label{MP31} \\",
        r"\b{X}_0 &=& -X_0    +(\epsilon-{\bf 1})\otimes {\bf 1}\otimes{\bf 1} \;. \label{MPA3hat}",
        r"\b{X}_1 &=&   ({\bf 1}-\delta) \otimes {\bf" "\n" r"1}\otimes{\bf 1} \nonumber \\",
        r"X_2\b{X}_1  -   \b{X}_2 X_1 &=&   A({\bf 1}-\delta)\otimes{\bf 1}\otimes A  + "
        r"A({\bf 1}-\delta)\otimes \delta \otimes E  +\\ && -(- A \otimes \delta \otimes D "
        r"-A\delta \otimes \delta \epsilon\otimes A -A \delta \otimes \delta \otimes E)\;,\\ "
        r"&=& X_1 X_2",
        r"X_2^{(3)} &=&    a_{20}^{(3)}\otimes X_0^{(2)}+ a_{22}^{(3)}\otimes X_2^{(2)} = "
        r"A  \otimes  \delta \otimes E  + A  \otimes {\bf 1}\otimes A  \\",
        r"X_0^{(2)} = a_{00}^{(2)} \otimes X_0^{(1)} + a_{01}^{(2)} \otimes X_1^{(1)} = E,",
    ],
)
def test_displays_of_the_paper(display):
    assert prove(display, species=3).proved


@pytest.mark.parametrize(
    "typed",
    [
        "2 3 = 6",
        "1 000 = 0",
        "1/2q = q/2",
        "δ2 = 2δ",
        "2^3^2 = 64",
        "δ²^3 = δ^6",
        "X_1^(3) = X_1",
        "Tr A D = 1",
        "{D + E} A = A",
        "-{D + E} = -D + E",
        "{DE}^2 = DE",
        "1e-3 = 0",
        "δ.5 = δ/2",
        r"D E &=& D + E \\ D A &=& A",
        r"D E = D + E \\ -D A = -A",
        r"D E = D + E \qquad D A = A",
        "D E = D + E\nD A = A",
        "𝟏𝟏 = 1",
        r"2\frac{1}{2} = 1",
        r"2\frac12 = 1",
        "2½ = 1",
        "\\delta\\epsilon = 1\n\\delta A = 0",
        "D E\nD A = A",
    ],
)
def test_two_readings_are_refused(typed):
    with pytest.raises(InputError, match="two readings"):
        prove(typed, q="q", species=3)


@pytest.mark.parametrize(
    ("typed", "cause", "pointed_at"),
    [
        ("D (E + A", "never closed", "("),
        ("D + E)", "never opened", ")"),
        ("(D + E]", "does not match", "]"),
        ("D * * E", "a term is missing", "*"),
        ("0,5", "a decimal is written 0.5", ","),
        ("D.E", "a product is written", "."),
        ("D + ...", "unexpected '.'", "."),
        (r"\delta\epsilom", r"did you mean '\epsilon'", "\\"),
        (r"\vec A", "is unsupported", "\\"),
        ("q D", "--q q", "q"),
        ("D / E", "only division by a scalar", "D"),
        ("1/(1-1)", "division by zero", "1"),
        ("D^(1/2)", "whole number", "1"),
        ("D = E", "use prove", "="),
        ("5 % 2", "unexpected character", "%"),
        ("A_1", "unknown name", "A"),
        ("<0|D|V>", "do not mix", "|"),
        ("__import__('os')", "unknown name", "i"),
    ],
)
def test_errors_name_the_cause_and_the_place(typed, cause, pointed_at):
    with pytest.raises(InputError, match=re.escape(cause)) as caught:
        parse(typed)
    _, excerpt, pointer = str(caught.value).split("\n")
    assert excerpt[pointer.index("^")] == pointed_at


def test_a_users_names():
    algebra = presentation(["a", "b", "ab", "ba", "D1", "Γ"], parameters=["k_on", "lambda"])
    assert parse("ab", algebra) != parse("a b", algebra)
    assert parse(r"k_\mathrm{on} D_{1} \Gamma", algebra) == parse("k_on D₁ Gamma", algebra)
    with pytest.raises(InputError, match="two readings, 'a b a' and 'ab a'"):
        parse("aba", algebra)
    element = parse("(k_on/λ) ab a b D1^2 Γ", algebra)
    assert parse(to_latex(element), algebra) == element == parse(to_text(element), algebra)


def test_the_papers_notation_is_printed():
    assert str(Ansatz(3).X[1]) == "1 ⊗ 1 ⊗ D + δ ⊗ 1 ⊗ E + δ ⊗ ε ⊗ A"
    assert to_latex(Ansatz(3).hat[2]) == r"-A \otimes \delta \otimes \mathbf{1}"
    assert to_text(Fraction(-1, 2)) == "-1/2"


@pytest.mark.parametrize(
    "typed",
    ["2103", " 2 1 0 3 ", "2,1,0,3", "[2, 1, 0, 3]", "2;1;0;3", "2\t1\t0\t3", "$2103$.", "W(2103)",
     r"2\,1\,0\,3", "２１０３", "['2', '1', '0', '3']", "2103,,", [2, 1, 0, 3]],
)  # fmt: skip
def test_configurations(typed):
    assert read_configuration(typed) == ["2", "1", "0", "3"]


def test_repeats_and_long_labels():
    assert read_configuration("3²1^{3}0") == read_configuration("3^2 1^3 0") == list("331110")
    assert read_configuration("10 2 0") == ["10", "2", "0"]


@pytest.mark.parametrize(
    "typed", ["", "21 03", "2,,1", "2.5", "-1 2", "21^20", "21^3 0", 2103, [1.0]]
)
def test_unclear_configurations_are_refused(typed):
    with pytest.raises(InputError):
        read_configuration(typed)


@pytest.mark.parametrize("read", [parse, reduce])
def test_a_bare_value_warns_of_what_it_assumes(read):
    with pytest.warns(UserWarning, match=re.escape("this assumes |q| < 1")) as caught:
        assert read("Tr(A)", q="q") == read("1/(1 - q)", q="q")
    assert caught[0].filename == __file__
