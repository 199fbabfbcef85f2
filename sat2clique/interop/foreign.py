"""Other libraries' graphs, matrices and tables, taken apart into names and edges.

Each has one plain form, and anything else is refused. None of those libraries is imported first:
whoever holds one of their values has done that.
"""

import math
import sys
from collections.abc import Hashable, Iterable, Mapping, Sequence
from numbers import Real
from typing import Any

from sat2clique import limits
from sat2clique.errors import InputError, require_within

# The vertices that are known beforehand, and the edges by name.
NamedEdges = tuple[Iterable[Hashable], Iterable[Iterable[Hashable]]]


def is_instance(value: object, module: str, name: str) -> bool:
    kind = getattr(sys.modules.get(module), name, None)
    return kind is not None and isinstance(value, kind)


def is_matrix(value: object) -> bool:
    return is_instance(value, "numpy", "ndarray") or _is_sparse(value)


def named_edges(value: Any) -> NamedEdges | None:
    """Of a NetworkX graph or its edges, an igraph graph, a DataFrame or a dict. Otherwise None."""
    if is_instance(value, "networkx", "Graph"):
        return value, value.edges()
    views = "OutEdgeView", "OutEdgeDataView"
    if any(is_instance(value, "networkx.classes.reportviews", view) for view in views):
        return (), (edge[:2] for edge in value)  # less a multigraph's keys, or the data
    if is_instance(value, "igraph", "Graph"):
        names = _igraph_names(value)
        return names, ((names[u], names[v]) for u, v in value.get_edgelist())
    if is_instance(value, "pandas", "DataFrame"):
        return _of_frame(value)
    return _of_mapping(value) if isinstance(value, Mapping) else None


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
    be the length of an edge, and so may a 0 that a sparse matrix stores. Those are refused.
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
    require_within(count, limits.GRAPH_VERTICES, "vertices")
    if _is_sparse(array):
        entries = array.tocoo(copy=True)
        entries.sum_duplicates()
        ends, values = numpy.stack([entries.row, entries.col], 1), entries.data
    else:
        dense = numpy.asarray(array)
        if dense.dtype == object and all(isinstance(v, Real | numpy.bool_) for v in dense.flat):
            dense = dense.astype(float)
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
        raise InputError(
            "the matrix stores zeros, which may be edges or none. If they are edges, as in SciPy's "
            "csgraph, set matrix.data[:] = 1; if not, call matrix.eliminate_zeros()"
        )
    return count, ends[(values != 0) & ~infinite]


def _is_sparse(value: object) -> bool:
    sparse = sys.modules.get("scipy.sparse")
    return sparse is not None and bool(sparse.issparse(value))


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
    from sat2clique.interop.headings import WEIGHT, end_columns  # slow, and `solve` needs none

    names, index = frame.columns.tolist(), frame.index
    if len(set(names)) == len(names) == len(frame) and set(index) == set(names):
        matrix = frame.loc[names].to_numpy()
        # Default names are the same on both sides of any square table.
        is_unnamed = names == list(range(len(names)))
        if not is_unnamed or (len(names) > 2 and (matrix == matrix.T).all()):
            return names, ((names[u], names[v]) for u, v in matrix_ends(matrix)[1].tolist())
    titles = list(map(str, names))
    weighs = [bool(WEIGHT.fullmatch(title)) for title in titles]
    numbers_rows = index.nlevels == 1 and index.name is None and index.dtype.kind in "iu"
    is_plain = (numbers_rows or not len(frame)) and weighs in ([False, False], [False, False, True])
    if not (ends := end_columns(titles) or (is_plain and (0, 1))):
        raise InputError(
            "which columns of the DataFrame hold the vertices is not clear: pass those two alone, "
            "as frame.reset_index()[[a, b]], or for a matrix pass frame.to_numpy()"
        )
    us, vs = (frame.iloc[:, at] for at in ends)
    if len(lacking := index[us.isna().to_numpy() | vs.isna().to_numpy()]):
        raise InputError(f"row {lacking[0]} of the DataFrame lacks a vertex")
    return (), zip(us.tolist(), vs.tolist(), strict=True)


def _of_mapping(mapping: Mapping[Any, Any]) -> NamedEdges:
    """Each vertex with a collection of its neighbours."""
    rows: dict[Hashable, list[Hashable]] = {}
    for vertex, value in mapping.items():
        if isinstance(value, str | bytes) or not isinstance(value, Iterable):
            raise InputError(
                f"a dict gives each vertex a collection of neighbours, but {vertex!r:.40} has "
                f"{value!r:.40}. Graph.from_edges takes a list of pairs"
            )
        rows[vertex] = list(value)
    try:
        strangers = {item for row in rows.values() for item in row} - rows.keys()
    except TypeError as error:
        raise InputError(f"a dict gives each vertex hashable neighbours: {error}") from None
    if doubt := _other_reading(mapping, rows, strangers):
        raise InputError(
            f"this dict may be {doubt}. If it does list neighbours, pass "
            "networkx.from_dict_of_lists(d). Otherwise give Graph.from_edges a list of pairs"
        )
    return rows, ((u, v) for u, row in rows.items() for v in row)


def _other_reading(
    mapping: Mapping[Any, Any], rows: dict[Hashable, list[Hashable]], strangers: set[Hashable]
) -> str | None:
    """What else a dict of collections may be. ``strangers`` are the items that are not keys."""
    from sat2clique.interop.headings import end_columns

    lengths, kinds = set(map(len, rows.values())), set(map(type, rows))
    repeats = any(len(set(row)) < len(row) for row in rows.values())
    data = [d for value in mapping.values() if isinstance(value, Mapping) for d in value.values()]
    if lengths == {len(rows)} and (repeats or strangers) and any(0 in row for row in rows.values()):
        return "the rows of a matrix"
    if any(isinstance(d, Real) and not 0 < abs(float(d)) < math.inf for d in data):
        return "a matrix, in which 0, inf or NaN marks a missing edge"
    if any(isinstance(item, tuple | float) and type(item) not in kinds for item in strangers):
        return "weights, positions or edges"
    if any(item in rows for row in rows.values() for item in row):
        return None
    if kinds & {tuple, frozenset} and not kinds & set(map(type, strangers)):
        return "edges with their data"
    are_headings = kinds == {str} and len(rows) > 1 and str not in map(type, strangers)
    is_table = (
        len(lengths) == 1
        and strangers
        and (repeats or are_headings or end_columns(list(map(str, rows))))
    )
    has_pairs = lengths == {2} and all(isinstance(value, tuple) for value in mapping.values())
    if is_table or has_pairs or not all(isinstance(d, Mapping | None) for d in data):
        return "the columns of a table, named edges, or attributes"
    return None
