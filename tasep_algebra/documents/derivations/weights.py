"""The derivation of a stationary weight, by the method that was asked for or the one that reads
best.
"""

from collections.abc import Sequence
from functools import singledispatch
from itertools import islice

from tasep_algebra.algebra.notation.configurations import write_configuration
from tasep_algebra.algebra.notation.display import SHOWN_TERMS
from tasep_algebra.algebra.notation.formulas import (
    coefficient_formula,
    factored_sum,
    scaled,
    signed_coefficient,
    terms_formula,
    word_formula,
)
from tasep_algebra.algebra.notation.spelling import word_latex
from tasep_algebra.algebra.notation.syntax import (
    Binary,
    Bracket,
    Expr,
    Matrix,
    Number,
    Verbatim,
    product_of,
    sum_of,
)
from tasep_algebra.algebra.parsing.evaluate import Evaluator
from tasep_algebra.algebra.parsing.scope import Scope
from tasep_algebra.algebra.presets import preset_algebra
from tasep_algebra.algebra.representations.fock import word_trace
from tasep_algebra.algebra.representations.fock_letters import LOWER, RAISE
from tasep_algebra.algebra.scalars.coefficients import Coefficient, divide, exact, total
from tasep_algebra.algebra.scalars.rational_function import parameter
from tasep_algebra.algebra.tensors.evaluation import at
from tasep_algebra.documents.derivations.expressions import expression_displays
from tasep_algebra.documents.derivations.premises import bracket_rules, preamble
from tasep_algebra.documents.derivations.process import model_process, paper_process
from tasep_algebra.documents.derivations.rule_by_rule import charge, replayed, without_repeats
from tasep_algebra.documents.typeset.blocks import (
    Block,
    Display,
    Equation,
    Inline,
    Line,
    Raw,
    Statement,
    Table,
    chain,
    letters_of,
    say,
)
from tasep_algebra.documents.typeset.document import Detail, Document
from tasep_algebra.documents.typeset.phrases import assuming, definitions, prose, rule_equation
from tasep_algebra.models.chain import Chain
from tasep_algebra.models.process import Sites
from tasep_algebra.paper.level import Ansatz
from tasep_algebra.paper.weights.ancestors import descent_graph, pushes, queues_of
from tasep_algebra.paper.weights.multiline import label_lines
from tasep_algebra.paper.weights.system import PaperSystem
from tasep_algebra.paper.weights.traces import matrix_product, trace_factor
from tasep_algebra.paper.weights.two_species import as_letters, binary_strings, reduction_weight
from tasep_algebra.stationary.model_system import ModelSystem
from tasep_algebra.stationary.system import System
from tasep_algebra.stationary.weighing import Weight, weigh_words
from tasep_algebra.support.errors import InputError
from tasep_algebra.support.hooks import option
from tasep_algebra.support.limits import require, spend

_LONGEST_NAMED_WORD, _NAMING_A_WORD = 40, 200  # signs; steps
_VACUUM = Raw("<0|E^i D^j|0> = 1", r"\langle 0|E^i D^j|0\rangle = 1")
_AS_LETTERS = (
    "In a string, 1 stands for $D$ and 0 for $E$. They obey @, and the Fock representation gives @."
)
_FACTORS = "With two species, a weight is a product over the strings between the 2s."
_TRACE_RULE = (
    "The trace of a tensor is the product of the traces of its slots. That of "
    r"$\epsilon^i A^k \delta^j$, with $k \ge 1$, is zero unless $i = j$, and then it is "
)
_DEFORMED_TRACE = (
    "$(q;q)_i/(q^k;q)_{i+1}$ for $|q| < 1$, continued as a rational function of $q$. The factor in "
    "front makes the weights add up to $Z$."
)


def _of(function: str, word: Sites | str) -> Verbatim:
    """Return the symbol for a function of a configuration, such as W(2103), ω(10) or P(2103). A
    very long configuration is abbreviated.
    """
    spend(_NAMING_A_WORD + len(word))
    text = word if isinstance(word, str) else write_configuration(list(map(str, word)))
    if len(text) > _LONGEST_NAMED_WORD:
        text = f"{text[:20]}...{text[-10:]}"
    latex = word_latex(text)
    return Verbatim(f"{function}({text})", {"ω": r"\omega"}.get(function, function) + f"({latex})")


