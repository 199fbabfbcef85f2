"""A formula in conjunctive normal form, with or without weights, and a model of one."""

from __future__ import annotations

import operator
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any, SupportsIndex, overload

from sat2clique import limits
from sat2clique._kernel import native
from sat2clique.budget import Budget, unlimited, whole_number
from sat2clique.errors import CertificateError, InputError, LimitError, require_within
from sat2clique.interop.protocols import PySatCnf, PySatWcnf
from sat2clique.interop.weights import checked_weights
from sat2clique.wording import in_logical_notation


class Formula:
    """An immutable list of clauses, each a list of signed integers as in PySAT.

    ``clauses`` may also be a PySAT CNF or another Formula. ``variables`` is by default the largest
    variable that occurs, and may be more. Raises InputError for a literal that is 0 or no integer.

    >>> formula = Formula([[1, -2], [2, 3]])
    >>> formula.variables, formula.clauses[0]
    (3, [1, -2])
    """

    __slots__ = ("_projection", "_rows", "_variables")

    def __init__(self, clauses: FormulaLike | native.Ragged, variables: int | None = None) -> None:
        rows = clauses if isinstance(clauses, native.Ragged) else _pack(clauses, unlimited())
        largest = native.largest_variable(rows.values)
        if largest < 0:
            raise InputError("0 is not a literal: give clauses without the 0 that ends them")
        if variables is None:
            variables = max(largest, _declared_variables(clauses))
        count = whole_number("variables", variables)
        if count < largest:
            raise InputError(f"variables is {count}, but the clauses need {largest}")
        require_within(count, limits.VARIABLES, "variables")
        self._rows = rows
        self._variables = count
        self._projection = clauses.projection if isinstance(clauses, Formula) else None

    @property
    def variables(self) -> int:
        """The number of variables, used or not."""
        return self._variables

    @property
    def clauses(self) -> Sequence[list[int]]:
        """A read-only sequence of the clauses, in order. Each is made when it is asked for."""
        return _Clauses(self._rows)

    @property
    def projection(self) -> Sequence[int] | None:
        """The variables of the file's `c ind` and `c p show` lines, ascending, or None.

        Pass it to ``models`` as ``over``. It plays no part in comparing formulas.
        """
        return self._projection

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Formula):
            return NotImplemented
        return self._variables == other._variables and self._rows.equals(other._rows)

    def __hash__(self) -> int:
        return hash((self._variables, len(self._rows), len(self._rows.values)))

    def __repr__(self) -> str:
        return f"<Formula: {self._variables} variables, {len(self._rows)} clauses>"

    def _repr_html_(self) -> str | None:
        """A notebook shows a small formula in logical notation."""
        if max(len(self._rows), len(self._rows.values)) > limits.DRAWN_VERTICES:
            return None
        return f"<p>{in_logical_notation(self.clauses)}</p>"


FormulaLike = Formula | PySatCnf | Iterable[Iterable[SupportsIndex]]


def to_formula(source: FormulaLike, control: native.Control) -> Formula:
    """As ``Formula(source)``, but within a time limit."""
    if isinstance(source, Formula):
        return source
    rows = _pack(source, control)
    return Formula(rows, max(native.largest_variable(rows.values), _declared_variables(source)))


def packed_clauses(formula: Formula | _Clauses) -> native.Ragged:
    """What the kernel's functions take for this formula: a row of literals for each clause."""
    return formula._rows  # noqa: SLF001


def packed_literals(
    literals: Iterable[SupportsIndex] | native.IntArray, what: str
) -> native.IntArray:
    """The same for one list of literals, which an error calls ``what``."""
    try:
        row: Any = literals
        packed = row if type(row) is native.IntArray else native.IntArray(row)
        largest = native.largest_variable(packed)
    except TypeError as error:
        cause = error if isinstance(literals, Iterable) else f"{literals!r:.40} is no list"
        raise InputError(f"{what} must be a list of integers: {cause}") from None
    except OverflowError:
        largest = limits.VARIABLES + 1
    if largest < 0:
        raise InputError(f"0 is not a literal: give {what} without a 0")
    if largest > limits.VARIABLES:
        raise LimitError(f"a literal is past the limit of {limits.VARIABLES:,} variables")
    return packed


