"""Group arches and vaults into wings, and keep each wing's cuts to its own masonry."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial
from itertools import accumulate

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from sections.cutting.plane import Plane
from sections.cutting.slicing import Slicer
from sections.maths.geometry import Floats, Point, edges_of, polygons_of, steepness_deg
from sections.maths.graphs import groups
from sections.recognition.cells import NONE
from sections.recognition.section import Section, cut_section
from sections.recognition.spans import Span, SpanKind
from sections.recognition.structure import Structure
from sections.recognition.supports import LEVEL_DEG
from sections.recognition.tolerances import HIGHEST_STEP, PARALLEL, SAME_FACE
from sections.recognition.twins import cut_fingerprint, fingerprint


@dataclass(frozen=True, eq=False)
class Wing:
    """Arches and vaults that span the same way and push on each other, or one dome."""

    structure: Structure
    spans: tuple[Span, ...]

    @cached_property
    def main(self) -> Span:
        return max(self.spans, key=lambda span: span.plan.area)

    @cached_property
    def slicer(self) -> Slicer:
        """With its origin in the middle of the wing."""
        whole = self.structure.slicer(self.main.direction)
        if self.main.skew:
            whole = Slicer(self.structure.model, replace(whole.plane, skew=self.main.skew))
        boxes = self.structure.boxes(self.spans, whole.plane)
        middle = float(boxes[:, 0].min() + boxes[:, 2].max()) / 2
        is_all = all(span.kind is SpanKind.FLAT or span.width < self.main.width / 4 for span in self._others)
        if abs(middle) < self.structure.grain.joint or (
            is_all and whole.high[0] - whole.low[0] < np.ptp(boxes[:, ::2]) + 2 * self.reach
        ):
            return whole
        return Slicer(self.structure.model, whole.plane.moved(0.0, middle))

    @cached_property
    def extent(self) -> tuple[float, float]:
        """Near and far offsets. A wing takes in its structure's end if only an end wall or buttresses lie there."""
        boxes = swept_boxes(self.spans, self.structure, self.slicer.plane)
        limits = [float(boxes[:, 1].min()), float(boxes[:, 3].max())]
        others = self.structure.boxes([span for span in self._others if span.is_arched], self.slicer.plane)
        for side, end in enumerate((float(self.slicer.low[1]), float(self.slicer.high[1]))):
            beyond = others[:, 1] < limits[0] if side == 0 else others[:, 3] > limits[1]
            wide = others[:, 2] - others[:, 0] > self.main.width / 2
            if abs(end - limits[side]) < self.main.width and not np.any(beyond & wide & self._beside(others, boxes)):
                limits[side] = end
        return limits[0], limits[1]

    @cached_property
    def reach(self) -> float:
        """How far beyond an arch its abutment can be of use: a thrust line falls more steeply than one in one."""
        return max(self.main.width, max(span.crown for span in self.spans) - self.structure.stack.courses[0].low)

    def cut(self, slicer: Slicer, offset: float) -> Section | None:
        """The section of the wing's own masonry. A dome's is its half toward +u, and the mirror image of that."""
        plane = slicer.plane.moved(offset)
        if not len(arches := self._arches_on(plane)):
            return None
        window = float(arches[:, 0].min() - 2 * self.reach), float(arches[:, 2].max() + 2 * self.reach)
        is_dome = self.main.kind is SpanKind.DOME
        # A wall by itself is cut from end to end, unless some of it then hangs in the air.
        is_one_wall = (
            not is_dome and self.slicer.high[1] - self.slicer.low[1] < self.reach and not self._crossings(plane)
        )
        section = (
            cut_section(slicer, offset, own=partial(self._own, plane, arches, whole=True)) if is_one_wall else None
        )
        if section is None or section.hanging:
            section = cut_section(slicer, offset, window, partial(self._own, plane, arches), mirrored=is_dome)
        if section is None:
            return None
        hanging = tuple(point for point in section.hanging if not self._is_undercut(section, point))
        return replace(section, window=section.outline.bounds[::2], hanging=hanging)

    def _is_undercut(self, section: Section, point: Floats) -> bool:
        """Whether an end in the air is the lip over a loss in a support: nothing but the cut's own bed carries it."""
        structure, (u, z) = self.structure, point
        if z > max((arch.path[:, 1].min() for arch in section.arches), default=-np.inf):
            return False
        feet = np.array([support.path[:, 0].mean() for support in section.supports])
        if any(np.all((feet - arch.apex[0]) * (u - arch.apex[0]) < 0) for arch in section.arches):
            return False  # the whole leg of an arch hangs
        u = abs(u) if self.main.kind is SpanKind.DOME else u
        cells, place = structure.takedown, section.plane.to_survey(np.array([[u, z + structure.grain.joint]]))
        cell = int(structure.cell_at(place)[0])
        ledges, ledge = structure.ledges, cells.ledges[cell]
        if ledge == NONE or ledges.bridged[ledge] or abs(ledges.normals[ledge] @ section.plane.direction) < SAME_FACE:
            return False
        return bool(
            structure.stack.depth_over(cells.centres[cell, :2], cells.courses[cell]) > ledges.projections[ledge]
        )

    def _arches_on(self, plane: Plane) -> Floats:
        """(n, 4): the spans that a plane meets, each as (u, springing, u, crown)."""
        if self.main.kind is SpanKind.DOME:
            return np.array([[-self.main.width / 2, self.main.springing, self.main.width / 2, self.main.crown]])
        boxes, slack = self.structure.boxes(self.spans, plane), self.structure.grain.cell
        met = (boxes[:, 1] <= slack) & (boxes[:, 3] >= -slack)
        return np.asarray(np.column_stack([boxes[:, 0], self._levels[:, 0], boxes[:, 2], self._levels[:, 1]])[met])

    @cached_property
    def _levels(self) -> Floats:
        return np.array([(span.springing, span.crown) for span in self.spans])

    def fingerprint_at(self, offset: float) -> tuple[bytes, ...]:
        """The same for cuts that meet the same masonry and the same spans."""
        plane, scale = self.slicer.plane.moved(offset), self.structure.grain.scale
        crossings = [
            (start, end, span.springing, span.crown, list(SpanKind).index(span.kind))
            for span, start, end in self._crossings(plane)
        ]
        spans = (fingerprint(np.reshape(crossings, (-1, 5)), scale), fingerprint(self._arches_on(plane), scale))
        return cut_fingerprint(self.slicer, offset, scale), *spans

    def is_crossed(self, section: Section) -> bool:
        """Whether a vault that spans another way passes through the cut, as the webs of a cross vault do."""
        return any(
            span.is_arched and self._runs_along(span, self._over(span, start, end), section.outline)
            for span, start, end in self._crossings(section.plane)
        )

    def _runs_along(self, span: Span, over: shapely.Polygon, outline: BaseGeometry) -> bool:
        """A vault that is cut along its length shows a level underside."""
        edges = edges_of(outline)
        runs = edges[:, 1] - edges[:, 0]
        level = edges[(runs[:, 0] > 0) & (steepness_deg(runs) < LEVEL_DEG)]
        size = shapely.length(shapely.intersection(shapely.linestrings(level), over)).sum() if len(level) else 0.0
        return bool(
            outline.intersects(over) if span.kind is SpanKind.DOME else size > (over.bounds[2] - over.bounds[0]) / 4
        )

    def shows_its_own(self, section: Section) -> bool:
        """Whether one of the cut's arches is one of the wing's spans, and not some other that it glances."""
        boxes, cell = self.structure.boxes(self.spans, section.plane), self.structure.grain.cell
        lows = np.column_stack([boxes[:, 0] - cell, self._levels[:, 0]])
        highs = np.column_stack([boxes[:, 2] + cell, self._levels[:, 1] + [span.width / 2 for span in self.spans]])
        return any(np.all((lows < arch.apex) & (arch.apex < highs), axis=1).any() for arch in section.arches)

    def _over(self, span: Span, start: float, end: float) -> shapely.Polygon:
        inset = min(self.structure.grain.cell, (end - start) / 4)
        return shapely.box(
            start + inset,
            span.springing - self.structure.grain.course,
            end - inset,
            span.crown + self.structure.grain.course,
        )

    @cached_property
    def _others(self) -> list[Span]:
        own = set(self.spans)
        return [span for span in self.structure.spans if span not in own and span.kind is not SpanKind.OVERHANG]

    def _beside(self, others: Floats, own: Floats) -> np.typing.NDArray[np.bool_]:
        return np.asarray((others[:, 0] < own[:, 2].max() + self.reach) & (others[:, 2] > own[:, 0].min() - self.reach))

    def _crossings(self, plane: Plane) -> list[tuple[Span, float, float]]:
        """The spans that a plane cuts along their length, each with the range of u."""
        size = float(np.linalg.norm(self.slicer.high - self.slicer.low))
        line = shapely.LineString(plane.to_survey(np.array([[-size, 0.0], [size, 0.0]]))[:, :2])
        found = []
        for index in self._tree.query(line, "intersects"):
            span = self._others[index]
            if span.kind is SpanKind.DOME or abs(np.dot(span.direction, plane.direction)) < SAME_FACE:
                places = (shapely.get_coordinates(span.plan & line) - plane.origin) @ plane.direction
                found.append((span, float(places.min()), float(places.max())))
        return found

    @cached_property
    def _tree(self) -> shapely.STRtree:
        return shapely.STRtree([span.plan for span in self._others])

    def _own(self, plane: Plane, arches: Floats, outline: BaseGeometry, *, whole: bool = False) -> BaseGeometry:
        """Without other wings' vaults, the masonry beyond the abutments, and whatever stands apart."""
        grain, (_, bottom, _, top) = self.structure.grain, outline.bounds
        rings = shapely.union_all(shapely.box(*(arches + np.array([0, 0, 0, grain.course])).T))
        crossings = self._crossings(plane)
        if self.main.kind is SpanKind.DOME:
            ahead = [crossing for crossing in crossings if crossing[2] > 0]
            crossings = [*ahead, *((span, -end, -start) for span, start, end in ahead)]
        for span, start, end in crossings:
            over = self._over(span, start, end)
            if self.main.kind is SpanKind.DOME or (over & rings).area < over.area / 2:
                runs = polygons_of(outline & shapely.box(start - grain.blur, bottom, end + grain.blur, top))
                foreign = [
                    run for run in runs if run.bounds[1] > span.springing - grain.course and run.intersects(over)
                ]
                outline -= shapely.union_all(foreign).buffer(grain.blur, join_style="mitre")
        left, right = (self._abutment_end(outline, arches, side) for side in (-1, 1))
        if not whole and (left > outline.bounds[0] or right < outline.bounds[2]):
            outline &= shapely.box(left, bottom - 1, right, top + 1)
        return shapely.MultiPolygon([body for body in polygons_of(outline) if shapely.dwithin(body, rings, grain.cell)])

    def _abutment_end(self, outline: BaseGeometry, arches: Floats, side: int) -> float:
        """Where to part the wing from masonry that goes on: within reach, and not through an opening."""
        if outline.is_empty:
            return 0.0
        springing = float((side * arches[:, ::2]).max())
        edges, grain = edges_of(outline), self.structure.grain
        step = min(HIGHEST_STEP * grain.scale, (arches[:, 1].min() - outline.bounds[1]) / 2) + grain.course
        heads = edges[
            (edges[:, 1, 0] > edges[:, 0, 0] + grain.blur) & (edges[..., 1].min(axis=1) > outline.bounds[1] + step)
        ]
        end = springing + self.reach
        if end >= max(side * outline.bounds[0], side * outline.bounds[2]):
            return side * (end + 1)
        starts, stops = np.sort(side * heads[..., 0], axis=1).T
        nearer = further = end
        while np.any(over := (starts < nearer) & (stops >= nearer)):
            nearer = float(starts[over].min())
        while np.any(over := (starts <= further) & (stops > further)):
            further = float(stops[over].max())
        return side * (nearer - grain.blur if nearer > springing + grain.cell else further + grain.cell)


