"""The derivation of a generating function, by whichever method found it."""

from collections.abc import Sequence

from tasep_algebra.algebra.linear.elimination import CONSTANT
from tasep_algebra.algebra.notation.display import element_formula
from tasep_algebra.algebra.notation.formulas import (
    coefficient_formula,
    factored_sum,
    scaled,
    signed_sum,
)
from tasep_algebra.algebra.notation.syntax import (
    Binary,
    Bracket,
    Expr,
    Identity,
    Letter,
    Matrix,
    Number,
    Parameter,
    Product,
    Tensor,
    power_of,
    product_of,
    sum_of,
)
from tasep_algebra.algebra.parsing.scope import Scope
from tasep_algebra.algebra.representations.boundaries import BRA, KET
from tasep_algebra.algebra.scalars.coefficients import Coefficient
from tasep_algebra.algebra.scalars.rational_function import parameter
from tasep_algebra.documents.derivations.expressions import expression_displays
from tasep_algebra.documents.derivations.premises import bracket_rules, preamble
from tasep_algebra.documents.derivations.process import model_process
from tasep_algebra.documents.derivations.rule_by_rule import replayed
from tasep_algebra.documents.reports.series import (
    closed_form_lines,
    equation_blocks,
    of_z,
    provisos,
    recurrence_blocks,
    series_report,
    term,
)
from tasep_algebra.documents.typeset.blocks import (
    Block,
    Display,
    Equation,
    Line,
    letters_of,
    listed,
    say,
)
from tasep_algebra.documents.typeset.document import Detail, Document
from tasep_algebra.documents.typeset.phrases import boundary_lines, definitions, vectors
from tasep_algebra.observables.series.factors import factor
from tasep_algebra.observables.series.letters import Side
from tasep_algebra.observables.series.result import Series
from tasep_algebra.observables.series.values import (
    Commutator,
    Factored,
    FiniteSpace,
    GeneratingFunction,
    Problem,
    Representation,
    SlotBySlot,
    Symbols,
)
from tasep_algebra.proof.identities import Proof, decide


def series_derivation(result: Series, detail: Detail) -> Document:
    """Return the derivation of a generating function, or only its report if none was found."""
    if result.found is None:
        return series_report(result)
    blocks = [*model_process(result.model), *setting_blocks(result.problem)]
    blocks += _solution(result.problem, result.found, detail)
    title = ["The generating function of ", result.model.name]
    return Document(title, [*blocks, *provisos(result)], wrap=True)


def _solution(problem: Problem, found: GeneratingFunction, detail: Detail) -> list[Block]:
    """Return the steps of whichever method found a generating function, followed by its closed form
    and recurrence.
    """
    symbols, argument = problem.symbols, found.argument
    match argument:
        case FiniteSpace():
            blocks = _finite_space(problem, argument)
        case Representation():
            blocks = [*_matrices(problem, argument), *_finite_space(problem, argument.space)]
        case Factored():
            blocks = factor_blocks(problem, argument, detail) + _from_the_curve(found, symbols)
        case Commutator():
            blocks = _commutator(problem, argument, detail)
        case SlotBySlot():
            blocks = _slots(problem, argument, detail)
    if found.closed and not isinstance(argument, Factored):
        blocks.append(Display(closed_form_lines(found.closed, symbols)))
    return blocks + (recurrence_blocks(found.recurrence, symbols, True) if found.recurrence else [])


def _from_the_curve(found: GeneratingFunction, symbols: Symbols) -> list[Block]:
    """Return the last steps for an algebraic generating function: its closed form if it has one,
    its polynomial equation, and why its terms obey a recurrence.
    """
    assert isinstance(found.argument, Factored) and found.equation is not None
    blocks: list[Block] = []
    if found.closed:
        lines = closed_form_lines(found.closed, symbols)
        new = (
            lines[1:] if found.closed.root and found.closed.function == found.argument.Z else lines
        )
        blocks += [say("The solution that is a power series has"), Display(new or lines)]
    how = say(
        "The derivatives of an algebraic function span a finite space over the rational functions. "
        "So it obeys a linear differential equation, which is a recurrence for its terms."
    )
    return [
        *blocks,
        *equation_blocks(found.equation, symbols, True),
        *[how] * bool(found.recurrence),
    ]


def _matrices(problem: Problem, found: Representation) -> list[Block]:
    """Return the passage that states the finite matrices which satisfy all the relations at special
    values of the rates.
    """
    pairs = zip(problem.model.algebra.generators, found.generators, strict=True)
    return [
        say("At these values, all the relations hold for the finite matrices"),
        Display([Line(Letter(name), element_formula(matrix)) for name, matrix in pairs]),
        *vectors(found.model.boundaries),
        say("So these give every bracket that the relations fix."),
    ]


