"""Exact proofs, weights and LaTeX for matrix product states of exclusion processes.

The names in `__all__` are the public interface; the modules behind them are not. Each is imported
on first use, so that the command starts quickly.
"""

from functools import cache
from importlib import import_module
from typing import TYPE_CHECKING, Any

from tasep_algebra.support import old_pickles
from tasep_algebra.support.hooks import finders

__version__ = "0.1.0"

if TYPE_CHECKING:
    from tasep_algebra.algebra.notation.display import to_latex, to_text
    from tasep_algebra.algebra.parsing.substitution import substitute
    from tasep_algebra.algebra.parsing.values import presentation
    from tasep_algebra.algebra.presets import preset
    from tasep_algebra.algebra.tensors.element import Element, tensor
    from tasep_algebra.api.constructions import (
        ancestor_graph,
        ancestors,
        markov_graph,
        queue_trajectories,
        sample,
    )
    from tasep_algebra.api.derivations import derivation
    from tasep_algebra.api.expressions import finite_section, from_sympy, parse, prove, reduce
    from tasep_algebra.api.generating_functions import series
    from tasep_algebra.api.generators import generator
    from tasep_algebra.api.letters import A, D, E, delta, epsilon, one
    from tasep_algebra.api.model import Model, examples, load_model
    from tasep_algebra.api.phase_diagrams import phases
    from tasep_algebra.api.polynomials import polynomial
    from tasep_algebra.api.proofs import (
        certificate,
        check,
        confluence,
        find_hats,
        form_program,
        verify,
    )
    from tasep_algebra.api.simulation import simulate
    from tasep_algebra.api.solving import solve
    from tasep_algebra.api.weights import (
        correlation,
        currents,
        density,
        distribution,
        weigh,
        weight,
    )
    from tasep_algebra.observables.formulas.result import SizeFormula
    from tasep_algebra.observables.phases.result import Phases
    from tasep_algebra.observables.series.result import Series
    from tasep_algebra.paper.level import Ansatz
    from tasep_algebra.paper.verification import HierarchyVerification
    from tasep_algebra.paper.weights.multiline import multiline_queue
    from tasep_algebra.pictures.kinds import draw
    from tasep_algebra.proof.confluence import Confluence
    from tasep_algebra.proof.identities import Proof
    from tasep_algebra.proof.induction.claims import ProofForAll
    from tasep_algebra.proof.joint import JointProof
    from tasep_algebra.proof.verdicts import Judgement, Verdict
    from tasep_algebra.proof.verification import HatSearch, Verification
    from tasep_algebra.solver.solution import Solution, SpecialCase
    from tasep_algebra.support.assumptions import Assumption
    from tasep_algebra.support.errors import InputError, LimitError, Rejected, TasepAlgebraError
    from tasep_algebra.support.limits import set_limits

__all__ = [
    "A", "Ansatz", "Assumption", "Confluence", "D", "E", "Element", "HatSearch",
    "HierarchyVerification", "InputError", "JointProof", "Judgement", "LimitError", "Model",
    "Phases", "Proof", "ProofForAll", "Rejected", "Series", "SizeFormula", "Solution",
    "SpecialCase", "TasepAlgebraError", "Verdict", "Verification", "ancestor_graph", "ancestors",
    "certificate", "check", "confluence", "correlation", "currents", "delta", "density",
    "derivation", "distribution", "draw", "epsilon", "examples", "find_hats", "finite_section",
    "form_program", "from_sympy", "generator", "load_model", "markov_graph", "multiline_queue",
    "one", "parse", "phases", "polynomial", "presentation", "preset", "prove", "queue_trajectories",
    "reduce", "sample", "series", "set_limits", "simulate", "solve", "substitute", "tensor",
    "to_latex", "to_text", "verify", "weigh", "weight",
]  # fmt: skip

# Where each public name is found, and each hook.
_HOMES = {
    "algebra.tensors.element": "Element tensor",
    "api.constructions": "ancestor_graph ancestors markov_graph queue_trajectories sample",
    "api.expressions": "finite_section from_sympy parse prove reduce",
    "api.generating_functions": "series",
    "api.generators": "generator",
    "api.letters": "A D E delta epsilon one",
    "api.model": "Model examples load_model",
    "api.phase_diagrams": "phases",
    "api.polynomials": "polynomial",
    "api.proofs": "certificate check confluence find_hats form_program verify",
    "api.simulation": "simulate",
    "api.solving": "solve",
    "api.weights": "correlation currents density distribution weigh weight",
    "cli.flags": "flag",
    "support.errors": "InputError LimitError Rejected TasepAlgebraError",
    "support.limits": "set_limits",
    "algebra.parsing.substitution": "substitute",
    "algebra.presets": "preset",
    "paper.level": "Ansatz",
    "paper.weights.multiline": "multiline_queue",
    "pictures.kinds": "draw",
    "algebra.parsing.values": "presentation read_scalar read_values read_whole",
    "algebra.notation.display": "to_latex to_text describe notebook_formula",
    "algebra.parsing.sympy_bridge": "to_sympy",
    "api.derivations": "derivation summary",
    "support.assumptions": "Assumption",
    "proof.verdicts": "Judgement Verdict",
    "proof.identities": "Proof",
    "proof.induction.claims": "ProofForAll",
    "proof.joint": "JointProof",
    "proof.verification": "HatSearch Verification",
    "proof.confluence": "Confluence",
    "paper.verification": "HierarchyVerification",
    "solver.solution": "Solution SpecialCase",
    "observables.series.result": "Series",
    "observables.phases.result": "Phases",
    "observables.formulas.result": "SizeFormula",
}


@cache
def _find(name: str) -> Any:
    home = next(home for home, names in _HOMES.items() if name in names.split())
    return getattr(import_module(f"{__name__}.{home}"), name)


finders.append(_find)
old_pickles.install()

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        if name not in __all__:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return _find(name)

    def __dir__() -> list[str]:
        return list(__all__)
