"""In a worker: refuting a cube, or as much of it as a slice of time allows."""

import heapq
import random
import time
from itertools import chain
from typing import NamedTuple

from sat2clique._kernel import native
from sat2clique.budget import COUNTS, Budget
from sat2clique.cubes.schedule import Cube, Record, closing_clauses
from sat2clique.engines.sat.plan import ENDLESS, Search, search_for_cubes
from sat2clique.engines.sat.session import ProofOutput, Session
from sat2clique.formula import Formula, packed_clauses
from sat2clique.processes.workers import Crashed, WorkerPool
from sat2clique.verification import ProofCheck

FIRST_CUBES = 256
# For one cube, before it is split. Look-ahead then loses its work, so it gets more.
WORK = {"cdcl": 10_000_000, "look_ahead": 50_000_000}
LOADS = 10  # a slice is at least so many times as long as loading the formula


class Result(NamedTuple):
    record: Record
    proof: bytes  # binary DRAT that refutes all of the cube but its open ones
    search: Search
    counts: list[int]  # as in COUNTS


class Conqueror:
    """It keeps what it learns from one slice to the next, unless each needs a proof of its own."""

    def __init__(self, formula: Formula, seed: int, proves: bool, verifies: bool) -> None:
        self._formula, self._seed = formula, seed
        self._proves, self._verifies = proves, verifies
        self._session = self._new_session([])
        self._search = search_for_cubes(self._session.shape())
        # A cube is searched if it fixes this many variables, and otherwise split at once.
        self._threshold = 0.0

    def conquer(self, cube: Cube, seconds: float) -> Result:
        budget, start = Budget(), time.process_time()
        proof, steps = bytearray(), list[bytes]()
        outputs = [ProofOutput(proof.extend, "drat", binary=True)] * self._proves
        outputs += [ProofOutput(steps.append, "records")] * self._verifies
        session = self._new_session(outputs) if outputs else self._session
        deadline = time.monotonic() + max(seconds, LOADS * budget.elapsed)
        first = [] if cube else self._first_cubes(deadline + 2, budget)
        left = first or self._search_below(cube, session, deadline, budget)
        model = session.model_of_named() if left is None else None
        record = Record(cube, tuple(left or ()), 0, model)
        if outputs:
            session.leave_proof()
        kept = bytes(proof)
        if self._verifies and left is not None:
            self._verify(record, session, steps, budget)
        counts = [budget.statistics()[key] for key in COUNTS]
        record = record._replace(seconds=round(time.process_time() - start, 4))
        return Result(record, kept, self._search, counts)

    def _new_session(self, outputs: list[ProofOutput]) -> Session:
        session = Session(self._seed, outputs)
        session.add_clauses(packed_clauses(self._formula))
        return session

    def _first_cubes(self, deadline: float, budget: Budget) -> list[Cube]:
        """The cube that fixes fewest variables is split next. A decided formula gets none."""

        def entry(cube: Cube) -> tuple[float, int, Cube]:
            literal, fixed = self._session.split(cube, budget)
            return fixed if literal else float("inf"), literal, cube

        heap = [entry(())]
        while (
            heap[0][1]
            and len(heap) < FIRST_CUBES
            and (len(heap) < 2 or time.monotonic() < deadline)
        ):
            _, literal, cube = heapq.heappop(heap)
            for half in literal, -literal:
                heapq.heappush(heap, entry((*cube, half)))
        cubes = [cube for *_, cube in heap if cube]
        return random.Random(self._seed).sample(cubes, len(cubes))

    def _search_below(
        self, top: Cube, session: Session, deadline: float, budget: Budget
    ) -> list[Cube] | None:
        """Depth first. Returns the cubes that are left, or None at a model."""
        stack = [(top, False)]  # each cube, and whether it has been split
        while stack and (stack[-1][1] or stack[-1][0] == top or time.monotonic() < deadline):
            cube, refuted = stack.pop()
            if not refuted:
                literal, fixed = self._session.split(cube, budget)
                answer = None
                if not literal:
                    answer = session.attempt(cube, self._search, ENDLESS, budget)
                elif fixed >= self._threshold:
                    answer = session.attempt(cube, self._search, WORK[self._search], budget)
                    # This settles where about one search in ten runs out.
                    self._threshold = 1.05 * fixed if answer is None else 0.995 * self._threshold
                if answer:
                    return None
                if answer is None:
                    stack += ((cube, True), ((*cube, -literal), False), ((*cube, literal), False))
                    continue
            session.tracer.derive(-x for x in cube)
        return [cube for cube, is_split in stack if not is_split]

    def _verify(self, record: Record, session: Session, steps: list[bytes], budget: Budget) -> None:
        """Checks that the cube has no model outside the open ones, and so that none is missing."""
        for clause in closing_clauses(record):
            session.tracer.derive(clause)
        session.tracer.conclude()
        limits = chain(([x] for x in record.cube), ([-x for x in cube] for cube in record.open))
        rows = packed_clauses(self._formula).with_rows(
            native.Ragged.from_rows(limits, budget.control)
        )
        check = ProofCheck(Formula(rows), budget)
        for batch in steps:
            check.feed(batch)
        check.require(refutation=True)


_conqueror: Conqueror  # of this worker


def prepare(formula: Formula, seed: int, proves: bool, verifies: bool) -> None:
    """A worker's preload."""
    global _conqueror
    _conqueror = Conqueror(formula, seed, proves, verifies)


def run_slice(cube: Cube, seconds: float) -> Result:
    return _conqueror.conquer(cube, seconds)


def conquer(cube: Cube, seconds: float, pool: WorkerPool) -> Result | str:
    """A runner's task. If the worker is lost, it says how."""
    try:
        return pool.call(run_slice, cube, seconds)
    except Crashed as crash:
        return str(crash)
