"""The proof by induction on the number of species, written out."""

from collections.abc import Callable, Collection, Sequence
from itertools import groupby
from operator import itemgetter
from typing import Any, Literal

from tasep_algebra.algebra.coefficients import Coefficient
from tasep_algebra.algebra.element import Element
from tasep_algebra.algebra.presentation import Algebra
from tasep_algebra.notation.display import formula
from tasep_algebra.notation.formulas import Term, scaled, terms_formula
from tasep_algebra.notation.syntax import (
    Expr,
    Identity,
    Matrix,
    Number,
    Product,
    Verbatim,
    is_number,
    sum_of,
)
from tasep_algebra.paper.case_identities import StepIdentity, distinct_identities
from tasep_algebra.paper.hierarchy import Conditions, Hierarchy
from tasep_algebra.paper.induction import Case
from tasep_algebra.proof.verification import Verification
from tasep_algebra.render.blocks import (
    Block,
    Cases,
    Definitions,
    Display,
    Equation,
    Heading,
    Line,
    Raw,
    Statement,
    chain,
    letters_of,
    listed,
    primed,
    say,
    with_primes,
)
from tasep_algebra.render.document import Detail, Document
from tasep_algebra.render.expression_steps import preamble
from tasep_algebra.render.phrases import assuming, comparison, math, plural, prose
from tasep_algebra.render.reports import case_failure, subject_phrase, weights_sentence
from tasep_algebra.render.rewriting_steps import collected, product_lines, replayed, rewriting_lines

_RECURSION = [
    math(r"X_K^{(N)} = \sum_{M<N} a_{KM} \otimes X_M^{(N-1)}"),
    math(r"\hat{X}_K^{(N)} = c_K X_K^{(N)} + \sum_{M<N} a_{KM} \otimes \hat{X}_M^{(N-1)}"),
]
_SLOTS = math(r"a_{KM}^{[1]} \otimes \cdots \otimes a_{KM}^{[N-1]}")
_RELATION = math(r"r(J,K)\,X_J X_K - r(K,J)\,X_K X_J = X_K \hat{X}_J - \hat{X}_K X_J")
_INSERTED = [
    math(r"X_K \hat{X}_J - \hat{X}_K X_J = (c_J - c_K)\,X_K X_J"),
    math(r"{} + \sum_{M,P<N} a_{KM} a_{JP} \otimes (X_M \hat{X}_P - \hat{X}_M X_P)"),
]
_STEP = [
    math(r"r(J,K)\,a_{JM} a_{KP} - r(M,P)\,a_{KP} a_{JM}"),
    math(r"{} + (r(M,P) - r(K,J) + c_K - c_J)\,a_{KM} a_{JP} = 0"),
]


def _value(value: Element | Coefficient) -> Expr:
    shown = formula(value)
    return Identity() if isinstance(value, Element) and is_number(shown, 1) else shown


def _cases(
    symbol: str,
    table: Conditions[Any],
    taken: Collection[str],
    show: Callable[[Any], Expr] = _value,
) -> Cases:
    rows: list[tuple[Expr, list[Raw]]] = []
    for value, group in groupby(table, key=itemgetter(1)):
        conditions = [condition for condition, _ in group]
        when = [primed(comparison(c), taken) for c in conditions] if all(conditions) else []
        rows.append((show(value), when))
    return Cases(primed(math(symbol), taken), rows)


def _setting(hierarchy: Hierarchy, top: int | None, is_proved: bool) -> list[Block]:
    levels, taken = "every $N$" if top is None else rf"$N \le {top}$", letters_of(hierarchy.algebra)
    first_hat = Equation(Matrix("Xhat", "0", 0), formula(hierarchy.first_hat))
    slots = Verbatim(*primed(_SLOTS, taken))

    def block(scale: Coefficient) -> Expr:
        return sum_of([scaled(scale, slots)] if scale else [])

    return [
        prose(r"The pair $K\,J$ becomes $J\,K$ at the rate"),
        Definitions([_cases("r(K,J)", hierarchy.rates, taken)]),
        prose(r"Starting from $X_0^{(0)} = 1$ and @, define for $0 \le K \le N$", [first_hat]),
        Statement(_RECURSION),
        prose("where, by the first condition that holds,"),
        Definitions(
            [
                _cases("a_{KM}", hierarchy.scales, taken, block),
                _cases("a_{KM}^{[s]}", hierarchy.factors, taken),
                _cases("c_K", hierarchy.shifts, taken),
            ]
        ),
        Heading(["Theorem" if is_proved else "Claim"]),
        prose(f"For {levels} and all $K$ and $J$ from 0 to $N$,"),
        Statement([_RELATION]),
        prose(
            "So the traces of products of the $X_K$ are stationary on a ring, wherever they "
            "converge."
        ),
    ]


