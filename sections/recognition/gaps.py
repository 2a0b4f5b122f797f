"""Find the low gaps in a stack of plans: those that have masonry close under them and close over them."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from sections.maths.geometry import Floats, polygons_of
from sections.maths.parallel import each_of
from sections.recognition.tolerances import Grain


@dataclass(frozen=True, eq=False)
class Gap:
    """An upright prism of air. One whose floor or top slopes comes in strips."""

    plan: shapely.Polygon
    courses: range


def low_gaps(shapes: Sequence[BaseGeometry], limits: Floats, height: float, grain: Grain) -> list[Gap]:
    """The shapes are the plans between the limits."""
    finder = _Finder(np.array(shapes, dtype=object), limits, height, grain)
    shapely.prepare(finder.plans)
    return [gap for own in each_of(lambda under: list(finder.over(under)), range(len(shapes))) for gap in own]


@dataclass(frozen=True, eq=False)
class _Finder:
    plans: np.typing.NDArray[np.object_]
    limits: Floats
    height: float
    grain: Grain

    def over(self, under: int) -> Iterator[Gap]:
        """Those whose floor is the top of one course."""
        plans, blur = self.plans, self.grain.blur
        overs = range(under + 2, int(np.searchsorted(self.limits[:-1], self.limits[under + 1] + self.height, "right")))
        waiting = self._cores(plans[under] - plans[under + 1]) if overs else []
        for over in overs:
            tried, waiting, closed = waiting, [], []
            for core, is_met in zip(tried, shapely.intersects(plans[over], tried), strict=True):
                if not is_met:
                    waiting.append(core)
                    continue
                gap = core.buffer(blur / 2, join_style="mitre")
                if plans[over].contains(core):
                    closed.append(gap)
                else:
                    closed += self._without_slivers(gap & plans[over])
                    waiting += self._cores(gap - plans[over])
            yield from (Gap(each, range(under + 1, over)) for each in closed)

    def _cores(self, gaps: BaseGeometry) -> list[shapely.Polygon]:
        """Less a hair all round. They then touch nothing beside them, and lose the spikes that an overlay leaves."""
        shrunk = shapely.buffer(self._without_slivers(gaps), -self.grain.blur / 2, join_style="mitre")
        return [core for each in shrunk for core in polygons_of(each)]

    def _without_slivers(self, shape: BaseGeometry) -> list[shapely.Polygon]:
        parts = np.array(polygons_of(shape), dtype=object)
        return list(parts[shapely.area(parts) > self.grain.blur * shapely.length(parts)])
