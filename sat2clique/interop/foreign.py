"""Other libraries' graphs, matrices and tables, taken apart into names and edges.

None of those libraries is imported first: whoever holds one of their values has done that.
"""

from __future__ import annotations

import math
import re
import sys
from collections.abc import Collection, Hashable, Iterable, Mapping, Sequence
from numbers import Number, Real
from typing import Any

from sat2clique import limits
from sat2clique.errors import InputError, LimitError, warn

# The vertices that are known beforehand, and the edges by name.
NamedEdges = tuple[Iterable[Hashable], Iterable[Iterable[Hashable]]]

_MAY_BE_NO_EDGES = (
    "have a value that is infinite, 0 or missing, and may be no edges: leave those out"
)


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
    if is_instance(value, "pandas", "Series") and value.index.nlevels > 1:
        # stack() and unstack() list a whole table, also where it holds no edge.
        is_whole = len(value) >= math.prod(value.index.remove_unused_levels().levshape)
        all_pairs = "series.index.to_frame(index=False)"
        _require_edges(value.index.tolist(), value.tolist(), all_pairs, is_whole)
        return _of_frame(value.to_frame("value"))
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
    """The size of a square matrix, and the row and column of each entry that is an edge.

    As in SciPy's csgraph, a dense matrix marks a missing edge by 0 or by infinity. With both, 0 may
    be the length of an edge, so that is refused.
    """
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
            plain = (dense == dense) & (abs(dense) != numpy.inf)
            dense = numpy.where(plain, dense != 0, dense).astype(float)
        if dense.dtype.kind not in "biufc":
            raise InputError(f"expected a matrix of numbers alone, not {matrix!r:.60}")
        if numpy.ma.is_masked(array):
            dense = numpy.where(array.mask, numpy.nan, dense)
        ends = numpy.argwhere(dense)
        values = dense[ends[:, 0], ends[:, 1]]
    apart = ends[:, 0] != ends[:, 1]
    ends, values = ends[apart], values[apart]
    infinite = values == numpy.inf
    has_zeros = len(values) < count * (count - 1) or not values.all()
    if len(unclear := numpy.flatnonzero(~numpy.isfinite(values) & (has_zeros | ~infinite))):
        u, v = ends[unclear[0]]
        what = "missing" if numpy.isnan(values[unclear[0]]) else "infinite"
        raise InputError(f"entry ({u}, {v}) is {what}, and may be an edge or none: make it 1 or 0")
    if not values.all() and array.format != "bsr":  # whose blocks are padded with zeros
        warn(
            "the matrix stores zeros, which are read as no edge. If they are edges, as in SciPy's "
            "csgraph, set matrix.data[:] = 1; if not, call matrix.eliminate_zeros()"
        )
    return count, ends[(values != 0) & ~infinite]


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
    us, vs = _end_columns(frame)
    if len(lacking := frame.index[us.isna().to_numpy() | vs.isna().to_numpy()]):
        raise InputError(f"row {lacking[0]} of the DataFrame lacks a vertex")
    return (), zip(us.tolist(), vs.tolist(), strict=True)


def _end_columns(frame: Any) -> list[Any]:
    """The two columns or levels of the index that hold the ends of a table's edges.

    They are those headed source and target or the like. Failing that, they are the first two, if
    only weights follow. An index counts as columns if it has several levels, as after ``groupby``,
    or names vertices.
    """
    from sat2clique.interop import headings  # slow, and `solve` needs none

    pandas, index = sys.modules["pandas"], frame.index
    if len(index) and index.dtype == object and all(isinstance(key, tuple) for key in index):
        index = index if index.nlevels > 1 else pandas.MultiIndex.from_tuples(index)
    levels = [index.get_level_values(at).to_series() for at in range(index.nlevels)]
    columns = [frame.iloc[:, at] for at in range(frame.shape[1])]
    titles = [str(column.name) for column in columns]
    columns_link = len(columns) > 1 and any(columns[0].isin(columns[1]))
    if len(levels) > 1 or not columns:
        # concat(keys=...) and groupby(...).apply(...) put a level above the rows' numbers.
        is_unnamed = re.search("^none$|row", str(levels[-1].name), re.I)
        numbers_rows = is_unnamed and levels[-1].dtype.kind in "iu" and columns_link
        weighs_first = any(map(headings.WEIGHT.fullmatch, titles[:2]))
        in_index = not numbers_rows or weighs_first or any(levels[0].isin(levels[-1]))
    elif headings.named_ends(titles) or headings.paired_ends(titles):
        in_index = False
    elif index.name is None or headings.ROW_NUMBER.fullmatch(str(index.name)):
        in_index = index.dtype.kind not in "iu" and any(index.isin(columns[0]))
    else:
        in_index = any(index.isin(columns[0])) or not columns_link
    columns = levels + columns if in_index else columns
    titles = [str(column.name) for column in columns]
    if ends := headings.named_ends(titles) or headings.paired_ends(titles):
        return [columns[at] for at in ends]
    weighs = [bool(headings.WEIGHT.fullmatch(title)) for title in titles]
    if len(titles) < 2 or weighs[1] or not all(weighs[2:]):
        raise InputError(
            "which columns of the DataFrame hold the vertices is not clear: pass those two alone, "
            f"as frame{'.reset_index()' * in_index}[[a, b]]"
        )
    return columns[:2]


