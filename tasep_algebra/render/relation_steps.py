"""The direct proof of a model's hat relations, written out."""

from collections.abc import Sequence

from tasep_algebra.algebra import diagram
from tasep_algebra.algebra.coefficients import Coefficient
from tasep_algebra.algebra.element import Element
from tasep_algebra.algebra.presentation import Algebra
from tasep_algebra.algebra.rewriting import Multiple
from tasep_algebra.doors.model import Model
from tasep_algebra.notation.display import element_formula
from tasep_algebra.notation.formulas import combination_formula, scaled, word_formula
from tasep_algebra.notation.syntax import (
    Bracket,
    Expr,
    Identity,
    Matrix,
    Number,
    is_number,
    product_of,
    sum_of,
)
from tasep_algebra.paper.lettering import shortened
from tasep_algebra.paper.level import Ansatz
from tasep_algebra.progress import track
from tasep_algebra.models.relations import Relation, boundary_relations, bulk_relations
from tasep_algebra.proof.verification import Outcome, Verification
from tasep_algebra.render.blocks import (
    Block,
    Display,
    Equation,
    Heading,
    Line,
    Raw,
    chain,
    letters_of,
    primed,
    say,
)
from tasep_algebra.render.document import Document
from tasep_algebra.render.expression_steps import preamble
from tasep_algebra.render.phrases import (
    algebra_phrase,
    assuming,
    equation_width,
    plural,
    relation_equation,
    rules_display,
)
from tasep_algebra.render.reports import (
    outcome_name,
    subject_phrase,
    verification_report,
    weights_sentence,
)
from tasep_algebra.render.rewriting_steps import product_lines

Products = list[tuple[Coefficient, list[Matrix]]]

DIVERGENCE = Raw("X_s X̂_t - X̂_s X_t", r"X_s \hat{X}_t - \hat{X}_s X_t")
_WIDEST_INLINE = 220  # points
_D = Raw("D = 1 + δ", r"D = \mathbf{1} + \delta")
_E = Raw("E = 1 + ε", r"E = \mathbf{1} + \epsilon")


def _sides(relation: Relation) -> tuple[Products, Products]:
    left = [(rate, [Matrix("X", state) for state in states]) for rate, states in relation.flows]
    right: Products = []
    for sign, before, hat, after in relation.hat_terms():
        symbols = [("X", before), ("Xhat", hat), ("X", after)]
        right.append((sign, [Matrix(kind, state) for kind, state in symbols if state is not None]))
    return left, right


def _formula(products: Products, place: str) -> Expr:
    formula = sum_of([scaled(value, product_of(symbols)) for value, symbols in products])
    if place == "bulk" or not products:
        return formula
    return Bracket("bra" if place == "left" else "ket", formula)


def _stated(relation: Equation) -> list[Block]:
    if equation_width(relation) <= _WIDEST_INLINE:
        return [say("The relation is ", relation, ". Left side minus right side is")]
    return [
        say("The relation is"),
        Display([Line(*relation)]),
        say("Left side minus right side is"),
    ]


def _given(algebra: Algebra) -> list[Block]:
    lines = [
        Line(*relation_equation(algebra, terms), [f"({name})"])
        for name, terms in algebra.relations.items()
    ]
    return [say("We work in ", *algebra_phrase(algebra), ", with the relations"), Display(lines)]


def _cited_lines(algebra: Algebra, cited: list[Multiple]) -> list[Line]:
    terms = []
    for value, left, source, right in cited:
        factors = [word_formula(algebra, word) for word in (left, right)]
        factors.insert(1, combination_formula(algebra, algebra.relations[source]))
        terms.append(scaled(value, product_of([f for f in factors if not isinstance(f, Identity)])))
    sources = ", ".join(sorted({part.source for part in cited}))
    return [Line(None, sum_of(terms), ["regroup"]), Line(None, Number(0), [f"by {sources}"])]


