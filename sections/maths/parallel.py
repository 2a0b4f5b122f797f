"""Independent pieces of work. They are done in turn, unless the caller has lent some cores to share them among.

Wherever it is done, a piece must give the same answer: it may fill caches, and change nothing else.
"""

from collections.abc import Callable, Sequence
from contextvars import ContextVar
from functools import cache
from typing import Self, TypeVar
from weakref import WeakValueDictionary

Item = TypeVar("Item")
Answer = TypeVar("Answer")


class Shared:
    """A value that is known by its identity. An answer from another core refers to it, and holds no copy."""

    def __new__(cls, *_: object, **__: object) -> Self:
        value = super().__new__(cls)
        SHARED[id(value)] = value
        return value


class Cores:
    """One core."""

    def each_of(self, work: Callable[[Item], Answer], items: Sequence[Item], is_slow: bool) -> list[Answer]:
        return [work(item) for item in items]

    def begin_each(self, work: Callable[[Item], Answer], items: Sequence[Item]) -> Callable[[], list[Answer]]:
        return cache(lambda: [work(item) for item in items])


SHARED: WeakValueDictionary[int, Shared] = WeakValueDictionary()
LENT: ContextVar[Cores | None] = ContextVar("cores", default=None)


def each_of(work: Callable[[Item], Answer], items: Sequence[Item], *, is_slow: bool = False) -> list[Answer]:
    """The answers, in order. They must pickle. Work that is known to be slow is shared out at once."""
    return (LENT.get() or Cores()).each_of(work, items, is_slow)


def begin_each(work: Callable[[Item], Answer], items: Sequence[Item]) -> Callable[[], list[Answer]]:
    """Start slow work beside what follows. Call what it returns to join in with what is left, and for the answers."""
    return (LENT.get() or Cores()).begin_each(work, items)


def begin(work: Callable[[], Answer]) -> Callable[[], Answer]:
    """The same for one piece."""
    answers = begin_each(lambda _: work(), [None])
    return lambda: answers()[0]
