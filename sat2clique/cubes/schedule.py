"""Which cubes are open, which one a worker gets next, and for how long."""

import math
from collections.abc import Iterable
from typing import NamedTuple

Cube = tuple[int, ...]

# In seconds. A long slice costs more when it is lost, and keeps its cubes from other workers.
SHORTEST_SLICE, LONGEST_SLICE = 0.25, 10.0
_CROWD = 32  # more workers get longer slices, or the coordinator could not keep up with them


class Record(NamedTuple):
    """What became of a cube: it has this ``model``, or else any model lies in an ``open`` cube."""

    cube: Cube
    open: tuple[Cube, ...]
    seconds: float
    model: list[int] | None = None
    plain: bool = False  # whether the plain search gave it, for the formula as it was given


def closing_clauses(record: Record) -> Iterable[list[int]]:
    """Once its open cubes are refuted, these follow in turn by propagation. The last refutes it."""
    above = {cube[:end] for cube in record.open for end in range(len(record.cube), len(cube))}
    return ([-x for x in cube] for cube in sorted(above, key=len, reverse=True))


class Schedule:
    """A cube leaves only for a record of it, so the open ones always cover what is not refuted."""

    def __init__(self) -> None:
        # Each open cube has its share of the whole. The last that waits goes first.
        self._waiting: dict[Cube, float] = {(): 1.0}
        self._running: dict[Cube, float] = {}
        self.settled = 0.0  # the share that is refuted
        self.seconds = 0.0  # of all workers together

    def __len__(self) -> int:
        return len(self._waiting) + len(self._running)

    def take(self) -> Cube | None:
        if not self._waiting:
            return None
        cube, self._running[cube] = self._waiting.popitem()
        return cube

    def put_back(self, cube: Cube) -> None:
        self._waiting[cube] = self._running.pop(cube)

    def settle(self, record: Record) -> bool:
        """Whether the record's cube was open. Those that it leaves take its place."""
        share = self._running.pop(record.cube, None)
        if share is None and (share := self._waiting.pop(record.cube, None)) is None:
            return False
        # The first cubes are made alike, and come in a random order: a fair sample of the work.
        shares = {
            cube: share / 2 ** min(len(cube) - len(record.cube), 60)
            if record.cube
            else 1 / len(record.open)
            for cube in record.open
        }
        self._waiting |= shares
        self.settled += share - sum(shares.values())
        self.seconds += record.seconds
        return True

    def seconds_left(self) -> float:
        """An estimate for all workers together. It is infinite until something is settled."""
        if self.settled <= 1e-9:
            return math.inf
        return self.seconds * max(1 - self.settled, 0) / self.settled

    def slice(self, workers: int) -> float:
        """It is short while workers lack cubes, and shrinks at the end so that none is late."""
        shortest = SHORTEST_SLICE * max(workers / _CROWD, 1)
        if len(self._waiting) < workers:
            return min(shortest / 5, LONGEST_SLICE)
        seconds = min(self.seconds, self.seconds_left()) / workers / 16
        return min(max(seconds, shortest), LONGEST_SLICE)
