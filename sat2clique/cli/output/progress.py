"""What a run shows while it lasts: ``c`` lines, and on a terminal a line that is redrawn."""

from __future__ import annotations

import sys
import threading
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from typing import TYPE_CHECKING

from sat2clique.budget import Budget
from sat2clique.cli.output import emit, tell
from sat2clique.cli.output.answer import comment_lines
from sat2clique.errors import OutputError

if TYPE_CHECKING:
    from rich.live import Live

SILENT_SECONDS = 1.0
_LONGEST_INTERVAL = 60.0

_screen = threading.RLock()
_live: Live | None = None


@contextmanager
def showing_progress(
    budget: Budget, enabled: bool = True, report: Callable[[], None] | None = None
) -> Iterator[None]:
    """If the block lasts over a second, draw on a terminal, and ``report`` at growing intervals."""
    done, threads = threading.Event(), []
    if enabled and sys.stderr and sys.stderr.isatty():
        threads.append(threading.Thread(target=_draw, args=(budget, done), daemon=True))
    if enabled and report:
        threads.append(threading.Thread(target=_repeat, args=(report, budget, done), daemon=True))
    try:
        with suppress(RuntimeError):  # no room for a thread's stack
            for thread in threads:
                thread.start()
        yield
    finally:
        done.set()
        for thread in filter(threading.Thread.is_alive, threads):
            thread.join()


def heartbeat(budget: Budget) -> Callable[[], None]:
    """A ``report`` that prints the budget's stage."""
    return lambda: log([f"{time_and_memory(budget)}, {budget.describe()}"])


def time_and_memory(budget: Budget) -> str:
    from sat2clique.processes.usage import peak_mb

    peak = peak_mb()
    return f"{budget.elapsed:,.0f} s" + (f", {peak:,.0f} MB" if peak else "")


def log(comments: Iterable[str], aside: bool = False) -> None:
    """Print ``c`` lines now. ``aside`` sends them to standard error."""
    with above_progress():
        if aside:
            for comment in comments:
                tell(f"c {comment}")
        else:
            emit(comment_lines(comments))


@contextmanager
def above_progress() -> Iterator[None]:
    """What the block prints is not mixed with progress, on a terminal or in a file."""
    with _screen:
        if _live:
            _live.stop()
        yield
        if _live:
            _live.start(refresh=True)


def _repeat(report: Callable[[], None], budget: Budget, done: threading.Event) -> None:
    start, due = time.monotonic(), SILENT_SECONDS
    while not done.wait(start + due - time.monotonic()):
        try:
            with suppress(MemoryError, OutputError):  # a line of progress is not worth the run
                report()
        except BrokenPipeError:  # nobody waits for the answer
            budget.stop()
            return
        due = max(due, time.monotonic() - start)  # the process may have been suspended
        due += min(due, _LONGEST_INTERVAL)


def _draw(budget: Budget, done: threading.Event) -> None:
    global _live
    if done.wait(SILENT_SECONDS):
        return
    from rich.console import Console
    from rich.live import Live
    from rich.spinner import Spinner
    from rich.text import Text

    spinner = Spinner("dots")
    console = Console(file=sys.stderr, soft_wrap=True)
    live = Live(spinner, console=console, transient=True, auto_refresh=False, redirect_stdout=False)
    with _screen:
        _live = live
        live.start()
    try:
        while not done.wait(0.1):
            spinner.update(text=Text(f"{budget.describe()} ({budget.elapsed:.0f} s)"))
            with _screen:
                live.refresh()
    finally:
        with _screen:
            _live = None
            live.stop()
