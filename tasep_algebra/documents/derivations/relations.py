"""The direct proof of a model's hat relations, written out."""

from collections.abc import Sequence
from functools import partial, singledispatch

from tasep_algebra.algebra.notation.display import element_formula
from tasep_algebra.algebra.notation.formulas import combination_formula, scaled, word_formula
from tasep_algebra.algebra.notation.syntax import (
    Identity,
    Matrix,
    Number,
    is_number,
    product_of,
    sum_of,
)
from tasep_algebra.algebra.representations.finite_matrices import FiniteMatrices
from tasep_algebra.algebra.representations.fock import shortened
from tasep_algebra.algebra.rewriting.algebra import Algebra
from tasep_algebra.algebra.rewriting.rules import Multiple
from tasep_algebra.algebra.tensors.element import Element
from tasep_algebra.documents.derivations.grouped_relations import grouped_blocks
from tasep_algebra.documents.derivations.premises import preamble
from tasep_algebra.documents.derivations.process import model_process
from tasep_algebra.documents.derivations.rule_by_rule import product_lines, replayed
from tasep_algebra.documents.reports.verification import (
    conditions_sentence,
    subject_phrase,
    verification_report,
    weights_sentence,
)
from tasep_algebra.documents.typeset.blocks import (
    Block,
    Display,
    Equation,
    Heading,
    Line,
    chain,
    letters_of,
    say,
)
from tasep_algebra.documents.typeset.document import Detail, Document
from tasep_algebra.documents.typeset.phrases import (
    algebra_phrase,
    assuming,
    equation_width,
    placed_formula,
    plural,
    products_formula,
    prose,
    relation_equation,
    relation_name,
    rules_display,
    vectors,
)
from tasep_algebra.documents.typeset.wording import wording
from tasep_algebra.models.ansatz import MatrixAnsatz
from tasep_algebra.models.relations import Relation
from tasep_algebra.proof.citations import Citations, cite
from tasep_algebra.proof.verification import Outcome, Verification, outcome
from tasep_algebra.support.progress import track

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
_AT_THE_ENDS = (
    r"At the left end, the net flow into $s$ must equal $\hat{X}_s$ against $\langle W|$. At the "
    r"right end it must equal $-\hat{X}_s$ against $|V\rangle$."
)
_IN_DEA = r"With $D = \mathbf{1} + \delta$ and $E = \mathbf{1} + \epsilon$ the same rules read"
_PRODUCT_BY_PRODUCT = (
    "Below, each side is multiplied out and reduced. Parentheses keep the terms of one product "
    "together, and the terms in square brackets cancel."
)
_WIDEST_INLINE = 220  # points


def _stated(relation: Equation) -> list[Block]:
    """Return the passage that states a relation, inside a sentence if it is short, and leads in to
    the difference of its sides.
    """
    if equation_width(relation) <= _WIDEST_INLINE:
        return [say("The relation is ", relation, ". Left side minus right side is")]
    return [
        say("The relation is"),
        Display([Line(*relation)]),
        say("Left side minus right side is"),
    ]


def _given(algebra: Algebra) -> list[Block]:
    """Return the passage that names an algebra and lists its relations as they were given, before
    any became a rewriting rule.
    """
    lines = [
        Line(*relation_equation(algebra, terms), [f"({name})"])
        for name, terms in algebra.relations.items()
    ]
    return [say("We work in ", *algebra_phrase(algebra), ", with the relations"), Display(lines)]


def _cited_lines(algebra: Algebra, cited: list[Multiple]) -> list[Line]:
    """Return the two lines that write an expression as a sum of multiples of the given relations,
    and conclude that it is zero.
    """
    terms = []
    for value, left, source, right in cited:
        factors = [word_formula(algebra, word) for word in (left, right)]
        factors.insert(1, combination_formula(algebra, algebra.relations[source]))
        terms.append(scaled(value, product_of([f for f in factors if not isinstance(f, Identity)])))
    sources = ", ".join(sorted({part.source for part in cited}))
    return [Line(None, sum_of(terms), ["regroup"]), Line(None, Number(0), [f"by {sources}"])]


