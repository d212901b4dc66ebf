"""From rates alone to a proved ansatz. `search.py` lists what is tried, and in which order."""
