"""Telling a model from a proof, and one proof system from another, by content; reading a model."""

import re
from collections.abc import Iterator
from itertools import chain
from typing import NamedTuple

from sat2clique.formats.files.source import Input, quoted
from sat2clique.formats.lines import Lines

_BINARY_HEAD_STEPS = 64
_BINARY_HEAD_BYTES = 1 << 26
_FIRST_STATEMENT = re.compile(rb"^[ \t]*(s[ \t]+SATISFIABLE|[^cos\s].*)", re.MULTILINE)
_NOT_A_LITERAL = re.compile(rb"(?<!\S)(?!-?\d{1,10}(?!\S))\S+")


class Proof(NamedTuple):
    """A proof file. Unless it has hints, as LRAT does, it is DRAT or DSR."""

    blocks: Iterator[bytes]
    binary: bool
    has_hints: bool


def read_certificate(source: Input) -> Proof | list[int]:
    """A proof that is still to be read, or the literals of a model.

    Bare numbers are a proof: a model says that it is one, with `v`, `s SATISFIABLE` or `SAT`.
    """
    if _is_binary(source.peek(1 << 12)):
        has_hints = _has_binary_hints(source)
        return Proof(source.blocks, True, has_hints)
    blocks = Lines(source, preview=True).blocks(any_length=True)
    statements = filter(None, map(_FIRST_STATEMENT.search, blocks))
    words = next((statement[1].split() for statement in statements), [])
    if words[:1] in ([b"s"], [b"v"], [b"SAT"]):
        return _read_model(source)
    if words in ([b"UNSAT"], [b"INDET"]):
        raise source.error(f"this only says {words[0].decode()}: it holds no proof and no model")
    has_hints = words[1:2] == [b"d"] or (words.count(b"0") == 2 and words[0] != b"d")
    return Proof(source.text_blocks(), False, has_hints)


def _is_binary(head: bytes) -> bool:
    """Of the bytes that begin a binary step, only d can begin text."""
    if head.startswith(b"d"):
        return b"\0" in head or not head[1:2].isspace()
    return head.startswith((b"a", b"\1", b"\2"))


def _has_binary_hints(source: Input) -> bool:
    """A zero byte ends each list of numbers. In LRAT, each lemma's list is followed by its hints,
    which begin with neither a nor d, except by chance."""
    size = 1 << 12
    while (head := source.peek(size)).count(0) < _BINARY_HEAD_STEPS and len(head) == size:
        if (size := 4 * size) > _BINARY_HEAD_BYTES:
            break
    starts = [numbers[:1] or b"0" for numbers in head.split(b"\0", _BINARY_HEAD_STEPS)[:-1]]
    others = sum(start not in b"ad" for start in starts)
    fits = others and re.fullmatch(rb"(?s)(a.|d)*a?", b"".join(starts))
    return head[:1] in b"ad" and bool(fits or 2 * others > starts.count(b"a") > 0)


def _read_model(source: Input) -> list[int]:
    """The numbers on `v` lines, or after MiniSat's line `SAT`. A 0 may end them."""
    literals: list[int] = []
    bare = ended = False
    lines = chain.from_iterable(map(bytes.splitlines, Lines(source).blocks(any_length=True)))
    for number, line in enumerate(lines, 1):
        tag, values = [*line.split(None, 1), b"", b""][:2]
        if tag == b"SAT":
            bare = True
        elif bare and not tag.startswith(b"c"):
            values = line
        elif tag != b"v":
            continue
        if bad := _NOT_A_LITERAL.search(values):
            raise source.error(f"{quoted(bad[0].decode(errors='replace'))} is no literal", number)
        for literal in map(int, values.split()):
            if ended:
                raise source.error("values follow the 0 that ends the model", number)
            if literal:
                literals.append(literal)
            ended = not literal
    return literals
