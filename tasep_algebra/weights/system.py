"""Which process words are weighed in."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass

from tasep_algebra.algebra.coefficients import Coefficient
from tasep_algebra.algebra.rational_function import RationalFunction
from tasep_algebra.doors.model import Model
from tasep_algebra.errors import InputError
from tasep_algebra.models.process import Process
from tasep_algebra.notation.algebras import Scalar, read_q
from tasep_algebra.notation.configurations import (
    Configuration,
    read_configuration,
)
from tasep_algebra.paper.conventions import Labelling, by_priority, read_conventions
from tasep_algebra.paper.counts import Ring
from tasep_algebra.weights.markov import paper_process


@dataclass(frozen=True)
class System:
    """The paper's process at some q and in some convention, or a user's model."""

    q: Coefficient
    conventions: frozenset[str]
    model: Model | None

    @classmethod
    def of(cls, q: Scalar | None, convention: str | Iterable[str], model: Model | None) -> System:
        conventions = read_conventions(convention)
        if model is not None:
            if not isinstance(model, Model):
                raise InputError("model must be a Model; read a file with load_model")
            if not model.states:
                raise InputError("the model is an algebra alone; to weigh words it needs [rates]")
            if q is not None or conventions:
                raise InputError("a model has its own rates; leave out q and the convention")
        rate = 0 if q is None else read_q(q)
        if not isinstance(rate, RationalFunction) and rate < 0:
            raise InputError("q is a rate, so it cannot be negative")
        return cls(rate, conventions, model)

    def process(self, word: Ring) -> Process:
        return self.model.process if self.model else paper_process(max(word), self.q)

    def sites(self, given: Configuration, *, pattern: bool = False) -> list[str]:
        return read_configuration(given, self.model.states if self.model else None, pattern=pattern)

    def read(self, given: Configuration) -> tuple[Ring, Labelling]:
        sites = self.sites(given)
        if self.model is None:
            labelling = by_priority(sites, self.conventions)
        else:
            labelling = Labelling(self.model.states, fixed=True)
        return labelling.standard(sites), labelling