def _relation_blocks(
    relation: Relation,
    outcome: Outcome,
    cited: list[Multiple] | None,
    values: dict[Matrix, Element],
    model: Model,
    brief: bool,
) -> list[Block]:
    left, right = _sides(relation)
    moved = [*left, *((-value, symbols) for value, symbols in right)]
    products = [(value, [values[symbol] for symbol in symbols]) for value, symbols in moved]
    algebra = products[0][1][0].algebra
    if relation.place != "bulk":
        assert model.boundaries is not None
        algebra = model.full_algebra
        letter = model.boundaries.bra if relation.place == "left" else model.boundaries.ket
        vector = Element(algebra, 1, diagram.monomial([letter] * max(1, model.slots)))
        for _, factors in products:
            factors.insert(0 if relation.place == "left" else 1, vector)
    statement = Equation(_formula(left, relation.place), _formula(right, relation.place))
    lines = product_lines(products, algebra if cited is None else algebra.free, brief)
    if cited:
        lines += _cited_lines(model.full_algebra, cited)
    # With unfinished rules, another order of steps can get further than this one.
    if outcome.holds and not is_number(lines[-1].right, 0):
        lines.append(Line(None, Number(0), ["reduce factor by factor"]))
    blocks: list[Block] = [
        Heading(["The " + outcome_name(outcome)]),
        *_stated(statement),
        chain(_formula(moved, relation.place), lines),
    ]
    if not outcome.holds:
        ending = "undecided" if outcome.holds is None else "false"
        blocks.append(say(f"This is not zero, so the relation is {ending}."))
    return blocks


def direct_derivation(report: Verification, brief: bool) -> Document:
    model = report.subject.model if isinstance(report.subject, Ansatz) else report.subject
    assert isinstance(model, Model)
    if not model.hat:
        return verification_report(report)
    symbols = [Matrix(kind, state) for kind in ("X", "Xhat") for state in model.states]
    elements: Sequence[Element] = [model.matrix(symbol) for symbol in symbols]
    blocks = _given(model.full_algebra) if report.citations else preamble(model.full_algebra)
    if model.boundaries is None and not report.citations:
        elements = shortened(elements)
        if (lettered := elements[0].algebra) != model.algebra:
            blocks.append(say("With ", _D, " and ", _E, " the same rules read"))
            blocks += rules_display(lettered, lettered.rules[len(model.algebra.rules) :])
    values = dict(zip(symbols, elements, strict=True))
    blocks += assuming(report.nonzero)
    blocks.append(say("The matrices and the hat matrices are"))
    blocks.append(
        Display([Line(symbol, element_formula(value)) for symbol, value in values.items()])
    )
    taken = {*letters_of(model.algebra), *model.states}
    blocks.append(
        say(
            "For each pair of states ",
            primed(Raw("s t", r"s\,t"), taken),
            ", the net flow into ",
            primed(Raw("X_s X_t", "X_s X_t"), taken),
            " must equal ",
            primed(DIVERGENCE, taken),
            ". These terms cancel along the sites, which leaves the matrix product stationary.",
        )
    )
    relations = [*bulk_relations(model), *boundary_relations(model)]
    outcomes = [*report.relations, *report.boundaries]
    for n, (relation, outcome) in enumerate(
        track(list(zip(relations, outcomes, strict=True)), "Writing")
    ):
        cited = report.citations.sums[n] if report.citations else None
        blocks += _relation_blocks(relation, outcome, cited, values, model, brief)
    count = plural(len(outcomes), "relation")
    if report.proved:
        scope = "the traces are stationary on a ring, wherever they converge"
        if model.boundaries:
            scope = "the weights are stationary, in any representation of these rules"
        conclusion = f"All {count} are proved. So {scope}."
    else:
        failed = sum(not outcome.holds for outcome in outcomes)
        conclusion = f"The claim is {report.verdict}: {failed} of {count} did not reduce to zero."
    blocks += [Heading(["Conclusion"]), say(conclusion), *weights_sentence(report)]
    return Document(["The hat relations for ", *subject_phrase(report)], blocks, wrap=True)
