"""Send a question to the exact calculation if its sizes are numbers, or to the search for a formula
if they are letters such as L.
"""

from tasep_algebra.algebra.notation.configurations import Configuration, has_letters, read_size
from tasep_algebra.algebra.notation.formulas import Quantity
from tasep_algebra.algebra.parsing.values import read_whole
from tasep_algebra.algebra.scalars.coefficients import Coefficient
from tasep_algebra.algebra.scalars.rational_function import RationalFunction
from tasep_algebra.observables.formulas.result import SizeFormula
from tasep_algebra.stationary import weighing
from tasep_algebra.stationary.profiles import Profile, site_profile
from tasep_algebra.stationary.states import Notes
from tasep_algebra.stationary.system import System
from tasep_algebra.support.errors import InputError


def read_place(given: int | str | None, what: str, least: int) -> Coefficient | None:
    """Read the position of a site or bond: a whole number that is at least `least`, or text such as
    "L-1" that is linear in letters. None stays None.
    """
    size = read_size(given) if isinstance(given, str) else None
    if given is None or isinstance(size, RationalFunction):
        return size
    return read_whole(given, what, least)


def correlation_with_notes(
    system: System, word: Configuration, pattern: Configuration, connected: bool
) -> tuple[Quantity | SizeFormula, Notes]:
    """Return the probability of a pattern, or its connected part, with notes on what it assumes. If
    a size is a letter, the result is a formula.
    """
    if has_letters(word, system.states) or has_letters(pattern, system.states, pattern=True):
        from tasep_algebra.observables.formulas.questions import correlation_formula

        return correlation_formula(system, word, pattern, connected), ()
    if connected:
        return weighing.connected_correlation(system, word, pattern)
    (probability,), notes = weighing.pattern_probabilities(system, word, [pattern])
    return probability, notes


def read_order(cumulant: int | None) -> int | None:
    """Read the order of a cumulant as a whole number, 1 or more. None stays None."""
    return None if cumulant is None else read_whole(cumulant, "the order of the cumulant", 1)


def current_formulas_if_asked(
    system: System, word: Configuration, bond: Coefficient | None, cumulant: int | None = None
) -> dict[str, SizeFormula] | None:
    """Return a formula for each current if the configuration or the bond has letters as sizes, as
    in "0^L", and otherwise None. Asking for a cumulant with such letters is an error.
    """
    if not has_letters(word, system.states) and not isinstance(bond, RationalFunction):
        return None
    if cumulant is not None:
        raise InputError(
            "a cumulant has no formula in letters; give the sizes and the bond as numbers"
        )
    from tasep_algebra.observables.formulas.questions import current_formulas

    return current_formulas(system, word, bond)


def profile_or_formulas(
    system: System, word: Configuration, at: int | str | None, seen_from: int | str | None
) -> tuple[Coefficient | None, Profile | dict[str, SizeFormula]]:
    """Return the site that was asked for, if any, and the density profile. If a size or the site is
    a letter, a formula for each state replaces the profile.
    """
    site = read_place(at, "the site", 1)
    if not has_letters(word, system.states) and (site is None or isinstance(site, int)):
        return site, site_profile(system, word, seen_from, site)
    from tasep_algebra.observables.formulas.questions import density_formulas, free_site_letter

    site = site or free_site_letter(system, word)
    return site, density_formulas(system, word, site, seen_from)
