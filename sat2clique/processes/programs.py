"""In a worker: running an outside program, so that it can spoil nothing but its own run.

The program and every process that it starts are measured and limited together, and end together.
"""

import os
import resource
import signal
import subprocess
import tempfile
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path
from typing import IO, Any, NamedTuple

import psutil

from sat2clique.errors import ArgumentError
from sat2clique.processes.commands import Command, filled, has_placeholder
from sat2clique.processes.usage import Usage, call_libc, peak_mb, reset_peak, rounded_usage
from sat2clique.processes.workers import cause_of_death, past_memory

_PR_SET_CHILD_SUBREAPER = 36
_WATCH_SECONDS = 0.1
# Each line has the process groups that are running. The lines end when the worker is gone.
_JANITOR_SCRIPT = """
while read -r running; do groups=$running; done
kill -s KILL -- $groups 2>/dev/null
rm -rf -- "$1"
"""


class Ending(NamedTuple):
    usage: Usage
    timed_out: bool
    breach: str | None  # another limit that it went past, in words
    code: int  # its exit code, or minus the signal
    output: bytes
    complaint: str  # the end of its standard error
    last_complaint: str  # the last line of that
    failure: str  # why there is no answer, if there is none, in words that follow its name


class _Janitor:
    """A process that kills the running program and removes ``folder``, however the worker ends."""

    def __init__(self) -> None:
        self.folder = Path(tempfile.mkdtemp(prefix="sat2clique-"))
        command = ["/bin/sh", "-c", _JANITOR_SCRIPT, "janitor", str(self.folder)]
        self._shell = subprocess.Popen(command, 0, stdin=subprocess.PIPE, start_new_session=True)
        self.helpers = {child.pid for child in psutil.Process().children()}  # of the worker's own
        call_libc("prctl", _PR_SET_CHILD_SUBREAPER, 1, 0, 0, 0)

    def watch(self, groups: set[int]) -> None:
        assert self._shell.stdin
        self._shell.stdin.write(" ".join(f"-{group}" for group in groups).encode() + b"\n")


_janitor = cache(_Janitor)


@contextmanager
def scratch_folder() -> Iterator[Path]:
    with tempfile.TemporaryDirectory(dir=_janitor().folder, ignore_cleanup_errors=True) as folder:
        yield Path(folder)


def run(
    command: Command, name: str, path: Path, seconds: float, memory: int | None, most_output: int
) -> Ending:
    """Run a command on a file, which stands for ``{name}``, or else is its standard input."""
    with (
        # Files and not pipes, which a process left in the background could hold open.
        tempfile.TemporaryFile(dir=path.parent) as stdout,
        tempfile.TemporaryFile(dir=path.parent) as stderr,
        ThreadPoolExecutor(1) as waiter,
    ):
        with open(os.devnull if has_placeholder(command, name) else path, "rb") as stdin:
            words = filled(command, **{name: path})
            family = _Family(words, stdin=stdin, stdout=stdout, stderr=stderr)
        ended, breach = waiter.submit(family.wait), None
        try:
            while not (ended.done() or breach) and family.elapsed < seconds:
                family.look()
                pause = min(0.001 + family.elapsed / 2, _WATCH_SECONDS, seconds - family.elapsed)
                if memory and family.memory_mb > memory:
                    breach = past_memory(memory)
                elif max(_size(stdout), _size(stderr)) > most_output:
                    break
                else:
                    wait([ended], max(pause, 0))
            timed_out = not ended.done()
        finally:
            family.kill_group()
        code, elapsed = ended.result()
        cpu_seconds = family.end()
        if _size(stdout) > most_output or _size(stderr) > most_output:
            breach = f"printed more than {most_output >> 20:,} MiB"
        output = b"" if breach else os.pread(stdout.fileno(), _size(stdout), 0)
        complaint = os.pread(stderr.fileno(), 4096, max(_size(stderr) - 4096, 0))
    cost = rounded_usage(min(elapsed, seconds), cpu_seconds, family.memory_mb)
    said = complaint.decode(errors="replace").strip()
    last = said.rpartition("\n")[2][:300]
    silence = f"gave no answer: {last}" if last else "gave no answer"
    failure = breach or (cause_of_death(code, said, memory) if code else silence)
    return Ending(cost, timed_out and not breach, breach, code, output, said, last, failure)


def _size(file: IO[bytes]) -> int:
    return os.fstat(file.fileno()).st_size


class _Family:
    """A program and its descendants. On Linux, those that it orphans become this worker's."""

    def __init__(self, words: Command, **streams: Any) -> None:
        self.memory_mb = 0.0  # the peak so far
        reset_peak()
        self._cpu_start, self._start = _cpu_of_children(), time.perf_counter()
        try:
            self._leader = subprocess.Popen(words, start_new_session=True, **streams)
        except OSError as error:
            raise ArgumentError(f"cannot start {words[0]!r}: {error.strerror}") from None
        _janitor().watch({self._leader.pid})

    @property
    def elapsed(self) -> float:
        return time.perf_counter() - self._start

    def wait(self) -> tuple[int, float]:
        """The program's exit code, and its wall time."""
        _, status, used = os.wait4(self._leader.pid, 0)
        elapsed, self._leader.returncode = self.elapsed, os.waitstatus_to_exitcode(status)
        self._reported_mb = used.ru_maxrss / 1024
        return self._leader.returncode, elapsed

    def look(self) -> None:
        """Sample the memory. Finding all the members is slow, and would distort a short run."""
        held, groups = 0, {self._leader.pid}
        peaks = [self.memory_mb, peak_mb(self._leader.pid) or 0]
        for member in self._members() if self.elapsed > _WATCH_SECONDS else ():
            with suppress(psutil.Error, OSError):
                groups.add(os.getpgid(member.pid))
                held += member.memory_info().rss
                peaks.append(peak_mb(member.pid) or 0)
        self.memory_mb = max(held / 2**20, *peaks)
        _janitor().watch(groups)

    def kill_group(self) -> None:
        with suppress(OSError):
            os.killpg(self._leader.pid, signal.SIGKILL)

    def end(self) -> float:
        """After ``wait``: kill the members that are left, and give the CPU time of them all."""
        while killed := [member for member in self._members() if _kill(member)]:
            for member in killed:
                with suppress(ChildProcessError):
                    os.waitpid(member.pid, 0)
        _janitor().watch(set())
        # The system's figure is exact, but never below this worker's size at the program's start.
        if (floor := peak_mb()) and self._reported_mb > floor + 1:
            self.memory_mb = max(self.memory_mb, self._reported_mb)
        return _cpu_of_children() - self._cpu_start

    def _members(self) -> list[psutil.Process]:
        descendants = psutil.Process().children(recursive=True)
        return [process for process in descendants if process.pid not in _janitor().helpers]


def _kill(process: psutil.Process) -> bool:
    try:
        process.kill()
    except psutil.Error:
        return False
    return True


def _cpu_of_children() -> float:
    used = resource.getrusage(resource.RUSAGE_CHILDREN)
    return used.ru_utime + used.ru_stime
