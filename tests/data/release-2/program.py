"""A user's program for the second release. Each entry gives a value that JSON can hold."""

from pathlib import Path

import tasep_algebra as ta

HERE = Path(__file__).parent
FIVE = {"q": "1/4", "alpha": "1/2", "beta": "1/3", "gamma": "1/7", "delta": "1/5"}


def model(name, values=None):
    return ta.load_model(HERE / "models" / f"{name}.toml", values)


def in_preset(name, q):
    return lambda: ta.parse("D E E + 2/3 E A D - 1", ta.preset(name, q))


def braid():
    relations = ["y x y = z y z", "x y z = z x y", "z x z = y z x"]
    with ta.set_limits(degree=6):
        return ta.presentation(["x", "y", "z"], relations)


def hecke():
    return ta.presentation(["a^+", "T"], ["T^2 = (p - 1) T + p", "T a^+ = a^+ T"], ["p"])


# What each pickle holds.
VALUES = {
    "quadratic-zero": in_preset("quadratic", 0),
    "quadratic-symbolic": in_preset("quadratic", "q"),
    "DEA-rational": in_preset("DEA", "1/3"),
    "standard": in_preset("standard", 0),
    "tensor": lambda: ta.Ansatz(3, "q").hat[0],
    "spectral": lambda: ta.Ansatz(2, "q", spectral=True).X[1],
    "finite-matrix": lambda: model("kls").X["1"] * model("kls").X["0"],
    "marks": lambda: ta.parse("T^-1 a^+", hecke()),
    "bra": lambda: ta.parse("<W|D E", model=model("trapped")),
    "scalar": lambda: ta.weigh(["01"], model=model("five-rates"))[0].probability,
}

# Other values that a user may have pickled, each with what is asked of it afterwards.
OBJECTS = {
    "algebra": (braid, lambda x: str(ta.parse("z y z x", x))),
    "polynomial": (lambda: ta.polynomial("210"), str),
    "open-model": (lambda: ta.load_model("open-asep"), lambda x: str(ta.weight("10", model=x))),
    "finite-model": (
        lambda: ta.verify(model("coagulation-closed")).model,
        lambda x: [ta.verify(x).proved, str(ta.weigh(["1010"], model=x)[0].probability)],
    ),
    "spectral-model": (lambda: model("dissipative"), lambda x: ta.verify(x).proved),
    "distribution": (lambda: ta.distribution("012"), str),
    "profile": (lambda: ta.density("2100", seen_from=2), str),
}

# One result of each kind that docs/python.md adds, and the members that it names.
RESULTS = {
    "Model": (lambda: model("kls"), "states X hat with_hats save"),
    "verify": (lambda: ta.verify(2, spectral=True), "verdict conditions exchange"),
    "exchange": (lambda: ta.verify(model("dissipative")).exchange, "yang_baxter derivative hats"),
    "solve": (
        lambda: ta.solve("defect"),
        "verdict kind dimension nonzero notes model verification",
    ),
    "confluence": (lambda: ta.confluence("DEA"), "verdict overlaps dimension algebra"),
    "density": (lambda: ta.density("012"), "of notes"),
    "site": (lambda: ta.density("012")[0], "site probabilities"),
    "polynomial": (lambda: ta.polynomial("20"), "terms value subs to_sympy"),
}


def saved_and_loaded(subject):
    from tempfile import TemporaryDirectory

    with TemporaryDirectory() as folder:
        subject.save(Path(folder, "saved.toml"))
        return ta.verify(ta.load_model(Path(folder, "saved.toml"))).proved


def as_text(mapping):
    return {str(key): str(value) for key, value in mapping.items()}


CALLS = {
    "substitute": lambda: str(ta.substitute(ta.weight("0321", q="q"), {"q": "1/2"})),
    "substitute an element": lambda: str(ta.substitute(ta.parse("δ ε", q="q"), {"q": 2})),
    "density": lambda: list(map(str, ta.density("0000", model=model("five-rates", FIVE)).of(1))),
    "seen from": lambda: list(map(str, ta.density("2100", seen_from=2, digits=3).of(1))),
    "digits": lambda: as_text(ta.currents("0^{40}", model=model("five-rates", FIVE), digits=12)),
    "wide current": lambda: as_text(ta.currents("110100", model=model("kls"))),
    "method": lambda: str(ta.correlation("01123", "2.1", method="ancestors")),
    "sample": lambda: ta.sample("00123", 3, seed=1, q="1/2"),
    "solve": lambda: [ta.solve(model("coagulation-open", {"beta": "19/6"}), "matrices").dimension],
    "save": lambda: [saved_and_loaded(model(name)) for name in ("kls", "dissipative", "trapped")],
    "finite Model": lambda: str(
        ta.Model(rates={"1 0 -> 0 1": 1}, matrices={0: [[1, 0], [0, 1]], 1: [[2, 0], [0, 3]]}).X[1]
    ),
    "spectral": lambda: str(ta.reduce("X_0(1/z) X_1'(1)", species=2, spectral=True)),
    "polynomial": lambda: str(ta.polynomial([2, 1, 0], True, q="t")),
    "compact": lambda: ta.derivation("D D E", "compact", q="q").steps()[-1]["right"],
    "dimension": lambda: ta.confluence(ta.presentation(["x"], ["x^3 = 1"])).dimension,
}
