"""Formulas for words such as 0^L: proved if `proofs.py` can, and otherwise fitted to exact values.

Start with `questions.py`, which has one function for each command. `fitting/` knows no particles:
it asks `exact_values.py` for numbers. `telling_sizes.py` says where a fit must be tested.
`result.py` is what a user gets, with the behaviour for large sizes from `asymptotics.py`.
"""
