"""The Markov generator of a sector, as a sparse matrix."""

from __future__ import annotations

from collections.abc import Iterable
from os import PathLike
from typing import TYPE_CHECKING

from tasep_algebra.algebra.notation.configurations import Configuration
from tasep_algebra.algebra.parsing.values import Scalar
from tasep_algebra.algebra.scalars.rational_function import RationalFunction
from tasep_algebra.api.model import Model, load_model
from tasep_algebra.api.weights import read_rate, system_of
from tasep_algebra.stationary.sector import Sector
from tasep_algebra.support.errors import InputError
from tasep_algebra.support.extras import require_scipy
from tasep_algebra.support.files import Path

if TYPE_CHECKING:
    from scipy.sparse import csr_array


def generator(
    word: Configuration,
    *,
    q: Scalar | None = None,
    convention: str | Iterable[str] = (),
    model: Model | Path | None = None,
) -> tuple[csr_array, list[str]]:
    """Return the Markov generator on the sector of a word, as a SciPy sparse array.

    The sector is the word and every word that the chain can reach from it. So it includes transient
    words, whose stationary probability is 0, and it may hold several closed classes.

    Args:
        word: A configuration, such as "2103", "0^{12}" or [2, 1, 0, 3].
        q: The rate of backward hops: a number, or text such as "1/3". The default is 0.
        convention: Any of "largest-first", "hop-left" and "largest-hole".
        model: A `Model`, a path or an example's name, in place of the multispecies ASEP on a ring.
            It takes no q or convention.

    Returns:
        A pair `(Q, words)`. `words` lists the sector in dictionary order, as strings that every
        function can read. `Q` is a `scipy.sparse.csr_array` of floats. `Q[i, j]` is the rate from
        `words[i]` to `words[j]`, and the diagonal makes each row sum to zero, up to rounding. So a
        row vector p of probabilities obeys dp/dt = p Q.

    Raises:
        InputError: The word or the model cannot be read, a rate is not a number, no rate is
            above 0, or SciPy is not installed.
        LimitError: The work is past a limit; see `set_limits`.

    Example:
        >>> Q, words = generator("100", q="1/2")
        >>> words
        ['001', '010', '100']
        >>> Q.toarray().tolist()
        [[-1.5, 0.5, 1.0], [1.0, -1.5, 0.5], [0.5, 1.0, -1.5]]
    """
    if isinstance(model, str | PathLike):
        model = load_model(model)
    if isinstance(model, Model) and not model.process.every_move:
        raise InputError("the model has no rates above 0, so it has no generator")
    system = system_of(q, None, convention, model)
    if isinstance(read_rate(q), RationalFunction):
        raise InputError("a generator needs a number for q, such as 1/2")
    start, labelling = system.read_start(word)
    require_scipy("a generator")

    from tasep_algebra.stationary.sparse.sector_matrix import sector_matrix

    return sector_matrix(Sector(start, system.process), labelling)
