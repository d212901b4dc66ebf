"""Public functions that prove the hat relations, search for hats, examine rules, and write and
check certificates.
"""

import os
from functools import partial
from numbers import Number

from tasep_algebra.algebra.parsing.values import Scalar, read_whole
from tasep_algebra.algebra.presets import PRESETS, preset
from tasep_algebra.algebra.representations.finite_matrices import FiniteMatrices
from tasep_algebra.algebra.rewriting.algebra import Algebra
from tasep_algebra.api.model import NOT_SPECTRAL, Model, load_model
from tasep_algebra.paper.hierarchy import Hierarchy, paper_hierarchy
from tasep_algebra.paper.level import Ansatz
from tasep_algebra.paper.verification import HierarchyVerification, verify_level, verify_levels
from tasep_algebra.proof.confluence import Confluence, examine
from tasep_algebra.proof.exchange import verify_spectral_model
from tasep_algebra.proof.hat_search import ADVICE, search_hats
from tasep_algebra.proof.identities import Proof
from tasep_algebra.proof.verification import HatSearch, Verification, verify_model
from tasep_algebra.support.errors import (
    InputError,
    LimitError,
    Rejected,
    TasepAlgebraError,
    quoted,
    suggestion,
)
from tasep_algebra.support.files import Path, read_text
from tasep_algebra.support.limits import computation, limit, stack_room
from tasep_algebra.support.parallel import Executor

METHODS = ("direct", "induction")


def _resolve(
    subject: int | Ansatz | Model | Path, q: Scalar | None = None, algebra: str | None = None
) -> Ansatz | Model:
    """Return the multispecies ASEP's ansatz for a number of species, or the model for a path or an
    example's name. An ansatz or a model is returned as it is.
    """
    if isinstance(subject, int | Number):
        return Ansatz(read_whole(subject, "the number of species", 0), q, algebra or "quadratic")
    if q is not None or algebra is not None:
        raise InputError(
            "q and algebra go with a number of species; an ansatz or model has its own"
        )
    if isinstance(subject, str | os.PathLike):
        return load_model(subject)
    if not isinstance(subject, Ansatz | Model):
        raise InputError("give a number of species, an Ansatz, a Model or the path of a model file")
    return subject


def verify(
    subject: int | Ansatz | Model | Hierarchy | Path,
    *,
    q: Scalar | None = None,
    algebra: str | None = None,
    method: str | None = None,
    executor: Executor | None = None,
    spectral: bool = False,
) -> Verification:
    """Prove or refute the hat relations, or the exchange relations.

    Args:
        subject: A number of species; "all", for which q is a symbol unless it is given; an
            `Ansatz`; a `Model`; or the path or name of a model. Hats that a model lacks are
            searched for.
        q: With a number of species: a number, text such as "1/3", or a name.
        algebra: With a number of species: "quadratic", "DEA" or "standard".
        method: "direct" or "induction". The default is direct up to six species.
        executor: A `concurrent.futures.Executor` that shares out the work.
        spectral: Prove the exchange relations of X_K(x), the Yang–Baxter equation, and that the
            derivative gives the hats. An `Ansatz` or `Model` with a spectral parameter implies it.

    Returns:
        A result with `verdict`, `proved`, `relations`, `boundaries`, `cases`, `nonzero`, `notes`
        and `conditions`. With a spectral parameter, its `exchange` has `yang_baxter`, `derivative`,
        and a model's `hats` as another such result. It is true only if all of that was proved.

    Raises:
        InputError: The model has no matrices or no rates, or its relations force 1 = 0.
        LimitError: The work is past a limit; see `set_limits`.

    Example:
        >>> verify(3).proved
        True
    """
    if method is not None and method not in METHODS:
        raise InputError(f"unknown method {quoted(method)}{suggestion(method, METHODS)}")
    if isinstance(subject, str) and subject == "all":
        symbolic = q is None and algebra != "standard"
        subject = paper_hierarchy(preset(algebra or "quadratic", "q" if symbolic else q), spectral)
    elif not isinstance(subject, Hierarchy):
        subject = _resolve(subject, q, algebra)
    if spectral and isinstance(subject, Ansatz) and not subject.is_spectral:
        subject = Ansatz.of(paper_hierarchy(subject.algebra, spectral), subject.species)
    if isinstance(subject, Hierarchy):
        return verify_levels(subject, method)
    if isinstance(subject, Ansatz):
        return verify_level(subject, method, executor)
    if method == "induction":
        raise InputError("induction is over the paper's species; a model is verified directly")
    if spectral and not subject.is_spectral:
        raise InputError(NOT_SPECTRAL)
    return (verify_spectral_model if subject.is_spectral else verify_model)(subject, executor)


