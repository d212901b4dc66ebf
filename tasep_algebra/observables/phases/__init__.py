"""The currents and bulk densities of an open chain as L → ∞, region by region of its parameters.

Start with `methods.py`, which lists the ways to them, and `values.py`, which has what they return.

    bulk_curve.py      scalar hats and swaps: in the bulk the matrices act as numbers on a curve
    eigenvalues.py     finite matrices: the leading eigenvalue of C that both vectors see
    singularities.py   an algebraic Z(z): its nearest singularity
    evidence.py        the sweep at two lengths, for what those do not prove

`domain.py` keeps what is assumed of the parameters, `roots.py` solves for a point exactly,
`regions.py` writes inequalities, and `numerics.py` evaluates. `result.py` is what a user gets.
"""
