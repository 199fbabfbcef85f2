"""Small pieces of messages."""

from collections.abc import Iterable


def counted(count: int, noun: str, plural: str | None = None) -> str:
    """A number and its noun: "1 clause", "2,000 clauses"."""
    if count != 1:
        noun = plural or {"vertex": "vertices", "entry": "entries"}.get(noun, noun + "s")
    return f"{count:,} {noun}"


def progress_bar(share: float, seconds_left: float) -> str:
    """Such as "[#####               ] 25%, about 0:01:30 left"."""
    bar = f"[{'#' * int(20 * share):20}] {int(100 * share)}%"
    if seconds_left > 1e10:
        return bar
    from datetime import timedelta

    return f"{bar}, about {timedelta(seconds=round(seconds_left))} left"


def a_clique(size: int) -> str:
    return f"{'an' if str(size)[0] == '8' or size in (11, 18) else 'a'} {size}-clique"


def printable(text: str) -> str:
    """Spell out control characters, which a terminal would obey and XML forbids."""
    return "".join(c if c.isprintable() else repr(c)[1:-1] for c in text)


def aligned(rows: Iterable[Iterable[str]]) -> list[str]:
    """The lines of a table with names in its first column, and numbers in the others."""
    table = [list(map(printable, row)) for row in rows]
    first, *widths = (max(map(len, column)) for column in zip(*table, strict=True))
    return [
        "  ".join([name.ljust(first), *map(str.rjust, cells, widths)]).rstrip()
        for name, *cells in table
    ]


def variable_symbol(variable: int) -> str:
    """x₁₂ for 12."""
    return "x" + str(variable).translate(str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉"))


def in_logical_notation(clauses: Iterable[Iterable[int]]) -> str:
    """A line of it breaks only between clauses."""
    either = "\N{NO-BREAK SPACE}\N{LOGICAL OR}\N{NO-BREAK SPACE}"
    texts = (either.join("¬" * (x < 0) + variable_symbol(abs(x)) for x in c) for c in clauses)
    return " ∧ ".join(f"({text})" if text else "⊥" for text in texts) or "\N{DOWN TACK}"
