"""A line on standard error that shows what a long run is doing."""

import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from sat2clique.budget import Budget

_QUIET_SECONDS = 1.0


@contextmanager
def showing_progress(budget: Budget, enabled: bool = True) -> Iterator[None]:
    """Draw on standard error, if that is a terminal and the block lasts more than a second."""
    if not (enabled and sys.stderr and sys.stderr.isatty()):
        yield
        return
    done = threading.Event()
    painter = threading.Thread(target=_paint, args=(budget, done), daemon=True)
    with suppress(RuntimeError):  # no room for the thread's stack
        painter.start()
    try:
        yield
    finally:
        done.set()
        if painter.is_alive():
            painter.join()


def _paint(budget: Budget, done: threading.Event) -> None:
    if done.wait(_QUIET_SECONDS):
        return
    from rich.console import Console
    from rich.live import Live
    from rich.spinner import Spinner
    from rich.text import Text

    spinner = Spinner("dots")
    console = Console(file=sys.stderr, soft_wrap=True)
    with Live(
        spinner, console=console, transient=True, auto_refresh=False, redirect_stdout=False
    ) as live:
        while not done.wait(0.1):
            spinner.update(text=Text(f"{budget.describe()} ({budget.elapsed:.0f} s)"))
            live.refresh()
