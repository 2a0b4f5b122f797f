"""Plane geometry on arrays. A point of a section is (u, z): metres along the plane, and height."""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np
import shapely
from numpy.typing import NDArray
from shapely import Polygon
from shapely.geometry.base import BaseGeometry

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Bools = NDArray[np.bool_]
Point = tuple[float, float]

_QUARTER_TURN = np.array([-1.0, 1.0])
FEW_PAIRS = 10_000  # of a ray and an edge: to try them all is quicker than to index the edges


def as_point(values: Floats) -> Point:
    return float(values[0]), float(values[1])


def cross(first: Floats, second: Floats) -> Floats:
    """The moment of `second` at arm `first`, anticlockwise positive. Both are (..., 2)."""
    return first[..., 0] * second[..., 1] - first[..., 1] * second[..., 0]


def dot(first: Floats, second: Floats) -> Floats:
    return first[..., 0] * second[..., 0] + first[..., 1] * second[..., 1]


def length(vectors: Floats) -> Floats:
    return np.hypot(vectors[..., 0], vectors[..., 1])


def unit(vectors: Floats) -> Floats:
    return vectors / np.maximum(length(vectors), 1e-300)[..., None]


def left_of(vectors: Floats) -> Floats:
    """The vectors turned a quarter turn anticlockwise."""
    turned: Floats = vectors[..., ::-1] * _QUARTER_TURN
    return turned


def steepness_deg(vectors: Floats) -> Floats:
    """The angle to the horizontal, 0 to 90, whichever way the vectors point."""
    return np.degrees(np.arctan2(np.abs(vectors[..., 1]), np.abs(vectors[..., 0])))


def turn_deg(before: Floats, after: Floats) -> Floats:
    """The change of heading, positive to the left: at a convex corner of an outline."""
    return np.degrees(np.arctan2(cross(before, after), dot(before, after)))


def numbered(counts: Ints) -> tuple[Ints, Ints]:
    """For each item of groups that have these sizes: its group, and its place in the group."""
    group = np.repeat(np.arange(len(counts)), counts)
    return group, np.arange(len(group)) - np.repeat(np.cumsum(counts) - counts, counts)


def stations(path: Floats) -> Floats:
    """The distance along an (n, 2) path to each of its points."""
    return np.concatenate([[0.0], np.cumsum(length(np.diff(path, axis=0)))])


def along(path: Floats, distances: Floats) -> Floats:
    """The (m, 2) points at the given distances along a path."""
    known = stations(path)
    return np.column_stack([np.interp(distances, known, path[:, axis]) for axis in (0, 1)])


def polygons_of(shape: BaseGeometry) -> list[Polygon]:
    """The polygons in any geometry, without the stray lines and points that overlays leave."""
    if isinstance(shape, Polygon):
        return [] if shape.is_empty else [shape]
    if isinstance(shape, shapely.MultiPolygon):
        parts = shapely.get_geometry(shape, np.arange(shapely.get_num_geometries(shape)))
        return list(parts[~shapely.is_empty(parts)])
    parts = shapely.get_parts(shapely.get_parts(shape))
    return [part for part in parts if isinstance(part, Polygon) and not part.is_empty]


def tidied(shape: BaseGeometry, tolerance: float) -> BaseGeometry:
    """A valid shape of polygons alone, without the corners that lie within `tolerance` of a straight line."""
    simple = shape.simplify(tolerance)
    return as_one(polygons_of(simple if simple.is_valid else shapely.make_valid(simple)))


def as_one(polygons: Sequence[Polygon]) -> shapely.MultiPolygon:
    """As `MultiPolygon` would, without its look at each."""
    return shapely.multipolygons(polygons) if len(polygons) else shapely.MultiPolygon()


def rings_of(shape: BaseGeometry) -> list[Floats]:
    """Each boundary as (n, 2) points, the first not repeated, walked with the material on the left."""
    rings = shapely.get_rings(shapely.orient_polygons(polygons_of(shape)))
    return [shapely.get_coordinates(ring)[:-1] for ring in rings]


def edges_of(shape: BaseGeometry) -> Floats:
    """Every boundary edge, (m, 2, 2), with the material on its left."""
    return owned_edges(polygons_of(shape))[0]


def owned_edges(polygons: Sequence[Polygon]) -> tuple[Floats, Ints]:
    """The edges of several polygons, as `edges_of` gives them, and the polygon that each belongs to."""
    rings, polygon = shapely.get_rings(shapely.orient_polygons(np.asarray(polygons, dtype=object)), return_index=True)
    points, ring = shapely.get_coordinates(rings, return_index=True)
    joined = ring[:-1] == ring[1:]
    return path_edges(points)[joined], polygon[ring[:-1][joined]]


def triangles_of(shape: BaseGeometry) -> Floats:
    """(t, 3, 2): anticlockwise triangles that fill a shape, with no corners but its own."""
    triangles = shapely.orient_polygons(polygons_of(shapely.constrained_delaunay_triangles(shape)))
    return np.asarray(shapely.get_coordinates(triangles).reshape(-1, 4, 2)[:, :3])


def path_edges(path: Floats) -> Floats:
    return np.stack([path[:-1], path[1:]], axis=1)


class Obstacles:
    """Edges that stop rays."""

    def __init__(self, edges: Floats) -> None:
        self.edges = edges

    def cast(self, origins: Floats, directions: Floats, reach: float, skip: float = 0.0) -> tuple[Floats, Ints]:
        """How far each ray runs and which edge stops it: (inf, -1) if none does between `skip` and `reach`."""
        directions = np.broadcast_to(directions, origins.shape)
        distance, stopper = np.full(len(origins), np.inf), np.full(len(origins), -1, dtype=np.int64)
        going = np.arange(len(origins))
        # The box of a long slanting ray holds most of the edges, and most rays stop early.
        for step in (reach / 64, reach / 8, reach):
            if len(going) * len(self.edges) < FEW_PAIRS:
                ray, edge, step = going.repeat(len(self.edges)), np.tile(np.arange(len(self.edges)), len(going)), reach
            else:
                ends = origins[going] + step * directions[going]
                ray, edge = _tree_of(self).query(shapely.linestrings(np.stack([origins[going], ends], axis=1)))
                ray = going[ray]
            (x, y), (along_x, along_y) = (self.edges[edge, 0] - origins[ray]).T, directions[ray].T
            side_x, side_y = (self.edges[:, 1] - self.edges[:, 0])[edge].T
            with np.errstate(divide="ignore", invalid="ignore"):
                skew = along_x * side_y - along_y * side_x
                run, share = (x * side_y - y * side_x) / skew, (x * along_y - y * along_x) / skew
            hits = np.flatnonzero((run > skip) & (run <= step) & (share >= -1e-9) & (share <= 1 + 1e-9))
            # A ray that runs along an edge is not stopped by it.
            hits = hits[np.abs(skew[hits]) > 1e-12 * np.hypot(side_x[hits], side_y[hits])]
            hits = hits[np.argsort(run[hits], kind="stable")]
            rays, first = np.unique(ray[hits], return_index=True)
            distance[rays], stopper[rays] = run[hits[first]], edge[hits[first]]
            going = going[stopper[going] < 0]
            if step == reach or not len(going):
                break
        return distance, stopper


@lru_cache(8)  # a tree is ten times the size of its edges, and rays come at one set of them in bursts
def _tree_of(obstacles: Obstacles) -> shapely.STRtree:
    return shapely.STRtree(shapely.linestrings(obstacles.edges))


UP = np.array([0.0, 1.0])
RIGHT = np.array([1.0, 0.0])
