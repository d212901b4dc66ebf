"""Show progress on a terminal, once the work has taken a second."""

import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager

from tasep_algebra.support.progress import listener

_DELAY, _REFRESH = 1.0, 0.1  # seconds


@contextmanager
def showing_progress(enabled: bool) -> Iterator[None]:
    """Return a context that shows a progress bar on standard error, if that is a terminal and the
    work inside takes more than a second.
    """
    if not enabled or sys.stderr is None or not sys.stderr.isatty():
        yield
        return
    finished = threading.Event()
    stage: list[tuple[str, int, int | None]] = [("Working", 0, None)]

    def notify(label: str, done: int, total: int) -> None:
        """Record how far the current loop has come, unless it has only one item."""
        if total > 1:
            stage[0] = (label, done, total)

    def display() -> None:
        """Wait for the delay, and then redraw the bar until the work has finished."""
        if finished.wait(_DELAY):
            return
        from rich.console import Console
        from rich.progress import Progress

        console = Console(stderr=True)
        with Progress(console=console, transient=True, redirect_stdout=False) as progress:
            task = progress.add_task("", total=None)
            while not finished.is_set():
                label, done, total = stage[0]
                progress.update(task, description=label, completed=done, total=total)
                finished.wait(_REFRESH)

    # A thread, so that the bar also appears during one long call that reports nothing.
    thread = threading.Thread(target=display, daemon=True)
    token = listener.set(notify)
    thread.start()
    try:
        yield
    finally:
        finished.set()
        thread.join()
        listener.reset(token)
