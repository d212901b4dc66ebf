"""Let pickles from earlier releases open, by finding the classes whose modules have moved since.

Those releases stored every note as a plain string, so their assumptions are given types here.
"""

import re
import sys
from collections.abc import Iterable, Sequence
from importlib import import_module
from importlib.machinery import ModuleSpec
from importlib.util import find_spec
from types import ModuleType
from typing import Any

from tasep_algebra.support.assumptions import Assumption, Hypothesis

# Modules and folders of earlier releases that have moved whole, and where each is now.
_MOVED_MODULES = {
    "derivations": "documents.derivations",
    "errors": "support.errors",
    "extras": "support.extras",
    "files": "support.files",
    "hooks": "support.hooks",
    "limits": "support.limits",
    "linear": "algebra.linear",
    "modelfile": "models.files",
    "notation": "algebra.notation",
    "paper.algebras": "algebra.presets",
    "parallel": "support.parallel",
    "parsing": "algebra.parsing",
    "phase_diagrams": "observables.phases",
    "progress": "support.progress",
    "proof.closed_forms": "observables.series.closed_forms",
    "proof.generating_functions": "observables.series",
    "reports": "documents.reports",
    "representations": "algebra.representations",
    "rewriting": "algebra.rewriting",
    "routes": "observables.routes",
    "scalars": "algebra.scalars",
    "simulation": "stationary.simulation",
    "size_formulas": "observables.formulas",
    "tensors": "algebra.tensors",
    "typeset": "documents.typeset",
    "weights": "stationary",
}

# Modules of earlier releases whose classes went different ways, and where each class is now.
_MOVED_NAMES = {
    "algebra.boundaries": {"Boundaries": "algebra.representations.boundaries.Boundaries"},
    "algebra.completion": {"Completion": "algebra.rewriting.completion.Completion"},
    "algebra.element": {"_unpickle": "algebra.tensors.element._unpickle"},
    "algebra.explicit": {
        "MatrixAlgebra": "algebra.representations.finite_matrices.FiniteMatrices",
        "Vectors": "algebra.representations.finite_matrices.FiniteVectors",
    },
    "algebra.presentation": {"Algebra": "algebra.rewriting.algebra.Algebra"},
    "algebra.rational_function": {"from_terms": "algebra.scalars.rational_function.from_terms"},
    "algebra.site_polynomial": {"SitePolynomial": "algebra.scalars.site_polynomial.SitePolynomial"},
    "doors": {},
    "doors.model": {"Model": "api.model.Model"},
    "paper.representation": {"ExplicitMatrices": "algebra.representations.fock.FockRepresentation"},
}
_PACKAGE = "tasep_algebra."

# Earlier releases stored an assumption as a bare sentence, so these patterns are part of their
# format. They never change, since a note of today is stored with its type.
_STORED_SENTENCES = {
    "this assumes .*longer words were not examined": Hypothesis.CUT_OFF,
    "this assumes .*closed class": Hypothesis.ONE_CLASS,
    "this assumes .*the trace converges": Hypothesis.CONVERGENCE,
    "this assumes |this is for generic parameters": Hypothesis.GENERIC,
    "no closed class with .*longer systems were not examined": Hypothesis.CUT_OFF,
    "the search for special values passed a limit|at .*may have been missed": Hypothesis.CUT_OFF,
}


def with_typed_assumptions(notes: Iterable[str]) -> tuple[str, ...]:
    """Return pickled notes, with each assumption that a release stored as text given its type."""

    def typed(note: str) -> str:
        kinds = (kind for pattern, kind in _STORED_SENTENCES.items() if re.match(pattern, note))
        return Assumption(kind, note) if (kind := next(kinds, None)) else note

    return tuple(typed(note) if type(note) is str else note for note in notes)


def _new_name(old: str) -> str | None:
    """Return the present name of a module that has moved, by itself or with its folder, and None
    for any other.
    """
    for folder, home in _MOVED_MODULES.items():
        if old == folder or old.startswith(folder + "."):
            return _PACKAGE + home + old.removeprefix(folder)
    return None


def _moved_class(place: str) -> Any:
    """Import a class by its dotted name within the package."""
    home, _, name = place.rpartition(".")
    return getattr(import_module(_PACKAGE + home), name)


class _OldNames:
    """An import hook that answers the old name of a module with its present code. It is a finder
    and a loader, as `importlib.abc` describes them.
    """

    def find_spec(
        self, name: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        """Claim the import of a module that has moved, and return None for every other module."""
        if not name.startswith(_PACKAGE):
            return None
        old = name.removeprefix(_PACKAGE)
        new = _new_name(old)
        if old in _MOVED_NAMES or (new and find_spec(new)):
            return ModuleSpec(name, self, is_package=True)  # type: ignore[arg-type]
        return None

    def create_module(self, spec: ModuleSpec) -> None:
        """Return None, which tells Python to create an ordinary empty module."""

    def exec_module(self, module: ModuleType) -> None:
        """Fill the module of an old name with the classes that it held, or replace it by the module
        that it has become.
        """
        old = module.__name__.removeprefix(_PACKAGE)
        if old in _MOVED_NAMES:
            for name, place in _MOVED_NAMES[old].items():
                setattr(module, name, _moved_class(place))
        else:
            # An import returns whatever stands here once the module has run.
            sys.modules[module.__name__] = import_module(str(_new_name(old)))


def install() -> None:
    """Let the module names of earlier releases be imported, so that their pickles open.

    The finder goes first. Python's own would load a second copy of a module in a moved folder.
    """
    sys.meta_path.insert(0, _OldNames())
