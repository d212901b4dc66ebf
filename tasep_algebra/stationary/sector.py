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
    """The words that the chain can reach from the word `start`.

    The methods of solution share one such object, so its Markov graph is built only once.
    """

    def __init__(self, start: Sites, process: Callable[[Sites], Process]) -> None:
        self.start, self._process = start, process
        self._graphs: dict[Sites, DiGraph | LimitError] = {}  # by the word that they start from
        self._is_small: bool | None = None
        self.is_known_to_be_vast = False  # so that a sparse solve does not explore it twice

    @cached_property
    def process(self) -> Process:
        """The process that acts on the word. It is made only when wanted, since the paper's process
        has N² moves.
        """
        return self._process(self.start)

    @cached_property
    def chain(self) -> Chain:
        """The process, with its moves placed on as many sites as the starting word has."""
        return Chain(self.process, len(self.start))

    @cached_property
    def size(self) -> float:
        """The number of words that have the length and the conserved quantities of the start.

        If that is vast, this is only a rough bound.
        """
        count = self.process.count_like(self.start, _VAST)
        if count <= _VAST:
            return count
        return math.exp(min(len(self.start) * math.log(len(self.process.states)), _LOG_OF_ENDLESS))

    @cached_property
    def recurrent_word(self) -> Sites | None:
        """A word of the closed class, if it is proved that the conserved quantities fix that."""
        return recurrent_word(self.process, self.start) if self.process.is_uniform else None

    @cached_property
    def listed_from(self) -> Sites:
        """The word from which the Markov graph is explored to find the closed class.

        It is the start, or in a vast sector a word that is proved to lie in the closed class. A
        chain that fills up has a vast sector, but a closed class that is listed at once.
        """
        return (self.size > _VAST and self.recurrent_word) or self.start

    def _graph_from(self, word: Sites) -> DiGraph:
        """Return the Markov graph on the words that a word can reach. A failure is remembered
        too.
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
        """The Markov graph of the whole sector."""
        return self._graph_from(self.start)

    @property
    def final_graph(self) -> DiGraph:
        """The Markov graph of a part of the sector that holds all its closed classes."""
        return self._graph_from(self.listed_from)

    def forgo_listing(self) -> None:
        """Record that the sector is too large to list, so that no other method tries to for
        long.
        """
        self._graphs.setdefault(self.listed_from, exceeded("steps"))

    def ends_alike(self, word: Sites) -> bool:
        """Whether a word with the same conserved quantities is known to end in the same class."""
        if self.listed_from == self.start:
            return word in self.graph
        return word not in self.process.isolated(word)

    def is_small(self) -> bool:
        """Whether the sector's closed class can be listed in a moment."""
        word = self.listed_from
        if self._is_small is None:
            with suppress(LimitError), computation(steps=tuning.LISTING_A_SMALL_SECTOR.amount()):
                self._graphs[word] = self.chain.transition_graph([word])
            self._is_small = word in self._graphs
        return self._is_small
