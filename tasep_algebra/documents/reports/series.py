"""A generating function: its closed form or its equation, and the recurrence of its terms."""

from collections.abc import Sequence

from tasep_algebra.algebra.notation.formulas import (
    coefficient_formula,
    factored_sum,
    scaled,
    signed_coefficient,
    signed_sum,
)
from tasep_algebra.algebra.notation.printer import to_string
from tasep_algebra.algebra.notation.syntax import (
    Binary,
    Expr,
    Number,
    Parameter,
    Verbatim,
    power_of,
)
from tasep_algebra.algebra.scalars.calculus import by_powers, size
from tasep_algebra.algebra.scalars.coefficients import Coefficient, primitive
from tasep_algebra.algebra.scalars.rational_function import parameter
from tasep_algebra.documents.reports.solutions import sentence
from tasep_algebra.documents.typeset.blocks import Block, Display, Equation, Line, Raw, listed, say
from tasep_algebra.documents.typeset.document import Document
from tasep_algebra.documents.typeset.phrases import assuming, label
from tasep_algebra.observables.series.result import Series
from tasep_algebra.observables.series.values import (
    ClosedForm,
    Factored,
    GeneratingFunction,
    Recurrence,
    SquareRoot,
    Symbols,
)
from tasep_algebra.support.hooks import option

_MOST_TERMS = 150  # in the polynomials of a formula that is shown unasked
_FEWEST_VALUES = 3


def _spelt(expr: Expr) -> tuple[str, str]:
    """Return an expression as plain text and as LaTeX."""
    return to_string(expr), to_string(expr, "latex")


def of_z(symbols: Symbols) -> Verbatim:
    """Return the symbol Z(z) of the generating function, in the letters chosen for this model."""
    pairs = zip(_spelt(Parameter(symbols.Z)), _spelt(Parameter(symbols.z)), strict=True)
    text, latex = (f"{Z}({z})" for Z, z in pairs)
    return Verbatim(text, latex)


def term(symbols: Symbols, shift: int = 0, of_L: bool = True) -> Verbatim:
    """Return the symbol Z_{L + shift} for the normalization on L + `shift` sites, or Z_shift if
    `of_L` is false.
    """
    index = _spelt(coefficient_formula(shift))
    if of_L:
        index = _spelt(Parameter(symbols.L))
        index = (f"{index[0]}{shift:+}", f"{index[1]}{shift:+}") if shift else index
    Z, latex = _spelt(Parameter(symbols.Z))
    below = index[0] if index[0].isalnum() else f"{{{index[0]}}}"
    return Verbatim(f"{Z}_{below}", f"{latex if Z.isalpha() else f'{{{latex}}}'}_{{{index[1]}}}")


def _root(root: SquareRoot) -> Expr:
    """Return the formula for `root`, which stands for rational + multiple · √radicand, written over
    one denominator.
    """
    text, latex = _spelt(coefficient_formula(root.radicand))
    radical = Verbatim(f"sqrt({text})", rf"\sqrt{{{latex}}}")
    if not root.rational:
        return signed_sum([scaled(root.multiple, radical, True)])
    bottom = primitive([root.rational, root.multiple])[0].denominator
    sign, below = signed_coefficient(bottom, True)
    rational, multiple = (sign * bottom * x for x in (root.rational, root.multiple))
    top = signed_sum([signed_coefficient(rational), scaled(multiple, radical, True)])
    return top if bottom == 1 else Binary("quotient", top, below)


def closed_form_lines(closed: ClosedForm, symbols: Symbols) -> list[Line]:
    """Return the displayed lines that give the generating function Z(z) in closed form. If it is
    written through an expression with a square root, called u, a second line defines u.
    """
    function = Line(of_z(symbols), coefficient_formula(closed.function, True))
    if closed.root is None:
        return [function]
    if closed.function == parameter(symbols.u):
        return [Line(of_z(symbols), _root(closed.root))]
    return [function, Line(Parameter(symbols.u), _root(closed.root))]