def _title(relation: Relation) -> str:
    """Return the heading of one relation, such as "The pair 1 0"."""
    return "The " + relation_name(relation.place, relation.states)


def _equation(relation: Relation) -> Equation:
    """Return a hat relation as an equation in the symbols of the matrices, with the gain and loss
    terms of the master equation on the left and the hat matrices on the right.
    """
    sides = relation.flow, relation.divergence
    return Equation(*(products_formula(side, relation.place) for side in sides))


def _by_multiplying(
    model: MatrixAnsatz, relation: Relation, found: Outcome, detail: Detail
) -> list[Block]:
    """Write out the check of one relation between finite matrices, by multiplying out each side."""
    lines, name = [], _title(relation)
    for products in (relation.flow, relation.divergence):
        if products:
            (value,) = model.differences([relation._replace(flow=products, divergence=[])])
            shown = placed_formula(model.at_its_place(relation.place, value, 1), relation.place)
            lines.append(Line(products_formula(products, relation.place), shown, ["multiply"]))
    if detail == "compact" and found.holds:
        return [say(f"{name}:"), Display(lines)]
    ending = "So it holds." if found.holds else "These differ, so the relation is false."
    claim: list[Block] = [say("The relation is"), Display([Line(*_equation(relation))])]
    return [Heading([name]), *claim, say("Multiplied out,"), Display(lines), say(ending)]


def _by_rewriting(
    model: MatrixAnsatz,
    relation: Relation,
    found: Outcome,
    values: dict[Matrix, Element],
    cited: list[Multiple] | None,
    detail: Detail,
) -> list[Block]:
    """Write out the check of one relation by reducing left side minus right side with the algebra's
    rules, or with the multiples of the given relations in `cited`.
    """
    place, name, stated = relation.place, _title(relation), _equation(relation)
    is_short = detail == "compact" and found.holds
    products = [
        (value, model.bordered(place, [values[symbol] for symbol in symbols]))
        for value, symbols in relation.terms
    ]
    algebra = products[0][1][0].algebra if place == "bulk" else model.full_algebra
    lines = product_lines(products, algebra if cited is None else algebra.free, detail)
    if cited:
        lines += _cited_lines(model.full_algebra, cited)
    # With unfinished rules, the order of steps that `outcome` takes can get further than this one.
    if found.holds and not is_number(lines[-1].right, 0):
        lines.append(Line(None, Number(0), ["reduce factor by factor"]))
    difference = products_formula(relation.terms, place)
    if is_short:
        essential = [line for line in lines[1:] if line.reason != ["reorder"]]
        return [say(f"{name}:"), chain(difference, essential or lines)]
    blocks: list[Block] = [Heading([name]), *_stated(stated), chain(difference, lines)]
    if not found.holds:
        ending = "undecided" if found.holds is None else "false"
        blocks.append(say(f"This is not zero, so the relation is {ending}."))
    return blocks


def rules_and_values(
    model: MatrixAnsatz, as_given: bool
) -> tuple[list[Block], dict[Matrix, Element]]:
    """Return the passage that states the rewriting rules which a proof will cite, and the value of
    each matrix and hat matrix in the letters of those rules.

    With `as_given`, the relations are stated as the user wrote them.
    """
    elements: Sequence[Element] = [model.matrix(symbol) for symbol in model.symbols]
    blocks = _given(model.full_algebra) if as_given else preamble(model.full_algebra)
    if model.boundaries is None and not as_given:
        elements = shortened(elements)
        if (lettered := elements[0].algebra) != model.algebra:
            blocks.append(prose(_IN_DEA))
            blocks += rules_display(lettered, lettered.rules[len(model.algebra.rules) :])
    return blocks, dict(zip(model.symbols, elements, strict=True))


