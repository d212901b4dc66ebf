"""A SymPy sum over several indices, which `doit` adds term by term."""

from collections.abc import Iterator, Sequence

import sympy


class MultipleSum(sympy.Sum):  # type: ignore[misc]
    """A SymPy `Sum` over several indices, which skips the indices where its summand is zero.

    It has the value of the plain `Sum`, and is left as it is until its limits are numbers. If its
    summand is zero unless k + 2 m + … ≤ n, then `doit` visits only those indices. A plain `Sum`
    visits all within the limits, which for eight indices takes minutes at n = 5.
    """

    def doit(self, **hints: object) -> sympy.Expr:
        """Add up the terms if all the limits are integers, and otherwise return the sum as it
        is.
        """
        if not all(end.is_Integer for _, *ends in self.limits for end in ends):
            return self
        if any(first > last for _, first, last in self.limits):
            return sympy.Sum(*self.args).doit(**hints)
        lowest = {index: first for index, first, _ in self.limits}
        points = _points(self.limits, lowest, self._room())
        return sympy.Add(*map(self.function.xreplace, points)).doit(**hints)

    def _room(self) -> sympy.Expr:
        """Return n − k − 2 m − … for a summand that is zero unless k + 2 m + … ≤ n, and else 0.

        Raising an index never increases the result, and where it is negative the summand is zero.
        """
        if isinstance(self.function, sympy.Piecewise) and self.function.args[1:] == ((0, True),):
            condition = self.function.args[0].cond
            if isinstance(condition, sympy.LessThan | sympy.GreaterThan):
                room = condition.gts - condition.lts
                if all(room.diff(index).is_nonpositive for index in self.variables):
                    return room
        return sympy.Integer(0)


def _points(
    limits: Sequence[sympy.Tuple], point: dict[sympy.Symbol, sympy.Integer], room: sympy.Expr
) -> Iterator[dict[sympy.Symbol, sympy.Integer]]:
    """Yield all values of the summation indices, within `limits`, at which `room` is not negative.

    `point` holds the indices chosen so far, and the lowest values of the others.
    """
    if not limits:
        yield point
        return
    (index, first, last), *others = limits
    for value in range(first, last + 1):
        raised = point | {index: sympy.Integer(value)}
        if room.xreplace(raised).is_negative:
            return
        yield from _points(others, raised, room)