@computation(ADVICE)
def find_hats(
    subject: int | Ansatz | Model | Path,
    degree: int | None = None,
    *,
    q: Scalar | None = None,
    algebra: str | None = None,
) -> HatSearch:
    """Search for hat matrices that prove the given matrices stationary, and verify them.

    Args:
        subject: A number of species, an `Ansatz`, a `Model`, or the path or name of a model.
        degree: Search all tensors with at most this many letters in each tensor factor. The default
            is to search the monomials of the matrices, and for tensors on an open chain then
            degree 1.
        q: With a number of species: a number, text such as "1/3", or a name.
        algebra: With a number of species: "quadratic", "DEA" or "standard".

    Returns:
        A result with `found`, `hats`, `freedom`, and the `model` with its hats. It is true only if
        hats were found.

    Raises:
        InputError: The model has no matrices or no rates.
        LimitError: The work is past a limit, or unfinished rules leave the search undecided.

    Example:
        >>> find_hats("defect", 0).hats
        {'0': -1, '1': 1, '2': 0}
    """
    degree = None if degree is None else read_whole(degree, "the degree", 0)
    model = _resolve(subject, q, algebra)
    model = model if isinstance(model, Model) else Model.of(model.model)
    model.algebra.require_consistent()
    found = search_hats(model, degree)
    if found is None and degree is None and model.slots > 1 and model.boundaries:
        # The hat of a product of lanes has a scalar in one slot, as none of the matrices has.
        found, degree = search_hats(model, 1), 1
    if found is None:
        return HatSearch(model, degree)
    solved = model.changed(hat=found[0])
    if not (verification := verify_model(solved, weigh=False)):
        raise TasepAlgebraError("the hats that were found fail verification; please report this")
    return HatSearch(solved, degree, found[1], verification)


@computation()
def confluence(subject: Algebra | Model | Path) -> Confluence:
    """Examine whether an algebra's rewriting rules give every expression a unique normal form.

    This is decided on their overlaps, the words in which two rules apply to shared letters.

    Args:
        subject: An algebra, the name of a preset, a `Model`, or the path or name of a model.

    Returns:
        A result with `overlaps`, the `dimension` if it is finite, and `verdict`: "confluent",
        "completed", "undecided" or "inconsistent". It is true for the first two.

    Raises:
        InputError: The file cannot be read.
        LimitError: The work is past a limit; see `set_limits`.

    Example:
        >>> confluence("quadratic").verdict
        'confluent'
    """
    if isinstance(subject, str) and subject in PRESETS:
        subject = preset(subject)
    algebra = subject if isinstance(subject, Algebra) else _resolve(subject).algebra
    if isinstance(algebra, FiniteMatrices):
        raise InputError("finite matrices have no rules, and so no overlaps; use verify")
    return examine(algebra)


@stack_room
def certificate(result: Verification | Proof) -> str:
    """Return a proof as a certificate, which the independent checker can replay.

    A direct proof for the multispecies ASEP that is too large to expand is certified by induction.

    Args:
        result: A proved result of `verify` or `prove`.

    Returns:
        JSON text that the checker has accepted.

    Raises:
        InputError: Nothing was proved, or the identity has a trace or a bracket.
        LimitError: The checker cannot replay the proof within its limits.

    Example:
        >>> '"kind": "identity"' in certificate(prove("DE = D + E"))
        True
    """
    from tasep_algebra.paper.exports import hierarchy_document, is_certified_by_induction
    from tasep_algebra.proof.certificates import checked_text, identity_document, model_document

    if not isinstance(result, Verification | Proof) or not result.proved:
        raise InputError("only a proved result of verify or prove has a certificate")
    if isinstance(result, Proof):
        from tasep_algebra.proof.induction.certificate import for_all_document
        from tasep_algebra.proof.induction.claims import ProofForAll

        if isinstance(result, ProofForAll):
            return checked_text(for_all_document(result))
        return checked_text(identity_document(result))
    if isinstance(result, HierarchyVerification) and is_certified_by_induction(result):
        return checked_text(hierarchy_document(result))
    return checked_text(model_document(result))


def check(path: Path) -> str:
    """Check a certificate with the independent checker.

    Args:
        path: The certificate's file.

    Returns:
        The statement that it proves. Read it: the checker confirms just that.

    Raises:
        Rejected: The certificate does not prove its claim.
        InputError: The file cannot be read.
        LimitError: The work is past a limit; see `set_limits`.

    Example:
        >>> from pathlib import Path
        >>> _ = Path("c.json").write_text(certificate(prove("DE = D + E")))
        >>> check("c.json").splitlines()[-1]
        '  D * E = D + E'
    """
    from tasep_algebra import checker

    try:
        return checker.check_text(read_text(path), limit("steps"))
    except checker.Rejected as error:
        raise Rejected(f"rejected: {error}") from None
    except checker.TooLarge as error:
        raise LimitError(f"stopped, with no verdict: {error}") from None


def form_program(subject: Ansatz | Model) -> str:
    """Return a FORM program that checks the hat or exchange relations, as a second opinion.

    Args:
        subject: An `Ansatz`, or a `Model` with hats or with a spectral parameter.

    Returns:
        The program. It prints PROVED, or FAILS for each relation that fails and then REFUTED.

    Raises:
        InputError: The subject is neither of those.
        LimitError: The work is past a limit; see `set_limits`.

    Example:
        >>> "PROVED" in form_program(Ansatz(2))
        True
    """
    from tasep_algebra.paper.exports import recursion_in_form
    from tasep_algebra.proof.form_program import program_text

    if not isinstance(subject, Ansatz | Model):
        raise InputError("a FORM program checks one N or one model, not every N")
    if subject.spectral:
        return program_text(subject.spectral)
    if isinstance(subject, Ansatz):
        return program_text(subject.model, partial(recursion_in_form, subject))
    return program_text(subject)
