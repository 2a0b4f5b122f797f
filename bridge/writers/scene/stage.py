"""Place lines and shapes of one plane on the building, where they can be seen."""

from collections.abc import Sequence

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from bridge.writers.scene.building import Building
from bridge.writers.scene.solids import Mesh, lunes, pin, prisms, triangles_of, tube
from sections.cutting.plane import Plane
from sections.geometry import Bools, Floats, along, length, stations

Range = tuple[float, float]
EVERYWHERE = (-np.inf, np.inf)
MOST_SAMPLES = 400  # along one line


class Stage:
    """All solids come back in the survey frame.

    `radius` is that of a line. `strip` holds the offsets that belong to the plane, and `reach` those at which its
    lines may be repeated on a face.
    """

    def __init__(
        self, building: Building, plane: Plane, radius: float, strip: Range, reach: Range = EVERYWHERE
    ) -> None:
        self.plane, self.radius, self.strip, self.reach = plane, radius, strip, reach
        self.skin = 0.4 * radius  # how far a tint stands proud of the stone
        self._elevation = building.seen_from(plane)

    def tint(self, shape: BaseGeometry, guess: Range, *, revolved: bool = False) -> list[Mesh]:
        """A coat round the masonry that a shape cuts."""
        coat = shape.buffer(self.skin, join_style="mitre", mitre_limit=2).simplify(self.skin / 3)
        return self._placed(
            lunes(coat) if revolved else prisms(coat, *self._proud(self.breadth(shape, 0.2, guess), self.skin))
        )

    def breadth(self, shape: BaseGeometry, quantile: float, guess: Range) -> Range:
        """The offsets between which the solid runs on, behind all but that share of the shape.

        `guess` is the answer where the survey has no solid to measure, as in a point cloud.
        """
        corners = triangles_of(shapely.make_valid(shape))
        points = corners[:: 1 + len(corners) // MOST_SAMPLES].mean(axis=1)
        depths = self._elevation.depths(points, self.skin)
        depths = depths[~np.isnan(depths[:, 0])]
        if not len(depths):
            return guess
        near, far = float(np.quantile(depths[:, 0], 1 - quantile)), float(np.quantile(depths[:, 1], quantile))
        return (near, far) if far - near > self.skin else (-self.skin, self.skin)

    def lines(self, paths: Sequence[Floats], gauge: float = 1.0) -> list[Mesh]:
        """Rods in the plane itself."""
        return self._placed([tube(path, gauge * self.radius) for path in self._tidy(paths)])

    def arrow(self, path: Floats) -> list[Mesh]:
        tail, tip = path[0], path[-1]
        size = float(length(tip - tail))
        if size < 0.1 * self.radius:
            return []
        neck = 1 - min(0.5, 8 * self.radius / size)
        points = tail + np.array([[0], [0.99 * neck], [neck], [1]]) * (tip - tail)
        return self._placed([tube(points, self.radius * np.array([1, 1, 3, 0.1]))])

    def lines_on_faces(self, paths: Sequence[Floats]) -> list[Mesh]:
        """Copies of buried lines, moved square to the plane until they leave the stone on either side."""
        paths = self._tidy(paths)
        marks = [stations(path) for path in paths]
        samples = [self._samples(corners) for corners in marks]
        points = [along(path, distances) for path, distances in zip(paths, samples, strict=True)]
        depths = self._elevation.depths(np.concatenate([np.empty((0, 2)), *points]), 4 * self.radius)
        depths_by_path = np.split(depths, np.cumsum([len(each) for each in points]))
        proud = self.skin + 0.8 * self.radius
        solids = []
        for corners, distances, line, faces in zip(marks, samples, points, depths_by_path, strict=False):
            buried = ~np.isnan(faces[:, 0])
            if buried.mean() < 0.25:
                continue
            for side, sign in enumerate((-1, 1)):
                offsets = np.interp(distances, distances[buried], faces[buried, side]) + sign * proud
                solids += self._runs(line, offsets, np.isin(distances, corners))
        return self._placed(solids)

    def pins(self, points: Floats, inward: Floats) -> list[Mesh]:
        """Bars through the masonry at (n, 2) points, each as long as the solid is at its point of `inward`."""
        depths = np.nan_to_num(self._elevation.depths(inward, 4 * self.radius))
        ends = [self._proud((near, far), self.skin + 3 * self.radius) for near, far in depths]
        return self._placed([pin(point, 2.2 * self.radius, *end) for point, end in zip(points, ends, strict=True)])

    def _proud(self, faces: Range, margin: float) -> Range:
        """Just past each face of the solid, or to the end of the strip where the solid runs on."""
        near = faces[0] - margin if faces[0] > self.strip[0] - margin else self.strip[0]
        far = faces[1] + margin if faces[1] < self.strip[1] + margin else self.strip[1]
        return (near, far) if near < far else (-margin, margin)

    def _samples(self, corners: Floats) -> Floats:
        """Distances along a path: its corners, and enough between them to follow the faces."""
        step = max(2 * self.radius, corners[-1] / MOST_SAMPLES)
        counts = np.ceil(np.diff(corners) / step).astype(int)
        spans = zip(corners, corners[1:], counts, strict=False)
        return np.concatenate([*(np.linspace(*span, endpoint=False) for span in spans), corners[-1:]])

    def _runs(self, line: Floats, offsets: Floats, is_corner: Bools) -> list[Mesh]:
        """Rods along the stretches of a line in which the face is within reach and has no step."""
        within = (offsets > self.reach[0]) & (offsets < self.reach[1])
        slopes = np.diff(offsets) / length(np.diff(line, axis=0))
        breaks = (np.abs(slopes) > 2) | ~within[:-1] | ~within[1:]
        needed = is_corner | np.concatenate([[True], np.abs(np.diff(slopes)) > 0.01, [True]])
        runs = [run for run in np.split(np.arange(len(line)), np.flatnonzero(breaks) + 1) if len(run) > 1]
        runs = [run[needed[run] | (run == run[0]) | (run == run[-1])] for run in runs]
        return [tube(line[run], self.radius, offsets[run]) for run in runs]

    def _tidy(self, paths: Sequence[Floats]) -> list[Floats]:
        """The paths without the points, or the whole paths, that are too small to see."""
        lines = [shapely.LineString(path) for path in paths if len(path) > 1 and np.isfinite(path).all()]
        simple = [shapely.get_coordinates(line.simplify(0.05 * self.radius)) for line in lines]
        distinct = [path[np.diff(stations(path), prepend=-np.inf) > 0.01 * self.radius] for path in simple]
        return [path for path in distinct if len(path) > 1]

    def _placed(self, solids: Sequence[Mesh]) -> list[Mesh]:
        return [solid.from_frame(self.plane) for solid in solids]
