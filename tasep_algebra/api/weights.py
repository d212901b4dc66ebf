"""Public functions for stationary weights, distributions, correlations, currents and densities."""

from collections.abc import Iterable
from typing import cast

from tasep_algebra.algebra.notation.configurations import Configuration, has_letters
from tasep_algebra.algebra.notation.formulas import Quantity
from tasep_algebra.algebra.parsing.values import Scalar, read_whole
from tasep_algebra.algebra.presets import read_q
from tasep_algebra.algebra.scalars.coefficients import Coefficient
from tasep_algebra.algebra.scalars.rational_function import RationalFunction
from tasep_algebra.api import sizes
from tasep_algebra.api.model import Model
from tasep_algebra.observables.formulas.result import SizeFormula, WeightFormulas
from tasep_algebra.observables.routes.catalogue import METHODS, ROUTES
from tasep_algebra.paper.weights.conventions import read_conventions
from tasep_algebra.paper.weights.system import PaperSystem
from tasep_algebra.stationary import weighing
from tasep_algebra.stationary.model_system import ModelSystem, SystemWithoutRates
from tasep_algebra.stationary.profiles import Profile
from tasep_algebra.stationary.system import System
from tasep_algebra.support.errors import InputError, LimitError, quoted, suggestion, warn_of
from tasep_algebra.support.limits import require
from tasep_algebra.support.parallel import Executor


def system_of(
    q: Scalar | None = None,
    method: str | None = None,
    convention: str | Iterable[str] = (),
    model: Model | None = None,
    digits: int | None = None,
) -> System:
    """Check a user's options, and return the process to be asked about: the model's, or else the
    multispecies ASEP on a ring with the backward rate q. It carries the chosen method and number of
    digits.
    """
    conventions = read_conventions(convention)
    if method is not None and method not in METHODS:
        raise InputError(f"unknown method {quoted(method)}{suggestion(method, METHODS)}")
    if digits is not None:
        require("digits", digits := read_whole(digits, "the number of digits", 1))
    if model is None:
        return PaperSystem(read_rate(q), conventions, ROUTES, method, digits)
    if not isinstance(model, Model):
        raise InputError("model must be a Model; read a file with load_model")
    if q is not None or conventions:
        raise InputError("a model has its own rates; leave out q and the convention")
    kind = ModelSystem if model.process.every_move else SystemWithoutRates
    return kind(model, ROUTES, method, digits)


def read_rate(q: Scalar | None) -> Coefficient:
    """Read the backward hopping rate q, which is 0 by default and may not be a negative number."""
    rate = 0 if q is None else read_q(q)
    if not isinstance(rate, RationalFunction) and rate < 0:
        raise InputError("q is a rate, so it cannot be negative")
    return rate


def weigh(
    words: Iterable[Configuration],
    *,
    q: Scalar | None = None,
    method: str | None = None,
    convention: str | Iterable[str] = (),
    model: Model | None = None,
    executor: Executor | None = None,
    digits: int | None = None,
) -> list[weighing.Weight] | list[WeightFormulas]:
    """Return the stationary weight, normalization and probability of each word.

    Args:
        words: A list of configurations.
        q: The rate of backward hops: a number, text such as "1/3", or a name. The default is 0.
        method: How to compute it, such as "trace" or "markov". By default, the cheapest way.
        convention: Any of "largest-first", "hop-left" and "largest-hole".
        model: A model in place of the multispecies ASEP on a ring. It takes no q or convention.
        executor: A `concurrent.futures.Executor` that shares out the work.
        digits: Give each number as a `Decimal` of so many significant digits, all certain.

    Returns:
        A list of results with `word`, `weight`, `normalization`, `probability`, `method` and
        `notes`. For words such as "0^L", the three numbers are formulas, as for `weight`. After a
        sparse solve, the weight and the normalization are None.

    Raises:
        InputError: The word cannot be read, the method does not apply, or the chain can end in
            several closed classes.
        LimitError: The work is past a limit; see `set_limits`.

    Example:
        >>> [found.probability for found in weigh(["0210", "2103"])]
        [Fraction(1, 8), Fraction(3, 32)]
    """
    if isinstance(words, str):
        raise InputError("weigh takes a list of words; for a single one use weight")
    system, words = system_of(q, method, convention, model, digits), list(words)
    if words and all(has_letters(word, system.states) for word in words):
        from tasep_algebra.observables.formulas.questions import weight_formulas

        return [WeightFormulas(str(word), **weight_formulas(system, word)) for word in words]
    return weighing.weigh_words(system, words, executor)


