"""Small services that every other part uses. Nothing here knows any mathematics.

Start with `errors.py` and `limits.py`. `tuning.py` gives side tasks their shares of the limits.
`hooks.py` is the one way by which a low part calls a high one, and `old_pickles.py` finds the
classes that stored pickles name.
"""
