"""A bound for graphs that defeat colouring: blocks in place of colours.

However the vertices are partitioned, a clique has no more of a block than the block's own clique
number. That is tight where the non-edges lie mostly within small blocks, and few run between them.
"""

from collections import Counter
from collections.abc import Sequence

from sat2clique._kernel import native
from sat2clique.budget import Budget
from sat2clique.engines.clique.searches import (
    FIRST_TURN,
    Instance,
    branch_and_bound,
    non_edge_count,
    solve_briefly,
)
from sat2clique.engines.scheduling import Job, pay_ahead

_LARGEST_BLOCK = 128
# A vertex joins a block if it is not adjacent to this share of it.
_SHARE_TO_JOIN = 0.25
# The vertices and non-edges are held in Python's sets.
_MOST_TO_HOLD = 500_000


def bound_by_blocks(instance: Instance, budget: Budget) -> Job:
    """Lower the upper bound to the sum of the blocks' clique numbers."""
    count, non_edges = instance.graph.vertex_count, non_edge_count(instance.graph)
    if count + non_edges > _MOST_TO_HOLD:
        return
    yield from pay_ahead((150 + 2 * non_edges // count) * (count + non_edges))
    lists = instance.non_neighbors(budget.control)
    blocks = find_blocks([set(lists[v]) for v in range(count)], budget)
    # If the non-edges are spread evenly, one block swallows the rest, and is as hard as the whole.
    if max(map(len, blocks)) > min(_LARGEST_BLOCK, count // 2):
        return
    total = 0
    for block in blocks:
        alone = Instance(native.induced(instance.graph, native.IntArray(block), budget.control))
        if not solve_briefly(alone, FIRST_TURN, budget):
            yield from branch_and_bound(alone, budget)
        total += alone.upper_bound
    instance.lower_upper_bound(total)
    yield 0


def find_blocks(non_neighbors: Sequence[set[int]], budget: Budget) -> list[list[int]]:
    """A partition into blocks that are dense in the complement."""
    block_of = [-1] * len(non_neighbors)
    for first in range(len(non_neighbors)):
        if block_of[first] < 0:
            _grow(first, non_neighbors, block_of, budget)
    # A block may have taken a vertex by chance, before the vertex's own was grown.
    for _ in range(3):
        for v, around in enumerate(non_neighbors):
            budget.check()
            votes = Counter(block_of[u] for u in around)
            if votes and (top := votes.most_common(1)[0])[1] > votes[block_of[v]]:
                block_of[v] = top[0]
    blocks: dict[int, list[int]] = {}
    for v, name in enumerate(block_of):
        blocks.setdefault(name, []).append(v)
    return list(blocks.values())


def _grow(
    first: int, non_neighbors: Sequence[set[int]], block_of: list[int], budget: Budget
) -> None:
    """Add the vertex with the most non-neighbours in the block, and of those the most triangles."""
    ties: dict[int, tuple[int, int]] = {}
    v = first
    for size in range(1, _LARGEST_BLOCK + 1):
        budget.check()
        block_of[v] = first
        for u in non_neighbors[v]:
            if block_of[u] < 0:
                count, triangles = ties.get(u, (0, 0))
                ties[u] = count + 1, triangles + len(non_neighbors[u] & non_neighbors[v])
        if not ties:
            return
        v = max(ties, key=ties.__getitem__)
        if ties.pop(v)[0] <= _SHARE_TO_JOIN * size:
            return
