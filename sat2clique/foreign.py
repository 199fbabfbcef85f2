"""Other libraries' graphs, matrices and tables, taken apart into names and edges.

None of those libraries is imported first: whoever holds one of their values has done that.
"""

from __future__ import annotations

import sys
from collections.abc import Collection, Hashable, Iterable, Mapping, Sequence
from numbers import Number
from typing import Any

from sat2clique import limits
from sat2clique.errors import InputError, LimitError
from sat2clique.headings import WEIGHT, named_ends, paired_ends

# The vertices that are known beforehand, and the edges by name.
NamedEdges = tuple[Iterable[Hashable], Iterable[Iterable[Hashable]]]


def is_instance(value: object, module: str, name: str) -> bool:
    kind = getattr(sys.modules.get(module), name, None)
    return kind is not None and isinstance(value, kind)


def is_matrix(value: object) -> bool:
    return is_instance(value, "numpy", "ndarray") or _is_sparse(value)


def named_edges(value: Any) -> NamedEdges | None:
    """Of a NetworkX or igraph graph, a DataFrame or a dict. None for anything else."""
    if is_instance(value, "networkx", "Graph"):
        return value, value.edges()
    if is_instance(value, "igraph", "Graph"):
        return _of_igraph(value)
    if is_instance(value, "pandas", "DataFrame"):
        return _of_frame(value)
    return _of_mapping(value) if isinstance(value, Mapping) else None


def matrix_ends(matrix: Any) -> tuple[int, Any]:
    """The size of a square matrix, and the row and column of each entry that is not 0."""
    import numpy

    try:
        array = matrix if _is_sparse(matrix) else numpy.asanyarray(matrix)
        count, columns = array.shape
    except (TypeError, ValueError):
        raise InputError(f"expected a matrix of numbers, not {matrix!r:.60}") from None
    if count != columns:
        raise InputError(
            f"an adjacency matrix is square, not {count} by {columns}; Graph.from_edges takes pairs"
        )
    if count > limits.GRAPH_VERTICES:
        raise LimitError(f"{count:,} vertices are past the limit of {limits.GRAPH_VERTICES:,}")
    if _is_sparse(array):
        entries = array.tocoo(copy=True)
        entries.sum_duplicates()
        ends, values = numpy.stack([entries.row, entries.col], 1), entries.data
    else:
        dense = numpy.asarray(array)
        if dense.dtype == object and all(isinstance(v, Number | numpy.bool_) for v in dense.flat):
            dense = numpy.where(dense == dense, dense != 0, numpy.nan)
        if dense.dtype.kind not in "biufc":
            raise InputError(f"expected a matrix of numbers alone, not {matrix!r:.60}")
        if numpy.ma.is_masked(array):
            dense = numpy.where(array.mask, numpy.nan, dense)
        ends = numpy.argwhere(dense)
        values = dense[ends[:, 0], ends[:, 1]]
    if len(unclear := ends[(values != values) & (ends[:, 0] != ends[:, 1])]):
        u, v = unclear[0]
        raise InputError(f"entry ({u}, {v}) is missing, and may be an edge or none: make it 1 or 0")
    return count, ends[values != 0]


def _is_sparse(value: object) -> bool:
    sparse = sys.modules.get("scipy.sparse")
    return sparse is not None and bool(sparse.issparse(value))


def _of_igraph(graph: Any) -> NamedEdges:
    has_names = "name" in graph.vertex_attributes()
    names: Sequence[Hashable] = graph.vs["name"] if has_names else range(graph.vcount())
    if not all(isinstance(name, Hashable) for name in names) or len(set(names)) < len(names):
        raise InputError(
            "each igraph vertex needs a name of its own: or else, del graph.vs['name']"
        )
    return names, ((names[u], names[v]) for u, v in graph.get_edgelist())


def _of_frame(frame: Any) -> NamedEdges:
    """A table of edges, or an adjacency matrix whose rows and columns have the same names."""
    names = frame.columns.tolist()
    if len(set(names)) == len(names) == len(frame) and set(frame.index) == set(names):
        matrix = frame.loc[names].to_numpy()
        # Default names are the same on both sides of any square table.
        unnamed = len(names) in (2, 3) and names == list(range(len(names)))
        if not unnamed or all(value in (0, 1) for value in frame.fillna(2).to_numpy().flat):
            return names, ((names[u], names[v]) for u, v in matrix_ends(matrix)[1].tolist())
        if len(names) == 3:
            raise InputError(
                "this DataFrame may be a matrix or edges: pass frame.to_numpy(), or frame[[0, 1]]"
            )
    headings = list(map(str, names))
    ends = named_ends(headings) or paired_ends(headings)
    if not ends and (len(names) < 2 or not all(map(WEIGHT.fullmatch, headings[2:]))):
        raise InputError(
            "which columns of the DataFrame hold the vertices is not clear: "
            "pass those two alone, as frame[[a, b]]"
        )
    table = frame.iloc[:, list(ends or (0, 1))]
    if len(lacking := table.index[table.isna().any(axis=1)]):
        raise InputError(f"row {lacking[0]} of the DataFrame lacks a vertex")
    return (), zip(table.iloc[:, 0].tolist(), table.iloc[:, 1].tolist(), strict=True)


def _of_mapping(mapping: Mapping[Any, Any]) -> NamedEdges:
    """Each vertex with its neighbours; or each edge with its data, as in NetworkX's views."""

    def are_neighbors(value: object) -> bool:
        return isinstance(value, Iterable) and not isinstance(value, str | bytes)

    def is_pair(key: object) -> bool:
        return isinstance(key, tuple | frozenset) and len(key) == 2

    def lists_pairs(value: Any) -> bool:
        return are_neighbors(value) and (
            not isinstance(value, Collection) or any(map(is_pair, value))
        )

    # Where the vertices are pairs, as on a grid, so are their neighbours.
    if all(map(is_pair, mapping)) and not any(map(lists_pairs, mapping.values())):
        values = mapping.values()
        if not all(isinstance(value, list | set | tuple) and not value for value in values):
            return (), mapping
    for vertex, value in mapping.items():
        if not are_neighbors(value):
            raise InputError(
                f"a dict gives each vertex a collection of neighbours, but {vertex!r:.40} has "
                f"{value!r:.40}. If each item is an edge, use Graph.from_edges(d.items())"
            )
    return mapping, ((u, v) for u, neighbors in mapping.items() for v in neighbors)
