"""How an algebra acts on vectors, and what turns a product into a number.

Start with `contraction.py`: the trace on a ring, or ⟨W|…|V⟩ on an open chain. It has three sources:

- the relations alone: `boundaries.py`, `modules.py` and `linear_forms.py`
- *finite matrices*, which a model gives by their rows: `finite_matrices.py`
- the *Fock representation* of the presets, by infinite matrices: `fock.py`
"""
