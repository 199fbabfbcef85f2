"""Which headings of a table name the two ends of an edge, in a file or in a DataFrame."""

import re
from collections.abc import Callable, Collection, Iterable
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
ROW_NUMBER = re.compile(r"index|level_0|(edge|row)?[ ._]?(id|number)?", re.I)
_ROLE = re.compile(
    r"(node|vertex|name|user|person|friend|follow(er|ee|ed|ing|s)|actor|author|character|member"
    r"|player|team|home|away|winner|loser|parent|child|employee|manager|sender|receiver|recipient"
    r"|caller|callee|citing|cited|gene|protein|city|country|airport|station|word|item|left|right"
    r"|first|second|ego|alter|neighbou?r|col(umn)?)(id|name)?(\d*|[a-z])"
)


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


def unlike_names(pair: list[str], names: Collection[str]) -> bool:
    """Whether both of a pair are usual headings, or are spelt in a way that no name is."""
    traits: list[Callable[[str], object]] = [
        lambda word: _ROLE.fullmatch(_keys([word])[0]),
        lambda word: word[:1].islower(),
        lambda word: word[:1].isupper(),
        lambda word: word != word.upper(),
        lambda word: not re.search(r"\d", word),
        lambda word: _NUMBERED.fullmatch(" ".join(_keys(pair))) and re.search(r"\d", word),
    ]
    return any(all(map(has, pair)) and not any(map(has, names)) for has in traits)


def _keys(headings: Iterable[str]) -> list[str]:
    return [re.sub(r"[\W_]", "", heading.lower()) for heading in headings]
