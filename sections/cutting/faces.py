"""From loose segments to the solid faces that they bound."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
import shapely
from shapely import Polygon
from shapely.geometry.base import BaseGeometry

from sections.cutting.slicing import Slicer, Trace
from sections.geometry import Floats, Point, as_point, cross, length, polygons_of
from sections.model import Part, Role

WIDEST_GAP = 0.05  # of the height: a wider hole in a surface is not closed by guesswork


@dataclass(frozen=True, eq=False)
class Piece:
    """One solid face of the cut, and the part that it came from."""

    part: Part
    shape: Polygon


@dataclass(frozen=True)
class Gap:
    """A hole in a surface, closed with a straight line."""

    start: Point
    end: Point


@dataclass(frozen=True, eq=False)
class Faces:
    pieces: tuple[Piece, ...]
    gaps: tuple[Gap, ...] = ()
    assumptions: tuple[str, ...] = ()
    missing: str | None = None  # what the survey lacks here, and the option that supplies it


def cut_faces(slicer: Slicer, offset: float, *roles: Role) -> Faces:
    """The solid faces of the parts with these roles, on the plane at `offset`."""
    pieces: list[Piece] = []
    gaps: list[Gap] = []
    for role in roles:
        open_traces = []
        for trace in slicer.traces(offset, role):
            options = (_without_doubles(trace.segments), trace.segments)
            closed = next((segments for segments in options if not len(_loose_ends(segments))), None)
            if closed is None:
                open_traces.append(trace)
            else:
                pieces += [Piece(trace.part, cell) for cell in _solid_cells(closed)]
        if open_traces:
            # A surface may be shared among several objects, and close only when they are taken together.
            segments = np.concatenate([trace.segments for trace in open_traces])
            bridges = _bridges(_loose_ends(segments), WIDEST_GAP * slicer.height)
            largest = max(open_traces, key=_extent).part
            pieces += [Piece(largest, cell) for cell in _solid_cells(np.concatenate([segments, bridges]))]
            gaps += [Gap(as_point(a), as_point(b)) for a, b in bridges if length(b - a) > 2 * slicer.tolerance]
    return Faces(tuple(piece for piece in pieces if piece.shape.area > slicer.tolerance**2), tuple(gaps))


def unite(shapes: Iterable[BaseGeometry], gap: float) -> BaseGeometry:
    """The union of the shapes, with cracks narrower than `gap` closed and corners kept sharp."""
    shapes = list(shapes)
    if len(shapes) == 1:
        return shapes[0]
    swollen = shapely.union_all(shapely.buffer(shapes, gap / 2, join_style="mitre", mitre_limit=8))
    return shapely.MultiPolygon(polygons_of(swollen.buffer(-gap / 2, join_style="mitre", mitre_limit=8)))


def _extent(trace: Trace) -> float:
    return float(length(trace.segments[:, 1] - trace.segments[:, 0]).sum())


def _as_complex(points: Floats) -> np.typing.NDArray[np.complex128]:
    return np.ascontiguousarray(points).view(np.complex128).ravel()


def _without_doubles(segments: Floats) -> Floats:
    ends = np.sort(_as_complex(segments).reshape(-1, 2), axis=1)
    order = np.lexsort(ends.T)
    return segments[order[np.append(True, np.any(ends[order[1:]] != ends[order[:-1]], axis=1))]]


def _loose_ends(segments: Floats) -> Floats:
    points, counts = np.unique(_as_complex(segments), return_counts=True)
    return points[counts % 2 == 1].view(np.float64).reshape(-1, 2)


def _bridges(ends: Floats, widest: float) -> Floats:
    """Pair the loose ends, nearest first, as (m, 2, 2) segments."""
    points = shapely.points(ends)
    first, second = shapely.STRtree(points).query(points, predicate="dwithin", distance=widest)
    first, second = first[first < second], second[first < second]
    free, pairs = set(range(len(ends))), []
    for index in np.argsort(length(ends[first] - ends[second]), kind="stable"):
        pair = [first[index], second[index]]
        if free.issuperset(pair):
            free.difference_update(pair)
            pairs.append(ends[pair])
    return np.array(pairs).reshape(-1, 2, 2)


def _solid_cells(segments: Floats) -> list[Polygon]:
    """The cells that the segments enclose and that lie in the solid: by winding number where the faces
    agree on which side is out, so that overlapping shells unite, and by parity where they do not."""
    segments = segments[np.any(segments[:, 0] != segments[:, 1], axis=1)]
    if len(segments) < 3:
        return []
    lines = shapely.line_merge(shapely.multilinestrings(shapely.linestrings(segments)))
    if lines.geom_type == "LineString" and lines.is_ring:
        return [Polygon(lines)]
    cells = polygons_of(shapely.polygonize([shapely.union_all(lines)]))
    oriented = np.array_equal(np.sort(_as_complex(segments[:, 0])), np.sort(_as_complex(segments[:, 1])))
    solid = []
    for cell, point in zip(cells, shapely.get_coordinates(shapely.point_on_surface(cells)), strict=True):
        above = segments[..., 1] > point[1]
        spanning = above[:, 0] != above[:, 1]
        rising = np.where(above[spanning, 1], 1, -1)
        to_the_right = cross(segments[spanning, 0] - point, segments[spanning, 1] - point) * rising > 0
        if rising[to_the_right].sum() if oriented else to_the_right.sum() % 2:
            solid.append(cell)
    # A surface that is listed twice, but split into other triangles, cancels itself.
    return solid or polygons_of(shapely.build_area(shapely.union_all(lines)))
