"""Bounds on size and work, so that no input can hang the program or exhaust its memory."""

import sys
from _thread import allocate_lock
from collections.abc import Iterator, Mapping
from contextlib import ContextDecorator, contextmanager
from contextvars import ContextVar
from numbers import Integral

from tasep_algebra.support.errors import InputError, LimitError, quoted, suggestion
from tasep_algebra.support.hooks import option

# name: (default, what it counts)
DEFAULTS: Mapping[str, tuple[int, str]] = {
    "nesting": (200, "levels of brackets"),
    "exponent": (200_000, "as an exponent"),
    "letters": (2_000_000, "letters in a word"),
    "digits": (100_000, "digits in a number"),
    "slots": (20_000, "tensor slots"),
    "species": (1_000, "species"),
    "direct": (30, "species whose matrices are built"),
    "terms": (200_000, "terms written out"),
    "table": (1_000_000, "entries in a table"),
    "nodes": (300, "nodes in a picture"),
    "degree": (40, "letters in a rule found by completion"),
    "rules": (2_000, "rules found by completion"),
    "bytes": (50_000_000, "bytes of input"),
    "steps": (20_000_000, "steps of work"),
    "work": (2_500_000_000, "steps of work whose cost is known in advance"),
    "seconds": (30, "seconds' worth of counted work in the search for a formula"),
    "megabytes": (2_000, "megabytes of memory"),
}

# What the limit "seconds" stands for. It was measured on the search for formulas, on the machine
# of docs/performance.md.
STEPS_IN_A_SECOND = 5_000_000
# Estimates err on the high side, and work is often estimated twice: as a whole, and part by part.
_WEIGHT_OF_AN_ESTIMATE = 0.5

_overrides: ContextVar[Mapping[str, int] | None] = ContextVar("overrides", default=None)


def overrides() -> Mapping[str, int]:
    """Return the limits that have been set in place of the defaults, so that another process can be
    given them.
    """
    return _overrides.get() or {}


def limit(name: str) -> int:
    """Return the value of the named limit that is now in force."""
    return overrides().get(name, DEFAULTS[name][0])


@contextmanager
def set_limits(**values: int) -> Iterator[None]:
    """Change limits inside a `with` block.

    Args:
        values: A positive whole number for each limit to change, such as `steps`.

    Returns:
        A context manager.

    Raises:
        InputError: A limit is unknown, or its value is not a positive whole number.

    Example:
        >>> with set_limits(steps=10**9):
        ...     weight("2103")
        9
    """
    for name, value in values.items():
        if name not in DEFAULTS:
            raise InputError(f"unknown limit {quoted(name)}{suggestion(name, DEFAULTS)}")
        if isinstance(value, bool) or not isinstance(value, Integral) or value < 1:
            raise InputError(f"the limit '{name}' must be a positive whole number")
    token = _overrides.set({**overrides(), **{name: int(n) for name, n in values.items()}})
    try:
        yield
    finally:
        _overrides.reset(token)


def exceeded(name: str, advice: str = "", what: str = "") -> LimitError:
    """Return the error to raise when the named limit is passed. `advice` suggests a cheaper way,
    and `what` names the things that were counted.
    """
    message = (
        f"stopped at the limit '{name}': more than {limit(name):,} {what or DEFAULTS[name][1]}. "
        f"Raise it with {option('limit', name + '=VALUE')}"
    )
    return LimitError(f"{message}, or {advice}" if advice else message)


def require(name: str, amount: float, advice: str = "", *, what: str = "") -> None:
    """Raise LimitError if `amount` is past the named limit.

    An amount of "work" that is within the limit is about to be done, so half of that estimate is
    added to the running total of work, the `Meter`.
    """
    if amount > limit(name):
        raise exceeded(name, advice, what)
    if name == "work":
        add_to_meter(amount * _WEIGHT_OF_AN_ESTIMATE)


@contextmanager
def default_limits() -> Iterator[None]:
    """Run a block, or a decorated function, under the default limits on size and work, with a
    budget of steps of its own.

    This is for small results that are cached, and so must not depend on the first caller's limits.
    """
    token = _overrides.set(None)
    try:
        with unmetered(), computation(steps=limit("steps")):
            yield
    finally:
        _overrides.reset(token)


