"""A user's program for the first release. Each entry gives a value that JSON can hold."""

from fractions import Fraction
from pathlib import Path

import tasep_algebra as ta
from tasep_algebra import A, D, E, delta, epsilon, one

HERE = Path(__file__).parent
PRESETS = {"quadratic": "δ ε A", "DEA": "D E A", "standard": "D E A"}


def completed():
    return ta.presentation(["a", "b"], ["a a = p a", "a b a = p^2 b"], ["p", "r"])


def model(name, values=None):
    return ta.load_model(HERE / "models" / f"{name}.toml", values)


def in_preset(name, q):
    x, y, z = PRESETS[name].split()
    return lambda: ta.parse(f"{x} {y} {y} + 2/3 {y} {z} {x} - 1", ta.preset(name, q))


# What each pickle holds.
VALUES = {
    **{
        f"{name}-{label}": in_preset(name, q)
        for name in PRESETS
        for label, q in {"zero": 0, "rational": "1/3", "symbolic": "q"}.items()
        if name != "standard" or q == 0
    },
    "letters": lambda: D * E + delta * A - epsilon**2 / 2 + one,
    "tensor": lambda: ta.Ansatz(3).X[1],
    "symbolic-tensor": lambda: ta.Ansatz(3, "q").hat[0],
    "completed": lambda: ta.parse("b a b + a b / r + a/(1 - r)", completed()),
    "open-matrix": lambda: model("open").X["1"] * model("open").X["0"],
    "model-tensor": lambda: model("tensors").X["0"],
    "scalar": lambda: ta.weight("0321", q="q"),
    "two-parameter-scalar": lambda: ta.correlation("120", "10", model=ta.load_model("defect")),
}

# One result of each kind that docs/python.md describes, and the members that it names.
RESULTS = {
    "element": (lambda: D, "algebra slots terms term_count to_sympy"),
    "scalar": (VALUES["scalar"], "subs to_sympy"),
    "Ansatz": (lambda: ta.Ansatz(2), "X hat a"),
    "Model": (lambda: model("open"), "states X hat with_hats"),
    "prove": (lambda: ta.prove("D A = A"), "verdict proved residual algebra nonzero notes"),
    "verify": (lambda: ta.verify(2), "verdict proved relations boundaries cases nonzero notes"),
    "find_hats": (lambda: ta.find_hats("defect", 0), "found hats freedom model"),
    "confluence": (lambda: ta.confluence("DEA"), "verdict overlaps"),
    "weigh": (lambda: ta.weigh(["012"])[0], "word weight normalization probability method notes"),
    "distribution": (
        lambda: ta.distribution("012")[0],
        "word weight normalization probability rotations",
    ),
    "multiline_queue": (lambda: ta.multiline_queue(["010", "110"]), "rows pairings"),
    "derivation": (lambda: ta.derivation("D E"), "text latex steps save"),
}


def show(result, members):
    return {name: str(getattr(result, name)) for name in members.split()}


def error_of(call):
    try:
        call()
    except ta.TasepAlgebraError as error:
        return [
            e.__name__ for e in (ta.InputError, ta.LimitError, ta.Rejected) if isinstance(error, e)
        ]
    return []


def limited():
    with ta.set_limits(exponent=3):
        return ta.parse("D^9")


def own_model():
    algebra = ta.presentation(["E", "D"], ["D E = q E D + D + E"], parameters=["q"])
    rates = {"1 0 -> 0 1": 1, "0 1 -> 1 0": "q"}
    return ta.Model(algebra, rates, {0: "E", 1: ta.parse("D", algebra)}, name="mine")


def nodes(graph):
    weights = sorted([str(node), str(weight)] for node, weight in graph.nodes(data="weight"))
    return [weights, graph.number_of_edges()]


def counts(result):
    return [result.proved, len(result.relations), len(result.boundaries), len(result.cases)]


CALLS = {
    "operators": lambda: str((D @ A - ta.tensor(E, one) / 2) ** 2),
    "parse": lambda: str(ta.parse("X_1 X_0", species=2, q="q")),
    "reduce": lambda: str(ta.reduce("D D E", "DEA", q=Fraction(1, 2))),
    "terms": lambda: [(D * E).term_count(), len(list((D * E).terms())), (D @ E).slots],
    "to_text": lambda: ta.to_text(delta @ epsilon, whole=True, ascii_only=True),
    "to_latex": lambda: ta.to_latex(delta @ epsilon, whole=True),
    "from_sympy": lambda: str(ta.from_sympy((E * D).to_sympy(), D.algebra)),
    "finite_section": lambda: str(ta.finite_section(D, 3).tolist()),
    "Ansatz": lambda: [
        str(x) for x in (ta.Ansatz(3).X[2], ta.Ansatz(3).hat[1], ta.Ansatz(3).a(1, 0))
    ],
    "Model": lambda: [
        list(own_model().states),
        ta.verify(own_model().with_hats({0: -1, 1: 1})).proved,
    ],
    "load_model": lambda: str(ta.reduce("<W|D E|V>", model=model("open", {"alpha": 1, "q": 0}))),
    "prove": lambda: show(ta.prove("D E = D + E"), "verdict proved residual"),
    "refute": lambda: show(ta.prove("D E = E D", q="q"), "verdict proved residual"),
    "truth": lambda: [bool(ta.verify(2)), bool(ta.prove("D = E"))],
    "verify": lambda: counts(ta.verify(ta.Ansatz(3, "q"), method="direct")),
    "verify all": lambda: counts(ta.verify("all")),
    "verify a file": lambda: counts(ta.verify(HERE / "models" / "open.toml")),
    "find_hats": lambda: show(ta.find_hats(own_model(), degree=0), "found hats freedom"),
    "confluence": lambda: [str(ta.confluence("DEA").verdict), len(ta.confluence("DEA").overlaps)],
    "certificate": lambda: '"tasep-algebra certificate"' in ta.certificate(ta.verify(2)),
    "form_program": lambda: "PROVED" in ta.form_program(ta.Ansatz(2)),
    "weight": lambda: str(ta.weight("0321", q="1/2", convention="hop-left", method="markov")),
    "subs": lambda: str(ta.weight("0321", q="q").subs({"q": 2})),
    "weigh": lambda: show(ta.weigh(["2103"])[0], "word weight normalization probability"),
    "distribution": lambda: [
        show(row, "word weight probability rotations")
        for row in ta.distribution("0012", classes=True)
    ],
    "distribution by word": lambda: str(ta.distribution("0123")["2103"].probability),
    "correlation": lambda: str(ta.correlation("00123", "10")),
    "currents": lambda: {str(k): str(v) for k, v in ta.currents("0012", q="q").items()},
    "sample": lambda: [str(word) for word in ta.sample("00123", 3, seed=1)],
    "multiline_queue": lambda: str(ta.multiline_queue(["0010", "0110", "1101"]).rows),
    "ancestors": lambda: sorted(map(str, ta.ancestors("2103"))),
    "ancestor_graph": lambda: nodes(ta.ancestor_graph("2103")),
    "markov_graph": lambda: nodes(ta.markov_graph("0012", classes=True)),
    "queue_trajectories": lambda: sorted(map(str, ta.queue_trajectories("2103"))),
    "derivation": lambda: "D + E" in (ta.derivation("D E", "brief") + ta.derivation("D A")).text(),
    "InputError": lambda: error_of(lambda: ta.parse("D +")),
    "LimitError": lambda: error_of(limited),
    "Rejected": lambda: error_of(lambda: ta.check(HERE / "models" / "open.toml")),
}
