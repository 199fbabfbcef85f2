"""The files below a folder."""

import os
from collections.abc import Iterator

from sat2clique.errors import InputError
from sat2clique.formats.files.names import natural_key


def walk(folder: str, *, follow_links: bool) -> Iterator[str | InputError]:
    """Each path that is no folder, in natural order, or the reason why a folder cannot be listed.

    Without ``follow_links``, a link to a folder counts as a file. One that leads back up is
    never followed.
    """

    def below(parent: str, above: set[str]) -> Iterator[str | InputError]:
        real = os.path.realpath(parent)
        if real in above:
            return
        try:
            names = sorted(os.listdir(parent), key=natural_key)
        except OSError as error:
            yield InputError(f"cannot read: {error.strerror}", parent)
            return
        for name in names:
            path = os.path.join(parent, name)
            if os.path.isdir(path) and (follow_links or not os.path.islink(path)):
                yield from below(path, above | {real})
            else:
                yield path

    return below(folder, set())
