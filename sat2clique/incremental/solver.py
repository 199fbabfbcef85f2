"""A solver to call many times, with the names and meanings of PySAT's."""

from __future__ import annotations

import threading
from collections.abc import Iterable, Iterator
from typing import Any, SupportsIndex

from sat2clique.budget import Budget, TimeUp, unlimited, whole_number
from sat2clique.engines.sat.session import Session
from sat2clique.errors import ArgumentError, TimeLimitError
from sat2clique.formula import FormulaLike, packed_clauses, packed_literals, to_formula


class Solver:
    """Clauses can be added between calls, and what was learned is kept.

    ``timeout`` is for each call. ``use_timer`` is accepted for PySAT's sake: time is always kept.
    A copy or a pickle has the clauses, the settings and the last answer, but not what was learned.

    >>> with Solver(bootstrap_with=[[-1, 2]]) as solver:
    ...     solver.add_clause([-2, 3])
    ...     solver.solve(assumptions=[1]), solver.get_model()
    ...     solver.solve(assumptions=[1, 4, -3]), solver.get_core()
    (True, [1, 2, 3])
    (False, [1, -3])
    """

    def __init__(
        self,
        bootstrap_with: FormulaLike | None = None,
        use_timer: bool = False,
        *,
        timeout: float | None = None,
        seed: int = 0,
        threads: int | None = 1,
    ) -> None:
        self._budget = Budget(timeout, seed, threads)
        self._search: Session | None = Session(self._budget.seed)
        self._lock = threading.Lock()
        self._interrupted = False
        self._conflicts: int | None = None
        self._interrupts, self._seconds = 0, 0.0
        # Of the last call. The model is made only if it is asked for.
        self._status: bool | None = None
        self._variables = 0
        self._witness: list[int] | None = None
        if bootstrap_with is not None:
            self.append_formula(bootstrap_with)

    def __enter__(self) -> Solver:
        self._alive()
        return self

    def __exit__(self, *_: object) -> None:
        while not self._lock.acquire(timeout=0.01):  # another thread's call is stopped first
            self.interrupt()
        self._search = self._witness = None
        self._lock.release()

    def __getstate__(self) -> dict[str, Any]:
        with self._turn():
            search, budget = self._alive(), self._budget
            return vars(self) | {
                "_search": search.contents(),
                "_budget": (budget.timeout, budget.seed, budget.threads),
                "_witness": None if self._status is None else self._evidence(search),
                "_lock": None,
            }

    def __setstate__(self, state: dict[str, Any]) -> None:
        budget, (names, clauses, phases) = Budget(*state["_budget"]), state["_search"]
        search = Session(budget.seed, names=names)
        search.add_clauses(clauses)
        search.prefer(phases)
        vars(self).update(state, _search=search, _budget=budget, _lock=threading.Lock())

    def delete(self) -> None:
        """Free the memory. The solver cannot be used afterwards."""
        with self._turn():
            self._search = self._witness = None

    def add_clause(self, clause: Iterable[SupportsIndex], no_return: bool = True) -> bool | None:
        """With ``no_return=False``, returns False if propagation now finds a contradiction."""
        literals = packed_literals(clause, "a clause")
        with self._turn():
            self._alive().add_clause(literals)
            return None if no_return else self._propagate()

    def append_formula(self, formula: FormulaLike, no_return: bool = True) -> bool | None:
        """Add a Formula, lists of integers or a PySAT CNF: all of it, or after an error none."""
        formula = to_formula(formula, unlimited())
        with self._turn():
            self._alive().add_clauses(packed_clauses(formula))
            return None if no_return or not formula.clauses else self._propagate()

    def set_phases(self, literals: Iterable[SupportsIndex] = ()) -> None:
        """From now on, try these literals before their opposites. It is a hint, and no promise."""
        phases = packed_literals(literals, "phases")
        with self._turn():
            self._alive().prefer(phases)

    def solve(self, assumptions: Iterable[SupportsIndex] | None = ()) -> bool:
        """Whether a model has all these literals.

        A timeout or an ``interrupt`` raises TimeLimitError, since None would pass for False.
        """
        answer = self._solve(assumptions, limited=False)
        if answer is None:
            raise TimeLimitError(
                "the call was interrupted or ran out of time: solve_limited returns None instead"
            )
        return answer

    def solve_limited(
        self, assumptions: Iterable[SupportsIndex] | None = (), expect_interrupt: bool = False
    ) -> bool | None:
        """As ``solve``, but None after ``conf_budget``'s conflicts, a timeout or an ``interrupt``.

        Any call can be interrupted, whatever ``expect_interrupt`` is.
        """
        return self._solve(assumptions, limited=True)

    def conf_budget(self, budget: int = -1) -> None:
        """The conflicts that each ``solve_limited`` may meet. 0 or less lifts the limit."""
        self._alive()
        conflicts = whole_number("budget", budget)
        self._conflicts = conflicts if conflicts > 0 else None

    def interrupt(self) -> None:
        """Stop the running call, and each ``solve_limited`` until ``clear_interrupt``.

        This is for another thread or a signal handler, which may come after ``delete``.
        """
        self._interrupted = True
        self._interrupts += 1
        self._budget.stop()

    def clear_interrupt(self) -> None:
        """Let ``solve_limited`` run again."""
        self._interrupted = False

    def get_status(self) -> bool | None:
        """The last call's answer, or None if there was none."""
        self._alive()
        return self._status

    def get_model(self) -> list[int] | None:
        """After True, a signed integer for each variable up to the largest. Otherwise None."""
        with self._turn():
            search = self._alive()
            return self._evidence(search) if self._status else None

    def get_core(self) -> list[int] | None:
        """After False, assumptions that cannot all hold. None if no assumption was needed."""
        with self._turn():
            search = self._alive()
            return (self._evidence(search) or None) if self._status is False else None

    def enum_models(
        self,
        assumptions: Iterable[SupportsIndex] | None = (),
        projection: Iterable[SupportsIndex] | None = (),
    ) -> Iterator[list[int]]:
        """Each model, or each assignment to the variables of ``projection``, once.

        As in PySAT, a clause that rules it out is added for good. ``models`` is faster.
        """
        self._alive()
        assumed = packed_literals(() if assumptions is None else assumptions, "assumptions")
        shown = packed_literals(() if projection is None else projection, "a projection").tolist()
        if min(shown, default=1) < 0 or len(set(shown)) < len(shown):
            raise ArgumentError("a projection must list variables, each once and without a sign")
        return self._enumerate(assumed.tolist(), shown)

    def nof_vars(self) -> int:
        """The largest variable in any clause, assumption or phase so far."""
        return self._alive().variables

    def nof_clauses(self) -> int:
        """How many clauses have been added."""
        return self._alive().clauses

    def time_accum(self) -> float:
        """The seconds that all calls to solve have taken."""
        return self._seconds

    def _alive(self) -> Session:
        if self._search is None:
            raise ArgumentError("this solver has been deleted")
        return self._search

    def _turn(self) -> threading.Lock:
        if self._lock.locked():
            raise ArgumentError("this solver is busy with another call: wait, or interrupt that")
        return self._lock

    def _solve(self, assumptions: Iterable[SupportsIndex] | None, limited: bool) -> bool | None:
        assumed = packed_literals(() if assumptions is None else assumptions, "assumptions")
        with self._turn():
            search = self._alive()
            self._status = self._witness = None
            budget = self._budget
            budget.restart()
            try:
                if not (limited and self._interrupted):
                    answer = search.solve(assumed, budget, self._conflicts if limited else None)
                    self._status, self._variables = answer, search.variables
            except TimeUp:
                pass
            finally:
                self._seconds += budget.elapsed
            return self._status

    def _evidence(self, search: Session) -> list[int]:
        if self._witness is not None:
            return list(self._witness)
        return search.model(self._variables) if self._status else search.core()

    def _propagate(self) -> bool:
        search = self._alive()
        if self._status is not None and self._witness is None:
            self._witness = self._evidence(search)  # propagation is a new question to the search
        if search.implied(()) is None:
            self._status, self._witness = False, []
            return False
        return True

    def _enumerate(self, assumed: list[int], shown: list[int]) -> Iterator[list[int]]:
        interrupts = self._interrupts
        while self.solve(assumed):
            if interrupts != self._interrupts:  # one call may be too short to notice
                raise TimeLimitError("the listing of models was interrupted")
            model = self.get_model() or []
            if max(shown, default=0) > len(model):
                raise ArgumentError(f"variable {max(shown)} of the projection is not in use")
            if shown:
                model = [model[variable - 1] for variable in shown]
            self.add_clause([-literal for literal in model])
            yield model
