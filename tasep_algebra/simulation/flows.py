"""What one move adds to the currents that a simulation reports.

Bond K is the one after site K. On an open chain, the bonds 0 and L are the two ends.
"""

from collections import Counter
from collections.abc import Sequence
from typing import Literal

from tasep_algebra.models.process import Sites

Region = Literal["bulk", "left", "right"]


def measured_bonds(length: int, ring: bool, bond: int | None) -> range:
    """Those over which the currents are averaged. One site has no inner bond, but two ends."""
    if bond is not None:
        return range(bond, bond + 1)
    if ring:
        return range(length)
    return range(1, length) if length > 1 else range(2)


def carried(before: Sites, after: Sites, region: Region, cuts: Sequence[int]) -> Counter[int]:
    """The net number of each state that goes to the right, summed over some bonds.

    A bond is given as a cut: the number of the move's sites before it. In the bulk only a
    permutation carries anything. What a move of an end adds or removes passes through that end.
    """
    flow: Counter[int] = Counter()
    if region == "bulk" and sorted(before) != sorted(after):
        return flow
    for cut in cuts:
        gained, lost = (
            (before[:cut], after[:cut]) if region == "right" else (after[cut:], before[cut:])
        )
        flow.update(gained)
        flow.subtract(lost)
    return flow
