"""What the techniques for dense graphs share: a graph under search, and work that can wait.

Work is counted and never timed, in units of roughly a nanosecond.
"""

from collections.abc import Iterator

from sat2clique import limits
from sat2clique._kernel import native
from sat2clique.budget import Budget, unlimited
from sat2clique.engines.sat.plan import measured, planner

FIRST_ROUND, LAST_ROUND = 200_000, 2**48

Steps = Iterator[int]
"""A job that pauses now and then, and gives the work that it has done or is about to do."""

_PLANNER = planner(measured)


class Piece:
    """A graph, the best clique known in it, and the kernel's search for a better one.

    Only cliques above ``search.floor`` are wanted, and none is above ``search.ceiling``.
    """

    def __init__(
        self, graph: native.Graph, budget: Budget, holder: native.Control | None = None
    ) -> None:
        self.graph, self.budget, self.holder = graph, budget, holder or unlimited()
        self.count = graph.vertex_count
        self.conflict_count = self.count * (self.count - 1) // 2 - graph.edge_count
        self.search = native.Rounds(
            graph, self.holder, budget.seed, budget.threads, limits.MATRIX_VERTICES, _PLANNER
        )

    def conflicts(self) -> native.Ragged:
        """The non-neighbours of each vertex."""
        return native.conflict_lists(self.graph, self.budget.control)

    def try_briefly(self, work: int) -> bool:
        """Whether branch and bound settles it in this work. A large matrix is not even made."""
        self.budget.check()
        if self.count**2 <= 4 * work:
            self.search.branch(work, self.budget.control)
        return self.search.settled


class Errand:
    """Runs a job on an allowance. What one turn overdraws, later turns pay back."""

    def __init__(self, steps: Steps) -> None:
        self._steps, self._credit = steps, 0.0
        self._done = False

    def advance(self, work: float) -> bool:
        """True once the job has ended."""
        self._credit += work
        while self._credit > 0 and not self._done:
            cost = next(self._steps, None)
            self._credit -= cost or 0
            self._done = cost is None
        return self._done
