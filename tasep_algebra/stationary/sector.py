"""The words that a chain can reach from one word, and what is known of where it ends up."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import cached_property
from typing import TYPE_CHECKING

from tasep_algebra.models.chain import Chain
from tasep_algebra.models.process import Process, Sites
from tasep_algebra.models.uniqueness import recurrent_word
from tasep_algebra.support import tuning
from tasep_algebra.support.errors import LimitError
from tasep_algebra.support.limits import computation, exceeded

if TYPE_CHECKING:
    from networkx import DiGraph

Pattern = Sequence[int | None]  # states from the first site on; None is any

_VAST = 20_000  # words
_LOG_OF_ENDLESS = 100


class Sector:
    """The configurations (words) that the Markov chain can reach from the configuration `start`.

    The methods of solution share one such object, so its Markov graph is built only once.
    """

    def __init__(self, start: Sites, process: Callable[[Sites], Process]) -> None:
        self.start, self._process = start, process
        self._graphs: dict[Sites, DiGraph | LimitError] = {}  # by the word that they start from
        self._is_small: bool | None = None
        self.is_known_to_be_vast = False  # so that a sparse solve does not explore it twice

    @cached_property
    def process(self) -> Process:
        """The process that acts on the starting configuration. It is made only when wanted, since
        the TASEP with N species has about N² moves.
        """
        return self._process(self.start)

    @cached_property
    def chain(self) -> Chain:
        """The process, with its moves placed on as many sites as the starting configuration has."""
        return Chain(self.process, len(self.start))

    @cached_property
    def size(self) -> float:
        """The number of configurations with the length and the conserved quantities of the start,
        whether or not the start can reach them.

        Past 20,000 it is only a rough figure: the number of all configurations, capped at e¹⁰⁰.
        """
        count = self.process.count_like(self.start, _VAST)
        if count <= _VAST:
            return count
        return math.exp(min(len(self.start) * math.log(len(self.process.states)), _LOG_OF_ENDLESS))

    @cached_property
    def recurrent_word(self) -> Sites | None:
        """A configuration of the closed class, if it is proved that the conserved quantities allow
        only one such class. None means that this was not shown; it is not tried if the rates differ
        by site.
        """
        return recurrent_word(self.process, self.start) if self.process.is_uniform else None

    @cached_property
    def listed_from(self) -> Sites:
        """The configuration from which the Markov graph is explored to find the closed class.

        It is the start, or, if very many configurations share its conserved quantities, one that is
        proved to lie in the closed class, where there is such a proof. A chain that fills up can
        reach very many, but has a closed class that is listed at once.
        """
        return (self.size > _VAST and self.recurrent_word) or self.start

    def _graph_from(self, word: Sites) -> DiGraph:
        """Return the Markov graph on the configurations that `word` can reach, or raise
        `LimitError` if they are too many. The graph or the error is remembered.
        """
        if word not in self._graphs:
            try:
                self._graphs[word] = self.chain.transition_graph([word])
            except LimitError as error:
                self._graphs[word] = error  # so that the next route does not try again
        if isinstance(self._graphs[word], LimitError):
            raise self._graphs[word]
        return self._graphs[word]

    @property
    def graph(self) -> DiGraph:
        """The Markov graph of all configurations that the start can reach, transient ones
        included.
        """
        return self._graph_from(self.start)

    @property
    def final_graph(self) -> DiGraph:
        """A Markov graph that holds every closed class that the start can reach, but perhaps not
        all the transient configurations.
        """
        return self._graph_from(self.listed_from)

    def forgo_listing(self) -> None:
        """Record that the reachable configurations are too many to list, so that a later request
        for `final_graph` raises `LimitError` at once.
        """
        self._graphs.setdefault(self.listed_from, exceeded("steps"))

    def ends_alike(self, word: Sites) -> bool:
        """Whether a configuration with the conserved quantities of the start is known to end in the
        same closed class as the start. False may only mean that this is not known.
        """
        if self.listed_from == self.start:
            return word in self.graph
        return word not in self.process.isolated(word)

    def is_small(self) -> bool:
        """Whether the Markov graph that holds the start's closed classes can be built within a
        small budget of work. If it can, it is built and kept.
        """
        word = self.listed_from
        if self._is_small is None:
            with suppress(LimitError), computation(steps=tuning.LISTING_A_SMALL_SECTOR.amount()):
                self._graphs[word] = self.chain.transition_graph([word])
            self._is_small = word in self._graphs
        return self._is_small
