"""The one way into the SAT search, which takes a formula's graph or clauses.

The kernel keeps the names of the partite form. There a part is a clause, a twin class is a densely
numbered literal, and a clique is a model.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from functools import partial
from typing import TYPE_CHECKING, NamedTuple

from sat2clique import limits
from sat2clique._kernel import native
from sat2clique.budget import Budget, TimeUp, unlimited
from sat2clique.engines.sat.plan import (
    ENDLESS,
    Plan,
    Search,
    measured,
    once,
    planner,
    rounds,
    simplifying,
)
from sat2clique.errors import LimitError
from sat2clique.graph import Graph, kernel_graph

if TYPE_CHECKING:
    from sat2clique.engines.sat.checked import CheckedCertificate

Literals = Iterable[int] | native.IntArray
Clauses = Iterable[Iterable[int]] | native.Ragged

_LITERALS_PER_BATCH = 1 << 14


class ProofOutput(NamedTuple):
    """Where a proof goes. ``write`` receives whole steps, on any of the search's threads."""

    write: Callable[[bytes], object]
    system: str = "drat"
    binary: bool = False


class Decision(NamedTuple):
    clique: native.IntArray | None
    core: list[int]  # if there is no clique: the failed assumptions
    technique: str
    certificate: native.Certificate  # false if it is empty


def _packed(literals: Literals) -> native.IntArray:
    return literals if isinstance(literals, native.IntArray) else native.IntArray(literals)


