"""The process with which a derivation opens: its states, its geometry, and its moves with rates."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, NamedTuple

from tasep_algebra.algebra.notation.formulas import coefficient_formula
from tasep_algebra.algebra.notation.printer import to_string
from tasep_algebra.algebra.notation.spelling import label_latex, text_latex
from tasep_algebra.algebra.notation.widths import latex_width
from tasep_algebra.algebra.scalars.coefficients import Coefficient
from tasep_algebra.documents.typeset.blocks import (
    Block,
    Inline,
    Opening,
    Ragged,
    Raw,
    Statement,
    listed,
    say,
)
from tasep_algebra.documents.typeset.phrases import fixed_values
from tasep_algebra.models.ansatz import MatrixAnsatz
from tasep_algebra.models.process import Moves, Process

if TYPE_CHECKING:
    from tasep_algebra.stationary.labelling import Labelling

_WIDEST_MOVE, _WIDEST_STATE = 320, 120  # points
_TEXT_COLUMNS, _MOST_ABREAST = 98, 4


class _Move(NamedTuple):
    """A move and its rate, with the states given by name, ready to be displayed."""

    before: Sequence[str]
    after: Sequence[str]
    rate: Coefficient
    place: str = ""  # if it has this rate only there


def _state(name: str) -> Raw:
    """Return a state's name as mathematics. Its LaTeX is in braces, so that + and − are not spaced
    as operators.
    """
    return Raw(name, f"{{{label_latex(name)}}}")


def _in_prose(name: str) -> Raw | str:
    """Return a state's name for use in a sentence: as mathematics, or if it is very long as text,
    which can be broken over lines.
    """
    return name if latex_width((state := _state(name)).latex) > _WIDEST_STATE else state


def _arrow(move: _Move) -> Raw:
    """Return a move as an arrow between two configurations, labelled with its rate."""
    rate, sides = coefficient_formula(move.rate), (move.before, move.after)
    gap = r"\," if all(len(name) == 1 for side in sides for name in side) else r"\;\;"
    before, after = (gap.join(_state(name).latex for name in side) for side in sides)
    place = move.place and f"{move.place}: "
    return Raw(
        f"{place}{' '.join(move.before)} → {' '.join(move.after)} at rate {to_string(rate)}",
        (place and text_latex(place))
        + rf"{before} \xrightarrow{{\;\textstyle {to_string(rate, 'latex')}\;}} {after}",
    )


def _in_words(move: _Move) -> Block:
    """Return a move as a sentence: "The word … becomes … at rate …"."""
    before, after = (
        [part for name in side for part in (_in_prose(name), " ")]
        for side in (move.before, move.after)
    )
    opening = f"At {move.place}, the word " if move.place else "The word "
    rate = coefficient_formula(move.rate)
    return Ragged([opening, *before, "becomes ", *after, "at rate ", rate, "."])


def _displayed(lead: str, moves: Iterable[_Move]) -> list[Block]:
    """Return the sentence `lead` and then the moves, as arrows side by side. A move too wide for a
    line becomes a sentence, which can break.
    """
    arrows, sentences = [], []
    for move in moves:
        arrow = _arrow(move)
        if latex_width(arrow.latex) <= _WIDEST_MOVE and len(arrow.text) <= _TEXT_COLUMNS:
            arrows.append(arrow)
        else:
            sentences.append(_in_words(move))
    if not arrows:
        return [say(lead), *sentences]
    abreast = _TEXT_COLUMNS // (max(len(arrow.text) for arrow in arrows) + 4)
    return [say(lead), Statement(arrows, max(1, min(abreast, _MOST_ABREAST))), *sentences]


def _named(process: Process, moves: Moves, place: str = "") -> list[_Move]:
    """Return the moves of a table of rates, with the names of the states in place of their numbers.
    `place`, such as "site 3", says where these rates apply if not everywhere.
    """
    return [
        _Move([process.states[s] for s in before], [process.states[s] for s in after], rate, place)
        for (before, after), rate in moves.items()
    ]


def _by_site(process: Process) -> list[Block]:
    """Return the passage that lists the moves whose rates depend on the site, which is empty if
    there are none.
    """
    by_site = process.local.by_site
    sites = sorted(by_site, key=lambda site: (site < 0, site))
    moves: list[_Move] = []
    for site in sites:
        place = f"site {site}" if site > 0 else f"site {-site} from the right"
        moves += _named(process, by_site[site], place)
    lead = "A move has a rate of its own where it starts at these sites:"
    return _displayed(lead, moves) if moves else []


def _at_the_ends(process: Process) -> list[Block]:
    """Return the passage that lists the moves at each end of an open chain, or says that an end is
    closed. It is empty for a ring.
    """
    blocks: list[Block] = []
    for side, moves in zip(("left", "right"), process.ends or (), strict=False):
        if moves:
            blocks += _displayed(f"At the {side} end:", _named(process, moves))
        else:
            blocks.append(say(f"The {side} end is closed."))
    return blocks


def _fixed(parameters: Mapping[str, Coefficient]) -> list[Block]:
    """Return a sentence that gives the values of the fixed parameters, if there are any."""
    values = fixed_values(parameters)
    return [say("We fix ", *listed(values), ".")] if values else []


def _states(names: Sequence[str]) -> Inline:
    """Return the names of states with commas between them, as pieces of a sentence."""
    return listed(list(map(_in_prose, names)))


def model_process(model: MatrixAnsatz) -> list[Block]:
    """Return the opening of a derivation, which states a model's geometry, states, moves and fixed
    parameters. The list is empty if the model has no rates.
    """
    process = model.process
    if not process.every_move:
        return []
    geometry = "a ring" if process.ring else "an open chain"
    sites = f"The process runs on {geometry}, and each site is in one of the states "
    blocks: list[Block] = [Ragged([sites, *_states(process.states), "."])]
    if process.bulk:
        lead = "The moves are:" if process.ring else "The moves in the bulk are:"
        blocks += _displayed(lead, _named(process, process.bulk))
    blocks += [*_by_site(process), *_at_the_ends(process), *_fixed(model.algebra.parameters)]
    return [Opening(blocks)]


def paper_process(labelling: Labelling, q: Coefficient) -> list[Block]:
    """Return the opening that states the multispecies ASEP on a ring, by one rule for any number of
    species. It uses the labels and the direction of hopping that the user chose.
    """
    hole, *species = labelling.labels
    forward = ("K", "J")[:: labelling.direction]
    moves = [_Move(forward, forward[::-1], 1), _Move(forward[::-1], forward, q)]
    blocks: list[Block] = [
        say(
            "The process is the multispecies ASEP on a ring. In order of priority, its states are ",
            *_states([*species, hole]),
            ". If ",
            *(_state("K"), " comes before ", _state("J"), " in that order, the moves are:"),
        ),
        Statement([_arrow(move) for move in moves if move.rate], 2),
    ]
    return [Opening([*blocks, *_fixed({"q": q})])]
