"""Published models with matrices, at random rates: each as a Model, and as plain moves."""

from fractions import Fraction
from typing import NamedTuple

from tasep_algebra import Model, presentation
from tests.oracles import chains


class Case(NamedTuple):
    model: Model
    moves: tuple

    def law(self, word):
        return chains.law(word, *self.moves)


def case(algebra, matrices, bulk, left=None, right=None, hats=None):
    """An end is (moves, relations)."""

    def keyed(moves):
        return {f"{' '.join(old)} -> {' '.join(new)}": rate for (old, new), rate in moves.items()}

    ends = {
        side: {"rates": keyed(end[0]), "relations": end[1]}
        for side, end in (("left", left), ("right", right))
        if end
    }
    algebra = algebra if isinstance(algebra, str) else presentation(*algebra)
    model = Model(algebra, keyed(bulk), matrices, hats, **ends)
    return Case(model, (bulk, *(end[0] for end in (left, right) if end)))


def rate(random, may_vanish=False):
    """A small fraction, or now and then a decimal as people type them."""
    value = Fraction(random.randint(0 if may_vanish else 1, 4), random.randint(1, 3))
    return round(value, 10) if value.numerator == 2 else value


def five_rates(random, singular=False, q=None):
    """Sandow; singular as in Bryc and Świeca."""
    q = rate(random, not singular) if q is None else q
    alpha, beta, gamma, delta = (rate(random, n > 1 and not singular) for n in range(4))
    if singular:
        alpha = q ** random.randrange(4) * gamma * delta / beta
    return case(
        (
            random.choice(["ED", "DE"] if q else ["ED"]).replace("", " ").split(),
            [f"D E - ({q}) E D = D + E"],
        ),
        {0: "E", 1: "D"},
        {("10", "01"): 1, ("01", "10"): q},
        ({("0", "1"): alpha, ("1", "0"): gamma}, [f"({alpha}) E - ({gamma}) D = 1"]),
        ({("1", "0"): beta, ("0", "1"): delta}, [f"({beta}) D - ({delta}) E = 1"]),
    )


def singular(random):
    return five_rates(random, singular=True)


def trapped(random, q=None):
    """Arita, and Uchiyama: the 2s can neither enter nor leave."""
    q = rate(random, True) if q is None else q
    alpha, beta, gamma, delta = (rate(random, n > 1) for n in range(4))
    extra = random.choice([[], ["A = 1"], ["A = -1"], ["A = 0"]]) if not q and not gamma else []
    relations = [f"D E - ({q}) E D = D + E", f"D A - ({q}) A D = A", f"A E - ({q}) E A = A"]
    return case(
        (["E", "A", "D"], relations),
        {0: "E", 1: "D", 2: "A"},
        {(pair, pair[::-1]): 1 for pair in ("10", "20", "12")}
        | {(pair[::-1], pair): q for pair in ("10", "20", "12")},
        ({("0", "1"): alpha, ("1", "0"): gamma}, [f"({alpha}) E - ({gamma}) D = 1", *extra]),
        ({("1", "0"): beta, ("0", "1"): delta}, [f"({beta}) D - ({delta}) E = 1"]),
    )


def walls(random):
    """Sandow and Schütz: nothing enters, and the law is reversible."""
    q = rate(random, True)
    bulk = {("10", "01"): 1, ("01", "10"): q}
    return case((["E", "D"], [f"D E = ({q}) E D"]), {0: "E", 1: "D"}, bulk, ({}, []), ({}, []))


def absorbing(random):
    """Branching and coagulation. The product measure mixes the empty word with the others."""
    birth = rate(random)
    bulk = {("10", "11"): birth, ("01", "11"): birth, ("11", "10"): 1, ("11", "01"): 1}
    ends = random.choice([(), (({}, []), ({}, []))])
    return case("quadratic", {0: 1, 1: birth}, bulk, *ends)


def parity(random):
    """Pairs are born and die, so the number of 1s is conserved modulo 2."""
    root = rate(random)
    bulk = {("00", "11"): root**2, ("11", "00"): 1, ("10", "01"): 1, ("01", "10"): 1}
    ends = random.choice([(), (({}, []), ({}, []))])
    return case("quadratic", {0: 1, 1: random.choice([root, -root])}, bulk, *ends)


def single_file(random):
    """The 1s and 2s never overtake each other, and so keep their order."""
    bulk = {(pair, pair[::-1]): 1 for pair in ("10", "01", "20", "02")}
    ends = random.choice([(), (({}, []), ({}, []))])
    return case(
        (["E", "A", "D"], ["D E = E D", "A E = E A"]), {0: "E", 1: "D", 2: "A"}, bulk, *ends
    )


def two_charges(random):
    """Arndt, Heinzel and Rittenberg on a ring. At q = 0 with one 2 it is Mallick's defect."""
    q, alpha, beta = rate(random, True), rate(random), rate(random)
    return case(
        (["E", "A", "D"], [f"D E - ({q}) E D = D + E", f"({beta}) D A = A", f"({alpha}) A E = A"]),
        {0: "E", 1: "D", 2: "A"},
        {("10", "01"): 1, ("01", "10"): q, ("20", "02"): alpha, ("12", "21"): beta},
    )


def abc(random):
    """Evans, Kafri, Koduvely and Mukamel. The traces vanish unless the densities are equal."""
    q = rate(random)
    pairs = ("01", "12", "20")
    relations = [f"({q}) A B = B A", f"({q}) B C = C B", f"({q}) C A = A C"]
    bulk = {(p, p[::-1]): q for p in pairs} | {(p[::-1], p): 1 for p in pairs}
    return case((["A", "B", "C"], relations), {0: "A", 1: "B", 2: "C"}, bulk)


def second_class(random):
    bulk = {(pair, pair[::-1]): 1 for pair in ("10", "20", "12")}
    return case(random.choice(["DEA", "quadratic", "standard"]), {0: "E", 1: "D", 2: "A"}, bulk)


FAMILIES = (
    five_rates, singular, trapped, walls, absorbing, parity, single_file, two_charges, abc,
    second_class,
)  # fmt: skip
