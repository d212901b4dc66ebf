"""The numbers and matrices that the paper works out. Assumes the Fock representation."""

from fractions import Fraction

from sympy import Matrix, diag, zeros

from tasep_algebra import (
    A,
    Ansatz,
    D,
    E,
    ancestors,
    derivation,
    distribution,
    finite_section,
    queue_trajectories,
    reduce,
    weigh,
    weight,
)

# Sections 2.1 and 2.2: pushing and reduction give the same ω.
for string, letters, omega in [("10", "DE", 2), ("110", "DDE", 3), ("1010", "DEDE", 5)]:
    assert reduce(f"<0|{letters}|0>") == weight("2" + string, method="pushing") == omega

first, second, third = weigh(["0210", "0211021", "2103"])
assert (first.weight, first.probability) == (3, Fraction(3, 24))
assert (second.weight, second.probability) == (6, Fraction(6, 735))

# Section 3.2.
assert ancestors("2103") == ["2100", "0120", "2010", "0210"]
assert [weight(word) for word in ancestors("2103")] == [3, 1, 2, 3]
assert third.weight == 9

# Sections 2.3, 3.1 and 4.3: the constructions give the stationary state of the chain.
for method in ("trace", "ancestors", "queues"):
    assert distribution("21030", method=method).rows == distribution("21030", method="markov").rows
assert len(queue_trajectories("2103")) == 9

# Section 4.2: the block forms, cut to two rows and columns at each depth.
d, e, a = (finite_section(letter, 2) for letter in (D, E, A))
F, G, H = diag(d, d), Matrix([[e, zeros(2)], [a, e]]), Matrix([[a, e], [zeros(2), a]])
assert [finite_section(matrix, 2) for matrix in Ansatz(3).X] == [
    Matrix([[G, zeros(4)], [F, G]]),
    Matrix([[F, G], [zeros(4), F]]),
    diag(H, zeros(4)),
    diag(e, zeros(6)),
]

opening, *others = (derivation(w, "compact") for w in (*weigh(["21010"]), first, second, third))
sum(others, start=opening).save("worked_examples.tex")
