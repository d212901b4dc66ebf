"""Guess a formula for a function of some whole numbers from its exact values, and then test it.

Start with `search.py`, which lists the forms that are tried. Each form is a linear relation with
polynomial coefficients (`relations.py`). `terms.py` turns ratios of neighbouring values into
factorials, and `evidence.py` tests a formula on fresh values and finds the sizes for which it
holds. `region.py` defines the coordinates for sizes, which are called gaps.
"""
