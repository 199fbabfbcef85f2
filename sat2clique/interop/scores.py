"""Another solver's answer for Karp's graph, as a score for each vertex that it would take."""

from collections.abc import Iterable, Mapping, Set
from contextlib import suppress
from typing import Any

from sat2clique._kernel import native
from sat2clique.errors import ArgumentError
from sat2clique.interop.foreign import is_instance
from sat2clique.wording import counted

_USE_SCORES = "Give a number or Boolean for each vertex as scores="


def by_vertex(vertices: Any, scores: Any, count: int) -> dict[int, float]:
    """The arguments of ``decode``, for a graph with ``count`` vertices. Raises ArgumentError."""
    if (vertices is None) == (scores is None):
        raise ArgumentError("decode takes either vertices or scores=, and not both")
    return _from_vertices(vertices, count) if scores is None else _from_scores(scores, count)


def _from_vertices(vertices: Any, count: int) -> dict[int, float]:
    try:
        numbers = native.IntArray(_plain(vertices)).tolist()
    except (TypeError, OverflowError):
        advice = "Give its .vertices" if hasattr(vertices, "proved") else _USE_SCORES
        raise ArgumentError(f"vertices must be integers, not {vertices!r:.60}. {advice}") from None
    if isinstance(vertices, Mapping) or (len(numbers) == count > 2 and set(numbers) <= {-1, 0, 1}):
        raise ArgumentError(f"this looks like a 0/1 vector, not a list of vertices. {_USE_SCORES}")
    _require_vertices(numbers, count)
    return dict.fromkeys(numbers, 1.0)


def _from_scores(given: Any, count: int) -> dict[int, float]:
    """The lowest score is left out if it is 0 or less: the 0s of a 0/1 vector, the -1s of spins."""
    if hasattr(given, "energy") or hasattr(given, "data_vectors"):  # dimod's row or SampleSet
        raise ArgumentError("scores must be one sample, such as a SampleSet's .first.sample")
    if isinstance(given, Mapping) or is_instance(given, "pandas", "Series"):
        score_of = dict(given.items())
        _require_vertices(score_of, count)
        given = [score_of[vertex] for vertex in sorted(score_of)]
    if not isinstance(values := _plain(given), Iterable) or isinstance(values, str | Set):
        raise ArgumentError(f"scores must be a sequence or a mapping, not {type(given).__name__}")
    scores = [_score(value, vertex) for vertex, value in enumerate(values)]
    if len(scores) != count:
        sizes = f"{counted(len(scores), 'score')} for {counted(count, 'vertex')}"
        raise ArgumentError(f"{sizes}: give one score for each vertex")
    lowest = min(scores, default=0)
    return {vertex: score for vertex, score in enumerate(scores) if score > min(lowest, 0)}


def _plain(vector: Any) -> Any:
    """The array of NumPy, PyTorch or JAX as a list, also if it is one row or one column."""
    if not hasattr(vector, "tolist"):
        return vector
    is_line = len(shape := getattr(vector, "shape", ())) == 2 and 1 in shape
    return [item for row in vector.tolist() for item in row] if is_line else vector.tolist()


def _score(value: Any, vertex: int) -> float:
    with suppress(TypeError, ValueError, OverflowError):
        if not isinstance(value, str | bytes) and (score := float(value)) == score:
            return score
    raise ArgumentError(f"the score of vertex {vertex} is {value!r:.40}, which is not a number")


def _require_vertices(vertices: Iterable[Any], count: int) -> None:
    for vertex in vertices:
        if not (hasattr(vertex, "__index__") and 0 <= vertex < count):
            known = f"the graph has {count}, counted from 0"
            hint = ". If yours count from 1, subtract 1 from each" if vertex == count else ""
            raise ArgumentError(f"no vertex {vertex!r:.40}: {known}{hint}")
