"""Pictures. Start with `kinds.py`, which says what each shows; `figures.py` draws it.

`long_chains.py` gets what they show of phases, and `phase_figure.py` shades their regions.
`by_site.py` gets profiles and histories, for `profile_figure.py` and `history_figure.py`.
"""