def _own(name: str, system: System) -> str:
    """Return the letter for a weight, probability or normalization (W, P or Z), with a prime if the
    user's model has taken that letter.
    """
    return name + "'" * (name in letters_of(system.algebra))


def _equals(start: Expr, *steps: Expr | Line) -> Display:
    """Display start = step = step …, without any step that looks like the one before it."""
    lines = [step if isinstance(step, Line) else Line(None, step) for step in steps]
    return chain(start, without_repeats(lines, start))


def _defined_by(name: Expr, bracket: Bracket, scope: Scope, detail: Detail) -> Display:
    """Display name = trace or matrix element = … = its value, with the steps of the evaluation."""
    lines = expression_displays(bracket, scope, detail)[0].lines
    return chain(name, [Line(None, bracket), *(line._replace(left=None) for line in lines)])


def _omega(string: Sites) -> Number:
    """Return the factor ω that a string of 0s and 1s between two 2s contributes to a stationary
    weight of the two-species TASEP on a ring.
    """
    return Number(reduction_weight((2, *string)))


def _factorized(word: Sites) -> Display:
    """Display a two-species TASEP weight as a product with one factor ω for each string of 0s and
    1s between successive 2s, going round the ring.
    """
    strings = binary_strings(word)
    named, valued = [_of("ω", string) for string in strings], list(map(_omega, strings))
    return _equals(
        _of("W", word), product_of(named), product_of(valued), Number(reduction_weight(word))
    )


