"""Documents, and how they are set as text, LaTeX and PDF.

Start with `blocks.py`, for what a document is made of, and then `document.py`. `phrases.py` has the
sentences and displays that reports and derivations share.
"""
