"""A largest clique through a partite form: the graph's own, or one that is recovered from it.

A clique has at most one vertex of each part. Local search looks for cliques that meet many parts.
The SAT search asks whether one reaches the upper bound, which falls by one each time it does not.
"""

from itertools import count

from sat2clique._kernel import native
from sat2clique.budget import Budget
from sat2clique.engines.clique.searches import FIRST_TURN, WORK_FOR_THREADS, Instance, fits_matrix
from sat2clique.engines.sat.plan import ENDLESS, measured, planner
from sat2clique.engines.scheduling import Job, growing_turns, pay_ahead


class FormSearch:
    """Its ``job`` is the search, and the rest tells a schedule how much to hope from that."""

    def __init__(self, instance: Instance, budget: Budget) -> None:
        self._instance, self._budget = instance, budget
        self._part_count: int | None = None
        self._seeds = (seed % 2**64 for seed in count(budget.seed))
        # Whether there are far fewer twin classes than vertices, as in the graph of a formula.
        self._is_formula = False
        # Whether the other searches have left this graph for the components of its kernel.
        self.is_alone = False

    def leads(self) -> bool:
        """Whether the graph seems to be a formula's, and this search is likely to solve it."""
        return self._is_formula and (self._misses_at_most(2) or self._may_meet_all())

    def is_near(self) -> bool:
        """Whether the graph is no formula's, but a clique that meets every part seems in reach."""
        return not self._is_formula and self._misses_at_most(2)

    def share(self) -> float:
        """Against branch and bound's. The fewer parts the best clique misses, the more."""
        if not self._is_formula or not (self._misses_at_most(6) or self._may_meet_all()):
            return 1 / 2
        return 24 if self._misses_at_most(2) else 4

    def job(self) -> Job:
        instance, budget, graph = self._instance, self._budget, self._instance.graph
        if not graph.is_partite:
            work = native.recovery_work(instance.non_neighbors(budget.control))
            yield from pay_ahead(int(work / 2))
        form = native.PartiteForm(instance, budget.control)
        self._part_count = form.part_count
        self._is_formula = graph.is_partite or 3 * form.class_count <= 2 * graph.vertex_count
        if graph.is_partite:
            work = FIRST_TURN + 8 * graph.vertex_count
            form.search_locally(work, next(self._seeds), budget.control)
            # Whether every part can be met is the very question that the SAT search is made for.
            if self._may_meet_all():
                self._test_upper_bound(form, ENDLESS)
        # The SAT search starts afresh in each turn, so the turns grow fast.
        for turn in growing_turns(FIRST_TURN, 3):
            if self._is_formula:
                form.search_locally(int(turn * self.share() / 6), next(self._seeds), budget.control)
            work = int(turn * self.share())
            while self._is_worth_asking() and self._test_upper_bound(form, work):
                pass
            yield work

    def _is_worth_asking(self) -> bool:
        if self._is_formula:
            return True
        if self.is_alone:
            return self._may_meet_all()
        return self._misses_at_most(2) or not fits_matrix(self._instance.graph)

    def _test_upper_bound(self, form: native.PartiteForm, work: int) -> bool:
        threads = self._budget.threads if work > 10 * WORK_FOR_THREADS else 1
        seed = next(self._seeds)
        return form.test_upper_bound(work, planner(measured), seed, threads, self._budget.control)

    def _misses_at_most(self, parts: int) -> bool:
        return self._part_count is not None and self._part_count - self._instance.cutoff <= parts

    def _may_meet_all(self) -> bool:
        return self._instance.upper_bound == self._part_count
