"""Stationary states of any process, and the weights, profiles and currents that follow from them.

Start with `system.py`: a question about a configuration (a word) goes to its `Sector`, `choice.py`
picks a method (a route), and the route makes a `StationaryState` that answers. `weighing.py`,
`profiles.py` and `currents.py` ask the questions. The routes are in `observables/routes/`, and draw
on `markov.py`, `sparse/` and `sweep/`. `cumulants.py` has the recurrence for the fluctuations of a
current, and `simulation/` has kinetic Monte Carlo.
"""
