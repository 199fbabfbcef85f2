"""LaPlante's two-phase algorithm as the paper writes it (section 6), one step at a time.

The paper calls its choices arbitrary, but they change the result. These are the ones that its
author's program makes: nodes take their turn in ascending order, a node's pairs are taken in
lexicographic order, the lower node of a pair is the key node, and its partners are tried in
ascending order. One thing is added: an isolated node is a clique of one.

>>> from sat2clique import Graph
>>> graph = Graph(4, [(0, 1), (0, 2), (1, 2), (2, 3)])
>>> [step.clique for step in node_steps(graph, 2) if isinstance(step, Found)]
[(0, 1, 2), (2, 3)]
"""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import combinations

from sat2clique.graph import Graph

Pair = tuple[int, int]


@dataclass(frozen=True)
class Introduction:
    """Phase 1: a neighbour names its own neighbours. Each mutual one makes a 3-clique."""

    node: int
    neighbor: int
    mutual: tuple[int, ...]


@dataclass(frozen=True)
class Start:
    """Phase 2: a pair that is not yet merged starts a list. Its first node is the key node."""

    node: int
    pair: Pair


@dataclass(frozen=True)
class Trial:
    """Phase 2: a partner of the key node joins the list, unless a pair is missing."""

    node: int
    members: tuple[int, ...]  # the list before this step, key node first
    candidate: int
    missing: Pair | None  # a member and the candidate, or None if the candidate joins


@dataclass(frozen=True)
class Found:
    """A maximal clique, ascending, with the node in it."""

    node: int
    clique: tuple[int, ...]


Step = Introduction | Start | Trial | Found


def node_steps(graph: Graph, node: int) -> Iterator[Step]:
    """Both phases for one node. No node depends on what another has found."""
    # Phase 1: neighbour introductions.
    neighbors = set(graph.neighbors(node))
    partners: dict[int, tuple[int, ...]] = {}
    for neighbor in sorted(neighbors):
        partners[neighbor] = tuple(n for n in graph.neighbors(neighbor) if n in neighbors)
        yield Introduction(node, neighbor, partners[neighbor])
    if not neighbors:
        yield Found(node, (node,))

    # Phase 2: clique calculation.
    pairs = {(a, b) for a in partners for b in partners[a]}
    merged: set[Pair] = set()
    for key in partners:
        if not partners[key]:  # an edge in no 3-clique is a maximal 2-clique
            yield Found(node, tuple(sorted((node, key))))
        for other in partners[key]:
            if other < key or (key, other) in merged:
                continue
            yield Start(node, (key, other))
            members = [key, other]
            for candidate in partners[key]:
                if candidate == other:
                    continue
                missing = next(
                    ((n, candidate) for n in members if (n, candidate) not in pairs), None
                )
                yield Trial(node, tuple(members), candidate, missing)
                if missing is None:
                    members.append(candidate)
            merged.update(combinations(sorted(members), 2))
            yield Found(node, tuple(sorted([node, *members])))