def _slots(problem: Problem, found: SlotBySlot, detail: Detail) -> list[Block]:
    """Return the steps for a model whose matrices add up to a tensor product, so that the
    normalization on L sites is a product, with one factor for each tensor factor.
    """
    C, Z_L = _C(problem), term(problem.symbols)
    product = Tensor(tuple(element_formula(alone.C) for alone, _ in found.slots))
    blocks: list[Block] = [
        say("Here ", Equation(C, product), ", so ", Z_L, " has a factor for each slot.")
    ]
    for number, (alone, function) in enumerate(found.slots, 1):
        problems = [(other.C, other.model.boundaries) for other, _ in found.slots]
        if (first := problems.index(problems[number - 1]) + 1) < number:
            blocks.append(say(f"Slot {number} is like slot {first}."))
            continue
        its_own = Equation(C, alone.C_formula), Equation(alone.C_formula, element_formula(alone.C))
        blocks.append(say(f"For slot {number} alone, let ", *listed(its_own), "."))
        if (ends := alone.model.boundaries) and ends.slot is not None and boundary_lines(ends):
            blocks += [say("Its own vectors obey"), Display(boundary_lines(ends))]
        blocks += _solution(alone, function, detail)
    return [*blocks, say("The recurrences of the slots give one for their product.")]


def _C(problem: Problem) -> Letter:
    """Return a letter for the sum of the matrices: C, or another if the model has taken that
    name.
    """
    taken = letters_of(problem.model.algebra)
    return Letter(next((name for name in "CMTKG" if name not in taken), "C'"))


def _power(base: Expr, exponent: Coefficient) -> Expr:
    """Return the formula base^exponent, unsimplified."""
    return Binary("power", base, coefficient_formula(exponent))


def _against(side: Side, expr: Expr) -> Expr:
    """Return ⟨W|expr for the left side, or expr|V⟩ for the right side."""
    return Bracket("bra" if side == "left" else "ket", expr)


def _one_minus_zC(problem: Problem) -> Expr:
    """Return the formula 1 − zC, in which z is the variable of the generating function and C is the
    sum of the matrices.
    """
    return sum_of([(1, Number(1)), (-1, Product((Parameter(problem.symbols.z), _C(problem))))])


def setting_blocks(problem: Problem) -> list[Block]:
    """Return the passage that states the rewriting rules and the matrices, and defines the
    generating function Z(z) = ⟨W|(1 − zC)⁻¹|V⟩, in which C is the sum of the matrices.
    """
    model, symbols, C = problem.model, problem.symbols, _C(problem)
    Z_L = Equation(term(symbols), Bracket("boundary", _power(C, parameter(symbols.L))))
    resolvent = Bracket("boundary", _power(_one_minus_zC(problem), -1))
    return [
        *preamble(model.algebra),
        *bracket_rules([resolvent], Scope(model.algebra, model)),
        say("The matrices are"),
        definitions([Matrix("X", state) for state in model.states], model.matrices, True),
        say(
            *("With ", Equation(C, problem.C_formula), ", the generating function of ", Z_L),
            *(" is ", Equation(of_z(symbols), resolvent), "."),
        ),
    ]


def _finite_space(problem: Problem, space: FiniteSpace) -> list[Block]:
    """Return the steps which show that the generating function of the normalizations is rational,
    because a polynomial in the sum of the matrices annihilates a boundary vector.
    """
    C = _C(problem)
    powers = [Identity(), *(power_of(C, n) for n in range(1, len(space.polynomial)))]
    polynomial = factored_sum(
        reversed([p for p in zip(space.polynomial, powers, strict=True) if p[0]])
    )
    return [
        say("Multiplying out gives"),
        Display([Line(_against(space.side, polynomial), Number(0))]),
        say(
            *(
                "So the ",
                term(problem.symbols),
                " obey the recurrence with those coefficients, and ",
            ),
            *(of_z(problem.symbols), " is rational. The first terms fix its numerator:"),
        ),
    ]


def _claim(proof: Proof) -> Line:
    """Return the identity that a proof establishes, as one displayed line."""
    left, right = proof.sides
    return Line(left, right)


def _steps(proof: Proof, detail: Detail) -> list[Block]:
    """Return the steps that reduce each side of a proved identity to the normal form that they
    share.
    """
    replayed(decide(list(proof.sides), proof.scope, "", may_complete=False).verdict, proof.verdict)
    displays = (d for side in proof.sides for d in expression_displays(side, proof.scope, detail))
    return [display for display in displays if display.lines[0].left is not None]


