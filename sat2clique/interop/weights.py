"""What the weight of a vertex may be: a whole number from 0, with a sum that fits in 63 bits."""

from collections.abc import Hashable, Iterable, Mapping, Sequence, Set
from contextlib import suppress
from typing import Any

from sat2clique import limits
from sat2clique.errors import InputError, LimitError

Weights = tuple[int, ...] | InputError | None
"""Weights that cannot be used do not keep a graph from being read. Their error waits in their
place, until a search asks for them."""

_SCALE_DOWN = "divide all the weights by one factor, and round them"


def checked_weights(values: Iterable[object], labels: Sequence[Hashable]) -> tuple[int, ...]:
    """A caller's weights as ints, one for each label."""
    given = None
    # A table would give the names of its columns, as a dict would give its keys.
    if not (isinstance(values, Mapping | Set | str) or hasattr(values, "columns")):
        with suppress(TypeError):
            given = tuple(values)
    if given is None or len(given) != len(labels):
        raise InputError(f"weights must be {len(labels)} numbers, in the order of the vertices")
    return within_limit(tuple(map(checked_weight, given, labels)))


def checked_weight(value: Any, label: Hashable) -> int:
    if type(value) is int and 0 <= value <= limits.TOTAL_WEIGHT:
        return value
    if value is None:
        raise missing_weight(label)
    whose = f"the weight of vertex {label!r:.40}"
    try:
        # 2.0**63 is past the limit, but NumPy would round the limit up to meet it.
        if value >= limits.TOTAL_WEIGHT and (value > 1e19 or int(value) > limits.TOTAL_WEIGHT):
            raise LimitError(f"{whose} is past the limit of {limits.TOTAL_WEIGHT:,}: {_SCALE_DOWN}")
        if value < 0:
            cure = "no heaviest clique needs such a vertex, so remove it or make its weight 0"
            raise InputError(f"{whose} is negative: {cure}")
        if value != int(value):
            cure = "multiply all the weights by one factor, such as 1000, and round them"
            raise InputError(f"{whose} is {value!s:.40}, which is not whole: {cure}")
    except InputError:
        raise
    except Exception:  # other libraries raise their own, as NumPy does for a masked value
        raise InputError(f"{whose} is {value!r:.40}: make it a whole number") from None
    return int(value)


def missing_weight(label: Hashable) -> InputError:
    return InputError(f"the weight of vertex {label!r:.40} is missing: give every vertex one")


def within_limit(weights: tuple[int, ...]) -> tuple[int, ...]:
    if (total := sum(weights)) > limits.TOTAL_WEIGHT:
        raise LimitError(
            f"the weights add up to {total:,}, past the limit of {limits.TOTAL_WEIGHT:,}: "
            + _SCALE_DOWN
        )
    return weights
