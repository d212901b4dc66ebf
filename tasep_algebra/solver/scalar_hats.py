"""With scalar hats the hat relations define an algebra. But it may collapse."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import count, islice, permutations, product
from math import prod

from tasep_algebra.errors import InputError, LimitError
from tasep_algebra.limits import computation, limit
from tasep_algebra.models.ansatz import ByState, MatrixAnsatz
from tasep_algebra.models.process import Process, Sites, least_rotation
from tasep_algebra.models.relations import relations_of
from tasep_algebra.notation.configurations import write_configuration
from tasep_algebra.notation.spelling import split_name
from tasep_algebra.proof.nonvanishing import nonvanishing
from tasep_algebra.representations.boundaries import Boundaries
from tasep_algebra.rewriting.algebra import Algebra
from tasep_algebra.rewriting.rules import Combination, letter, order
from tasep_algebra.scalars.coefficients import Coefficient, primitive
from tasep_algebra.scalars.sums import collect
from tasep_algebra.solver.attempts import Attempt, for_positive, is_positive, may_vanish, witness
from tasep_algebra.solver.short_systems import ShortSystems
from tasep_algebra.tensors.element import Element, from_words

Hats = tuple[Coefficient, ...]  # by state

SPACE = "the algebras that scalar hats give"
_MOST_CANDIDATES, _ORDERS_TRIED, _LONGEST_RULE = 64, 6, 5
_MOST_WORDS, _FEWEST_SITES = 1_100, 4  # of the systems on which the weights are examined
_MOST_SITES, _MOST_SYMBOLIC_SITES = 8, 5


class _Collapsed(Exception):
    """Says how."""


def by_scalar_hats(rates: MatrixAnsatz, short: ShortSystems) -> Attempt:
    if rates.process.width > 2:
        return Attempt(SPACE, "they need moves on at most two sites")
    candidates = list(islice(_candidates(short), _MOST_CANDIDATES + 1))
    failures, is_decided = [], len(candidates) <= _MOST_CANDIDATES
    for hats in candidates:
        try:
            with computation(steps=limit("steps") // 4):
                at_point = tuple(map(short.at, hats))
                model = _ansatz(short.numeric.process, rates, at_point, short)
                found = _examined(model, short, _MOST_SITES)
                if short.point:
                    model = _ansatz(short.process, rates, hats, short)
                    found = _examined(model, short, _MOST_SYMBOLIC_SITES)
                return found
        except _Collapsed as collapse:
            failures.append(str(collapse))
        except LimitError:
            is_decided = False
    tried = "the hats that one site calls for" if len(candidates) == 1 else "hats of 0 and ±1"
    outcome = f"with {tried}, {len(failures)} of {len(candidates)} collapse"
    outcome += f" (in the first, {failures[0]})" if failures else ""
    outcome += "" if is_decided else ", and the others were past a limit"
    return Attempt(SPACE, outcome, is_decided=is_decided)


def _candidates(short: ShortSystems) -> Iterator[Hats]:
    process, states = short.process, range(len(short.process.states))
    if process.ends is None:
        # A conserved state's matrix can be rescaled, and its hat with it.
        signs = [(1, 0) if s in process.conserved_states else (1, -1, 0) for s in states]
        choices = islice(product(*signs), 2 * _MOST_CANDIDATES)
        for hats in sorted(choices, key=lambda hats: (any(hats), hats.count(0))):
            yield tuple(-x if short.drift[s] < 0 else x for s, x in enumerate(hats))
        return
    # On one site, the left relations say that the hats are the net flows at that end.
    flows = [
        collect(
            (state, sign * rate * law.get(before, 0))
            for (before, after), rate in process.ends[0].items()
            for sign, (state,) in ((1, after), (-1, before))
        )
        for law in short.laws(1)
    ]
    scaled = (dict(zip(f, _with_a_sign(list(f.values())), strict=True)) for f in flows if f)
    known = [tuple(flow.get(s, 0) for s in states) for flow in scaled]
    # Where those flows vanish or are not unique, one site does not fix the hats.
    is_fixed = len(flows) == len(known) == 1
    small = (x for x in product((0, -1, 1), repeat=len(states)) if not sum(x) and not is_fixed)
    yield from known
    yield from (x for x in small if x not in known and next(filter(None, x), -1) < 0)


def _with_a_sign(flows: Sequence[Coefficient]) -> list[Coefficient]:
    """Without their common factor, but with its sign, so that weights are positive."""
    scale, whole = primitive(flows)
    return [-x if is_positive(-scale) else x for x in whole]


def fresh_names(wanted: Sequence[str], taken: Mapping[str, Coefficient]) -> list[str]:
    """The wanted names, or M_1, M_2, … if a parameter has one of them."""
    used = set(map(split_name, taken))
    if all(wanted) and used.isdisjoint(map(split_name, wanted)):
        return list(wanted)
    return list(islice((f"M_{n}" for n in count(1) if ("M", str(n)) not in used), len(wanted)))


def _ansatz(process: Process, rates: MatrixAnsatz, hats: Hats, short: ShortSystems) -> MatrixAnsatz:
    """In an order of the generators for which completion finishes."""
    states, drift = process.states, short.drift
    usual = {1: "A", 2: "ED", 3: "EAD", 4: "EBAD"}.get(len(states)) or [""] * len(states)
    names = fresh_names(usual, rates.algebra.parameters)
    for ranking in islice(
        permutations(sorted(range(len(states)), key=drift.__getitem__)), _ORDERS_TRIED
    ):
        letters = {states[state]: letter(n) for n, state in enumerate(ranking)}
        bulk, left, right = _relations(process, letters, dict(zip(states, hats, strict=True)))
        algebra = Algebra(
            "custom", names, bulk, parameters=rates.algebra.parameters, degree=_LONGEST_RULE
        )
        if algebra.completion.collapsed:
            raise _Collapsed("the relations force 1 = 0")
        X = ByState({s: from_words(algebra, ((letters[s], 1),)) for s in states})
        hat = ByState({s: Element(algebra, x) for s, x in zip(states, hats, strict=True)})
        ends = None if process.ring else Boundaries(algebra, left, right)
        model = MatrixAnsatz(process, algebra, X, hat, ends, rates.name)
        if algebra.confluent:
            return model
        _examined(model, short, _LONGEST_RULE)  # unfinished rules can still show a collapse
    raise LimitError("completion did not finish")


def _relations(
    process: Process, letters: Mapping[str, str], hats: Mapping[str, Coefficient]
) -> list[list[Combination]]:
    """For the bulk, the left end and the right; each once, with the largest word first."""
    found: dict[str, dict[Combination, None]] = {"bulk": {}, "left": {}, "right": {}}
    for relation in relations_of(process):
        parts = []
        for value, symbols in relation.terms:
            word = "".join(letters[s.label] for s in symbols if s.kind == "X")
            parts += [(word, value * hats[s.label]) for s in symbols if s.kind == "Xhat"] or [
                (word, value)
            ]
        if terms := sorted(collect(parts).items(), key=lambda term: order(term[0]), reverse=True):
            words, values = zip(*terms, strict=True)
            is_upside_down = is_positive(-values[0] if words[-1] else values[-1])
            signed = [-x for x in values] if is_upside_down else values
            opposite = tuple(zip(words, (-x for x in signed), strict=True))
            if opposite not in found[relation.place]:
                found[relation.place][tuple(zip(words, signed, strict=True))] = None
    return list(map(list, found.values()))


def _examined(model: MatrixAnsatz, short: ShortSystems, most_sites: int) -> Attempt:
    """A stationary measure is a multiple of the law on a closed class, so one word tells."""
    try:
        contraction = model.contraction
    except InputError:
        raise _Collapsed("the relations force a boundary vector to be zero") from None
    if _is_evidently_positive(model):
        outcome = (
            f"no rule subtracts, so every weight is positive, for every length{for_positive(model)}"
        )
        return Attempt(SPACE, outcome, model)
    sites = min(most_sites, max(_FEWEST_SITES, short.longest(_MOST_WORDS)))
    module = contraction.module(sites)
    nonzero = list(may_vanish(module.completion.divisors))
    examined: list[Sites] = []
    for length in range(1 + model.process.ring, sites + 1):
        examined += (words := _representatives(short, length))
        products = (_product(model, word).words() for word in words)
        vectors = [module.vector(tuple((w, x) for x, (w,) in terms)) for terms in products]
        forms = contraction.forms(module, {w for vector in vectors for w in vector}, length)
        nonzero += may_vanish(forms.divisors.values())
        for word, vector in zip(words, vectors, strict=True):
            if (needed := witness(forms.value(vector).values())) is None:
                shown = write_configuration([model.states[s] for s in word], model.states)
                raise _Collapsed(f"the weight of {shown} is forced to be zero")
            nonzero += needed
    outcome = (
        f"no closed class with L ≤ {sites} has its weights forced to zero{for_positive(model)}; "
        "longer systems were not examined"
    )
    # Longer words can still force these weights to vanish, as singular boundary rates do.
    if not all(contraction.allowed_values([_product(model, word) for word in examined])):
        if (known := nonvanishing(model, limit("steps") // 2)).shortest is None:
            raise LimitError(known.statement)
        outcome = known.statement
    return Attempt(SPACE, outcome, model, tuple(dict.fromkeys(nonzero)))


def _product(model: MatrixAnsatz, word: Sites) -> Element:
    return prod((model.matrices[state] for state in word), start=Element(model.algebra, 1))


def _representatives(short: ShortSystems, length: int) -> list[Sites]:
    """A word of each closed class. An isolated word needs no ansatz, unless all words are such."""
    words = [words[0] for words in short.moving(length) or short.classes(length)]
    return sorted(set(map(least_rotation, words))) if short.process.ring else words


def _is_evidently_positive(model: MatrixAnsatz) -> bool:
    """If normal words are a basis, ⟨W|…|V⟩ may be 1 on each of them."""
    if model.boundaries is None or not (algebra := model.full_algebra).confluent:
        return False
    sums = [rule.replacement for rule in algebra.rules]
    return all(sums) and all(is_positive(value) for terms in sums for _, value in terms)
