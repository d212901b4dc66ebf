"""The command `polynomial`, which gives an ASEP polynomial or a Macdonald polynomial."""

from argparse import Namespace
from collections.abc import Collection, Mapping

from tasep_algebra.algebra.notation.configurations import read_configuration
from tasep_algebra.algebra.notation.scalar_text import factored_string
from tasep_algebra.algebra.parsing.values import Scalar, read_scalar
from tasep_algebra.algebra.scalars.coefficients import parameters_in
from tasep_algebra.algebra.tensors.evaluation import at
from tasep_algebra.api import polynomials
from tasep_algebra.cli.arguments import assignments
from tasep_algebra.cli.inputs import one_word
from tasep_algebra.cli.output import Output
from tasep_algebra.documents.reports.polynomials import polynomial_report
from tasep_algebra.support.errors import InputError, quoted


def _with_those_set(values: Mapping[str, Scalar], fixed: Collection[str]) -> dict[str, Scalar]:
    """Read the values of the parameters q and t of an ASEP or Macdonald polynomial, and substitute
    into both any numbers that --set has `fixed`. So q=t together with t=1/2 makes both 1/2.
    """
    read = {name: read_scalar(value, names=("q", "t")) for name, value in values.items()}
    numbers = {name: read[name] for name in fixed if not parameters_in([read[name]])}
    return {name: at(value, numbers) for name, value in read.items()}


def polynomial(args: Namespace) -> Output:
    """Run the command `polynomial`: give the ASEP polynomial of a composition, or the Macdonald
    polynomial of its shape.
    """
    options = [f"{name}={value}" for name in "qt" if (value := getattr(args, name)) is not None]
    given = assignments([*args.set, *options], "--set with --q and --t")
    for name in given.keys() - {"q", "t"}:
        raise InputError(f"a polynomial has the parameters q and t, and no {quoted(name)}")
    values = _with_those_set(given, assignments(args.set, "--set"))
    # The parts may come as one argument, or one by one.
    entry = one_word([" ".join(args.inputs)] if args.inputs else [], args.file)
    with entry.blamed():
        parts = read_configuration(entry.text)
    found = polynomials.polynomial(parts, args.symmetric, **values)
    whole = args.full or args.output is not None
    return Output(
        lambda: polynomial_report(found, list(map(int, parts)), args.symmetric, whole),
        lambda: {"polynomial": factored_string(found)},
    )
