"""Literals as an option's value."""

import re
from typing import Any

import click

from sat2clique import limits


class Literals(click.ParamType):  # type: ignore[type-arg, unused-ignore]
    """Whole numbers, with blanks or commas between, or else one of ``words``."""

    name = "literals"

    def __init__(self, signed: bool = True, words: tuple[str, ...] = ()) -> None:
        self.signed, self.words = signed, words

    def convert(
        self, value: Any, param: click.Parameter | None, ctx: click.Context | None
    ) -> list[int] | str:
        if value in self.words:
            return str(value)
        words = str(value).replace(",", " ").split()
        for word in words:
            if not re.fullmatch(r"[-+]?[0-9]+", word):
                self.fail(f"{word!r} is not a whole number", param, ctx)
            if len(word) > 20 or abs(int(word)) > limits.VARIABLES:
                self.fail(f"{word} is past the limit of {limits.VARIABLES:,} variables", param, ctx)
            if int(word) == 0:
                self.fail("variables count from 1, and the list needs no closing 0", param, ctx)
            if int(word) < 0 and not self.signed:
                self.fail(f"{word} has a sign, and a variable has none", param, ctx)
        return [int(word) for word in words]
