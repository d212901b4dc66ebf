"""Model files, and the same tables given in Python.

Start with `reader.py`, which reads the TOML. `ansatz.py` makes an ansatz of its tables, with
`tables.py`, `end_relations.py` and `spectral.py`, and `writer.py` goes the other way.
"""
