"""The commands `matrices`, `verify`, `check`, `hats`, `solve` and `confluence`."""

from argparse import Namespace
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import cast

from tasep_algebra.algebra.notation.display import element_formula, formula, replacement_formula
from tasep_algebra.algebra.notation.formulas import word_formula
from tasep_algebra.algebra.notation.scalar_text import exact_string
from tasep_algebra.algebra.notation.syntax import Matrix, Parameter
from tasep_algebra.algebra.presets import PRESETS, preset
from tasep_algebra.algebra.tensors.element import Element
from tasep_algebra.api import proofs
from tasep_algebra.api.model import NOT_SPECTRAL, Model
from tasep_algebra.cli.inputs import executor_for, model_from, one_argument, species_in
from tasep_algebra.cli.output import STATUS, Output, assumptions_data, element_data, spelt, steps_of
from tasep_algebra.documents.reports import results as reports
from tasep_algebra.documents.reports.verification import verification_report
from tasep_algebra.documents.typeset.blocks import say
from tasep_algebra.documents.typeset.document import Document
from tasep_algebra.documents.typeset.phrases import placed_formula
from tasep_algebra.paper.level import Ansatz
from tasep_algebra.paper.verification import HierarchyVerification
from tasep_algebra.proof.identities import Proof
from tasep_algebra.proof.verdicts import Verdict
from tasep_algebra.proof.verification import InductionCase, Outcome, Verification
from tasep_algebra.support.errors import InputError
from tasep_algebra.support.files import write_whole


def _species_or_model(args: Namespace, argument: str) -> int | Model:
    """Return the argument as a number of species, or else the model that it names."""
    species = species_in(argument)
    model = model_from(args, argument if species is None else None)
    return model if model is not None else species or 0


def write_certificate(result: Verification | Proof, args: Namespace) -> list[str]:
    """Write the certificate of a proved result if --certificate was given, and return any notes on
    it for the user.
    """
    if args.certificate is None:
        return []
    if not result.proved:
        return ["no certificate was written, because nothing was proved"]
    from tasep_algebra.paper.exports import is_certified_by_induction
    from tasep_algebra.proof.induction.claims import ProofForAll

    write_whole(args.certificate, proofs.certificate(result))
    if (
        isinstance(result, HierarchyVerification)
        and result.model
        and is_certified_by_induction(result)
    ):
        return ["the direct proof is too large to expand, so the certificate is by induction"]
    if isinstance(result, ProofForAll) and result.argument and result.argument.assumes_a_scale:
        return [
            "the certificate has <W|V> = 1 among its relations; it does not show that the other "
            "relations allow that"
        ]
    return []


def _model_matrices(model: Model, args: Namespace) -> Output:
    """Return the output of the command `matrices` for a model: its matrices, its hats, or its
    matrices with a spectral parameter.
    """
    if args.algebra is not None:
        raise InputError("a model has its own algebra; leave out --algebra")
    if args.spectral and model.spectral is None:
        raise InputError(NOT_SPECTRAL)
    if not model.X:
        raise InputError("the model has no [matrices]; the command solve searches for some")
    if args.hat and not model.hat:
        raise InputError("the model has no [hats]; the command hats searches for some")
    argument = Parameter("x") if args.spectral else None
    symbols = [Matrix("X", state, argument=argument) for state in model.states]
    symbols = [Matrix("Xhat", label) for label in model.hat_labels] if args.hat else symbols
    source = replace(model.spectral, name=model.name) if args.spectral and model.spectral else model
    whole = args.full or args.output is not None
    return Output(
        lambda: reports.model_matrices_report(source, symbols, whole),
        lambda: {
            "species": None,
            "hat": args.hat,
            "matrices": {s.label: element_data(source.matrix(s), args) for s in symbols},
        },
    )


def matrices(args: Namespace) -> Output:
    """Run the command `matrices`: give the matrices or hat matrices of a model, or of the
    multispecies ASEP with a given number of species.
    """
    if args.hat and args.spectral:
        raise InputError("the hats have no spectral parameter; give one of --hat and --spectral")
    species = _species_or_model(args, one_argument(args, "a number of species or a model file"))
    if isinstance(species, Model):
        return _model_matrices(species, args)
    ansatz = Ansatz(species, args.q, args.algebra or "quadratic", args.spectral)
    elements = dict(zip(ansatz.states, ansatz.hat if args.hat else ansatz.X, strict=True))
    return Output(
        lambda: reports.matrices_report(ansatz, args.hat, args.full or args.output is not None),
        lambda: {
            "species": species,
            "hat": args.hat,
            "matrices": {state: element_data(x, args) for state, x in elements.items()},
        },
    )