def swept_boxes(spans: Sequence[Span], structure: Structure, plane: Plane) -> Floats:
    """The same, but the web of a cross vault takes in the webs that cross it, whose thrust it shares."""
    boxes = structure.boxes(spans, plane)
    crossing = [
        s for s in structure.spans if s.kind is SpanKind.ARCH and abs(np.dot(s.direction, plane.direction)) < SAME_FACE
    ]
    others = structure.boxes(crossing, plane)
    springings, crowns = np.array([(span.springing, span.crown) for span in crossing]).reshape(-1, 2).T
    for box, span in zip(boxes, spans, strict=True):
        shared = np.minimum(others[:, 2:], box[2:]) - np.maximum(others[:, :2], box[:2])
        webs = (shared[:, 0] > (others[:, 2] - others[:, 0]) / 2) & (shared[:, 1] > 0)
        webs &= (springings < span.crown) & (crowns > span.springing)
        box[1], box[3] = others[webs, 1].min(initial=box[1]), others[webs, 3].max(initial=box[3])
    return boxes


def wings_of(structure: Structure, spans: Sequence[Span]) -> list[Wing]:
    """The widest first, and those of one direction together."""
    wings = [Wing(structure, (span,)) for span in spans if span.kind is SpanKind.DOME]
    left = sorted((span for span in spans if span.kind is not SpanKind.DOME), key=lambda span: -span.plan.area)
    straight = []
    while left:
        direction = left[0].direction
        alike = [span for span in left if abs(np.dot(span.direction, direction)) > PARALLEL]
        labels = _linked(structure, alike, direction)
        found = [Wing(structure, tuple(alike[i] for i in np.flatnonzero(labels == label))) for label in set(labels)]
        straight.append(
            sorted(
                found,
                key=lambda wing: structure.slicer(direction).plane.to_frame(wing.main.middle)[1::-1].round(2).tolist(),
            )
        )
        left = [span for span in left if span not in alike]
    straight.sort(
        key=lambda found: (
            -round(max(span.width for wing in found for span in wing.spans), 1),
            found[0].main.direction[1],
        )
    )
    return [wing for found in straight for wing in found] + wings


