"""The certificates with which counting and parity refute a formula, in its own literals."""

from collections.abc import Sequence
from functools import cache
from itertools import product
from math import prod
from operator import mul
from typing import NamedTuple

from sat2clique._kernel import native

Clause = tuple[int, ...]

NEVER = 0
"""In an adder's outputs: so many inputs are never true."""


class Adder(NamedTuple):
    """A node of a sequential counter or a totalizer, which adds two numbers in unary.

    An encoding of n literals has them as its nodes 0 to n - 1. Its adders are the nodes from n on,
    each after its two operands. ``outputs[t]`` is a literal that holds if t inputs below the node
    do. NEVER may stand for the highest output, and then for all above it too.
    """

    left: int
    right: int
    outputs: dict[int, int]


class Cardinality(NamedTuple):
    """A place has at most ``bound`` true literals, and a demand has at least so many.

    ``adders`` are its encoding, which for a demand counts the false literals. Without any, a demand
    is a clause, and a place has literals that exclude each other by unit propagation.
    """

    literals: list[int]
    bound: int
    adders: tuple[Adder, ...] = ()


class HallViolator(NamedTuple):
    """Demands with no literal in common, which need more than their places have room for."""

    demands: list[Cardinality]
    places: list[Cardinality]


class Equations(NamedTuple):
    """XOR constraints whose sum is 0 = 1. In each, an odd number of the literals hold."""

    rows: list[list[int]]


Certificate = HallViolator | Equations


def odd_clauses(literals: Sequence[int]) -> list[Clause]:
    """The clauses which say that an odd number of the literals hold."""
    return [tuple(map(mul, signs, literals)) for signs in _even_signs(len(literals))]


@cache
def _even_signs(width: int) -> list[tuple[int, ...]]:
    return [signs for signs in product((1, -1), repeat=width) if prod(signs) > 0]


def named(found: native.Certificate, names: native.IntArray) -> Certificate:
    """The kernel's certificate, given the literal of each twin class."""

    def literals(classes: list[int]) -> list[int]:
        return [names[twin_class] for twin_class in classes]

    def adder(found: native.Adder) -> Adder:
        outputs = (names[twin_class] if twin_class >= 0 else NEVER for twin_class in found.outputs)
        return Adder(found.left, found.right, dict(enumerate(outputs, found.first)))

    def cardinality(found: native.Cardinality) -> Cardinality:
        return Cardinality(literals(found.literals), found.bound, tuple(map(adder, found.adders)))

    if equations := found.equations:
        return Equations([*map(literals, equations)])
    return HallViolator([*map(cardinality, found.demands)], [*map(cardinality, found.places)])
