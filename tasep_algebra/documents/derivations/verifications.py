"""Choose the derivation of a verification, by its kind of relation and its method."""

from tasep_algebra.documents.derivations.relations import direct_derivation
from tasep_algebra.documents.typeset.document import Detail, Document
from tasep_algebra.paper.verification import HierarchyVerification
from tasep_algebra.proof.verification import Exchange, Verification


def verification_derivation(report: Verification, detail: Detail) -> Document:
    """Return the written proof behind a verification, of hat or exchange relations, directly or by
    induction.
    """
    match report:
        case HierarchyVerification(exchange=Exchange()):
            from tasep_algebra.documents.derivations.exchange import hierarchy_exchange_derivation

            return hierarchy_exchange_derivation(report, detail)
        case HierarchyVerification(method="induction"):
            from tasep_algebra.documents.derivations.induction import induction_derivation

            return induction_derivation(report, detail)
        case Verification(exchange=Exchange()):
            from tasep_algebra.documents.derivations.exchange import model_exchange_derivation

            return model_exchange_derivation(report, detail)
    return direct_derivation(report, detail)
