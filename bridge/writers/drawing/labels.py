"""Find room for labels: near what they name, never on one another, and off the drawing's lines if possible."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

import numpy as np
import shapely
from numpy.typing import NDArray
from shapely.geometry.base import BaseGeometry

from bridge.writers import palette
from bridge.writers.drawing import svg
from sections.geometry import Floats, length, unit

ANGLES = np.radians(np.arange(0, 360, 22.5))
REACHES = np.array([4.0, 11, 19, 29, 42, 58, 80, 110])
AIMS = np.tile(np.column_stack([np.cos(ANGLES), np.sin(ANGLES)]), (len(REACHES), 1))
DISTANCES = np.repeat(REACHES, len(ANGLES))
# Costs, as the distance that a label would rather move.
ON_DRAWING, SHORTENED, WRONG_SIDE = 140.0, 30.0, 9.0


@dataclass(frozen=True, eq=False)
class Label:
    anchor: Floats
    wordings: Sequence[Sequence[str]]  # each as its lines, from the fullest to the shortest
    toward: tuple[float, float] = (0.0, 1.0)  # the side that suits it best
    bold: bool = False  # its first line
    pointed: bool = False  # it always has a leader, ending in a dot


@dataclass(frozen=True, eq=False)
class Placed:
    label: Label
    lines: Sequence[str]
    box: Floats  # left, top, right, bottom

    @property
    def leader(self) -> Floats:
        return np.array([self.label.anchor, np.clip(self.label.anchor, self.box[:2], self.box[2:])])

    @property
    def needs_leader(self) -> bool:
        return self.label.pointed or bool(length(self.leader[1] - self.leader[0]) > 9)

    @property
    def baselines(self) -> Floats:
        """(n, 2): the middle of each line's baseline."""
        drops = svg.SIZE * (1.05 + svg.LEADING * np.arange(len(self.lines)))
        return np.column_stack([np.full(len(drops), self.box[::2].mean()), self.box[1] + drops])


@dataclass(frozen=True, eq=False)
class Room:
    """What is left of a panel for labels."""

    bounds: tuple[float, float, float, float]
    drawing: tuple[BaseGeometry, ...] = ()  # better not covered
    taken: tuple[BaseGeometry, ...] = ()  # never covered, nor crossed by a leader
    leaders: tuple[BaseGeometry, ...] = ()  # never covered

    def avoiding(self, shapes: Iterable[BaseGeometry]) -> "Room":
        return replace(self, drawing=(*self.drawing, *shapes))

    def without(self, shapes: Iterable[BaseGeometry]) -> "Room":
        return replace(self, taken=(*self.taken, *shapes))

    def place(self, labels: Iterable[Label]) -> list[Placed]:
        """A label that finds no room is left out: the tables hold all that labels say."""
        room, placed, drawing = self, [], np.array(self.drawing, dtype=object)
        shapely.prepare(drawing)
        for label in labels:
            least, best = np.inf, None
            for rank, lines in enumerate(label.wordings):
                if least > rank * SHORTENED:
                    cost, box = room._best_box(label, lines, drawing)
                    if cost + rank * SHORTENED < least:
                        least, best = cost + rank * SHORTENED, Placed(label, lines, box)
            if best:
                placed.append(best)
                room = room.holding([best])
        return placed

    def holding(self, placed: Sequence[Placed]) -> "Room":
        leaders = (*self.leaders, *(shapely.LineString(each.leader) for each in placed))
        return replace(self.without(shapely.box(*each.box) for each in placed), leaders=leaders)

    def _best_box(self, label: Label, lines: Sequence[str], drawing: NDArray[np.object_]) -> tuple[float, Floats]:
        widths = [svg.text_width(line, bold=label.bold and not row) for row, line in enumerate(lines)]
        half = np.array([max(widths) + 5, svg.SIZE * svg.LEADING * len(lines) + 2]) / 2
        centres = label.anchor + AIMS * DISTANCES[:, None] + half * np.clip(1.6 * AIMS, -1, 1)
        corners = np.hstack([centres - half, centres + half])
        boxes = shapely.STRtree(shapely.box(*corners.T))
        costs = DISTANCES + WRONG_SIDE * (1 - AIMS @ unit(np.array(label.toward)))
        costs[np.unique(boxes.query(drawing, "intersects")[1])] += ON_DRAWING
        costs[(corners[:, :2] < self.bounds[:2]).any(axis=1) | (corners[:, 2:] > self.bounds[2:]).any(axis=1)] = np.inf
        costs[boxes.query(np.array([*self.taken, *self.leaders], dtype=object), "intersects")[1]] = np.inf
        ends = np.clip(label.anchor, corners[:, :2], corners[:, 2:])
        leaders = shapely.linestrings(np.stack([np.broadcast_to(label.anchor, ends.shape), ends], axis=1))
        taken = np.array(self.taken, dtype=object)
        beyond = taken[~shapely.dwithin(taken, shapely.Point(label.anchor), 2)]
        costs[shapely.STRtree(leaders).query(beyond, "intersects")[1]] = np.inf
        choice = int(np.argmin(costs))
        return float(costs[choice]), corners[choice]


def lettered(placed: Iterable[Placed]) -> str:
    return "".join(map(_lettered, placed))


def _lettered(placed: Placed) -> str:
    label, (left, top, right, bottom) = placed.label, placed.box
    markup = svg.lines([placed.leader], palette.INK, 0.5) if placed.needs_leader else ""
    if label.pointed:
        markup += svg.tag("circle", cx=label.anchor[0], cy=label.anchor[1], r=1.3)
    markup += svg.tag(
        "rect", x=left, y=top, width=right - left, height=bottom - top, rx=2, fill=palette.PAPER, fill_opacity=0.85
    )
    for row, (line, (x, y)) in enumerate(zip(placed.lines, placed.baselines, strict=True)):
        markup += svg.text(x, y, line, "middle", font_weight="bold" if label.bold and not row else None)
    return svg.tag("g", markup, class_="label")
