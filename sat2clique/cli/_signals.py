"""A plain `kill` or a closed terminal acts as Ctrl-C: what was found so far is still given."""

import signal
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

_ENDINGS = signal.SIGINT, signal.SIGTERM, signal.SIGHUP
_last = 0
_deaf_until = 0.0
_may_wait = _waiting = False


@contextmanager
def handled() -> Iterator[None]:
    """For the whole life of the process."""
    for ending in _ENDINGS:
        if signal.getsignal(ending) is not signal.SIG_IGN:  # as under nohup
            interrupt_on(ending)
    try:
        yield
    finally:
        if time.monotonic() < _deaf_until:  # Python drops its handlers before it exits
            for ending in _ENDINGS:
                signal.signal(ending, signal.SIG_IGN)


@contextmanager
def postponed() -> Iterator[None]:
    """One signal waits for the end of the block. A second does not, since a pipe may be stuck."""
    global _may_wait, _waiting
    _waiting, _may_wait = False, True
    try:
        yield
    finally:
        _may_wait = False
    if _waiting:
        raise KeyboardInterrupt


def stop_on(number: int, stop: Callable[[], None]) -> None:
    """Let a signal act as the timeout does."""
    signal.signal(number, lambda *_: stop())


def interrupt_on(number: int) -> None:
    """Let a signal act as Ctrl-C, even if the caller had it ignored."""
    signal.signal(number, _interrupt)


def last_signal() -> int:
    """The signal that was last taken as Ctrl-C, or 0."""
    return _last


def _interrupt(number: int, _frame: object) -> None:
    """`timeout` sends its signal twice, and the second must not cut the answer short."""
    global _last, _deaf_until, _waiting
    if (now := time.monotonic()) >= _deaf_until:
        _last, _deaf_until = number, now + 0.5
        if _waiting or not _may_wait:
            raise KeyboardInterrupt
        _waiting = True