def _strings(words: Sequence[Sites], by_pushing: bool, detail: Detail) -> list[Block]:
    """Derive the factor ω that each string of 0s and 1s between successive 2s contributes to the
    two-species TASEP weights of these configurations on a ring.

    With `by_pushing` it counts the strings reached by pushing 1s to the right, and otherwise it is
    a matrix element of the product with D for each 1 and E for each 0.
    """
    strings = list({string: None for word in words for string in binary_strings(word)})
    if not strings:
        return []
    algebra = preset_algebra("DEA")
    if by_pushing:
        blocks: list[Block] = []
        for string in strings:
            pushed = [Raw(*[_of("", other).text[1:-1]] * 2) for other in pushes(string)]
            count = Equation(_of("ω", string), Number(len(pushed)))
            blocks += [
                say("Pushing the 1s to the right gives ", count, " strings:"),
                Statement(pushed, max(1, 50 // (len(string) + 4))),
            ]
        return blocks
    rule = rule_equation(algebra, algebra.rules[0])
    blocks = [prose(_AS_LETTERS, [rule, f" ({algebra.rules[0].name})"], [_VACUUM])]
    for string in strings:
        bracket = Bracket("vacuum", word_formula(algebra, as_letters(string), powers=False))
        blocks.append(_defined_by(_of("ω", string), bracket, Scope(algebra), detail))
    return blocks


def _by_ancestors(word: Sites, detail: Detail) -> list[Block]:
    """Derive a TASEP weight as the sum of the weights of its ancestors, which are configurations
    with one species fewer.
    """
    graph = descent_graph(word)
    weights = graph.nodes(data="weight")
    blocks: list[Block] = [
        say(
            "A weight is the sum of the weights of its ancestors. These come from pushing each "
            "species in turn to the right, and then replacing the last species by holes."
        )
    ]
    for child in [word] if detail != "full" else [node for node in graph if max(node) > 2]:
        named = sum_of([(1, _of("W", parent)) for parent in graph[child]])
        valued = sum_of([(1, Number(weights[parent])) for parent in graph[child]])
        blocks.append(_equals(_of("W", child), named, valued, Number(weights[child])))
    if detail == "full":
        pairs = [node for node in graph if max(node) == 2]
        blocks += [say(_FACTORS), *map(_factorized, pairs), *_strings(pairs, False, detail)]
    return blocks


def _by_queues(word: Sites, weight: Coefficient) -> list[Block]:
    """Derive a TASEP weight as the number of multiline queues that lead to the configuration, and
    list those queues, or only the first few if they are many.
    """
    queues = list(islice(queues_of(word), SHOWN_TERMS + 1))
    replayed({label_lines(lines).rows[-1] for lines in queues}, {word})
    is_whole = len(queues) <= SHOWN_TERMS
    replayed(len(set(queues)) if is_whole else descent_graph(word).nodes[word]["weight"], weight)
    rows = [["".join(map(str, line)) for line in lines] for lines in sorted(queues[:SHOWN_TERMS])]
    return [
        say(
            "A weight is the number of multiline queues that lead to the word. From line to line, "
            "each particle in order of priority takes the nearest free one at or to the left of "
            "its site, and gives it its label. Those that stay free get the number of their line. "
            + ("The queues are" if is_whole else f"The first {SHOWN_TERMS} queues are")
        ),
        Table([f"line {n}" for n in range(1, max(word) + 1)], rows),
        _equals(_of("W", word), coefficient_formula(weight)),
    ]


def _by_trace(word: Sites, q: Coefficient, value: Coefficient, detail: Detail) -> list[Block]:
    """Derive a weight of the multispecies ASEP on a ring as the trace of a product of its matrices.
    If the backward rate q is 1, the trace is found for symbolic q and then evaluated.
    """
    general = parameter("q") if q == 1 else q
    ansatz, factor = Ansatz(max(word), general), trace_factor(word, general)
    product = matrix_product(word, general)
    require(
        "terms",
        product.term_count(),
        f"use {option('method', 'ancestors')}, or leave out {option('steps')}",
    )
    diagonal = [
        (coefficient, words)
        for coefficient, words in product.words()
        if all(w.count(RAISE) == w.count(LOWER) for w in words)
    ]
    charge(diagonal)
    traces, values = [], []
    for coefficient, words in diagonal:
        traces.append((coefficient, Bracket("trace", terms_formula(ansatz.algebra, [(1, words)]))))
        for slot in words:
            coefficient = coefficient * word_trace(slot, general)
        values.append(coefficient)
    found = factor * total(values)
    replayed(at(found, {"q": 1}) if q == 1 else found, value)
    symbols, taken = [Matrix("X", state) for state in ansatz.states], letters_of(ansatz.algebra)
    on_diagonal = (
        factored_sum(traces) if detail == "compact" else sum_of([scaled(*t) for t in traces])
    )
    steps = [
        Line(None, Bracket("trace", product_of([symbols[label] for label in word]))),
        Line(None, on_diagonal, ["reduce; keep the diagonal"]),
        Line(None, sum_of(list(map(signed_coefficient, values))), ["take the traces"]),
    ]
    lines = [
        s._replace(right=sum_of([scaled(factor, s.right, detail == "compact")]))
        for s in steps[: 3 if detail == "full" else 2]
    ]
    ending = Line(
        None, coefficient_formula(value, detail == "compact"), ["at q = 1"] if q == 1 else ()
    )
    return [
        *preamble(ansatz.algebra),
        say("The matrices are"),
        definitions(symbols, ansatz.X, whole=True),
        prose(_TRACE_RULE + ("1." if q == 0 else _DEFORMED_TRACE), taken=taken),
        _equals(_of("W'" if "W" in taken else "W", word), *lines, ending),
    ]


def _by_balance(result: Weight) -> list[Block]:
    """Return the passage that checks a weight against the master equation. The weight must be the
    sum of rate × source's weight over the moves into the configuration, divided by the total rate
    out.

    If the weight is zero or no move leads in, one sentence only says how it was found.
    """
    system, W = result.system, _own("W", result.system)
    word, labelling = system.read(result.sites)
    graph = Chain(system.process(word), len(word)).transition_graph([word])
    sources = [(labelling.sites(s), edge["rate"]) for s, edge in graph.pred[word].items()]
    leaving = sum(edge["rate"] for edge in graph[word].values())
    how = "solve the balance equations of the Markov chain"
    if result.method == "queues":
        how = "come from counting multiline queues, and satisfy the balance equations"
    if not sources or not result.weight:
        return [say(f"The weights {how}.")]
    others = weigh_words(system, [sites for sites, _ in sources])
    inflow = [(divide(rate, leaving), x) for (_, rate), x in zip(sources, others, strict=True)]
    weight, shares = exact(result.weight), [(share, exact(x.weight)) for share, x in inflow]
    replayed(total(share * other for share, other in shares), weight)
    named = sum_of([scaled(share, _of(W, other.word)) for share, other in inflow])
    valued = sum_of([scaled(share, coefficient_formula(other)) for share, other in shares])
    return [
        say(f"The weights {how}. For this word, the flow in divided by the rate out is"),
        _equals(_of(W, result.word), named, valued, coefficient_formula(weight)),
    ]


@singledispatch
def _weight_blocks(system: System, result: Weight, detail: Detail) -> list[Block]:
    """Return the steps that lead to a weight. Where no better method is known, they show its
    balance equation.
    """
    return _by_balance(result)


@_weight_blocks.register
def _in_model(system: ModelSystem, result: Weight, detail: Detail) -> list[Block]:
    """Derive a weight in a user's model as a trace or matrix element of its matrices, or else by
    its balance equation.
    """
    model, has_balance = system.model, result.probability is not None
    # Matrices are used only on the words in which the chain ends up.
    if result.method == "markov" or (not result.weight and has_balance):
        return _by_balance(result)
    if not model.X:
        raise InputError("for the steps, write a model with solve -o FILE.toml, and weigh in that")
    symbols, scope = [Matrix("X", state) for state in result.sites], Scope(model.algebra, model)
    bracket = Bracket("boundary" if model.boundaries else "trace", product_of(symbols))
    name, reader = _of(_own("W", result.system), result.word), Evaluator(scope)
    value = reader.evaluate(bracket).scale
    # Longer words may force the unit of this length to vanish, but not the ratios.
    if not value and has_balance:
        return _by_balance(result)
    blocks: list[Block] = [say("Then"), _defined_by(name, bracket, scope, detail)]
    if value != result.weight:
        unit = coefficient_formula(divide(value, exact(result.weight)))
        blocks = [
            say("Then"),
            *expression_displays(bracket, scope, detail),
            say("All weights of the sector are taken in units of ", unit, ", so"),
            _equals(name, coefficient_formula(exact(result.weight), detail == "compact")),
        ]
    return [
        *preamble(model.algebra),
        *bracket_rules([bracket], scope),
        say("The matrices are"),
        definitions([Matrix("X", s) for s in model.states], model.matrices, True),
        *blocks,
        *assuming(reader.nonzero, result.notes),
    ]


@_weight_blocks.register
def _in_paper(system: PaperSystem, result: Weight, detail: Detail) -> list[Block]:
    """Derive a weight of the multispecies ASEP on a ring, by the method that was asked for or the
    one that reads best.
    """
    word, q, route = system.read(result.sites)[0], system.q, system.method
    if max(word) < 2 or (route is None and q == 1):
        return [say("Here every arrangement is equally likely.")]
    if route == "markov" or (route == "queues" and q != 0):
        return _by_balance(result)
    blocks: list[Block] = []
    W = _own("W", result.system)
    if (standard := _of(W, word)) != _of(W, result.word):
        blocks.append(say("In the paper's labels and direction, the weight is ", standard, "."))
    if route == "trace" or q != 0:
        return blocks + _by_trace(word, q, exact(result.weight), detail)
    if route == "queues":
        return blocks + _by_queues(word, exact(result.weight))
    if max(word) > 2 or route == "ancestors":
        return blocks + _by_ancestors(word, "brief" if max(word) == 2 else detail)
    return [
        *blocks,
        say(_FACTORS),
        _factorized(word),
        *_strings([word], route == "pushing", detail),
    ]


def _process(result: Weight) -> list[Block]:
    """Return the opening that states the process to which a weight belongs."""
    system = result.system
    if isinstance(system, PaperSystem):
        return paper_process(system.read(result.sites)[1], system.q)
    return model_process(system.model) if isinstance(system, ModelSystem) else []


def weight_derivation(result: Weight, detail: Detail) -> Document:
    """Return the derivation of a configuration's weight and, if the normalization is known, its
    probability.
    """
    system = result.system
    if system.digits:
        raise InputError("a derivation is exact; leave out the digits")
    again = weigh_words(system, [result.sites])[0]
    replayed((again.weight, again.probability), (result.weight, result.probability))
    blocks = [*_process(result), *_weight_blocks(system, result, detail)]
    title: Inline = ["The weight ", _of(_own("W", result.system), result.word)]
    if result.normalization is None or result.probability is None:
        return Document(title, blocks, wrap=True)
    W, P, Z = (_own(name, result.system) for name in "WPZ")
    top, bottom, probability = (
        coefficient_formula(exact(value), detail == "compact")
        for value in (result.weight, result.normalization, result.probability)
    )
    quotients = [
        (_of(W, result.word), Verbatim(Z, Z)),
        *[(top, bottom)] * (exact(result.weight).denominator == 1),
    ]
    steps = [Binary("quotient", *parts) for parts in quotients]
    dividing = _equals(_of(P, result.word), *steps, probability)
    blocks += [say("Dividing by the sum of all weights gives the probability"), dividing]
    return Document(title, blocks, wrap=True)
