"""The ways to a stationary state. Start with `catalogue.py`, which lists them.

Each other file ends in one or more values of `weights.choice.Route`. `markov.py` is the shortest.
"""
