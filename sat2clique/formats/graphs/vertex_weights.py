"""The weights that a file gives its vertices."""

import re
from collections.abc import Hashable, Iterable, Sequence
from contextlib import suppress

from sat2clique.errors import InputError
from sat2clique.formats import lines as text
from sat2clique.formats.files.source import Input
from sat2clique.interop.weights import Weights, checked_weight, vertex_weights
from sat2clique.wording import counted

Written = tuple[int, str, int | None]
"""A vertex from 0, the text of its weight, and the line of that."""


def read_weights(
    source: Input,
    labels: Sequence[Hashable],
    written: Iterable[Written],
    values: dict[int, int],
    default: int | None = None,
) -> Weights:
    """The weights in order, or else the first fault among them.

    ``values`` has those that a scanner has read, by vertex, and gains the ``written`` ones.
    ``default`` is the weight of a vertex that was given none, if any other was.
    """
    line = None
    try:
        if len(values) > len(labels):
            count = counted(len(labels), "vertex")
            raise InputError(f"vertex {len(values)} has a weight, but the graph has {count}")
        for vertex, word, line in written:  # noqa: B007 (the line is that of any error)
            weight = checked_weight(_number(word), labels[vertex])
            if values.setdefault(vertex, weight) != weight:
                raise InputError(f"vertex {labels[vertex]!r:.40} has two different weights")
        line, in_order = None, (values.get(vertex, default) for vertex in range(len(labels)))
        return vertex_weights(in_order, labels) if values else None
    except InputError as error:
        return type(error)(error.cause, source.name, error.line or line)


def _number(word: str) -> object:
    """The exact value of a number, or else the word. 7.000 may mean 7000, and stays a word."""
    if text.is_count(word) and len(word) < 20:
        return int(word)
    if text.is_number(word) and not re.fullmatch(r"[1-9]\d{0,2}\.000|(?i:.?nan)", word):
        from decimal import Decimal

        with suppress(ArithmeticError):
            return Decimal(word)
    return word
