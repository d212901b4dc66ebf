"""Verdicts on identities and hat relations, the search for hats, and certificates of proofs.

Start with `identities.py`, and then `verification.py`. `certificates.py` writes for `checker.py`,
and `induction/` proves identities for every n.
"""
