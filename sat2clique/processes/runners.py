"""Running many tasks at once on this machine. `cluster` does the same on others."""

from __future__ import annotations

import threading
from collections.abc import Callable
from queue import Empty, SimpleQueue
from typing import TYPE_CHECKING, Any, Generic, TypeAlias, TypeVar

from sat2clique import limits
from sat2clique.budget import positive_count, usable_cores
from sat2clique.errors import ArgumentError
from sat2clique.processes.workers import WorkerPool

if TYPE_CHECKING:
    from sat2clique.processes.cluster import Cluster

Key = TypeVar("Key")
Result = TypeVar("Result")
# It runs in a thread, here or in a Dask worker, and leaves the heavy work to the pool's processes.
Task = Callable[[WorkerPool], Result]
Runner: TypeAlias = "Local[Key, Result] | Cluster[Key, Result]"

WAITING_SECONDS = 0.02


def new_runner(
    new_pool: Callable[[], WorkerPool],
    jobs: int | None,
    scheduler: str | None,
    require: Callable[[], object] = tuple,
) -> Runner[Any, Any]:
    """For so many jobs here, by default one for each usable core, or for a Dask cluster."""
    if scheduler is None:
        return Local(new_pool(), jobs or usable_cores())
    from sat2clique.processes.cluster import Cluster

    return Cluster(new_pool, jobs, scheduler, require)


def check_jobs(jobs: Any, scheduler: object) -> None:
    if not (scheduler is None or (isinstance(scheduler, str) and scheduler)):
        raise ArgumentError(f"scheduler must be an address, not {scheduler!r}")
    positive_count("jobs", jobs, limits.THREADS if scheduler is None else 2**20)


class Local(Generic[Key, Result]):
    """A thread for each task that runs at once, which does nothing but watch its worker."""

    def __init__(self, pool: WorkerPool, jobs: int) -> None:
        self.workers = jobs  # how many tasks run at once
        self._threads = 0
        self._pool = pool
        self._waiting: SimpleQueue[tuple[Key, Task[Result]] | None] = SimpleQueue()
        self._finished: SimpleQueue[tuple[Key, Result] | Exception] = SimpleQueue()

    def capacity(self) -> int:
        """How many tasks may be in flight."""
        return 2 * self.workers

    def submit(self, key: Key, task: Task[Result]) -> None:
        self._waiting.put((key, task))
        if self._threads < self.workers:
            # An executor's threads would hold up the exit of a program that left results unread.
            try:
                threading.Thread(target=self._work, daemon=True).start()
                self._threads += 1
            except RuntimeError as error:  # no room for the thread's stack
                if not self._threads:
                    raise MemoryError from error
                self.workers = self._threads

    def collect(self, wait: bool) -> tuple[Key, Result] | None:
        """A finished task's key and result. Even with ``wait`` it soon gives up."""
        try:
            finished = self._finished.get(wait, WAITING_SECONDS)
        except Empty:
            return None
        if isinstance(finished, Exception):
            raise finished
        return finished

    def close(self) -> None:
        """Kill whatever still runs."""
        self._pool.close()
        for _ in range(self._threads):
            self._waiting.put(None)

    def _work(self) -> None:
        for key, task in iter(self._waiting.get, None):
            try:
                self._finished.put((key, task(self._pool)))
            except Exception as error:
                self._finished.put(error)
