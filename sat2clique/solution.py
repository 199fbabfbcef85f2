"""What solving a formula gives."""

from dataclasses import dataclass, field
from enum import Enum
from functools import cached_property
from typing import Any, Literal, NamedTuple

from sat2clique._kernel import native
from sat2clique.budget import COUNTS, Budget
from sat2clique.formula import Model


class Status(str, Enum):
    """SAT if there is a model, UNSAT if there is none, and UNKNOWN if neither was shown.

    Each member equals its name as a string.
    """

    SAT = "SAT"
    UNSAT = "UNSAT"
    UNKNOWN = "UNKNOWN"

    def __str__(self) -> str:
        return self.value


@dataclass(frozen=True)
class TwoPhaseReport:
    """What the paper's algorithm did.

    ``outcome`` is "found", "not-found" (it ran to its end) or "stopped", and then ``stopped_by``
    is "budget", "time" or "size". ``largest`` is the size of its largest clique.
    """

    outcome: Literal["found", "not-found", "stopped"]
    largest: int
    stopped_by: Literal["budget", "time", "size"] | None = None


class ExactReport(NamedTuple):
    """How the exact engine decided, and what the checker said of its proof."""

    technique: str
    clauses: int  # for counting: the true literals that are demanded,
    places: int  # and those that there is room for
    equations: int  # for parity
    core: tuple[int, ...]
    proved: bool = False
    rejection: str | None = None


@dataclass(frozen=True, eq=False)
class Solution:
    """What ``solve`` returns: an answer, and how it was reached.

    ``status`` is a Status. SAT comes with a ``model`` and a ``clique``, and UNSAT with a ``core``.
    A solution is true for SAT and false for UNSAT; for UNKNOWN, testing it raises TypeError.

    ``engine`` is the one that decided; for UNKNOWN, the last one that ran. ``two_phase`` has that
    engine's ``outcome``, ``largest`` and ``stopped_by``, or is None if it did not run.

    ``variables`` and ``clauses`` are the sizes of the formula, and ``vertices`` and ``edges`` those
    of its graph. Each is None if time ran out before it was known. ``seconds`` includes reading.

    ``statistics`` is a dict of the exact engine's ``conflicts``, ``decisions``, ``propagations``
    and ``restarts``, whatever the status. Its ``techniques`` has a dict for each one that ran, in
    order: its ``seconds``, and its gain in ``conflicts``, ``flips``, ``removed_variables`` and
    ``removed_clauses``. The last is negative if it added clauses. All are summed over the threads.
    Its ``symmetry`` is None, or has the number of ``generators`` found, of interchangeable ``rows``
    with their ``row_length``, and of ``clauses`` added, which is 0 if the proof ``needs_dsr``.
    """

    status: Status
    engine: Literal["exact", "two-phase"] | None = None
    two_phase: TwoPhaseReport | None = None
    variables: int | None = None
    clauses: int | None = None
    vertices: int | None = None
    edges: int | None = None
    seconds: float = 0.0
    statistics: dict[str, Any] = field(
        default_factory=lambda: dict.fromkeys(COUNTS, 0) | {"techniques": {}, "symmetry": None},
        repr=False,
    )
    _clique: native.IntArray | None = field(default=None, repr=False)
    _model: Model | None = field(default=None, repr=False)
    _exact: ExactReport | None = field(default=None, repr=False)

    def __bool__(self) -> bool:
        """As in PySAT's ``if solver.solve()``. UNKNOWN must not pass for either answer."""
        if self.status is Status.UNKNOWN:
            raise TypeError("an UNKNOWN solution is neither true nor false: test its .status")
        return self.status is Status.SAT

    @cached_property
    def model(self) -> list[int] | None:
        """For SAT, a signed integer for every variable, as in PySAT. It is built on first use."""
        return None if self._model is None else self._model.literals()

    @cached_property
    def clique(self) -> list[int] | None:
        """For SAT, the k-clique: a vertex of each clause, counted from 0."""
        return None if self._clique is None else self._clique.tolist()

    @property
    def core(self) -> list[int] | None:
        """For UNSAT, assumptions that suffice to leave no model. It need not be minimal."""
        if self.status is not Status.UNSAT:
            return None
        return list(self._exact.core) if self._exact else []

    @property
    def certificate(self) -> Literal["model", "proof"] | None:
        """What was checked: "model" for SAT, and "proof" for UNSAT with ``verify`` or LRAT."""
        if self.status is Status.SAT:
            return "model"
        return (
            "proof" if self.status is Status.UNSAT and self._exact and self._exact.proved else None
        )


def changed(solution: Solution, **fields: object) -> Solution:
    """As ``dataclasses.replace``, whose cost shows in a batch of small formulas."""
    new = object.__new__(Solution)
    vars(new).update(vars(solution), **fields)
    for cached in "model", "clique":
        vars(new).pop(cached, None)
    return new


def certified(solution: Solution, clique: native.IntArray, model: Model) -> Solution:
    """The same solution, ending in SAT with a clique and a model that have been checked."""
    if solution.clauses is not None and len(clique) > solution.clauses:
        clique = native.IntArray(sorted(clique.tolist())[: solution.clauses])  # less assumptions
    return changed(solution, status=Status.SAT, _clique=clique, _model=model)


def explained(solution: Solution, status: Status, report: ExactReport) -> Solution:
    """The same solution, with what the exact engine found."""
    return changed(solution, status=status, _exact=report)


def rejection(solution: Solution) -> str | None:
    """What to tell the user, if its proof was rejected."""
    if (report := exact_report(solution)) and report.rejection is not None:
        return f"our proof was rejected, which is a bug: {report.rejection}"
    return None


def accounted(solution: Solution, budget: Budget) -> Solution:
    """The same solution, with the time and the statistics of the request."""
    now = budget.statistics()
    statistics = {key: now[key] for key in solution.statistics}
    return changed(solution, seconds=budget.elapsed, statistics=statistics)


def withdrawn(solution: Solution) -> Solution:
    """The same solution, without its answer."""
    return changed(solution, status=Status.UNKNOWN, _clique=None, _model=None)


def certificate(solution: Solution) -> tuple[native.IntArray, Model] | None:
    """For SAT, the clique and the model as they are stored, so that they can be streamed."""
    clique, model = solution._clique, solution._model  # noqa: SLF001
    return None if clique is None or model is None else (clique, model)


def exact_report(solution: Solution) -> ExactReport | None:
    """How the exact engine decided, if it did."""
    return solution._exact  # noqa: SLF001
