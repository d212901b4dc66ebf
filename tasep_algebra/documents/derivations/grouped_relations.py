"""Write out hat relations in short form, as Evans, Ferrari and Mallick check them.

A relation says that the net flow into a configuration (gain minus loss in the master equation)
equals a divergence, X X̂ − X̂ X. Relations with the same flow are shown together, and each side is
reduced product by product.
"""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from tasep_algebra.algebra.notation.formulas import (
    Term,
    factored_terms,
    scaled,
    signed_coefficient,
    signed_sum,
)
from tasep_algebra.algebra.notation.syntax import Bracket, Expr, Matrix, sum_of
from tasep_algebra.algebra.rewriting.algebra import Algebra
from tasep_algebra.algebra.rewriting.rules import Rule
from tasep_algebra.algebra.scalars.coefficients import Coefficient, primitive
from tasep_algebra.algebra.scalars.sums import Key
from tasep_algebra.algebra.tensors.element import Element
from tasep_algebra.documents.derivations.rule_by_rule import (
    by_rules,
    charge,
    collected,
    multiplied,
    rewritten,
)
from tasep_algebra.documents.typeset.blocks import Block, Display, Inline, Line, say
from tasep_algebra.documents.typeset.phrases import products_formula, relation_name
from tasep_algebra.models.ansatz import MatrixAnsatz
from tasep_algebra.models.relations import Place, Relation, SignedProducts


class _Side(NamedTuple):
    """One side of a hat relation, worked out: its formula, the normal form of each product in it,
    their sum, and the rules that were used.
    """

    formula: Expr
    groups: list[tuple[Coefficient, list[Term]]]
    total: list[Term]
    algebra: Algebra
    rules: list[Rule]


def _reason(side: _Side) -> Inline:
    """Return the words that name the rules used on one side of a relation, or no words if none was
    used.
    """
    used = [rule for rule in side.algebra.rules if rule in side.rules]
    return by_rules(side.algebra, used, may_quote=False) if used else ()


def _worked_out(
    model: MatrixAnsatz, values: Mapping[Matrix, Element], products: SignedProducts, place: Place
) -> _Side:
    """Put the matrices into one side of a hat relation, and reduce each of its products to normal
    form. `place` is the bulk, or the left or right end.
    """
    products = sorted(products, key=lambda product: -signed_coefficient(product[0])[0])
    algebra = next(iter(values.values())).algebra if place == "bulk" else model.full_algebra
    groups, used = [], []
    for value, symbols in products:
        factors = model.bordered(place, [values[symbol] for symbol in symbols])
        terms, rules = rewritten(algebra, multiplied(factors, max(1, model.slots)))
        groups.append((value, collected(terms)))
        charge(groups[-1][1])
        used += rules
    total = collected([(value * x, words) for value, terms in groups for x, words in terms])
    return _Side(products_formula(products, place), groups, total, algebra, used)


def _product_by_product(side: _Side) -> Expr:
    """Return the formula for one side of a relation with the terms of each product kept together.
    The terms that cancel in the sum come last, in square brackets.
    """
    left, shown = {words for _, words in side.total}, []
    for value, terms in side.groups:
        terms = sorted(terms, key=lambda term: term[1] not in left)
        common, terms = _common_factor(terms)
        kept = [term for term in terms if term[1] in left]
        parts = [(1, factored_terms(side.algebra, kept))] if kept or not terms else []
        if gone := terms[len(kept) :]:
            sign = signed_coefficient(gone[0][0])[0]
            parts.append(
                (sign, Bracket("square", factored_terms(side.algebra, _times(sign, gone))))
            )
        shown.append(scaled(value * common, signed_sum(parts), factored=True))
    return sum_of(shown)


def _common_factor(terms: list[Term]) -> tuple[Coefficient, list[Term]]:
    """Split terms into their common factor and what remains. The factor's sign is chosen so that
    the first remaining term prints with a plus.
    """
    if not terms:
        return 1, []
    common, values = primitive([value for value, _ in terms])
    sign = signed_coefficient(values[0])[0]
    return sign * common, [(sign * x, words) for x, (_, words) in zip(values, terms, strict=True)]


