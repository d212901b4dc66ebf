"""Expressions as text, LaTeX and SymPy, in and out."""