def _of_mapping(mapping: Mapping[Any, Any], keys_first: bool) -> NamedEdges:
    """Each vertex with its neighbours; or each edge with its data, as in NetworkX's views."""
    values = mapping.values()
    # Where the vertices are pairs, as on a grid, so are their neighbours.
    keys_are_edges = all(map(_is_pair, mapping)) and not any(map(_lists_pairs, values))
    all_empty = all(isinstance(value, list | set | tuple) and not value for value in values)
    if keys_are_edges and (keys_first or not all_empty):
        _require_edges(mapping, values, "list(d)")
        return (), mapping
    for vertex, value in mapping.items():
        if not _is_collection(value):
            raise InputError(
                f"a dict gives each vertex a collection of neighbours, but {vertex!r:.40} has "
                f"{value!r:.40}. If each item is an edge, use Graph.from_edges(d.items())"
            )
    if all(isinstance(v, Collection) for v in values) and (likeness := _other_likeness(mapping)):
        raise InputError(
            f"this dict looks like {likeness}. "
            "If it does list neighbours, pass networkx.from_dict_of_lists(d)"
        )
    for vertex, value in mapping.items():
        if isinstance(value, Mapping) and any(map(_means_none, value.values())):
            raise InputError(
                f"some neighbours of {vertex!r:.40} {_MAY_BE_NO_EDGES}, "
                "or for a matrix pass pandas.DataFrame(d)"
            )
    return mapping, ((u, v) for u, neighbors in mapping.items() for v in neighbors)


def _require_edges(
    pairs: Collection[Any], values: Iterable[object], all_pairs: str, is_matrix: bool = False
) -> None:
    """Pairs with values may be a matrix, entry by entry. ``all_pairs`` is code that gives them."""
    count = len({end for pair in pairs for end in pair})
    is_matrix |= 2 * len(pairs) >= count * (count - 1)  # otherwise 0 is likelier a weight
    if any(_means_none(v) and (is_matrix or str(v) not in ("0", "0.0")) for v in values):
        raise InputError(f"some pairs {_MAY_BE_NO_EDGES}, or for all of them pass {all_pairs}")


def _other_likeness(mapping: Mapping[Any, Any]) -> str | None:
    """What a dict of collections may be, other than a dict of neighbours, and what to do then."""
    from sat2clique.interop.headings import WEIGHT, named_ends, paired_ends

    rows = list(mapping.values())
    items = [item for row in rows for item in row]
    try:
        strangers = [item for item in items if item not in mapping]
    except TypeError as error:
        raise InputError(f"a dict gives each vertex hashable neighbours: {error}") from None
    titles = [key.lower() for key in mapping if isinstance(key, str)]
    lengths, apart = set(map(len, rows)), len(strangers) == len(items) > 0
    nested = all(isinstance(row, Mapping) for row in rows)
    if apart and {"nodes", "vertices"} & {*titles} and {"edges", "links"} & {*titles}:
        return "lists of vertices and edges: pass them to Graph.from_edges(edges, vertices=...)"
    is_square = not nested and lengths == {len(rows)} != {1} and all(map(_is_scalar, items))
    is_square = is_square and any(set(row) != set(mapping) for row in rows)  # not all neighbours
    if is_square and (set(items) <= {0, 1} or not any(items[:: len(rows) + 1])):
        return "the rows of a matrix: pass pandas.DataFrame(d, index=list(d))"
    # In a flow network, source and target are vertices, and then some list names a key.
    may_be_table = apart and len(lengths) == 1 and len(titles) == len(rows) > 1
    repeats = may_be_table and any(len(set(row)) < len(row) for row in rows)
    if repeats or (may_be_table and (named_ends(titles) or paired_ends(titles))):
        return "the columns of a table: pass pandas.DataFrame(d)"
    if nested and apart and all(isinstance(item, str) for item in items):
        data = [datum for row in rows for datum in row.values()]
        is_uniform = len(rows) > 1 and lengths == {len(set(items))}
        if not any(isinstance(datum, Mapping) or datum is None for datum in data) and (
            is_uniform or not titles or any(map(WEIGHT.fullmatch, items)) or str in map(type, data)
        ):
            return "attributes, as G.nodes holds them: pass the graph, or lists of neighbours"
    kinds = set(map(type, mapping))
    for item in strangers:
        if isinstance(item, tuple) and (
            not any(issubclass(kind, tuple) for kind in kinds)
            or (len(item) == 2 and item[0] in mapping and _is_scalar(item[1]))
        ):
            return "edges, or (neighbour, weight) pairs: give each vertex its neighbours alone"
        if _is_scalar(item) and item % 1 and not any(issubclass(kind, float) for kind in kinds):
            return f"positions or weights, since {item!r} is no key: give the neighbours alone"
    if apart and lengths == {2} and len(rows) > 1 and all(isinstance(row, tuple) for row in rows):
        return "named edges: pass Graph.from_edges(d.values()), or give neighbours as lists"
    return None


def _is_collection(value: object) -> bool:
    return isinstance(value, Iterable) and not isinstance(value, str | bytes)


def _is_pair(key: object) -> bool:
    return isinstance(key, tuple | frozenset) and len(key) == 2


def _lists_pairs(value: Any) -> bool:
    return _is_collection(value) and (
        not isinstance(value, Collection) or any(map(_is_pair, value))
    )


def _is_scalar(value: object) -> bool:
    return isinstance(value, Real) or is_instance(value, "numpy", "bool_")


def _means_none(value: object) -> bool:
    is_number = isinstance(value, Number) or _is_scalar(value)
    return is_number and (not value or value != value or value == float("inf"))
