"""Words, and the rules that bring them to normal form. Nothing here knows of particles.

Start with `rules.py`, and then `algebra.py`. `completion.py` adds rules until every overlap
resolves, with `rule_sets.py`. `packed_power.py` is for high powers.

`joint_reduction.py` reduces many overlaps at once, `by_words.py` or `by_prefixes.py`, and
`echelon.py` turns the results into rules. They compute with `packed_rules.py`, `packed_sums.py`,
`packed_quotients.py` and `numbering.py`.
"""

# In pickles of the first two releases, these classes belong to a module of this name.
from tasep_algebra.algebra.rewriting.rules import Multiple, Rule

__all__ = ["Multiple", "Rule"]
