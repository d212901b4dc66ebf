"""Exact linear algebra over the scalars.

Start with `elimination.py`, for sparse systems. `null_vector.py` solves a Markov generator, and
`modular.py` finds ranks modulo a prime.
"""
