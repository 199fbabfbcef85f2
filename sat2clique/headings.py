"""Which headings of a table name the two ends of an edge, in a file or in a DataFrame."""

import re
from collections.abc import Iterable
from itertools import pairwise

_NOUN = "(node|vertex|id|name|label|user)"
_HEADINGS = [
    (re.compile(f"{_NOUN}*{first}{_NOUN}*"), re.compile(f"{_NOUN}*{second}{_NOUN}*"))
    for first, second in [
        ("(source|src|from|start|origin)", "(target|tgt|dst|dest|destination|to|end)"),
        (f"{_NOUN}[au]", f"{_NOUN}[bv]"),
    ]
]
# These may as well be the names of two vertices.
_WEAK_HEADING = re.compile(rf"u v|i j|head tail|({_NOUN}+|v|n)1 \1 ?2")
_NUMBERED = re.compile(r"([a-z]{3,})1 \1 ?2")
WEIGHT = re.compile("w|weights?|value|cost|length|distance|capacity", re.I)


def named_ends(headings: Iterable[str]) -> tuple[int, int] | None:
    """The columns headed source and target, or the like."""
    keys = _keys(headings)
    for patterns in _HEADINGS:
        us, vs = ([i for i, key in enumerate(keys) if p.fullmatch(key)] for p in patterns)
        # After two other columns, which may be the ends, start and end are often times.
        if us and vs and not (us[0] > 1 and (keys[us[0]], keys[vs[0]]) == ("start", "end")):
            return us[0], vs[0]
    return None


def paired_ends(headings: Iterable[str]) -> tuple[int, int] | None:
    """Two columns whose headings go together, as u and v do."""
    keys = _keys(headings)
    wide = len(keys) > 2 and not any(key.isdigit() for key in keys)
    for column, pair in enumerate(map(" ".join, pairwise(keys if wide else keys[:2]))):
        fits = _WEAK_HEADING.fullmatch(pair) or (wide and _NUMBERED.fullmatch(pair))
        # After two other columns, which may be the ends, a pair is often score1 and score2.
        if fits and (column < 2 or pair.startswith(("node", "vertex"))):
            return column, column + 1
    return None


def _keys(headings: Iterable[str]) -> list[str]:
    return [re.sub(r"[\W_]", "", heading.lower()) for heading in headings]
