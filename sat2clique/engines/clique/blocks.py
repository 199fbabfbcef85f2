"""A bound for graphs that defeat colouring: blocks in place of colours.

However the vertices are partitioned, a clique has no more of a block than the block's own clique
number. That is tight where the conflicts crowd into small blocks, and few run between them.
"""

from collections import Counter
from collections.abc import Sequence

from sat2clique._kernel import native
from sat2clique.budget import Budget
from sat2clique.engines.clique.pieces import FIRST_ROUND, Piece, Steps

_LARGEST_BLOCK = 128
# A vertex joins a block if it conflicts with this share of it.
_SHARE_TO_JOIN = 0.25
# The vertices and conflicts are held in Python's sets.
_MOST_TO_HOLD = 500_000


def bound_by_blocks(piece: Piece) -> Steps:
    """Lower a piece's ceiling to the sum of its blocks' clique numbers."""
    budget = piece.budget
    if piece.conflict_count + piece.count > _MOST_TO_HOLD:
        return
    degree = 2 * piece.conflict_count // piece.count
    yield (1_500 + 10 * degree) * (piece.conflict_count + piece.count)
    conflicts = piece.conflicts()
    blocks = find_blocks([set(conflicts[v]) for v in range(piece.count)], budget)
    # Where there are no dense spots, one block swallows the rest, and is as hard as the whole.
    if max(map(len, blocks)) > min(_LARGEST_BLOCK, piece.count // 2):
        return
    total = 0
    for block in blocks:
        alone = Piece(native.induced(piece.graph, native.IntArray(block), budget.control), budget)
        while not alone.try_briefly(FIRST_ROUND):
            yield FIRST_ROUND
        total += alone.holder.best_size
    piece.search.lower_ceiling(total)


def find_blocks(conflicts: Sequence[set[int]], budget: Budget) -> list[list[int]]:
    """A partition into the dense spots of the conflicts."""
    block_of = [-1] * len(conflicts)
    for first in range(len(conflicts)):
        if block_of[first] < 0:
            _grow(first, conflicts, block_of, budget)
    # A block may have taken a vertex by chance, before the vertex's own was grown.
    for _ in range(3):
        for v, around in enumerate(conflicts):
            budget.check()
            votes = Counter(block_of[u] for u in around)
            if votes and (top := votes.most_common(1)[0])[1] > votes[block_of[v]]:
                block_of[v] = top[0]
    blocks: dict[int, list[int]] = {}
    for v, name in enumerate(block_of):
        blocks.setdefault(name, []).append(v)
    return list(blocks.values())


def _grow(first: int, conflicts: Sequence[set[int]], block_of: list[int], budget: Budget) -> None:
    """Add the vertex with the most conflicts in the block, and of those the most triangles."""
    ties: dict[int, tuple[int, int]] = {}
    v = first
    for size in range(1, _LARGEST_BLOCK + 1):
        budget.check()
        block_of[v] = first
        for u in conflicts[v]:
            if block_of[u] < 0:
                count, triangles = ties.get(u, (0, 0))
                ties[u] = count + 1, triangles + len(conflicts[u] & conflicts[v])
        if not ties:
            return
        v = max(ties, key=ties.__getitem__)
        if ties.pop(v)[0] <= _SHARE_TO_JOIN * size:
            return
