"""The generating function of the normalization of an open chain.

It is Z(z) = Σ z^L ⟨W|C^L|V⟩ = ⟨W|(1 − zC)⁻¹|V⟩, where C is a sum of the chain's matrices. A
*bracket* is a matrix element ⟨W|…|V⟩. Start with `methods.py`, which lists the methods, and
`values.py`, which has what they return.

    rational.py        C spans a finite space on one of the vectors
    algebraic.py       1 − zC has linear factors: `factors.py` finds them, `curve.py` solves for
                       their coefficients, `ends.py` puts their inverses between ⟨W| and |V⟩, and
                       `equations.py` eliminates the coefficients
    commutators.py     a commutator with C is linear in C, as in the symmetric process
    tensor_slots.py    C is a tensor product, of factors that these methods serve
    special_values.py  an infinite algebra has finite matrices, at these values of its parameters

`letters.py` reads from the rules what these methods need. `recurrences.py` goes from an equation to
a recurrence for Z_L, and `lagrange.py` to a sum. `result.py` is what a user gets. `closed_forms/`
proves formulas in the sizes from all this.
"""
