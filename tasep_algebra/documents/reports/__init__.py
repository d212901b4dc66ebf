"""The short report of each kind of result: what a command prints, and what Python shows.

Start with `results.py`.
"""