def _total(side: _Side) -> Expr:
    """Return the formula for the normal form of one side of a relation, with its common factor in
    front.
    """
    return _product_by_product(side._replace(groups=[(1, side.total)]))


def _with_flow(flow: _Side, divergences: Sequence[_Side]) -> list[Line]:
    """Return the displayed lines for hat relations that share a nonzero left side, `flow`, the gain
    minus loss terms of the master equation.

    They reduce that side, and show that each right side in `divergences`, made of matrices and hat
    matrices, equals it.
    """
    lines = [Line(flow.formula, _total(flow), _reason(flow))]
    if len({words for _, terms in flow.groups for _, words in terms}) > len(flow.total):
        lines = [lines[0]._replace(right=_product_by_product(flow)), Line(None, _total(flow))]
    for side in divergences:
        lines += [
            Line(side.formula, _product_by_product(side), _reason(side)),
            Line(None, flow.formula),
        ]
    return lines


def _without_flow(halves: Sequence[_Side]) -> list[Line]:
    """Return the displayed lines for a hat relation whose left side, the gain minus loss terms of
    the master equation, is zero.

    They show that the two products of a matrix and a hat matrix on its right side are equal, or
    that its only product is zero.
    """
    first, *other = halves
    lines = [Line(first.formula, _total(first), _reason(first))]
    return lines + [Line(None, side.formula, _reason(side)) for side in other]


def _times(sign: int, terms: Sequence[tuple[Coefficient, Key]]) -> list[tuple[Coefficient, Key]]:
    """Return the terms with every coefficient multiplied by `sign`."""
    return [(sign * value, key) for value, key in terms]


def grouped_blocks(
    model: MatrixAnsatz, relations: Sequence[Relation], values: Mapping[Matrix, Element]
) -> tuple[list[Block], list[Relation]]:
    """Write out the hat relations whose two sides have the same normal form, grouping those whose
    gain and loss terms agree up to a sign.

    Return that passage, and a list of the relations whose sides did not agree.
    """
    same_flow: dict[object, list[Relation]] = {}
    for relation in relations:
        # The pairs s t and t s often have opposite flows, so each is stated with the same sign.
        sign = _sign(relation.flow)
        flow, divergence = _times(sign, relation.flow), _times(sign, relation.divergence)
        key = relation.place, frozenset(flow)
        same_flow.setdefault(key, []).append(relation._replace(flow=flow, divergence=divergence))
    blocks: list[Block] = []
    others: list[Relation] = []
    for group in same_flow.values():
        place, shown, lines = group[0].place, [], []
        flow_side = _worked_out(model, values, group[0].flow, place)
        divergences = []
        for relation in group:
            side = _worked_out(model, values, relation.divergence, place)
            if side.total != flow_side.total:
                others += [r for r in relations if (r.place, r.states) == (place, relation.states)]
                continue
            shown.append(relation.states)
            divergences.append(side)
            if not relation.flow:
                halves: list[SignedProducts] = [
                    [(1, symbols)] for _, symbols in relation.divergence
                ]
                lines += _without_flow([_worked_out(model, values, half, place) for half in halves])
        if shown and group[0].flow:
            blocks += [
                say(f"The {relation_name(place, *shown)}:"),
                Display(_with_flow(flow_side, divergences)),
            ]
        elif shown:
            blocks += [
                say(f"The {relation_name(place, *shown)}, with no net flow:"),
                Display(lines),
            ]
    return blocks, others


def _sign(flow: SignedProducts) -> int:
    """Return the sign, 1 or −1, that makes the simplest coefficient positive among the gain and
    loss terms of a hat relation. It is 1 if there are no terms.
    """
    if not flow:
        return 1
    value, _ = min(flow, key=lambda p: (p[0] not in (1, -1), [symbol.label for symbol in p[1]]))
    return signed_coefficient(value)[0]