def _linked(structure: Structure, spans: Sequence[Span], direction: Point) -> np.typing.NDArray[np.int64]:
    """Spans are one wing if one continues the other along its axis, or if a cut through both has masonry between."""
    plane, grain, stack = structure.slicer(direction).plane, structure.grain, structure.stack
    boxes = swept_boxes(spans, structure, plane)
    springings, crowns, widths = np.array([(span.springing, span.crown, span.width) for span in spans]).T
    apart = np.maximum(boxes[:, None, :2], boxes[:, :2]) - np.minimum(boxes[:, None, 2:], boxes[:, 2:])
    narrower = np.minimum.outer(*[boxes[:, 3] - boxes[:, 1]] * 2)
    level = np.minimum.outer(crowns, crowns) + grain.course > np.maximum.outer(springings, springings)
    continues = (
        (apart[..., 1] < np.maximum(grain.cell, np.minimum.outer(widths, widths) / 4)) & (apart[..., 0] < 0) & level
    )
    reach = np.maximum(np.maximum.outer(widths, widths), np.minimum.outer(crowns, crowns) - stack.courses[0].low)
    abreast = np.triu((apart[..., 1] < -narrower / 2) & (apart[..., 0] < 2 * reach), 1)
    for first, second in np.argwhere(abreast & (apart[..., 0] > grain.cell)):
        pair = boxes[[first, second]]
        along, across = (
            np.linspace(pair[:, 2].min(), pair[:, 0].max(), 9)[1:-1],
            np.linspace(pair[:, 1].max(), pair[:, 3].min(), 7),
        )
        points = plane.to_survey(np.column_stack([along, along]), across[1:-1, None, None])
        # Bare rings that stand side by side meet only on their pier.
        drop = max(2 * widths[[first, second]].min() - apart[first, second, 0], 2 * grain.course) / 2
        haunch = springings[[first, second]].min() - drop
        low, high = stack.index_at(np.array([haunch, crowns[[first, second]].max()]))
        built = (course.holds(points) for course in stack.courses[low : high + 2][::-1])
        abreast[first, second] = any(each.all(axis=1).any() for each in accumulate(built, np.logical_or))
    return groups(len(spans), *np.nonzero(abreast | continues))
