import re
from fractions import Fraction
from functools import cache

import pytest

from tasep_algebra import (
    Ansatz,
    Model,
    confluence,
    derivation,
    distribution,
    draw,
    find_hats,
    load_model,
    markov_graph,
    parse,
    presentation,
    prove,
    to_latex,
    verify,
    weigh,
)
from tasep_algebra.api.derivations import summary
from tests.conftest import DATA
from tests.oracles import chains

AWKWARD = r"a_b^{#}%$\end{x}~&é中"


def displayed_chains(latex):
    """Each chain of equalities in the source, as the list of its sides."""
    latex = latex.replace("\n\\end{align*}\n\\begin{align*}\n&", " \\\\\n&")
    for body in re.findall(r"\\begin\{align\*\}\n(.*?)\n\\end\{align\*\}", latex, re.DOTALL):
        for chain in re.split(r"\\\\\n(?!&=|&\\qquad)", body):
            if "&=" in chain:
                yield chain.split("&=")


def assert_every_line_is_true(document, substitute=lambda side: side, **setting):
    steps = document.steps()
    counted = 0
    for source in (document.latex(), document.latex(standalone=True)):
        for sides in displayed_chains(source):
            first, *others = (parse(substitute(side), **setting) for side in sides)
            assert all(other == first for other in others), sides
            counted += len(others)
    assert counted == 2 * len(steps) > 0
    for before, step in zip([None, *steps], steps, strict=False):
        left, right = step["left"] or before["right"], step["right"]
        assert parse(substitute(left), **setting) == parse(substitute(right), **setting)


@pytest.mark.slow
@pytest.mark.parametrize("detail", ["compact", "brief", "full"])
@pytest.mark.parametrize(
    ("subject", "q", "species"),
    [(2, "q", 2), (3, 0, 3), (3, "q", 3), ("all", "q", 5), (2, "1/3", 2)],
)
def test_lines_of_hat_relations(subject, q, species, detail):
    assert_every_line_is_true(derivation(verify(subject, q=q), detail), q=q, species=species)


@pytest.mark.slow
@pytest.mark.parametrize("detail", ["compact", "full"])
def test_lines_of_a_refutation(detail):
    model = load_model(DATA / "wrong-sign.toml")
    document = derivation(verify(model), detail)
    assert_every_line_is_true(document, model=model)
    assert document.text().count("so the relation is false") == 5


@pytest.mark.slow
@pytest.mark.parametrize("detail", ["compact", "brief", "full"])
@pytest.mark.parametrize(
    "text",
    ["(D+E)^4", "DEDE", "ε A ε", "δ A δ ε ε A ε", "δ δ δ δ δ δ δ ε",
     "<1|D E|1>", "D ε A + [δ, E]/(1 - q)", "X_1 X_2 = Xhat_1 X_2 - X_1 Xhat_2 + q X_2 X_1",
     "2 <0|DEDE|0> + Tr(A D E) δ", "Tr(δ ε - ε δ)",
     "(7^70 δ + ε/3^120)^2", "((2 + q)^30 δ + ε)^2/(1 + q^2)"],
)  # fmt: skip
@pytest.mark.filterwarnings("ignore:this assumes")
def test_lines_of_expressions(text, detail):
    document = derivation(text, detail, q="q", species=3)
    assert_every_line_is_true(document, q="q", species=3)


def test_lines_in_a_model():
    model = load_model("open-asep")
    assert_every_line_is_true(derivation("<W|D D E|V>", model=model), model=model)
    algebra = presentation(["a", "b"], ["a a = a", "a b a = b"])
    document = derivation(prove("a b b a = b b", algebra))
    assert_every_line_is_true(document, algebra=algebra)
    assumed, implied = document.text().split("Completion shows")
    assert "a b a = b" in assumed and "a b = b" in implied


@pytest.mark.slow
@pytest.mark.parametrize(
    ("word", "q", "method"),
    [("2103", 0, None), ("21010", 0, None), ("021102", 0, "pushing"), ("21403", 0, "queues"),
     ("2103", 0, "trace"), ("0321", Fraction(1, 3), None), ("2103", Fraction(1, 3), "markov")],
)  # fmt: skip
@pytest.mark.parametrize("detail", ["compact", "full"])
def test_lines_of_weights(word, q, method, detail):
    solved = cache(lambda content: chains.ring(content, q))

    def probability(w):
        return solved("".join(sorted(w)))[w]

    def value(match):
        w = "2" + match[2] if match[1] in ("ω", r"\omega") else match[2]
        scale = 1 if match[1] == "P" else weigh([w])[0].normalization
        return f"({probability(w) * scale})"

    def substitute(side):
        side = side.replace("Z", f"({weigh([word])[0].normalization})")
        return re.sub(r"(W|P|ω|\\omega)\((\d+)\)", value, side)

    document = derivation(weigh([word], q=q, method=method)[0], detail)
    assert_every_line_is_true(document, substitute, q=q, species=int(max(word)))


def test_derivations_go_as_in_the_paper():
    assert (
        "W(2103) = W(2100) + W(0120) + W(2010) + W(0210)" in derivation(weigh(["2103"])[0]).text()
    )
    assert "ω(1010) = ⟨0|D E D E|0⟩" in derivation(weigh(["21010"])[0]).text()
    pair = derivation(verify(3)).text().split("The pair 1 2")[1].split("The pair 1 3")[0]
    reasons = re.findall(r"\[(.*)\]$", pair, re.MULTILINE)
    assert reasons[:2] == ["substitute", "multiply slot by slot"] and reasons[-1] == "cancel"
    assert "by R2: δ A = 0" in reasons
    assert len(derivation(verify(3), "brief").steps()) < len(derivation(verify(3)).steps())


