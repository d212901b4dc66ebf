"""Elements of an algebra and of its tensor powers, which are never expanded into terms.

Start with `element.py`. A tensor is stored as in `diagram.py`, and multiplied in `arithmetic.py`.
"""
