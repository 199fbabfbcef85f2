"""What the benchmark suites share.

A suite is a module with ``measure(data)``, which yields rows. ``data`` is a folder of public
benchmarks, or None, and then the suite generates smaller inputs from seeds.
"""

import csv
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import TypeVar

T = TypeVar("T")


@dataclass
class Options:
    rows: Path | None = None  # the folder in which each race keeps its rows
    jobs: int = 1


OPTIONS = Options()


@dataclass(frozen=True)
class Row:
    """One comparison, in seconds. A figure that has no peer goes in ``note``."""

    work: str
    peer: str = ""
    ours: float | None = None
    theirs: float | None = None
    target: float | None = None  # for ours / theirs
    note: str = ""


def timed(task: Callable[[], T]) -> tuple[T, float]:
    start = time.perf_counter()
    result = task()
    return result, time.perf_counter() - start


def expect(condition: bool, what: str) -> None:
    """A benchmark with a wrong answer in it is worthless, so it ends there."""
    if not condition:
        raise SystemExit(f"wrong answer: {what}")


def read_table(path: Path) -> list[dict[str, str]]:
    with path.open(newline="") as file:
        return list(csv.DictReader(file, delimiter="\t"))
