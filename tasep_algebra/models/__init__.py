"""Immutable values: a particle system, an ansatz for it, and the relations that it must obey.

Start with `process.py`, then `ansatz.py` and `relations.py`. `chain.py` puts the moves on sites,
builds the Markov graph, and defines the currents of the sums that `quantities.py` lists.
`uniqueness.py` decides whether the conserved quantities fix the closed class, `forbidden.py` finds
the words that no move creates, and `r_matrix.py` is for a spectral parameter.
"""
