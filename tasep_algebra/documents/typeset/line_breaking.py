"""Break a formula into lines: between its terms if possible, and else inside as few brackets as
possible.
"""

from collections.abc import Callable, Sequence
from itertools import accumulate, pairwise

from tasep_algebra.algebra.notation.printer import NEVER, Piece


def break_lines(
    pieces: Sequence[Piece], measure: Callable[[str], float], first_width: float, width: float
) -> list[str]:
    """Join the pieces of a printed formula into lines, breaking where the penalty is lowest.

    `measure` gives the width of a string. The first line has the room `first_width`, and the others
    `width`. A piece that cannot be broken may exceed it.
    """
    ends = [0.0, *accumulate(measure(piece.text) for piece in pieces)]
    starts, room = [0], first_width
    spans = [(0, len(pieces))]
    while spans:
        start, end = spans.pop()
        if ends[end] - ends[starts[-1]] <= room:
            continue
        least = min((piece.penalty for piece in pieces[start + 1 : end]), default=NEVER)
        fresh_room = width - measure(pieces[start].restart)
        if start > starts[-1] and (least == NEVER or ends[end] - ends[start] <= fresh_room):
            starts.append(start)
            room = fresh_room
        elif least != NEVER:
            cuts = [n for n in range(start + 1, end) if pieces[n].penalty == least]
            spans += reversed(list(pairwise([start, *cuts, end])))
    return [
        (pieces[a].restart + "".join([piece.text for piece in pieces[a:b]])).strip()
        for a, b in pairwise([*starts, len(pieces)])
    ]
