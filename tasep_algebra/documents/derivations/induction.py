"""The proof by induction on the number of species, written out."""

from collections.abc import Callable, Collection
from itertools import groupby
from operator import itemgetter
from typing import TypeVar

from tasep_algebra.algebra.notation.display import formula
from tasep_algebra.algebra.notation.formulas import scaled
from tasep_algebra.algebra.notation.syntax import Expr, Matrix, Verbatim, sum_of
from tasep_algebra.algebra.scalars.coefficients import Coefficient
from tasep_algebra.algebra.tensors.element import Element
from tasep_algebra.documents.derivations.cases import case_blocks, table_value
from tasep_algebra.documents.derivations.premises import preamble
from tasep_algebra.documents.derivations.rule_by_rule import replayed
from tasep_algebra.documents.reports.verification import subject_phrase, weights_sentence
from tasep_algebra.documents.typeset.blocks import (
    Block,
    Cases,
    Definitions,
    Equation,
    Heading,
    Opening,
    Raw,
    Statement,
    letters_of,
    primed,
    say,
    with_primes,
)
from tasep_algebra.documents.typeset.document import Detail, Document
from tasep_algebra.documents.typeset.phrases import assuming, comparison, math, prose
from tasep_algebra.paper.hierarchy import Conditions, Hierarchy
from tasep_algebra.paper.verification import HierarchyVerification

Shown = TypeVar("Shown", Coefficient, Element)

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


def table_cases(
    symbol: str,
    table: Conditions[Shown],
    taken: Collection[str],
    show: Callable[[Shown], Expr] = table_value,
) -> Cases:
    """Turn a table of conditions and values into the definition of a symbol by cases. Neighbouring
    conditions with the same value share a row, and a letter that the user's model has `taken` gets
    a prime.
    """
    rows: list[tuple[Expr, list[Raw]]] = []
    for value, group in groupby(table, key=itemgetter(1)):
        conditions = [condition for condition, _ in group]
        when = [primed(comparison(c), taken) for c in conditions] if all(conditions) else []
        rows.append((show(value), when))
    return Cases(primed(math(symbol), taken), rows)


def block_cases(hierarchy: Hierarchy) -> list[Cases]:
    """Return the definitions by cases of the operator a_KM, and of each of its tensor factors, in
    the recursion X_K⁽ᴺ⁾ = Σ_M a_KM ⊗ X_M⁽ᴺ⁻¹⁾. Here K and M are states, and N is the number of
    species.
    """
    taken = letters_of(hierarchy.algebra)
    slots = Verbatim(*primed(_SLOTS, taken))

    def block(scale: Coefficient) -> Expr:
        return sum_of([scaled(scale, slots)] if scale else [])

    return [
        table_cases("a_{KM}", hierarchy.scales, taken, block),
        table_cases("a_{KM}^{[s]}", hierarchy.factors, taken),
    ]


def levels(top: int | None) -> str:
    """Return the words for the numbers N of species that a theorem covers: N ≤ `top`, or every N if
    `top` is None.
    """
    return "every $N$" if top is None else rf"$N \le {top}$"


def hierarchy_process(hierarchy: Hierarchy) -> Opening:
    """Return the opening of a derivation, which states the multispecies ASEP on a ring and its
    rates for every number of species at once.
    """
    taken = letters_of(hierarchy.algebra)
    return Opening(
        [
            prose(
                "The process runs on a ring, and each site is in one of the states 0 to $N$. "
                r"The pair $K\,J$ becomes $J\,K$ at the rate",
                taken=taken,
            ),
            Definitions([table_cases("r(K,J)", hierarchy.rates, taken)]),
        ]
    )


def _setting(hierarchy: Hierarchy, top: int | None, is_proved: bool) -> list[Block]:
    """Return the passage that defines the multispecies ASEP's matrices and hat matrices by
    recursion on the number of species, and states the hat relations as a theorem or, if unproved,
    as a claim.
    """
    taken = letters_of(hierarchy.algebra)
    first_hat = Equation(Matrix("Xhat", "0", 0), formula(hierarchy.first_hat))
    return [
        prose(r"Starting from $X_0^{(0)} = 1$ and @, define for $0 \le K \le N$", [first_hat]),
        Statement(_RECURSION),
        prose("where, by the first condition that holds,"),
        Definitions([*block_cases(hierarchy), table_cases("c_K", hierarchy.shifts, taken)]),
        Heading(["Theorem" if is_proved else "Claim"]),
        prose(f"For {levels(top)} and all $K$ and $J$ from 0 to $N$,"),
        Statement([_RELATION]),
        prose(
            "So the traces of products of the $X_K$ are stationary on a ring, wherever they "
            "converge."
        ),
    ]


def _argument() -> list[Block]:
    """Return the fixed text that gives the base case of the induction on the number of species, and
    reduces its step to an identity between the operators by which the recursion adds a species.
    """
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
    ]


def induction_derivation(report: HierarchyVerification, detail: Detail) -> Document:
    """Return the proof of the paper's hat relations by induction on the number of species, as a
    document.
    """
    hierarchy, top = report.hierarchy, report.top
    replayed(report.proved, report.proved and all(case.holds for case in report.cases))
    blocks = [*_setting(hierarchy, top, report.proved), *_argument()]
    blocks += case_blocks(hierarchy, report.cases, detail)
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
    premises = [*preamble(hierarchy.algebra), *assuming(report.nonzero)]
    blocks = [hierarchy_process(hierarchy), *premises, *marked]
    return Document(["The hat relations for ", *subject_phrase(report)], blocks, wrap=True)
