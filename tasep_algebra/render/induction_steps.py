"""The proof by induction on the number of species, written out."""

from typing import Any, Literal

from tasep_algebra.algebra.coefficients import Coefficient
from tasep_algebra.algebra.element import Element
from tasep_algebra.notation.display import formula
from tasep_algebra.notation.formulas import scaled
from tasep_algebra.notation.syntax import Expr, Identity, Matrix, Product, is_number, sum_of
from tasep_algebra.paper.hierarchy import Conditions, Hierarchy
from tasep_algebra.paper.induction import Case
from tasep_algebra.proof.verification import Verification
from tasep_algebra.render.blocks import (
    Block,
    Equation,
    Heading,
    Inline,
    Raw,
    Statement,
    chain,
    letters_of,
    listed,
    say,
    with_primes,
)
from tasep_algebra.render.document import Document
from tasep_algebra.render.expression_steps import preamble
from tasep_algebra.render.phrases import assuming, comparison, math, plural, prose
from tasep_algebra.render.reports import case_failure, subject_phrase, weights_sentence
from tasep_algebra.render.rewriting_steps import product_lines, replayed

_RECURSION = [
    math(r"X_K^{(N)} = \sum_{M<N} a_{KM} \otimes X_M^{(N-1)}"),
    math(r"\hat{X}_K^{(N)} = c_K X_K^{(N)} + \sum_{M<N} a_{KM} \otimes \hat{X}_M^{(N-1)}"),
]
_RELATION = math(r"r(J,K)\,X_J X_K - r(K,J)\,X_K X_J = X_K \hat{X}_J - \hat{X}_K X_J")
_STEP = [
    math(r"r(J,K)\,a_{JM} a_{KP} - r(M,P)\,a_{KP} a_{JM}"),
    math(r"{} + (r(M,P) - r(K,J) + c_K - c_J)\,a_{KM} a_{JP} = 0"),
]


def _value(value: Element | Coefficient) -> Expr:
    shown = formula(value)
    return Identity() if isinstance(value, Element) and is_number(shown, 1) else shown


def _by_cases(table: Conditions[Any]) -> Inline:
    parts: list[str | Expr | Raw] = []
    for condition, value in table:
        when: list[str | Raw] = [" if ", comparison(condition)] if condition else [" otherwise"]
        parts += ["; ", _value(value), *when]
    return parts[1:]


def _setting(hierarchy: Hierarchy, top: int | None, is_proved: bool) -> list[Block]:
    levels = "every $N$" if top is None else rf"$N \le {top}$"
    first_hat = Equation(Matrix("Xhat", "0", 0), formula(hierarchy.first_hat))
    rates, *tables = map(
        _by_cases, (hierarchy.rates, hierarchy.shifts, hierarchy.scales, hierarchy.factors)
    )
    return [
        prose(r"The pair $K\,J$ becomes $J\,K$ at the rate $r(K,J)$, which is @.", rates),
        prose(r"Starting from $X_0^{(0)} = 1$ and @, define for $0 \le K \le N$", [first_hat]),
        Statement(_RECURSION),
        prose(
            "Here $c_K$ is @. The block $a_{KM}$ is a tensor with the slots $0 < s < N$, times a "
            "scalar that is @. Its factor in slot $s$ is, by the first condition that holds, @.",
            *tables,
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
            "insert the recursion, and use the relations of level $N - 1$ to remove the hats. The "
            "coefficient of $X_M X_P$ vanishes if"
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


def _case_blocks(hierarchy: Hierarchy, case: Case, brief: bool) -> list[Block]:
    N = case.indices.N
    a: Literal["a", "a'"] = "a'" if "a" in letters_of(hierarchy.algebra) else "a"
    symbols = [
        scaled(value, Product(tuple(Matrix(a, f"{K}{M}", N) for K, M in blocks)))
        for value, *blocks in case.terms
    ]
    products = [
        (value, [hierarchy.block(K, M, N) for K, M in blocks]) for value, *blocks in case.terms
    ]
    gaps = [_value(factor) if factor is not None else "none" for factor in case.between]
    lines = product_lines(products, hierarchy.algebra, brief)
    held = " The gap holds " if len(gaps) == 1 else " The gaps hold "
    return [
        say("Case ", comparison(case.indices.order()), ".", held, *listed(gaps), "."),
        chain(sum_of(symbols), lines[1:] if brief and len(lines) > 1 else lines),
    ]


def induction_derivation(report: Verification, brief: bool) -> Document:
    hierarchy, top = report.subject.hierarchy, report.subject.species
    replayed(report.proved, report.proved and all(case.holds for case in report.cases))
    blocks = [*_setting(hierarchy, top, report.proved), *_argument(len(report.cases))]
    empty = [comparison(case.indices.order()) for case in report.cases if not case.terms]
    if len(empty) < len(report.cases):
        blocks.append(Heading([f"The {plural(len(report.cases) - len(empty), 'case')} with terms"]))
    for case in report.cases:
        blocks += _case_blocks(hierarchy, case, brief) if case.terms else ()
        blocks += () if case.holds else case_failure(case)
    if empty:
        blocks.append(Heading([f"The {plural(len(empty), 'case')} with no terms"]))
        blocks.append(
            say("Every term has a zero coefficient or a zero block, once like terms are added.")
        )
        blocks += [] if brief else [Statement(empty, columns=2)]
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
