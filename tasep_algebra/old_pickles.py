"""A pickle names the module of each class in it. This finds those that have moved since."""

import sys
from collections.abc import Sequence
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import ModuleType

# For each module of an earlier release: its names, and where each is now.
_MOVED = {
    "algebra": {},
    "algebra.boundaries": {"Boundaries": "representations.boundaries.Boundaries"},
    "algebra.completion": {"Completion": "rewriting.completion.Completion"},
    "algebra.element": {"_unpickle": "tensors.element._unpickle"},
    "algebra.explicit": {
        "MatrixAlgebra": "representations.finite_matrices.FiniteMatrices",
        "Vectors": "representations.finite_matrices.FiniteVectors",
    },
    "algebra.presentation": {"Algebra": "rewriting.algebra.Algebra"},
    "algebra.rational_function": {"from_terms": "scalars.rational_function.from_terms"},
    "algebra.rewriting": {"Multiple": "rewriting.rules.Multiple", "Rule": "rewriting.rules.Rule"},
    "algebra.site_polynomial": {"SitePolynomial": "scalars.site_polynomial.SitePolynomial"},
    "doors": {},
    "doors.model": {"Model": "api.model.Model"},
    "paper.representation": {"ExplicitMatrices": "representations.fock.FockRepresentation"},
}
_PACKAGE = "tasep_algebra."


class _MovedModules:
    """A finder and loader, as `importlib.abc` describes them. It is asked after all others."""

    def find_spec(
        self, name: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        if not name.startswith(_PACKAGE) or name.removeprefix(_PACKAGE) not in _MOVED:
            return None
        return ModuleSpec(name, self, is_package=True)  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        """An ordinary module will do."""

    def exec_module(self, module: ModuleType) -> None:
        for old, place in _MOVED[module.__name__.removeprefix(_PACKAGE)].items():
            home, _, new = place.rpartition(".")
            setattr(module, old, getattr(import_module(_PACKAGE + home), new))


def install() -> None:
    sys.meta_path.append(_MovedModules())
