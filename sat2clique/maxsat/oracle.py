"""The incremental solver, as the methods use it."""

from __future__ import annotations

from collections.abc import Collection, Generator, Iterator, Sequence
from typing import NamedTuple

from sat2clique.budget import Budget
from sat2clique.engines.sat.session import Session
from sat2clique.formula import halves, packed_clauses
from sat2clique.maxsat.bounds import Bounds
from sat2clique.maxsat.wishes import Wishes

Turns = Iterator[int]
"""A method pauses by yielding all the work that it has done, in units of roughly 10 ns."""


class Task(NamedTuple):
    """What a method is given."""

    wishes: Wishes
    bounds: Bounds
    budget: Budget


class Oracle:
    """Holds the hard clauses and the links. Every model that it meets is offered to the bounds."""

    def __init__(self, task: Task) -> None:
        self._task, self._solver = task, Session(task.budget.seed)
        self._last_variable = task.wishes.variables
        self.clauses: list[Sequence[int]] = []  # to be added before the next question
        self.spent = 0  # an estimate of the kernel's work and Python's
        self.cost = 0  # of the last model
        for given in halves(task.bounds.formula)[0], task.wishes.links:
            self._solver.add_clauses(packed_clauses(given), task.budget.control)
        self.core, self.model = self._solver.core, self._solver.model
        self.prefer = self._solver.prefer

    def charge(self, steps: int) -> None:
        """Account for steps of a loop in Python, and stop if the time is up."""
        self.spent += 5 * steps
        self._task.budget.check()

    def new_variable(self) -> int:
        self._last_variable += 1
        return self._last_variable

    def ask(self, assumptions: Collection[int], conflicts: int | None) -> bool | None:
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

    def implied(self, wish: int) -> list[int]:
        """What propagation derives from it, if that meets no dead end."""
        self._catch_up()
        literals = self._solver.implied([wish]) or []
        self.charge(150 + 2 * len(literals))
        return literals

    def settle(self, assumptions: Sequence[int]) -> Generator[int, None, bool]:
        """Ask until there is an answer, with pauses for the other methods."""
        conflicts = 1000
        while True:
            yield self.spent
            if (answer := self.ask(assumptions, conflicts)) is not None:
                return answer
            conflicts += conflicts // 4

    def follow_best(self) -> list[int]:
        """Steer towards the wishes, and elsewhere towards the best model, which is returned."""
        model = self._task.bounds.model().literals()
        self.prefer(model)
        self.prefer(self._task.wishes.weights.keys())
        self.charge(3 * self._task.wishes.variables)
        return model

    def _catch_up(self) -> None:
        if self.clauses:
            self.charge(500 + 10 * len(self.clauses))
            self._solver.add_clauses(self.clauses, self._task.budget.control)
            self.clauses.clear()
