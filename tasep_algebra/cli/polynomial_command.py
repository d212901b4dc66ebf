"""polynomial."""

from argparse import Namespace

from tasep_algebra.cli.arguments import assignments
from tasep_algebra.cli.inputs import one_word
from tasep_algebra.cli.output import Result
from tasep_algebra.doors import polynomials
from tasep_algebra.errors import InputError, quoted
from tasep_algebra.notation.configurations import read_configuration
from tasep_algebra.notation.display import factored_string
from tasep_algebra.render.polynomial_report import polynomial_report


def polynomial(args: Namespace) -> Result:
    options = [f"{name}={value}" for name in "qt" if (value := getattr(args, name)) is not None]
    values = assignments([*args.set, *options], "--set with --q and --t")
    for name in values.keys() - {"q", "t"}:
        raise InputError(f"a polynomial has the parameters q and t, and no {quoted(name)}")
    # The parts may come as one argument, or one by one.
    entry = one_word([" ".join(args.inputs)] if args.inputs else [], args.file)
    with entry.blamed():
        parts = read_configuration(entry.text)
    found = polynomials.polynomial(parts, args.symmetric, **values)
    whole = args.full or args.output is not None
    return Result(
        lambda: polynomial_report(found, list(map(int, parts)), args.symmetric, whole),
        lambda: {"polynomial": factored_string(found)},
    )
