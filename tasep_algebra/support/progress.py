"""Long loops announce their stage here; a front end may listen."""

from collections.abc import Callable, Collection, Iterator
from contextvars import ContextVar
from typing import TypeVar

Item = TypeVar("Item")

# Called with a label, the number of items done and their total.
listener: ContextVar[Callable[[str, int, int], None] | None] = ContextVar("listener", default=None)


def track(items: Collection[Item], label: str) -> Iterator[Item]:
    """Yield the items, and report the count so far under `label` to the display of progress, if
    there is one.
    """
    notify = listener.get()
    if notify is None:
        yield from items
        return
    for done, item in enumerate(items):
        notify(label, done, len(items))
        yield item
