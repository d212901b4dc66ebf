"""Words, and the rules that bring them to normal form. Nothing here knows of particles.

A word is a product of generators. A rule is a relation solved for its largest word, such as DE → D
+ E, and a word is normal if no rule applies to it. An overlap is a word on which two rules compete
for the same letters; it resolves if both lead to the same normal form.

Start with `rules.py`, and then `algebra.py`. `completion.py` adds rules until every overlap
resolves, with `rule_sets.py`. `packed_power.py` is for high powers, and `origins.py` traces rules
back to the given relations.

`joint_reduction.py` reduces many overlaps at once, `by_words.py` or `by_prefixes.py`, and
`echelon.py` turns the results into rules. They compute with `packed_rules.py`, `packed_sums.py`,
`packed_quotients.py` and `numbering.py`.
"""

# In pickles of the first two releases, these classes belong to a module of this name.
from tasep_algebra.algebra.rewriting.rules import Multiple, Rule

__all__ = ["Multiple", "Rule"]
