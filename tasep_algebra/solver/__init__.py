"""Find and prove an ansatz from the rates alone.

Start with `search.py`, which lists what is tried and in which order. Each search returns an
`Attempt`, and learns from the exact states of `short_systems.py`. `special_values.py` finds the
values of the parameters at which to search again.
"""
