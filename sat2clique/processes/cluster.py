"""Running many tasks at once on a Dask cluster, with the methods of `runners.Local`."""

import asyncio
import logging
import os
import pickle
import pkgutil
import threading
import time
import warnings
from collections.abc import Callable
from concurrent import futures
from contextlib import suppress
from functools import partial
from queue import Empty, SimpleQueue
from typing import Any, Generic

from sat2clique._version import __version__
from sat2clique.errors import Sat2CliqueError, warn
from sat2clique.interop.extras import import_extra
from sat2clique.processes.runners import WAITING_SECONDS, Key, Result, Task
from sat2clique.processes.workers import WorkerPool

_NewPool = Callable[[], WorkerPool]

_CONNECT_SECONDS = 10
_ANSWER_SECONDS = 30
_BRIEF_SECONDS = 5
_RECOUNT_SECONDS = 1.0


class Cluster(Generic[Key, Result]):
    """A client of a Dask scheduler. A task must carry its data, since no disk is shared.

    Each Dask worker that joins gets ``new_pool`` once, and calls ``require``, whose Sat2CliqueError
    ends the work.
    """

    def __init__(
        self, new_pool: _NewPool, jobs: int | None, address: str, require: Callable[[], object]
    ) -> None:
        self._dask = import_extra("distributed", "--scheduler")
        self._new_pool, self._require = new_pool, require
        self._jobs = jobs
        self._address = address
        self._id = os.urandom(8).hex()
        self._pending: dict[Any, tuple[Key, Task[Result]]] = {}
        self._finished: SimpleQueue[tuple[Any, Any]] = SimpleQueue()  # a future and its outcome
        try:
            self._client = self._dask.Client(
                address, timeout=_CONNECT_SECONDS, set_as_default=False
            )
        except (OSError, ValueError, RuntimeError, AssertionError) as error:
            raise self._failure("cannot connect", error) from error
        self._threads: int | None = None
        self._vetted: set[str] = set()
        try:
            self._count_threads()
        except BaseException:
            self.close()
            raise

    def capacity(self) -> int:
        # Counting may end the work, so finished tasks go first.
        if self._finished.empty() and time.monotonic() - self._counted > _RECOUNT_SECONDS:
            self._count_threads()
        return self._jobs or 2 * (self._threads or 1)

    def submit(self, key: Key, task: Task[Result]) -> None:
        """The task must pickle. The key stays here, and messages call the task ``str(key)``."""
        call = partial(pickle.loads, pickle.dumps(_Parcel(self._id, task)))
        try:
            with warnings.catch_warnings():
                warnings.filterwarnings("ignore", "Sending large graph")
                future = self._client.submit(call, pure=False)
        except Exception as error:
            raise self._failure(f"cannot send {key}", error) from error
        self._pending[future] = key, task
        asyncio.run_coroutine_threadsafe(self._fetch(future), self._client.loop.asyncio_loop)

    async def _fetch(self, future: Any) -> None:
        """If the worker that holds the result dies, this waits until another has run the task."""
        try:
            self._finished.put((future, await future))
        except (Exception, asyncio.CancelledError) as error:
            self._finished.put((future, error))

    def collect(self, wait: bool) -> tuple[Key, Result | None] | None:
        """The result is None if the task killed its Dask workers.

        Even with ``wait`` there may be no task, so that the caller asks for the capacity again.
        """
        try:
            future, outcome = self._finished.get(wait, WAITING_SECONDS)
        except Empty:
            return None
        key, task = self._pending.pop(future)
        future.release()
        if isinstance(outcome, self._dask.KilledWorker):
            return key, None
        if isinstance(outcome, BaseException):
            if self._client.status != "running":
                raise self._failure("the connection is lost", outcome) from outcome
            self._count_threads()  # a worker that has just joined may be the cause
            raise self._failure(f"cannot run {key}", outcome) from outcome
        stranger, result = outcome
        if stranger is None:
            return key, result
        self._vetted.discard(stranger)
        self._count_threads()
        self.submit(key, task)
        return None

    def close(self) -> None:
        def stop_the_work() -> None:
            self._client.cancel(list(self._pending))
            self._client.run(_close_pool, self._id, workers=list(self._vetted), on_error="ignore")

        with suppress(Exception):
            if self._client.status == "running":
                _within(_BRIEF_SECONDS, stop_the_work)
        # Closing a client that has lost its scheduler logs a traceback. Our error says enough.
        logger = logging.getLogger("distributed.client")
        logger.disabled, was_disabled = True, logger.disabled
        try:
            with suppress(Exception):
                _within(_BRIEF_SECONDS, self._client.close)
        finally:
            logger.disabled = was_disabled

    def _count_threads(self) -> None:
        try:
            workers: dict[str, int] = _within(_ANSWER_SECONDS, self._client.nthreads)
        except Exception as error:
            raise self._failure("the connection is lost", error) from error
        self._vetted &= workers.keys()
        if newcomers := sorted(workers.keys() - self._vetted):
            self._vet(newcomers)
        threads = sum(workers.values())
        if not threads and self._threads != 0:
            warn(f"the scheduler at {self._address} has no workers: waiting for one")
        self.workers = max(min(threads, self._jobs or threads), 1)
        self._threads, self._counted = threads, time.monotonic()

    def _vet(self, workers: list[str]) -> None:
        """Ask workers what they have installed. One that cannot be reached is asked again later."""
        question = pkgutil.resolve_name, "sat2clique._version:__version__"
        ask = partial(self._client.run, *question, workers=workers, on_error="return")
        try:
            answers = _within(_BRIEF_SECONDS, ask)
        except Exception:
            return
        for worker, answer in answers.items():
            if isinstance(answer, str | ImportError | AttributeError):
                self._require_fitness(worker, answer if isinstance(answer, str) else None)

    def _require_fitness(self, worker: str, version: str | None) -> None:
        if version != __version__:
            has = f"has sat2clique {version}" if version else "cannot import sat2clique"
            raise Sat2CliqueError(
                f"scheduler {self._address}: the worker {worker} {has}. "
                f"Install version {__version__} there"
            )
        call = _open_pool, self._id, self._new_pool, self._require
        try:
            _within(_ANSWER_SECONDS, partial(self._client.run, *call, workers=[worker]))
        except OSError:
            return
        except Exception as error:
            raise self._failure(f"the worker {worker}", error) from error
        self._vetted.add(worker)

    def _failure(self, what: str, error: BaseException) -> Sat2CliqueError:
        cause = str(error).strip().partition("\n")[0] or type(error).__name__
        return Sat2CliqueError(f"scheduler {self._address}: {what}: {cause}")


