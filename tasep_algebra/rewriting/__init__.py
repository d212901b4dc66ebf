"""Words, and the rules that bring them to normal form. Nothing here knows of particles.

Start with `rules.py`, and then `algebra.py`. `completion.py` adds rules until every overlap
resolves, with `rule_sets.py` and `joint_reduction.py`. `packed_power.py` is for high powers.
"""
