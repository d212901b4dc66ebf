"""Displayed lines that take a sum of words to its normal form, naming each rule.

Every line is made by the engine's own `Rewriter.step`.
"""

from collections.abc import Callable, Iterator, Sequence
from itertools import product
from math import prod

from tasep_algebra.algebra.notation.display import element_formula
from tasep_algebra.algebra.notation.formulas import Term, factored_terms, scaled, terms_formula
from tasep_algebra.algebra.notation.printer import to_string
from tasep_algebra.algebra.notation.syntax import Expr, product_of, sum_of
from tasep_algebra.algebra.rewriting.algebra import Algebra
from tasep_algebra.algebra.rewriting.rules import Rule
from tasep_algebra.algebra.scalars.coefficients import Coefficient
from tasep_algebra.algebra.scalars.sums import collect
from tasep_algebra.algebra.tensors.element import Element, reading_order
from tasep_algebra.documents.typeset.blocks import Inline, Line
from tasep_algebra.documents.typeset.document import Detail
from tasep_algebra.documents.typeset.phrases import equation_width, rule_equation
from tasep_algebra.support.errors import TasepAlgebraError
from tasep_algebra.support.hooks import option
from tasep_algebra.support.limits import require, spend

FEWER_STEPS = f"use {option('detail', 'brief')}, or leave out {option('steps')}"
_NO_EXPANSION = f"use {option('method', 'induction')}, or leave out {option('steps')}"
_WIDEST_QUOTED_RULE, _MOST_NAMED_RULES = 75, 6

_PER_TERM, _PER_SLOT, _PER_LETTER = 100, 40, 2  # steps

Show = Callable[[Sequence[Term]], Expr]


def replayed(found: object, stored: object) -> None:
    """Raise an error unless the value that a derivation has worked out afresh equals the stored
    result that it explains.
    """
    if found != stored:
        raise TasepAlgebraError(f"the steps lead to {found}, but the result says {stored}")


def charge(terms: Sequence[Term]) -> None:
    """Count the cost of typesetting these terms against the limit on steps, and raise a
    `LimitError` past it. Typesetting a term costs far more than computing it.
    """
    slots = [word for _, words in terms for word in words]
    spend(_PER_TERM * len(terms) + _PER_SLOT * len(slots) + _PER_LETTER * sum(map(len, slots)))


def collected(terms: Sequence[Term]) -> list[Term]:
    """Add like terms, drop those that cancel, and sort the rest in reading order."""
    sums = collect((words, value) for value, words in terms)
    return [(sums[words], words) for words in sorted(sums, key=lambda w: [*map(reading_order, w)])]


def by_rules(algebra: Algebra, rules: Sequence[Rule], may_quote: bool = True) -> Inline:
    """Return the reason printed beside a line of a derivation, which names the rewriting rules
    used, or says "by the rules" if they are many. A single short rule is also quoted if
    `may_quote`.
    """
    if may_quote and len(rules) == 1:
        equation = rule_equation(algebra, rules[0])
        if equation_width(equation) <= _WIDEST_QUOTED_RULE:
            return [f"by {rules[0].name}: ", equation]
    names = [rule.name for rule in rules]
    return ["by " + (", ".join(names) if len(names) <= _MOST_NAMED_RULES else "the rules")]


def _apply_next_rule(algebra: Algebra, terms: Sequence[Term]) -> tuple[Rule, list[Term]] | None:
    """Apply one rewriting rule throughout a sum of terms, and return it with the new terms. Return
    None if no rule applies.

    The rule is used in every tensor factor in which it is the leftmost rule that applies.
    """
    steps = {word: algebra.rewriter.step(word) for _, words in terms for word in words}
    due = {step.rule.name for step in steps.values() if step}
    rule = next((rule for rule in algebra.rules if rule.name in due), None)
    if rule is None:
        return None
    images = {
        word: step.result() if step and step.rule.name == rule.name else ((word, 1),)
        for word, step in steps.items()
    }
    result: list[Term] = []
    for value, words in terms:
        options = [images[word] for word in words]
        spend(prod(map(len, options)) * (len(words) + sum(map(len, words))))
        for choice in product(*options):
            factor: Coefficient = value
            for _, coefficient in choice:
                factor = factor * coefficient
            result.append((factor, tuple(word for word, _ in choice)))
    return rule, result


