"""Pair each bra with its ket."""

from collections.abc import Iterable

from tasep_algebra.algebra.notation.syntax import Bracket, Identity, Letter
from tasep_algebra.algebra.parsing.names import NameReader
from tasep_algebra.algebra.parsing.tokens import CLOSING, OPENING, TOKEN_STEPS, Token
from tasep_algebra.algebra.representations.boundaries import BRA, KET
from tasep_algebra.support.limits import spend


def with_lone_vectors(scanned: Iterable[Token], reader: NameReader) -> list[Token]:
    """Return the tokens with each unpaired ⟨W| or |V⟩, and each |m⟩⟨n|, turned into an operand.

    A bra and a ket pair up as a matrix element only within one pair of parentheses. An unpaired ⟨m|
    or |n⟩, with a number as its label, raises a ParseError.
    """
    tokens: list[Token] = []
    waiting: list[list[int]] = [[]]  # the places of the bras that are open, at each depth
    lone: list[int] = []
    for token in scanned:
        spend(TOKEN_STEPS)
        place = len(tokens)
        if token.type == "BRA" and lone[-1:] == [place - 1] and tokens[-1].type == "KET":
            ket = tokens[-1]
            if isinstance(ket.value, int) and isinstance(token.value, int):
                outer = Bracket("outer", Identity(ket.at), ket.at, (ket.value, token.value))
                tokens[lone.pop()] = Token("ATOM", ket.at, outer)
                continue
        if token.type == "BRA":
            waiting[-1].append(place)
        elif token.type == "KET":
            lone += [] if waiting[-1] else [place]
            del waiting[-1][-1:]
        elif token.type in OPENING:
            waiting.append([])
        elif token.type in (*CLOSING, "EQUALS"):
            lone += waiting.pop()
            waiting += [[]] * (token.type == "EQUALS" or not waiting)
        tokens.append(token)
    for place in (*lone, *(place for places in waiting for place in places)):
        kind, at, index, _ = tokens[place]
        if index is not None:
            reader.fail(
                "this bracket is never closed"
                if kind == "BRA"
                else "this bracket was never opened",
                at,
            )
        tokens[place] = Token("ATOM", at, Letter(BRA if kind == "BRA" else KET, at))
    return tokens
