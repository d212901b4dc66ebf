"""Hand independent tasks to a caller's executor."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from typing import TYPE_CHECKING, ParamSpec, Protocol, TypeVar

from tasep_algebra.support.limits import overrides, set_limits
from tasep_algebra.support.progress import track

if TYPE_CHECKING:
    from concurrent.futures import Future

Arguments = ParamSpec("Arguments")
Task = TypeVar("Task")
Result = TypeVar("Result")


class Executor(Protocol):
    """The interface of a pool of workers, such as those of `concurrent.futures`. It is declared
    here because that module takes too long to import at every start.
    """

    def submit(
        self,
        function: Callable[Arguments, Result],
        /,
        *arguments: Arguments.args,
        **keywords: Arguments.kwargs,
    ) -> Future[Result]:
        """Schedule a call of the function on a worker, and return the future for its result."""


def run_all(
    function: Callable[[Task], Result], tasks: Sequence[Task], executor: Executor | None, label: str
) -> list[Result]:
    """Apply a function to every task, in parallel if there is an executor, and return the results
    in the order of `tasks`.

    Workers run under the caller's limits. `label` names the stage in the display of progress.
    """
    if executor is None:
        return [function(task) for task in track(tasks, label)]
    limits = dict(overrides())
    futures = [executor.submit(_under_limits, limits, function, task) for task in tasks]
    try:
        return [future.result() for future in track(futures, label)]
    finally:
        for future in futures:
            future.cancel()


def _under_limits(
    limits: Mapping[str, int], function: Callable[[Task], Result], task: Task
) -> Result:
    """Run one task in a worker, with the caller's limits on size and work in force."""
    with set_limits(**limits):
        return function(task)
