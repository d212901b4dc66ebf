"""What a physicist asks of a stationary state, at one size, at every size, or as L → ∞.

Start with `routes/`, which lists the methods that give weights at one size. `series/` finds the
generating function of the normalization, `formulas/` finds formulas in the size, and `phases/`
finds the phase diagram.
"""