class Session:
    """Every model is checked against all clauses. One thread may use it at a time.

    A change happens whole or not at all, and after any exception it can be asked again.
    The literals in ``names`` are numbered first, in that order. The proof's own variables are
    above ``variables`` and all that are named.
    """

    # Most calls are short, so CDCL first tries once, for this much work for each literal of the
    # formula. Only then does a plan run, with its passes over the whole problem.
    PATIENCE: float = 40

    def __init__(
        self,
        seed: int = 0,
        proof: Sequence[ProofOutput] = (),
        names: Literals = (),
        variables: int = 0,
    ) -> None:
        self._numbering = native.Numbering()
        self._classes(names)
        self.tracer = self._new_tracer(proof, variables)
        self._proving = bool(proof)
        self._kernel = native.Session(seed, self.tracer)
        self._loaded: native.Ragged | None = None
        self.certificate: CheckedCertificate | None = None  # if the last answer rests on one
        self._certified_for_good = False  # whether it needs no assumption
        self._patience = self.PATIENCE
        self.add_plain_clause: Callable[[object], bool] = partial(
            self._numbering.add_plain, self._kernel, limits.VARIABLES, limits.LITERALS
        )
        """Add it, and return True, only if it is a list or tuple of literals within the limits."""

    def contents(self) -> tuple[native.IntArray, native.Ragged, native.IntArray]:
        """The ``names``, the clauses and the preferred literals, from which it can be made anew."""
        parts, preferred = self._kernel.parts, self._literals(self._kernel.preferred)
        clauses = native.Ragged(self._literals(parts.values), parts.starts)
        return self._numbering.names, clauses, preferred

    @property
    def variables(self) -> int:
        """The largest variable that was ever named."""
        return self._numbering.largest

    @property
    def clauses(self) -> int:
        return self._kernel.part_count

    def decide(
        self,
        graph: Graph,
        clauses: native.Ragged,
        assumed: native.IntArray,
        budget: Budget,
        plan: Plan = measured,
    ) -> Decision:
        """As a session's only call: find a clique that meets every part, or end the proof of none.

        The graph has a part for each clause, and then a part of one vertex for each assumption. Its
        twin classes have the session's ``names``. The clauses serve only to check certificates.
        """
        kernel, self._loaded = self._kernel, clauses
        kernel.load(kernel_graph(graph), len(assumed), budget.control)
        if assumed:
            satisfiable = self.solve(assumed, budget, plan=plan)
        else:
            satisfiable = self.solve_once(budget, plan)
        if satisfiable:
            return Decision(kernel.clique(budget.control), [], kernel.technique, kernel.certificate)
        decision = Decision(None, self.core(), kernel.technique, kernel.certificate)
        with suppress(TimeUp):
            if decision.core and self._fails_plainly(budget):
                decision = Decision(None, [], kernel.technique, kernel.certificate)
        if self._proving:
            self.conclude(budget)
        return decision

    def add_clause(self, literals: Literals) -> None:
        if not self.add_plain_clause(literals):
            clause = _packed(literals)
            self._require_room(len(clause))
            self._numbering.add(self._kernel, clause)

    def add_clauses(self, clauses: Clauses, control: native.Control | None = None) -> None:
        """Add all of them, or after an error none."""
        control = control or unlimited()
        if not isinstance(clauses, native.Ragged):
            clauses = native.Ragged.from_rows(clauses, control)
        self._require_room(len(clauses.values))
        # The variables keep their order, which is often meaningful and guides the first decisions.
        self._numbering.add_all(self._kernel, clauses, native.number_literals(clauses, control)[1])

    def prefer(self, literals: Literals) -> None:
        """From now on, try these literals before their opposites."""
        self._numbering.prefer(self._kernel, _packed(literals))

    def solve(
        self,
        assumptions: Literals,
        budget: Budget,
        conflicts: int | None = None,
        propagations: int | None = None,
        plan: Plan | None = None,
        reuse: bool = False,
    ) -> bool | None:
        """Is there a model with these literals? Raises TimeUp.

        None after so many ``conflicts`` or ``propagations``. With ``reuse``, the last model is
        given again if it still holds.
        """
        assumed = self._classes(assumptions)
        budget.check()
        if not self._certified_for_good:
            self.certificate = None
        if reuse and self._kernel.reuse_model(assumed):
            return True
        conflicts = ENDLESS if conflicts is None else min(conflicts, ENDLESS)
        propagations = ENDLESS if propagations is None else min(propagations, ENDLESS)
        try:
            work = self._work(self._patience)
            answer = self._kernel.run_cdcl(assumed, work, conflicts, propagations, budget.control)
            if answer is not None or self._kernel.exhausted:
                return answer
            plain = not assumed and conflicts == propagations == ENDLESS
            return self._run_plan(plan or (measured if plain else rounds), budget)
        except BaseException:
            self._patience = self.PATIENCE  # or it might outlast every later time limit
            raise

    def solve_once(self, budget: Budget, plan: Plan) -> bool | None:
        """As ``solve``, for a session's only call. It saves the memory that later calls need."""
        steps = planner(plan, budget.on_step)
        answer = self._kernel.run_once(steps, budget.threads, ENDLESS, budget.control)
        self._check_certificate(budget)
        return answer

    def simplify(self, budget: Budget) -> native.Ragged:
        """As a session's only call: clauses with a model if these have one, which then extends.

        The proof derives them, and deletes most others.
        """
        refuted = self.solve_once(budget, simplifying) is False
        left = native.Ragged.from_rows([[]], budget.control) if refuted else self._kernel.simplified
        clauses = native.Ragged(self._literals(left.values), left.starts)
        for index in range(len(clauses) if self._proving else 0):
            self.tracer.derive(clauses[index])
        self.tracer.flush()
        return clauses

    def shape(self) -> native.Shape:
        return self._kernel.shape(unlimited())

    def split(self, cube: Literals, budget: Budget) -> tuple[int, int]:
        """The literal to split on, or 0 if the cube seems decided, and the variables it fixes."""
        chosen, fixed = self._kernel.split(self._classes(cube), budget.control)
        return (0 if chosen < 0 else self._literals(native.IntArray([chosen]))[0]), fixed

    def attempt(self, cube: Literals, search: Search, work: float, budget: Budget) -> bool | None:
        """As ``solve``, by one search alone, and None after so much work."""
        first = int(work) if search == "cdcl" else 0
        answer = self._kernel.run_cdcl(self._classes(cube), first, ENDLESS, ENDLESS, budget.control)
        if answer is None and search != "cdcl":
            return self._run_plan(once(search, work), budget)
        return answer

    def leave_proof(self) -> None:
        """Delete the learned clauses from the proof, and hand it over. No call may follow."""
        self._kernel.leave_proof()
        self.tracer.flush()

    def implied(self, assumptions: Literals) -> list[int] | None:
        """Literals that propagation derives from these, or None if it meets a conflict.

        Those that are known to hold without any assumption are left out.
        """
        assumed = self._classes(assumptions)
        if self._kernel.run_cdcl(assumed, ENDLESS, 0, ENDLESS, unlimited()) is False:
            return None
        return self._numbering.literals(self._kernel.trail)

    def propagate(self, assumptions: Literals) -> tuple[bool, list[int]]:
        """Whether unit propagation meets no conflict, and the literals that the assumptions add.

        Unlike ``implied``, it uses only the clauses as given, and leaves the last answer alone.
        """
        assumed = self._classes(assumptions)
        consistent, classes = self._kernel.propagate(assumed, unlimited())
        if not (consistent or assumed or self._certified_for_good):
            self.certificate = None  # it rests on assumptions, and this refutation does not
        return consistent, self._numbering.literals(classes)

    def model(self, count: int | None = None) -> list[int]:
        """After True: a literal for each of the variables 1 to ``count``, by default for all."""
        return self._numbering.model(self._kernel, self.variables if count is None else count)

    def model_of_named(self) -> list[int]:
        """After True: a literal for each variable that the clauses or assumptions have."""
        true = set(self.true_variables().tolist())
        return [x if x in true else -x for x in self._numbering.names.tolist()[::2]]

    def true_variables(self) -> native.IntArray:
        """After True: the same model, at no cost for variables that are not in use."""
        return self._numbering.true_variables(self._kernel)

    def core(self) -> list[int]:
        """After False: assumptions that cannot all hold, in the order in which they were given."""
        return self._numbering.literals(self._kernel.core)

    def conclude(self, budget: Budget, apart: Sequence[ProofOutput] = ()) -> None:
        """After False: write the last steps of the proof, with the assumptions as unit clauses.

        They may define variables that a later clause would use. So if the session is to go on, they
        must be written ``apart`` from its proof.
        """
        tracer = self._new_tracer(apart, 0) if apart else self.tracer
        if self.certificate:
            budget.begin("writing the proof")
            self.certificate.prove(tracer, budget)
        tracer.conclude()

    def batches(self, variables: Literals, budget: Budget) -> Iterator[list[list[int]]]:
        """Each assignment to the variables that a model has, once, a few at a time."""
        classes = self._classes(variables)
        enumerator, most = native.ModelEnumerator(self._kernel, classes), 1
        while not enumerator.finished:
            budget.check()
            if enumerator.stuck:
                self._run_plan(measured, budget)
            choices = enumerator.next(most, self._work(self._patience), budget.control)
            yield self._numbering.rows(choices, enumerator.found)
            most = min(2 * most, 1 + _LITERALS_PER_BATCH // (len(classes) + 1))

    def _new_tracer(self, proof: Sequence[ProofOutput], variables: int) -> native.Tracer:
        tracer = native.Tracer(self._numbering, variables)
        for output in proof:
            tracer.connect(output.system, output.binary, output.write)
        return tracer

    def _classes(self, literals: Literals) -> native.IntArray:
        return self._numbering.classes(_packed(literals))

    def _literals(self, classes: native.IntArray) -> native.IntArray:
        return native.IntArray(self._numbering.literals(classes))

    def _require_room(self, literals: int) -> None:
        if self._kernel.size + literals > limits.LITERALS:
            raise LimitError(f"the clauses are past the limit of {limits.LITERALS:,} literals")

    def _work(self, patience: float) -> int:
        return min(int(patience * (5000 + self._kernel.size)), ENDLESS)

    def _fails_plainly(self, budget: Budget) -> bool:
        """Whether a short search finds that the clauses have no model."""
        work, nothing = self._work(5 * self.PATIENCE), native.IntArray(())
        return self._kernel.run_cdcl(nothing, work, ENDLESS, ENDLESS, budget.control) is False

    def _run_plan(self, plan: Plan, budget: Budget) -> bool | None:
        # Unless another technique turns out to help, passes get rarer with each call.
        self._patience = min(4 * self._patience, ENDLESS)
        steps = planner(plan, budget.on_step)
        answer = self._kernel.run_plan(steps, budget.threads, budget.control)
        self._check_certificate(budget)
        if answer is not None and self._kernel.technique != "cdcl":
            self._patience = self.PATIENCE
        return answer

    def _check_certificate(self, budget: Budget) -> None:
        """If the answer rests on one. The time counts as that of the technique that found it."""
        if not (found := self._kernel.certificate):
            return
        from sat2clique.engines.sat.certificate import named
        from sat2clique.engines.sat.checked import CheckedCertificate

        formula = self.contents()[1] if self._loaded is None else self._loaded
        if core := self.core():
            formula = formula.with_rows(native.Ragged.from_rows(zip(core), budget.control))
        start = budget.elapsed
        try:
            certificate = named(found, self._numbering.names)
            self.certificate = CheckedCertificate(formula, certificate, budget)
        finally:
            native.charge(budget.control, self._kernel.technique, budget.elapsed - start)
        if not core:
            self._certified_for_good = True
            self._kernel.refute()