def _vanishing(coefficients: Sequence[Coefficient], factors: Sequence[Expr], whole: bool) -> Block:
    """Display the equation 0 = Σ coefficient · factor, starting from the last term, which gets a
    plus sign. A very long equation is left out unless `whole`.
    """
    count = sum(map(size, coefficients))
    if count > _MOST_TERMS and not whole:
        return Display([Line(None, label(f"... ({count} terms; {option('full')} shows them)"))])
    sign = signed_coefficient(coefficients[-1], True)[0]
    terms = [(sign * x, factor) for x, factor in zip(coefficients, factors, strict=True) if x]
    return Display([Line(Number(0), factored_sum(reversed(terms)))])


def equation_blocks(equation: Coefficient, symbols: Symbols, whole: bool) -> list[Block]:
    """Return the passage that states the polynomial equation of the generating function, and its
    degree. A very long equation is left out unless `whole`.
    """
    powers, Z = by_powers(equation, symbols.Z), Parameter(symbols.Z)
    factors = [Number(1), *(power_of(Z, n) for n in range(1, len(powers)))]
    return [
        say("The irreducible equation of ", Z, f" has the degree {len(powers) - 1}:"),
        _vanishing(powers, factors, whole),
    ]


def recurrence_blocks(recurrence: Recurrence, symbols: Symbols, whole: bool) -> list[Block]:
    """Return the passage that states the linear recurrence in L for the normalization Z_L on L
    sites, and its first values. Very long formulas are left out unless `whole`.
    """
    text, latex = _spelt(Parameter(symbols.L))
    sizes = Raw(f"{text} ≥ {recurrence.start}", rf"{latex} \ge {recurrence.start}")
    terms = [term(symbols, shift) for shift in range(len(recurrence.coefficients))]
    blocks = [say("For ", sizes, ","), _vanishing(recurrence.coefficients, terms, whole)]
    values = recurrence.terms(max(_FEWEST_VALUES, len(recurrence.initial)))
    lines = [
        Line(term(symbols, n, of_L=False), coefficient_formula(value, True))
        for n, value in enumerate(values)
        if whole or size(value) <= _MOST_TERMS // len(values)
    ]
    if any(map(size, values)):
        rest = [say(f"Longer ones are left out; {option('full')} shows them.")]
        return [
            *blocks,
            say("The first terms are"),
            Display(lines),
            *rest[: len(values) - len(lines)],
        ]
    equations = [
        Equation(term(symbols, n, False), coefficient_formula(x)) for n, x in enumerate(values)
    ]
    return [*blocks, say("The first terms are ", *listed(equations), ".")]


def _function_blocks(found: GeneratingFunction, symbols: Symbols, whole: bool) -> list[Block]:
    """Return the passage that states a generating function: its closed form, or else its
    parametrization and polynomial equation where they are known.
    """
    if found.closed:
        return [Display(closed_form_lines(found.closed, symbols))]
    blocks: list[Block] = []
    if isinstance(argument := found.argument, Factored) and argument.curve.z is not None:
        z, u = Parameter(symbols.z), Parameter(symbols.u)
        pairs = (of_z(symbols), argument.Z), (z, argument.curve.z)
        blocks.append(Display([Line(name, coefficient_formula(x, True)) for name, x in pairs]))
        blocks.append(say("Here ", u, " is the power series in ", z, " without a constant term."))
    return blocks + (equation_blocks(found.equation, symbols, whole) if found.equation else [])


def provisos(result: Series) -> list[Block]:
    """Return the sentences that give the assumptions and notes of a generating function."""
    return [*assuming(result.nonzero), *map(sentence, result.notes)]


def series_report(result: Series, whole: bool = False) -> Document:
    """Return the report of a generating function: its verdict, formula, recurrence and
    assumptions.
    """
    name, found, symbols = result.model.name, result.found, result.symbols
    title = ["The generating function of ", name]
    if found is None:
        return Document(
            title,
            [say("undecided: no generating function was found for ", name), *provisos(result)],
        )
    what = "normalization" if result.stationary else "matrices"
    blocks: list[Block] = [say(f"proved: the generating function of the {what} of ", name)]
    blocks += _function_blocks(found, symbols, whole)
    blocks += recurrence_blocks(found.recurrence, symbols, whole) if found.recurrence else []
    return Document(title, [*blocks, *provisos(result)])
