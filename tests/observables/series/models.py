"""Open chains from the literature, and what the Markov solver and the sweep say of them."""

from fractions import Fraction

from tasep_algebra import Model, load_model, presentation, reduce, weigh
from tests.conftest import MODELS
from tests.oracles import chains

TWO_SPEEDS = {"u": "1/3", "alpha": "1/2", "beta": "2/3"}


def stored(name, **values):
    return load_model(MODELS / f"{name}.toml", values)


def algebra_alone(generators, relations, matrices, left, right, parameters=()):
    """With no rates, so that any relations will do."""
    algebra = presentation(generators, relations, list(parameters))
    X = dict(enumerate(matrices))
    return Model(algebra, matrices=X, left={"relations": left}, right={"relations": right})


def speeds(velocities, alpha, beta, order=1, with_algebra=True):
    """Karimipour's model, in which a faster particle overtakes. The mean speed is 1."""
    v, p = dict(enumerate(map(Fraction, velocities), 1)), len(velocities)
    rates = {f"{i} 0 -> 0 {i}": v[i] for i in v}
    rates |= {f"{j} {i} -> {i} {j}": v[j] - v[i] for j in v for i in range(1, j)}
    left = {"rates": {f"0 -> {i}": alpha * v[i] / p for i in v}}
    right = {"rates": {f"{i} -> 0": beta + v[i] - 1 for i in v}}
    if not with_algebra:
        return Model(rates=rates, left=left, right=right)
    relations = [f"({v[i]}) D{i} E = D{i} + ({v[i]}) E" for i in v]
    relations += [
        f"({v[j] - v[i]}) D{j} D{i} = ({v[j]}) D{i} - ({v[i]}) D{j}" for j in v for i in range(1, j)
    ]
    left["relations"] = [f"({alpha}) E = 1"]
    right["relations"] = [f"({beta + v[i] - 1}) D{i} = {v[i]}" for i in v]
    algebra = presentation(["E", *(f"D{i}" for i in v)][::order], relations)
    matrices = {0: "E"} | {i: f"D{i}/{p}" for i in v}
    return Model(algebra, rates, matrices, left=left, right=right)


def bridge(alpha, algebra=None, hole="A"):
    """Evans, Foster, Godrèche and Mukamel's two charges, at the exit rate 1."""
    rates = {"1 0 -> 0 1": 1, "0 2 -> 2 0": 1, "1 2 -> 2 1": 1}
    left = {"rates": {"0 -> 1": alpha, "2 -> 0": 1}}
    right = {"rates": {"0 -> 2": alpha, "1 -> 0": 1}}
    if algebra is None:
        return Model(rates=rates, left=left, right=right)
    left["relations"] = ["E = 1", f"({alpha}) ({hole}) = 1"]
    right["relations"] = ["D = 1", f"({alpha}) ({hole}) = 1"]
    return Model(algebra, rates, {0: hole, 1: "D", 2: "E"}, left=left, right=right)


def stirring(left, right):
    """Vanicat's symmetric process: each end puts in the state s at the rate given for it."""
    states = range(len(left))
    pairs = [(s, t) for s in states for t in states if s != t]
    ends = ({"rates": {f"{s} -> {t}": end[t] for s, t in pairs}} for end in (left, right))
    rates = {f"{s} {t} -> {t} {s}": 1 for s, t in pairs}
    return Model(rates=rates, left=next(ends), right=next(ends))


def brackets(model, count):
    """⟨W|C^L|V⟩ as an expression means it."""
    C = " + ".join(f"X_{state}" for state in model.states)
    return [reduce(f"<W|({C})^{L}|V>", model=model).scale for L in range(count)]


def swept(model, length):
    word = model.states[0] * length
    return weigh([word], model=model, method="trace")[0].normalization


def by_markov(model, length):
    """Z_L, as the bracket of one word over its probability in an independent solve."""
    process = model.process

    def spelt(moves):
        word = lambda sites: "".join(process.states[s] for s in sites)  # noqa: E731
        return {(word(old), word(new)): rate for (old, new), rate in moves.items()}

    law = chains.law(process.states[0] * length, *map(spelt, process.tables))
    word = max(law, key=law.get)
    product = " ".join(f"X_{state}" for state in word)
    return reduce(f"<W|{product}|V>", model=model).scale / law[word]
