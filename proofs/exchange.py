"""The exchange relations of X_K(x) for every N and q, the Yang–Baxter equation, and the hats as a
derivative. Assumes δε = qεδ + 1 − q, δA = qAδ and Aε = qεA.
"""

from pathlib import Path

from tasep_algebra import certificate, derivation, verify

report = verify("all", q="q", spectral=True)
assert report.proved
derivation(report, "compact").save("exchange.tex")
Path("exchange.json").write_bytes(certificate(report).encode())
