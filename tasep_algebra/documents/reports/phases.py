"""The phases of an open chain: for each its region, its currents and its bulk densities."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Mapping
from decimal import Decimal
from typing import TYPE_CHECKING

from tasep_algebra.algebra.notation.formulas import coefficient_formula
from tasep_algebra.algebra.notation.printer import to_string
from tasep_algebra.algebra.notation.syntax import Matrix, Parameter, Verbatim
from tasep_algebra.documents.reports.solutions import sentence
from tasep_algebra.documents.typeset.as_text import inline_text
from tasep_algebra.documents.typeset.blocks import (
    Block,
    Display,
    Line,
    Raw,
    letters_of,
    listed,
    say,
)
from tasep_algebra.documents.typeset.document import Document
from tasep_algebra.documents.typeset.phrases import assuming
from tasep_algebra.observables.phases.numerics import decimal_of
from tasep_algebra.observables.phases.regions import as_relation
from tasep_algebra.observables.phases.result import Phase, Phases
from tasep_algebra.observables.phases.values import Region

if TYPE_CHECKING:
    import sympy

    from tasep_algebra.algebra.notation.from_sympy import FormulaWriter

_DIGITS = 10  # beside an irrational number


def _writer(taken: Collection[str]) -> FormulaWriter:
    """Return a converter from SymPy expressions to our formulas, which invents no name that is
    `taken`.
    """
    from tasep_algebra.algebra.notation.from_sympy import FormulaWriter

    return FormulaWriter(taken=taken)


def _region(region: Region, writer: FormulaWriter) -> list[str | Raw]:
    """Return the inequalities that define a region of parameters, joined by "and" and "or", as
    pieces of a sentence.
    """
    parts: list[str | Raw] = []
    # Alternatives go last, where "either" shows how far they reach.
    for condition in sorted(region, key=len):
        parts.append(" and either " if len(condition) > 1 else " and ")
        for inequality in condition:
            written = writer.relation(as_relation(inequality))
            parts += [Raw(written.text, written.latex), " or "]
        parts.pop()
    return parts[1:]


def _definitions(writer: FormulaWriter) -> Iterator[Block]:
    """Yield a sentence for each algebraic number to which `writer` has given a letter in the
    formulas, with its polynomial and its approximate value.
    """
    for root, name in writer.roots.items():
        near = coefficient_formula(decimal_of(root, _DIGITS))
        yield say(
            "Here ", name, " is the root of ", writer.polynomial_of(root), " near ", near, "."
        )


def _lines(
    symbol: Verbatim, values: Mapping[str, sympy.Expr | Decimal], writer: FormulaWriter
) -> Iterator[Line]:
    """Yield a displayed line for the current or density of each state: `symbol`, with the state as
    its subscript, equals the value. An irrational number gets its decimal value beside it.
    """
    for state, value in values.items():
        # As the subscript of X_s is written, so that a user's text stays text.
        text, latex = (to_string(Matrix("X", state), style)[1:] for style in ("text", "latex"))
        formula = coefficient_formula(value) if isinstance(value, Decimal) else writer.tree(value)
        line = Line(Verbatim(symbol.text + text, symbol.latex + latex), formula)
        if not isinstance(value, Decimal) and not value.free_symbols and not value.is_Rational:
            line = line._replace(reason=["about ", coefficient_formula(decimal_of(value, _DIGITS))])
        yield line


def _phase_blocks(phase: Phase, writer: FormulaWriter) -> list[Block]:
    """Return the name and region of one phase, followed by its currents and bulk densities."""
    where = [", where ", *_region(phase.region, writer)] if phase.region else []
    currents = _lines(Verbatim("J", "J"), phase.current, writer)
    densities = _lines(Verbatim("ρ", r"\rho"), phase.density, writer)
    return [say(phase.name.capitalize(), *where, ":"), Display([*currents, *densities])]


def region_text(region: Region) -> str:
    """Return the inequalities that define a region of parameters, as plain text."""
    return inline_text(_region(region, _writer(())), "text")


def phases_report(result: Phases) -> Document:
    """Return the report of a phase diagram: its verdict, each phase, and what it assumes."""
    name, algebra = result.model.name, result.model.algebra
    title, notes = ["The phases of ", name], list(map(sentence, result.notes))
    if not result.phases:
        return Document(title, [say("undecided: no phase was found for ", name), *notes])
    writer = _writer(letters_of(algebra))
    blocks: list[Block] = [say(f"{result.verdict}: the currents and bulk densities of ", name)]
    blocks += [block for phase in result for block in _phase_blocks(phase, writer)]
    if algebra.symbols:
        also = [", and that ", *_region(result.domain, writer)] if result.domain else []
        symbols = listed([Parameter(symbol) for symbol in algebra.symbols])
        notes.insert(0, say("This assumes positive values of ", *symbols, *also, "."))
    return Document(title, [*blocks, *_definitions(writer), *assuming(result.nonzero), *notes])
