"""The kernel's branch and bound and local searches, as jobs."""

from sat2clique import limits
from sat2clique._kernel import native
from sat2clique.budget import Budget
from sat2clique.engines.scheduling import Job, growing_turns, pay_ahead, until

Instance = native.CliqueInstance

FIRST_TURN = 20_000
# From this much work, a turn is worth starting threads for.
WORK_FOR_THREADS = 100_000
# With weights each thread has matrices of its own, which for more vertices can be large.
_MOST_FOR_WEIGHTED_THREADS = 4096
# A larger clique takes too long to build afresh after each restart.
_LARGEST_FOR_RESTARTS = 200


def non_edge_count(graph: native.Graph) -> int:
    return graph.complement().edge_count


def fits_matrix(graph: native.Graph) -> bool:
    return graph.vertex_count <= limits.MATRIX_VERTICES


def branch_and_bound(instance: Instance, budget: Budget) -> Job:
    """Solve the instance. The adjacency matrix is paid for before it is made."""
    yield from pay_ahead(_work_for_matrix(instance))
    search = native.CliqueBranchAndBound(instance, budget.control)
    alone = instance.weighted and instance.graph.vertex_count > _MOST_FOR_WEIGHTED_THREADS
    for work in growing_turns(FIRST_TURN, 2, 2**24):
        threads = 1 if alone or work < WORK_FOR_THREADS else budget.threads
        search.advance(work, threads, budget.control)
        yield work
        if instance.solved:
            return


def solve_briefly(instance: Instance, work: int, budget: Budget) -> bool:
    """Whether branch and bound solves it in this work. A large matrix is not even made."""
    budget.check()
    if not instance.solved and _work_for_matrix(instance) <= work:
        native.CliqueBranchAndBound(instance, budget.control).advance(work, 1, budget.control)
    return instance.solved


def _work_for_matrix(instance: Instance) -> int:
    return instance.graph.vertex_count**2 // 40


def tabu_search(instance: Instance, budget: Budget, penalties: bool = False) -> Job:
    """Look for larger cliques, without end, across long plateaus."""
    search = native.TabuSearch(instance, budget.seed, budget.control)
    for work in growing_turns(FIRST_TURN, 2, 2**22):
        search.advance(work, penalties, budget.control)
        yield work


def dynamic_local_search(instance: Instance, budget: Budget) -> Job:
    """Restart all the time, with penalties on the vertices that were used, while that is cheap."""
    yield FIRST_TURN
    job = tabu_search(instance, budget, penalties=True)
    yield from until(lambda: instance.best_weight > _LARGEST_FOR_RESTARTS, job)
