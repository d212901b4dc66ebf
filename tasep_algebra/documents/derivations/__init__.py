"""The steps behind each kind of result, as documents. Every step is worked out afresh.

Start with `rule_by_rule.py`, which makes the lines, and then `expressions.py`. The other files are
named for what they derive.
"""
