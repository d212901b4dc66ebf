"""Search for an ansatz whose hats are numbers, so that the hat relations define an algebra.

That algebra may collapse, which means that its relations force weights to be zero.
"""

from collections.abc import Iterator
from itertools import islice, product

from tasep_algebra.algebra.scalars.coefficients import Coefficient, primitive
from tasep_algebra.algebra.scalars.sums import collect
from tasep_algebra.models.ansatz import MatrixAnsatz
from tasep_algebra.solver.attempts import Attempt
from tasep_algebra.solver.presentation import (
    LONGEST_RULE,
    Hats,
    presentations,
    with_the_better_sign,
)
from tasep_algebra.solver.short_systems import ShortSystems
from tasep_algebra.solver.survival import SPACE, Collapsed, examined
from tasep_algebra.support import tuning
from tasep_algebra.support.errors import LimitError
from tasep_algebra.support.limits import computation

_MOST_CANDIDATES = 64
_MOST_SITES, _MOST_SYMBOLIC_SITES = 8, 5


def by_scalar_hats(rates: MatrixAnsatz, short: ShortSystems) -> Attempt:
    """Try likely numbers as hats, and return the first algebra of hat relations that is not found
    to force weights to zero, or else a failed attempt that says why.
    """
    if rates.process.width > 2:
        return Attempt(SPACE, "they need moves on at most two sites")
    candidates = list(islice(_candidates(short), _MOST_CANDIDATES + 1))
    failures, is_decided = [], len(candidates) <= _MOST_CANDIDATES
    for hats in candidates:
        try:
            return _with_hats(rates, short, hats)
        except Collapsed as collapse:
            failures.append(str(collapse))
        except LimitError:
            is_decided = False
    tried = "the hats that one site calls for" if len(candidates) == 1 else "hats of 0 and ±1"
    outcome = f"with {tried}, {len(failures)} of {len(candidates)} collapse"
    outcome += f" (in the first, {failures[0]})" if failures else ""
    outcome += "" if is_decided else ", and the others were past a limit"
    return Attempt(SPACE, outcome, is_decided=is_decided)


def unexamined(rates: MatrixAnsatz, short: ShortSystems) -> MatrixAnsatz | None:
    """Return the ansatz of the likeliest scalar hats, without checking that its weights are
    nonzero.

    Return None if its rules are not confluent, or force 1 = 0.
    """
    model = next(presentations(rates, short, next(_candidates(short))))
    return model if model.algebra.confluent and not model.algebra.completion.collapsed else None


def _with_hats(rates: MatrixAnsatz, short: ShortSystems, hats: Hats) -> Attempt:
    """Return the ansatz that these scalar hats define, or raise `Collapsed` if its weights vanish.

    It is first tried with numbers for the parameters, where a collapse shows quickly.
    """
    share = tuning.COMPLETION_FOR_SCALAR_HATS.amount()
    with computation(steps=share):
        numeric = _completed(rates, short.numeric, tuple(map(short.at, hats)))
        with_numbers = examined(numeric, short, _MOST_SITES, looks_ahead=not short.point)
        if not short.point:
            return with_numbers
        model = _completed(rates, short, hats)
    try:
        with computation(steps=share):
            return examined(model, short, _MOST_SYMBOLIC_SITES)
    except LimitError:
        with computation(steps=share):
            with_numbers = examined(numeric, short, _MOST_SITES)
        outcome = (
            f"the weights were examined only at the random values {short.point_in_words}, where "
            f"{with_numbers.outcome}. The same holds for generic parameters unless those values "
            "are special; the values at which it fails were not found"
        )
        return with_numbers._replace(model=model, outcome=outcome)


def _completed(rates: MatrixAnsatz, short: ShortSystems, hats: Hats) -> MatrixAnsatz:
    """Return the ansatz of these scalar hats, in an order of the generators with confluent rules.

    Raise `LimitError` if none of the few orders tried has them, or `Collapsed` if the unfinished
    rules already force weights to be zero.
    """
    for model in presentations(rates, short, hats):
        if model.algebra.confluent:
            return model
        examined(model, short, LONGEST_RULE)  # unfinished rules can still show a collapse
    raise LimitError("completion did not finish")


def _candidates(short: ShortSystems) -> Iterator[Hats]:
    """Yield the choices of scalar hats that are worth trying, the likeliest first."""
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
    known = [with_the_better_sign(short, _coprime(flow, states)) for flow in flows if flow]
    yield from known
    # Where those flows vanish or are not unique, one site does not fix the hats.
    if not len(flows) == len(known) == 1:
        small = (x for x in product((0, -1, 1), repeat=len(states)) if not sum(x))
        signed = (with_the_better_sign(short, x) for x in small if next(filter(None, x), -1) < 0)
        yield from (hats for hats in signed if hats not in known)


def _coprime(flows: dict[int, Coefficient], states: range) -> Hats:
    """Return scalar hats proportional to `flows`, the net rate at which the left end creates each
    state, with their common factor divided out.
    """
    whole = dict(zip(flows, primitive(list(flows.values()))[1], strict=True))
    return tuple(whole.get(state, 0) for state in states)
