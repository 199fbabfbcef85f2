"""The exact search on a dense graph: which search runs when, and with what share.

Local search raises the cutoff, the partite form and the blocks lower the upper bound, and branch
and bound closes the gap. Kernelization runs beside them, and if it removes much, they move on to
the kernel's components. Folding can hide a formula's partite form, so the search on that stays with
the whole graph.
"""

from collections.abc import Callable

from sat2clique._kernel import native
from sat2clique.budget import Budget
from sat2clique.engines.clique import searches
from sat2clique.engines.clique.blocks import bound_by_blocks
from sat2clique.engines.clique.branch_and_reduce import branch_and_reduce
from sat2clique.engines.clique.kernelization import ALL_RULES, exchange_bounds, kernelize
from sat2clique.engines.clique.partite_form import FormSearch
from sat2clique.engines.clique.searches import FIRST_TURN, Instance, non_edge_count
from sat2clique.engines.scheduling import Job, growing_turns, interleave, until

# Below these densities, branch and bound needs no help at all, or none from a partite form.
DENSE, _DENSE_FOR_FORM = 0.55, 0.65
# A graph that came in partite form is also searched vertex by vertex only up to this size.
_MOST_TO_EXPAND = 4096
# Each level of branch and reduce keeps its own graph, so the memory grows with the square of this.
_MOST_TO_BRANCH = 4096
# Local search mostly finds early what it finds at all, so its share falls after this much work.
_EARLY = 2_000_000
# The share of what is tried in case it helps. That of branch and bound is 1.
_ASIDE = 1 / 16


def search(instance: Instance, budget: Budget, *, is_kernel: bool = False) -> Job:
    """Solve the instance. After TimeUp or Ctrl-C, it has the best clique that was found."""
    return _Schedule(instance, budget, is_kernel).run()


class _Schedule:
    def __init__(self, instance: Instance, budget: Budget, is_kernel: bool) -> None:
        self._instance, self._budget, self._is_kernel = instance, budget, is_kernel
        self._form = FormSearch(instance, budget)
        self._kernel: tuple[native.Reducer, list[Instance]] | None = None  # once it is searched
        self._has_reduced = is_kernel
        self._work = 0
        self._annealing_gains = True

    def run(self) -> Job:
        try:
            for work in until(lambda: self._instance.solved, interleave(self._shares())):
                self._budget.check()
                self._work += work
                yield work
        finally:
            if self._kernel:
                exchange_bounds(self._instance, *self._kernel)

    def _shares(self) -> dict[Job, Callable[[], float]]:
        """The jobs that suit the graph, in the order of their first turns."""
        instance, budget, graph = self._instance, self._budget, self._instance.graph
        has_form = graph.is_partite and not instance.weighted
        if has_form and graph.vertex_count > _MOST_TO_EXPAND:
            return {self._form.job(): self._form.share}
        shares: dict[Job, Callable[[], float]] = {}
        fits, edges = searches.fits_matrix(graph), graph.density
        if has_form:
            shares[self._form.job()] = self._form.share
        if instance.weighted:
            shares[self._on_whole(self._anneal())] = self._annealing_share
        elif edges >= DENSE or not fits:
            shares[self._on_whole(searches.tabu_search(instance, budget))] = self._tabu_share
            restarting = searches.dynamic_local_search(instance, budget)
            shares[self._on_whole(restarting)] = self._local_share
        if not has_form and not instance.weighted and (edges >= _DENSE_FOR_FORM or not fits):
            shares[self._form.job()] = self._form.share
        if fits:
            shares[self._on_whole(searches.branch_and_bound(instance, budget))] = lambda: 1
        if not has_form and edges >= DENSE:
            shares[self._reduce()] = self._reduce_share
            if not instance.weighted:
                blocks = self._on_whole(bound_by_blocks(instance, budget))
                shares[blocks] = lambda: self._unless_form_leads(2 * _ASIDE)
        return shares

    def _on_whole(self, job: Job) -> Job:
        return until(lambda: self._kernel is not None, job)

    def _unless_form_leads(self, share: float) -> float:
        return share / 16 if self._form.leads() else share

    def _local_share(self) -> float:
        return 1 if self._work <= _EARLY else 1 / 12

    def _tabu_share(self) -> float:
        could_solve = self._form.is_near() or not searches.fits_matrix(self._instance.graph)
        return 4 if could_solve else self._local_share()

    def _anneal(self) -> Job:
        annealing = native.Annealing(self._instance, self._budget.seed, self._budget.control)
        # Each turn cools more slowly than the last.
        for work in growing_turns(FIRST_TURN // 4, 2):
            before = self._instance.best_weight
            annealing.advance(work, self._budget.control)
            self._annealing_gains = self._instance.best_weight > before or work < 2 * FIRST_TURN
            yield work

    def _annealing_share(self) -> float:
        if not searches.fits_matrix(self._instance.graph):
            return 1
        return 1 / 2 if self._annealing_gains else _ASIDE

    def _reduce(self) -> Job:
        """Kernelize. Then search the kernel if that is simpler, and otherwise branch and reduce."""
        instance, budget = self._instance, self._budget
        yield FIRST_TURN // 16  # many graphs are solved in the others' first turns
        if not self._is_kernel:
            reducer = native.Reducer(instance, budget.control)
            yield from kernelize(reducer, ALL_RULES, budget)
            components, self._has_reduced = reducer.split(budget.control), True
            if len(components) != 1 or _is_simpler(components[0].graph, instance.graph):
                self._kernel, self._form.is_alone = (reducer, components), True
                yield from _search_components(instance, reducer, components, budget)
                return
            del reducer, components
        graph = instance.graph
        if not instance.weighted and graph.vertex_count <= _MOST_TO_BRANCH and _degree(graph) <= 32:
            yield from branch_and_reduce(instance, ALL_RULES, budget)

    def _reduce_share(self) -> float:
        count, degree = self._instance.graph.vertex_count, _degree(self._instance.graph)
        if not self._has_reduced:
            # The larger the graph, the less likely it is to be solved as it stands.
            return max(count / 20_000, _ASIDE)
        if self._kernel:
            return self._unless_form_leads(6)
        # The fewer non-neighbours a vertex has, the more the rules remove after each branch. On a
        # small graph, branch and bound is as good unless they are very few.
        if count > 500:
            return self._unless_form_leads(1 if degree <= 7 else 1 / 4)
        return self._unless_form_leads(1 if degree <= 3.5 else 1 / 4 if degree <= 7 else _ASIDE)


def _search_components(
    whole: Instance, reducer: native.Reducer, components: list[Instance], budget: Budget
) -> Job:
    unsolved = [each for each in components if not searches.solve_briefly(each, FIRST_TURN, budget)]
    exchange_bounds(whole, reducer, components)
    yield 0
    # An exchange takes a pass over the whole graph, so that much work comes between two.
    between, since = 100 * whole.graph.vertex_count, 0
    for work in interleave({search(each, budget, is_kernel=True): 1 for each in unsolved}):
        if (since := since + work) >= between:
            exchange_bounds(whole, reducer, components)
            since = 0
        yield work
    exchange_bounds(whole, reducer, components)
    yield 0


def _is_simpler(kernel: native.Graph, whole: native.Graph) -> bool:
    """Folding that adds non-edges weakens the colouring bound, and so must remove more."""
    most = 0.75 if non_edge_count(kernel) > non_edge_count(whole) else 0.95
    return kernel.vertex_count < most * whole.vertex_count


def _degree(graph: native.Graph) -> float:
    """The mean number of non-neighbours."""
    return 2 * non_edge_count(graph) / graph.vertex_count
