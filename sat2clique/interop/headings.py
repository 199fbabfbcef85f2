"""Which headings of a table name the two ends of an edge, in a file or in a DataFrame."""

import re
from collections.abc import Sequence

WEIGHT = re.compile("w|weights?|value|cost|length|distance|capacity", re.I)
# What pandas and R put above the names or numbers of the rows.
ROW_NAMES = re.compile(r"|index|unnamed: 0|\.\.\.1", re.I)

_NOUNS = "(node|vertex|id|name|label|user|subreddit)*"
# The headings of the two ends, in any place. They are compared without case and punctuation.
_ENDS = [
    (
        f"{_NOUNS}(source|src|from|origin){_NOUNS}",
        f"{_NOUNS}(target|tgt|dst|dest|destination|to){_NOUNS}",
    ),
    ("start(node|vertex|id)+", "end(node|vertex|id)+"),
    ("(node|vertex|protein)(id)?[1au]", "(node|vertex|protein)(id)?[2bv]"),
]
# These name the ends only in the first two columns. Further on, they are often times or scores.
_FIRST_TWO = re.compile(r"(u v|i j|start end|head tail|([a-z]+)1 \2 ?2(?! \2 ?3))( |$)")


def end_columns(headings: Sequence[str]) -> tuple[int, int] | None:
    """The two columns that the headings name as the ends, unless they name no pair or several."""
    keys = [re.sub(r"[\W_]", "", heading.lower()) for heading in headings]
    found = set()
    for pair in _ENDS:
        us, vs = ([at for at, key in enumerate(keys) if re.fullmatch(end, key)] for end in pair)
        if us and vs:
            found.add((us[0], vs[0]))
    first = int(bool(headings and ROW_NAMES.fullmatch(headings[0])))
    if _FIRST_TWO.match(" ".join(keys[first:])):
        found.add((first, first + 1))
    return found.pop() if len(found) == 1 else None