class _StackRoom(ContextDecorator):
    """A context that raises Python's recursion limit enough for the most deeply nested expression
    read so far.

    The recursion limit is shared by all threads, so it is put back when the last user leaves. Until
    some input is deeply nested, it is never touched.
    """

    FRAMES_PER_LEVEL, ORDINARY_LEVELS, ORDINARY_FRAMES = 30, 20, 1000

    def __init__(self) -> None:
        self._lock = allocate_lock()
        self._users = self._frames = self._own_limit = 0

    def _update(self, arriving: int, frames: int = 0) -> None:
        """Record that a user of the context arrives (+1) or leaves (−1), or that so many stack
        frames are needed, and set the recursion limit to match.
        """
        with self._lock:
            if not self._users:
                self._own_limit = sys.getrecursionlimit()
            self._users += arriving
            self._frames = max(self._frames, frames)
            if self._frames > self._own_limit:
                sys.setrecursionlimit(self._frames if self._users else self._own_limit)

    def widen(self, levels: int) -> None:
        """Let Python's recursion limit allow, from now on, for expressions with so many levels of
        brackets.
        """
        if levels > self.ORDINARY_LEVELS:
            self._update(0, self.ORDINARY_FRAMES + self.FRAMES_PER_LEVEL * levels)

    def __enter__(self) -> None:
        self._update(+1)

    def __exit__(self, *_: object) -> None:
        self._update(-1)


# A computation has this room. Whatever else walks a tree recursively is marked `@stack_room`.
stack_room = _StackRoom()


class _Budget:
    """The steps that a running computation has left, with the name of its limit and the advice to
    give if it runs out.
    """

    __slots__ = ("advice", "left", "name")

    def __init__(self, steps: int, name: str, advice: str) -> None:
        self.left, self.name, self.advice = steps, name, advice


_budget: ContextVar[_Budget | None] = ContextVar("budget", default=None)


@contextmanager
def computation(
    advice: str = "", *, steps: int | None = None, name: str = "steps"
) -> Iterator[None]:
    """Give a block, or a decorated function, a budget of steps, so that `spend` raises LimitError
    once it is used up.

    A nested computation draws on the outer budget, unless it asks for `steps` of its own. The error
    names the limit `name`. Counting steps instead of seconds gives the same outcome on every
    machine.
    """
    if steps is None and _budget.get() is not None:
        yield
        return
    allowed = limit("steps") if steps is None else steps
    token = _budget.set(budget := _Budget(allowed, name, advice))
    try:
        with stack_room:
            yield
    finally:
        _budget.reset(token)
        add_to_meter(allowed - max(0, budget.left))


def spend(steps: int) -> None:
    """Charge steps to the budget of the running computation, and raise LimitError if it is used up.

    One step is about one operation on a dictionary. Outside a `computation` nothing is charged.
    """
    budget = _budget.get()
    if budget is not None:
        budget.left -= steps
        if budget.left < 0:
            raise exceeded(budget.name, budget.advice)


class Meter:
    """A running total of work in steps, over many computations. It stands in for a clock.

    It counts what each computation has spent, once that computation ends, and the estimated cost of
    work that is known in advance. Unlike a budget, it stops nothing.
    """

    def __init__(self) -> None:
        self.steps = 0

    @contextmanager
    def running(self) -> Iterator[None]:
        """Add the steps of work done inside a `with` block to this running total, and to no
        other.
        """
        token = _meter.set(self)
        try:
            yield
        finally:
            _meter.reset(token)


_meter: ContextVar[Meter | None] = ContextVar("meter", default=None)


def add_to_meter(steps: float) -> None:
    """Add steps to the running total of work (the `Meter`), if one is being kept. They count
    against no limit on steps.
    """
    if (meter := _meter.get()) is not None:
        meter.steps += int(steps)


@contextmanager
def unmetered() -> Iterator[None]:
    """Keep the work inside a block, or a decorated function, out of the running total of work (the
    `Meter`).

    This is for results that are cached, so that the count is the same whether or not an earlier
    call has filled the cache. The work is still charged to the computation's budget of steps.
    """
    budget = _budget.get()
    before = max(0, budget.left) if budget else 0
    try:
        with Meter().running():
            yield
    finally:
        if budget:  # which will report these steps too, when its computation ends
            add_to_meter(max(0, budget.left) - before)