def test_a_transient_word_is_not_derived_as_a_trace():
    # The 1 dies out, so the word has weight 0, although its trace is 1.
    model = Model("DEA", {"1 0 -> 0 0": 1}, {0: "A", 1: "A"})
    steps = derivation(weigh(["10"], model=model)[0]).steps()
    assert steps[-1]["right"] == "0" and not any("Tr" in step["right"] for step in steps)


def test_one_site_with_a_long_label_stays_one_site():
    assert "equally likely" in derivation(weigh([[12]])[0]).text()
    assert dict(markov_graph([12]).nodes(data="weight")) == {"['12']": 1}
    flips = {"rates": {"a -> ab": 1, "ab -> b": 2, "b -> a": 2}}
    found = weigh([["ab"]], model=Model(left=flips, right={}))[0]
    assert derivation(found).steps()[-1]["right"] == "1/4"


def awkward_model():
    rates = {f"{AWKWARD} 0 -> 0 {AWKWARD}": 1}
    return Model("DEA", rates, {AWKWARD: "D", 0: "E"}, {AWKWARD: 1, 0: -1}, name=AWKWARD)


DOCUMENTS = {
    "N = 2": lambda: derivation(verify(2)),
    "N = 3": lambda: derivation(verify(3)),
    "N = 4": lambda: derivation(verify(4)),
    "all": lambda: derivation(verify("all")),
    "compact N = 3": lambda: derivation(verify(3, q="q"), "compact"),
    "compact all": lambda: derivation(verify("all"), "compact"),
    "compact word": lambda: derivation("DDEDEEDE", "compact", q="q"),
    "compact open chain": lambda: derivation(verify("open-asep"), "compact"),
    "power": lambda: derivation("(D+E)^6", q="q"),
    "long numbers": lambda: derivation("(7^150 δ + (1 + q)^40 ε/3^120)^2", q="q"),
    "open chain": lambda: derivation(verify("open-asep")),
    "trace": lambda: derivation(weigh(["0321"], q="q")[0]),
    "ancestors": lambda: derivation(weigh(["21403"])[0]),
    "table": lambda: summary(distribution("21030", q="q")),
    "wide table": lambda: summary(weigh(["2^{40}1^{40}0^{140}"])[0]),
    "user's names": lambda: derivation(verify(awkward_model())),
    "user's states": lambda: summary(distribution([AWKWARD, 0], model=awkward_model())),
}


@pytest.mark.slow
@pytest.mark.parametrize("name", DOCUMENTS)
def test_documents_compile_with_no_overfull_box(name, pdflatex):
    assert "Overfull" not in pdflatex(DOCUMENTS[name]().latex(standalone=True))


@pytest.mark.slow
def test_fragments_need_only_amsmath_and_amssymb(pdflatex):
    body = "\n".join(DOCUMENTS[name]().latex() for name in DOCUMENTS if name != "N = 4")
    preamble = r"\documentclass{article}\usepackage{amsmath,amssymb}\begin{document}"
    assert "Overfull \\hbox" not in pdflatex(f"{preamble}\n{body}\n\\end{{document}}")


def test_a_users_names_stay_text():
    assert r"\end{x}" not in derivation(verify(awkward_model())).latex(standalone=True)


def test_notebook_displays_are_formulas(pdflatex):
    results = [
        Ansatz(3),
        Ansatz(3).X[1],
        verify(3),
        verify(DATA / "wrong-sign.toml"),
        prove("DE = D + E"),
    ]
    results += [
        find_hats("defect"),
        confluence("standard"),
        weigh(["2103"])[0],
        distribution("210"),
    ]
    formulas = [result._repr_latex_() for result in (*results, derivation("DDE"))]
    assert all(formula.count("$") == 2 for formula in formulas)
    assert formulas[1] == f"${to_latex(Ansatz(3).X[1])}$"
    pdflatex(
        "\n\n".join(
            [
                r"\documentclass{article}\usepackage{amsmath}\begin{document}",
                *formulas,
                r"\end{document}",
            ]
        )
    )


@pytest.mark.parametrize(
    ("kind", "subject", "ending", "start", "shown"),
    [
        ("queue", "2103", "png", b"\x89PNG", "line 3"),
        ("queue", ["0010", "1010"], "svg", b"<?xml", "line 2"),
        ("ancestors", "2103", "pdf", b"%PDF", "2010\nW = 2"),
        ("rewriting", "δδεA", "svg", b"<?xml", "δ A"),
        ("markov", "210", "png", b"\x89PNG", "120\nW = 1"),
        ("correlation", "12340", "png", b"\x89PNG", "2/25"),
    ],
)
def test_pictures(tmp_path, kind, subject, ending, start, shown):
    figure = draw(kind, subject, tmp_path / f"picture.{ending}")
    assert (tmp_path / f"picture.{ending}").read_bytes().startswith(start)
    assert shown in [text.get_text() for text in figure.axes[0].texts]


def test_long_weights_go_below_the_graph():
    figure = draw("markov", "000", model=load_model("open-asep"))
    texts = [text.get_text() for text in figure.axes[0].texts]
    assert "000" in texts and "W(000) = 1/α³" in texts
    assert max(figure.get_size_inches()) < 7


def test_the_density_profile():
    model = load_model("open-asep", {"q": 0, "alpha": 1, "beta": 1})
    expected = chains.open_asep(3, 0, 1, 1)
    densities = [
        float(sum(p for word, p in expected.items() if word[site] == "1")) for site in range(3)
    ]
    assert list(draw("density", "000", model=model).axes[0].lines[0].get_ydata()) == densities
