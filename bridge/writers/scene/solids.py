"""Closed triangle meshes, built in a plane's frame (u, w, z) with their faces pointing outward."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np
import shapely
from shapely import Polygon
from shapely.geometry.base import BaseGeometry

from sections.cutting.plane import Plane
from sections.geometry import Floats, Ints, dot, left_of, polygons_of, rings_of, unit

TUBE_SIDES = 4
PIN_SIDES = 10
FACETS_IN_A_HALF_TURN = 24


@dataclass(frozen=True, eq=False)
class Mesh:
    vertices: Floats  # (n, 3)
    faces: Ints  # (m, 3), with none for a cloud of points

    def from_frame(self, plane: Plane) -> "Mesh":
        """The mesh in the survey frame."""
        behind = self.vertices[:, 1:2] * np.array([*plane.normal, 0.0])
        return Mesh(plane.to_survey(self.vertices[:, ::2]) + behind, self.faces)


def merged(meshes: Sequence[Mesh]) -> Mesh:
    starts = np.cumsum([0, *(len(mesh.vertices) for mesh in meshes)])
    faces = [mesh.faces + start for mesh, start in zip(meshes, starts, strict=False)]
    return Mesh(np.concatenate([mesh.vertices for mesh in meshes]), np.concatenate(faces))


def triangles_of(shape: BaseGeometry) -> Floats:
    """(t, 3, 2), anticlockwise, with no corners but the shape's own."""
    triangles = shapely.orient_polygons(shapely.get_parts(shapely.constrained_delaunay_triangles(shape)))
    return np.asarray(shapely.get_coordinates(triangles)).reshape(-1, 4, 2)[:, :3]


def prisms(shape: BaseGeometry, near: float, far: float) -> list[Mesh]:
    """Each polygon of a (u, z) shape, extruded between two offsets."""
    solids = []
    for points, edges, cap in map(_profile, _sound_polygons(shape)):
        layers = np.stack([np.insert(points, 1, offset, axis=1) for offset in (near, far)])
        solids.append(_swept(layers, edges, cap))
    return solids


def lunes(shape: BaseGeometry) -> list[Mesh]:
    """Each side of a (u, z) shape, swept through half a turn about u = 0."""
    left, bottom, right, top = shape.bounds
    reach = max(-left, right)
    solids = []
    for side in (-1, 1):
        half = shape & shapely.box(side * 1e-3 * reach, bottom, side * 2 * reach, top)
        angles = side * np.linspace(-np.pi / 2, np.pi / 2, FACETS_IN_A_HALF_TURN + 1)[:, None]
        for points, edges, cap in map(_profile, _sound_polygons(half)):
            u, z = points.T
            layers = np.stack(np.broadcast_arrays(u * np.cos(angles), u * np.sin(angles), z), axis=-1)
            solids.append(_swept(layers, edges, cap))
    return solids


def tube(path: Floats, radii: Floats | float, offsets: Floats | float = 0.0) -> Mesh:
    """A rod along an (n, 2) path in which no point repeats its neighbour. Radii and offsets may vary along it."""
    runs = unit(np.diff(path, axis=0))
    before, after = np.vstack([runs[:1], runs]), np.vstack([runs, runs[-1:]])
    heading = unit(before + 1.001 * after)  # unequal, so that a path that doubles back still has a heading
    mitre = left_of(heading) / np.maximum(dot(heading, after), 0.5)[:, None]
    across, behind = np.insert(mitre, 1, 0.0, axis=1)[:, None], np.array([0.0, 1.0, 0.0])
    circle, edges, cap = _regular(TUBE_SIDES)
    rims = circle[:, :1] * across + circle[:, 1:] * behind
    centres = np.insert(path, 1, offsets, axis=1)
    return _swept(centres[:, None] + np.reshape(radii, (-1, 1, 1)) * rims, edges, cap)


def pin(centre: Floats, radius: float, near: float, far: float) -> Mesh:
    """A round bar through a (u, z) point, square to the plane."""
    circle, edges, cap = _regular(PIN_SIDES)
    layers = np.stack([np.insert(centre + radius * circle, 1, offset, axis=1) for offset in (near, far)])
    return _swept(layers, edges, cap)


def _sound_polygons(shape: BaseGeometry) -> list[Polygon]:
    polygons = polygons_of(shapely.make_valid(shapely.remove_repeated_points(shape)))
    return [polygon for polygon in polygons if polygon.area > 1e-7 * polygon.length**2]


def _profile(polygon: Polygon) -> tuple[Floats, Ints, Ints]:
    """A polygon's points, its (e, 2) edges with the material on their left, and its (t, 3) triangles."""
    rings, corners = rings_of(polygon), triangles_of(polygon).reshape(-1, 2)
    starts, ends = np.concatenate(rings), np.concatenate([np.roll(ring, -1, axis=0) for ring in rings])
    points, index = np.unique(np.concatenate([starts, ends, corners]), axis=0, return_inverse=True)
    index = index.ravel()
    return points, index[: 2 * len(starts)].reshape(2, -1).T, index[2 * len(starts) :].reshape(-1, 3)


@cache
def _regular(sides: int) -> tuple[Floats, Ints, Ints]:
    """The profile of a regular polygon in the unit circle."""
    index = np.arange(sides)
    angles = 2 * np.pi * index / sides
    fan = np.column_stack([np.zeros(sides - 2, np.int64), index[1:-1], index[2:]])
    return np.column_stack([np.cos(angles), np.sin(angles)]), np.column_stack([index, np.roll(index, -1)]), fan


def _swept(layers: Floats, edges: Ints, cap: Ints) -> Mesh:
    """The solid through (k, n, 3) copies of a profile. The cap's triangles face back from the first."""
    count, size = layers.shape[:2]
    start, end = (edges + size * np.arange(count - 1)[:, None, None]).reshape(-1, 2).T
    sides = [np.column_stack([start, start + size, end]), np.column_stack([end, start + size, end + size])]
    return Mesh(layers.reshape(-1, 3), np.concatenate([cap, *sides, cap[:, ::-1] + size * (count - 1)]))