def weight(
    word: Configuration,
    *,
    q: Scalar | None = None,
    method: str | None = None,
    convention: str | Iterable[str] = (),
    model: Model | None = None,
    digits: int | None = None,
) -> Quantity | SizeFormula:
    """Return the stationary weight of a word, which is its probability times the normalization Z.

    Args:
        word: A configuration, such as "2103", "1^{20}0^{20}" or [2, 1, 0, 3].
        q: The rate of backward hops: a number, text such as "1/3", or a name. The default is 0.
        method: How to compute it, such as "trace" or "markov". By default, the cheapest way.
        convention: Any of "largest-first", "hop-left" and "largest-hole".
        model: A model in place of the multispecies ASEP on a ring. It takes no q or convention.
        digits: Give each number as a `Decimal` of so many significant digits, all certain.

    Returns:
        A scalar. If it rests on an assumption, a warning says so. For a word with letters as
        sizes, such as "1^m 0^{L-m}", a result with `verdict`, `formula`, `valid` and `reason`.

    Raises:
        InputError: The word cannot be read, the method does not apply, or the chain can end in
            several closed classes.
        LimitError: The work is past a limit; see `set_limits`.

    Example:
        >>> weight("2103")
        9
    """
    system = system_of(q, method, convention, model, digits)
    if has_letters(word, system.states):
        from tasep_algebra.observables.formulas.questions import weight_formulas

        return weight_formulas(system, word, is_weight_only=True)["weight"]
    (found,) = weighing.weigh_words(system, [word])
    if found.weight is None:
        raise LimitError(
            "only a sparse solve reaches this size, and its weights have no exact scale; for the "
            "probability use weigh"
        )
    warn_of(found.notes)
    return found.weight


def distribution(
    word: Configuration,
    *,
    q: Scalar | None = None,
    method: str | None = None,
    convention: str | Iterable[str] = (),
    model: Model | None = None,
    classes: bool = False,
    digits: int | None = None,
) -> weighing.Distribution:
    """Return the stationary weight and probability of every word in the sector of a word.

    A word is a configuration, and its sector is the set that the dynamics reaches from it.

    Args:
        word: A configuration, such as "2103", "1^{20}0^{20}" or [2, 1, 0, 3].
        q: The rate of backward hops: a number, text such as "1/3", or a name. The default is 0.
        method: How to compute it, such as "trace" or "markov". By default, the cheapest way.
        convention: Any of "largest-first", "hop-left" and "largest-hole".
        model: A model in place of the multispecies ASEP on a ring. It takes no q or convention.
        classes: Give one word from each rotation class.
        digits: Give each number as a `Decimal` of so many significant digits, all certain.

    Returns:
        Rows with `word`, `weight`, `normalization`, `probability` and `rotations`, by position or
        by word.

    Raises:
        InputError: The word cannot be read, the method does not apply, or the chain can end in
            several closed classes.
        LimitError: The work is past a limit; see `set_limits`.

    Example:
        >>> distribution("0123")["2103"].probability
        Fraction(3, 32)
    """
    return weighing.list_sector(system_of(q, method, convention, model, digits), word, classes)


def correlation(
    word: Configuration,
    pattern: Configuration,
    *,
    connected: bool = False,
    q: Scalar | None = None,
    method: str | None = None,
    convention: str | Iterable[str] = (),
    model: Model | None = None,
    digits: int | None = None,
) -> Quantity | SizeFormula:
    """Return the stationary probability of a pattern at consecutive sites, starting at site 1.

    Args:
        word: A configuration, such as "2103", "1^{20}0^{20}" or [2, 1, 0, 3].
        pattern: A configuration in which "." is any state.
        connected: Give the joint cumulant of the named sites; for two, ⟨ab⟩ − ⟨a⟩⟨b⟩.
        q: The rate of backward hops: a number, text such as "1/3", or a name. The default is 0.
        method: How to compute it, such as "trace" or "markov". By default, the cheapest way.
        convention: Any of "largest-first", "hop-left" and "largest-hole".
        model: A model in place of the multispecies ASEP on a ring. It takes no q or convention.
        digits: Give each number as a `Decimal` of so many significant digits, all certain.

    Returns:
        A scalar. If it rests on an assumption, a warning says so. With letters as sizes, a
        formula, as for `weight`.

    Raises:
        InputError: The word cannot be read, the method does not apply, or the chain can end in
            several closed classes.
        LimitError: The work is past a limit; see `set_limits`.

    Example:
        >>> correlation("12340", "21")
        Fraction(2, 25)
    """
    system = system_of(q, method, convention, model, digits)
    probability, notes = sizes.correlation_with_notes(system, word, pattern, connected)
    warn_of(notes)
    return probability


