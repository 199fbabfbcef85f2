"""What one request may spend: time and threads, and the seed that it searches with."""

import math
import operator
import os
from numbers import Real
from typing import Any

from sat2clique import limits
from sat2clique._kernel import native
from sat2clique.errors import ArgumentError

TimeUp = native.TimeUp
"""Raised inside the package when a budget's time is over. Public functions never let it out."""


class Budget:
    """A running clock that every stage of a request shares.

    Kernel calls take ``control`` and Python loops call ``check``; both raise TimeUp. Another
    thread may read ``describe`` to show progress.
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
        self._stage = self._unit = ""
        self.restart()

    def restart(self) -> None:
        """Allow the whole time again."""
        self._clock = self.control = native.Control(self.timeout)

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
        self._stage, self._unit = stage, unit
        self.control = native.Control(self.remaining)

    def describe(self) -> str:
        facts = [self._stage]
        if self._unit:
            facts.append(f"{self.control.steps:,} {self._unit}")
        if self.control.best_size:
            facts.append(f"largest clique {self.control.best_size:,}")
        return ", ".join(facts)


def _seconds(timeout: float) -> float:
    try:
        return min(float(timeout), 1e300)
    except OverflowError:
        return 1e300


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
