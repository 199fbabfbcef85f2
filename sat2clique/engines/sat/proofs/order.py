"""Orders in which to add up constraints, each given as a row of its variables or literals."""

from collections import defaultdict
from collections.abc import Iterable, Sequence


def rows_by_item(rows: Sequence[Iterable[int]]) -> dict[int, list[int]]:
    rows_of = defaultdict(list)
    for index, row in enumerate(rows):
        for item in row:
            rows_of[item].append(index)
    return rows_of


def breadth_first(rows: Sequence[Iterable[int]], starts: Iterable[int] = ()) -> list[int]:
    """The indices of all rows, from the ``starts`` first. Rows are adjacent if they share an item.

    The last row of each component is at one of its ends, and so is a good start for another search.
    """
    rows_of, reached = rows_by_item(rows), dict[int, None]()
    for start in *starts, *range(len(rows)):
        queue = [start]
        for index in queue:
            if index not in reached:
                reached[index] = None
                queue += (other for item in rows[index] for other in rows_of.pop(item, ()))
    return list(reached)
