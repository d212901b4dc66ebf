"""The public functions, where what a user gives becomes a value of the package.

Start with `weights.py` or `proofs.py`. Only here does code ask whether it was given the paper's
process or a model. The package's `__init__.py` lists every public name.
"""
