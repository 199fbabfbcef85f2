"""Another solver's answer for Karp's graph: reading its vertices or scores, and finding fault."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence, Set
from typing import Any

from sat2clique._kernel import native
from sat2clique._support.foreign import is_instance
from sat2clique._support.wording import counted
from sat2clique.errors import ArgumentError, CertificateError


def integers(items: Iterable[int], what: str) -> native.IntArray:
    """A caller's clique or model, which an error calls ``what``."""
    try:
        return native.IntArray(items)
    except (TypeError, OverflowError):
        hint = ": give its .vertices" if hasattr(items, "vertices") else ""
        raise CertificateError(
            f"not {what}: expected a list of 32-bit integers, "
            f"and this {type(items).__name__} is none{hint}"
        ) from None


def picked(vertices: Any, count: int) -> dict[int, float]:
    """The same score for each of a caller's vertices, in a graph that has ``count``."""
    advice = "Give a number or Boolean for each vertex as scores="
    if isinstance(vertices, Mapping):
        raise ArgumentError(f"a mapping is no list of vertices. {advice}")
    try:
        numbers = native.IntArray(_plain(vertices))
    except (TypeError, OverflowError):
        advice = "Give its .vertices" if hasattr(vertices, "proved") else advice
        cause = f"vertices must be 32-bit integers, not {vertices!r:.60}"
        raise ArgumentError(f"{cause}. {advice}") from None
    scores = dict.fromkeys(numbers.tolist(), 1.0)
    if len(numbers) == count > 2 and scores.keys() <= {-1, 0, 1}:
        raise ArgumentError(f"this looks like a 0/1 vector, not a list of vertices. {advice}")
    _require_vertices(scores, count)
    return scores


def scored(given: Any, count: int) -> dict[int, float]:
    """A caller's scores by vertex, less the vertices that they turn down.

    Those have the lowest score, if it is not above 0: the 0s of a 0/1 vector, or the -1s of spins.
    """
    if isinstance(given, Mapping) or is_instance(given, "pandas", "Series"):
        by_vertex = dict(given.items())
        _require_vertices(by_vertex, count)
        values = [by_vertex[vertex] for vertex in sorted(by_vertex)]
    elif isinstance(given, Iterable) and not isinstance(given, str | Set):
        values = _plain(given)
    else:
        values = None
    if not isinstance(values, Iterable):
        raise ArgumentError(f"scores must be a sequence or a mapping, not {type(given).__name__}")
    scores = [_score(value, vertex) for vertex, value in enumerate(values)]
    if len(scores) != count:
        sizes = f"{counted(len(scores), 'score')} for {counted(count, 'vertex')}"
        raise ArgumentError(f"{sizes}: give one score for each vertex")
    floor = min(scores, default=0)
    return {vertex: score for vertex, score in enumerate(scores) if score > floor or score > 0}


def why_no_clique(
    clauses: native.Ragged,
    graph: native.Graph,
    vertices: native.IntArray,
    control: native.Control,
    first: int,
) -> str | None:
    """None for a clique. The reason counts vertices and clauses from ``first``."""
    try:
        clash = graph.find_clash(vertices, control)
    except ValueError:
        stray = next(v for v in vertices.tolist() if not 0 <= v < graph.vertex_count)
        known = f"the graph has {graph.vertex_count}, counted from {first}"
        return f"there is no vertex {stray + first} ({known})"
    if clash is None:
        return None
    u, v = sorted(clash)
    pair = f"vertices {u + first} and {v + first}"
    if u == v:
        return f"vertex {u + first} is given twice"
    if clauses.row_of(u) == clauses.row_of(v):
        return f"{pair} are both in clause {clauses.row_of(u) + first}"
    return f"{pair} are the opposite literals {clauses.values[u]} and {clauses.values[v]}"


def shift_hint(
    graph: native.Graph, vertices: Sequence[int], control: native.Control, first: int = 0
) -> str:
    """A sentence to end an error with, if vertices that are no clique are one but for a shift."""
    for shift, change in (-1, "subtract 1 from"), (1, "add 1 to"):
        shifted = [vertex + shift for vertex in vertices]
        in_range = all(0 <= vertex < graph.vertex_count for vertex in shifted)
        if in_range and graph.find_clash(native.IntArray(shifted), control) is None:
            return f". Shifted by one they are a clique: {change} each, to count from {first}"
    return ""


def _plain(vector: Any) -> Any:
    """The array of NumPy, PyTorch or JAX as a list, also if it is one row or one column."""
    if not hasattr(vector, "tolist"):
        return vector
    is_line = len(shape := getattr(vector, "shape", ())) == 2 and 1 in shape
    return [item for row in vector.tolist() for item in row] if is_line else vector.tolist()


def _score(value: Any, vertex: int) -> float:
    try:
        if not isinstance(value, str | bytes) and (score := float(value)) == score:
            return score
    except (TypeError, ValueError, OverflowError):
        pass
    raise ArgumentError(f"the score of vertex {vertex} is {value!r:.40}, which is not a number")


def _require_vertices(vertices: Iterable[Any], count: int) -> None:
    for vertex in vertices:
        if not (hasattr(vertex, "__index__") and 0 <= vertex < count):
            known = f"the graph has {count}, counted from 0"
            hint = ". If yours count from 1, subtract 1 from each" if vertex == count else ""
            raise ArgumentError(f"no vertex {vertex!r:.40}: {known}{hint}")
