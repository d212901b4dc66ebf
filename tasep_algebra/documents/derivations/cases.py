"""Write out the cases of the induction step on the number of species.

A case is one ordering of the indices 0, K, J, M, P, N. The cases are shown one by one, or grouped
by the identity that they come down to.
"""

from collections.abc import Sequence
from typing import Literal

from tasep_algebra.algebra.notation.display import formula
from tasep_algebra.algebra.notation.formulas import Term, scaled, terms_formula
from tasep_algebra.algebra.notation.syntax import (
    Expr,
    Identity,
    Matrix,
    Number,
    Product,
    is_number,
    sum_of,
)
from tasep_algebra.algebra.rewriting.algebra import Algebra
from tasep_algebra.algebra.scalars.coefficients import Coefficient
from tasep_algebra.algebra.tensors.element import Element
from tasep_algebra.documents.derivations.rule_by_rule import (
    collected,
    product_lines,
    replayed,
    rewriting_lines,
)
from tasep_algebra.documents.reports.verification import case_failure
from tasep_algebra.documents.typeset.blocks import (
    Block,
    Display,
    Heading,
    Line,
    Statement,
    chain,
    letters_of,
    listed,
    say,
)
from tasep_algebra.documents.typeset.document import Detail
from tasep_algebra.documents.typeset.phrases import comparison, plural, prose
from tasep_algebra.paper.case_identities import StepIdentity, distinct_identities
from tasep_algebra.paper.hierarchy import Hierarchy
from tasep_algebra.paper.induction import Case


def table_value(value: Element | Coefficient) -> Expr:
    """Return the formula for one value in a definition by cases, with the algebra's unit shown as
    the identity operator.
    """
    shown = formula(value)
    return Identity() if isinstance(value, Element) and is_number(shown, 1) else shown


def _step_lines(hierarchy: Hierarchy, case: Case, detail: Detail) -> tuple[Expr, list[Line]]:
    """Return the sum that must vanish in one case of the induction on the number N of species, and
    the lines that reduce it.

    Its terms are products of the operators a_KM of the recursion X_K⁽ᴺ⁾ = Σ_M a_KM ⊗ X_M⁽ᴺ⁻¹⁾, in
    which K and M are states.
    """
    N = case.indices.N
    a: Literal["a", "a'"] = "a'" if "a" in letters_of(hierarchy.algebra) else "a"
    symbols = [
        scaled(
            value, Product(tuple(Matrix(a, f"{K}{M}", N) for K, M in blocks)), detail == "compact"
        )
        for value, *blocks in case.terms
    ]
    products = [
        (value, [hierarchy.block(K, M, N) for K, M in blocks]) for value, *blocks in case.terms
    ]
    return sum_of(symbols), product_lines(products, hierarchy.algebra, detail)


def _case_blocks(hierarchy: Hierarchy, case: Case, detail: Detail) -> list[Block]:
    """Write out one case of the induction on the number of species: its ordering of the indices,
    the operator that all its terms share in the tensor factors between neighbouring indices, and
    the reduction of the terms.
    """
    gaps = [table_value(factor) if factor is not None else "none" for factor in case.between]
    step, lines = _step_lines(hierarchy, case, detail)
    held = " The gap holds " if len(gaps) == 1 else " The gaps hold "
    return [
        say("Case ", comparison(case.order), ".", held, *listed(gaps), "."),
        chain(step, lines if detail == "full" else lines[1:] or lines),
        *([] if case.holds else case_failure(case)),
    ]


def _one_by_one(hierarchy: Hierarchy, cases: Sequence[Case], detail: Detail) -> list[Block]:
    """Write out each case of the induction on the number of species that has terms to cancel, and
    then count the cases that have none. A case is one ordering of the indices.
    """
    empty = [comparison(case.order) for case in cases if not case.terms]
    blocks: list[Block] = []
    if len(empty) < len(cases):
        blocks.append(Heading([f"The {plural(len(cases) - len(empty), 'case')} with terms"]))
    for case in cases:
        blocks += _case_blocks(hierarchy, case, detail) if case.terms else ()
    if empty:
        blocks.append(Heading([f"The {plural(len(empty), 'case')} with no terms"]))
        blocks.append(
            say("Every term has a zero coefficient or a zero block, once like terms are added.")
        )
        blocks += [Statement(empty, columns=2)] if detail == "full" else []
    return blocks


