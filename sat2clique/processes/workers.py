"""Long-lived processes that can be killed, since nothing else stops a PySAT solver.

They are plain subprocesses. A multiprocessing pool would import the caller's main module again,
cannot start inside a Dask worker, has one deadline a task where we need one a side, and lives on
after its parent is killed.
"""

import fcntl
import gc
import math
import os
import pickle
import resource
import select
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import partial
from multiprocessing.connection import Connection, Pipe
from typing import Any, TypeVar, cast

from sat2clique.errors import Sat2CliqueError
from sat2clique.processes.usage import Usage, peak_mb, rounded_usage

Preload = Callable[[], object] | None
_T = TypeVar("_T")

# A worker that nobody needs ends itself, as when a cluster's client is gone.
_IDLE_SECONDS = 30.0
# Linux alone can signal a closed pipe and limit a process's data. Elsewhere both are watched for.
ON_LINUX = sys.platform == "linux"
_WATCH_SECONDS = 0.2
_TIDYING_SECONDS = 5.0
# Imports leave no garbage, so the collector waits until `serve` has done them.
_BOOT = (
    "import gc, sys; gc.disable(); sys.path[:] = sys.argv[3:]; "
    "from sat2clique.processes.workers import serve; serve(int(sys.argv[1]), int(sys.argv[2]))"
)
_SIGNS_OF_NO_MEMORY = ("memoryerror", "bad_alloc", "outofmemory", "out of memory", "out-of-memory")


class Overdue(Exception):
    """A worker did not answer in time. This is what it used since its last answer."""

    def __init__(self, usage: Usage) -> None:
        self.usage = usage


class Crashed(Exception):
    """A worker died, ran out of memory or met a bug. The message says which."""


class Worker:
    """One process, for one thread at a time."""

    def __init__(self, memory: int | None, preload: Preload) -> None:
        self._memory, self._preload = memory, preload
        self._ready = False
        self._cpu_clock = 0.0  # the process's CPU time at its last answer
        self._connection, theirs = Pipe()
        self._poll = _poller(self._connection)
        # If the caller has closed a standard stream, the pipe took its number.
        with theirs, Connection(fcntl.fcntl(theirs, fcntl.F_DUPFD_CLOEXEC, 3)) as theirs:
            arguments = [str(theirs.fileno()), str(self._memory or 0), *map(str, sys.path)]
            self.process = subprocess.Popen(
                [sys.executable, "-c", _BOOT, *arguments],
                stdin=subprocess.PIPE,  # never written: see _die_with_parent
                stdout=subprocess.DEVNULL,
                stderr=subprocess.PIPE,
                pass_fds=[theirs.fileno()],
                start_new_session=True,  # Ctrl-C is the parent's to handle
            )
        self.idle_since = time.monotonic()

    def start(self, steps: Callable[..., Iterator[Any]], *arguments: object) -> None:
        """Run a generator function in the process. ``receive`` must take all that it yields."""
        if not self._ready:
            try:
                self._send((steps, self._preload))
                self._ready = self.receive(math.inf)
            except Crashed as crash:
                if self.process.wait() > 0:
                    raise Sat2CliqueError(f"a worker cannot start: it {crash}") from None
                raise
        self._send((steps, arguments))

    def receive(self, seconds: float) -> Any:
        """The next thing yielded. Raises Overdue, Crashed, or the steps' own Sat2CliqueError."""
        deadline = time.monotonic() + seconds
        watching = self._memory if self._ready and not ON_LINUX else None
        pause = _WATCH_SECONDS if watching else 3600
        while not self._poll(min(max(deadline - time.monotonic(), 0), pause)):
            cpu_seconds, held = self._usage()
            if watching and held > watching << 20:
                self.process.kill()
                raise Crashed(past_memory(watching))
            if time.monotonic() >= deadline:
                raise Overdue(rounded_usage(seconds, cpu_seconds, peak_mb(self.process.pid)))
        try:
            value, self._cpu_clock = self._connection.recv()
        except (EOFError, OSError):
            raise self._cause_of_death() from None
        if isinstance(value, Sat2CliqueError):
            raise value
        return value

    def stop(self) -> None:
        with self._connection, self.process:  # these close the pipes, and wait
            self.process.kill()
            # Its janitor, if it has one, holds standard error open until all is tidy.
            with suppress(subprocess.TimeoutExpired):
                self.process.communicate(timeout=_TIDYING_SECONDS)

    def _usage(self) -> tuple[float | None, int]:
        """The CPU time since the last answer, and the bytes of memory that are held."""
        import psutil

        try:
            process = psutil.Process(self.process.pid)
            times = process.cpu_times()
            return max(times.user + times.system - self._cpu_clock, 0), process.memory_info().rss
        except psutil.Error:
            return None, 0

    def _send(self, message: object) -> None:
        try:
            self._connection.send_bytes(pickle.dumps(message))
        except OSError:
            raise self._cause_of_death() from None

    def _cause_of_death(self) -> Crashed:
        code = self.process.wait()
        assert self.process.stderr
        os.set_blocking(self.process.stderr.fileno(), False)
        said = (self.process.stderr.read() or b"").decode(errors="replace").strip()
        return Crashed(cause_of_death(code, said, self._memory))