def factor_blocks(problem: Problem, found: Factored, detail: Detail) -> list[Block]:
    """Return the steps that write 1 − zC as a product of factors linear in the generators, where C
    is the sum of the matrices. They then give the generating function ⟨W|(1 − zC)⁻¹|V⟩ in terms of
    the factors' coefficients.
    """
    factors, curve, symbols = found.factorisation, found.curve, problem.symbols
    z, u = Parameter(symbols.z), Parameter(symbols.u)
    blocks: list[Block] = [
        say("Take linear factors in the reverse of normal order. Then"),
        Display([_claim(found.proof)]),
        say("because both sides have the same normal form:"),
        *_steps(found.proof, detail),
    ]
    values: Sequence[Coefficient] = curve.values
    scale, multiple = curve.scale, "" if curve.scale == 1 else "a multiple of "
    if curve.z is not None:
        blocks += [
            say(f"So the product is {multiple}", _one_minus_zC(problem), " if"),
            Display([Line(z, coefficient_formula(curve.z, True))]),
            say("Just one power series ", u, " in ", z, " without a constant term solves this."),
        ]
    else:
        values, scale = list(map(parameter, factors.unknowns)), factors.scale
        blocks += [
            say(f"So the product is {multiple}", _one_minus_zC(problem), " if"),
            Display([Line(Number(0), coefficient_formula(x)) for x in factors.equations]),
            say("These have just one solution in power series in ", z, " without constant terms."),
        ]
    linear = [factor(block, values) for block in factors.blocks]
    inverses = [_power(factors.letters.formula(x), -1) for x in linear if x.keys() != {CONSTANT}]
    bracket = signed_sum([scaled(scale, Bracket("boundary", product_of(inverses)), True)])
    lines = [Line(of_z(symbols), bracket), Line(None, coefficient_formula(found.Z, True))]
    return [*blocks, _at_the_ends(found), Display(lines)]


def _at_the_ends(found: Factored) -> Block:
    """Return the sentence that says how ⟨W|(1 − zC)⁻¹|V⟩ is evaluated from the inverses of the
    linear factors of 1 − zC. Here C is the sum of the matrices, and z the variable of the
    generating function.
    """
    letters = found.factorisation.letters
    facts = [
        Equation(
            _against(side, letters.formulas[number]),
            signed_sum([scaled(x, Letter(BRA if side == "left" else KET), True)])
            if x
            else Number(0),
        )
        for side, numbers in found.eigenvalues.items()
        for number, x in numbers.items()
    ]
    opening = "The inverse of the product is in normal order. "
    if found.free:
        names = listed([letters.formulas[number] for number in found.free])
        return say(
            *(opening, "The outer factors act on the boundary vectors", *[", by "] * bool(facts)),
            *(*listed(facts), ". Each word in ", *names, " is given the bracket 1. So"),
        )
    if len(facts) == sum(map(bool, found.curve.values)):
        return say(opening, "Each factor acts on its boundary vector, by ", *listed(facts), ". So")
    return say(
        opening,
        "Put a boundary relation beside each run of these inverses, and move its letters inwards "
        "by the rules. That gives linear equations for the brackets of the runs, whose solution is",
    )


def _commutator(problem: Problem, split: Commutator, detail: Detail) -> list[Block]:
    """Return the steps that derive a recurrence in L for the normalization ⟨W|C^L|V⟩ on L sites.
    They split C, the sum of the matrices, into a constant and parts that annihilate ⟨W| and |V⟩,
    and commute one part through the product.
    """
    symbols, C = problem.symbols, _C(problem)
    left, right = (split.letters.formula(part) for part in (split.left, split.right))
    vanishing = [
        Equation(_against("left", left), Number(0)),
        Equation(_against("right", right), Number(0)),
    ]
    L = parameter(symbols.L)
    terms = [
        (split.constant + split.slope * L, term(symbols)),
        (split.offset * L, term(symbols, -1)),
    ]
    return [
        say("By the boundary relations, ", vanishing[0], " and ", vanishing[1], ". By the rules,"),
        Display([_claim(proof) for proof in split.proofs]),
        say("The second holds because both sides have the same normal form:"),
        *_steps(split.proofs[1], detail),
        say(
            *(
                "Split the last factor of ",
                _power(C, L + 1),
                " in this way. One part vanishes against ",
            ),
            *(Letter(KET), ". Move the other to ", Letter(BRA), ", past ", Parameter(symbols.L)),
            " factors, each of which leaves the commutator. So",
        ),
        Display([Line(term(symbols, 1), factored_sum(pair for pair in terms if pair[0]))]),
    ]
