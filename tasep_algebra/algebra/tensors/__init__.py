"""Elements of an algebra and of its tensor powers, which are never expanded into terms.

Start with `element.py`. A tensor is stored as in `diagram.py`, and multiplied in `arithmetic.py`.
`power_algebra.py` is the exception: it writes a tensor as a sum of words.
"""
