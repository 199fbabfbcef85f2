"""A MaxSAT problem: clauses that must hold, and clauses that cost their weight if they do not."""

from __future__ import annotations

import operator
from collections.abc import Iterable, Mapping, Sequence
from numbers import Number
from typing import Any, SupportsIndex

from sat2clique import limits
from sat2clique._kernel import native
from sat2clique.budget import Budget, unlimited
from sat2clique.errors import CertificateError, InputError, LimitError
from sat2clique.formula import Formula, FormulaLike, packed_clauses, to_formula
from sat2clique.protocols import PySatWcnf
from sat2clique.wording import counted


class WeightedFormula:
    """Immutable hard and soft clauses, with a weight for each soft one: 1, unless given.

    ``variables`` is at least the largest variable that occurs.

    >>> formula = WeightedFormula(hard=[[-1, -2]], soft=[[1], [2, 3]], weights=[5, 2])
    >>> formula.variables, formula.soft[1], formula.weights[1]
    (3, [2, 3], 2)
    """

    __slots__ = ("_hard", "_soft", "_weights")

    def __init__(
        self,
        hard: FormulaLike = (),
        soft: FormulaLike = (),
        weights: Iterable[SupportsIndex] | None = None,
        variables: int | None = None,
    ) -> None:
        hard, soft = Formula(hard), Formula(soft)
        if variables is None:
            variables = max(hard.variables, soft.variables)
        self._hard, self._soft = Formula(hard, variables), Formula(soft, variables)
        count = len(soft.clauses)
        self._weights = (1,) * count if weights is None else _whole_weights(weights)
        if len(self._weights) != count:
            given = counted(len(self._weights), "weight")
            raise InputError(f"{counted(count, 'soft clause')}, but {given}: give one for each")

    @property
    def variables(self) -> int:
        """The number of variables, used or not."""
        return self._hard.variables

    @property
    def hard(self) -> Sequence[list[int]]:
        """The clauses that must hold, in order."""
        return self._hard.clauses

    @property
    def soft(self) -> Sequence[list[int]]:
        """The clauses that may fail, in order."""
        return self._soft.clauses

    @property
    def weights(self) -> Sequence[int]:
        """What each soft clause costs if it fails."""
        return self._weights

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, WeightedFormula):
            return NotImplemented
        return (self._hard, self._soft, self._weights) == (other._hard, other._soft, other._weights)

    def __hash__(self) -> int:
        return hash((self._hard, self._soft))

    def __repr__(self) -> str:
        clauses = f"{len(self.hard)} hard and {len(self.soft)} soft clauses"
        return f"<WeightedFormula: {self.variables} variables, {clauses}>"

    def __reduce__(self) -> tuple[Any, ...]:
        return WeightedFormula, (self._hard, self._soft, self._weights)


WeightedLike = WeightedFormula | PySatWcnf | FormulaLike


def to_weighted(source: Any, control: native.Control) -> WeightedFormula:
    """A PySAT WCNF as it is, and any plain formula with each clause soft, at a weight of 1."""
    if isinstance(source, WeightedFormula):
        return source
    if not hasattr(source, "wght"):
        return WeightedFormula(soft=to_formula(source, control))
    if getattr(source, "atms", None):
        raise InputError(
            "a WCNFPlus with cardinality constraints is not supported: "
            "encode them as clauses with pysat.card.CardEnc"
        )
    hard, soft = to_formula(source.hard, control), to_formula(source.soft, control)
    variables = max(hard.variables, soft.variables, getattr(source, "nv", 0))
    return WeightedFormula(hard, soft, source.wght, variables)


def halves(formula: WeightedFormula) -> tuple[Formula, Formula]:
    """The hard clauses and the soft ones."""
    return formula._hard, formula._soft  # noqa: SLF001


def cost_of(formula: WeightedFormula, true_variables: native.IntArray) -> int:
    """The weight of the false soft clauses. Raises CertificateError if a hard one is false."""
    if false := _false_clauses(halves(formula)[0], true_variables):
        raise CertificateError(f"not a model: hard clause {false[0] + 1} has no true literal")
    return soft_cost(formula, true_variables)


def soft_cost(formula: WeightedFormula, true_variables: native.IntArray) -> int:
    """The weight of the false soft clauses, whatever the hard ones say."""
    return sum(map(formula.weights.__getitem__, _false_clauses(halves(formula)[1], true_variables)))


def closed_up(formula: WeightedFormula, budget: Budget) -> tuple[WeightedFormula, list[int] | None]:
    """The formula without needless variables, since a solver spends memory on every number.

    If they had to be numbered anew, their former numbers come with it.
    """
    hard, soft = map(packed_clauses, halves(formula))
    largest = max(map(native.largest_variable, (hard, soft)))
    if largest <= len(hard.values) + len(soft.values):
        return WeightedFormula(*halves(formula), formula.weights, largest), None
    numbers: dict[int, int] = {}

    def renumbered(literal: int) -> int:
        budget.check()
        number = numbers.setdefault(abs(literal), len(numbers) + 1)
        return number if literal > 0 else -number

    new_hard, new_soft = (
        Formula(list(map(renumbered, clause)) for clause in half.clauses)
        for half in halves(formula)
    )
    return WeightedFormula(new_hard, new_soft, formula.weights), list(numbers)


def _false_clauses(half: Formula, true_variables: native.IntArray) -> list[int]:
    return native.false_clauses(packed_clauses(half), true_variables, unlimited()).tolist()


def _whole_weights(given: Any) -> tuple[int, ...]:
    if isinstance(given, str | bytes | Mapping | set) or not isinstance(given, Iterable):
        raise InputError(f"weights must be a list of integers, not {type(given).__name__}")
    weights = tuple(w if type(w) is int else _whole_weight(w) for w in given)
    if min(weights, default=0) < 0:
        raise InputError("a weight is negative: a clause cannot gain by being false")
    if max(weights, default=0) > limits.CLAUSE_WEIGHT:
        raise LimitError(f"a weight is past the limit of {limits.CLAUSE_WEIGHT:,}")
    return weights


def _whole_weight(weight: Any) -> int:
    try:
        if isinstance(weight, Number) and not isinstance(weight, bool):
            whole = int(weight)  # type: ignore[call-overload]
            if whole == weight:
                return operator.index(whole)
    except (TypeError, ValueError, ArithmeticError):
        pass
    raise InputError(f"weight {weight!r} is not a whole number: scale all the weights up")
