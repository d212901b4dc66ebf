"""The letters of the algebra `quadratic` at q = 0."""

from tasep_algebra.algebra.presets import preset_algebra
from tasep_algebra.algebra.tensors.element import Element, named

_quadratic = preset_algebra("quadratic")

delta, epsilon, A, D, E = (named(_quadratic, name) for name in ("delta", "epsilon", "A", "D", "E"))
one = Element(_quadratic, 1)