def every_relation(
    model: MatrixAnsatz, values: dict[Matrix, Element], cited: Citations | None, detail: Detail
) -> tuple[list[Block], list[Outcome]]:
    """Check each relation of a model afresh, and return the written steps together with the
    outcomes.
    """
    outcomes = list(
        map(partial(outcome, model), model.relations, model.differences(model.relations))
    )
    return _written_out(model.algebra, model, outcomes, values, cited, detail), outcomes


@singledispatch
def _written_out(
    algebra: Algebra,
    model: MatrixAnsatz,
    outcomes: Sequence[Outcome],
    values: dict[Matrix, Element],
    cited: Citations | None,
    detail: Detail,
) -> list[Block]:
    """Return the steps that check each hat or exchange relation of a model. In the compact form,
    relations with the same left side, up to a sign, are shown together.
    """
    relations = one_by_one = model.relations
    blocks: list[Block] = []
    if detail == "compact" and not cited:
        grouped, one_by_one = grouped_blocks(model, relations, values)
        blocks += [say(_PRODUCT_BY_PRODUCT), *grouped]
    for n, relation in enumerate(track(relations, "Writing")):
        if one_by_one is relations or relation in one_by_one:
            sums = cited.sums[n] if cited else None
            blocks += _by_rewriting(model, relation, outcomes[n], values, sums, detail)
    return blocks


@_written_out.register
def _(
    algebra: FiniteMatrices,
    model: MatrixAnsatz,
    outcomes: Sequence[Outcome],
    values: dict[Matrix, Element],
    cited: Citations | None,
    detail: Detail,
) -> list[Block]:
    """Return the steps for finite matrices, which need no rules: each side is multiplied out."""
    pairs = zip(track(model.relations, "Writing"), outcomes, strict=True)
    return [block for pair in pairs for block in _by_multiplying(model, *pair, detail)]


def direct_derivation(report: Verification, detail: Detail) -> Document:
    """Return the document that states a model's process and checks its hat relations one by one. If
    the verification has no model with hat matrices, only its short report is returned.
    """
    if report.model is None:
        return verification_report(report)
    blocks = [*model_process(report.model), *direct_proof(report, detail)]
    return Document(["The hat relations for ", *subject_phrase(report)], blocks, wrap=True)


def direct_proof(report: Verification, detail: Detail) -> list[Block]:
    """Return the proof of a model's hat relations, from the rules to the conclusion. The process
    itself must have been stated before.
    """
    model = report.model
    if model is None:
        return list(verification_report(report).blocks)
    blocks, values = rules_and_values(model, as_given=report.citations is not None)
    blocks += assuming(report.nonzero)
    blocks.append(say("The matrices and the hat matrices are"))
    blocks.append(
        Display([Line(symbol, element_formula(value)) for symbol, value in values.items()])
    )
    taken, width = {*letters_of(model.algebra), *model.states}, model.process.width
    claim = (
        prose(_CLAIM, taken=taken) if width == 2 else prose(_WIDER_CLAIM, [str(width)], taken=taken)
    )
    blocks += [*vectors(model.boundaries), claim]
    blocks += [prose(_AT_THE_ENDS, taken=taken)] if model.boundaries else []
    written, outcomes = every_relation(
        model, values, cite(model) if report.citations else None, detail
    )
    blocks += written
    replayed(all(found.holds for found in outcomes), report.proved)
    count = plural(len(outcomes), "relation")
    if report.proved:
        words = wording(model.algebra)
        scope = words.on_a_chain if model.boundaries else words.on_a_ring
        conclusion = f"All {count} are proved. So {scope}."
    else:
        failed = sum(not found.holds for found in outcomes)
        conclusion = f"The claim is {report.verdict}: {failed} of {count} did not reduce to zero."
    return [
        *blocks,
        Heading(["Conclusion"]),
        say(conclusion),
        *conditions_sentence(report),
        *weights_sentence(report),
    ]
