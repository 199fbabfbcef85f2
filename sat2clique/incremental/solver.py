"""A solver to call many times, with the names and meanings of PySAT's."""

from __future__ import annotations

import threading
from collections.abc import Callable, Iterable, Iterator
from time import perf_counter
from typing import Any, NoReturn, SupportsIndex

from sat2clique._kernel import native
from sat2clique.budget import COUNTS, Budget, TimeUp, unlimited, whole_number
from sat2clique.engines.sat.session import Literals, ProofOutput, Session
from sat2clique.errors import ArgumentError, TimeLimitError
from sat2clique.formula import FormulaLike, packed_clauses, packed_literals, to_formula

NAME = "sat2clique"


def _refusal(feature: str) -> Callable[..., NoReturn]:
    def refuse(*_arguments: object, **_keywords: object) -> NoReturn:
        """Not offered: raises NotImplementedError."""
        raise NotImplementedError(f"sat2clique does not support {feature}")

    return refuse


class Unsupported:
    """Methods of PySAT's that raise NotImplementedError, as on its back ends that lack them."""

    def __new__(cls, first: object = None, /, *_: object, name: object = NAME, **__: object) -> Any:
        # PySAT's Solver takes a name first. By __init__, that would clash with `bootstrap_with`.
        # This is not in Solver, whose signature it would hide, and it spares a user's subclass.
        positional = isinstance(first, str) and first.replace("-", "").isalnum()
        if cls.__base__ is Unsupported and (positional or name != NAME):
            given = first if positional else name
            raise ArgumentError(
                f"this Solver takes clauses, and no name such as {given!r:.60}. To choose a solver "
                "by name, call register_with_pysat() and use PySAT's Solver"
            )
        return super().__new__(cls)

    add_atmost = activate_atmost = _refusal(
        "native cardinality constraints: encode them as clauses with pysat.card.CardEnc"
    )
    add_xor_clause = _refusal("XOR clauses: encode them as clauses, and it will find them there")
    dec_budget = _refusal("a limit on decisions: use conf_budget or prop_budget")
    configure = _refusal("other solvers' options")
    process = restore = _refusal("preprocessing as a separate step")
    set_activities = get_activities = _refusal("access to the activities of variables")
    connect_propagator = disconnect_propagator = enable_propagator = disable_propagator = (
        propagator_active
    ) = observe = ignore = reset_observed = is_decision = _refusal("external propagators")


def _assumed(assumptions: Iterable[SupportsIndex] | None) -> native.IntArray:
    return packed_literals(() if assumptions is None else assumptions, "assumptions")


