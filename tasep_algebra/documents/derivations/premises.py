"""What a derivation states before it starts: the rules and the facts that it will cite."""

from collections.abc import Sequence
from functools import singledispatch

from tasep_algebra.algebra.notation.formulas import coefficient_formula
from tasep_algebra.algebra.notation.syntax import (
    Binary,
    Bracket,
    Expr,
    Identity,
    Letter,
    Number,
    Parameter,
    Product,
    Sum,
    Verbatim,
    product_of,
    walk,
)
from tasep_algebra.algebra.parsing.scope import Scope
from tasep_algebra.algebra.representations.boundaries import Boundaries
from tasep_algebra.algebra.representations.finite_matrices import FiniteMatrices, FiniteVectors
from tasep_algebra.algebra.representations.fock import require_fock
from tasep_algebra.algebra.rewriting.algebra import Algebra
from tasep_algebra.documents.typeset.blocks import Block, Display, Equation, letters_of, listed, say
from tasep_algebra.documents.typeset.phrases import (
    algebra_phrase,
    boundary_lines,
    prose,
    rules_display,
    vectors,
)

_BOUNDARY_RELATIONS = (
    r"Values are in units of $\langle W|V\rangle$, unless that is zero. The boundary relations are"
)
_FOCK = (
    r"The Fock representation acts on the states 0, 1, 2, ... by @, with $D = \mathbf{1} + \delta$ "
    r"and $E = \mathbf{1} + \epsilon$."
)


@singledispatch
def preamble(algebra: Algebra) -> list[Block]:
    """Return the passage that names the algebra in which a derivation works, and lists its
    rewriting rules, both those given and those that completion added.
    """
    if not algebra.rules:
        return [say("We work in the free algebra.")]
    given = algebra.completion.given
    blocks = [say("We work in ", *algebra_phrase(algebra), ", with the rules")]
    added = [rule for rule in algebra.rules if rule not in given]
    implied = [say("Completion shows that they imply"), *rules_display(algebra, added)]
    return [*blocks, *rules_display(algebra, given), *(implied if added else ())]


@preamble.register
def _(algebra: FiniteMatrices) -> list[Block]:
    """Return the sentence that says a derivation works with finite matrices, which have no
    rewriting rules to list.
    """
    return [say("We work in ", *algebra_phrase(algebra), ".")]


@singledispatch
def _boundary_facts(ends: Boundaries) -> list[Block]:
    """Return the passage that states the boundary vectors ⟨W| and |V⟩, by their relations or by
    their components.
    """
    return [prose(_BOUNDARY_RELATIONS), Display(boundary_lines(ends)), *vectors(ends)]


@_boundary_facts.register
def _(ends: FiniteVectors) -> list[Block]:
    """Return the passage that gives the components of finite boundary vectors ⟨W| and |V⟩."""
    return [say("The boundary vectors are"), *vectors(ends)]


def bracket_rules(exprs: Sequence[Expr], scope: Scope) -> list[Block]:
    """Return the passage that states what is needed to evaluate the traces and matrix elements in
    the expressions: the Fock representation, or the boundary vectors. It is empty if neither is
    needed.
    """
    kinds = {part.kind for expr in exprs for part in walk(expr) if isinstance(part, Bracket)}
    algebra, ends = scope.algebra, scope.model.boundaries if scope.model else None
    blocks: list[Block] = []
    if algebra.representation and kinds & {"trace", "vacuum", "outer"}:
        blocks.append(_fock_action(algebra, "trace" in kinds))
    if "boundary" in kinds and ends:
        blocks += _boundary_facts(ends)
    return blocks


def _fock_action(algebra: Algebra, with_trace: bool) -> Block:
    """Return the sentence that says how ε, δ and A act on the states |n⟩ of the Fock
    representation.
    """
    q, n = require_fock(algebra, "a bracket").q, "n'" if "n" in letters_of(algebra) else "n"

    def ket(index: str) -> Expr:
        return Verbatim(f"|{index}⟩", rf"|{index}\rangle ")

    def acting(name: str, index: str, *image: Expr) -> Equation:
        """Return the equation that gives the action of a generator on the state |index⟩."""
        return Equation(Product((Letter(name), ket(index))), product_of(image))

    level = Binary("power", coefficient_formula(q), Parameter(n))
    damping = [Sum(((1, Number(1)), (-1, level)))] if q else []
    actions = [
        acting("epsilon", n, ket(f"{n}+1")),
        acting("delta", n, *damping, ket(f"{n}-1")),
        *([] if q else [acting("delta", "0", Number(0))]),
        acting("A", n, level, ket(n)) if q else Equation(Letter("A"), Bracket("outer", Identity())),
    ]
    return prose(_FOCK + " A trace is the sum of the diagonal." * with_trace, listed(actions))
