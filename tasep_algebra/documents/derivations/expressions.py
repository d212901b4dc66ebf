"""Derivations of a normal form and of an identity."""

from collections.abc import Sequence
from functools import partial, singledispatch

from tasep_algebra.algebra.notation.display import element_formula
from tasep_algebra.algebra.notation.formulas import (
    Term,
    coefficient_formula,
    factored_sum,
    factored_terms,
    scaled,
    terms_formula,
    word_formula,
)
from tasep_algebra.algebra.notation.slots import replace_keeping_slots
from tasep_algebra.algebra.notation.syntax import (
    Binary,
    Bracket,
    Expr,
    Identity,
    Letter,
    Matrix,
    is_number,
    is_scalar,
    power_of,
    product_of,
    sum_of,
)
from tasep_algebra.algebra.parsing.evaluate import Evaluator, evaluate
from tasep_algebra.algebra.parsing.scope import Scope
from tasep_algebra.algebra.representations.finite_matrices import FiniteMatrices
from tasep_algebra.algebra.rewriting.algebra import Algebra
from tasep_algebra.algebra.rewriting.rules import Rule, Word
from tasep_algebra.algebra.tensors.element import named
from tasep_algebra.algebra.tensors.inverses import inverse
from tasep_algebra.documents.derivations.premises import bracket_rules, preamble
from tasep_algebra.documents.derivations.rule_by_rule import (
    by_rules,
    charge,
    collected,
    replayed,
    rewriting_lines,
    rewritten,
    shown_terms,
    without_repeats,
)
from tasep_algebra.documents.typeset.blocks import Display, Line, chain, say
from tasep_algebra.documents.typeset.document import Detail, Document
from tasep_algebra.documents.typeset.phrases import assuming, label
from tasep_algebra.documents.typeset.wording import BY_FOCK, wording
from tasep_algebra.proof.identities import Proof, decide
from tasep_algebra.support.hooks import option
from tasep_algebra.support.limits import require

_MOST_ENDINGS, _LONGEST_ENDING, _LONGEST_SPELT = 4, 12, 8  # lines; terms; letters


def _from_the_right(algebra: Algebra, word: Word) -> tuple[list[Line], Sequence[Term]]:
    """Reduce a word to normal form from its right end, one letter at a time. Return lines that show
    a few of the intermediate results, and the final terms.
    """
    lines: list[Line] = []
    terms: Sequence[Term] = [(1, ("",))]
    used: list[Rule] = []
    for start in reversed(range(len(word))):
        terms, rules = rewritten(algebra, [(value, (word[start] + w,)) for value, (w,) in terms])
        used += rules
        is_worth_a_line = rules and len(lines) < _MOST_ENDINGS and len(terms) <= _LONGEST_ENDING
        if is_worth_a_line or not start:
            charge(terms := collected(terms))
            before = [word_formula(algebra, word[:start], start > _LONGEST_SPELT)] * (start > 0)
            cited = [rule for rule in algebra.rules if rule in used]
            # With no rule since the last line, that line only lacks the multiplying out.
            reason = by_rules(algebra, cited) if cited else lines.pop().reason
            lines.append(Line(None, product_of([*before, factored_terms(algebra, terms)]), reason))
            used = []
    return lines, terms


def _substituted(expr: Expr, scope: Scope) -> Expr:
    """Return the expression with each matrix, and each letter that abbreviates others, replaced by
    its value in the generators of the algebra.
    """
    algebra = scope.algebra

    def definition(part: Expr) -> Expr | None:
        if isinstance(part, Letter) and part.name in algebra.abbreviations:
            return element_formula(named(algebra, part.name))
        return element_formula(evaluate(part, scope)) if isinstance(part, Matrix) else None

    return replace_keeping_slots(expr, definition, Evaluator(scope))


def _inside(bracket: Bracket | None, inner: Expr) -> Expr:
    """Return `inner` as the argument of the trace or matrix element `bracket`, or unchanged if
    `bracket` is None.
    """
    return inner if bracket is None else bracket._replace(inner=inner)