def _outcome_data(outcome: Outcome, args: Namespace, key: str) -> dict[str, object]:
    """Return the JSON record of one checked relation: its states, whether it holds (None if
    undecided), and any residual, the difference of its sides. `key` names the field for the states
    of a bulk relation.
    """
    data: dict[str, object] = {key: outcome.pair}
    if outcome.place != "bulk":
        data = {"side": outcome.place, "state": " ".join(outcome.pair)}
    data["holds"] = outcome.holds
    if outcome.residual is not None:
        data["residual"] = spelt(placed_formula(outcome.residual, outcome.place, args.full), args)
    return data


def _case_data(case: InductionCase, args: Namespace) -> dict[str, object]:
    """Return the JSON record of one case of the induction on the number of species."""
    data = {"order": case.order, "holds": case.holds}
    return data if case.holds else {**data, "residual": spelt(element_formula(case.residual), args)}


def hats_data(hats: Mapping[str, Element], args: Namespace) -> dict[str, str]:
    """Return the hat matrix of each state as text, for JSON."""
    return {state: spelt(formula(hat), args) for state, hat in hats.items()}


def verify(args: Namespace) -> Output:
    """Run the command `verify`: check the hat or exchange relations of a model, or of the
    multispecies ASEP with a given number of species or with any number.
    """
    argument = one_argument(args, "a number of species, all, or a model file")
    subject = argument if argument == "all" else _species_or_model(args, argument)
    if argument == "all":
        model_from(args, None)
    with executor_for(args.jobs) as executor:
        report = proofs.verify(
            subject,
            q=args.q,
            algebra=args.algebra,
            method=args.method,
            executor=executor,
            spectral=args.spectral,
        )
    steps = steps_of(report, args)
    notes = [*report.notes, *write_certificate(report, args)]
    exchange = report.exchange
    of_hats = report if exchange is None or exchange.hats is None else exchange.hats
    known = [of_hats.weights.statement] if of_hats.weights else []
    caveat = of_hats.weights.caveat if of_hats.weights else None
    if args.ending == ".frm":
        write_whole(args.output, proofs.form_program(cast("Ansatz | Model", report.subject)))
        args.output = None

    def data() -> dict[str, object]:
        """Return the JSON record of the verification, with the outcome of each relation."""

        def each(outcomes: Iterable[Outcome], key: str = "pair") -> list[dict[str, object]]:
            return [_outcome_data(outcome, args, key) for outcome in outcomes]

        lists = {
            "relations": each(report.relations),
            "yang_baxter": each(exchange.yang_baxter, "word") if exchange else [],
            "derivative": each(exchange.derivative, "word") if exchange else [],
            "hat_relations": each(of_hats.relations) if of_hats is not report else [],
            "boundaries": each(of_hats.boundaries),
            "cases": [_case_data(case, args) for case in report.cases],
            "conditions": list(map(exact_string, report.conditions or ())),
            "steps": steps.steps() if steps else [],
        }
        return {
            "verdict": report.verdict,
            "algebra": report.algebra.name,
            "method": report.method,
            "nonzero": list(map(exact_string, report.nonzero)),
            "assumptions": assumptions_data(report.assumptions),
            "notes": list(dict.fromkeys([*notes, *known])),
            **({"caveat": caveat} if caveat else {}),
            **({"hats": hats_data(of_hats.found_hats, args)} if of_hats.hats_among else {}),
            **{name: items for name, items in lists.items() if items},
        }

    def summary() -> Document:
        return verification_report(report, args.full)

    status = STATUS[report.verdict]
    return Output(lambda: steps or summary(), data, status=status, notes=notes, headline=summary)


def check(args: Namespace) -> Output:
    """Run the command `check`: replay a certificate with the independent checker, and state what it
    proves.
    """
    statement = proofs.check(one_argument(args, "a certificate file"))
    return Output(
        lambda: Document(["A checked certificate"], list(map(say, statement.split("\n")))),
        lambda: {"verdict": Verdict.PROVED, "statement": statement},
    )


