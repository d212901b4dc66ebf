"""The result of `prove` for a text that holds several equations."""

from collections.abc import Sequence
from dataclasses import dataclass, fields

from tasep_algebra.proof.identities import Proof
from tasep_algebra.proof.verdicts import Verdict

_WORST_FIRST = (Verdict.REFUTED, Verdict.UNDECIDED, Verdict.PROVED)


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class JointProof(Proof):
    """It is proved only if all its `parts` are, and it assumes all that they assume.

    Its sides and residual are those of the first part with the worst verdict.
    """

    parts: tuple[Proof, ...]


def joint_proof(parts: Sequence[Proof]) -> JointProof:
    deciding = min(parts, key=lambda part: _WORST_FIRST.index(part.verdict))
    values = {field.name: getattr(deciding, field.name) for field in fields(Proof)}
    for name in ("nonzero", "notes"):
        values[name] = tuple(dict.fromkeys(x for part in parts for x in getattr(part, name)))
    return JointProof(**values, parts=tuple(parts))
