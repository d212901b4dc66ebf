"""The commands `weight`, `distribution`, `correlation`, `current`, `density`, `sample` and
`draw`.
"""

import sys
from argparse import Namespace
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import cast

from tasep_algebra.algebra.notation.configurations import has_letters, read_configuration
from tasep_algebra.algebra.notation.formulas import coefficient_formula
from tasep_algebra.algebra.notation.scalar_text import exact_string
from tasep_algebra.api import sizes as api
from tasep_algebra.api.weights import system_of
from tasep_algebra.cli.inputs import Entry, executor_for, model_from, one_word, read_entries
from tasep_algebra.cli.output import (
    Output,
    as_cell,
    assumptions_of_row,
    cautions_as_notes,
    joined,
    stating,
    steps_of,
)
from tasep_algebra.documents.reports import results as reports
from tasep_algebra.documents.typeset.as_text import cells
from tasep_algebra.documents.typeset.blocks import Display, Line, Table, say
from tasep_algebra.documents.typeset.document import Document
from tasep_algebra.observables.formulas.result import SizeFormula
from tasep_algebra.stationary import weighing
from tasep_algebra.stationary.system import System
from tasep_algebra.support.errors import InputError


def _system(args: Namespace) -> System:
    """Return the process that the options describe, a model's or else the multispecies ASEP on a
    ring, with the chosen method and precision.
    """
    model = model_from(args, args.model)
    return system_of(args.q, args.method, args.convention, model, args.digits)


def _exact_rows(table: Table) -> Iterator[tuple[str, ...]]:
    """Return the rows of a table with every number written as text, for JSON and CSV."""
    return zip(*cells(table, exact_string), strict=True)


def _table_result(document: Document, notes: Sequence[str], args: Namespace) -> Output:
    """Return the output of a command whose document is one table, with text in its first column."""
    table = document.blocks[0]
    assert isinstance(table, Table)
    assumed = assumptions_of_row(notes)
    return Output(
        lambda: stating(document, notes, args),
        lambda: [
            dict(zip(table.header, row, strict=True), **assumed) for row in _exact_rows(table)
        ],
        lambda: [
            list(map(as_cell, table.header)),
            *((as_cell(row[0]), *row[1:]) for row in _exact_rows(table)),
        ],
        notes=notes,
    )


def weight(args: Namespace) -> Output:
    """Run the command `weight`: give the stationary weight, normalization and probability of each
    configuration.
    """
    system, entries = _system(args), read_entries(args.inputs, args.file, "a word")
    if len(args.inputs) > 1 and all(len(word.rstrip(",")) == 1 for word in args.inputs):
        raise InputError(
            "this has two readings, one word and several of one site each; put the word in quotes"
        )
    if any(has_letters(entry.text, system.states) for entry in entries):
        return _weight_formulas(system, entries, args)
    words = []
    for entry in entries:
        with entry.blamed():
            words.append(read_configuration(entry.text, system.states))
    with executor_for(args.jobs) as executor:
        weights = weighing.weigh_words(system, words, executor)
    result = _table_result(
        reports.weights_report(weights), [n for w in weights for n in w.notes], args
    )
    steps = [steps for w in weights if (steps := steps_of(w, args))]

    def data() -> list[dict[str, object]]:
        """Return a JSON record for each configuration, with its weight, the method used and any
        derivation.
        """
        records = [
            {
                **{key: row.get(key) or None for key in reports.WEIGHT_COLUMNS},
                "method": w.method,
                **assumptions_of_row(w.notes),
            }
            for row, w in zip(result.data(), weights, strict=True)
        ]
        for record, derivation in zip(records, steps, strict=False):
            record["steps"] = derivation.steps()
        return records

    return result._replace(document=lambda: joined(steps or [result.document()]), data=data)


def _weight_formulas(system: System, entries: Sequence[Entry], args: Namespace) -> Output:
    """Return the output of the command `weight` for configurations whose sizes are letters, such as
    0^L.
    """
    from tasep_algebra.cli.formula_output import formula_output, row
    from tasep_algebra.observables.formulas.questions import weight_formulas

    if args.steps:
        raise InputError("a formula in letters has no derivation; for a proof, see series --steps")
    formulas, rows = list[SizeFormula](), []
    for entry in entries:
        with entry.blamed():
            if not has_letters(entry.text, system.states):
                raise InputError("give words with letters as sizes, or words without, but not both")
            found = weight_formulas(system, entry.text)
        formulas += found.values()
        rows.append(row({"word": entry.text}, found))
    return formula_output(formulas, rows)


def distribution(args: Namespace) -> Output:
    """Run the command `distribution`: list the stationary weight of every configuration in the
    sector of a given one, which is the set that the dynamics reaches from it.
    """
    entry, system = one_word(args.inputs, args.file), _system(args)
    with entry.blamed():
        found = weighing.list_sector(system, entry.text, args.classes)
    return _long_table(partial(reports.distribution_report, found), found.notes, args)


def _long_table(
    report: Callable[[bool], Document], notes: Sequence[str], args: Namespace
) -> Output:
    """Return the output for a table that may be long. It is cut short only on a terminal, and only
    without --full.
    """
    # Only a person at a terminal is spared a long table: a program must get every row.
    for_a_reader = args.format in (None, "text") and args.output is None and sys.stdout.isatty()
    document = report(args.full or not for_a_reader)
    return _table_result(
        document, [*notes, *["--full shows every row"] * (len(document.blocks) > 1)], args
    )


