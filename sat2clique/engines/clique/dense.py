"""The exact search on a dense graph that has no partite form: which technique runs when.

The kernel's rounds run from the start, and the rules shrink the graph beside them. If they remove
much, the rounds move on to the components that are left. Folding can hide a formula's partite form,
so the search for that stays with the whole graph.
"""

from collections.abc import Iterator

from sat2clique._kernel import native
from sat2clique.budget import Budget
from sat2clique.engines.clique.blocks import bound_by_blocks
from sat2clique.engines.clique.branching import branch_and_reduce
from sat2clique.engines.clique.pieces import FIRST_ROUND, LAST_ROUND, Errand, Piece
from sat2clique.engines.clique.shrinking import ALL_RULES, Shrunk

# Each level of a branch keeps its own graph, so the memory grows with the square of this.
_MOST_TO_BRANCH = 4096
# The share of what is tried in case it helps.
_ASIDE = 1 / 16


def search(graph: native.Graph, size: int | None, budget: Budget) -> None:
    """``exact.search``, for a graph that has a vertex."""
    whole = Piece(native.store_conflicts(graph, budget.control), budget, budget.control)
    whole.search.offer([0])
    if size is not None:
        size = min(size, whole.count + 1)
        whole.search.lower_ceiling(size)
        whole.search.raise_floor(size - 1)
    team, rounds = _Team(whole), _rounds()
    if team.advance(work := next(rounds)):
        return

    shrunk = Shrunk(whole.graph, ALL_RULES, budget)
    shrinking = Errand(shrunk.shrink())
    # The larger the graph, the less likely the rounds are to settle it as it stands.
    share = max(whole.count / 20_000, _ASIDE)
    while not shrinking.advance(share * work):
        if team.advance(work := next(rounds)):
            return
    graphs = shrunk.split()
    if len(graphs) != 1 or _is_simpler(Piece(graphs[0], budget), whole):
        _Components(whole, shrunk).search(graphs, rounds)
        return

    del graphs
    team.start_branching()
    while not team.advance(next(rounds)):
        pass


def _is_simpler(rest: Piece, whole: Piece) -> bool:
    """Folding that adds conflicts weakens the colouring bound, and so must remove more."""
    return rest.count < whole.count * (0.75 if rest.conflict_count > whole.conflict_count else 0.95)


def _rounds() -> Iterator[int]:
    work = FIRST_ROUND
    while True:
        yield work
        work = min(3 * work, LAST_ROUND)


class _Team:
    """The techniques that take turns on one piece."""

    def __init__(self, piece: Piece) -> None:
        self.piece = piece
        self._errands = [(Errand(bound_by_blocks(piece)), 2 * _ASIDE)]

    def start_branching(self) -> None:
        """The fewer conflicts a vertex has, the more the rules remove after each choice.

        On a small graph, branch and bound is as good unless the conflicts are very few.
        """
        count = self.piece.count
        degree = 2 * self.piece.conflict_count / count
        if count <= _MOST_TO_BRANCH and degree <= 32:
            if count > 500:
                share = 1 if degree <= 7 else 1 / 4
            else:
                share = 1 if degree <= 3.5 else 1 / 4 if degree <= 7 else _ASIDE
            self._errands.append((Errand(branch_and_reduce(self.piece, ALL_RULES)), share))

    def advance(self, work: int) -> bool:
        """One round. True if the piece is settled."""
        piece = self.piece
        piece.budget.check()
        piece.search.round(work, piece.budget.control)
        for errand, share in self._errands:
            if not piece.search.settled:
                errand.advance(work * (_ASIDE / 4 if piece.search.form_leads else share))
        return piece.search.settled


class _Components:
    """Settles a piece through what the rules have left of it."""

    def __init__(self, whole: Piece, shrunk: Shrunk) -> None:
        self._whole, self._shrunk = whole, shrunk
        self._cliques: list[list[int]] = []
        self._open: dict[int, _Team] = {}
        self._ceiling = shrunk.gain

    def search(self, graphs: list[native.Graph], rounds: Iterator[int]) -> None:
        """The partite search starts afresh each time, so the rounds go on from where they were."""
        whole = self._whole
        try:
            for graph in graphs:
                self._add(Piece(graph, whole.budget))
            graphs.clear()
            for work in rounds:
                self._advance(work // 16 if whole.search.form_leads else work)
                self._report()
                whole.search.lower_ceiling(self._ceiling)
                whole.search.form_round(work, whole.budget.control)
                if whole.search.settled:
                    return
        finally:
            self._report()

    def _add(self, piece: Piece) -> None:
        settled = piece.try_briefly(FIRST_ROUND)
        # Ctrl-C may come at any line, and ``_report`` then needs a clique for each team.
        self._cliques.append(piece.holder.best)
        self._ceiling += piece.search.ceiling
        if not settled:
            team = self._open[len(self._cliques) - 1] = _Team(piece)
            team.start_branching()

    def _advance(self, work: int) -> None:
        unsettled = [team for team in self._open.values() if not team.piece.search.settled]
        for team in unsettled:
            search = team.piece.search
            others = self._ceiling - search.ceiling
            search.raise_floor(self._whole.search.floor - others)
            team.advance(max(work // len(unsettled), FIRST_ROUND))
            self._ceiling = others + search.ceiling

    def _report(self) -> None:
        for index, team in self._open.items():
            self._cliques[index] = team.piece.holder.best
        if self._shrunk.gain + sum(map(len, self._cliques)) > self._whole.holder.best_size:
            self._whole.search.offer(self._shrunk.lift(self._cliques))
