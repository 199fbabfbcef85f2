"""A Runner whose files are checked on a Dask cluster, by the same ``check_file``."""

from __future__ import annotations

import logging
import os
import pickle
import pkgutil
import threading
import time
import warnings
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from queue import Empty, SimpleQueue
from typing import Any

from sat2clique._version import __version__
from sat2clique.checking.rows import CheckRow
from sat2clique.checking.settings import Settings
from sat2clique.checking.verdicts import Job, check_file
from sat2clique.checking.workers import Crew
from sat2clique.errors import Sat2CliqueError, warn
from sat2clique.interop.extras import import_extra

_CONNECT_SECONDS = 10
_ANSWER_SECONDS = 30
_BRIEF_SECONDS = 5
_RECOUNT_SECONDS = 1.0


class Cluster:
    """A client of a Dask scheduler. Each file's bytes travel with its task."""

    def __init__(self, settings: Settings, jobs: int | None, address: str) -> None:
        self._dask = import_extra("distributed", "--scheduler")
        self._settings = settings
        self._jobs = jobs
        self._address = address
        self._batch = os.urandom(8).hex()
        self._pending: dict[Any, tuple[str, Sequence[str]]] = {}  # a file and its references
        self._finished: SimpleQueue[Any] = SimpleQueue()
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
        # Counting may end the batch, so finished rows go first.
        if self._finished.empty() and time.monotonic() - self._counted > _RECOUNT_SECONDS:
            self._count_threads()
        return self._jobs or 2 * (self._threads or 1)

    def submit(self, job: Job) -> None:
        packed = replace(job, item=job.item.packed())
        task = partial(pickle.loads, pickle.dumps(_Task(self._batch, packed, self._settings)))
        try:
            with warnings.catch_warnings():
                warnings.filterwarnings("ignore", "Sending large graph")
                future = self._client.submit(task, pure=False)
        except Exception as error:
            raise self._failure("cannot send a file", error) from error
        self._pending[future] = job.item.name, job.references
        future.add_done_callback(self._finished.put)

    def collect(self, wait: bool) -> list[CheckRow] | None:
        try:
            future = self._finished.get(wait, _RECOUNT_SECONDS)
        except Empty:
            return None
        name, references = self._pending.pop(future)
        try:
            version, rows = _within(_ANSWER_SECONDS, future.result)
        except self._dask.KilledWorker:
            failure = {"verdict": "error", "message": "every Dask worker that took this file died"}
            return [self._settings.row(name, reference, **failure) for reference in references]
        except Exception as error:
            lost = self._client.status != "running" or isinstance(error, _Silence)
            if not lost:
                self._count_threads()  # a worker that has just joined may be the cause
            what = "the connection is lost" if lost else f"cannot check {name}"
            raise self._failure(what, error) from error
        finally:
            future.release()
        self._require_version(f"the worker that took {name}", version)
        return list(rows)

    def close(self) -> None:
        def stop_the_work() -> None:
            self._client.cancel(list(self._pending))
            self._client.run(_dismiss, self._batch, workers=list(self._vetted), on_error="ignore")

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
                version = answer if isinstance(answer, str) else None
                self._require_version(f"the worker {worker}", version)
                self._require_programs(worker)
                self._vetted.add(worker)

    def _require_programs(self, worker: str) -> None:
        if self._settings.programs or self._settings.proofs:
            ask = partial(self._client.run, self._settings.require_programs, workers=[worker])
            try:
                _within(_ANSWER_SECONDS, ask)
            except Sat2CliqueError as error:
                raise self._failure(f"the worker {worker}", error) from error
            except Exception:
                pass  # if it lacks a program, its first task will say so

    def _require_version(self, who: str, version: str | None) -> None:
        if version != __version__:
            has = f"has sat2clique {version}" if version else "cannot import sat2clique"
            raise Sat2CliqueError(
                f"scheduler {self._address}: {who} {has}. Install version {__version__} there"
            )

    def _failure(self, what: str, error: Exception) -> Sat2CliqueError:
        cause = str(error).strip().partition("\n")[0] or type(error).__name__
        return Sat2CliqueError(f"scheduler {self._address}: {what}: {cause}")


class _Silence(Exception):
    """The scheduler did not answer in time."""


def _within(seconds: float, call: Callable[[], Any]) -> Any:
    """The result of a call to Dask, whose own calls wait for ever on a frozen scheduler."""
    outcome: SimpleQueue[tuple[Any, BaseException | None]] = SimpleQueue()

    def attempt() -> None:
        try:
            outcome.put((call(), None))
        except BaseException as error:
            outcome.put((None, error))

    threading.Thread(target=attempt, daemon=True).start()
    try:
        value, error = outcome.get(timeout=seconds)
    except Empty:
        raise _Silence(f"no answer for {seconds:g} s") from None
    if error:
        raise error
    return value


class _Task:
    """Unpickling this checks a file.

    Dask is given only ``pickle.loads`` and bytes. A worker without sat2clique then fails the task,
    where a task that it could not unpack would never be heard of again.
    """

    def __init__(self, batch: str, job: Job, settings: Settings) -> None:
        self._arguments = batch, job, settings

    def __reduce__(self) -> tuple[Any, ...]:
        return _check_on_cluster, self._arguments


# In a Dask worker: the crew of each batch that it has seen.
_crews: dict[str, Crew] = {}


def _check_on_cluster(batch: str, job: Job, settings: Settings) -> tuple[str, list[CheckRow]]:
    crew = _crews.setdefault(batch, Crew(settings.memory))
    worker = import_extra("distributed", "--scheduler").get_worker()
    task, done = worker.state.tasks[worker.get_current_task()], threading.Event()

    def watch() -> None:
        # The tasks of a client that was killed are cancelled, but Dask lets them run on.
        while not done.wait(_RECOUNT_SECONDS):
            if task.state == "cancelled":
                _crews.pop(batch, crew).dismiss()
                return

    threading.Thread(target=watch, daemon=True).start()
    try:
        return __version__, check_file(job, settings, crew)
    finally:
        done.set()


def _dismiss(batch: str) -> None:
    # The crew stays on record, so that a task that is still on its way starts no worker.
    _crews.setdefault(batch, Crew()).dismiss()
