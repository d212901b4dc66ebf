"""How mathematics is written: the syntax tree, and its way out as text and LaTeX.

Start with `syntax.py`. `formulas.py` and `display.py` turn values into trees, and `printer.py` sets
them. `spelling.py` is for names, and `configurations.py` for the words of a particle system.
"""