class Solver(Unsupported):
    """An incremental SAT solver, with the methods of PySAT's back ends.

    Clauses can be added between calls, and what was learned is kept. ``bootstrap_with`` holds the
    first ones: a Formula, lists of integers or a PySAT CNF. ``timeout`` is in seconds, for each
    call. ``with_proof`` keeps a proof for ``get_proof``. ``use_timer``, ``incr`` and ``warm_start``
    are accepted for PySAT's sake, and change nothing: this solver always works in that way.

    A literal that is 0 or not whole raises InputError, and a call to a deleted or busy solver
    raises ArgumentError. After any error, a change has been made whole or not at all. A copy or a
    pickle has the clauses, the settings and the last answer, but not what was learned.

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
        incr: bool = False,
        with_proof: bool = False,
        warm_start: bool = False,
        native_card: bool = False,
        name: str = NAME,
    ) -> None:
        if native_card:
            self.activate_atmost()
        self._budget = Budget(timeout, seed, threads)
        self._proof: list[bytes] | None = [] if with_proof else None
        self._search: Session | None = self._new_search()
        self._lock = threading.Lock()
        self._interrupted = False
        self._conflicts: int | None = None
        self._propagations: int | None = None
        self._interrupts = 0
        self._seconds = self._total_seconds = 0.0
        # Of the last call. The model or core is made only if it is asked for, and `_witness` holds
        # it only if the search does not.
        self._status: bool | None = None
        self._variables = 0
        self._witness: list[int] | None = None
        self._grown = False  # whether clauses have come since, which may contradict each other
        if bootstrap_with is not None:
            self.append_formula(bootstrap_with)

    def new(self, *arguments: Any, **keywords: Any) -> None:
        """After ``delete``, start again with the constructor's arguments. Otherwise do nothing."""
        if self._search is None:
            Solver.__init__(self, *arguments, **keywords)

    def __enter__(self) -> Solver:
        self._alive()
        return self

    def __exit__(self, *_: object) -> None:
        while not self._lock.acquire(timeout=0.01):  # another thread's call is stopped first
            self.interrupt()
        self._search = self._witness = self._proof = None
        self._lock.release()

    def __getstate__(self) -> dict[str, Any]:
        with self._turn():
            search, budget = self._alive(), self._budget
            return vars(self) | {
                "_search": (*search.contents(), search.certificate),
                "_budget": (budget.timeout, budget.seed, budget.threads),
                "_witness": None if self._status is None else self._evidence(search),
                "_proof": None if self._proof is None else self._steps(search),
                "_lock": None,
            }

    def __setstate__(self, state: dict[str, Any]) -> None:
        names, clauses, phases, certificate = state["_search"]
        vars(self).update(state, _budget=Budget(*state["_budget"]), _lock=threading.Lock())
        self._search = self._new_search(names)
        self._search.add_clauses(clauses)
        self._search.prefer(phases)
        self._search.certificate = certificate

    def delete(self) -> None:
        """Free the memory. The solver cannot be used afterwards."""
        with self._turn():
            self._search = self._witness = self._proof = None

    def add_clause(self, clause: Iterable[SupportsIndex], no_return: bool = True) -> bool | None:
        """With ``no_return=False``, returns False if propagation now finds a contradiction."""
        if no_return and not self._lock.locked():  # the usual case, in as few steps as can be
            with self._lock:
                self._grown = True
                if self._search and self._search.add_plain_clause(clause):
                    return None
        literals = packed_literals(clause, "a clause")
        with self._turn():
            self._grown = True
            self._alive().add_clause(literals)
            return None if no_return else self._consistent()

    def append_formula(self, formula: FormulaLike, no_return: bool = True) -> bool | None:
        """Add a Formula, lists of integers or a PySAT CNF: all of it, or after an error none."""
        formula = to_formula(formula, unlimited())
        with self._turn():
            self._grown = True
            self._alive().add_clauses(packed_clauses(formula))
            return None if no_return or not formula.clauses else self._consistent()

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
        """As ``solve``, but None when a budget is spent, after a timeout or an ``interrupt``.

        Any call can be interrupted, whatever ``expect_interrupt`` is.
        """
        return self._solve(assumptions, limited=True)

    def conf_budget(self, budget: int = -1) -> None:
        """The conflicts that each ``solve_limited`` may meet, until the next ``solve``.

        0 or less lifts the limit.
        """
        self._conflicts = self._limit(budget)

    def prop_budget(self, budget: int = -1) -> None:
        """As ``conf_budget``, for the number of literals that are propagated."""
        self._propagations = self._limit(budget)

    def propagate(
        self, assumptions: Iterable[SupportsIndex] | None = (), phase_saving: int = 0
    ) -> tuple[bool, list[int]]:
        """Assume each literal in turn, and propagate units in the clauses that were added.

        Returns whether no conflict arose, and the literals that were assigned, in order. Those that
        need no assumption are left out. Later calls are unaffected, whatever ``phase_saving`` is.

        >>> Solver([[-1, 2], [-2, 3], [4]]).propagate([1])
        (True, [1, 2, 3])
        """
        assumed = _assumed(assumptions)
        with self._turn():
            start = perf_counter()
            result = self._alive().propagate(assumed)
            self._took(perf_counter() - start)
            return result

    def start_mode(self, warm: bool = False) -> None:
        """Accepted for PySAT's sake. A call always starts from what the last one left."""
        self._alive()

    def supports_atmost(self) -> bool:
        """False: cardinality constraints must be encoded as clauses."""
        return False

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
        """The last call's answer, or None if there was none.

        It turns False when propagation finds a contradiction in clauses that were added later.
        """
        self._alive()
        # A status that is already False keeps its core.
        if self._grown and self._status is not False and not self._lock.locked():
            with self._lock:
                self._consistent()
        return self._status

    def get_model(self) -> list[int] | None:
        """After True, a signed integer for each variable up to the largest. Otherwise None."""
        with self._turn():
            search = self._alive()
            if self._status and self._grown:
                self._consistent()
            return self._evidence(search) if self._status else None

    def get_core(self) -> list[int] | None:
        """After False, assumptions that cannot all hold. None if no assumption was needed."""
        with self._turn():
            search = self._alive()
            return (self._evidence(search) or None) if self._status is False else None

    def get_proof(self) -> list[str] | None:
        """The lines of a DRAT proof so far, or None without ``with_proof=True``.

        While the status is False they end in the empty clause, and refute the clauses together
        with a unit clause for each literal of the core.

        >>> solver = Solver([[1], [-1]], with_proof=True)
        >>> solver.solve(), solver.get_proof()
        (False, ['0'])
        """
        with self._turn():
            search = self._alive()
            if self._proof is None:
                return None
            if self._grown:
                self._consistent()
            batches = self._steps(search)
            if self._status is False:
                search.conclude(Budget(), apart=[ProofOutput(batches.append)])
            return b"".join(batches).decode().splitlines()

    def enum_models(
        self,
        assumptions: Iterable[SupportsIndex] | None = (),
        projection: Iterable[SupportsIndex] | None = (),
    ) -> Iterator[list[int]]:
        """Each model, or each assignment to the variables of ``projection``, once.

        As in PySAT, a clause that rules it out is added for good. ``models`` is faster.
        """
        self._alive()
        assumed = _assumed(assumptions)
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

    def time(self) -> float:
        """The seconds that the last call to solve or propagate took."""
        return self._seconds

    def time_accum(self) -> float:
        """The seconds that all calls to solve or propagate have taken."""
        return self._total_seconds

    def accum_stats(self) -> dict[str, int]:
        """The restarts, conflicts, decisions and propagations of all calls to solve."""
        with self._turn():
            self._alive()
            counts = self._budget.statistics()
        return {kind: counts[kind] for kind in COUNTS}

    def _new_search(self, names: Literals = ()) -> Session:
        proof = [] if self._proof is None else [ProofOutput(self._proof.append)]
        return Session(self._budget.seed, proof, names)

    def _steps(self, search: Session) -> list[bytes]:
        search.tracer.flush()
        return list(self._proof or ())

    def _limit(self, budget: int) -> int | None:
        self._alive()
        limit = whole_number("budget", budget)
        return limit if limit > 0 else None

    def _took(self, seconds: float) -> None:
        self._seconds = seconds
        self._total_seconds += seconds

    def _alive(self) -> Session:
        if self._search is None:
            raise ArgumentError("this solver has been deleted")
        return self._search

    def _turn(self) -> threading.Lock:
        if self._lock.locked():
            raise ArgumentError("this solver is busy with another call: wait, or interrupt that")
        return self._lock

    def _solve(self, assumptions: Iterable[SupportsIndex] | None, limited: bool) -> bool | None:
        assumed = _assumed(assumptions)
        with self._turn():
            search = self._alive()
            self._status = self._witness = None
            if not limited:
                self._conflicts = self._propagations = None
            budget = self._budget
            budget.restart()
            try:
                if not (limited and self._interrupted):
                    answer = search.solve(
                        assumed, budget, self._conflicts, self._propagations, reuse=True
                    )
                    self._status, self._variables = answer, search.variables
                    self._grown = False
            except TimeUp:
                pass
            finally:
                self._took(budget.elapsed)
            return self._status

    def _evidence(self, search: Session) -> list[int]:
        if self._witness is not None:
            return list(self._witness)
        return search.model(self._variables) if self._status else search.core()

    def _consistent(self) -> bool:
        """Whether propagation finds no contradiction in the clauses. If it does, that is noted."""
        consistent, _ = self._alive().propagate(())
        if not consistent:
            self._status, self._witness = False, []
        self._grown = False
        return consistent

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
