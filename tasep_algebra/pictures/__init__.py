"""Pictures. Start with `kinds.py`, which says what each shows; `figures.py` draws it."""
