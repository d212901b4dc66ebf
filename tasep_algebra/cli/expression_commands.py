"""The commands `reduce` and `prove`, which work on expressions in an algebra."""

from argparse import Namespace
from collections.abc import Callable, Sequence

from tasep_algebra.algebra.notation.display import element_formula, formula
from tasep_algebra.algebra.notation.scalar_text import exact_string
from tasep_algebra.algebra.notation.syntax import Expr, Matrix, walk
from tasep_algebra.algebra.parsing.evaluate import Evaluator, not_evident_from
from tasep_algebra.algebra.parsing.latex_input import split_equations
from tasep_algebra.algebra.parsing.parser import only_side
from tasep_algebra.algebra.tensors.element import Element
from tasep_algebra.api import expressions as api
from tasep_algebra.cli.inputs import expressions, model_from
from tasep_algebra.cli.output import (
    STATUS,
    Output,
    Setting,
    assumptions_data,
    element_data,
    joined,
    one_or_list,
    spelt,
    stating,
    steps_of,
)
from tasep_algebra.documents.typeset.blocks import Display, Line
from tasep_algebra.documents.typeset.document import Document
from tasep_algebra.proof.identities import Proof
from tasep_algebra.support.errors import InputError
from tasep_algebra.support.limits import computation, limit, set_limits

_RULES_AHEAD = 16
_FOR_ALL = ("variable", "start", "counterexample", "checked_to")


def _setting(args: Namespace) -> Setting:
    """Collect from the options the algebra, model and parameters in which an expression is read."""
    model = model_from(args, args.model)  # which may use up q
    return Setting(
        algebra=args.algebra,
        q=args.q,
        species=args.species,
        model=model,
        spectral=args.spectral,
        parameters=[name.strip() for given in args.parameter for name in given.split(",")],
    )


def reduce(args: Namespace) -> Output:
    """Run the command `reduce`: give the normal form of each expression."""
    setting, notes, reduced = _setting(args), list[str](), []
    for entry in expressions(args):
        with entry.blamed(), computation():
            sides, scope = api.read_in_setting(entry.text, **setting)
            reader = Evaluator(scope)
            value = reader.evaluate(only_side(sides, entry.text), entry.text)
            steps = steps_of(entry.text, args, **setting)
        own = reader.notes_on(value)
        reduced.append((sides[0], value, steps, own))
        notes += own

    def document(expr: Expr, value: Element, notes: Sequence[str]) -> Document:
        """Return one normal form as a document, with its assumptions if it goes to LaTeX or a
        file.
        """
        # The answer comes in the letters typed; a matrix is typed in none, so it gets the paper's.
        show = formula if any(isinstance(part, Matrix) for part in walk(expr)) else element_formula
        whole = args.full or args.output is not None
        bare = Document(["A normal form"], [Display([Line(None, show(value, whole))])])
        return stating(bare, not_evident_from(value, notes), args)

    def data(value: Element, steps: Document | None, notes: Sequence[str]) -> dict[str, object]:
        """Return the JSON record of one normal form, with its assumptions and any derivation."""
        more = {"steps": steps.steps()} if steps else {}
        return {
            **element_data(value, args),
            "algebra": value.algebra.name,
            "assumptions": assumptions_data(notes),
            "notes": notes,
            **more,
        }

    return Output(
        lambda: joined(
            [steps or document(expr, value, own) for expr, value, steps, own in reduced]
        ),
        lambda: one_or_list([data(value, steps, own) for _, value, steps, own in reduced]),
        notes=notes,
    )


def prove(args: Namespace) -> Output:
    """Run the command `prove`: prove or refute each identity, and write a certificate if asked."""
    from tasep_algebra.cli.proof_commands import write_certificate
    from tasep_algebra.documents.reports.results import for_all_report, proof_report

    # Each proof completes the rules further if it needs to.
    with set_limits(rules=min(limit("rules"), _RULES_AHEAD)):
        setting = _setting(args)
    entries = [
        entry._replace(text=equation)
        for entry in expressions(args)
        for equation in split_equations(entry.text)
    ]
    proofs = []
    if args.certificate is not None and len(entries) > 1:
        raise InputError("a certificate holds one identity, and there are several")
    for entry in entries:
        with entry.blamed():
            proofs.append(api.prove(entry.text, **setting, for_all=args.for_all))
    notes = [note for proof in proofs for note in proof.notes]
    steps = [steps_of(proof, args) for proof in proofs]
    notes += write_certificate(proofs[0], args)

    def data(proof: Proof, derivation: Document | None) -> dict[str, object]:
        """Return the JSON record of one identity: its verdict, sides, their difference, its
        assumptions and any derivation.
        """
        return {
            "verdict": proof.verdict,
            "algebra": proof.algebra.name,
            "residual": spelt(element_formula(proof.residual, args.full), args),
            "sides": [spelt(side, args) for side in proof.sides],
            "nonzero": list(map(exact_string, proof.nonzero)),
            "assumptions": assumptions_data(proof.assumptions),
            "notes": proof.notes,
            **{key: getattr(proof, key) for key in _FOR_ALL if args.for_all is not None},
            **({"steps": derivation.steps()} if derivation else {}),
        }

    def reports() -> list[Document]:
        """Return the short report of each identity."""
        report: Callable[..., Document] = proof_report if args.for_all is None else for_all_report
        return [report(proof, args.full) for proof in proofs]

    statuses = {STATUS[proof.verdict] for proof in proofs}
    return Output(
        lambda: joined([step for step in steps if step] or reports()),
        lambda: one_or_list(list(map(data, proofs, steps))),
        status=1 if 1 in statuses else max(statuses),
        notes=notes,
        headline=lambda: joined(reports()),
    )