def _poller(connection: Connection) -> Callable[[float], object]:
    """As ``connection.poll``, whose cost shows in a batch of small formulas."""
    waiting = select.poll()
    waiting.register(connection, select.POLLIN)
    return lambda seconds: waiting.poll(seconds * 1000)


def cause_of_death(code: int, said: str, memory: int | None) -> str:
    """Why a process ended, from its exit code, its standard error and its memory limit."""
    if any(sign in said.lower() for sign in _SIGNS_OF_NO_MEMORY):
        return past_memory(memory) if memory else "ran out of memory"
    if code >= 0:
        return f"crashed: {said.splitlines()[-1][:300] if said else f'exit code {code}'}"
    suspicion = f", perhaps past the memory limit of {memory:,} MB" if memory else ""
    return f"crashed: signal {-code} ({signal.strsignal(-code)}){suspicion}"


def past_memory(memory: int) -> str:
    return f"went past the memory limit of {memory:,} MB"


class WorkerPool:
    """Workers that any thread can borrow. They start when needed, and are used again.

    Each may hold ``memory`` megabytes. It first calls ``preload``, under no limit.
    """

    def __init__(self, memory: int | None = None, preload: Preload = None) -> None:
        self._setup = memory, preload
        self._lock = threading.Condition()
        self._idle: list[Worker] = []
        self._busy: set[Worker] = set()
        self._closed = False

    @contextmanager
    def borrow(self) -> Iterator[Worker]:
        """Lend a worker. One that is left in the middle of its steps is killed."""
        worker, reusable = self._take(), False
        try:
            yield worker
            reusable = True
        except Sat2CliqueError:
            reusable = True
            raise
        finally:
            with self._lock:
                if reusable := reusable and not self._closed:
                    worker.idle_since = time.monotonic()
                    self._busy.remove(worker)
                    self._idle.append(worker)
            if not reusable:
                worker.stop()
                with self._lock:
                    self._busy.remove(worker)
                    self._lock.notify_all()

    def call(self, function: Callable[..., _T], *arguments: Any, seconds: float = math.inf) -> _T:
        """A function's result, from a worker. It raises what ``Worker.receive`` does."""
        deadline = time.monotonic() + seconds
        with self.borrow() as worker:
            worker.start(partial(_one_step, function), *arguments)
            return cast(_T, worker.receive(deadline - time.monotonic()))

    def close(self) -> None:
        """Kill every worker. Threads that are using one get Crashed."""
        with self._lock:
            self._closed = True
            busy, idle, self._idle = list(self._busy), self._idle, []
        for worker in busy + idle:
            worker.process.kill()
        for worker in idle:
            worker.stop()
        with self._lock:  # each busy one is stopped by the thread that has it
            self._lock.wait_for(lambda: not self._busy, _TIDYING_SECONDS)

    def _take(self) -> Worker:
        with self._lock:
            if self._closed:
                raise Crashed("was stopped")
            while self._idle:
                worker = self._idle.pop()
                fresh = time.monotonic() - worker.idle_since < _IDLE_SECONDS / 2
                if fresh and worker.process.poll() is None:
                    break
                worker.stop()
            else:
                try:
                    worker = Worker(*self._setup)
                except OSError as error:
                    raise Sat2CliqueError(f"a worker cannot start: {error.strerror}") from error
            self._busy.add(worker)
            return worker


def _one_step(function: Callable[..., _T], *arguments: object) -> Iterator[_T]:
    yield function(*arguments)


def serve(descriptor: int, memory: int) -> None:
    """A worker's whole life. Any error but our own ends it, and its parent reads why."""
    os.set_inheritable(descriptor, False)  # a child that held it would hide our death
    _die_with_parent()
    os.set_blocking(2, False)  # nobody reads this pipe while the worker lives
    connection = Connection(descriptor)

    def answer(value: object) -> None:
        connection.send_bytes(pickle.dumps((value, time.process_time())))

    _, preload = connection.recv()  # this imports the module of the first steps
    if preload:
        preload()
    gc.freeze()
    gc.enable()
    answer(True)
    if memory and ON_LINUX:
        ceiling = resource.getrlimit(resource.RLIMIT_DATA)[1]
        size = min(memory << 20, sys.maxsize if ceiling == resource.RLIM_INFINITY else ceiling)
        resource.setrlimit(resource.RLIMIT_DATA, (size, ceiling))
    poll = _poller(connection)
    while poll(_IDLE_SECONDS):
        steps, arguments = connection.recv()
        try:
            for value in steps(*arguments):
                answer(value)
        except Sat2CliqueError as error:
            answer(error)
        del arguments


def _die_with_parent() -> None:
    """Be killed when standard input, which only the parent holds open, is closed.

    A thread could not see to that: PySAT keeps the interpreter's lock while it solves.
    """
    if sys.platform == "linux" and ON_LINUX:
        fcntl.fcntl(0, fcntl.F_SETOWN, os.getpid())
        fcntl.fcntl(0, fcntl.F_SETSIG, signal.SIGKILL)
        fcntl.fcntl(0, fcntl.F_SETFL, os.O_ASYNC)
    else:
        os.posix_spawn("/bin/sh", ["sh", "-c", "read line; kill -9 0"], {})
