"""Another solver's answer for Karp's graph: its vertices, or its scores."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Set
from typing import Any

from sat2clique._kernel import native
from sat2clique._support.foreign import is_instance
from sat2clique._support.wording import counted
from sat2clique.errors import ArgumentError


def picked(vertices: Any, count: int) -> dict[int, float]:
    """The same score for each of a caller's vertices, in a graph that has ``count``."""
    advice = "Give a number or Boolean for each vertex as scores="
    try:
        numbers = native.IntArray(_plain(vertices)).tolist()
    except (TypeError, OverflowError):
        advice = "Give its .vertices" if hasattr(vertices, "proved") else advice
        raise ArgumentError(f"vertices must be integers, not {vertices!r:.60}. {advice}") from None
    scores = dict.fromkeys(numbers, 1.0)
    is_vector = len(numbers) == count > 2 and scores.keys() <= {-1, 0, 1}
    if is_vector or isinstance(vertices, Mapping):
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
        given = [by_vertex[vertex] for vertex in sorted(by_vertex)]
    if not isinstance(values := _plain(given), Iterable) or isinstance(values, str | Set):
        raise ArgumentError(f"scores must be a sequence or a mapping, not {type(given).__name__}")
    scores = [_score(value, vertex) for vertex, value in enumerate(values)]
    if len(scores) != count:
        sizes = f"{counted(len(scores), 'score')} for {counted(count, 'vertex')}"
        raise ArgumentError(f"{sizes}: give one score for each vertex")
    floor = min(scores, default=0)
    return {vertex: score for vertex, score in enumerate(scores) if score > floor or score > 0}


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
