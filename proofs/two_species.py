"""The nine hat relations for N = 2. Assumes δε = 1, δA = 0 and Aε = 0."""

from pathlib import Path

from tasep_algebra import A, Ansatz, D, E, certificate, derivation, verify

assert D * E == D + E and D * A == A and A * E == A

two = Ansatz(2)
assert two.X == (E, D, A)
assert two.hat == (-1, 1, 0)

report = verify(two)
assert report.proved
derivation(report, "compact").save("two_species.tex")
Path("two_species.json").write_bytes(certificate(report).encode())
