"""The direct proof of a model's hat relations, written out."""

from collections.abc import Sequence

from tasep_algebra.algebra.element import Element, shortened
from tasep_algebra.algebra.presentation import Algebra
from tasep_algebra.algebra.rewriting import Multiple
from tasep_algebra.models.ansatz import MatrixAnsatz
from tasep_algebra.models.relations import Products, Relation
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
from tasep_algebra.progress import track
from tasep_algebra.proof.citations import cite
from tasep_algebra.proof.verification import Outcome, Verification, outcome
from tasep_algebra.render.blocks import (
    Block,
    Display,
    Equation,
    Heading,
    Line,
    chain,
    letters_of,
    say,
)
from tasep_algebra.render.document import Document
from tasep_algebra.render.expression_steps import preamble
from tasep_algebra.render.phrases import (
    algebra_phrase,
    assuming,
    equation_width,
    placed_formula,
    plural,
    prose,
    relation_equation,
    rules_display,
    vectors,
)
from tasep_algebra.render.reports import (
    conditions_sentence,
    outcome_name,
    subject_phrase,
    verification_report,
    weights_sentence,
)
from tasep_algebra.render.rewriting_steps import product_lines, replayed

_CLAIM = (
    r"For each pair of states $s\,t$, the net flow into $X_s X_t$ must equal $X_s \hat{X}_t - "
    r"\hat{X}_s X_t$. These terms cancel along the sites, which leaves the matrix product "
    "stationary."
)
_WIDER_CLAIM = (
    r"For each word $s$ of @ states, the net flow into $s$ by the moves that start at its first "
    r"site must equal $X_a \hat{X}_t - \hat{X}_r X_c$, where $s = a\,t = r\,c$ with single states "
    r"$a$ and $c$. These terms cancel along the sites, which leaves the matrix product stationary."
)
_IN_DEA = r"With $D = \mathbf{1} + \delta$ and $E = \mathbf{1} + \epsilon$ the same rules read"
_WIDEST_INLINE = 220  # points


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


def _by_multiplying(model: MatrixAnsatz, relation: Relation) -> Display:
    """Explicit matrices need no rules: each side is multiplied out."""
    lines = []
    for products in (relation.flow, relation.divergence):
        if products:
            (value,) = model.differences([relation._replace(flow=products, divergence=[])])
            shown = placed_formula(model.at_its_place(relation.place, value, 1), relation.place)
            lines.append(Line(_formula(products, relation.place), shown, ["multiply"]))
    return Display(lines)


def _relation_blocks(
    model: MatrixAnsatz,
    relation: Relation,
    values: dict[Matrix, Element],
    cited: list[Multiple] | None,
    brief: bool,
) -> tuple[list[Block], Outcome]:
    place = relation.place
    found = outcome(model, relation, model.differences([relation])[0])
    heading = Heading(["The " + outcome_name(found)])
    stated = Equation(_formula(relation.flow, place), _formula(relation.divergence, place))
    if model.dimension:
        ending = "So it holds." if found.holds else "These differ, so the relation is false."
        claim: list[Block] = [
            say("The relation is"),
            Display([Line(*stated)]),
            say("Multiplied out,"),
        ]
        return [heading, *claim, _by_multiplying(model, relation), say(ending)], found
    products = [
        (value, model.bordered(place, [values[symbol] for symbol in symbols]))
        for value, symbols in relation.terms
    ]
    algebra = products[0][1][0].algebra if place == "bulk" else model.full_algebra
    lines = product_lines(products, algebra if cited is None else algebra.free, brief)
    if cited:
        lines += _cited_lines(model.full_algebra, cited)
    # With unfinished rules, the order of steps that `outcome` takes can get further than this one.
    if found.holds and not is_number(lines[-1].right, 0):
        lines.append(Line(None, Number(0), ["reduce factor by factor"]))
    blocks: list[Block] = [heading, *_stated(stated), chain(_formula(relation.terms, place), lines)]
    if not found.holds:
        ending = "undecided" if found.holds is None else "false"
        blocks.append(say(f"This is not zero, so the relation is {ending}."))
    return blocks, found


def direct_derivation(report: Verification, brief: bool) -> Document:
    model = report.model
    if model is None:
        return verification_report(report)
    symbols = model.symbols
    elements: Sequence[Element] = [model.matrix(symbol) for symbol in symbols]
    blocks = _given(model.full_algebra) if report.citations else preamble(model.full_algebra)
    if model.boundaries is None and not report.citations:
        elements = shortened(elements)
        if (lettered := elements[0].algebra) != model.algebra:
            blocks.append(prose(_IN_DEA))
            blocks += rules_display(lettered, lettered.rules[len(model.algebra.rules) :])
    values = dict(zip(symbols, elements, strict=True))
    blocks += assuming(report.nonzero)
    blocks.append(say("The matrices and the hat matrices are"))
    blocks.append(
        Display([Line(symbol, element_formula(value)) for symbol, value in values.items()])
    )
    taken, width = {*letters_of(model.algebra), *model.states}, model.process.width
    claim = (
        prose(_CLAIM, taken=taken) if width == 2 else prose(_WIDER_CLAIM, [str(width)], taken=taken)
    )
    blocks += [*vectors(model), claim]
    cited, outcomes = cite(model) if report.citations else None, []
    for n, relation in enumerate(track(model.relations, "Writing")):
        written, found = _relation_blocks(
            model, relation, values, cited.sums[n] if cited else None, brief
        )
        blocks += written
        outcomes.append(found)
    replayed(all(found.holds for found in outcomes), report.proved)
    count = plural(len(outcomes), "relation")
    if report.proved:
        scope = "the traces are stationary on a ring, wherever they converge"
        if model.dimension:
            scope = "the weights are stationary"
        elif model.boundaries:
            scope = "the weights are stationary, in any representation of these rules"
        conclusion = f"All {count} are proved. So {scope}."
    else:
        failed = sum(not found.holds for found in outcomes)
        conclusion = f"The claim is {report.verdict}: {failed} of {count} did not reduce to zero."
    blocks += [
        Heading(["Conclusion"]),
        say(conclusion),
        *conditions_sentence(report),
        *weights_sentence(report),
    ]
    return Document(["The hat relations for ", *subject_phrase(report)], blocks, wrap=True)
