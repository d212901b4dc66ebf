"""Find out whether an ansatz gives any nonzero weight, which its hat relations do not show."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import NamedTuple

from tasep_algebra.algebra.notation.configurations import write_configuration
from tasep_algebra.algebra.tensors.element import Element, add
from tasep_algebra.models.ansatz import MatrixAnsatz
from tasep_algebra.models.process import Charge, Sites
from tasep_algebra.support import tuning
from tasep_algebra.support.errors import LimitError
from tasep_algebra.support.limits import computation

NOT_ESTABLISHED = "whether any weight is nonzero was not established"
_MAY_BE_FORCED = "the relations on longer words could still force these weights to vanish"
_LONGEST_PRODUCT, _LONGEST_SECTOR, _NAMED_SECTORS = 32, 6, 6


class Nonvanishing(NamedTuple):
    """A statement of what is known about whether the weights of an ansatz are nonzero."""

    statement: str
    is_warning: bool = False  # some weights vanish, or nothing is known
    shortest: int | None = None  # the least length at which some weight is allowed, if one is known
    caveat: str | None = None  # if the search that allowed the weights was cut off


def nonvanishing(model: MatrixAnsatz, steps: int | None = None) -> Nonvanishing:
    """Report whether the ansatz allows a nonzero total weight in each sector of short systems. A
    sector is the configurations with the same conserved quantities.

    By default this uses only a small share of the limit on steps. If they run out, the report
    covers the lengths that were finished, or says that nothing was established.
    """
    share = steps or tuning.NONZERO_WEIGHTS_AFTER_A_PROOF.amount()
    checked, shortest = 0, None
    empty: list[Sites] = []
    may_be_forced = False
    with suppress(LimitError), computation(steps=share):
        if length := _vanishing_length(list(model.X.values())):
            products = f"every product of {length} matrices" if length > 1 else "every matrix"
            return Nonvanishing(
                f"{products} is zero, so every weight is zero for L ≥ {length}, and the relations "
                "prove nothing there",
                True,
            )
    with suppress(LimitError), computation(steps=share):
        for length, sectors in enumerate(_sector_sums(model), 1):
            values, _, assumed = model.contraction.allowed_values(list(sectors.values()))
            may_be_forced |= bool(assumed)
            empty += [word for word, value in zip(sectors, values, strict=True) if not value]
            checked, shortest = length, shortest or (length if any(values) else None)
            # At singular boundary rates, the weights begin only at some length.
            if shortest and length >= _LONGEST_SECTOR:
                break
    if not checked:
        return Nonvanishing(NOT_ESTABLISHED, True)
    generic = ", for generic parameters" if model.algebra.symbols else ""
    extent = f"sector with L ≤ {checked}{generic}; longer systems were not examined"
    source, allow = model.contraction.source
    if shortest is None:
        return Nonvanishing(f"{source} force the total weight to be zero in every {extent}", True)
    caveat = _MAY_BE_FORCED if may_be_forced else None
    if not empty:
        statement = f"{source} {allow} nonzero weights in every {extent}"
        return Nonvanishing(statement, False, shortest, caveat)
    names = [write_configuration([model.states[s] for s in w], model.states) for w in empty]
    shown = ", ".join(names[:_NAMED_SECTORS])
    if len(names) > _NAMED_SECTORS:
        shown += f" and {len(names) - _NAMED_SECTORS} more"
    return Nonvanishing(
        f"{source} force the total weight to be zero in the sector{'s' * (len(names) > 1)} of "
        f"{shown}, so they prove nothing there. They {allow} nonzero weights in every other "
        f"{extent}",
        True,
        shortest,
        caveat,
    )


def _vanishing_length(X: Sequence[Element]) -> int | None:
    """Return the least L for which every product of L matrices is zero.

    Return None if a product of `_LONGEST_PRODUCT` matrices is still nonzero.
    """
    waiting, seen, longest = [(1, x) for x in X if x], set(), 0
    while waiting:
        length, product = waiting.pop()
        if length == _LONGEST_PRODUCT:
            return None
        if (length, product.node) not in seen:
            seen.add((length, product.node))
            longest = max(longest, length)
            longer = filter(None, (product * x for x in X))
            # The shortest product comes next, since any one will do.
            waiting += [(length + 1, p) for p in sorted(longer, key=Element.term_count)[::-1]]
    return longest + 1


def _sector_sums(model: MatrixAnsatz) -> Iterator[dict[Sites, Element]]:
    """Yield, for L = 1, 2, …, the sum of the matrix products over each sector of L sites.

    A sector is the configurations with the same conserved quantities, and one of them is its key.
    """
    process, X = model.process, model.matrices
    sums: dict[Sites, Element] = {(): Element(model.algebra, 1)}
    for _ in range(_LONGEST_PRODUCT):
        parts: dict[Charge, tuple[Sites, list[Element]]] = {}
        for word, element in sums.items():
            for state, matrix in enumerate(X):
                longer = (*word, state)
                parts.setdefault(process.charge(longer), (longer, []))[1].append(element * matrix)
        sums = {word: add(terms) for word, terms in parts.values()}
        yield sums
