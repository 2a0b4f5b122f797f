"""Which bodies in plan rest on which, from course to course."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely

from sections.maths.geometry import Floats, Ints
from sections.maths.graphs import groups
from sections.recognition.courses import Stack


@dataclass(frozen=True, eq=False)
class Bodies:
    """They are numbered through the stack, from the bottom up."""

    stack: Stack

    @cached_property
    def shapes(self) -> np.typing.NDArray[np.object_]:
        return np.array([body for course in self.stack.courses for body in course.bodies], dtype=object)

    @cached_property
    def firsts(self) -> Ints:
        """For each course, and one more: the number of its first body."""
        return np.cumsum([0, *(len(course.bodies) for course in self.stack.courses)])

    @cached_property
    def courses(self) -> Ints:
        return np.repeat(np.arange(len(self.stack.courses)), np.diff(self.firsts))

    @cached_property
    def resting(self) -> list[Ints]:
        """For each course, (2, n): its bodies, and those of the course above that rest on them."""
        pairs = []
        for index, above in enumerate([*self._trees[1:], shapely.STRtree([])]):
            first, last = self.firsts[index : index + 2]
            pairs.append(above.query(self.shapes[first:last], "intersects") + np.array([[first], [last]]))
        return pairs

    @cached_property
    def _trees(self) -> list[shapely.STRtree]:
        return [shapely.STRtree(course.bodies) for course in self.stack.courses]

    @cached_property
    def _tops(self) -> Floats:
        labels = groups(len(self.shapes), *np.concatenate(self.resting, axis=1))
        tops = np.full(len(labels), -np.inf)
        np.maximum.at(tops, labels, self.stack.tops[self.courses])
        return np.asarray(tops[labels])

    def top_over(self, point: Floats) -> float:
        """Of all the masonry that is joined to that at a point."""
        index = int(self.stack.index_at(point[2:])[0])
        return float(self._tops[self.firsts[index] + self._trees[index].nearest(shapely.Point(point[:2]))])

    def free_tops(self) -> Iterator[tuple[int, list[int], list[int]]]:
        """Going down, each piece that is free above a course's bed: that course, its bodies there, and all of them."""
        owners: dict[int, list[int]] = {}
        for index in range(len(self.stack.courses) - 1, -1, -1):
            here = range(self.firsts[index], self.firsts[index + 1])
            pieces = {body: [body] for body in here}
            for lower, upper in self.resting[index].T.tolist():
                large, small = sorted((pieces[lower], owners[upper]), key=len, reverse=True)
                if large is not small:
                    large += small
                    for table in (pieces, owners):
                        table.update({body: large for body, piece in table.items() if piece is small})
            owners = pieces
            for piece in {id(piece): piece for piece in pieces.values()}.values():
                yield index, [body for body in here if pieces[body] is piece], piece