def _stages(
    algebra: Algebra, terms: Sequence[Term], merge: bool
) -> Iterator[tuple[Rule, Sequence[Term]]]:
    """Yield each rule that is applied on the way to the normal form, with the terms after it.
    `merge` adds like terms at every stage.
    """
    while applied := _apply_next_rule(algebra, terms):
        terms = collected(applied[1]) if merge else applied[1]
        yield applied[0], terms


def rewritten(
    algebra: Algebra, terms: Sequence[Term], merge: bool = True
) -> tuple[Sequence[Term], list[Rule]]:
    """Apply the rules until none applies, and return the final terms with the rules that were
    used.
    """
    used = set()
    for rule, reached in _stages(algebra, terms, merge):
        used.add(rule.name)
        terms = reached
    return terms, [rule for rule in algebra.rules if rule.name in used]


def rewriting_lines(
    algebra: Algebra, terms: Sequence[Term], detail: Detail, show: Show, *, merge: bool = True
) -> tuple[list[Line], Sequence[Term]]:
    """Return the lines that take a sum of terms to normal form, and the terms that they end with.

    At full detail each use of a rule has its own line. `merge` adds like terms on every line.
    """
    lines = []
    if detail == "full":
        for rule, reached in _stages(algebra, terms, merge):
            charge(terms := reached)
            lines.append(Line(None, show(terms), by_rules(algebra, [rule])))
    else:
        terms, rules = rewritten(algebra, terms, merge)
        if rules:
            charge(terms)
            lines.append(Line(None, show(terms), by_rules(algebra, rules)))
    return lines, terms


def shown_terms(algebra: Algebra, terms: Sequence[Term], detail: Detail) -> Expr:
    """Return the formula for a sum of terms, with factored coefficients if the detail is
    compact.
    """
    return (factored_terms if detail == "compact" else terms_formula)(algebra, terms)


def multiplied(factors: Sequence[Element], slots: int) -> list[Term]:
    """Return the terms of a product of tensors, multiplied out with no rewriting rule applied and
    no like terms added. Each term has `slots` tensor factors.
    """
    require("terms", prod(factor.term_count() for factor in factors), _NO_EXPANSION)
    terms: list[Term] = []
    for choice in product(*(list(factor.widened(slots).words()) for factor in factors)):
        values, words = zip(*choice, strict=True)
        terms.append((prod(values), tuple(map("".join, zip(*words, strict=True)))))
        charge(terms[-1:])
    return terms


def product_lines(
    products: Sequence[tuple[Coefficient, Sequence[Element]]], algebra: Algebra, detail: Detail
) -> list[Line]:
    """Return the lines that evaluate a sum of products of matrices: substitute, multiply out, apply
    the rules, and cancel.
    """
    slots = max((factor.slots for _, factors in products for factor in factors), default=0)
    sizes = [prod(factor.term_count() for factor in factors) for _, factors in products]
    require("terms", sum(sizes), _NO_EXPANSION)
    substituted = []
    terms: list[Term] = []
    for value, factors in products:
        formula = product_of([element_formula(factor) for factor in factors])
        substituted.append(scaled(value, formula, detail == "compact"))
        terms += [(value * x, words) for x, words in multiplied(factors, slots)]

    def show(terms: Sequence[Term]) -> Expr:
        return shown_terms(algebra, terms, detail)

    lines = [Line(None, sum_of(substituted), ["substitute"])]
    lines.append(Line(None, show(terms), ["multiply slot by slot" if slots > 1 else "multiply"]))
    if len(fewer := collected(terms)) < len(terms):
        terms = fewer
        lines.append(Line(None, show(terms), ["collect like terms" if terms else "cancel"]))
    more, normal = rewriting_lines(algebra, terms, detail, show, merge=False)
    last = collected(normal)
    ending = Line(
        None, show(last), ["cancel" if len(last) < len(normal) or not last else "reorder"]
    )
    return without_repeats([*lines, *more, ending])


def without_repeats(lines: Sequence[Line], start: Expr | None = None) -> list[Line]:
    """Drop each line that would look the same as the one before it."""
    kept, last = [], "" if start is None else to_string(start)
    for line in lines:
        shown = to_string(line.right)
        if shown != last:
            kept.append(line)
        last = shown
    return kept
