"""Searching for a formula on which a suspect fails, and shrinking it, for any kind of suspect."""

import random
from abc import ABC, abstractmethod
from collections.abc import Callable
from contextlib import closing, suppress
from dataclasses import dataclass
from numbers import Real
from typing import Any

from sat2clique.budget import Budget, TimeUp
from sat2clique.errors import ArgumentError, Interrupted, Sat2CliqueError
from sat2clique.formats.cnf import load
from sat2clique.formats.files.source import Source, source_name
from sat2clique.formula import Formula, FormulaLike
from sat2clique.processes.workers import Crashed, Overdue, WorkerPool
from sat2clique.refuting.formulas import SIZES, formulas_of
from sat2clique.refuting.suspects import Failure, Kind, Unreadable

_LEAST_RUNS = 10  # by default, a search has time for this many runs that time out


@dataclass(frozen=True)
class Refutation:
    """What ``refute`` found. It is true if that is a counterexample.

    For a clique algorithm, ``formula`` is then satisfiable, with ``model`` (of the variables that
    occur) confirmed by PySAT, and ``kind`` is "missed", "false-clique" or "crash". For a solver,
    ``kind`` is "wrong-answer", "false-model", "rejected-proof" or "crash", and there is a ``model``
    if the solver denies that. ``answer`` says what the suspect did. ``minimal`` is true if the
    failure needs every clause, and for a solver every literal. It is false if time ran out first.

    ``suspect`` names what was tested. The search took ``seconds`` and made ``runs`` of it, of which
    ``timeouts`` were stopped and count for nothing. ``most_clauses`` is the size of the largest
    formula on which the suspect finished.
    """

    suspect: str
    runs: int
    timeouts: int
    most_clauses: int
    seconds: float
    formula: Formula | None = None
    model: list[int] | None = None
    kind: Kind | None = None
    answer: str | None = None
    minimal: bool = False

    def __bool__(self) -> bool:
        return self.formula is not None


class Inquiry(ABC):
    """Questions one suspect, and keeps the smallest formula on which it has failed."""

    sizes: tuple[int, ...] = SIZES  # of the formulas that a search tries, in clauses
    formulas_of = staticmethod(formulas_of)
    _name: str

    def __init__(self, budget: Budget, run_timeout: float | None) -> None:
        if run_timeout is not None and not (isinstance(run_timeout, Real) and run_timeout > 0):
            raise ArgumentError(f"run_timeout must be None or above 0, not {run_timeout!r}")
        self._pool = WorkerPool()
        self._untried = True  # a program has to show once that it can run at all
        self._budget = budget
        self._run_timeout: float | None = run_timeout
        self._rng = random.Random(budget.seed)
        self._runs = self._timeouts = self._most_clauses = 0
        self._latest: tuple[Formula, Failure] | None = None
        self._settled: tuple[Formula, Failure] | None = None  # the last that dropping ended on
        self._minimal = self._searching = False

    def conduct(self, source: FormulaLike | Source | None, **reading: bool) -> Refutation:
        self._searching = source is None
        try:
            with suppress(TimeUp), closing(self._pool):
                if source is None:
                    self._run_timeout = self._run_timeout or self._budget.timeout / _LEAST_RUNS
                    self._shrink(self._search())
                else:
                    formula = load(source, self._budget, **reading)
                    name = source_name(source)
                    file = None if name == "<input>" else name
                    if self._admit(formula, file) and self._fails(formula):
                        self._shrink(formula)
        except KeyboardInterrupt:
            raise Interrupted(self.result()) from None
        return self.result()

    @abstractmethod
    def _try(self, formula: Formula) -> None:
        """Run the suspect once. Raises Failure, or TimeUp if it does not finish."""

    @abstractmethod
    def _drop(self, formula: Formula) -> Formula:
        """What is left when nothing more can be dropped."""

    def _admit(self, formula: Formula, file: str | None) -> bool:
        """Whether to try a user's formula. Raises InputError for one that will not do."""
        return True

    def _search(self) -> Formula:
        """Go up through the sizes, again and again. After one takes too long, creep back to it."""
        reach = len(self.sizes)
        while True:
            for level, size in enumerate(self.sizes[:reach]):
                self._budget.begin(f"searching: {self._runs:,} runs, now at {size} clauses")
                timeouts = self._timeouts
                for clauses in self.formulas_of(size, self._rng):
                    if self._fails(clauses):
                        return Formula(clauses)
                    if self._timeouts > timeouts:
                        break
                if self._timeouts > timeouts:
                    reach = max(level, 1)
                    break
            else:
                reach += 1

    def _shrink(self, formula: Formula) -> Formula:
        while True:
            timeouts, before = self._timeouts, len(formula.clauses)
            formula = self._drop(formula)
            # A run that timed out leaves it open whether its clause is needed.
            if self._timeouts == timeouts or len(formula.clauses) == before:
                self._settled, self._minimal = self._latest, self._timeouts == timeouts
                return formula

    def _fails(self, clauses: FormulaLike, variables: int | None = None) -> bool:
        """Whether the suspect fails, and in the same way as it first did. Raises TimeUp."""
        self._budget.check()
        formula = Formula(clauses, variables)
        self._runs += 1
        failure = None
        try:
            self._try(formula)
        except TimeUp:
            if self._most_clauses and self._budget.remaining <= 0:
                self._runs -= 1  # our time ran out, and not the suspect's
                raise
            self._timeouts += 1
            return False
        except Failure as caught:
            # A program that has never been understood may be right, in a format of its own.
            if isinstance(caught, Unreadable) and not self._most_clauses:
                raise ArgumentError(
                    f"the command {caught.answer}. It must print vertices from 1, or nothing"
                ) from None
            if caught.kind == "crash" and self._untried:
                self._require_a_normal_run(caught)
            failure = caught
        self._untried = False
        self._most_clauses = max(self._most_clauses, len(formula.clauses))
        if failure is None or (self._latest and failure.signature != self._latest[1].signature):
            return False
        self._latest = formula, failure
        self._budget.begin(f"shrinking: {len(formula.clauses):,} clauses")
        return True

    @property
    def _run_seconds(self) -> float:
        return max(min(self._run_timeout or self._budget.timeout, self._budget.remaining), 0)

    def _in_worker(self, function: Callable[..., Any], *arguments: object) -> Any:
        """The function's result. Its last argument is the seconds for a run."""
        try:
            left = self._budget.remaining
            return self._pool.call(function, *arguments, self._run_seconds, seconds=left)
        except Overdue:
            raise TimeUp from None
        except Crashed as crash:
            raise Sat2CliqueError(f"the process that runs the suspect {crash}") from None

    def _require_a_normal_run(self, crash: Failure) -> None:
        """A crash says something about a formula only if the program can end normally."""
        rng = random.Random(0)
        for clauses in [[1]], [[1], [2]], *(next(iter(formulas_of(n, rng))) for n in SIZES[:6]):
            try:
                self._try(Formula(clauses))
            except TimeUp:
                self._budget.check()
            except Failure as failure:
                if failure.kind == "crash":
                    continue
            return
        raise ArgumentError(
            f"the command fails on every input tried, so check how it is called: it {crash.answer}"
        )

    def result(self) -> Refutation:
        """The best so far, also after Ctrl-C."""
        effort = self._name, self._runs, self._timeouts, self._most_clauses, self._budget.elapsed
        if (best := self._settled or self._latest) is None:
            return Refutation(*effort)
        formula, failure = best
        return Refutation(
            *effort, formula, failure.model, failure.kind, failure.answer, self._minimal
        )
