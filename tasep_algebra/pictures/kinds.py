"""The public function `draw`, and the computation of what each kind of picture shows."""

from __future__ import annotations

import os
import re
from collections.abc import Callable, Iterable, Sequence
from textwrap import wrap
from typing import TYPE_CHECKING, NamedTuple

from tasep_algebra.algebra.notation.configurations import read_configuration
from tasep_algebra.algebra.notation.formulas import coefficient_formula, word_formula
from tasep_algebra.algebra.notation.printer import to_string
from tasep_algebra.algebra.notation.syntax import Bracket, Matrix, walk
from tasep_algebra.algebra.parsing.evaluate import evaluate
from tasep_algebra.algebra.parsing.parser import only_side
from tasep_algebra.algebra.parsing.scope import Scope
from tasep_algebra.algebra.parsing.values import Scalar
from tasep_algebra.algebra.rewriting.algebra import Algebra
from tasep_algebra.algebra.scalars.coefficients import Coefficient
from tasep_algebra.api.constructions import ancestor_graph, markov_graph
from tasep_algebra.api.expressions import read_in_setting
from tasep_algebra.api.model import Model, load_model
from tasep_algebra.api.simulation import Duration
from tasep_algebra.api.weights import system_of
from tasep_algebra.documents.typeset.as_text import inline_text
from tasep_algebra.documents.typeset.phrases import rule_equation
from tasep_algebra.paper.weights.ancestors import first_configuration
from tasep_algebra.paper.weights.multiline import label_lines, multiline_queue
from tasep_algebra.pictures import long_chains
from tasep_algebra.pictures.by_site import density_picture, history_picture
from tasep_algebra.pictures.captions import algebra_caption, process_caption, sector_caption
from tasep_algebra.pictures.request import Request, plotted
from tasep_algebra.stationary.weighing import pattern_probabilities
from tasep_algebra.support.errors import InputError, quoted, suggestion, warn_of
from tasep_algebra.support.extras import importing_matplotlib
from tasep_algebra.support.files import Path, write_whole
from tasep_algebra.support.limits import computation, require
from tasep_algebra.support.parallel import Executor

if TYPE_CHECKING:
    from matplotlib.figure import Figure
    from networkx import DiGraph

_LONGEST_IN_A_NODE, _KEY_COLUMNS, _KEY_LINES = 10, 88, 30
_SUPERSCRIPTS = str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹")
ENDINGS = (".png", ".svg", ".pdf")


class PictureKind(NamedTuple):
    """One kind of picture: the function that draws it, and the options that it accepts."""

    make: Callable[[Request], Figure]
    options: tuple[str, ...] = ()  # those that it takes
    takes_several_words: bool = False


