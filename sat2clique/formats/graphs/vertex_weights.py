"""The weights that a file gives its vertices."""

import re
from collections.abc import Hashable, Sequence
from contextlib import suppress

from sat2clique.errors import InputError
from sat2clique.formats import lines as text
from sat2clique.formats.files.source import Input
from sat2clique.interop.weights import Weights, checked_weight, missing_weight, within_limit


class VertexWeights:
    """Weights being read. The first fault among them is kept, and takes their place."""

    def __init__(self, source: Input) -> None:
        self.values: dict[int, int] = {}
        self._source = source
        self._fault: InputError | None = None

    def add(self, vertex: int, label: Hashable, word: str, line: int | None) -> None:
        try:
            weight = checked_weight(_number(word), label)
            if self.values.setdefault(vertex, weight) != weight:
                raise InputError(f"vertex {label!r:.40} has two different weights: keep one")
        except InputError as error:
            self.refuse(error, line)

    def update(self, weights: Sequence[int]) -> None:
        """Take those that a scanner has read, of the vertices from 0 on."""
        for vertex, weight in enumerate(weights):
            if self.values.setdefault(vertex, weight) != weight:
                self.add(vertex, vertex + 1, str(weight), None)

    def refuse(self, error: InputError, line: int | None = None) -> None:
        self._fault = self._fault or type(error)(error.cause, self._source.name, line)

    def finish(self, labels: Sequence[Hashable], default: int | None = None) -> Weights:
        """``default`` is the weight of a vertex that was given none, if the others were."""
        if self.values and not self._fault:
            try:
                return within_limit(self._in_order(labels, default))
            except InputError as error:
                self.refuse(error)
        return self._fault

    def _in_order(self, labels: Sequence[Hashable], default: int | None) -> tuple[int, ...]:
        if default is None and len(self.values) < len(labels):
            first = next(vertex for vertex in range(len(labels)) if vertex not in self.values)
            raise missing_weight(labels[first])
        weights = [default or 0] * len(labels)
        for vertex, weight in self.values.items():
            weights[vertex] = weight
        return tuple(weights)


def _number(word: str) -> object:
    """The exact value of a number, or else the word. 7.000 may mean 7000, and stays a word."""
    if text.is_count(word) and len(word) < 20:
        return int(word)
    if text.is_number(word) and not re.fullmatch(r"[1-9]\d{0,2}\.000|(?i:.?nan)", word):
        from decimal import Decimal

        with suppress(ArithmeticError):
            return Decimal(word)
    return word
