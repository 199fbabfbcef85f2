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
    """Holds the hard and the relaxed clauses. Each model that it finds is offered to the bounds."""

    def __init__(self, task: Task) -> None:
        self._task, self._solver = task, Session(task.budget.seed)
        self._last_variable = task.soft.variables
        self.clauses: list[Sequence[int]] = []  # to be added before the next call
        self.spent = self.reported = 0  # an estimate of the kernel's work and Python's
        self.cost = 0  # of the last model
        for given in halves(task.bounds.formula)[0], task.soft.relaxed:
            self._solver.add_clauses(packed_clauses(given), task.budget.control)
        self.core, self.model = self._solver.core, self._solver.model
        self.prefer = self._solver.prefer

    def charge(self, steps: int) -> None:
        """Account for steps of a loop in Python, and stop if the time is up."""
        self.spent += 5 * steps
        self._task.budget.check()

    def report(self) -> int:
        """The work since the last report, which is what a job yields."""
        work, self.reported = self.spent - self.reported, self.spent
        return work

    def new_variable(self) -> int:
        self._last_variable += 1
        return self._last_variable

    def solve(self, assumptions: Collection[int], conflicts: int | None) -> bool | None:
        """Whether a model has these literals, or None if that takes more conflicts."""
        self._catch_up()
        self.charge(200 + len(assumptions))
        control, size = self._task.budget.control, self._last_variable
        before = control.steps
        answer = self._solver.solve(assumptions, self._task.budget, conflicts)
        self.spent += size * bool(conflicts) + (control.steps - before) * (2000 + size // 8)
        if answer:
            self.cost = self._task.bounds.offer(self._solver.true_variables())
            self.charge(3 * size)
        return answer

    def propagate(self, literal: int) -> list[int]:
        """What unit propagation derives from it, or nothing if that meets a conflict."""
        self._catch_up()
        literals = self._solver.implied([literal]) or []
        self.charge(150 + 2 * len(literals))
        return literals

    def follow_best(self) -> list[int]:
        """Prefer the soft literals, and elsewhere the best model, which is returned."""
        model = self._task.bounds.model().literals()
        self.prefer(model)
        self.prefer(self._task.soft.weights.keys())
        self.charge(3 * self._task.soft.variables)
        return model

    def _catch_up(self) -> None:
        if self.clauses:
            self.charge(500 + 10 * len(self.clauses))
            self._solver.add_clauses(self.clauses, self._task.budget.control)
            self.clauses.clear()
