"""Check whether an algebra leaves room for weights that are not zero.

On a closed class, a stationary measure is a multiple of the stationary distribution. So one
configuration tells whether it is zero, and only a factor that all the weights share can make it so
at special values.
"""

from collections.abc import Sequence
from math import prod

from tasep_algebra.algebra.notation.configurations import write_configuration
from tasep_algebra.algebra.representations.modules import Module, ModuleVector, mapped
from tasep_algebra.algebra.scalars.coefficients import Coefficient, poles, primitive, zeros
from tasep_algebra.algebra.scalars.rational_function import RationalFunction
from tasep_algebra.algebra.tensors.element import Element
from tasep_algebra.models.ansatz import MatrixAnsatz
from tasep_algebra.models.process import Sites, least_rotation
from tasep_algebra.proof.nonvanishing import nonvanishing
from tasep_algebra.solver.attempts import Attempt, for_positive, is_positive, witness
from tasep_algebra.solver.short_systems import ShortSystems
from tasep_algebra.support import tuning
from tasep_algebra.support.assumptions import Assumption, Hypothesis
from tasep_algebra.support.errors import InputError, LimitError

SPACE = "the algebras that scalar hats give"
_MOST_WORDS, _FEWEST_SITES = 1_100, 4  # of the systems on which the weights are examined
_WORDS_COMPARED = 4  # of a class, for their common factor


class Collapsed(Exception):
    """Raised when an algebra's relations force weights to be zero. The message says how."""


def examined(
    model: MatrixAnsatz, short: ShortSystems, most_sites: int, looks_ahead: bool = True
) -> Attempt:
    """Check that an ansatz allows nonzero weights on systems of up to `most_sites` sites.

    Return it as a successful attempt with what is known of its weights, or raise `Collapsed`.
    """
    _require_vectors(model)
    if _is_evidently_positive(model):
        outcome = (
            f"no rule subtracts, so every weight is positive, for every length{for_positive(model)}"
        )
        return Attempt(SPACE, outcome, model)
    sites = min(most_sites, max(_FEWEST_SITES, short.longest(_MOST_WORDS)))
    words, vanishing = _by_closed_class(model, short, sites)
    outcome = (
        f"no closed class with L ≤ {sites} has its weights forced to zero{for_positive(model)}; "
        "longer systems were not examined"
    )
    # Longer words can still force these weights to vanish, as singular boundary rates do.
    products = (_product(model, word) for word in words)
    if looks_ahead and not all(model.contraction.allowed_values(list(products)).values):
        if (
            known := nonvanishing(model, tuning.NONZERO_WEIGHTS_OF_A_SOLUTION.amount())
        ).shortest is None:
            raise LimitError(known.statement)
        outcome = known.statement
    on_short_systems = Assumption(Hypothesis.CUT_OFF, outcome)
    return Attempt(SPACE, on_short_systems, model, short.unless_positive(vanishing))


def _require_vectors(model: MatrixAnsatz) -> None:
    """Raise `Collapsed` if the relations force 1 = 0, or force a boundary vector to be zero."""
    if model.algebra.completion.collapsed:
        raise Collapsed("the relations force 1 = 0")
    try:
        _ = model.contraction
    except InputError:
        raise Collapsed("the relations force a boundary vector to be zero") from None


def _by_closed_class(
    model: MatrixAnsatz, short: ShortSystems, sites: int
) -> tuple[list[Sites], list[RationalFunction]]:
    """Check that no closed class of up to `sites` sites has its weights forced to zero.

    Return a configuration of each class, and the polynomials at whose zeros some class may lose its
    weight.
    """
    contraction = model.contraction
    module = contraction.module(sites)
    representatives: list[Sites] = []
    vanishing = list(zeros(module.completion.divisors))
    for length in range(1 + model.process.ring, sites + 1):
        classes = _samples(short, length, _WORDS_COMPARED if contraction.is_symbolic else 1)
        vectors = {word: _vector(model, module, word) for words in classes for word in words}
        wanted = {word for vector in vectors.values() for word in vector}
        forms = contraction.forms(module, wanted, length)
        if contraction.is_symbolic:
            # A pivot matters only if some value still divides by it.
            values = (forms.value({word: 1}).values() for word in forms.divisors)
            vanishing += poles(value for terms in values for value in terms)
        for words in classes:
            needed = witness(_common_factors([forms.value(vectors[word]) for word in words]))
            if needed is None:
                shown = write_configuration([model.states[s] for s in words[0]], model.states)
                raise Collapsed(f"the weight of {shown} is forced to be zero")
            representatives.append(words[0])
            vanishing += needed
    return representatives, vanishing


def _common_factors(weights: Sequence[ModuleVector]) -> list[Coefficient]:
    """Return the common factor of the weights' coefficients of each undetermined matrix element
    that occurs in the first weight.

    Each weight is a linear combination of matrix elements or traces that the relations leave
    undetermined, such as ⟨W|V⟩.
    """
    by_unit = ([weight[unit] for weight in weights if unit in weight] for unit in weights[0])
    return [primitive(values)[0] for values in by_unit]


def _product(model: MatrixAnsatz, word: Sites) -> Element:
    """Return the product of the ansatz's matrices along a configuration."""
    return prod((model.matrices[state] for state in word), start=Element(model.algebra, 1))


def _vector(model: MatrixAnsatz, module: Module, word: Sites) -> ModuleVector:
    """Return the matrix product of a configuration as a linear combination of normal words, in
    `module`, the vector space on which the matrices act.

    It applies a matrix at a time, since `module` caches products and so shares them among words.
    """
    X = [module.translated((w, x) for x, (w,) in m.widened(1).words()) for m in model.matrices]
    vector = module.vector((("", 1),))
    for state in reversed(word):
        vector = mapped(vector, {normal: module.times(X[state], normal) for normal in vector})
    return vector


def _samples(short: ShortSystems, length: int, most: int) -> list[list[Sites]]:
    """Return up to `most` configurations of each closed class of this length. On a ring, classes
    that are rotations of one another count once.

    A uniform configuration that no move enters or leaves needs no ansatz, and is left out unless
    there is no other class.
    """
    classes = short.moving(length) or short.classes(length)
    if short.process.ring:
        classes = list({least_rotation(words[0]): words for words in classes}.values())
    return [words[:: -(-len(words) // most)] for words in classes]


def _is_evidently_positive(model: MatrixAnsatz) -> bool:
    """Return whether an open chain has confluent rules with only positive terms.

    Normal words are then a basis, and ⟨W|…|V⟩ may be 1 on each, so every weight is positive.
    """
    if model.boundaries is None or not (algebra := model.full_algebra).confluent:
        return False
    sums = [rule.replacement for rule in algebra.rules]
    return all(sums) and all(is_positive(value) for terms in sums for _, value in terms)
