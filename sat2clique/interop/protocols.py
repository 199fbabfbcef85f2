"""Other libraries' values, as far as sat2clique relies on them. None of those is imported."""

from collections.abc import Hashable, Iterable, Iterator, Mapping
from typing import Any, Protocol, SupportsFloat, SupportsIndex, TypeVar

_Node_co = TypeVar("_Node_co", bound=Hashable, covariant=True)


class Readable(Protocol):
    """An open file, text or binary."""

    def read(self, size: int, /) -> str | bytes: ...


class PySatCnf(Protocol):
    @property
    def nv(self) -> int: ...
    @property
    def clauses(self) -> Iterable[Iterable[SupportsIndex]]: ...


class PySatWcnf(Protocol):
    @property
    def hard(self) -> Iterable[Iterable[SupportsIndex]]: ...
    @property
    def soft(self) -> Iterable[Iterable[SupportsIndex]]: ...
    @property
    def wght(self) -> Iterable[SupportsIndex]: ...


class PySatPool(Protocol):
    def obj(self, vid: int, /) -> object: ...


Names = Mapping[int, object] | PySatPool


class NetworkXGraph(Protocol[_Node_co]):
    def __iter__(self) -> Iterator[_Node_co]: ...
    def is_multigraph(self) -> bool: ...
    def edges(self) -> Iterable[Iterable[Hashable]]: ...


class IGraph(Protocol):
    def vcount(self) -> int: ...
    def get_edgelist(self) -> Iterable[tuple[int, int]]: ...


class Array(Protocol):
    """One of NumPy's or SciPy's."""

    @property
    def shape(self) -> tuple[int, ...]: ...


class DataFrame(Array, Protocol):
    @property
    def columns(self) -> Iterable[Hashable]: ...


# A number or Boolean for each vertex, in order or by vertex.
Scores = Iterable[SupportsFloat] | Mapping[Any, SupportsFloat] | Array
