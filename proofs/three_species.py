"""The sixteen hat relations for N = 3. Assumes δε = 1, δA = 0 and Aε = 0."""

from pathlib import Path

from tasep_algebra import Ansatz, certificate, derivation, find_hats, load_model, verify

# The example file holds the formulas of sections 4.2 and 4.4; the ansatz comes from section 5.
printed, three = load_model("three-species"), Ansatz(3)
assert tuple(printed.X.values()) == three.X
assert tuple(printed.hat.values()) == three.hat

assert not find_hats(three, degree=0).found

report = verify(three)
assert report.proved
derivation(report, "compact").save("three_species.tex")
Path("three_species.json").write_bytes(certificate(report).encode())
