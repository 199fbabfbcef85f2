"""LaPlante's two-phase algorithm on the kernel. It finds what `literal` does, in the same order."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import islice
from typing import Literal, NamedTuple

from sat2clique import limits
from sat2clique._kernel import native
from sat2clique.budget import Budget, TimeUp
from sat2clique.errors import LimitError
from sat2clique.graph import Graph, kernel_graph

Outcome = Literal["found", "not-found", "stopped"]
StoppedBy = Literal["budget", "time", "size"]

# A brief run takes about 0.5 ms. It is counted and not timed, so that every machine stops at
# the same merge. Past _BRIEF_VERTICES, making the bit rows alone would take longer.
_BRIEF_WORK = 130_000
_BRIEF_VERTICES = 1_500
_ALL_WORK = 2**62


class Run(NamedTuple):
    """How a run ended, and the largest clique that it had found."""

    outcome: Outcome
    clique: list[int]
    stopped_by: StoppedBy | None = None


def search(graph: Graph, size: int | None, budget: Budget, *, brief: bool = False) -> Run:
    """Run up to the first clique of at least ``size`` vertices; with None, to the end."""
    budget.begin("two-phase", f"of {graph.vertex_count:,} nodes")
    control = budget.control
    stop_at = graph.vertex_count + 1 if size is None else min(size, graph.vertex_count + 1)
    stopped_by: StoppedBy | None = None
    try:
        skipped = brief and graph.vertex_count > _BRIEF_VERTICES
        engine = None if skipped else _prepare(graph, budget, brief)
        if not engine:
            stopped_by = "size"
        else:
            work, threads = (_brief_work(graph), 1) if brief else (_ALL_WORK, budget.threads)
            if not engine.find_largest(stop_at, work, threads, control):
                stopped_by = "budget"
    except TimeUp:
        stopped_by = "time"
    if control.best_size >= stop_at:
        return Run("found", control.best)
    return Run("stopped" if stopped_by else "not-found", control.best, stopped_by)


def cliques_by_node(graph: Graph, budget: Budget) -> Iterator[list[list[int]]]:
    """For each node in turn, the cliques that it finds."""
    budget.begin("two-phase", f"of {graph.vertex_count:,} nodes")
    count = graph.vertex_count
    engine = _prepare(graph, budget)
    if not engine:
        raise too_large()
    # A node finds at most one clique for each pair of its neighbours.
    degree = 2 * graph.edge_count // max(count, 1)
    batch = budget.threads * max(1, 4096 // (degree + 1) ** 2)
    for first in range(0, count, batch):
        budget.check()
        end = min(first + batch, count)
        for found in engine.cliques(first, end, budget.threads, budget.control):
            yield [found[i] for i in range(len(found))]


def cliques(graph: Graph, budget: Budget, nodes: int | None = None) -> Iterator[list[int]]:
    """The distinct cliques in the order found, by all the nodes or by the first few."""
    # Only its own members find a clique, so it is forgotten once the last has had its turn.
    seen: defaultdict[int, set[tuple[int, ...]]] = defaultdict(set)
    for node, found in enumerate(islice(cliques_by_node(graph, budget), nodes)):
        for clique in found:
            if (key := tuple(clique)) not in seen[clique[-1]]:
                seen[clique[-1]].add(key)
                yield clique
        seen.pop(node, None)


def too_large() -> LimitError:
    return LimitError(
        f"two-phase takes at most {limits.TWO_PHASE_NEIGHBORS:,} neighbours a vertex; "
        "use the exact engine"
    )


def _brief_work(graph: Graph) -> int:
    """What is left after making the bit rows."""
    return max(_BRIEF_WORK - 150 * graph.vertex_count, _BRIEF_WORK // 4)


def _prepare(graph: Graph, budget: Budget, brief: bool = False) -> native.TwoPhase | None:
    return native.TwoPhase.prepare(
        kernel_graph(graph), limits.TWO_PHASE_NEIGHBORS, brief, budget.control
    )
