"""Every N with backward hops at any rate q. Assumes δε = qεδ + 1 − q, δA = qAδ and Aε = qεA."""

from pathlib import Path

from tasep_algebra import certificate, derivation, verify

report = verify("all", q="q")
assert report.proved
derivation(report, "compact").save("q_deformation.tex")
Path("q_deformation.json").write_bytes(certificate(report).encode())
