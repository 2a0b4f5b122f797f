"""Answer a question once for each kind of problem."""

from collections.abc import Callable, Hashable, Mapping
from functools import partial

from sections.errors import SolverError
from sections.maths.parallel import Answer, Item, begin_each, each_of


def once_each(work: Callable[[Item], Answer], kinds: Mapping[Item, Hashable]) -> dict[Item, Answer]:
    """Items of one kind share the answer of the first. Those on which the solver fails have none."""
    return _shared(each_of(partial(_tried, work), _firsts(kinds), is_slow=True), kinds)


def begin_once_each(work: Callable[[Item], Answer], kinds: Mapping[Item, Hashable]) -> Callable[[], dict[Item, Answer]]:
    """The same, beside what follows."""
    begun = begin_each(partial(_tried, work), _firsts(kinds))
    return lambda: _shared(begun(), kinds)


def _firsts(kinds: Mapping[Item, Hashable]) -> list[Item]:
    firsts: dict[Hashable, Item] = {}
    for item, kind in kinds.items():
        firsts.setdefault(kind, item)
    return list(firsts.values())


def _tried(work: Callable[[Item], Answer], item: Item) -> tuple[Answer, ...]:
    try:
        return (work(item),)
    except SolverError:
        return ()


def _shared(answers: list[tuple[Answer, ...]], kinds: Mapping[Item, Hashable]) -> dict[Item, Answer]:
    found = dict(zip(dict.fromkeys(kinds.values()), answers, strict=True))
    return {item: answer for item, kind in kinds.items() for answer in found[kind]}
