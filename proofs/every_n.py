"""The hat relations for every N, by induction. Assumes δε = 1, δA = 0 and Aε = 0."""

from pathlib import Path

from tasep_algebra import certificate, derivation, verify

report = verify("all", q=0)
assert report.proved
derivation(report, "compact").save("every_n.tex")
Path("every_n.json").write_bytes(certificate(report).encode())