def draw(
    kind: str,
    subject: str | Sequence[str] | Model,
    path: Path | None = None,
    *,
    algebra: Algebra | str | None = None,
    q: Scalar | None = None,
    convention: str | Iterable[str] = (),
    model: Model | None = None,
    classes: bool = False,
    seen_from: int | str | None = None,
    simulate: bool = False,
    time: Duration | None = None,
    warmup: Duration | None = None,
    replicas: int | None = None,
    seed: int | None = None,
    executor: Executor | None = None,
) -> Figure:
    """Draw a picture of a configuration, a process or its results. This needs the extra `plot`.

    Args:
        kind: "queue", "ancestors", "rewriting", "markov", "correlation", "density", "history" or
            "phases".
        subject: A word; for a queue, also its lines. For phases, a model with two free parameters,
            or the path or name of one.
        path: A .png, .svg or .pdf file to save it in.
        algebra: For rewriting.
        q: The rate of backward hops: a number, text such as "1/3", or a name. The default is 0.
        convention: Any of "largest-first", "hop-left" and "largest-hole".
        model: A model in place of the multispecies ASEP on a ring. It takes no q or convention.
        classes: For markov: let the rotations of a word share a node.
        seen_from: For density on a ring: a state of which a particle is put at site 1.
        simulate: For density: add simulated points with error bars, or draw them alone if there
            is no exact profile. The notes of the simulation are written below them.
        time: For those points, as for `simulate`. For history, the time that is shown.
        warmup: The same; a history has none by default.
        replicas: For those points.
        seed: For those points, or for history. The caption gives it.
        executor: Shares out the replicas.

    Returns:
        A matplotlib figure.

    Raises:
        InputError: This kind does not take an option, or needs numbers for the parameters.
        LimitError: The work is past a limit; see `set_limits`.

    Example:
        >>> len(draw("queue", "2103", "queue.png").axes)
        1
    """
    if kind not in KINDS:
        raise InputError(f"unknown kind of picture {quoted(kind)}{suggestion(kind, KINDS)}")
    if kind == "phases" and isinstance(subject, Model | str | os.PathLike):
        if model is not None:
            raise InputError("the subject of a phase diagram is its model; give that only once")
        subject, model = "", subject if isinstance(subject, Model) else load_model(subject)
    elif kind == "phases" or isinstance(subject, Model):
        raise InputError(
            "the subject of a phase diagram is a model, and of any other picture a word"
        )
    subjects = [subject] if isinstance(subject, str) else list(subject)
    request = Request(
        subjects=subjects,
        algebra=algebra,
        q=q,
        convention=convention,
        model=model,
        classes=classes,
        seen_from=seen_from,
        simulate=simulate,
        time=time,
        warmup=warmup,
        replicas=replicas,
        seed=seed,
        executor=executor,
    )
    for name in request.given_options():
        if name not in KINDS[kind].options:
            raise InputError(f"a picture of the kind {kind} takes no {name}")
    ending = "" if path is None else os.path.splitext(path)[1].lower()
    if path is not None and ending not in ENDINGS:
        raise InputError(f"a picture is saved as .png, .svg or .pdf, not {quoted(ending)}")
    if not subjects or (len(subjects) > 1 and not KINDS[kind].takes_several_words):
        raise InputError(f"a picture of the kind {kind} takes one word; put it in quotes")

    with importing_matplotlib():
        from tasep_algebra.pictures.figures import image, without_tex

    with without_tex():
        figure = KINDS[kind].make(request)
    if path is not None:
        write_whole(path, image(figure, ending[1:]))
    return figure


def _queue(request: Request) -> Figure:
    """Draw the multiline queue with the given lines, or one queue that leads to the given
    configuration.
    """
    from tasep_algebra.pictures.figures import queue_figure

    if len(request.subjects) > 1:
        queue = multiline_queue(request.subjects)
    else:
        word = system_of().read(request.word)[0]
        require("nodes", len(word) * max(word))
        queue = label_lines(first_configuration(word))
    require("nodes", len(queue.rows) * len(queue.rows[0]))
    return queue_figure(queue, process_caption(request, f"L = {len(queue.rows[0])}"))


def _ancestors(request: Request) -> Figure:
    """Draw the graph of a TASEP configuration's ancestors, with their weights. These are the
    configurations with one species fewer whose weights add up to its own, and theirs in turn.
    """
    graph = ancestor_graph(request.word, convention=request.convention)
    length = len(request.system().read(request.word)[0])
    return _weighted(graph, process_caption(request, f"L = {length}"), is_layered=True)


def _markov(request: Request) -> Figure:
    """Draw the transition graph of the configurations that can be reached from the requested one,
    with the rates and stationary weights.
    """
    graph = markov_graph(
        request.word,
        q=request.q,
        convention=request.convention,
        model=request.model,
        classes=request.classes,
    )
    caption = sector_caption(request, *["up to rotation"] * request.classes)
    return _weighted(graph, caption, is_layered=False)


def _weighted(graph: DiGraph, caption: str, is_layered: bool) -> Figure:
    """Draw a graph of configurations with their weights, which go in a key below if they are too
    long for the nodes.
    """
    from tasep_algebra.pictures.figures import graph_figure
    from tasep_algebra.pictures.graph_layout import layered, spread_out

    require("nodes", len(graph), "draw a shorter word")
    weights = {word: _label(weight) for word, weight in graph.nodes(data="weight")}
    labels, key = {word: f"{word}\nW = {weight}" for word, weight in weights.items()}, []
    if max(map(len, weights.values())) > _LONGEST_IN_A_NODE:
        labels = {word: word for word in graph}
        key = [
            line
            for word, weight in sorted(weights.items())
            for line in wrap(f"W({word}) = {weight}", _KEY_COLUMNS, subsequent_indent=" " * 8)
        ]
        if len(key) > _KEY_LINES:
            key = ["The weights are too long for a picture; the command distribution lists them."]
    edges = [(a, b, f"rate {_label(r)}" if r else "") for a, b, r in graph.edges(data="rate")]
    places = layered(graph) if is_layered else spread_out(graph)
    return graph_figure(places, labels, edges, caption, marked=list(graph)[:1], key=key)


