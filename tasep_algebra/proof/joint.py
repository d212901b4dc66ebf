"""The result of `prove` for a text that holds several equations."""

from collections.abc import Sequence
from dataclasses import dataclass, fields

from tasep_algebra.proof.identities import Proof
from tasep_algebra.proof.verdicts import weakest


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class JointProof(Proof):
    """The result of `prove` for several equations, with the proof of each in `parts`.

    It is proved only if all its parts are, and it assumes all that they assume. Its sides and
    residual are those of the first part with the worst verdict.

    Example:
        >>> [part.verdict for part in prove("D E = D + E, D E = E D").parts]
        ['proved', 'refuted']
    """

    parts: tuple[Proof, ...]


def joint_proof(parts: Sequence[Proof]) -> JointProof:
    """Combine the results for several equations into one, which has the worst of their verdicts."""
    verdict = weakest(part.verdict for part in parts)
    deciding = next(part for part in parts if part.verdict == verdict)
    values = {field.name: getattr(deciding, field.name) for field in fields(Proof)}
    for name in ("nonzero", "notes"):
        values[name] = tuple(dict.fromkeys(x for part in parts for x in getattr(part, name)))
    return JointProof(**values, parts=tuple(parts))
