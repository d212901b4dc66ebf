"""Exact scalars, which all commute: integers, fractions and rational functions of parameters.

Start with `coefficients.py`. `rational_function.py` and `polynomials.py` hold parameters in FLINT,
`balls.py` gives decimals whose digits are certain, and `sums.py` adds like terms.
`calculus.py` and `power_series.py` treat a scalar as a function of some of its parameters.
`flint_types.py` describes FLINT's types to the type checker.
"""
