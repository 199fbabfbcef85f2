"""How several searches share one thread.

Work is counted and never timed, so that one thread and one seed give one answer. Everywhere in the
package, a unit of work takes roughly 10 ns.
"""

import heapq
from collections.abc import Callable, Iterator, Mapping

Job = Iterator[int]
"""A computation that can be paused, written as a generator.

Each ``yield`` is a pause, and gives the work to charge to the job since its previous pause. That is
normally the work it has just done. A job may also pay for a costly step before taking it, which
puts the step off until the other jobs have had their share. Results go into an object that the jobs
have in common, and a job returns when it has nothing more to add.
"""


def interleave(shares: Mapping[Job, float | Callable[[], float]]) -> Job:
    """One job made of several: the next turn goes to the one that is furthest behind its share.

    Shares are positive, and only their ratios matter. One that is a function is asked after each
    turn. Of jobs that are level, the earlier goes first. It ends when every job has ended.

    >>> list(interleave({iter([10, 10, 10, 10]): 2, iter([11, 11]): 1}))
    [10, 11, 10, 10, 11, 10]
    """
    queue = [(0.0, place, job) for place, job in enumerate(shares)]
    while queue:
        used, place, job = queue[0]
        work = next(job, None)
        if work is None:
            heapq.heappop(queue)
        else:
            share = shares[job]
            used += work / (share() if callable(share) else share)
            heapq.heapreplace(queue, (used, place, job))
            yield work


def until(is_done: Callable[[], bool], job: Job) -> Job:
    """The job, which takes no further turn once ``is_done`` says so."""
    while not is_done() and (work := next(job, None)) is not None:
        yield work


def growing_turns(first: int, factor: int, longest: int = 2**44) -> Iterator[int]:
    """The work of each turn, without end, for a search that gains from longer turns.

    >>> turns = growing_turns(100, 3, longest=1000)
    >>> [next(turns) for _ in range(5)]
    [100, 300, 900, 1000, 1000]
    """
    work = first
    while True:
        yield work
        work = min(factor * work, longest)


def pay_ahead(work: int) -> Job:
    """Pay for a costly step before taking it.

    It pays in instalments, so that a job which contains this one is not held up for the whole sum
    before its other members have had their turns.

    >>> list(pay_ahead(50_000))
    [10000, 20000, 20000]
    """
    for turn in growing_turns(10_000, 2):
        yield min(turn, work)
        if (work := work - turn) <= 0:
            return
