"""Certain digits for a chain of a million words, by floating-point solves and exact residuals.

Start with `refinement.py`, which has the bound on the error. It trusts `generator.py`, the chain on
its closed class, with `words.py` and `whole_numbers.py` beneath it. It does not trust
`floating.py`, which only proposes corrections. `state.py` and `tilted.py` answer the questions, and
`sector_matrix.py` hands the generator to users. `cost.py` refuses what is too large, and is the
only file that can be imported without SciPy.
"""
