"""Write the captions of pictures, which name the model or algebra and the values that are fixed."""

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
    """Return an equation such as "q = 1/2" for each parameter that has been given a value."""
    return [inline_text([equation], "text") for equation in fixed_values(parameters)]


def model_caption(model: Model) -> str:
    """Return a model's name, shortened if it is very long, followed by its fixed parameters."""
    name = model.name if len(model.name) <= _LONGEST_NAME else model.name[:_LONGEST_NAME] + "…"
    return ", ".join([name, *_fixed(model.algebra.parameters)])


def algebra_caption(request: Request, algebra: Algebra) -> str:
    """Return a caption that names the algebra of a picture, or the model to which it belongs."""
    if request.model is not None:
        return f"the algebra of {model_caption(request.model)}"
    return inline_text(algebra_phrase(algebra), "text")


def process_caption(request: Request, *more: str) -> str:
    """Return a caption that names the process and its fixed parameters, followed by the phrases in
    `more`.
    """
    if request.model is not None:
        return ", ".join([model_caption(request.model), *more])
    conventions = sorted(read_conventions(request.convention))
    rates = _fixed({"q": read_rate(request.q)})
    return ", ".join(["multispecies ASEP", *conventions, *rates, *more])


def sector_caption(request: Request, *more: str) -> str:
    """Return a caption that names the process, the number of sites, and the number of sites in each
    conserved state, followed by the phrases in `more`. More than eight conserved states are only
    counted.
    """
    word, labelling = request.system().read_start(request.word)
    counts = Counter(word)
    states = sorted(counts) if request.model is None else request.model.process.conserved_states
    numbers = [f"N({labelling.labels[state]}) = {counts[state]}" for state in states]
    if len(numbers) > _MOST_COUNTED:
        numbers = [f"{len(numbers)} conserved states"]
    return process_caption(request, f"L = {len(word)}", *numbers, *more)
