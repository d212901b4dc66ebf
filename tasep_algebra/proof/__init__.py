"""Proofs of identities and hat relations, the search for hats, and certificates."""