def density(args: Namespace) -> Output:
    """Run the command `density`: give the stationary probability of each state at each site."""
    entry, system = one_word(args.inputs, args.file), _system(args)
    with entry.blamed():
        site, profile = api.profile_or_formulas(system, entry.text, args.at, args.seen_from)
    if isinstance(profile, dict):
        from tasep_algebra.cli.formula_output import formula_output, row

        head = {"site": site if isinstance(site, int) else exact_string(site or 0)}
        return formula_output(list(profile.values()), [row(head, profile, "probabilities")])

    def data() -> list[dict[str, object]]:
        """Return a JSON record for each site, with the probability of each state there."""
        assumed = assumptions_of_row(profile.notes)
        return [
            {
                "site": site,
                "probabilities": {s: exact_string(p) for s, p in probabilities.items()},
                **assumed,
            }
            for site, probabilities in profile
        ]

    return _long_table(partial(reports.profile_report, profile), profile.notes, args)._replace(
        data=data
    )


def correlation(args: Namespace) -> Output:
    """Run the command `correlation`: give the stationary probability of a pattern of states, or its
    connected part.
    """
    if len(args.inputs) != (2 if args.file is None else 1):
        raise InputError("correlation takes a word and a pattern, as in: correlation 12340 21")
    entry = one_word(args.inputs[:-1], args.file)
    value, notes = api.correlation_with_notes(
        _system(args), entry.text, args.inputs[-1], args.connected
    )
    if isinstance(value, SizeFormula):
        from tasep_algebra.cli.formula_output import formula_output, row

        return formula_output([value], [row({}, {"probability": value})], is_one=True)

    def document() -> Document:
        shown = Display([Line(None, coefficient_formula(value))])
        return stating(Document(["A correlation"], [shown]), notes, args)

    return Output(
        document,
        lambda: {"probability": exact_string(value), **assumptions_of_row(notes)},
        lambda: [["probability"], [exact_string(value)]],
        notes=notes,
    )


def current(args: Namespace) -> Output:
    """Run the command `current`: give the stationary current of each species, or a cumulant of
    it.
    """
    entry, system = one_word(args.inputs, args.file), _system(args)
    with entry.blamed():
        bond = api.read_place(args.bond, "the bond", 0)
        order = api.read_order(args.cumulant)
        if formulas := api.current_formulas_if_asked(system, entry.text, bond, order):
            from tasep_algebra.cli.formula_output import formula_output, row

            by_state = [row({"state": state}, {"current": x}) for state, x in formulas.items()]
            return formula_output(list(formulas.values()), by_state)
        flows, notes = weighing.label_currents(system, entry.text, cast(int | None, bond), order)
    rows = [
        (state, *by_bond)
        for state, flow in flows.items()
        for by_bond in enumerate(flow if isinstance(flow, list) else [flow])
    ]
    if len(rows) == len(flows):
        field = "current" if order is None else "cumulant"
        title = "Currents" if order is None else f"Cumulants of order {order} of the currents"
        table = Table(("state", field), [(state, value) for state, _, value in rows])
        return _table_result(Document([title], [table]), notes, args)
    table = Table(("state", "bond", "current"), rows)
    assumed = assumptions_of_row(notes)
    return _table_result(Document(["Currents"], [table]), notes, args)._replace(
        data=lambda: [
            {"state": s, "bond": k, "current": exact_string(x), **assumed} for s, k, x in rows
        ]
    )


def sample(args: Namespace) -> Output:
    """Run the command `sample`: draw configurations from the exact stationary distribution."""
    from tasep_algebra.api import constructions

    entry = one_word(args.inputs, args.file)
    with entry.blamed():
        words = constructions.sample(
            entry.text, args.count, seed=args.seed, q=args.q, convention=args.convention
        )
    return Output(
        lambda: Document(["Stationary samples"], list(map(say, words))),
        lambda: words,
        lambda: [["word"], *([word] for word in words)],
    )


def draw(args: Namespace) -> Output:
    """Run the command `draw`: save a picture of the chosen kind to a file."""
    from tasep_algebra.pictures import kinds as pictures

    if not args.inputs or args.output is None or args.format is not None:
        raise InputError(
            "draw takes a kind, a word and a file, as in: draw queue 2103 -o queue.png"
        )
    subjects = [entry.text for entry in read_entries(args.inputs[1:], args.file, "a word")]
    with executor_for(args.jobs) as executor, cautions_as_notes() as notes:
        figure = pictures.draw(
            args.inputs[0],
            subjects,
            args.output,
            algebra=args.algebra,
            classes=args.classes,
            seen_from=args.seen_from,
            model=model_from(args, args.model),
            q=args.q,
            convention=args.convention,
            simulate=args.simulate,
            time=args.time,
            warmup=args.warmup,
            replicas=args.replicas,
            seed=args.seed,
            executor=executor,
        )
    args.output = None
    return Output(lambda: Document([], []), dict, notes=[*notes, *getattr(figure, "notes", ())])
