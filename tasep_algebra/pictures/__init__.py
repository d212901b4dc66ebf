"""Pictures. Start with `kinds.py`, which says what each shows; `figures.py` draws it.

`long_chains.py` gets what they show of phases, and `phase_figure.py` shades their regions.
"""
