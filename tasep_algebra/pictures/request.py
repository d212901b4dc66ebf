"""What a picture is asked to show."""

from collections.abc import Iterable
from typing import NamedTuple

from tasep_algebra.algebra.notation.formulas import Quantity
from tasep_algebra.algebra.parsing.values import Scalar
from tasep_algebra.algebra.rewriting.algebra import Algebra
from tasep_algebra.algebra.scalars.rational_function import RationalFunction
from tasep_algebra.api.model import Model
from tasep_algebra.api.simulation import Duration
from tasep_algebra.api.weights import system_of
from tasep_algebra.stationary.system import System
from tasep_algebra.support.errors import InputError
from tasep_algebra.support.hooks import option
from tasep_algebra.support.parallel import Executor


class Request(NamedTuple):
    """The arguments of `draw`. An option that was not given is None, false or empty."""

    subjects: list[str]
    algebra: Algebra | str | None
    q: Scalar | None
    convention: str | Iterable[str]
    model: Model | None
    classes: bool
    seen_from: int | str | None
    simulate: bool
    time: Duration | None
    warmup: Duration | None
    replicas: int | None
    seed: int | None
    executor: Executor | None

    @property
    def word(self) -> str:
        """The configuration or expression to be drawn, which is the first of the subjects."""
        return self.subjects[0]

    def given_options(self) -> list[str]:
        """Return the names of the options that were given, but for the executor, which changes no
        picture.
        """
        options = self._asdict()
        del options["subjects"], options["executor"]
        for name in ("convention", "classes", "simulate"):
            options[name] = options[name] or None
        return [name for name, value in options.items() if value is not None]

    def system(self, digits: int | None = None) -> System:
        """Return the process to draw: the given model, or else the multispecies ASEP on a ring.
        With `digits`, its results are decimals of that many digits.
        """
        return system_of(self.q, None, self.convention, self.model, digits)


def plotted(value: Quantity) -> float:
    """Return a value as a float for plotting. Raise an `InputError` if it depends on free
    parameters.
    """
    if isinstance(value, RationalFunction):
        raise InputError(
            f"this picture needs numbers; fix the parameters with {option('set')} or {option('q')}"
        )
    return float(value)
