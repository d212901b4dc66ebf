"""The currents and bulk densities of an open chain as L → ∞, region by region of its parameters.

Start with `methods.py`, which lists the methods, and `values.py`, which has what they return.

    bulk_curve.py      scalar hats and swaps: in the bulk the matrices are replaced by numbers
    eigenvalues.py     finite matrices: the leading eigenvalue of C that both vectors overlap with
    singularities.py   an algebraic Z(z): its nearest singularity
    evidence.py        exact results for two long chains, which test a phase that is not proved

`domain.py` keeps what is assumed of the parameters, `roots.py` solves for a point exactly,
`regions.py` writes inequalities, `naming.py` names phases, and `numerics.py` evaluates formulas.
`result.py` is what a user gets.
"""
