"""A user's program for the third release. Each entry gives a value that JSON can hold."""

from pathlib import Path

import tasep_algebra as ta

HERE = Path(__file__).parent
LANES = {"r": 1, "s": 2, "u": "1/2", "v": 3}


def model(name, values=None):
    return ta.load_model(HERE / "models" / f"{name}.toml", values)


def tasep(**values):
    return ta.load_model("open-asep", {"q": 0, **values})


def as_text(mapping):
    return {str(key): str(value) for key, value in mapping.items()}


def probability(word, subject):
    return str(ta.weigh([word], model=subject)[0].probability)


def judged(result):
    return [str(result.verdict), bool(result), list(map(str, result.nonzero))]


def with_steps(result):
    return [*judged(result), len(ta.derivation(result).steps()) > 0]


def with_certificate(result):
    return [*with_steps(result), len(ta.certificate(result)) > 0]


def short_run():
    return ta.simulate("1100", time=200, warmup=20, replicas=4, seed=1)


# What each pickle holds.
VALUES = {
    "quadratic-symbolic": lambda: ta.parse("D E E + 2/3 E A D - 1", ta.preset("quadratic", "q")),
    "standard": lambda: ta.parse("ε δ + A A", ta.preset("standard")),
    "tensor": lambda: ta.Ansatz(3, "q").hat[0],
    "finite-matrix": lambda: ta.load_model("kls").X["1"],
    "slot-bra": lambda: ta.parse("<W| X_a", model=model("two-lanes")),
    "coupled": lambda: model("coupled").X["1"],
    "parameter": lambda: ta.reduce("(1 - u E) D E", parameters=["u"]),
    "scalar": lambda: ta.weight("10", model=ta.load_model("open-asep")),
}

# Other values that a user may have pickled, each with what is asked of it afterwards.
OBJECTS = {
    "ansatz": (lambda: ta.Ansatz(3, "q"), lambda x: ta.verify(x).proved),
    "lanes-model": (lambda: model("two-lanes", LANES), lambda x: probability("ac", x)),
    "coupled-model": (lambda: model("coupled"), lambda x: ta.verify(x).proved),
    "site-model": (
        lambda: model("slow-bond"),
        lambda x: [probability("1010", x), as_text(ta.currents("0000", model=x))],
    ),
    "table-model": (lambda: model("tabulated"), lambda x: probability("1010", x)),
    "python-model": (
        lambda: ta.Model(rates={"1 0 -> 0 1": 2}, site={1: {"1 0 -> 0 1": 1}}),
        lambda x: probability("100", x),
    ),
    "proof": (lambda: ta.prove("<W|E|V> = 1/alpha", model=tasep()), with_steps),
    "induction": (lambda: ta.prove("δ^n ε^n = 1", for_all="n"), with_certificate),
    "verification": (lambda: ta.verify("open-asep"), with_certificate),
    "every-n": (lambda: ta.verify("all"), with_certificate),
    "exchange": (lambda: ta.verify(2, spectral=True), with_certificate),
    "hats": (lambda: ta.find_hats("defect", 0), lambda x: [bool(x), as_text(x.hats)]),
    "confluence": (lambda: ta.confluence("DEA"), lambda x: [str(x.verdict), len(x.overlaps)]),
    "solution": (lambda: ta.solve(model("two-speeds")), lambda x: [*with_steps(x), x.kind]),
    "series": (lambda: ta.series(tasep(beta=1)), lambda x: [*with_steps(x), str(x.terms(3))]),
    "phases": (
        lambda: ta.phases(tasep()),
        lambda x: [*judged(x), [str(phase.current["1"]) for phase in x]],
    ),
    "proved-formula": (
        lambda: ta.currents("0^L", model=tasep(alpha=1, beta=1))["1"],
        lambda x: [*judged(x), str(x.formula)],
    ),
    "fitted-formula": (
        lambda: ta.correlation("1^n 0^{L-n}", "11"),
        lambda x: [*judged(x), str(x.formula)],
    ),
    "weights": (lambda: ta.weigh(["2103", "0123"]), lambda x: [str(w.probability) for w in x]),
    "profile": (lambda: ta.density("000", model=tasep(beta=1)), lambda x: str(x.of(1))),
    "currents": (lambda: ta.currents("2100"), as_text),
    "simulation": (short_run, lambda x: [x.replicas, len(x.of(1)), len(x.currents)]),
    "document": (lambda: ta.derivation("D D E"), lambda x: x.steps()[-1]["right"]),
}

# One result of each kind that the release adds, and the members that its manual names.
RESULTS = {
    "prove": (OBJECTS["induction"][0], "verdict variable start counterexample checked_to notes"),
    "solve": (
        lambda: ta.solve("defect", special=True),
        "verdict kind dimension nonzero sectors notes model verification special",
    ),
    "series": (
        OBJECTS["series"][0],
        "verdict series equation recurrence valid initial terms as_sum stationary nonzero notes",
    ),
    "phases": (OBJECTS["phases"][0], "verdict assumed nonzero notes"),
    "phase": (lambda: ta.phases(tasep())[0], "name where current density"),
    "formula": (OBJECTS["fitted-formula"][0], "verdict formula valid recurrence nonzero notes"),
    "simulate": (short_run, "sites currents time warmup replicas seed notes of errors_of"),
    "simulated site": (lambda: short_run().sites[0], "site probabilities errors"),
    "simulated current": (lambda: short_run().currents[0], "state current error"),
}

CALLS = {
    "for all": lambda: ta.prove(r"\binom{n}{4} = 0", for_all="n>=1").counterexample,
    "parameters": lambda: ta.prove("u D E = u D + u E", parameters=["u"]).proved,
    "series": lambda: ta.series(tasep(alpha=1, beta=1)).terms(6),
    "phases": lambda: [phase.name for phase in ta.phases(tasep())],
    "at": lambda: str(ta.density("0000", at=2, model=tasep(alpha=1, beta=1)).of(1)),
    "connected": lambda: str(ta.correlation("1100", "11", connected=True)),
    "cumulant": lambda: as_text(ta.currents("1100", cumulant=2)),
    "sparse": lambda: str(
        ta.correlation("0000", "11", model=model("slow-bond"), method="sparse", digits=8)
    ),
    "tableaux": lambda: str(ta.correlation("01234", "21", method="tableaux")),
    "special": lambda: [
        [str(case.conditions), case.dimension, case.verdict]
        for case in ta.solve(model("coagulation-open"), "matrices", special=True).special
    ],
    "examples": lambda: "open-asep" in ta.examples(),
}
