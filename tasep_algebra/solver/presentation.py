"""The algebra that scalar hats define, written as a paper would print it."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import count, islice, permutations
from math import prod
from string import ascii_uppercase

from tasep_algebra.algebra.linear.elimination import Elimination
from tasep_algebra.algebra.notation.spelling import split_name
from tasep_algebra.algebra.representations.boundaries import Boundaries
from tasep_algebra.algebra.rewriting.algebra import Algebra
from tasep_algebra.algebra.rewriting.rules import Combination, Word, letter, order
from tasep_algebra.algebra.scalars.coefficients import Coefficient, divide, primitive
from tasep_algebra.algebra.scalars.rational_function import RationalFunction
from tasep_algebra.algebra.scalars.sums import collect
from tasep_algebra.algebra.tensors.element import Element, from_words
from tasep_algebra.models.ansatz import ByState, MatrixAnsatz
from tasep_algebra.models.relations import Place, relations_of
from tasep_algebra.solver.short_systems import ShortSystems

Hats = tuple[Coefficient, ...]  # by state

LONGEST_RULE = 5
_ORDERS_TRIED = 6
_USUAL_NAMES = {1: "A", 2: "ED", 3: "EAD", 4: "EBAD"}  # from the least hat to the greatest


def fresh_names(wanted: Sequence[str], taken: Mapping[str, Coefficient]) -> list[str]:
    """Return the wanted names for generators, or M_1, M_2, … if one is empty or names a
    parameter.
    """
    used = set(map(split_name, taken))
    if all(wanted) and used.isdisjoint(map(split_name, wanted)):
        return list(wanted)
    return list(islice((f"M_{n}" for n in count(1) if ("M", str(n)) not in used), len(wanted)))


def presentations(rates: MatrixAnsatz, short: ShortSystems, hats: Hats) -> Iterator[MatrixAnsatz]:
    """Yield the ansatz that these scalar hats define, in a few orders of the generators.

    Completion of the rewriting rules may finish in only some orders.
    """
    process, parameters = short.process, rates.algebra.parameters
    states = process.states
    usual = _USUAL_NAMES.get(len(states), "") if any(hats) else ascii_uppercase[: len(states)]
    names = fresh_names(usual if len(usual) == len(states) else [""] * len(states), parameters)
    ranked = sorted(range(len(states)), key=lambda s: (short.sign(hats[s]), short.drift[s]))
    for ranking in islice(permutations(ranked), _ORDERS_TRIED):
        letters = {states[state]: letter(n) for n, state in enumerate(ranking)}
        bulk, left, right = _relations(short, letters, hats)
        algebra = Algebra("custom", names, bulk, parameters=parameters, degree=LONGEST_RULE)
        X = ByState({s: from_words(algebra, ((letters[s], 1),)) for s in states})
        hat = ByState({s: Element(algebra, x) for s, x in zip(states, hats, strict=True)})
        is_open = not process.ring and not algebra.completion.collapsed
        ends = Boundaries(algebra, left, right) if is_open else None
        yield MatrixAnsatz(process, algebra, X, hat, ends, rates.name)


def with_the_better_sign(short: ShortSystems, hats: Hats) -> Hats:
    """Return the hats or their negatives, whichever gives the relations that read better.

    Both give the same algebra, with X → −X. Fewer minus signs decide; then that what moves to the
    right has a positive hat; then that the hole has not.
    """
    letters = {state: letter(n) for n, state in enumerate(short.process.states)}

    def ugliness(choice: Hats) -> tuple[int, int, list[int]]:
        relations = (terms for place in _relations(short, letters, choice) for terms in place)
        minus_signs = sum(_printed_signs(short, terms).count(-1) for terms in relations)
        signs = list(map(short.sign, choice))
        return minus_signs, -sum(map(int.__mul__, signs, short.drift)), signs

    return min(hats, tuple(-x for x in hats), key=ugliness)


def _relations(
    short: ShortSystems, letters: Mapping[str, Word], hats: Hats
) -> list[list[Combination]]:
    """Return the relations that scalar hats give, as three lists: for the bulk, the left end and
    the right end. Each list is linearly independent.
    """
    hat = dict(zip(short.process.states, hats, strict=True))
    found: dict[Place, list[Combination]] = {"bulk": [], "left": [], "right": []}
    for relation in relations_of(short.process):
        parts = []
        for value, symbols in relation.terms:
            word = "".join(letters[s.label] for s in symbols if s.kind == "X")
            hats_there = (hat[s.label] for s in symbols if s.kind == "Xhat")
            parts.append((word, prod(hats_there, start=value)))
        if terms := collect(parts):
            found[relation.place].append(_tidied(short, terms))
    return list(map(_independent, found.values()))


def _printed_signs(short: ShortSystems, terms: Combination) -> list[int]:
    """Return the signs of a relation's terms, once all but its longest words are on the right
    side.
    """
    longest = max(len(word) for word, _ in terms)
    return [short.sign(value if len(word) == longest else -value) for word, value in terms]


def _tidied(short: ShortSystems, given: Mapping[Word, Coefficient]) -> Combination:
    """Rescale a relation to the form in which a paper would print it.

    Its terms share no polynomial, and its right side has coprime numbers, positive if they can be.
    """
    words = sorted(given, key=order, reverse=True)
    on_the_right = [word for word in words if len(word) < len(words[0])]
    scale = primitive(list(given.values()))[0].numerator
    if not isinstance(scale, RationalFunction):
        scale = 1
    if on_the_right:
        content = primitive([divide(given[word], scale) for word in on_the_right])[0]
        scale *= 1 if isinstance(content, RationalFunction) else content

    def beauty(terms: Combination) -> tuple[int, int, bool, int]:
        signs = _printed_signs(short, terms)
        right = signs[len(words) - len(on_the_right) :]
        return sum(right), sum(signs), any(value == 1 for _, value in terms), signs[0]

    choices = (tuple((w, divide(given[w], divisor)) for w in words) for divisor in (scale, -scale))
    return max(choices, key=beauty)


def _independent(relations: Sequence[Combination]) -> list[Combination]:
    """Return the relations without those that are linear combinations of shorter ones."""
    numbers = {word: n for n, word in enumerate({w: 0 for terms in relations for w, _ in terms})}
    span, kept = Elimination([]), []
    for terms in sorted(relations, key=len):
        if row := span.reduced({numbers[word]: value for word, value in terms}):
            span.insert(row, list(row))
            kept.append(terms)
    return sorted(kept, key=relations.index)
