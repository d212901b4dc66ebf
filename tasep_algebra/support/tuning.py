"""The share of a limit that each side task may use, with the reason for its size.

A side task is one that the main job can do without, or one attempt among several. It gets a
fraction of a limit, so that raising the limit gives every task more room. Work is counted and
never timed, so these numbers give the same verdict on every machine.
"""

from typing import NamedTuple

from tasep_algebra.support.limits import STEPS_IN_A_SECOND, limit


class Share(NamedTuple):
    """The fraction 1/`parts` of the limit on work called `name`, which an optional task or a single
    attempt may use.
    """

    name: str
    parts: int

    def amount(self) -> int:
        """Return how many steps of work a task may use: the limit now in force divided by `parts`,
        and at least 1.

        The limit "seconds" is converted to steps first.
        """
        unit = STEPS_IN_A_SECOND if self.name == "seconds" else 1
        return max(1, limit(self.name) * unit // self.parts)


# ---- Algebras ----

# Every model is completed as it loads, so this must stay short. A later job may complete further.
COMPLETION_ON_LOADING = Share("steps", 8)
# Another order of the generators may give the rules at an end finitely many. Often none does.
ORDERS_OF_GENERATORS = Share("steps", 16)
# Longer words can force ⟨W|V⟩ = 0. Every matrix element pays for this look, so it is short.
LONGER_WORDS_AT_THE_ENDS = Share("steps", 100)
# A matrix of a model is expanded without the rules only to spare the result an assumption.
MATRIX_AS_WRITTEN = Share("steps", 100)

# ---- Proofs ----

# Hats of a higher degree are a fallback, after the scalar hats have had the whole limit.
HATS_OF_A_HIGHER_DEGREE = Share("steps", 8)
# The relations are proved already. A proof from the stated relations alone only assumes less.
PROOF_THAT_ASSUMES_LESS = Share("steps", 8)
# Every proof of hat relations ends with a look at whether short systems have nonzero weights.
NONZERO_WEIGHTS_AFTER_A_PROOF = Share("steps", 50)
# Knowing the degree of a claim only makes its certificate shorter.
DEGREE_OF_A_CLAIM = Share("steps", 20)

# ---- Identities for every n ----

# Most false claims fail at a small n, so a few values are tried before any search.
VALUES_BEFORE_AN_INDUCTION = Share("steps", 100)
# After the search, single values are all that is left to try.
VALUES_AFTER_AN_INDUCTION = Share("steps", 2)
# A later first value is looked for only to improve an error message.
LATER_FIRST_VALUE = Share("steps", 100)
# The sides are brought to a general form once, before the attempts.
SETTING_UP_AN_INDUCTION = Share("steps", 4)
# Several attempts follow each other, and one that runs away must not starve the next.
ATTEMPT_AT_AN_INDUCTION = Share("steps", 5)

# ---- Stationary states ----

# Each of several arguments for a single closed class is tried in turn.
ARGUMENT_FOR_ONE_CLASS = Share("steps", 10)
# A formula for every size can state one closed class as an assumption if the proof is cut off.
ONE_CLASS_AT_EVERY_SIZE = Share("steps", 8)
# A sector counts as small if it is listed in a moment, since listing it may be of no use.
LISTING_A_SMALL_SECTOR = Share("steps", 20)
# A sector whose estimated size is past a limit may really be small. The other choice is to refuse.
LOOK_AT_A_LARGE_SECTOR = Share("steps", 2)
# The least cost of a contraction in the paper's process. With more than two species of particles
# on few sites, a table of the whole sector is usually faster.
CONTRACTION_WITH_MANY_SPECIES = Share("steps", 2)
CONTRACTION_WITH_FEW_SPECIES = Share("steps", 200)
# The estimated cost of a pattern at q = 0 is rough, so it may prove far too low.
PATTERN_AT_ZERO = Share("work", 10)

# ---- From rates to an ansatz ----

# An algebra only speeds up the exact states of short chains, which can be found without it.
ALGEBRA_FOR_SHORT_CHAINS = Share("steps", 20)
# A choice of scalar hats is completed twice, with numbers and then with symbols.
COMPLETION_FOR_SCALAR_HATS = Share("steps", 4)
# An ansatz whose weights all vanish is no solution, so this look decides the verdict.
NONZERO_WEIGHTS_OF_A_SOLUTION = Share("steps", 2)
# Elimination adds special values to those that a common factor gives, and it can grow very fast.
ELIMINATION_FOR_SPECIAL_VALUES = Share("steps", 10)

# ---- Series, formulas and phases ----

# In a finite algebra a rational generating function must exist, so the search is worth its cost.
RATIONAL_SERIES_IN_A_FINITE_ALGEBRA = Share("steps", 2)
# In any other algebra there seldom is one, and the search is made for each of the two vectors.
RATIONAL_SERIES_IN_ANY_ALGEBRA = Share("steps", 40)
# Special values of the rates seldom make the matrix elements those of finite matrices.
FINITE_RANK_OF_A_SERIES = Share("steps", 10)
# A series is proved before it is compared with short chains. That only guards against our faults.
COMPARING_A_SERIES = Share("steps", 20)
# All the exact values and fits for one question share the limit "seconds".
SEARCH_FOR_A_FORMULA = Share("seconds", 1)
# After a value that cost so much, no larger system is tried: costs often double with each site.
COSTLY_VALUE_FOR_A_FIT = Share("seconds", 8)
# A fit needs about a hundred exact values.
ONE_VALUE_FOR_A_FIT = Share("work", 100)
# Several forms of a formula are fitted in turn.
ONE_FORM_OF_A_FIT = Share("steps", 2)
# Each phase is compared with the exact current of several long chains.
EVIDENCE_FOR_A_PHASE = Share("work", 100)

# ---- Pictures ----

# Simulated points can be drawn without the exact curve.
CURVE_UNDER_POINTS = Share("work", 10)
# A profile can be drawn without the dashed line for its bulk value.
STEPS_FOR_A_BULK_VALUE = Share("steps", 10)
WORK_FOR_A_BULK_VALUE = Share("work", 10)
