"""What a batch needs of the place where files are checked, and the one on this machine."""

from __future__ import annotations

import threading
from queue import SimpleQueue
from typing import Protocol

from sat2clique.checking.rows import CheckRow
from sat2clique.checking.settings import Settings
from sat2clique.checking.verdicts import Job, check_file
from sat2clique.checking.workers import Crew


class Runner(Protocol):
    def capacity(self) -> int:
        """How many files may be in flight."""

    def submit(self, job: Job) -> None: ...

    def collect(self, wait: bool) -> list[CheckRow] | None:
        """A finished file's rows. Even with ``wait`` there may be none, to ask for the capacity."""

    def close(self) -> None:
        """Kill whatever still runs."""


class Local:
    """A thread for each file that runs at once, which does nothing but watch its worker."""

    def __init__(self, settings: Settings, jobs: int) -> None:
        self._settings = settings
        self._jobs = jobs
        self._threads = 0
        self._crew = Crew(settings.memory)
        self._waiting: SimpleQueue[Job | None] = SimpleQueue()
        self._rows: SimpleQueue[list[CheckRow] | Exception] = SimpleQueue()

    def capacity(self) -> int:
        return 2 * self._jobs

    def submit(self, job: Job) -> None:
        self._waiting.put(job)
        if self._threads < self._jobs:
            # An executor's threads would hold up the exit of a program that left rows unread.
            try:
                threading.Thread(target=self._work, daemon=True).start()
                self._threads += 1
            except RuntimeError as error:  # no room for the thread's stack
                if not self._threads:
                    raise MemoryError from error
                self._jobs = self._threads

    def collect(self, wait: bool) -> list[CheckRow] | None:
        if not wait and self._rows.empty():
            return None
        rows = self._rows.get()
        if isinstance(rows, Exception):
            raise rows
        return rows

    def close(self) -> None:
        self._crew.dismiss()
        for _ in range(self._threads):
            self._waiting.put(None)

    def _work(self) -> None:
        for job in iter(self._waiting.get, None):
            try:
                self._rows.put(check_file(job, self._settings, self._crew))
            except Exception as error:
                self._rows.put(error)
