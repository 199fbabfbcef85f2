"""The markup, styles and scripts that a page embeds."""

from importlib.resources import files


def asset(room: str, name: str) -> str:
    """The text of a file in the ``assets`` folder of a subpackage."""
    return (files(f"sat2clique.{room}") / "assets" / name).read_text(encoding="utf-8")
