"""The options that several commands share."""

import re
from collections.abc import Callable
from typing import Any, TypeVar

import click

from sat2clique import limits
from sat2clique.engines import ENGINES, Engine

F = TypeVar("F", bound=Callable[..., Any])

# Whether a path exists is for the reader to say: that is bad input, and not bad usage.
PATH = click.Path(allow_dash=True, readable=False)


class Seconds(click.FloatRange):
    name = "number of seconds"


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


seed = click.option("--seed", type=int, default=0, metavar="N", help="Random seed.  [default: 0]")
threads = click.option(
    "--threads",
    type=click.IntRange(1, limits.THREADS),
    metavar="N",
    help="Threads to search with.  [default: the usable cores]",
)
heading = click.option(
    "--heading/--no-heading",
    default=None,
    help="Whether a table's first row names its columns, if the file does not tell.",
)


def reading(command: F) -> F:
    lenient = click.option(
        "--lenient", is_flag=True, help="Accept a file that holds less than its header declares."
    )
    strict = click.option("--strict", is_flag=True, help="Treat warnings about a file as errors.")
    return lenient(strict(command))


def graph_reading(command: F) -> F:
    from sat2clique.formats.graphs.registry import readable  # which `solve` must not wait for

    format = click.option(
        "--format",
        type=click.Choice(readable(), case_sensitive=False),
        help="The graph's format.  [default: told by its header or suffix]",
    )
    columns = click.option(
        "--columns",
        metavar="A,B",
        help="The two ends of an edge in a table, by heading or by position from 1.",
    )
    encoding = click.option(
        "--encoding", metavar="NAME", help="The text's encoding, such as cp1251 or shift_jis."
    )
    return format(columns(heading(encoding(command))))


def timeout(default: float | None = None, help: str = "Stop after this long.") -> Callable[[F], F]:
    return click.option(
        "--timeout",
        type=Seconds(min=0),
        default=default,
        show_default=default is not None,
        metavar="SECONDS",
        help=help,
    )


def output(help: str, metavar: str = "FILE") -> Callable[[F], F]:
    return click.option("--output", "-o", type=PATH, default="-", metavar=metavar, help=help)


def engine(default: Engine) -> Callable[[F], F]:
    return click.option(
        "--engine",
        type=click.Choice(ENGINES),
        default=default,
        show_default=True,
        help="The clique engine. two-phase is the paper's, and misses cliques.",
    )
