"""Other libraries' graphs, matrices and tables, taken apart into names and edges.

None of those libraries is imported first: whoever holds one of their values has done that.
"""

from __future__ import annotations

import sys
from collections.abc import Collection, Hashable, Iterable, Mapping, Sequence, Sized
from numbers import Number
from typing import Any

from sat2clique import limits
from sat2clique.errors import InputError, LimitError

# The vertices that are known beforehand, and the edges by name.
NamedEdges = tuple[Iterable[Hashable], Iterable[Iterable[Hashable]]]


def is_instance(value: object, module: str, name: str) -> bool:
    kind = getattr(sys.modules.get(module), name, None)
    return kind is not None and isinstance(value, kind)


def is_matrix(value: object) -> bool:
    return is_instance(value, "numpy", "ndarray") or _is_sparse(value)


def named_edges(value: Any, keys_first: bool = False) -> NamedEdges | None:
    """Of a NetworkX or igraph graph, a DataFrame or a dict. None for anything else.

    A dict from pairs to empty lists is isolated vertices, or with ``keys_first`` edges.
    """
    if is_instance(value, "networkx", "Graph"):
        return value, value.edges()
    if is_instance(value, "igraph", "Graph"):
        return _of_igraph(value)
    if is_instance(value, "pandas", "DataFrame"):
        return _of_frame(value)
    return _of_mapping(value, keys_first) if isinstance(value, Mapping) else None


def has_attributes(value: object) -> bool:
    return is_instance(value, "networkx", "Graph") or is_instance(value, "igraph", "Graph")


def vertex_values(value: Any, name: Hashable) -> dict[Hashable, Any]:
    """An attribute of the vertices of a NetworkX or igraph graph, for those that have it."""
    values: Iterable[tuple[Hashable, Any]] = ()
    if is_instance(value, "networkx", "Graph"):
        values = ((node, data.get(name)) for node, data in value.nodes.items())
    elif is_instance(value, "igraph", "Graph") and name in value.vertex_attributes():
        values = zip(_igraph_names(value), value.vs[name], strict=True)
    return {vertex: each for vertex, each in values if each is not None}


def require_in_order(weights: Any, names: Sequence[Hashable]) -> None:
    """A Series that names the vertices in another order may be meant by name or by position."""
    if is_instance(weights, "pandas", "Series"):
        index = weights.index.tolist()
        if index != list(names) and set(index) == set(names):
            raise InputError(
                "the Series of weights names the vertices in another order: "
                "reindex it, or for its order as it stands pass series.tolist()"
            )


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
    names = _igraph_names(graph)
    return names, ((names[u], names[v]) for u, v in graph.get_edgelist())


def _igraph_names(graph: Any) -> Sequence[Hashable]:
    has_names = "name" in graph.vertex_attributes()
    names: Sequence[Hashable] = graph.vs["name"] if has_names else range(graph.vcount())
    if not all(isinstance(name, Hashable) for name in names) or len(set(names)) < len(names):
        raise InputError(
            "each igraph vertex needs a name of its own: or else, del graph.vs['name']"
        )
    return names


def _of_frame(frame: Any) -> NamedEdges:
    """A table of edges, or an adjacency matrix whose rows and columns have the same names."""
    from sat2clique._support.headings import (  # slow, and `solve` needs none
        WEIGHT,
        named_ends,
        paired_ends,
    )

    names = frame.columns.tolist()
    if len(set(names)) == len(names) == len(frame) and set(frame.index) == set(names):
        matrix = frame.loc[names].to_numpy()
        # Default names are the same on both sides of any square table.
        unnamed = names == list(range(len(names)))
        bits = all(value in (0, 1) for value in frame.fillna(2).to_numpy().flat)
        if not unnamed or bits or (len(names) > 3 and (matrix == matrix.T).all()):
            return names, ((names[u], names[v]) for u, v in matrix_ends(matrix)[1].tolist())
        if len(names) > 2:
            raise InputError(
                "this DataFrame may be a matrix or edges: pass frame.to_numpy(), or frame[[0, 1]]"
            )
    headings = list(map(str, names))
    ends = named_ends(headings) or paired_ends(headings)
    weighs = [bool(WEIGHT.fullmatch(heading)) for heading in headings]
    if not ends and (len(names) < 2 or weighs[1] or not all(weighs[2:])):
        raise InputError(
            "which columns of the DataFrame hold the vertices is not clear: "
            "pass those two alone, as frame[[a, b]]"
        )
    table = frame.iloc[:, list(ends or (0, 1))]
    if len(lacking := table.index[table.isna().any(axis=1)]):
        raise InputError(f"row {lacking[0]} of the DataFrame lacks a vertex")
    return (), zip(table.iloc[:, 0].tolist(), table.iloc[:, 1].tolist(), strict=True)


def _of_mapping(mapping: Mapping[Any, Any], keys_first: bool) -> NamedEdges:
    """Each vertex with its neighbours; or each edge with its data, as in NetworkX's views."""
    from sat2clique._support.headings import named_ends

    def are_neighbors(value: object) -> bool:
        return isinstance(value, Iterable) and not isinstance(value, str | bytes)

    def is_pair(key: object) -> bool:
        return isinstance(key, tuple | frozenset) and len(key) == 2

    def lists_pairs(value: Any) -> bool:
        return are_neighbors(value) and (
            not isinstance(value, Collection) or any(map(is_pair, value))
        )

    def is_weighted(item: Any) -> bool:
        if not (isinstance(item, tuple) and len(item) == 2 and isinstance(item[1], Number)):
            return False
        return isinstance(item[0], Hashable) and item[0] in mapping and item not in mapping

    # Where the vertices are pairs, as on a grid, so are their neighbours.
    if all(map(is_pair, mapping)) and not any(map(lists_pairs, mapping.values())):
        values = mapping.values()
        if keys_first or not all(
            isinstance(value, list | set | tuple) and not value for value in values
        ):
            return (), mapping
    for vertex, value in mapping.items():
        if not are_neighbors(value):
            raise InputError(
                f"a dict gives each vertex a collection of neighbours, but {vertex!r:.40} has "
                f"{value!r:.40}. If each item is an edge, use Graph.from_edges(d.items())"
            )
        if isinstance(value, Mapping) and any(map(_means_none, value.values())):
            raise InputError(
                f"{vertex!r:.40} has neighbours whose value is 0 or missing, which may be edges or "
                "none: leave those out, or for a matrix pass pandas.DataFrame(d)"
            )
        if isinstance(value, Collection) and any(is_weighted(item) for item in value):
            raise InputError(
                f"the neighbours of {vertex!r:.40} look like (neighbour, weight) pairs: "
                "give the neighbours alone"
            )
    titles = [key for key in mapping if isinstance(key, str)]
    if len(titles) == len(mapping) and (ends := named_ends(titles)):
        u, v = (mapping[titles[at]] for at in ends)
        # In a flow network, source and target are vertices, and then some list names a key.
        if (
            isinstance(u, Sized)
            and isinstance(v, Sized)
            and len(u) == len(v) > 0
            and not any(
                isinstance(item, str) and item in mapping
                for value in mapping.values()
                for item in value
            )
        ):
            raise InputError(
                "this dict looks like the columns of a table: pass pandas.DataFrame(d)"
            )
    return mapping, ((u, v) for u, neighbors in mapping.items() for v in neighbors)


def _means_none(value: object) -> bool:
    is_scalar = isinstance(value, Number) or is_instance(value, "numpy", "bool_")
    return is_scalar and (not value or value != value)
