"""The methods (routes) that find a stationary state. Start with `catalogue.py`, which lists them.

Each other file ends in one or more values of `stationary.choice.Route`. A route that applies to a
question makes an *offer*, which holds its estimated cost, and the cheapest offer is tried first.
"""
