"""Kinetic Monte Carlo for any `Chain`, in continuous time. Its floats enter no exact result.

Start at `experiment.py`, which chooses the times (`times.py`), runs independent replicas
(`replicas.py`), and says what could make their errors too small (`stationarity.py`, `classes.py`).
One replica is a `Trajectory`, which drives the compiled loops of `kernel.py` over the arrays of
`tables.py`. Only `options.py` and `result.py` can be imported without NumPy and Numba.
"""
