"""Derivations of a normal form and of an identity."""

from collections.abc import Sequence

from tasep_algebra.algebra.element import named
from tasep_algebra.algebra.explicit import MatrixAlgebra
from tasep_algebra.algebra.inverses import inverse
from tasep_algebra.algebra.presentation import Algebra
from tasep_algebra.limits import require
from tasep_algebra.notation.display import element_formula
from tasep_algebra.notation.evaluate import Evaluator, evaluate
from tasep_algebra.notation.formulas import Term, coefficient_formula, scaled, terms_formula
from tasep_algebra.notation.scope import Scope
from tasep_algebra.notation.syntax import (
    Binary,
    Bracket,
    Expr,
    Identity,
    Letter,
    Matrix,
    is_number,
    is_scalar,
    power_of,
    replace,
    sum_of,
    walk,
)
from tasep_algebra.proof.identities import Proof, decide
from tasep_algebra.render.blocks import Block, Display, Line, chain, say
from tasep_algebra.render.document import Document
from tasep_algebra.render.phrases import algebra_phrase, assuming, label, rules_display
from tasep_algebra.render.rewriting_steps import charge, replayed, rewriting_lines, without_repeats

_WHY: dict[str, str] = {
    "trace": "by the explicit matrices",
    "vacuum": "by the action on the vacuum",
    "boundary": "by the boundary relations",
}


def preamble(algebra: Algebra) -> list[Block]:
    if isinstance(algebra, MatrixAlgebra):
        return [say("We work in ", *algebra_phrase(algebra), ".")]
    if not algebra.rules:
        return [say("We work in the free algebra.")]
    given = algebra.completion.given
    blocks = [say("We work in ", *algebra_phrase(algebra), ", with the rules")]
    added = [rule for rule in algebra.rules if rule not in given]
    implied = [say("Completion shows that they imply"), *rules_display(algebra, added)]
    return [*blocks, *rules_display(algebra, given), *(implied if added else ())]


def _lines(expr: Expr, scope: Scope, brief: bool, bracket: Bracket | None = None) -> list[Line]:
    """Substitute, expand and rewrite an expression that has no brackets, perhaps inside one."""
    algebra = scope.algebra

    def definition(part: Expr) -> Expr | None:
        if isinstance(part, Letter) and part.name in algebra.abbreviations:
            return element_formula(named(algebra, part.name))
        return element_formula(evaluate(part, scope)) if isinstance(part, Matrix) else None

    def enclosed(inner: Expr) -> Expr:
        return inner if bracket is None else bracket._replace(inner=inner)

    def show(terms: Sequence[Term]) -> Expr:
        # A trace stays whole, since its terms may diverge one by one.
        if bracket is None or bracket.kind == "trace":
            return enclosed(terms_formula(algebra, terms))
        parts = [(v, terms_formula(algebra, [(1, words)], powers=False)) for v, words in terms]
        return sum_of([scaled(v, enclosed(Identity() if is_number(p, 1) else p)) for v, p in parts])

    if isinstance(algebra, MatrixAlgebra):
        multiplied = element_formula(evaluate(expr, scope))
        return [
            Line(None, enclosed(replace(expr, definition)), ["substitute"]),
            Line(None, enclosed(multiplied), ["multiply"]),
        ]
    expanded = evaluate(expr, Scope(algebra.free, scope.model)).widened(1)
    require("terms", expanded.term_count(), "leave out --steps")
    terms = list(expanded.words())
    charge(terms)
    lines = []
    # A matrix with no slots would fill one if its value were written in its place.
    if all(evaluate(part, scope).slots for part in walk(expr) if isinstance(part, Matrix)):
        lines.append(Line(None, enclosed(replace(expr, definition)), ["substitute"]))
    lines.append(Line(None, show(terms), ["expand"]))
    more, normal = rewriting_lines(algebra, terms, brief, show)
    # With unfinished rules, reducing each factor first can get further than expanding first.
    value = list(evaluate(expr, scope).widened(1).words())
    if value != list(normal):
        more.append(Line(None, show(value), ["reduce factor by factor"]))
    return lines + more


def expression_displays(expr: Expr, scope: Scope, brief: bool) -> list[Display]:
    """A chain of equalities for each bracket, innermost first, and then for the whole."""
    displays: list[Display] = []

    def value_of(part: Expr) -> Expr | None:
        if isinstance(part, Binary) and part.kind == "power" and not is_scalar(part.left):
            exponent = evaluate(part.right, scope).scale
            if isinstance(exponent, int) and exponent < 0:
                return power_of(element_formula(inverse(evaluate(part.left, scope))), -exponent)
        if not isinstance(part, Bracket):
            return None
        if part.kind == "outer":
            return element_formula(evaluate(part, scope))
        inner = replace(part.inner, value_of)
        is_formal = part.kind == "trace" and not scope.algebra.representation
        why = "by Tr(ab) = Tr(ba) and the rules" if is_formal else _WHY[part.kind]
        why = "evaluate" if isinstance(scope.algebra, MatrixAlgebra) else why
        value = coefficient_formula(evaluate(part, scope).scale)
        lines = [*_lines(inner, scope, brief, part), Line(None, value, [why])]
        displays.append(chain(part, without_repeats(lines, part)))
        return value

    plain = replace(expr, value_of)
    if not isinstance(expr, Bracket) or expr.kind == "outer":
        lines = [Line(None, plain, ["insert the values"]), *_lines(plain, scope, brief)]
        displays.append(chain(expr, without_repeats(lines, expr)))
    return displays


def reduction_derivation(expr: Expr, scope: Scope, text: str, brief: bool) -> Document:
    reader = Evaluator(scope)
    reader.evaluate(expr, text)
    blocks = [*preamble(scope.algebra), *assuming(reader.nonzero, reader.notes), say("Then")]
    return Document(
        ["A normal form"], [*blocks, *expression_displays(expr, scope, brief)], wrap=True
    )


def identity_derivation(proof: Proof, brief: bool) -> Document:
    first, *others = proof.sides
    replayed(decide(list(proof.sides), proof.scope, "", may_complete=False).verdict, proof.verdict)
    blocks = [
        *preamble(proof.algebra),
        *assuming(proof.nonzero, proof.notes),
        say("The claim is that"),
    ]
    blocks.append(chain(first, [Line(None, side) for side in others]))
    names = ["The left side", "The right side"]
    for number, side in enumerate(proof.sides):
        displays = expression_displays(side, proof.scope, brief)
        name = names[number] if len(proof.sides) == 2 else f"Side {number + 1}"
        if displays[-1].lines[0].left is None:
            blocks.append(say(f"{name} is in normal form."))
        else:
            blocks += [say(f"{name} reduces as follows."), *displays]
    if proof.proved:
        blocks.append(say("The normal forms agree, so the identity is proved."))
    else:
        why = "all overlaps of the rules resolve"
        if not proof.algebra.confluent:
            why = "completion of the rules did not finish"
            if proof.algebra.decides(proof.residual.degree):
                why = "the relations are homogeneous, with all overlaps resolved up to this length"
        blocks.append(
            say(f"The normal forms differ, and {why}. So the identity is {proof.verdict}:")
        )
        blocks.append(Display([Line(label("difference"), element_formula(proof.residual))]))
    return Document(["An identity"], blocks, wrap=True)
