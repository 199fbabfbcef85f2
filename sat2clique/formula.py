"""A formula in conjunctive normal form."""

from __future__ import annotations

import operator
from collections.abc import Iterable, Iterator, Sequence
from typing import Any, SupportsIndex, overload

from sat2clique import limits
from sat2clique._kernel import native
from sat2clique.budget import unlimited, whole_number
from sat2clique.errors import InputError, LimitError
from sat2clique.protocols import PySatCnf


class Formula:
    """An immutable list of clauses, each a list of signed integers as in PySAT.

    ``variables`` is at least the largest variable that occurs.

    >>> formula = Formula([[1, -2], [2, 3]])
    >>> formula.variables, formula.clauses[0]
    (3, [1, -2])
    """

    __slots__ = ("_rows", "_variables")

    def __init__(self, clauses: FormulaLike, variables: int | None = None) -> None:
        rows = clauses if isinstance(clauses, native.Ragged) else _pack(clauses, unlimited())
        largest = native.largest_variable(rows)
        if largest < 0:
            raise InputError("0 is not a literal: give clauses without the 0 that ends them")
        if variables is None:
            variables = max(largest, _declared_variables(clauses))
        count = whole_number("variables", variables)
        if count < largest:
            raise InputError(f"variables is {count}, but the clauses need {largest}")
        if count > limits.VARIABLES:
            raise LimitError(f"{count:,} variables are past the limit of {limits.VARIABLES:,}")
        self._rows = rows
        self._variables = count

    @property
    def variables(self) -> int:
        """The number of variables, used or not."""
        return self._variables

    @property
    def clauses(self) -> Sequence[list[int]]:
        """A read-only sequence of the clauses, in order. Each is made when it is asked for."""
        return _Clauses(self._rows)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Formula):
            return NotImplemented
        return self._variables == other._variables and self._rows.equals(other._rows)

    def __hash__(self) -> int:
        return hash((self._variables, len(self._rows), len(self._rows.values)))

    def __repr__(self) -> str:
        return f"<Formula: {self._variables} variables, {len(self._rows)} clauses>"

    def __reduce__(self) -> tuple[Any, ...]:
        return Formula, (self._rows, self._variables)


FormulaLike = Formula | PySatCnf | Iterable[Iterable[SupportsIndex]]


def to_formula(source: FormulaLike, control: native.Control) -> Formula:
    """As ``Formula(source)``, but within a time limit."""
    if isinstance(source, Formula):
        return source
    rows: Any = _pack(source, control)
    return Formula(rows, max(native.largest_variable(rows), _declared_variables(source)))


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


def with_units(formula: Formula, literals: native.IntArray) -> Formula:
    """The formula, and after it a clause for each of the literals."""
    if not literals:
        return formula
    rows: Any = packed_clauses(formula).with_singles(literals)
    return Formula(rows, max(formula.variables, native.largest_variable(literals)))


def _declared_variables(source: object) -> int:
    return source.variables if isinstance(source, Formula) else getattr(source, "nv", 0)


def _pack(clauses: Any, control: native.Control) -> native.Ragged:
    if hasattr(clauses, "soft"):
        raise InputError("this is a MaxSAT problem, not plain CNF: try solve_maxsat")
    if getattr(clauses, "atmosts", None):
        raise InputError(
            "a CNFPlus with cardinality constraints is not supported: "
            "encode them as clauses with pysat.card.CardEnc"
        )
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
