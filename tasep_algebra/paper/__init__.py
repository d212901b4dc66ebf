"""All that belongs to the paper of Evans, Ferrari and Mallick, arXiv:0807.0327.

| Section | Construction | Module |
|---|---|---|
| 2.1, 2.2 | Pushing, and DE = D + E between the 2s | `two_species` |
| 2.3, 3.1 | Labelling a multiline queue; counting them | `multiline`, `queues` |
| 3.2 | The reverse algorithm | `ancestors` |
| 4.1 | δ, ε and A, and their explicit matrices | `algebras`, `representation` |
| 4.3 | The trace as a count of queue trajectories | `counters`, `traces` |
| 5 | The blocks a_KM, one N's matrices, the proof for all | `hierarchy`, `level`, `induction` |

Past the paper, `hierarchy` has the R-matrix, and `asep_polynomials` the traces of X_K(x).
"""
