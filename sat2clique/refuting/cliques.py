"""Finding a small satisfiable formula on whose graph a clique algorithm fails."""

from dataclasses import replace

from sat2clique import limits, pipeline
from sat2clique._kernel import native
from sat2clique.budget import Budget, TimeUp, unlimited
from sat2clique.errors import CertificateError, InputError, LimitError
from sat2clique.formula import Formula, packed_clauses
from sat2clique.reduction import Reduction, judge_clique, karp
from sat2clique.refuting.formulas import model_of, renumbered
from sat2clique.refuting.inquiry import Inquiry, Refutation
from sat2clique.refuting.shrink import drop_items, wander
from sat2clique.refuting.suspects import Failure, GivenSuspect, to_suspect
from sat2clique.solution import Status


class CliqueInquiry(Inquiry):
    def __init__(self, suspect: GivenSuspect, budget: Budget, run_timeout: float | None) -> None:
        super().__init__(budget, run_timeout)
        self._name, self._ask = to_suspect(suspect, self._in_worker)
        self._untried = not (suspect is None or callable(suspect))
        self._known_model: list[int] = []

    def _try(self, formula: Formula) -> None:
        reduction = karp(formula, unlimited())
        _judge(reduction, self._ask(reduction.graph, reduction.k, self._run_seconds))

    def _admit(self, formula: Formula, file: str | None) -> bool:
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
        return bool(formula.clauses)

    def _shrink(self, formula: Formula) -> Formula:
        formula = super()._shrink(formula)
        while self._searching and (smaller := wander([*formula.clauses], self._fails, self._rng)):
            formula = super()._shrink(Formula(smaller))
        return formula

    def _drop(self, formula: Formula) -> Formula:
        left = drop_items(list(formula.clauses), lambda rest: bool(rest) and self._fails(rest))
        return Formula(left)

    def result(self) -> Refutation:
        if (found := super().result()).formula is None:
            return found
        clauses = list(found.formula.clauses)
        clauses = renumbered(clauses) if self._searching else clauses
        if (model := model_of(clauses, self._known_model)) is None:
            raise CertificateError("PySAT rejects the counterexample's model: this is our bug")
        return replace(found, formula=Formula(clauses), model=model)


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
