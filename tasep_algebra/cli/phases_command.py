"""The commands `phases` and `draw phases`, which give the phase diagram of an open chain."""

from argparse import Namespace
from collections.abc import Mapping
from decimal import Decimal

from tasep_algebra.algebra.notation.scalar_text import exact_string, sympy_string
from tasep_algebra.api import phase_diagrams
from tasep_algebra.cli.inputs import model_from, one_argument
from tasep_algebra.cli.output import STATUS, Output, assumptions_data, cautions_as_notes
from tasep_algebra.documents.reports.phases import phases_report
from tasep_algebra.documents.typeset.document import Document
from tasep_algebra.support.errors import InputError


def _strings(by_state: Mapping[str, object]) -> dict[str, str]:
    """Return the current or density of each state as text, for JSON."""
    return {
        s: exact_string(x) if isinstance(x, Decimal) else sympy_string(x)
        for s, x in by_state.items()
    }


def phases(args: Namespace) -> Output:
    """Run the command `phases`: give the region, currents and bulk densities of each phase of an
    open chain.
    """
    model = model_from(args, one_argument(args, "a model file"))
    assert model is not None
    result = phase_diagrams.phases(model, digits=args.digits)
    return Output(
        lambda: phases_report(result),
        lambda: {
            "verdict": result.verdict,
            "phases": [
                {
                    "name": phase.name,
                    "where": list(map(sympy_string, phase.where)),
                    "current": _strings(phase.current),
                    "density": _strings(phase.density),
                }
                for phase in result
            ],
            "assumed": list(map(sympy_string, result.assumed)),
            "nonzero": list(map(exact_string, result.nonzero)),
            "assumptions": assumptions_data(result.assumptions),
            "notes": list(result.notes),
        },
        status=STATUS[result.verdict],
        headline=lambda: phases_report(result),
    )


def draw_phases(args: Namespace) -> Output:
    """Run the command `draw phases`: save a picture of a model's phase diagram."""
    from tasep_algebra.pictures.kinds import draw

    sources = [*args.inputs[1:], *([args.model] if args.model is not None else [])]
    if len(sources) != 1 or args.output is None or (args.format, args.file) != (None, None):
        raise InputError(
            "draw phases takes a model and a file, as in: draw phases open-asep --q 0 -o phases.png"
        )
    model = model_from(args, sources[0])
    assert model is not None
    with cautions_as_notes() as notes:
        draw(
            "phases",
            model,
            args.output,
            algebra=args.algebra,
            classes=args.classes,
            seen_from=args.seen_from,
            convention=args.convention,
            simulate=args.simulate,
            time=args.time,
            warmup=args.warmup,
            replicas=args.replicas,
            seed=args.seed,
        )
    args.output = None
    return Output(lambda: Document([], []), dict, notes=notes)