def _identity_display(algebra: Algebra, identity: StepIdentity) -> Display:
    """Display the reduction to zero of an identity that several cases of the induction on the
    number of species need. Raise an error if it does not reduce to zero.
    """

    def show(terms: Sequence[Term]) -> Expr:
        return terms_formula(algebra, terms)

    lines, normal = rewriting_lines(algebra, identity, "brief", show, merge=False)
    replayed(collected(normal), [])
    return chain(show(identity), [*lines, *[Line(None, Number(0), ["cancel"])] * bool(normal)])


def _orders(cases: Sequence[Case]) -> Statement:
    """Display the ordering of the indices, such as 0 < K < J = N, for each of these cases of the
    induction on the number N of species.
    """
    return Statement([comparison(case.order) for case in cases], columns=3)


def _by_identity(hierarchy: Hierarchy, cases: Sequence[Case]) -> list[Block]:
    """Write out the cases of the induction on the number of species in short form: each distinct
    identity is proved once, with the orderings of the indices that lead to it. Cases that fail are
    shown one by one.
    """
    with_terms = [case for case in cases if case.terms]
    identities = distinct_identities(hierarchy, [case for case in with_terms if case.holds])
    plain = identities.pop((), [])
    blocks: list[Block] = [
        Heading(["The cases"]),
        say(
            f"In {len(cases) - len(with_terms)} of the orders, every term has a zero coefficient "
            "or a zero block, once like terms are added. In the others, multiply the blocks slot "
            "by slot."
        ),
    ]
    if plain:
        count = plural(len(plain), "order")
        blocks += [say(f"In {count}, the terms then cancel with no rule:"), _orders(plain)]
    if identities:
        example = max((c for group in identities.values() for c in group), key=_richness)
        number = next(n for n, group in enumerate(identities.values(), 1) if example in group)
        step, lines = _step_lines(hierarchy, example, "compact")
        blocks += [
            say(
                f"In {plural(sum(map(len, identities.values())), 'order')}, the sum is a multiple "
                "of one of the identities below, up to the order of the slots and to slots in "
                "which all its terms agree. For example, ",
                comparison(example.order),
                f" leads to identity {number}:",
            ),
            chain(step, lines[:2]),
        ]
    for number, (identity, group) in enumerate(identities.items(), 1):
        blocks += [
            Heading([f"Identity {number}"]),
            _identity_display(hierarchy.algebra, identity),
            say(f"This settles {plural(len(group), 'order')}:"),
            _orders(group),
        ]
    failed = [case for case in with_terms if not case.holds]
    blocks += [Heading([f"The {plural(len(failed), 'case')} left"])] if failed else []
    return blocks + [block for case in failed for block in _case_blocks(hierarchy, case, "brief")]


def _richness(case: Case) -> tuple[int, int]:
    """Rank a case of the induction step as an example to show. The best has many terms, and then
    close to three tensor factors.
    """
    return len(case.terms), -abs(case.indices.N - 4)


def case_blocks(hierarchy: Hierarchy, cases: Sequence[Case], detail: Detail) -> list[Block]:
    """Return the part of a proof by induction on the number of species that reduces the step to
    finitely many orderings of the indices, and checks them all.
    """
    reduction = prose(
        "All the definitions only compare indices. So the terms depend only on the order type "
        f"of $0, K, J, M, P, N$, and there are {plural(len(cases), 'order type')}. In each, the "
        "slots in a gap between neighbouring indices hold the same factor in every term, so "
        "they factor out. What is left is the smallest $N$ of that type, in which every slot "
        "is one of the indices."
    )
    if detail == "compact":
        return [reduction, *_by_identity(hierarchy, cases)]
    return [reduction, *_one_by_one(hierarchy, cases, detail)]
