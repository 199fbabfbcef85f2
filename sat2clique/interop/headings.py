"""Which headings of a table name the two ends of an edge, in a file or in a DataFrame."""

import re
from collections.abc import Sequence
from itertools import permutations

WEIGHT = re.compile("w|weights?|value|cost|length|distance|capacity", re.I)
# What pandas and R put above the names or numbers of the rows.
ROW_NAMES = re.compile(r"|index|unnamed: 0|\.\.\.1", re.I)

_NOUNS = "(?:node|vertex|id|name|label|user|subreddit)"
# Two headings of the ends, in any place, with a blank between them. Case and punctuation are gone.
_ENDS = re.compile(
    rf"({_NOUNS}*)(?:source|src|origin)({_NOUNS}*) \1(?:target|tgt|dst|dest|destination)\2"
    rf"|from({_NOUNS}*) to\3|start({_NOUNS}+) end\4"
    r"|((?:node|vertex|protein)(?:id)?)(?:1 \5[2]|a \5b|u \5v)"
)
# These name the ends only in the first two columns. Further on, they are often times or scores.
_FIRST_TWO = re.compile(
    rf"(?:u v|i j|start end|head tail|([vxn])1 \1[2](?! \1[3])"
    rf"|([a-z]*(?:{_NOUNS}|gene|author|person))(?:1 \2[2]|a \2b))(?: |$)"
)


def end_columns(headings: Sequence[str], *, anywhere: bool = False) -> tuple[int, int] | None:
    """The two columns that the headings name as the ends, unless they name no pair or several.

    With ``anywhere``, only those headings count that would name them in any place.
    """
    keys = [re.sub(r"[\W_]", "", heading.lower()) for heading in headings[:100]]
    pairs = permutations(range(len(keys)), 2)
    found = {(u, v) for u, v in pairs if _ENDS.fullmatch(f"{keys[u]} {keys[v]}")}
    first = int(bool(headings and ROW_NAMES.fullmatch(headings[0])))
    if not anywhere and _FIRST_TWO.match(" ".join(keys[first:])):
        found.add((first, first + 1))
    # Beside source and target, source_name and target_name only describe them.
    stems = {(keys[u], keys[v]) for u, v in found}
    found = {
        (u, v)
        for u, v in found
        if not any(a != keys[u] and a in keys[u] and b in keys[v] for a, b in stems)
    }
    return found.pop() if len(found) == 1 else None