def _within(seconds: float, call: Callable[[], Any]) -> Any:
    """The result of a call to Dask, whose own calls wait for ever on a frozen scheduler."""
    outcome: futures.Future[Any] = futures.Future()

    def attempt() -> None:
        try:
            outcome.set_result(call())
        except BaseException as error:
            outcome.set_exception(error)

    threading.Thread(target=attempt, daemon=True).start()
    if not futures.wait([outcome], seconds).done:
        raise TimeoutError(f"no answer for {seconds:g} s")
    return outcome.result()


class _Parcel:
    """Unpickling this runs a task.

    Dask is given only ``pickle.loads`` and bytes. A worker without sat2clique then fails the task,
    where a task that it could not unpack would never be heard of again.
    """

    def __init__(self, client: str, task: Task[object]) -> None:
        self._arguments = client, task

    def __reduce__(self) -> tuple[Any, ...]:
        return _run_on_cluster, self._arguments


# In a Dask worker: the pool of each client that has vetted it.
_pools: dict[str, WorkerPool] = {}


def _open_pool(client: str, new_pool: _NewPool, require: Callable[[], object]) -> None:
    require()
    _pools.setdefault(client, new_pool())


def _run_on_cluster(client: str, task: Task[Result]) -> tuple[str | None, Result | None]:
    """The task's result, or the address of this worker if the client has yet to vet it."""
    worker = import_extra("distributed", "--scheduler").get_worker()
    if (pool := _pools.get(client)) is None:
        return worker.address, None
    record, done = worker.state.tasks[worker.get_current_task()], threading.Event()

    def watch() -> None:
        # The tasks of a client that was killed are cancelled, but Dask lets them run on.
        while not done.wait(_RECOUNT_SECONDS):
            if record.state == "cancelled":
                _close_pool(client)
                return

    threading.Thread(target=watch, daemon=True).start()
    try:
        return None, task(pool)
    finally:
        done.set()


def _close_pool(client: str) -> None:
    if pool := _pools.pop(client, None):
        pool.close()
