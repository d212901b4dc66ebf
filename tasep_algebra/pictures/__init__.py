"""Pictures of queues, graphs, correlations, density profiles, simulated runs and phase diagrams.

Start with `kinds.py`, which says what each picture shows, and `figures.py`, which draws it.
`long_chains.py` computes the phases that `phase_figure.py` shades. `by_site.py` computes the
profiles and histories for `profile_figure.py` and `history_figure.py`.
"""
