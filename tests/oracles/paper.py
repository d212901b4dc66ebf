"""The formulas of sections 4.2 and 4.4 of arXiv:0807.0327, typed in."""

from tasep_algebra import A, D, E, delta, epsilon, one, tensor

X = (
    tensor(one, one, E) + tensor(one, epsilon, A) + tensor(epsilon, one, D),
    tensor(one, one, D) + tensor(delta, epsilon, A) + tensor(delta, one, E),
    tensor(A, one, A) + tensor(A, delta, E),
    tensor(A, A, E),
)
HATS = (
    -X[0] + tensor(epsilon - one, one, one),
    tensor(one - delta, one, one),
    -tensor(A, delta, one),
    -tensor(A, A, one),
)
RATES = {f"{K} {J} -> {J} {K}": 1 for K, J in [(1, 0), (2, 0), (3, 0), (1, 2), (1, 3), (2, 3)]}
