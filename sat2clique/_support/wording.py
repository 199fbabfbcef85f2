"""Small pieces of messages."""


def counted(count: int, noun: str, plural: str | None = None) -> str:
    """A number and its noun: "1 clause", "2,000 clauses"."""
    if count != 1:
        noun = plural or ("vertices" if noun == "vertex" else noun + "s")
    return f"{count:,} {noun}"


def a_clique(size: int) -> str:
    return f"{'an' if str(size)[0] == '8' or size in (11, 18) else 'a'} {size}-clique"


def printable(text: str) -> str:
    """Spell out control characters, which a terminal would obey and XML forbids."""
    return "".join(c if c.isprintable() else repr(c)[1:-1] for c in text)
