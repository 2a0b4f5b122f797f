"""Share independent work among the machine's cores, in forks of this process.

A fork has the whole model already, so only answers travel. What a fork fails to deliver is done here instead, which
also raises its errors here. Only Linux can fork safely; elsewhere all is done on one core.
"""

import itertools
import os
import pickle
import select
import signal
import sys
import time
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from functools import cache
from typing import Any, Generic
from weakref import finalize

from sections.maths.parallel import LENT, SHARED, Answer, Cores, Item

WORTH_A_FORK = 0.1  # s of work that is left
MOST_LOTS = 256  # that a list is dealt out in: each has a ticket of one byte


def core_count(jobs: int | None = None) -> int:
    """Never more than the machine lets this process use."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return min(jobs or cores, cores)


@contextmanager
def using_cores(jobs: int | None) -> Iterator[None]:
    cores = _Forks(core_count(jobs))
    token = LENT.set(cores)
    try:
        yield
    finally:
        LENT.reset(token)
        for fork in cores.forks:
            fork.stop()


class _Fork:
    def __init__(self, work: Callable[[], object]) -> None:
        self._known = dict(SHARED)
        self._answer = os.fdopen(os.memfd_create("answer"), "w+b")
        self._ended, alive = os.pipe()
        try:
            with warnings.catch_warnings(action="ignore", category=DeprecationWarning):
                self._child = os.fork()
            if not self._child:
                self._deliver(work)
        finally:
            os.close(alive)

    def _deliver(self, work: Callable[[], object]) -> None:
        status = 1
        try:
            LENT.set(None)
            answer, known = work(), self._known

            class Pickler(pickle.Pickler):
                def persistent_id(self, value: object) -> int | None:
                    return id(value) if id(value) in known else None

            Pickler(self._answer, pickle.HIGHEST_PROTOCOL).dump(answer)
            self._answer.flush()
            status = 0
        finally:
            os._exit(status)

    @property
    def is_busy(self) -> bool:
        return bool(self._child) and not select.select([self._ended], [], [], 0)[0]

    def answers(self) -> list[Any]:
        """Its answer, or none if it failed."""
        status, known = os.waitpid(self._child, 0)[1], self._known
        self._child = 0

        class Unpickler(pickle.Unpickler):
            def persistent_load(self, key: int) -> object:
                return known[key]

        self._answer.seek(0)
        found = [] if status else [Unpickler(self._answer).load()]
        self.stop()
        return found

    def stop(self) -> None:
        if self._child:
            os.kill(self._child, signal.SIGKILL)
            os.waitpid(self._child, 0)
        if not self._answer.closed:
            self._answer.close()
            os.close(self._ended)
        self._child, self._known = 0, {}


class _Forks(Cores):
    def __init__(self, count: int) -> None:
        self.count = count
        self.forks: list[_Fork] = []

    @property
    def _idle(self) -> int:
        return self.count - 1 - sum(fork.is_busy for fork in self.forks) if sys.platform == "linux" else 0

    def fork(self, work: Callable[[], object], most: int) -> list[_Fork]:
        """One for each idle core, unless the system refuses."""
        count = len(self.forks)
        with suppress(OSError):
            for _ in range(min(most, self._idle)):
                self.forks.append(_Fork(work))
        return self.forks[count:]

    def each_of(self, work: Callable[[Item], Answer], items: Sequence[Item], is_slow: bool) -> list[Answer]:
        """It starts alone, and forks once the pace shows that it pays and a core is idle."""
        answers, start = list[Answer](), time.perf_counter()
        while (left := len(items) - len(answers)) > 0:
            needed = max((time.perf_counter() - start) / max(len(answers), 1), is_slow * WORTH_A_FORK) * left
            if left > 1 and needed > WORTH_A_FORK and self._idle > 0:
                # The first is often the heaviest, and only here can it be shared again.
                return answers + _Deal(self, work, items[len(answers) :], int(needed / WORTH_A_FORK), 1).answers()
            answers.append(work(items[len(answers)]))
        return answers

    def begin_each(self, work: Callable[[Item], Answer], items: Sequence[Item]) -> Callable[[], list[Answer]]:
        if self._idle > 0:
            return cache(_Deal(self, work, items, len(items), 0).answers)
        return cache(lambda: self.each_of(work, items, is_slow=True))


class _Deal(Generic[Item, Answer]):
    """Items in lots, each of which goes to whichever process is free first. The first few are `kept` for this one."""

    def __init__(
        self, cores: _Forks, work: Callable[[Item], Answer], items: Sequence[Item], most_forks: int, kept: int
    ) -> None:
        self._work, self._items, self._kept, self._lots = work, items, kept, min(len(items), MOST_LOTS)
        tickets, dealer = os.pipe()
        self._tickets = os.fdopen(tickets, "rb", buffering=0)
        os.write(dealer, bytes(range(kept, self._lots)))
        os.close(dealer)
        finalize(self, self._tickets.close)
        self._forks = cores.fork(self._take_lots, min(most_forks, self._lots - kept))

    def _take_lots(self, *own: int) -> dict[int, Answer]:
        taken = itertools.chain(own, (ticket[0] for ticket in iter(lambda: self._tickets.read(1), b"")))
        # Neighbours stay together, since they tend to use the same caches.
        limits = [lot * len(self._items) // max(self._lots, 1) for lot in range(self._lots + 1)]
        indices = (index for lot in taken for index in range(limits[lot], limits[lot + 1]))
        return {index: self._work(self._items[index]) for index in indices}

    def answers(self) -> list[Answer]:
        try:
            found = self._take_lots(*range(self._kept))
            for fork in self._forks:
                found.update(*fork.answers())
        finally:
            for fork in self._forks:
                fork.stop()
        return [found[index] if index in found else self._work(item) for index, item in enumerate(self._items)]
