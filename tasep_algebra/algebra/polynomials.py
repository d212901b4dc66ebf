"""Integer polynomials in named parameters, held by FLINT.

One parameter gets FLINT's dense type, which is several times faster than its sparse one.
"""

from collections.abc import Mapping
from functools import lru_cache
from typing import Any

Polynomial = Any  # flint.fmpz_poly or flint.fmpz_mpoly
Monomial = tuple[tuple[str, int], ...]  # (name, positive exponent), sorted by name


class Ring:
    """Z[names]. Names are sorted, so a leading term is the same in every larger ring."""

    def __init__(self, names: tuple[str, ...]) -> None:
        # Imported here so that work with plain numbers does not wait for FLINT to load.
        import flint

        self.names = names
        self.dense = len(names) == 1
        if self.dense:
            self._context: Any = flint.fmpz_poly
        else:
            self._context = flint.fmpz_mpoly_ctx.get(("x", len(names)), "lex")
        self.one = self.from_terms({(): 1})

    def from_terms(self, terms: Mapping[Monomial, int]) -> Polynomial:
        vectors = {
            tuple(dict(monomial).get(name, 0) for name in self.names): value
            for monomial, value in terms.items()
        }
        if not self.dense:
            return self._context.from_dict(vectors)
        degree = max((vector[0] for vector in vectors), default=0)
        return self._context([vectors.get((power,), 0) for power in range(degree + 1)])

    def convert(self, polynomial: Polynomial, source: "Ring") -> Polynomial:
        """A polynomial of a ring whose names are among ours."""
        if self.dense:
            return polynomial
        places = [self.names.index(name) for name in source.names]
        if not source.dense:
            return polynomial.project_to_context(self._context, dict(enumerate(places)))
        before, after = (0,) * places[0], (0,) * (len(self.names) - places[0] - 1)
        terms = enumerate(polynomial.coeffs())
        return self._context.from_dict({(*before, n, *after): value for n, value in terms if value})

    def shift(self, polynomial: Polynomial, offsets: Mapping[str, int]) -> Polynomial:
        """With each name replaced by itself plus its offset."""
        images = [self.from_terms({((n, 1),): 1, (): offsets.get(n, 0)}) for n in self.names]
        return polynomial(*images) if self.dense else polynomial.compose(*images)

    def terms(self, polynomial: Polynomial) -> dict[Monomial, int]:
        if self.dense:
            name = self.names[0]
            return {
                ((name, power),) if power else (): int(value)
                for power, value in enumerate(polynomial.coeffs())
                if value
            }
        return {
            tuple((n, int(e)) for n, e in zip(self.names, vector, strict=True) if e): int(value)
            for vector, value in polynomial.terms()
        }

    def degree(self, polynomial: Polynomial) -> int:
        return int(polynomial.degree() if self.dense else polynomial.total_degree())

    def bits(self, polynomial: Polynomial) -> int:
        """The size of the largest coefficient; of the leading one, if the type is sparse."""
        if self.dense:
            return int(polynomial.height_bits())
        return int(polynomial.leading_coefficient().bit_length())


@lru_cache(maxsize=256)
def ring(names: tuple[str, ...]) -> Ring:
    return Ring(names)
