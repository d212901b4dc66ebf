"""The paper's own ways to its weights, for any number of species.

Start with `counts.py`, for standard words and Z, and then `system.py`.

| Section | Construction | Module |
|---|---|---|
| 2.1, 2.2 | Pushing, and DE = D + E between the 2s | `two_species` |
| 2.3, 3.1 | Labelling a multiline queue; counting them | `multiline`, `queues` |
| 3.2 | The reverse algorithm | `ancestors` |
| 4.3 | The trace as a count of queue trajectories | `counters`, `traces` |

Past the paper, `patterns` and `pairs` give correlations by merging species, and `sampling` draws
exact samples at any q. At q = 0, `windows` sums short patterns over `tableaux`, at the cost that
`pattern_costs` estimates.
"""
