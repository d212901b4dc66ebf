"""From what users type to syntax trees and values. No text is ever evaluated as Python.

Start with `parser.py`, which has the grammar. A text passes through `latex_input.py`, `lexer.py`,
the parser and `evaluate.py`. `values.py` reads scalars and algebras with them.
"""
