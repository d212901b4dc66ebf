"""Exact proofs, weights and LaTeX for matrix product states of exclusion processes.

The names in `__all__` are the public interface; the modules behind them are not. Each is imported
on first use, so that the command starts quickly.
"""

from importlib import import_module
from typing import TYPE_CHECKING

__version__ = "0.1.0"

if TYPE_CHECKING:
    from tasep_algebra.algebra.element import Element, tensor
    from tasep_algebra.doors.constructions import (
        ancestor_graph,
        ancestors,
        markov_graph,
        queue_trajectories,
    )
    from tasep_algebra.doors.expressions import parse, reduce
    from tasep_algebra.doors.model import Model
    from tasep_algebra.doors.model_file import load_model
    from tasep_algebra.doors.proofs import find_hats
    from tasep_algebra.errors import InputError, LimitError, Rejected, TasepAlgebraError
    from tasep_algebra.limits import set_limits
    from tasep_algebra.notation.algebras import presentation, preset
    from tasep_algebra.notation.display import to_latex, to_text
    from tasep_algebra.notation.substitution import substitute
    from tasep_algebra.notation.sympy_bridge import from_sympy
    from tasep_algebra.doors.letters import A, D, E, delta, epsilon, one
    from tasep_algebra.paper.level import Ansatz
    from tasep_algebra.paper.multiline import multiline_queue
    from tasep_algebra.paper.representation import finite_section
    from tasep_algebra.proof.certificates import certificate, check
    from tasep_algebra.proof.confluence import confluence
    from tasep_algebra.proof.form_program import form_program
    from tasep_algebra.proof.identities import prove
    from tasep_algebra.proof.verification import verify
    from tasep_algebra.render.documents import derivation
    from tasep_algebra.render.pictures import draw
    from tasep_algebra.weights.observables import correlation, currents, sample
    from tasep_algebra.weights.weighing import distribution, weigh, weight

_HOMES = {
    "algebra.element": "Element tensor",
    "doors.letters": "A D E delta epsilon one",
    "paper.representation": "finite_section",
    "errors": "InputError LimitError Rejected TasepAlgebraError",
    "limits": "set_limits",
    "paper.level": "Ansatz",
    "doors.model": "Model",
    "doors.model_file": "load_model",
    "doors.expressions": "parse reduce",
    "notation.algebras": "presentation preset",
    "notation.display": "to_latex to_text",
    "notation.substitution": "substitute",
    "notation.sympy_bridge": "from_sympy",
    "proof.certificates": "certificate check",
    "proof.confluence": "confluence",
    "proof.form_program": "form_program",
    "doors.proofs": "find_hats",
    "proof.identities": "prove",
    "proof.verification": "verify",
    "render.documents": "derivation",
    "render.pictures": "draw",
    "doors.constructions": "ancestor_graph ancestors markov_graph queue_trajectories",
    "paper.multiline": "multiline_queue",
    "weights.observables": "correlation currents sample",
    "weights.weighing": "distribution weigh weight",
}

__all__ = [
    "A",
    "Ansatz",
    "D",
    "E",
    "Element",
    "InputError",
    "LimitError",
    "Model",
    "Rejected",
    "TasepAlgebraError",
    "ancestor_graph",
    "ancestors",
    "certificate",
    "check",
    "confluence",
    "correlation",
    "currents",
    "delta",
    "derivation",
    "distribution",
    "draw",
    "epsilon",
    "find_hats",
    "finite_section",
    "form_program",
    "from_sympy",
    "load_model",
    "markov_graph",
    "multiline_queue",
    "one",
    "parse",
    "presentation",
    "preset",
    "prove",
    "queue_trajectories",
    "reduce",
    "sample",
    "set_limits",
    "substitute",
    "tensor",
    "to_latex",
    "to_text",
    "verify",
    "weigh",
    "weight",
]

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        for home, names in _HOMES.items():
            if name in names.split():
                globals()[name] = getattr(import_module(f"{__name__}.{home}"), name)
                return globals()[name]
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

    def __dir__() -> list[str]:
        return list(__all__)
