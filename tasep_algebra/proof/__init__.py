"""Verdicts on identities and hat relations, the search for hats, and what others can check.

Start with `identities.py`, and then `verification.py`. `certificates.py` writes for `checker.py`.
`generating_functions/` sums the normalization of an open chain over every size.
"""
