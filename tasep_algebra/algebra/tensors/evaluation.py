"""Scalars and elements as functions of their parameters. The algebra's rules are left alone."""

from collections.abc import Mapping
from typing import TypeVar, overload

from tasep_algebra.algebra.scalars import calculus
from tasep_algebra.algebra.scalars.coefficients import Coefficient, divide
from tasep_algebra.algebra.scalars.rational_function import RationalFunction, parameter
from tasep_algebra.algebra.tensors import diagram
from tasep_algebra.algebra.tensors.diagram import LEAF, Node, Scaled
from tasep_algebra.algebra.tensors.element import Element

ParameterValues = Mapping[str, Coefficient]
Function = TypeVar("Function", Element, Coefficient)

_NEARBY = "#"  # a parameter that no user can name


@overload
def at(value: Element, values: ParameterValues) -> Element: ...
@overload
def at(value: Coefficient, values: ParameterValues) -> Coefficient: ...
def at(value: Element | Coefficient, values: ParameterValues) -> Element | Coefficient:
    """Return a scalar or an element with values put in for some parameters, all at once."""
    if not isinstance(value, Element):
        return value.at(values) if isinstance(value, RationalFunction) else value

    def merge(node: Node, below: dict[Node, Scaled]) -> Scaled:
        """Put the values into one subtensor, given the results `below` for its children."""
        edges = [
            (w, at(c, values) * below[child][0], below[child][1]) for w, c, child in node.edges
        ]
        return diagram.from_edges([edge for edge in edges if edge[1]])

    start: Scaled = (1, LEAF)
    scale, node = diagram.fold(value.node, start, merge)
    return Element(value.algebra, at(value.scale, values) * scale, node).widened(value.slots)


def derivative(function: Function, name: str) -> Function:
    """Differentiate a scalar, or the coefficients of an element, with respect to a parameter.

    The words are treated as constant, even if the algebra's relations contain the parameter. An
    element's difference quotient is in lowest terms, so its limit is a substitution.
    """
    if not isinstance(function, Element):
        return calculus.derivative(function, name)
    here, nearby = parameter(name), parameter(_NEARBY)
    quotient = (at(function, {name: nearby}) - function) * divide(1, nearby - here)
    return at(quotient, {_NEARBY: here})
