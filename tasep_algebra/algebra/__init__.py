"""Noncommutative algebras and their tensor powers. Nothing here knows of particles.

Start with `rewriting/`, which brings words to normal form, and then `tensors/`. Their coefficients
come from `scalars/`, and `linear/` solves equations over them. `representations/` turns a product
into a number. `parsing/` reads what users type, and `notation/` prints it. `presets.py` has the
algebras of δ, ε and A.
"""
