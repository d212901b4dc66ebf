"""The command `series`, which gives the generating function of an open chain's normalization."""

from argparse import Namespace
from collections.abc import Sequence

from tasep_algebra.algebra.notation.scalar_text import exact_string, product_string
from tasep_algebra.algebra.scalars.calculus import by_powers
from tasep_algebra.algebra.scalars.coefficients import Coefficient
from tasep_algebra.api import generating_functions
from tasep_algebra.cli.inputs import model_from, one_argument
from tasep_algebra.cli.output import STATUS, Output, assumptions_data, steps_of
from tasep_algebra.documents.reports.series import series_report
from tasep_algebra.observables.series.result import Series
from tasep_algebra.observables.series.values import ClosedForm, Symbols


def _sum_string(coefficients: Sequence[Coefficient], factors: Sequence[str]) -> str:
    """Return Σ coefficient · factor in SymPy's syntax. An empty factor stands for 1."""
    pairs = zip(coefficients, factors, strict=True)
    terms = [product_string(x, times=factor) for x, factor in pairs if x]
    return " + ".join(terms).replace("+ -", "- ")


def _closed_string(closed: ClosedForm, symbols: Symbols) -> str:
    """Return the closed form of a generating function in SymPy's syntax, with its square root
    written out.
    """
    if closed.root is None:
        return product_string(closed.function)
    rational, multiple, radicand = closed.root
    root = _sum_string([rational, multiple], ["", f"sqrt({exact_string(radicand)})"])
    return product_string(closed.function, inserted={symbols.u: f"({root})"})


def _formulas(result: Series) -> dict[str, str | None]:
    """Return the closed form, polynomial equation and recurrence of a generating function in
    SymPy's syntax, with None for each that is not known.
    """
    found, (_, Z, L, _) = result.found, result.symbols
    formulas: dict[str, str | None] = dict.fromkeys(("series", "equation", "recurrence"))
    if found and found.closed:
        formulas["series"] = _closed_string(found.closed, result.symbols)
    if found and found.equation:
        powers = by_powers(found.equation, Z)
        factors = ["", Z, *(f"{Z}**{n}" for n in range(2, len(powers)))]
        formulas["equation"] = _sum_string(powers[::-1], factors[::-1])
    if found and found.recurrence:
        coefficients = found.recurrence.coefficients
        terms = [f"{Z}({L})", *(f"{Z}({L} + {n})" for n in range(1, len(coefficients)))]
        formulas["recurrence"] = _sum_string(coefficients[::-1], terms[::-1])
    return formulas


def _write_certificate(result: Series, args: Namespace) -> list[str]:
    """Write a certificate if --certificate was given, and return notes on it for the user.

    It certifies only the factorisation of 1 − zC, where C is the sum of the matrices and z the
    variable of the generating function. If another method was used, nothing is written.
    """
    if args.certificate is None:
        return []
    from tasep_algebra.cli.proof_commands import write_certificate

    if result.factorisation is None:
        return ["no certificate was written, because only a factorisation of 1 - z C has one"]
    notes = write_certificate(result.factorisation, args)
    return [
        *notes,
        "the certificate is of the product of linear factors, not of what follows from it",
    ]


def series(args: Namespace) -> Output:
    """Run the command `series`: give the generating function of an open chain's normalization, and
    its recurrence.
    """
    model = model_from(args, one_argument(args, "a model file"))
    assert model is not None
    result = generating_functions.series(model)
    steps, notes = steps_of(result, args), _write_certificate(result, args)
    return Output(
        lambda: steps or series_report(result, args.full or args.output is not None),
        lambda: {
            "verdict": result.verdict,
            **_formulas(result),
            "valid": result.valid,
            "initial": list(map(exact_string, result.initial)),
            "symbols": {usual: getattr(result.symbols, usual) for usual in "zZL"},
            "stationary": result.stationary,
            "nonzero": list(map(exact_string, result.nonzero)),
            "assumptions": assumptions_data(result.assumptions),
            "notes": [*result.notes, *notes],
            **({"steps": steps.steps()} if steps else {}),
        },
        status=STATUS[result.verdict],
        notes=notes,
        headline=lambda: series_report(result),
    )
