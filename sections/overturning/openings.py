"""An opening read as a flat arch: whether the piers at its ends can take the thrust.

The arch rises f within the masonry over the opening, so a load W on a span L pushes by W L / 8f. A pier that has
another span beyond it is propped by that one. Any other must keep the resultant within its bed.
"""

from dataclasses import dataclass

import numpy as np

from sections.maths.bisection import bisected
from sections.maths.geometry import Floats, Ints, left_of
from sections.model import Part
from sections.recognition.cells import NONE
from sections.recognition.spans import Span, SpanKind
from sections.recognition.structure import Structure
from sections.recognition.tolerances import BRIDGED, LONGEST_STONE, SMALLEST_OPENING
from sections.verdicts import GREATEST_FACTOR

SLENDEREST = 12.0  # span over depth: about 1 MPa of bending from its own weight at 6 m


@dataclass(frozen=True, eq=False)
class Opening:
    span: Span
    depth: float  # of the masonry over it
    load: float  # kN
    arch_factor: float  # the geometric factor if it is a flat arch
    lintel: Part | None  # the part that bridges it alone, if the model shows one
    is_short: bool  # one stone could bridge it
    can_corbel: bool  # it is a door's width, under courses enough to step across it with no thrust

    @property
    def is_slab(self) -> bool:
        """Too thin to be an arch or a stone."""
        return self.span.width > SLENDEREST * self.depth and not self.is_short


@dataclass(frozen=True)
class _Pier:
    breadth: float  # along the span
    height: float
    load: float  # kN on its foot


def opening_of(structure: Structure, span: Span) -> Opening:
    cells, ledges, stack = structure.takedown, structure.ledges, structure.stack
    over = np.flatnonzero(np.isin(cells.ledges, span.ledges))
    load, middle = float(cells.loads[over].sum()), np.array(span.plan.point_on_surface().coords[0])
    top = int(ledges.courses[span.ledges].max()) + 1
    # A wall that stands on the middle of a slab does not make the slab deep.
    probes = middle + np.outer([-0.25, 0, 0.25] if span.kind is SpanKind.FLAT else [0], span.direction) * span.width
    depth = min(filter(None, (stack.depth_over(probe, top) for probe in probes)), default=0.0)
    sides = ledges.normals[span.ledges] @ span.direction
    piers = [pier for side in (-1, 1) if (pier := _end_pier(structure, span, span.ledges[sides * side > 0], middle))]
    rise = span.crown - span.springing

    def stands(factor: float) -> bool:
        thrust = load * span.width / (8 * max(min(depth / factor + rise, span.width), 1e-9))
        # The span's own share bears at the jamb, as far in as the factor allows.
        return all(
            thrust * p.height - load / 2 * p.breadth / (2 * factor) <= p.load * p.breadth / (2 * factor) for p in piers
        )

    factor = (
        GREATEST_FACTOR
        if stands(GREATEST_FACTOR)
        else bisected(lambda f: not stands(f), 1e-3, GREATEST_FACTOR, 1e-4)[0]
    )
    is_short = span.width <= LONGEST_STONE * structure.grain.scale
    can_corbel = span.width <= min(BRIDGED * structure.grain.scale, 2 * depth)
    return Opening(span, depth, load, factor, _lintel(structure, span, over), is_short, can_corbel)


def _end_pier(structure: Structure, span: Span, own: Ints, middle: Floats) -> _Pier | None:
    """The pier under one end of a span, unless the masonry goes on over it to the next."""
    ledges, stack, cells = structure.ledges, structure.stack, structure.takedown
    if not len(own):
        return None
    own = own[ledges.courses[own] == ledges.courses[own].min()]
    index, highest = int(ledges.courses[own[0]]), stack.courses[int(ledges.courses[span.ledges].max()) + 1]
    breadth = float(np.median(ledges.depths[own]))
    behind = ledges.middles[own] - (breadth + SMALLEST_OPENING * structure.grain.scale * 2) * ledges.normals[own]
    if highest.holds(behind).mean() > 0.5:
        return None
    jamb, normal = ledges.middles[own].mean(axis=0), ledges.normals[own[len(own) // 2]]
    inner = ledges.middles[own[len(own) // 2]] - breadth / 2 * normal
    foot = index
    while foot and not stack.courses[foot - 1].holds(middle) and stack.courses[foot - 1].holds(inner):
        foot -= 1
    height = span.springing - stack.courses[foot].low
    seats, course = cells.on_bed[foot].seats, stack.courses[foot]
    back, aside = (jamb - seats) @ normal, np.abs((seats - jamb) @ left_of(normal))
    # The thrust spreads at one in one into a wall that runs across the pier.
    near = (back > -structure.grain.blur) & (back < breadth) & (aside < (ledges.lengths[own].sum() + height) / 2)
    near[near] = course.body_at(seats[near]) == course.body_at(inner[None])[0]
    return _Pier(breadth, height, float(cells.on_bed[foot].weights[near].sum()))


def _lintel(structure: Structure, span: Span, over: Ints) -> Part | None:
    """A part of its own that lies over the opening and starts at its head."""
    parts = structure.takedown.parts[over]
    if len(structure.masonry) == 1 or not np.any(parts != NONE):
        return None
    part = structure.masonry[int(np.bincount(parts[parts != NONE]).argmax())]
    along, heights = part.vertices[:, :2] @ span.direction, part.vertices[:, 2]
    ends = np.array(span.plan.exterior.coords) @ span.direction
    bridges = along.min() < ends.min() and along.max() > ends.max()
    is_beam = heights.min() > span.springing - structure.grain.course and np.ptp(heights) < np.ptp(along)
    return part if bridges and is_beam and np.ptp(along) < 2 * span.width + 1 else None
