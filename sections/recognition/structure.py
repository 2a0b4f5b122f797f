"""One structure, read: its courses, its spans, and what rests on what. Each is worked out when first asked for."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import shapely
from scipy.spatial import KDTree
from shapely.geometry.base import BaseGeometry

from sections.cutting.plane import Plane
from sections.cutting.slicing import Slicer
from sections.maths.geometry import Bools, Floats, Ints, Point
from sections.maths.parallel import Shared, begin_each
from sections.model import Model, Part, Role
from sections.recognition.axes import Facets, building_directions, facets_of, spanning_direction
from sections.recognition.bearings import Bearings, bearings_of
from sections.recognition.cells import NONE, Grid
from sections.recognition.courses import Stack, stack_of
from sections.recognition.footings import doubtful_feet, footings_of, terrain_points, undercuts
from sections.recognition.ledges import Ledges, ledges_of
from sections.recognition.spans import Span, SpanKind, spans_of
from sections.recognition.takedown import Descent, Passage, Takedown
from sections.recognition.tolerances import BRIDGED, PARALLEL, SAME_FACE, Grain


@dataclass(frozen=True, eq=False)
class Structure(Shared):
    """Masonry that stands apart from the rest, with what lies on and round it."""

    model: Model

    @cached_property
    def grain(self) -> Grain:
        return Grain.of(self.model)

    @cached_property
    def masonry(self) -> tuple[Part, ...]:
        return self.model.having(Role.MASONRY)

    @cached_property
    def directions(self) -> list[Point]:
        return building_directions(self._facets)

    @cached_property
    def _facets(self) -> Facets:
        return facets_of(self.model)

    @cached_property
    def _slicers(self) -> dict[Point, Slicer]:
        return {}

    def slicer(self, direction: Point) -> Slicer:
        """For planes in one direction, with its origin in the middle of the masonry."""
        if direction not in self._slicers:
            vertices = self.model.vertices(Role.MASONRY)
            plane = Plane((float(vertices[0, 0]), float(vertices[0, 1])), direction)
            framed = plane.to_frame(vertices)
            middle = (framed.min(axis=0) + framed.max(axis=0)) / 2
            self._slicers[direction] = Slicer(self.model, plane.moved(float(middle[1]), float(middle[0])))
        return self._slicers[direction]

    @cached_property
    def stack(self) -> Stack:
        # A cut along a vault grazes its faces, which a skin or a cloud cannot bear.
        across = spanning_direction(self._facets, self.directions[:2])
        slicers = [self.slicer(direction) for direction in ([across] if across else self.directions[:2])]
        return stack_of(min(slicers, key=lambda slicer: slicer.high[0] - slicer.low[0]), self.grain)

    @property
    def has_solids(self) -> bool:
        return any(course.pieces.parts for course in self.stack.courses)

    @cached_property
    def ledges(self) -> Ledges:
        return ledges_of(self.stack)

    @cached_property
    def bearings(self) -> Bearings:
        return bearings_of(self.model, self.stack, self.grain)

    @cached_property
    def _undersides(self) -> list[Span]:
        return [self._squared(span) for span in spans_of(self.ledges, self.grain)]

    @cached_property
    def _soffits(self) -> Floats:
        """(n, 3) points on the arches' undersides."""
        own = np.concatenate([np.empty(0, np.int64), *(span.ledges for span in self._undersides if span.is_arched)])
        return np.column_stack([self.ledges.middles[own], self.ledges.levels[own]])

    @cached_property
    def _terrain(self) -> Floats:
        return terrain_points(self.model, self.grain)

    @cached_property
    def _footings(self) -> list[BaseGeometry]:
        return footings_of(self._terrain, self.stack, self._soffits, self.grain)

    @cached_property
    def takedown(self) -> Takedown:
        grid = Grid(self.masonry, self.slicer(self.directions[0]).plane, self.grain)
        weighed = begin_each(grid.weighed, self.stack.courses)
        spanning = self.ledges.bridged.copy()
        for span in self._undersides:
            spanning[span.ledges] |= span.kind is not SpanKind.OVERHANG
        descent = Descent(self.stack, grid, self.ledges, spanning, self._footings, self.bearings, self.grain)
        return descent.takedown(weighed())

    @cached_property
    def unfounded(self) -> Bools:
        """The cells that are taken to stand on the ground, though they may well be in the air."""
        cells, found = self.takedown, np.zeros(len(self.takedown.weights), bool)
        raised = doubtful_feet(self._terrain, self.stack, self._footings, self._soffits, self.grain)
        scoured = undercuts(self._terrain, self.stack, self.ledges, self._footings, self.grain)
        for index, feet in enumerate(shapely.union(raised, scoured)):
            if not feet.is_empty:
                own = np.flatnonzero((cells.courses == index) & (cells.passages == Passage.GROUND))
                places, level = cells.centres[own, :2], self.stack.courses[index].low
                is_carried = self.bearings.carry(places, level, self.grain.course)
                found[own] = shapely.dwithin(feet, shapely.points(places), self.grain.blur) & ~is_carried
        return found

    @cached_property
    def adrift(self) -> Bools:
        """The cells that hang in the air too far from any masonry to be said to weigh on it."""
        cells = self.takedown
        leaps = np.linalg.norm(cells.centres[:, :2] - cells.centres[cells.below, :2], axis=1)
        return np.asarray(
            cells.landings((cells.passages == Passage.HANGS) & (leaps > BRIDGED * self.grain.scale)) != NONE
        )

    @cached_property
    def spans(self) -> list[Span]:
        """The undersides that have work to do: a flat one may be a step in the footings, or lie on a beam."""
        if not self.has_solids:
            return []
        cells = self.takedown
        working = np.zeros(len(self.ledges) + 1, bool)
        working[cells.ledges[(cells.passages == Passage.SPANS) | (cells.passages == Passage.OVERHANGS)]] = True
        return [span for span in self._undersides if span.is_arched or working[span.ledges].any()]

    def boxes(self, spans: Sequence[Span], plane: Plane) -> Floats:
        """(n, 4): the least and greatest u and w of each span, as (u, w, u, w)."""
        frame = Plane((0.0, 0.0), plane.direction, plane.skew)
        if frame not in self._boxes:
            self._boxes[frame] = np.reshape([self._box_of(span, frame) for span in self.spans], (-1, 4))
        origin = frame.to_frame(np.array([*plane.origin, 0.0]))
        return np.asarray(self._boxes[frame][[self._span_numbers[span] for span in spans]] - origin[[0, 1, 0, 1]])

    def _box_of(self, span: Span, plane: Plane) -> list[float]:
        u, w, _ = plane.to_frame(span.corners).T
        if span.kind is SpanKind.ARCH:  # its ledges give its faces, even if it is skew
            w = self.ledges.ends[span.ledges] @ plane.normal
        return [u.min(), w.min(), u.max(), w.max()]

    @cached_property
    def _boxes(self) -> dict[Plane, Floats]:
        return {}

    @cached_property
    def _span_numbers(self) -> dict[Span, int]:
        return {span: number for number, span in enumerate(self.spans)}

    def spans_near(self, points: Floats) -> list[Span]:
        """Those whose plans reach into the box round some points."""
        box = shapely.box(*points[:, :2].min(axis=0), *points[:, :2].max(axis=0))
        return [self.spans[index] for index in np.sort(self._span_tree.query(box))]

    @cached_property
    def _span_tree(self) -> shapely.STRtree:
        return shapely.STRtree([span.plan for span in self.spans])

    def parts_over(self, plan: shapely.Polygon, role: Role) -> list[Part]:
        near = np.sort(self._part_tree.query(plan))
        return [part for index in near if (part := self.model.parts[index]).role is role]

    @cached_property
    def _part_tree(self) -> shapely.STRtree:
        plans = [part.vertices[:, :2] for part in self.model.parts]
        return shapely.STRtree([shapely.box(*p.min(axis=0), *p.max(axis=0)) if len(p) else None for p in plans])

    def cell_at(self, points: Floats) -> Ints:
        """The nearest cell of the takedown to each (n, 3) point, in the point's own course if it can be."""
        levels = self.stack.index_at(points[:, 2]) * 2 * self.grain.cell
        return np.asarray(self._cell_tree.query(np.column_stack([points[:, :2], levels]))[1], dtype=np.int64)

    @cached_property
    def _cell_tree(self) -> KDTree:
        cells = self.takedown
        return KDTree(np.column_stack([cells.centres[:, :2], cells.courses * 2 * self.grain.cell]), balanced_tree=False)

    def _squared(self, span: Span) -> Span:
        """The faces give a direction more surely than the plans do, above all in a rough survey."""
        if abs(span.skew) > 0:
            return span
        cosines = np.abs(np.array(self.directions) @ span.direction)
        least = (PARALLEL + SAME_FACE) / 2 if self.stack.is_rough else np.cos(self.grain.blur / self.grain.cell)
        return replace(span, direction=self.directions[cosines.argmax()]) if cosines.max() > least else span
