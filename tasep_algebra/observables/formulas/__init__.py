"""Formulas for systems whose sizes are letters, such as 0^L. A formula is proved if `proofs.py` can
prove it, and is otherwise fitted to exact values.

Start with `questions.py`, which has one function for each command. `fitting/` knows nothing of
particles: it asks `exact_values.py` for numbers. `telling_sizes.py` says at which sizes a fit must
be tested. `result.py` is what a user gets, with the behaviour for large sizes from
`asymptotics.py`.
"""
