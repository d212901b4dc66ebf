"""The phases of an open chain: for each its region, its currents and its bulk densities."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from decimal import Decimal
from fractions import Fraction
from typing import TYPE_CHECKING

from tasep_algebra.notation.formulas import Signed, coefficient_formula, scaled, signed_sum
from tasep_algebra.notation.printer import to_string
from tasep_algebra.notation.syntax import (
    Binary,
    Expr,
    Matrix,
    Number,
    Parameter,
    Verbatim,
    power_of,
    product_of,
)
from tasep_algebra.phase_diagrams.numerics import decimal_of
from tasep_algebra.phase_diagrams.result import Phase, Phases
from tasep_algebra.phase_diagrams.values import Inequality, Region
from tasep_algebra.reports.solutions import sentence
from tasep_algebra.typeset.as_text import inline_text
from tasep_algebra.typeset.blocks import Block, Display, Line, Raw, letters_of, listed, say
from tasep_algebra.typeset.document import Document
from tasep_algebra.typeset.phrases import assuming

if TYPE_CHECKING:
    import sympy

_DIGITS = 10  # beside an irrational number


class _Writer:
    """From SymPy's trees to ours. Each CRootOf gets a letter, which `definitions` explains."""

    def __init__(self, taken: set[str]) -> None:
        self.letter = next(
            x * n for n in range(1, len(taken) + 2) for x in "rsw" if x * n not in taken
        )
        self.roots: dict[sympy.Expr, Expr] = {}

    def formula(self, value: sympy.Expr | Decimal) -> Expr:
        if isinstance(value, Decimal):
            return coefficient_formula(value)
        if value.is_Add and value.is_polynomial() and value.free_symbols:
            number, whole = value.primitive()
            if number.q > 1:  # over one denominator
                sign, top = self._signed(whole * number.p)
                return signed_sum([(sign, Binary("quotient", top, Number(int(number.q))))])
        return signed_sum([self._signed(value)])

    def _signed(self, value: sympy.Expr) -> Signed:
        if value.is_Rational:
            return -1 if value.p < 0 else 1, Number(abs(Fraction(int(value.p), int(value.q))))
        if value.is_Symbol:
            return 1, Parameter(value.name)
        if value.is_Add:
            return self._sum(value)
        if value.is_Pow and value.exp.q == 2 and value.exp.p == 1:
            inner = self.formula(value.base)
            return 1, Verbatim(
                f"sqrt({to_string(inner)})", rf"\sqrt{{{to_string(inner, 'latex')}}}"
            )
        if value.is_Mul or value.is_Pow:
            return self._product(value)
        name = f"{self.letter}_{len(self.roots) + 1}" if self.roots else self.letter
        return 1, self.roots.setdefault(value, Parameter(name))

    def _sum(self, value: sympy.Expr) -> Signed:
        """By rising degree and with roots last, after taking out the sign of the first term."""

        def place(term: sympy.Expr) -> tuple[bool, int, str]:
            factors = term.as_coeff_mul()[1]
            exponents = [factor.as_base_exp()[1] for factor in factors]
            return any(n.q > 1 for n in exponents), sum(exponents), str(factors)

        terms = [self._signed(term) for term in sorted(value.args, key=place)]
        sign = terms[0][0]
        return sign, signed_sum((sign * own, term) for own, term in terms)

    def _product(self, value: sympy.Expr) -> Signed:
        number, factors = value.as_coeff_mul()
        sign = -1 if number < 0 else 1
        above: list[Expr] = [Number(abs(int(number.p)))] if abs(number.p) != 1 else []
        below: list[Expr] = [Number(int(number.q))] if number.q != 1 else []
        for factor in sorted(factors, key=lambda x: not x.as_base_exp()[0].is_Symbol):
            base, exponent = factor.as_base_exp()
            own, formula = self._signed(
                base if exponent.q == 1 else base ** abs(exponent / exponent.p)
            )
            sign *= own ** abs(int(exponent.p))
            (above if exponent > 0 else below).append(power_of(formula, abs(int(exponent.p))))
        top = product_of(above)
        return sign, Binary("quotient", top, product_of(below)) if below else top

    def inequality(self, inequality: Inequality) -> Raw:
        left, right, sign = *inequality, " < "
        if right.is_Symbol and not left.is_Symbol:
            left, right, sign = right, left, " > "
        sides = [self.formula(side) for side in (left, right)]
        text, latex = (sign.join(to_string(x, style) for x in sides) for style in ("text", "latex"))
        return Raw(text, latex)

    def region(self, region: Region) -> list[str | Raw]:
        parts: list[str | Raw] = []
        # Alternatives go last, where "either" shows how far they reach.
        for condition in sorted(region, key=len):
            parts.append(" and either " if len(condition) > 1 else " and ")
            parts += [x for inequality in condition for x in (self.inequality(inequality), " or ")]
            parts.pop()
        return parts[1:]

    def definitions(self) -> Iterator[Block]:
        for root, name in list(self.roots.items()):
            coefficients = enumerate(reversed(root.poly.all_coeffs()))
            terms = (
                scaled(int(x), power_of(name, n)) if n else self._signed(x)
                for n, x in coefficients
                if x
            )
            near = coefficient_formula(decimal_of(root, _DIGITS))
            yield say("Here ", name, " is the root of ", signed_sum(terms), " near ", near, ".")


def _lines(
    symbol: Verbatim, values: Mapping[str, sympy.Expr | Decimal], writer: _Writer
) -> Iterator[Line]:
    for state, value in values.items():
        # As the subscript of X_s is written, so that a user's text stays text.
        text, latex = (to_string(Matrix("X", state), style)[1:] for style in ("text", "latex"))
        line = Line(Verbatim(symbol.text + text, symbol.latex + latex), writer.formula(value))
        if not isinstance(value, Decimal) and not value.free_symbols and not value.is_Rational:
            line = line._replace(reason=["about ", writer.formula(decimal_of(value, _DIGITS))])
        yield line


def _phase_blocks(phase: Phase, writer: _Writer) -> list[Block]:
    where = [", where ", *writer.region(phase.region)] if phase.region else []
    currents = _lines(Verbatim("J", "J"), phase.current, writer)
    densities = _lines(Verbatim("ρ", r"\rho"), phase.density, writer)
    return [say(phase.name.capitalize(), *where, ":"), Display([*currents, *densities])]


def region_text(region: Region) -> str:
    return inline_text(_Writer(set()).region(region), "text")


def phases_report(result: Phases) -> Document:
    name, algebra = result.model.name, result.model.algebra
    title, notes = ["The phases of ", name], list(map(sentence, result.notes))
    if not result.phases:
        return Document(title, [say("undecided: no phase was found for ", name), *notes])
    writer = _Writer(letters_of(algebra))
    blocks: list[Block] = [say(f"{result.verdict}: the currents and bulk densities of ", name)]
    blocks += [block for phase in result for block in _phase_blocks(phase, writer)]
    if algebra.symbols:
        also = [", and that ", *writer.region(result.domain)] if result.domain else []
        symbols = listed([Parameter(symbol) for symbol in algebra.symbols])
        notes.insert(0, say("This assumes positive values of ", *symbols, *also, "."))
    return Document(title, [*blocks, *writer.definitions(), *assuming(result.nonzero), *notes])
