"""Expressions with n in them, as polynomials in letters and in atoms such as εᵐ, qᵐ and m!.

To see how one becomes the other, start with `unfolding.py`.
"""
