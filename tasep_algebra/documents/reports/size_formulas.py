"""Formulas in the sizes, each with its verdict, its range, and its behaviour for large sizes."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING

from tasep_algebra.algebra.notation.formulas import signed_sum
from tasep_algebra.algebra.notation.syntax import Number, Parameter
from tasep_algebra.documents.typeset.blocks import Block, Display, Line, Raw, listed, say
from tasep_algebra.documents.typeset.document import Document
from tasep_algebra.documents.typeset.phrases import assuming, label
from tasep_algebra.observables.formulas.result import SizeFormula

if TYPE_CHECKING:
    from tasep_algebra.algebra.notation.from_sympy import FormulaWriter


def _large_sizes(found: SizeFormula, writer: FormulaWriter) -> list[Block]:
    """Return a sentence on the limit or asymptotic behaviour of a formula for large systems, if
    that is known.
    """
    if not (terms := found.large_sizes):
        return []
    letters = listed(list(map(Parameter, found.letters)))
    ratios = " in fixed ratios" * (len(found.letters) > 1)
    is_a_limit = not {symbol.name for symbol in terms[0].free_symbols} & set(found.letters)
    verb = "tends to" if is_a_limit and len(terms) == 1 else "behaves as"
    shown = signed_sum([(1, writer.tree(term)) for term in terms])
    return [say("For large ", *letters, f"{ratios} it {verb} ", shown, ".")]


def formula_blocks(found: SizeFormula) -> list[Block]:
    """Return the passage that states one formula in the system sizes, with its verdict, range of
    validity and evidence. Without a formula it says why, and gives any conjectured recurrence.
    """
    from tasep_algebra.algebra.notation.from_sympy import FormulaWriter

    writer = FormulaWriter(found.letters)
    conditions = [Raw(x.text, x.latex) for x in map(writer.relation, found.valid)]
    where = [", for ", *listed(conditions)] if conditions else []
    if found.formula is None:
        blocks: list[Block] = [say(f"undecided: the {found.name}"), _sentence(found.reason)]
        if found.recurrence is not None:
            blocks += [say("With that as its function", *where, ",")]
            blocks.append(Display([Line(Number(0), writer.tree(found.recurrence))]))
        return blocks
    reason = f"it is proved {found.reason}" if found.proved else found.reason
    return [
        say(f"{found.verdict}: the {found.name}", *where),
        Display([Line(label(found.name.split()[0]), writer.tree(found.formula))]),
        _sentence(reason),
        *_large_sizes(found, writer),
    ]


def _sentence(text: str) -> Block:
    """Return the text as a paragraph, with a capital letter and a full stop."""
    return say(f"{text[0].upper()}{text[1:]}.")


def formulas_report(formulas: Iterable[SizeFormula]) -> Document:
    """Return the report of several formulas in the system sizes, followed by all that they
    assume.
    """
    formulas = list(formulas)
    nonzero = list(dict.fromkeys(x for found in formulas for x in found.nonzero))
    notes = [note for found in formulas for note in found.notes]
    blocks = [block for found in formulas for block in formula_blocks(found)]
    return Document(["Formulas in the sizes"], [*blocks, *assuming(nonzero, notes)], wrap=True)
