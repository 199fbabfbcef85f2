"""What one request may spend: time and threads, and the seed that it searches with."""

import math
import operator
import os
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from itertools import islice
from numbers import Real
from typing import Any, TypeVar

from sat2clique import limits
from sat2clique._kernel import native
from sat2clique.errors import ArgumentError, TimeLimitError
from sat2clique.wording import progress_bar

TimeUp = native.TimeUp
"""Raised inside the package when a budget's time is over. Public functions never let it out."""

COUNTS = ("conflicts", "decisions", "propagations", "restarts")
GAINS = ("conflicts", "flips", "removed_variables", "removed_clauses")
_FIGURES = ("seconds", *GAINS, *COUNTS[1:])
_SYMMETRY = ("generators", "rows", "row_length", "clauses", "needs_dsr")
_T = TypeVar("_T")


class Budget:
    """A running clock that every stage of a request shares.

    Kernel calls take ``control`` and Python loops call ``check``; both raise TimeUp. Another
    thread may read ``describe`` and ``statistics`` to show progress.

    ``on_step`` is called on the searching thread before each step of the SAT search's plan.
    """

    def __init__(
        self, timeout: float | None = None, seed: int = 0, threads: int | None = 1
    ) -> None:
        if timeout is not None and not (isinstance(timeout, Real) and timeout >= 0):
            raise ArgumentError(f"timeout must be None or seconds from 0, not {timeout!r}")
        self.timeout = math.inf if timeout is None else _seconds(timeout)
        self.seed = whole_number("seed", seed) % 2**64
        self.threads = usable_cores() if threads is None else whole_number("threads", threads)
        if not 1 <= self.threads <= limits.THREADS:
            raise ArgumentError(f"threads must be from 1 to {limits.THREADS}, not {threads}")
        self.stage = self._unit = ""
        self._stage_seconds: dict[str, float] = {}
        self.on_step: Callable[[], None] = lambda: None
        self.progress: tuple[float, float] | None = None  # a stage's share done, and seconds left
        self._clock = self.control = native.Control(self.timeout)

    def beside(self, on_step: Callable[[], None]) -> "Budget":
        """For a search in another thread, which can be stopped alone. It adds to the statistics."""
        other = Budget(self.remaining, self.seed)
        other.on_step, other.control = on_step, native.Control(self.remaining, self.control)
        return other

    def restart(self) -> None:
        """Allow the whole time again. The statistics go on."""
        self._clock = self.control = native.Control(self.timeout, self.control)

    @property
    def elapsed(self) -> float:
        return self._clock.elapsed

    @property
    def remaining(self) -> float:
        return self._clock.remaining

    def check(self) -> None:
        if self._clock.remaining <= 0:
            raise TimeUp

    def stop(self) -> None:
        """End the time now. Another thread may call this."""
        self._clock.stop()
        self.control.stop()

    def begin(self, stage: str, unit: str = "") -> None:
        """Start a stage, with no steps counted and no best clique. ``unit`` names its steps."""
        self._stage_seconds[self.stage] = self.seconds_in(self.stage)
        self.stage, self._unit, self.progress = stage, unit, None
        self.control = native.Control(self.remaining, self.control)

    def seconds_in(self, stage: str) -> float:
        running = self.control.elapsed if stage == self.stage else 0.0
        return self._stage_seconds.get(stage, 0.0) + running

    def describe(self) -> str:
        phrases = [self.stage]
        if progress := self.progress:
            phrases.append(progress_bar(*progress))
        if self._unit == "conflicts":  # those of every search and thread
            phrases.append(f"{self.statistics()['conflicts']:,} conflicts")
        elif self._unit:
            phrases.append(f"{self.control.steps:,} {self._unit}")
        if self.control.best_size:
            phrases.append(f"largest clique {self.control.best_size:,}")
        return ", ".join(phrases)

    def statistics(self) -> dict[str, Any]:
        """What the SAT searches of this request have done so far, as in ``Solution.statistics``.

        It also has the ``variables`` and the irredundant ``clauses`` that are left, which are None
        before a search has begun. Any thread may call it, during a search or after any exception.
        A search's figures are some milliseconds old, and a pass adds its own when it ends.
        """
        rows, (variables, clauses), found = native.profile(self.control)
        figures = {row[0]: dict(zip(_FIGURES, row[1:], strict=True)) for row in rows}
        return {
            **{key: sum(each[key] for each in figures.values()) for key in COUNTS},
            "techniques": {
                name: {key: each[key] for key in ("seconds", *GAINS)}
                for name, each in figures.items()
            },
            "symmetry": dict(zip(_SYMMETRY, found, strict=True)) if found[0] else None,
            "variables": None if variables < 0 else variables,
            "clauses": None if variables < 0 else clauses,
        }


def _seconds(timeout: float) -> float:
    try:
        return min(float(timeout), 1e300)
    except OverflowError:
        return 1e300


def in_time(items: Iterable[_T], budget: Budget, every: int = 256) -> Iterator[_T]:
    """The items, with a look at the clock for so many of them. Raises TimeUp."""
    rest = iter(items)
    while batch := list(islice(rest, every)):
        budget.check()
        yield from batch


@contextmanager
def no_partial_answer(message: str) -> Iterator[None]:
    """TimeUp in the block becomes the TimeLimitError that a public function may raise."""
    try:
        yield
    except TimeUp:
        raise TimeLimitError(message) from None


def unlimited() -> native.Control:
    """A control for kernel calls that have no time limit. Ctrl-C still ends them."""
    return native.Control(math.inf)


def usable_cores() -> int:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min(cores or 1, limits.THREADS)


def whole_number(name: str, value: Any) -> int:
    try:
        return operator.index(value)
    except TypeError:
        raise ArgumentError(f"{name} must be an integer, not {value!r}") from None


def positive_count(name: str, value: object, most: int) -> int | None:
    if value is None:
        return None
    if not 1 <= (count := whole_number(name, value)) <= most:
        raise ArgumentError(f"{name} must be from 1 to {most:,}, not {count}")
    return count
