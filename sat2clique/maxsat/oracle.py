"""The incremental SAT solver, as the methods use it, with an account of their work."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from typing import NamedTuple

from sat2clique.budget import Budget
from sat2clique.engines.sat.session import Session
from sat2clique.formula import halves, packed_clauses
from sat2clique.maxsat.bounds import Bounds
from sat2clique.maxsat.soft_literals import SoftLiterals


class Task(NamedTuple):
    """What a method is given."""

    soft: SoftLiterals
    bounds: Bounds
    budget: Budget


class Oracle:
    """Holds the hard and the relaxed clauses. Each model that it finds is offered to the bounds.

    The oracle of a ``region`` holds only those clauses, so it keeps its models to itself.
    """

    def __init__(self, task: Task, region: Sequence[Sequence[int]] = ()) -> None:
        self._task, self._solver, self._is_whole = task, Session(task.budget.seed), not region
        self.last_variable = task.soft.variables
        # For the account, a region is taken to have as many variables as clauses.
        self._variables_elsewhere = self.last_variable - len(region) if region else 0
        self.clauses: list[Sequence[int]] = []  # that the method has added
        self._loaded = 0  # how many of those the solver has
        self.spent = self.reported = 0  # an estimate of the kernel's work and Python's
        self.cost = 0  # of the last model
        whole = map(packed_clauses, (halves(task.bounds.formula)[0], task.soft.relaxed))
        for given in [region] if region else whole:
            self._solver.add_clauses(given, task.budget.control)
        self.core, self.model = self._solver.core, self._solver.model
        self.prefer, self.true_variables = self._solver.prefer, self._solver.true_variables

    def charge(self, steps: int) -> None:
        """Account for steps of a loop in Python, and stop if the time is up."""
        self.spent += 5 * steps
        self._task.budget.check()

    def report(self) -> int:
        """The work since the last report, which is what a job yields."""
        work, self.reported = self.spent - self.reported, self.spent
        return work

    def new_variable(self) -> int:
        self.last_variable += 1
        return self.last_variable

    def solve(self, assumptions: Collection[int], conflicts: int | None) -> bool | None:
        """Whether a model has these literals, or None if that takes more conflicts."""
        self._catch_up()
        self.charge(200 + len(assumptions))
        control, size = self._task.budget.control, self.last_variable - self._variables_elsewhere
        before = control.steps
        answer = self._solver.solve(assumptions, self._task.budget, conflicts)
        self.spent += size * bool(conflicts) + (control.steps - before) * (2000 + size // 8)
        if answer and self._is_whole:
            self.cost = self._task.bounds.offer(self.true_variables())
            self.charge(3 * size)
        return answer

    def propagate(self, *assumed: int) -> list[int]:
        """What unit propagation derives from these, or nothing if that meets a conflict."""
        self._catch_up()
        literals = self._solver.implied(assumed) or []
        self.charge(150 + 2 * len(literals))
        return literals

    def absorb(self, region: Oracle) -> None:
        self.last_variable = region.last_variable
        self.clauses += region.clauses
        self.spent += region.spent
        self.reported += region.reported

    def _catch_up(self) -> None:
        if new := self.clauses[self._loaded :]:
            self.charge(500 + 10 * len(new))
            self._solver.add_clauses(new, self._task.budget.control)
            self._loaded += len(new)
