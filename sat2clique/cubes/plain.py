"""The plain search, which runs beside the cubes in a thread of the coordinator."""

import math
import tempfile
import threading
import time
from collections.abc import Iterator
from concurrent.futures import Future
from contextlib import suppress
from functools import partial

from sat2clique import pipeline
from sat2clique.budget import Budget
from sat2clique.cubes.folder import Folder
from sat2clique.errors import OutputError
from sat2clique.formats.files.target import writing
from sat2clique.formats.proofs import ProofRequest
from sat2clique.formula import Formula
from sat2clique.solution import Solution

HEAD_START = 0.5  # seconds


class PlainSearch:
    """Between two steps of its plan, it waits while it has had its ``allowance`` of seconds."""

    def __init__(self, formula: Formula, folder: Folder, budget: Budget) -> None:
        self.solution: Future[Solution] = Future()
        self._allowance, self._seconds = HEAD_START, 0.0
        self._turn = threading.Condition()
        self._budget = budget.beside(self._wait_for_turn)
        system, verified = folder.proving
        self._name = folder.name
        with writing(folder.name):
            self._proof = tempfile.TemporaryFile(dir=folder.name)  # noqa: SIM115
        proof = ProofRequest(self._proof if system else None, system or "drat", True, verified)
        self._thread = threading.Thread(target=self._run, args=[formula, proof], daemon=True)
        self._thread.start()

    def allow(self, seconds: float) -> bool:
        """Returns whether it is running."""
        with self._turn:
            self._allowance = HEAD_START + seconds
            self._turn.notify()
            return self._seconds < self._allowance

    def steps(self) -> Iterator[bytes]:
        self._proof.seek(0)
        return iter(partial(self._proof.read, 1 << 20), b"")

    def close(self) -> None:
        self._budget.stop()
        self.allow(math.inf)
        self._thread.join()
        with suppress(OSError):  # what it could not write is of no more use
            self._proof.close()

    def _run(self, formula: Formula, proof: ProofRequest) -> None:
        try:
            self.solution.set_result(pipeline.decide(formula, "exact", self._budget, proof))
        except MemoryError:  # the cubes need less, and go on alone
            self._seconds = math.inf
        except OutputError as error:
            cause = str(error).partition(": ")[2]
            self.solution.set_exception(OutputError(f"{self._name}: {cause}"))
        except BaseException as error:
            self.solution.set_exception(error)

    def _wait_for_turn(self) -> None:
        with self._turn:
            self._seconds = time.thread_time()
            self._turn.wait_for(lambda: self._seconds < self._allowance)
        self._budget.check()
