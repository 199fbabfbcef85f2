"""What the weight of a vertex or a soft clause may be: a whole number from 0, of 63 bits."""

from collections.abc import Hashable, Iterable, Mapping, Sequence, Set
from contextlib import suppress
from itertools import repeat
from typing import Any

from sat2clique import limits
from sat2clique.errors import InputError, LimitError
from sat2clique.wording import counted

Weights = tuple[int, ...] | InputError | None
"""Weights that cannot be used do not keep a graph from being read. Their error waits in their
place, until a search asks for them."""

_PAST_LIMIT = f"past the limit of {limits.TOTAL_WEIGHT:,}: divide all the weights by one factor"


def vertex_weights(values: Iterable[object], labels: Sequence[Hashable]) -> tuple[int, ...]:
    """The sum of these must fit in 63 bits too."""
    weights = checked_weights(values, labels, "vertex")
    if (total := sum(weights)) > limits.TOTAL_WEIGHT:
        raise LimitError(f"the weights add up to {total:,}, {_PAST_LIMIT}")
    return weights


def checked_weights(values: Any, labels: Sequence[Hashable], noun: str) -> tuple[int, ...]:
    """A caller's weights as ints, one for each label."""
    given = None
    # A table would give the names of its columns, as a dict would give its keys.
    if not (isinstance(values, Mapping | Set | str | bytes) or hasattr(values, "columns")):
        with suppress(TypeError):
            given = tuple(values)
    if given is None or len(given) != len(labels):
        numbers = counted(len(labels), "number")
        raise InputError(f"weights must be {numbers} in a list or one column: one for each {noun}")
    if set(map(type, given)) == {int} and 0 <= min(given) <= max(given) <= limits.TOTAL_WEIGHT:
        return given
    return tuple(map(checked_weight, given, labels, repeat(noun)))


def checked_weight(value: Any, label: Hashable, noun: str = "vertex") -> int:
    whose = f"the weight of {noun} {label!r:.40}"
    if value is None:
        raise InputError(f"{whose} is missing: give every {noun} one")
    if isinstance(value, bool) and noun != "vertex":
        raise InputError(f"{whose} is {value}: make it a whole number")
    try:
        # 2.0**63 is past the limit, but NumPy would round the limit up to meet it.
        if value >= limits.TOTAL_WEIGHT and (value > 1e19 or int(value) > limits.TOTAL_WEIGHT):
            raise LimitError(f"{whose} is {_PAST_LIMIT}")
        if value < 0:
            cure = "no heaviest clique needs such a vertex, so remove it or make its weight 0"
            cause = cure if noun == "vertex" else "a clause cannot gain by being false"
            raise InputError(f"{whose} is negative: {cause}")
        if value != int(value):
            cure = "multiply all the weights by one factor, such as 1000, and round them"
            raise InputError(f"{whose} is {value!s:.40}, which is not whole: {cure}")
    except InputError:
        raise
    except Exception:  # other libraries raise their own, as NumPy does for a masked value
        raise InputError(f"{whose} is {value!r:.40}: make it a whole number") from None
    return int(value)