def _argument(count: int) -> list[Block]:
    return [
        Heading(["The induction"]),
        prose(
            "At $N = 0$ the matrix and its hat are scalars, so both sides are zero. For the step, "
            "insert the recursion into the right side:"
        ),
        Statement(_INSERTED),
        prose(
            "The relations of level $N - 1$ remove the hats from the last bracket. Then the "
            "coefficients of $X_M X_P$ on the two sides agree if"
        ),
        Statement(_STEP),
        prose(
            "All the definitions only compare indices. So the terms depend only on the order type "
            f"of $0, K, J, M, P, N$, and there are {plural(count, 'order type')}. In each, the "
            "slots in a gap between neighbouring indices hold the same factor in every term, so "
            "they factor out. What is left is the smallest $N$ of that type, in which every slot "
            "is one of the indices."
        ),
    ]


def _step_lines(hierarchy: Hierarchy, case: Case, detail: Detail) -> tuple[Expr, list[Line]]:
    N = case.indices.N
    a: Literal["a", "a'"] = "a'" if "a" in letters_of(hierarchy.algebra) else "a"
    symbols = [
        scaled(value, Product(tuple(Matrix(a, f"{K}{M}", N) for K, M in blocks)))
        for value, *blocks in case.terms
    ]
    products = [
        (value, [hierarchy.block(K, M, N) for K, M in blocks]) for value, *blocks in case.terms
    ]
    return sum_of(symbols), product_lines(products, hierarchy.algebra, detail)


def _case_blocks(hierarchy: Hierarchy, case: Case, detail: Detail) -> list[Block]:
    gaps = [_value(factor) if factor is not None else "none" for factor in case.between]
    step, lines = _step_lines(hierarchy, case, detail)
    held = " The gap holds " if len(gaps) == 1 else " The gaps hold "
    return [
        say("Case ", comparison(case.indices.order()), ".", held, *listed(gaps), "."),
        chain(step, lines if detail == "full" else lines[1:] or lines),
        *([] if case.holds else case_failure(case)),
    ]


def _one_by_one(hierarchy: Hierarchy, cases: Sequence[Case], detail: Detail) -> list[Block]:
    empty = [comparison(case.indices.order()) for case in cases if not case.terms]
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
    def show(terms: Sequence[Term]) -> Expr:
        return terms_formula(algebra, terms)

    lines, normal = rewriting_lines(algebra, identity, "brief", show, merge=False)
    replayed(collected(normal), [])
    return chain(show(identity), [*lines, *[Line(None, Number(0), ["cancel"])] * bool(normal)])


def _orders(cases: Sequence[Case]) -> Statement:
    return Statement([comparison(case.indices.order()) for case in cases], columns=3)


def _by_identity(hierarchy: Hierarchy, cases: Sequence[Case]) -> list[Block]:
    """Each distinct identity is proved once, with a list of the orders that lead to it."""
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
                comparison(example.indices.order()),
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
    """An example is best with many terms and with three slots."""
    return len(case.terms), -abs(case.indices.N - 4)


def induction_derivation(report: Verification, detail: Detail) -> Document:
    hierarchy, top = report.subject.hierarchy, report.subject.species
    replayed(report.proved, report.proved and all(case.holds for case in report.cases))
    blocks = [*_setting(hierarchy, top, report.proved), *_argument(len(report.cases))]
    if detail == "compact":
        blocks += _by_identity(hierarchy, report.cases)
    else:
        blocks += _one_by_one(hierarchy, report.cases, detail)
    verdict = (
        "Every case holds, so the theorem is proved."
        if report.proved
        else f"The claim is {report.verdict}: {'; '.join(report.notes)}."
    )
    blocks += [Heading(["Conclusion"]), say(verdict), *weights_sentence(report)]
    if top is None:
        blocks.append(
            say(
                "The general case was first proved, by hand, by Prolhac, Evans and Mallick "
                "(arXiv:0812.3293)."
            )
        )
    marked = with_primes(blocks, letters_of(hierarchy.algebra))
    blocks = [*preamble(hierarchy.algebra), *assuming(report.nonzero), *marked]
    return Document(["The hat relations for ", *subject_phrase(report)], blocks, wrap=True)
