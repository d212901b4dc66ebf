"""Report an ASEP polynomial by its monomials, or a Macdonald polynomial by monomial symmetric
polynomials.
"""

from collections.abc import Sequence

from tasep_algebra.algebra.notation.display import formula
from tasep_algebra.algebra.notation.formulas import factored_sum
from tasep_algebra.algebra.notation.syntax import Expr, Number, Verbatim
from tasep_algebra.algebra.scalars.site_polynomial import SitePolynomial
from tasep_algebra.documents.typeset.blocks import Display, Line
from tasep_algebra.documents.typeset.document import Document
from tasep_algebra.documents.typeset.phrases import plural, prose


def _symbol(letter: str, parts: Sequence[int]) -> Verbatim:
    """Return a letter with a list of numbers as its subscript, such as P_{2,1}."""
    text = f"{letter}_{{{','.join(map(str, parts))}}}"
    return Verbatim(text, text)


def _shape(parts: Sequence[int]) -> list[int]:
    """Return the partition made of the nonzero parts, in decreasing order."""
    return sorted(filter(None, parts), reverse=True)


def polynomial_report(
    polynomial: SitePolynomial, parts: Sequence[int], symmetric: bool, whole: bool
) -> Document:
    """Return the report of the ASEP polynomial F indexed by `parts`, or if `symmetric` of the
    Macdonald polynomial P, which is expanded in monomial symmetric polynomials.
    """
    if not symmetric:
        line = Line(_symbol("F", parts), formula(polynomial, whole))
        return Document(["An ASEP polynomial"], [Display([line])])

    def m(powers: Sequence[int]) -> Expr:
        """Return the symbol of the monomial symmetric polynomial with these exponents."""
        return _symbol("m", _shape(powers)) if any(powers) else Number(1)

    dominant = [
        (value, m(powers))
        for powers, value in polynomial.terms.items()
        if list(powers) == sorted(powers, reverse=True)
    ]
    line = Line(_symbol("P", _shape(parts) or [0]), factored_sum(dominant))
    key = f"Each $m$ is a monomial symmetric polynomial in {plural(len(parts), 'variable')}."
    return Document(["A Macdonald polynomial"], [Display([line]), prose(key)])
