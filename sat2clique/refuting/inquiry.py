"""Finding a small satisfiable formula on whose graph a clique algorithm fails."""

from __future__ import annotations

import random
from contextlib import closing, suppress
from dataclasses import dataclass
from numbers import Real

from sat2clique import limits, pipeline
from sat2clique._kernel import native
from sat2clique.budget import Budget, TimeUp, unlimited
from sat2clique.errors import ArgumentError, CertificateError, InputError, LimitError
from sat2clique.formats.cnf import load
from sat2clique.formats.files.source import Source, source_name
from sat2clique.formula import Formula, FormulaLike, packed_clauses
from sat2clique.processes.workers import WorkerPool, WorkerSetup
from sat2clique.reduction import Reduction, judge_clique, karp
from sat2clique.refuting.formulas import SIZES, formulas_of, model_of, renumbered
from sat2clique.refuting.shrink import Clauses, drop_clauses, wander
from sat2clique.refuting.suspects import Failure, GivenSuspect, Kind, Unreadable, to_suspect
from sat2clique.solution import Status

_LEAST_RUNS = 10  # by default, a search has time for this many runs that time out


@dataclass(frozen=True)
class Refutation:
    """What ``refute`` found. It is true if that is a counterexample.

    ``formula`` is then satisfiable, with ``model`` (of the variables that occur) confirmed by
    PySAT. ``kind`` is "missed", "false-clique" or "crash", and ``answer`` says what the suspect
    did. ``minimal`` is true if the failure needs every clause, and false if time ran out first.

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


def refute(
    suspect: GivenSuspect = None,
    formula: FormulaLike | Source | None = None,
    *,
    timeout: float | None = 60,
    run_timeout: float | None = None,
    seed: int = 0,
) -> Refutation:
    """Find a small satisfiable formula on whose graph a clique algorithm fails.

    ``suspect`` is None for two-phase; or a function of a Graph and k, which returns the vertices
    of a k-clique, from 0, or None; or a command such as "prog {graph} {k}", which is given a DIMACS
    file and prints vertices from 1. Given a ``formula``, in any form that ``solve`` takes, this
    drops clauses from it. Otherwise it tries random formulas, which ``seed`` chooses.

    ``timeout`` is the seconds for everything. One run of the suspect may take ``run_timeout``: by
    default a tenth of ``timeout`` in a search, and all of it on a given formula.

    Returns a Refutation, which is false if nothing was found; that proves nothing. Raises
    InputError if the formula is unreadable, unsatisfiable or too large, and ArgumentError if the
    command cannot be run or understood.

    >>> found = refute(lambda graph, k: range(k))
    >>> found.kind, len(found.formula.clauses)
    ('false-clique', 2)
    """
    budget = Budget(timeout, seed)
    return Inquiry(suspect, budget, run_timeout).conduct(formula)


class Inquiry:
    """Questions one suspect, and keeps the smallest formula on which it has failed."""

    def __init__(
        self, suspect: GivenSuspect, budget: Budget, run_timeout: float | None = None
    ) -> None:
        if run_timeout is not None and not (isinstance(run_timeout, Real) and run_timeout > 0):
            raise ArgumentError(f"run_timeout must be None or above 0, not {run_timeout!r}")
        self._pool = WorkerPool(WorkerSetup())
        self._name, self._ask = to_suspect(suspect, self._pool)
        # A program has to show once that it can run at all.
        self._untried = not (suspect is None or callable(suspect))
        self._budget = budget
        self._run_timeout: float | None = run_timeout
        self._runs = self._timeouts = self._most_clauses = 0
        self._latest: tuple[Clauses, Failure] | None = None
        self._settled: tuple[Clauses, Failure] | None = None  # the last that dropping ended on
        self._minimal = self._searching = False
        self._known_model: list[int] = []

    def conduct(
        self, source: FormulaLike | Source | None, *, lenient: bool = False, strict: bool = False
    ) -> Refutation:
        self._searching = source is None
        with suppress(TimeUp), closing(self._pool):
            if source is None:
                self._search_and_shrink()
            else:
                formula = load(source, self._budget, lenient=lenient, strict=strict)
                name = source_name(source)
                self._shrink_given(formula, None if name == "<input>" else name)
        return self.result()

    def _shrink_given(self, formula: Formula, file: str | None) -> None:
        literals = packed_clauses(formula).values
        if (count := len(literals)) > limits.REFUTED_VERTICES:
            raise LimitError(
                f"{count:,} literals are past refute's limit of {limits.REFUTED_VERTICES:,}", file
            )
        # Unlike PySAT, our search stops on time. PySAT confirms its model at the end.
        solution = pipeline.decide(formula, "exact", self._budget)
        if solution.status is Status.UNSAT:
            raise InputError("the formula is unsatisfiable, so it has no clique to miss", file)
        if solution.clique is None:
            raise TimeUp
        self._known_model = [literals[v] for v in solution.clique]
        clauses = list(formula.clauses)
        if clauses and self._fails(clauses):
            self._settle(clauses)

    def _search_and_shrink(self) -> None:
        self._run_timeout = self._run_timeout or self._budget.timeout / _LEAST_RUNS
        rng = random.Random(self._budget.seed)
        clauses: Clauses | None = self._search(rng)
        while clauses:
            clauses = wander(self._settle(clauses), self._fails, rng)

    def _search(self, rng: random.Random) -> Clauses:
        """Go up through the sizes, again and again. After one takes too long, creep back to it."""
        reach = len(SIZES)
        while True:
            for level, size in enumerate(SIZES[:reach]):
                self._budget.begin(f"searching: {self._runs:,} runs, now at {size} clauses")
                timeouts = self._timeouts
                for clauses in formulas_of(size, rng):
                    if self._fails(clauses):
                        return clauses
                    if self._timeouts > timeouts:
                        break
                if self._timeouts > timeouts:
                    reach = max(level, 1)
                    break
            else:
                reach += 1

    def _settle(self, clauses: Clauses) -> Clauses:
        """Drop clauses until none can go."""
        while True:
            timeouts, before = self._timeouts, len(clauses)
            clauses = drop_clauses(clauses, self._fails)
            # A run that timed out leaves it open whether its clause is needed.
            if self._timeouts == timeouts or len(clauses) == before:
                self._settled, self._minimal = self._latest, self._timeouts == timeouts
                return clauses

    def _fails(self, clauses: Clauses) -> bool:
        """Whether the suspect fails, and in the same way as it first did. Raises TimeUp."""
        self._budget.check()
        reduction = karp(Formula(clauses), unlimited())
        self._runs += 1
        failure = None
        try:
            _judge(reduction, self._ask(reduction.graph, reduction.k, self._run_seconds))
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
        self._most_clauses = max(self._most_clauses, len(clauses))
        if failure is None or (self._latest and failure.kind != self._latest[1].kind):
            return False
        self._latest = clauses, failure
        self._budget.begin(f"shrinking: {len(clauses):,} clauses")
        return True

    @property
    def _run_seconds(self) -> float:
        return max(min(self._run_timeout or self._budget.timeout, self._budget.remaining), 0)

    def _require_a_normal_run(self, crash: Failure) -> None:
        """A crash says something about a formula only if the program can end normally."""
        rng = random.Random(0)
        for clauses in [[1]], [[1], [2]], *(next(iter(formulas_of(n, rng))) for n in SIZES[:6]):
            reduction = karp(Formula(clauses), unlimited())
            try:
                self._ask(reduction.graph, reduction.k, self._run_seconds)
            except TimeUp:
                self._budget.check()
            except Failure as failure:
                if failure.kind == "crash":
                    continue
            return
        raise ArgumentError(
            f"the command fails on every graph tried, so check how it is called: it {crash.answer}"
        )

    def result(self) -> Refutation:
        """The best so far, also after Ctrl-C."""
        effort = self._name, self._runs, self._timeouts, self._most_clauses, self._budget.elapsed
        if (best := self._settled or self._latest) is None:
            return Refutation(*effort)
        clauses, failure = best
        clauses = renumbered(clauses) if self._searching else clauses
        model = model_of(clauses, self._known_model)
        if model is None:
            raise CertificateError("PySAT rejects the counterexample's model: this is our bug")
        return Refutation(
            *effort, Formula(clauses), model, failure.kind, failure.answer, self._minimal
        )


def _judge(reduction: Reduction, vertices: list[int]) -> None:
    """Raise Failure unless the vertices are a k-clique. Messages count from 1, as DIMACS does."""
    if not vertices:
        raise Failure("missed", "found no clique")
    if max(map(abs, vertices)) >= 2**31:
        raise Failure("false-clique", "gave numbers that are not all in the graph")
    shown = " ".join(str(v + 1) for v in vertices[: reduction.graph.vertex_count + 1])
    gave = f"gave the vertices {shown} (counted from 1)"
    try:
        judge_clique(reduction, native.IntArray(vertices), unlimited(), first=1)
    except CertificateError as error:
        raise Failure("false-clique", f"{gave}, which are {error}") from None
    if len(vertices) < reduction.k:
        raise Failure("missed", f"{gave}, a clique of only {len(vertices)}")
