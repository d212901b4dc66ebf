"""What the package writes for people to read, as text, LaTeX or PDF.

Start with `typeset/`, which says what a document is made of. `reports/` states each kind of result,
and `derivations/` gives the steps that lead to it.
"""
