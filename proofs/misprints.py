"""Three misprints, and what is right. Assumes δε = 1, δA = 0 and Aε = 0."""

from pathlib import Path

from tasep_algebra import certificate, derivation, distribution, prove

# Section 4.4: the second condition for N = 2 has its sign reversed.
printed = prove("X_1 X_2 = Xhat_2 X_1 - Xhat_1 X_2", species=2)
mended = prove("X_1 X_2 = Xhat_1 X_2 - Xhat_2 X_1", species=2)
assert printed.verdict == "refuted" and mended.proved

# Section 4.3: the action found for τ = 0 is called that of X_1, but is that of X_0.
action = "ε ⊗ 1 ⊗ D + 1 ⊗ ε ⊗ A + 1 ⊗ 1 ⊗ E"
assert prove(f"X_1 = {action}", species=3).verdict == "refuted"
assert prove(f"X_0 = {action}", species=3).proved

# Section 3.2: with N read for K in step (i) and at the end of step (ii), the algorithm is right.
assert (
    distribution("012340", method="ancestors").rows == distribution("012340", method="markov").rows
)

(derivation(printed, "compact") + derivation(mended, "compact")).save("misprints.tex")
Path("misprints.json").write_bytes(certificate(mended).encode())