@singledispatch
def _lines(
    algebra: Algebra, expr: Expr, scope: Scope, detail: Detail, bracket: Bracket | None
) -> list[Line]:
    """Return the displayed lines that substitute the matrices into an expression, expand it, and
    apply the rewriting rules.

    The expression holds no trace or matrix element itself, but every line is shown inside the trace
    or matrix element `bracket` if one is given.
    """
    enclosed = partial(_inside, bracket)

    def show(terms: Sequence[Term]) -> Expr:
        """Return the formula for a sum of terms, inside the trace or matrix element if there is
        one.
        """
        # A trace stays whole, since its terms may diverge one by one.
        if bracket is None or bracket.kind == "trace":
            return enclosed(shown_terms(algebra, terms, detail))
        words = [(v, terms_formula(algebra, [(1, words)], powers=False)) for v, words in terms]
        parts = [(v, enclosed(Identity() if is_number(p, 1) else p)) for v, p in words]
        return factored_sum(parts) if detail == "compact" else sum_of([scaled(*p) for p in parts])

    expanded = evaluate(expr, Scope(algebra.free, scope.model)).widened(1)
    require("terms", expanded.term_count(), f"leave out {option('steps')}")
    terms = list(expanded.words())
    charge(terms)
    lines = [
        Line(None, enclosed(_substituted(expr, scope)), ["substitute"]),
        Line(None, show(terms), ["expand"]),
    ]
    value = list(evaluate(expr, scope).widened(1).words())
    is_compact = detail == "compact" and bracket is None and algebra.confluent
    match terms:
        case [(1, (word,))] if is_compact and terms != value:
            stages, reached = _from_the_right(algebra, word)
            replayed(reached, value)
            return [*lines[:-1], *stages]  # these need no line that only expands
    more, normal = rewriting_lines(algebra, terms, detail, show)
    # With unfinished rules, reducing each factor first can get further than expanding first.
    if value != list(normal):
        more.append(Line(None, show(value), ["reduce factor by factor"]))
    return lines + more


@_lines.register
def _(
    algebra: FiniteMatrices, expr: Expr, scope: Scope, detail: Detail, bracket: Bracket | None
) -> list[Line]:
    """Return the two lines that substitute finite matrices into an expression and multiply them
    out.
    """
    multiplied = element_formula(evaluate(expr, scope))
    return [
        Line(None, _inside(bracket, _substituted(expr, scope)), ["substitute"]),
        Line(None, _inside(bracket, multiplied), ["multiply"]),
    ]


def expression_displays(expr: Expr, scope: Scope, detail: Detail) -> list[Display]:
    """Return the chains of equalities that evaluate an expression: one for each trace or matrix
    element in it, innermost first, and then one for the whole.
    """
    displays: list[Display] = []

    def value_of(part: Expr) -> Expr | None:
        """Return the value of a part that is a trace, a matrix element, an outer product or a
        negative power of an operator, or None for any other part.

        The steps for a trace or matrix element are added to the displays.
        """
        if isinstance(part, Binary) and part.kind == "power" and not is_scalar(part.left):
            exponent = evaluate(part.right, scope).scale
            if isinstance(exponent, int) and exponent < 0:
                base = evaluate(part.left, scope)
                if not base.node.is_identity:
                    return power_of(element_formula(inverse(base)), -exponent)
        if not isinstance(part, Bracket):
            return None
        if part.kind == "outer":
            return element_formula(evaluate(part, scope))
        inner = replace_keeping_slots(part.inner, value_of, Evaluator(scope))
        words = wording(scope.algebra)
        why = {"trace": words.for_a_trace, "boundary": words.for_a_bracket}.get(part.kind, BY_FOCK)
        value = coefficient_formula(evaluate(part, scope).scale, detail == "compact")
        lines = [*_lines(scope.algebra, inner, scope, detail, part), Line(None, value, [why])]
        displays.append(chain(part, without_repeats(lines, part)))
        return value

    plain = replace_keeping_slots(expr, value_of, Evaluator(scope))
    if not isinstance(expr, Bracket) or expr.kind == "outer":
        lines = [Line(None, plain, ["insert the values"])]
        lines += _lines(scope.algebra, plain, scope, detail, None)
        displays.append(chain(expr, without_repeats(lines, expr)))
    return displays


def reduction_derivation(expr: Expr, scope: Scope, text: str, detail: Detail) -> Document:
    """Return the derivation of an expression's normal form, starting with the rules that it
    uses.
    """
    reader = Evaluator(scope)
    value = reader.evaluate(expr, text)
    blocks = [*preamble(scope.algebra), *bracket_rules([expr], scope)]
    blocks += [*assuming((), reader.notes_on(value)), say("Then")]
    return Document(
        ["A normal form"], [*blocks, *expression_displays(expr, scope, detail)], wrap=True
    )


def identity_derivation(proof: Proof, detail: Detail) -> Document:
    """Return the derivation of an identity, which reduces each side to normal form and compares
    them.
    """
    first, *others = proof.sides
    replayed(decide(list(proof.sides), proof.scope, "", may_complete=False).verdict, proof.verdict)
    blocks = [
        *preamble(proof.algebra),
        *bracket_rules(proof.sides, proof.scope),
        *assuming(proof.nonzero, proof.notes),
        say("The claim is that"),
    ]
    blocks.append(chain(first, [Line(None, side) for side in others]))
    names = ["The left side", "The right side"]
    for number, side in enumerate(proof.sides):
        displays = expression_displays(side, proof.scope, detail)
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