def hats(args: Namespace) -> Output:
    """Run the command `hats`: search for hat matrices that fit the given matrices."""
    subject = _species_or_model(args, one_argument(args, "a number of species or a model file"))
    search = proofs.find_hats(subject, args.degree, q=args.q, algebra=args.algebra)
    return Output(
        lambda: reports.hats_report(search, args.full or args.output is not None),
        lambda: {
            "verdict": search.verdict,
            "found": search.found,
            "hats": hats_data(search.hats, args),
            "freedom": search.freedom,
            "nonzero": list(map(exact_string, search.nonzero)),
            "assumptions": assumptions_data(search.assumptions),
            "notes": search.notes,
        },
        status=STATUS[search.verdict],
        headline=lambda: reports.hats_report(search),
    )


def solve(args: Namespace) -> Output:
    """Run the command `solve`: search for a matrix ansatz from a model's rates, and write any files
    asked for.
    """
    from tasep_algebra.api import solving
    from tasep_algebra.documents.reports.solutions import solution_report
    from tasep_algebra.solver.search import DIMENSION

    model = model_from(args, one_argument(args, "a model file"))
    assert model is not None
    dimension = DIMENSION if args.dimension is None else args.dimension
    solution = solving.solve(model, args.kind, dimension, special=args.special)
    steps, notes, written = steps_of(solution, args), [], solution.most_general
    wants_a_file = args.ending == ".toml" or args.certificate
    if written and written.verification:
        notes += write_certificate(written.verification, args)
    if args.ending == ".toml":
        if written and isinstance(written.model, Model):
            written.model.save(args.output)
        args.output = None
    if wants_a_file and not written:
        notes.append("no file was written, because nothing was solved")
    elif wants_a_file and not solution:
        notes.append("what was written is for the first special values that were solved")
    special = [
        {
            "conditions": list(map(exact_string, case.conditions)),
            "dimension": case.dimension,
            "verdict": case.verdict,
            "values": {name: exact_string(value) for name, value in case.values.items()},
            "nonzero": list(map(exact_string, case.solution.nonzero if case.solution else ())),
            "assumptions": assumptions_data(case.assumptions),
        }
        for case in solution.special or ()
    ]
    return Output(
        lambda: steps or solution_report(solution, args.full or args.output is not None),
        lambda: {
            "verdict": solution.verdict,
            "kind": solution.kind,
            "dimension": solution.dimension,
            "sectors": solution.sectors,
            "nonzero": list(map(exact_string, solution.nonzero)),
            "assumptions": assumptions_data(solution.assumptions),
            "notes": [*solution.notes, *notes],
            **({"special": special} if args.special else {}),
            **({"steps": steps.steps()} if steps else {}),
        },
        status=STATUS[
            Verdict.SOLVED if written else Verdict.UNDECIDED if special else solution.verdict
        ],
        notes=notes,
        headline=lambda: solution_report(solution),
    )


def confluence(args: Namespace) -> Output:
    """Run the command `confluence`: report whether an algebra's rules give unique normal forms."""
    argument = one_argument(args, "a model file or the name of an algebra")
    model = model_from(args, None if argument in PRESETS else argument)
    report = proofs.confluence(model.algebra if model else preset(argument, args.q))
    algebra, whole = report.algebra, args.full or args.output is not None

    def data() -> dict[str, object]:
        """Return the JSON record of the verdict, the overlaps of the rewriting rules, and the
        rules.
        """
        return {
            "verdict": report.verdict,
            "overlaps": [
                {"word": spelt(word_formula(algebra, o.word), args), "resolves": not difference}
                for o, difference in report.overlaps
            ],
            "rules": [
                {
                    "name": rule.name,
                    "word": spelt(word_formula(algebra, rule.word), args),
                    "replacement": spelt(
                        replacement_formula(algebra, rule.replacement, whole), args
                    ),
                }
                for rule in algebra.rules
            ],
            "dimension": report.dimension,
            "nonzero": list(map(exact_string, report.nonzero)),
            "assumptions": assumptions_data(report.assumptions),
            "notes": report.notes,
        }

    return Output(
        lambda: reports.confluence_report(report, whole),
        data,
        status=STATUS[report.verdict],
        notes=report.notes,
    )
