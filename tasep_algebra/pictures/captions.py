"""What a picture says of itself: its model or its algebra, and the values that are fixed."""

from collections import Counter
from collections.abc import Mapping

from tasep_algebra.algebra.rewriting.algebra import Algebra
from tasep_algebra.algebra.scalars.coefficients import Coefficient
from tasep_algebra.api.model import Model
from tasep_algebra.api.weights import read_rate
from tasep_algebra.documents.typeset.as_text import inline_text
from tasep_algebra.documents.typeset.phrases import algebra_phrase, fixed_values
from tasep_algebra.paper.weights.conventions import read_conventions
from tasep_algebra.pictures.request import Request

_LONGEST_NAME = 240  # characters, so that a name leaves room for the parameters
_MOST_COUNTED = 8  # states


def _fixed(parameters: Mapping[str, Coefficient]) -> list[str]:
    return [inline_text([equation], "text") for equation in fixed_values(parameters)]


def model_caption(model: Model) -> str:
    name = model.name if len(model.name) <= _LONGEST_NAME else model.name[:_LONGEST_NAME] + "…"
    return ", ".join([name, *_fixed(model.algebra.parameters)])


def algebra_caption(request: Request, algebra: Algebra) -> str:
    if request.model is not None:
        return f"the algebra of {model_caption(request.model)}"
    return inline_text(algebra_phrase(algebra), "text")


def process_caption(request: Request, *more: str) -> str:
    if request.model is not None:
        return ", ".join([model_caption(request.model), *more])
    conventions = sorted(read_conventions(request.convention))
    rates = _fixed({"q": read_rate(request.q)})
    return ", ".join(["multispecies ASEP", *conventions, *rates, *more])


def sector_caption(request: Request, *more: str) -> str:
    """With the length of the word, and how many sites it has in each state that is conserved."""
    word, labelling = request.system().read_start(request.word)
    counts = Counter(word)
    states = sorted(counts) if request.model is None else request.model.process.conserved_states
    numbers = [f"N({labelling.labels[state]}) = {counts[state]}" for state in states]
    if len(numbers) > _MOST_COUNTED:
        numbers = [f"{len(numbers)} conserved states"]
    return process_caption(request, f"L = {len(word)}", *numbers, *more)
