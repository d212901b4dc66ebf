"""Proved formulas in the sizes, for products such as ⟨W|C^(i−1) D C^(L−i)|V⟩ on an open chain.

A vector *absorbs* a power X^n if X^n acts on it as a combination of the first few powers of X.
Start with `brackets.py`, which lists the methods.

    products.py        ⟨W| and |V⟩ absorb the powers that span a finite space on them
    shifts.py          what is left is a power of C = ΣX, perhaps after commuting, and so gives Z_L
    normalization.py   Z_L from its generating function: one of the next two, or Lagrange's sum
    exponentials.py    the solution of a recurrence with constant coefficients
    hypergeometric.py  the solution of a recurrence of first order

`terms.py` has the formula that they build, and the conditions that they collect.
"""
