"""What every result has in common: its notes, and its assumptions."""

from typing import TYPE_CHECKING, Any

from tasep_algebra.support.assumptions import Assumption, assumptions_in
from tasep_algebra.support.hooks import Displayed
from tasep_algebra.support.old_pickles import with_typed_assumptions


class Result(Displayed):
    """A result with `notes` for the reader, some of which may be assumptions that it rests on."""

    if TYPE_CHECKING:  # a subclass has this as a field or as a property

        @property
        def notes(self) -> tuple[str, ...]:
            """The sentences that accompany the result: its assumptions, and other remarks."""

    @property
    def assumptions(self) -> tuple[Assumption, ...]:
        """Every hypothesis on which the result rests."""
        return assumptions_in(self.notes)

    def __setstate__(self, state: dict[str, Any]) -> None:
        """Restore a pickled result, which may be from a release whose notes were plain strings."""
        vars(self).update(state)
        if "notes" in state:
            vars(self)["notes"] = with_typed_assumptions(state["notes"])
