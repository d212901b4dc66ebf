"""All that belongs to the paper of Evans, Ferrari and Mallick, arXiv:0807.0327.

Start with `hierarchy.py`, which can be read beside section 5.

| Section | Construction | Module |
|---|---|---|
| 2, 3, 4.3 | Weights, by queues and by traces | `weights/` |
| 4.1 | δ, ε and A | `algebra/presets.py`, outside this folder |
| 5 | The blocks a_KM, one N's matrices, the proof for all | `hierarchy`, `level`, `induction` |

Past the paper, `hierarchy` has the R-matrix, and `asep_polynomials` the traces of X_K(x).
"""