def _raised(formula: str) -> str:
    """Return a formula with powers such as ^2 written as superscript characters, since a label is
    plain text.
    """
    return re.sub(r"\^([0-9]+)", lambda power: power[1].translate(_SUPERSCRIPTS), formula)


def _label(value: Coefficient) -> str:
    """Return a weight or rate as factored plain text, for a label."""
    return _raised(to_string(coefficient_formula(value, factored=True)))


@computation()
def _rewriting(request: Request) -> Figure:
    """Draw the graph of all the ways to rewrite a product of generators to normal form.

    Every rule is applied at every position, not only the leftmost, so that confluence can be seen.
    """
    import networkx

    from tasep_algebra.pictures.figures import graph_figure
    from tasep_algebra.pictures.graph_layout import layered

    text = request.word
    sides, scope = read_in_setting(text, request.algebra, request.q, None, request.model)
    algebra, expr = scope.algebra, only_side(sides, text)
    plain = not any(isinstance(part, Matrix | Bracket) for part in walk(expr))
    start = evaluate(expr, Scope(algebra.free), text).widened(1) if plain else None
    if start is None or start.slots != 1 or start.term_count() != 1:
        raise InputError(
            f"a rewriting graph starts from one word in {', '.join(algebra.generators)}"
        )
    graph = networkx.MultiDiGraph()
    unexplored = [next(start.words())[1][0]]
    graph.add_node(unexplored[0])
    while unexplored:
        word, position = unexplored.pop(0), 0
        require("nodes", max(len(graph), len(word)), "draw a shorter word")
        while step := algebra.rewriter.step(word, position):
            position = len(step.left) + 1
            for result, _ in step.result() or ((None, 0),):
                if result is not None and result not in graph:
                    unexplored.append(result)
                rule = _raised(inline_text([rule_equation(algebra, step.rule)], "text"))
                graph.add_edge(word, 0 if result is None else result, key=rule)
    labels = {
        word: "0" if word == 0 else to_string(word_formula(algebra, word, powers=False))
        for word in graph
    }
    normal = [word for word in graph if not graph.out_degree(word)]
    edges, caption = list(graph.edges(keys=True)), algebra_caption(request, algebra)
    return graph_figure(layered(graph), labels, edges, caption, marked=normal)


def _correlations(request: Request) -> Figure:
    """Draw the joint probabilities of two neighbouring sites as a heat map. An open chain gets its
    density profile instead.
    """
    from tasep_algebra.pictures.figures import map_figure

    if request.model is not None and not request.model.process.ring:
        return density_picture(request)
    word, system = request.word, request.system()
    labels = system.states or sorted(set(read_configuration(word)), key=int)
    require("nodes", len(labels) ** 2)
    probabilities, notes = pattern_probabilities(
        system, word, [[s, t] for s in labels for t in labels]
    )
    warn_of(notes)
    table = [
        probabilities[start : start + len(labels)]
        for start in range(0, len(probabilities), len(labels))
    ]
    values = [list(map(plotted, row)) for row in table]
    texts = [
        [
            t if len(t := to_string(coefficient_formula(x))) < 12 else f"≈{plotted(x):.3g}"
            for x in row
        ]
        for row in table
    ]
    return map_figure(labels, values, texts, sector_caption(request))


def _phases(request: Request) -> Figure:
    """Draw the phase diagram of the request's model."""
    assert request.model is not None
    return long_chains.phase_picture(request.model)


_OF_A_PROCESS = ("q", "convention", "model")
_OF_A_RUN = (*_OF_A_PROCESS, "time", "warmup", "seed")
KINDS = {
    "queue": PictureKind(_queue, takes_several_words=True),
    "ancestors": PictureKind(_ancestors, ("convention",)),
    "rewriting": PictureKind(_rewriting, ("algebra", "q", "model")),
    "markov": PictureKind(_markov, (*_OF_A_PROCESS, "classes")),
    "correlation": PictureKind(_correlations, _OF_A_PROCESS),
    "density": PictureKind(density_picture, (*_OF_A_RUN, "seen_from", "simulate", "replicas")),
    "history": PictureKind(history_picture, _OF_A_RUN),
    "phases": PictureKind(_phases, ("model",)),
}
