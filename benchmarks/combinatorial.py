"""Textbook formulas with many symmetries, or with no structure to find. The tests use them too."""

import itertools
from collections import defaultdict
from collections.abc import Hashable, Iterable
from itertools import combinations, product

from benchmarks.crafted import at_most_one
from benchmarks.generators import Clauses


def numbers() -> defaultdict[Hashable, int]:
    """A variable for each key, in the order of first use."""
    return defaultdict(itertools.count(1).__next__)


def ramsey(red: int, blue: int, vertices: int) -> Clauses:
    """Colour the edges of a complete graph, with no red and no blue clique of these sizes."""
    x = numbers()
    return [
        [sign * x[edge] for edge in combinations(clique, 2)]
        for sign, size in ((-1, red), (1, blue))
        for clique in combinations(range(vertices), size)
    ]


def van_der_waerden(red: int, blue: int, count: int) -> Clauses:
    """Colour 1 to ``count``, with no red and no blue arithmetic progression of these lengths."""
    return [
        [sign * (first + i * step) for i in range(length)]
        for sign, length in ((-1, red), (1, blue))
        for step in range(1, count)
        for first in range(1, count - (length - 1) * step + 1)
    ]


def colouring(groups: Iterable[Iterable[Hashable]], colours: int) -> Clauses:
    """Give each member a colour, so that no group has just one."""
    x, rows = numbers(), [list(dict.fromkeys(group)) for group in groups]
    members = dict.fromkeys(itertools.chain(*rows))
    choices = [[x[member, c] for c in range(colours)] for member in members]
    return choices + [[-x[member, c] for member in row] for row in rows for c in range(colours)]


def schur(colours: int, count: int) -> Clauses:
    """Colour 1 to ``count``, with no a + b = c in one colour."""
    sums = ((a, b, a + b) for a in range(1, count) for b in range(a, count - a + 1))
    return colouring(sums, colours)


def mycielski(steps: int, colours: int) -> Clauses:
    """The graph has no triangle, and needs ``steps`` + 2 colours."""
    count, edges = 2, [(0, 1)]
    for _ in range(steps):
        edges += [(u + count, v) for a, b in edges for u, v in ((a, b), (b, a))]
        edges += [(u + count, 2 * count) for u in range(count)]
        count = 2 * count + 1
    return colouring(edges, colours)


def queens(side: int, colours: int) -> Clauses:
    """Colour a board, so that squares a queen's move apart differ."""
    pairs = combinations(product(range(side), repeat=2), 2)
    moves = (
        ((a, b), (c, d)) for (a, b), (c, d) in pairs if 0 in (a - c, b - d, abs(a - c) - abs(b - d))
    )
    return colouring(moves, colours)


def clique_colouring(clique: int, vertices: int, colours: int) -> Clauses:
    """Is there a graph with a clique of this size, and a colouring?"""
    x, members, pairs = numbers(), range(clique), list(combinations(range(vertices), 2))
    clauses = [[x["is", i, v] for v in range(vertices)] for i in members]
    clauses += [[x["has", v, c] for c in range(colours)] for v in range(vertices)]
    for v in range(vertices):
        clauses += at_most_one([x["is", i, v] for i in members])
    for (u, v), (i, j) in product(pairs, itertools.permutations(members, 2)):
        clauses.append([x[u, v], -x["is", i, u], -x["is", j, v]])
    for (u, v), c in product(pairs, range(colours)):
        clauses.append([-x[u, v], -x["has", u, c], -x["has", v, c]])
    return clauses


def resting_pigeons(pigeons: int, places: int, holes: int) -> Clauses:
    """Each pigeon rests in a place of its own, and flies on from there to a hole of its own."""
    x = numbers()
    clauses = [[x["rests", p, v] for v in range(places)] for p in range(pigeons)]
    for v in range(places):
        clauses += at_most_one([x["rests", p, v] for p in range(pigeons)])
        clauses += [[-x["rests", p, v], x[v]] for p in range(pigeons)]
        clauses.append([-x[v], *(x["flies", v, h] for h in range(holes))])
    for (u, v), h in product(combinations(range(places), 2), range(holes)):
        clauses.append([-x[u], -x[v], -x["flies", u, h], -x["flies", v, h]])
    return clauses


def partition(points: int, size: int) -> Clauses:
    """Split the points into sets of this size."""
    sets = list(enumerate(combinations(range(points), size), 1))
    choices = [[x for x, members in sets if point in members] for point in range(points)]
    return choices + [clause for choice in choices for clause in at_most_one(choice)]


def binary_pigeons(pigeons: int, holes: int) -> Clauses:
    """Each pigeon's hole is a binary number."""
    bits = (holes - 1).bit_length()

    def avoids(pigeon: int, hole: int) -> list[int]:
        return [(-1 if hole >> i & 1 else 1) * (bits * pigeon + i + 1) for i in range(bits)]

    pairs = product(combinations(range(pigeons), 2), range(holes))
    clauses = [avoids(p, hole) + avoids(q, hole) for (p, q), hole in pairs]
    return clauses + [avoids(p, hole) for p in range(pigeons) for hole in range(holes, 2**bits)]
