"""A derivation opens with its process, and says one thing about nonzero weights."""

import re

import pytest

from tasep_algebra import Model, derivation, load_model, series, solve, verify, weigh
from tasep_algebra.documents.derivations.process import model_process
from tasep_algebra.documents.typeset.document import Document
from tests.conftest import DATA

FIVE_RATES = DATA / "models/five-rates.toml"
SINGULAR = {"q": "1/2", "alpha": "1/8", "beta": 1, "gamma": 1, "delta": 1}
AWKWARD = r"a_b^{#}%$\end{x}~&é"
OPEN_ASEP = (
    "The process runs on an open chain, and each site is in one of the states 0, 1. "
    "The moves in the bulk are: 1 0 → 0 1 at rate 1 0 1 → 1 0 at rate 1/2 "
    "At the left end: 0 → 1 at rate α At the right end: 1 → 0 at rate β We fix q = 1/2."
)
RESULTS = {
    "verify": verify,
    "solve": solve,
    "series": series,
    "weight": lambda model: weigh(["10"], model=model)[0],
    "balance": lambda model: weigh(["10"], model=model, method="markov")[0],
}


def flowing(document):
    return " ".join(document.text().split())


def opening(model):
    return Document([], model_process(model), wrap=True)


def swap(word, rate=1):
    return {f"{' '.join(word)} -> {' '.join(word[::-1])}": rate}


@pytest.mark.parametrize("detail", ["compact", "brief", "full"])
@pytest.mark.parametrize("name", RESULTS)
def test_a_derivation_opens_with_the_process(name, detail):
    q = 0 if name == "series" else "1/2"
    document = derivation(RESULTS[name](load_model("open-asep", {"q": q})), detail)
    expected = OPEN_ASEP if q else OPEN_ASEP.replace("0 1 → 1 0 at rate 1/2 ", "")
    assert flowing(document).startswith(expected.replace("q = 1/2", f"q = {q}"))
    assert r"{0} \xrightarrow{\;\textstyle \alpha\;} {1}" in document.latex()


def test_exchange_relations_open_with_the_ends_too():
    text = flowing(derivation(verify(DATA / "spectral/open-asep.toml"), "brief"))
    assert text.startswith("The process runs on an open chain") and "0 → 1 at rate α" in text
    assert text.count("The process runs") == 1


def test_the_papers_process():
    text = flowing(derivation(verify(3, q="q"), "compact"))
    rates = {(K, J): rate for K, J, rate in re.findall(r"(\d) (\d) → \2 \1 at rate (\w)", text)}
    order = "1230"
    assert rates == {
        (K, J): "1" if order.index(K) < order.index(J) else "q"
        for K in order
        for J in order
        if K != J
    }
    for report in (verify("all"), verify(2, spectral=True)):
        text = flowing(derivation(report, "compact"))
        assert text.startswith("The process runs on a ring") and text.count("r(K,J) = 1") == 1


@pytest.mark.parametrize(
    ("convention", "order", "forward"),
    [((), "1, 2, 0", "K J → J K"), ("hop-left largest-first", "2, 1, 0", "J K → K J")],
)
def test_a_weight_states_the_process_in_the_users_convention(convention, order, forward):
    text = flowing(derivation(weigh(["2100"], q="1/3", convention=convention)[0], "compact"))
    assert f"its states are {order}." in text and f"{forward} at rate 1 " in text
    assert "We fix q = 1/3." in text


def test_rates_by_site_and_closed_ends():
    site = {3: {"1 0 -> 0 1": "1/2"}, -2: {"1 0 -> 0 1": 0}}
    text = flowing(opening(Model(rates=swap("10"), site=site)))
    assert "site 3: 1 0 → 0 1 at rate 1/2 site 2 from the right: 1 0 → 0 1 at rate 0" in text
    text = flowing(opening(load_model(DATA / "models/closed-segment.toml")))
    assert text.endswith("The left end is closed. The right end is closed.")


def test_a_process_is_stated_again_only_after_another():
    one, other = (derivation(verify(name), "compact") for name in ("open-asep", "defect"))
    assert flowing(one + one).count("The process runs") == 1
    assert flowing(one + other + one).count("The process runs") == 3


def test_special_values_share_the_general_process():
    solution = solve(load_model("open-asep"), kind="matrices", dimension=2, special=True)
    text = flowing(derivation(solution, "compact"))
    assert text.count("relations are proved") > 1 and text.count("The process runs") == 1
    assert "0 1 → 1 0 at rate q " in text and "1 → 0 at rate β " in text


def test_awkward_processes_fit_the_page(pdflatex):
    many = {move: 1 for a in range(14) for b in range(a) for move in swap([str(a), str(b)])}
    models = [
        *map(load_model, ("two-charges", "ribosomes", "kls")),
        Model(rates=many),
        Model(rates=swap(["occupied", *["empty"] * 12]) | swap([AWKWARD, "empty"])),
        Model(rates=swap(["W" * 90, "0"]) | swap("10", "7^200/3")),
        Model(rates=swap("1" + "0" * 60)),
    ]
    document = Document([], [block for model in models for block in model_process(model)], True)
    assert r"{+}\,{-} \xrightarrow" in document.latex() and r"\end{x}" not in document.latex()
    assert flowing(opening(models[3])).count(" at rate 1") == len(many)
    assert "Overfull" not in pdflatex(document.latex(standalone=True))
    preamble = r"\documentclass{article}\usepackage{amsmath,amssymb}\begin{document}"
    assert "Overfull \\hbox" not in pdflatex(f"{preamble}\n{document.latex()}\n\\end{{document}}")


@pytest.mark.parametrize(
    ("source", "values", "kind"),
    [
        (FIVE_RATES, {}, None),
        (FIVE_RATES, SINGULAR, None),
        (DATA / "models/abc.toml", {}, None),
        (DATA / "models/kls.toml", {}, "matrices"),
        ("open-asep", {"q": 0, "alpha": "1/3", "beta": "2/3"}, "matrices"),
        ("two-species", {}, None),
    ],
)
def test_a_solution_says_only_what_its_search_found_about_the_weights(source, values, kind):
    solution = solve(load_model(source, values), kind=kind)
    text = flowing(derivation(solution, "compact")).lower()
    assert text.count(solution.on_the_weights[-1].lower()) == 1
    assert "not established" not in text


def test_exchange_relations_warn_of_zero_weights_once():
    text = flowing(derivation(verify(DATA / "spectral/lax.toml"), "brief"))
    assert text.count("force the total weight to be zero") == 1