def with_projection(formula: Formula, variables: Iterable[int]) -> Formula:
    result = Formula(formula)
    result._projection = tuple(sorted(variables))  # noqa: SLF001
    return result


def with_units(formula: Formula, literals: native.IntArray) -> Formula:
    """The formula, and after it a clause for each of the literals."""
    if not literals:
        return formula
    units = native.Ragged(literals, native.IntArray.count_to(len(literals) + 1))
    rows = packed_clauses(formula).with_rows(units)
    return Formula(rows, max(formula.variables, native.largest_variable(literals)))


def _declared_variables(source: object) -> int:
    return source.variables if isinstance(source, Formula) else getattr(source, "nv", 0)


def _refuse_cardinalities(formula: object) -> None:
    if getattr(formula, "atmosts", None) or getattr(formula, "atms", None):
        raise InputError(
            f"a {type(formula).__name__} with cardinality constraints is not supported: "
            "encode them as clauses with pysat.card.CardEnc"
        )


def _pack(clauses: Any, control: native.Control) -> native.Ragged:
    if hasattr(clauses, "soft"):
        raise InputError("this is a MaxSAT problem, not plain CNF: try solve_maxsat")
    _refuse_cardinalities(clauses)
    if isinstance(clauses, Formula) or hasattr(clauses, "nv"):  # or a PySAT CNF
        clauses = clauses.clauses
    if isinstance(clauses, _Clauses):
        return packed_clauses(clauses)
    if isinstance(clauses, str | bytes) or not isinstance(clauses, Iterable):
        raise InputError(f"clauses must be lists of integers, not {type(clauses).__name__}")
    try:
        return native.Ragged.from_rows(clauses, control)
    except TypeError as error:
        raise InputError(f"clauses must be lists of integers: {error}") from None
    except OverflowError:
        raise LimitError(f"a literal is past the limit of {limits.VARIABLES:,} variables") from None


class _Clauses(Sequence[list[int]]):
    def __init__(self, rows: native.Ragged) -> None:
        self._rows = rows

    def __len__(self) -> int:
        return len(self._rows)

    @overload
    def __getitem__(self, index: int) -> list[int]: ...
    @overload
    def __getitem__(self, index: slice) -> list[list[int]]: ...
    def __getitem__(self, index: int | slice) -> list[int] | list[list[int]]:
        chosen = range(len(self))[index]
        return self._rows[chosen] if isinstance(chosen, int) else [self._rows[i] for i in chosen]

    def __iter__(self) -> Iterator[list[int]]:
        return map(self._rows.__getitem__, range(len(self)))

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Sequence) or not all(isinstance(c, Sequence) for c in other):
            return NotImplemented
        return len(self) == len(other) and all(map(operator.eq, self, map(list, other)))

    def __deepcopy__(self, memo: object) -> list[list[int]]:
        # PySAT's CNF(from_clauses=...) takes a deep copy, and expects to append to it.
        return list(self)

    def __repr__(self) -> str:
        return repr(self[:]) if len(self) <= 1000 else f"<{len(self)} clauses>"


@dataclass(frozen=True, eq=False)
class Model:
    """A value for every variable, stored as the true ones so that unused numbers cost nothing."""

    variables: int
    true_variables: native.IntArray

    def literals(self) -> list[int]:
        literals = list(range(-1, -self.variables - 1, -1))
        for variable in self.true_variables.tolist():
            literals[variable - 1] = variable
        return literals


class WeightedFormula:
    """Immutable hard and soft clauses, with a weight for each soft one: 1, unless given.

    Clauses are lists of signed integers, and ``weights`` whole numbers from 0, in the order of
    ``soft``. ``variables`` is by default the largest variable that occurs, and may be more.
    Raises InputError for anything else.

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
        if weights is None:
            weights = [1] * len(soft.clauses)
        self._weights = checked_weights(weights, range(len(soft.clauses)), "soft clause")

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


WeightedLike = WeightedFormula | PySatWcnf | FormulaLike


def to_weighted(source: Any, control: native.Control) -> WeightedFormula:
    """A PySAT WCNF as it is, and any plain formula with each clause soft, at a weight of 1."""
    if isinstance(source, WeightedFormula):
        return source
    if not hasattr(source, "wght"):
        return WeightedFormula(soft=to_formula(source, control))
    _refuse_cardinalities(source)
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
    largest = max(native.largest_variable(half.values) for half in (hard, soft))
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