def currents(
    word: Configuration,
    *,
    bond: int | str | None = None,
    cumulant: int | None = None,
    q: Scalar | None = None,
    method: str | None = None,
    convention: str | Iterable[str] = (),
    model: Model | None = None,
    digits: int | None = None,
) -> dict[str, Quantity | list[Quantity]] | dict[str, SizeFormula]:
    """Return the stationary current of each state across a bond, or one of its cumulants.

    A current is the mean number of crossings per unit time to the right, less those to the left.
    The convention "hop-left" reverses those directions.

    A model also gets a current for each weighted sum that it names under `quantities`, and for what
    else its bulk conserves, under a name such as "mass" or "a + c".

    Args:
        word: A configuration, such as "2103", "1^{20}0^{20}" or [2, 1, 0, 3].
        bond: The bond after this site; on an open chain, 0 and L are the ends. By default a ring
            gives the mean over its bonds, and an open chain the current of its inner bonds.
        cumulant: Give the cumulant of this order of the net number that crosses the bond, per unit
            time, at long times. The bond is then by default 0, or on a ring 1.
        q: The rate of backward hops: a number, text such as "1/3", or a name. The default is 0.
        method: How to compute it, such as "trace" or "markov". By default, the cheapest way.
        convention: Any of "largest-first", "hop-left" and "largest-hole".
        model: A model in place of the multispecies ASEP on a ring. It takes no q or convention.
        digits: Give each number as a `Decimal` of so many significant digits, all certain.

    Returns:
        A scalar for each label or sum; or if the inner bonds of an open chain differ, a list of the
        currents of the bonds 0..L. If they rest on an assumption, a warning says so. With letters
        in the word or the bond, a formula for each, as for `weight`.

    Raises:
        InputError: As for `weight`; or there is no such bond.
        LimitError: The work is past a limit; see `set_limits`.

    Example:
        >>> currents("1100")
        {'1': Fraction(1, 3), '0': Fraction(-1, 3)}
        >>> currents("1100", cumulant=2)["1"]
        Fraction(5, 54)
    """
    place = sizes.read_place(bond, "the bond", 0)
    system = system_of(q, method, convention, model, digits)
    order = sizes.read_order(cumulant)
    if formulas := sizes.current_formulas_if_asked(system, word, place, order):
        return formulas
    flows, notes = weighing.label_currents(system, word, cast(int | None, place), order)
    warn_of(notes)
    return flows


def density(
    word: Configuration,
    *,
    seen_from: int | str | None = None,
    at: int | str | None = None,
    q: Scalar | None = None,
    method: str | None = None,
    convention: str | Iterable[str] = (),
    model: Model | None = None,
    digits: int | None = None,
) -> Profile | dict[str, SizeFormula]:
    """Return the density profile: the stationary probability of each state at each site.

    Args:
        word: A configuration, such as "2103", "1^{20}0^{20}" or [2, 1, 0, 3].
        seen_from: On a ring, a state of which a particle is put at site 1.
        at: One site only: a number, or text such as "i" or "L-1".
        q: The rate of backward hops: a number, text such as "1/3", or a name. The default is 0.
        method: How to compute it, such as "trace" or "markov". By default, the cheapest way.
        convention: Any of "largest-first", "hop-left" and "largest-hole".
        model: A model in place of the multispecies ASEP on a ring. It takes no q or convention.
        digits: Give each number as a `Decimal` of so many significant digits, all certain.

    Returns:
        The sites in order, each with its `site` and its `probabilities` by state. `of(state)` lists
        those of one state, and `notes` says what they assume. With letters in the word or the
        site, a formula for each state, as for `weight`; by default at the site i.

    Raises:
        InputError: The word cannot be read, the method does not apply, or the chain can end in
            several closed classes.
        LimitError: The work is past a limit; see `set_limits`.

    Example:
        >>> density("2100", seen_from=2, digits=3).of(1)
        [Decimal('0'), Decimal('0.500'), Decimal('0.333'), Decimal('0.167')]
    """
    system = system_of(q, method, convention, model, digits)
    return sizes.profile_or_formulas(system, word, at, seen_from)[1]
