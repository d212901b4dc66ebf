"""Run the command's worker processes. They ignore Ctrl-C, and the main process ends them."""

import multiprocessing
import signal
import sys
import threading
import weakref
from collections.abc import Callable, Iterator
from concurrent.futures import Future, InvalidStateError, ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from contextlib import contextmanager, suppress
from functools import partial

from tasep_algebra.support.errors import LimitError
from tasep_algebra.support.hooks import option
from tasep_algebra.support.parallel import Arguments, Executor, Result

_MOST_ON_WINDOWS = 61  # it waits on at most 63 handles, and the pool needs two for itself


class _Pool(ProcessPoolExecutor):
    """A pool of worker processes that can be interrupted without printing tracebacks."""

    def submit(
        self,
        function: Callable[Arguments, Result],
        /,
        *arguments: Arguments.args,
        **keywords: Arguments.kwargs,
    ) -> Future[Result]:
        """Schedule a task, holding back Ctrl-C meanwhile. A worker may start here, and it cannot
        ignore Ctrl-C until Python has loaded.
        """
        with _interrupts_held_back():
            future = super().submit(function, *arguments, **keywords)
            # When its workers end, Python 3.11 fails even the cancelled tasks, with a traceback.
            vars(future)["set_exception"] = partial(_fail_unless_cancelled, weakref.ref(future))
        return future


def _fail_unless_cancelled(task: weakref.ref[Future[Result]], error: BaseException) -> None:
    """Record an error as the outcome of a task, unless the task is cancelled, finished or gone."""
    if (future := task()) is not None:
        with suppress(InvalidStateError):
            Future.set_exception(future, error)


@contextmanager
def _interrupts_held_back() -> Iterator[None]:
    """Delay Ctrl-C until the block has ended, and keep it from any process that the block
    starts.
    """
    if sys.platform == "win32" or threading.current_thread() is not threading.main_thread():
        yield
        return
    # A new process inherits the mask. Our other threads do not have it, so the handler is needed.
    received = []
    handler = signal.signal(signal.SIGINT, lambda number, _: received.append(number))
    mask = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, mask)
        signal.signal(signal.SIGINT, handler)
        if received:
            signal.raise_signal(signal.SIGINT)


def worker_count(jobs: int, platform: str) -> int:
    """Return the number of workers to start: `jobs`, or fewer if the platform has a bound. No
    result depends on this number, so the bound is no error.
    """
    return min(jobs, _MOST_ON_WINDOWS) if platform == "win32" else jobs


@contextmanager
def workers(jobs: int) -> Iterator[Executor]:
    """Provide a pool of `jobs` worker processes, which are all ended if the block fails or is
    interrupted.
    """
    context, ignoring = multiprocessing.get_context("spawn"), (signal.SIGINT, signal.SIG_IGN)
    with _Pool(worker_count(jobs, sys.platform), context, signal.signal, ignoring) as pool:
        try:
            yield pool
        except BaseException as error:
            with _interrupts_held_back():
                for worker in multiprocessing.active_children():
                    worker.terminate()
            if isinstance(error, BrokenProcessPool):
                raise LimitError(
                    "stopped: a worker process was ended from outside, perhaps for lack of "
                    f"memory; ask for fewer with {option('jobs')}"
                ) from None
            raise
