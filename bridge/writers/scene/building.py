"""The building as a viewer shows it: light enough to draw, and able to say where its faces are."""

from collections.abc import Sequence

import numpy as np

from bridge.writers.scene.solids import Mesh, merged
from sections.cutting.plane import Plane
from sections.geometry import Floats, Ints, cross
from sections.model import Model, Part, Role

SHOWN = (Role.MASONRY, Role.FILL, Role.LOAD, Role.FRAME, Role.TIE)
MOST_TRIANGLES = 200_000
MOST_POINTS = 200_000
NO_FACES = np.empty((0, 3), np.int64)
OFF_EDGE = np.array([0.37e-6, 0.91e-6])  # m: keeps a ray off the edge that two triangles share


class Building:
    """`is_exact` if `meshes` are the survey's own triangles, and they are all that was analysed."""

    def __init__(self, model: Model) -> None:
        self.clouds = [_thinned(part.cloud.points) for part in model.having(*SHOWN) if part.cloud]
        parts = [part for part in model.having(*SHOWN) if len(part.faces) and not part.cloud]
        meshes = [Mesh(part.vertices, part.faces) for part in parts]
        is_light = sum(len(mesh.faces) for mesh in meshes) <= MOST_TRIANGLES
        has_both_faces = not model.one_faced and model.thickness_m is None
        self.is_exact = is_light and has_both_faces and not self.clouds
        pairs = zip(parts, meshes if is_light else _coarsened(meshes), strict=True)
        self.meshes: dict[Part, Mesh] = {part: mesh for part, mesh in pairs if len(mesh.faces)}
        solids = list(self.meshes.values()) if has_both_faces else []
        self._whole = merged([Mesh(np.empty((0, 3)), NO_FACES), *solids])
        self._owner = np.repeat(np.arange(len(solids)), np.array([len(mesh.faces) for mesh in solids], np.int64))

    def seen_from(self, plane: Plane) -> "Elevation":
        return Elevation(plane.to_frame(self._whole.vertices)[self._whole.faces], self._owner)


class Elevation:
    """The building's triangles in a plane's frame, for rays that run square to the plane."""

    def __init__(self, corners: Floats, owner: Ints) -> None:
        sides = corners[:, 1:, ::2] - corners[:, :1, ::2]
        facing = np.abs(cross(sides[:, 0], sides[:, 1])) > 1e-12
        self._corners, self._owner = corners[facing], owner[facing]
        self._low, self._high = self._corners.min(axis=1), self._corners.max(axis=1)

    def depths(self, points: Floats, clearance: float) -> Floats:
        """(n, 2): the offsets at which the solid ends in front of and behind each (u, z) point.

        A gap narrower than `clearance` does not end it. Both are NaN for a point in the open air.
        """
        depths = np.full((len(points), 2), np.nan)
        ray, offset, step = self._crossings(points + OFF_EDGE)
        order = np.lexsort((offset - step * clearance / 2, ray))
        ray, offset, inside = ray[order], offset[order], np.cumsum(step[order])
        leaves = np.flatnonzero(inside == 0)
        enters = np.concatenate([[0], leaves + 1])[:-1].astype(np.int64)
        holds = (offset[enters] <= clearance / 2) & (offset[leaves] >= -clearance / 2)
        depths[ray[enters[holds]]] = np.column_stack([offset[enters[holds]], offset[leaves[holds]]])
        return depths

    def _crossings(self, points: Floats) -> tuple[Ints, Floats, Ints]:
        """Each meeting of a ray with a part: the ray, the offset, and 1 on the way in or -1 on the way out."""
        ray, face = self._candidates(points)
        arms = self._corners[face][..., ::2] - points[ray, None]
        areas = cross(np.roll(arms, -1, axis=1), np.roll(arms, -2, axis=1))
        shares = areas / areas.sum(axis=1, keepdims=True)
        hit = (shares >= 0).all(axis=1)
        ray, face, sign = ray[hit], face[hit], np.sign(areas[hit].sum(axis=1)).astype(np.int64)
        offset = (shares[hit] * self._corners[face, :, 1]).sum(axis=1)
        order = np.lexsort((offset, self._owner[face], ray))
        ray, offset, sign = ray[order], offset[order], sign[order]
        pairs = ray * (1 + self._owner.max(initial=0)) + self._owner[face[order]]
        _, first, group, size = np.unique(pairs, return_index=True, return_inverse=True, return_counts=True)
        # Normals tell in from out if they balance. If not, meetings alternate, and an odd last one is dropped.
        rank = np.arange(len(ray)) - first[group]
        step = np.where(np.bincount(group, sign)[group] == 0, sign * sign[first][group], 1 - 2 * (rank % 2))
        paired = rank < (size - size % 2)[group]
        return ray[paired], offset[paired], step[paired]

    def _candidates(self, points: Floats) -> tuple[Ints, Ints]:
        """The pairs of a point and a triangle whose box holds it."""
        order = np.argsort(points[:, 0])
        first = np.searchsorted(points[order, 0], self._low[:, 0])
        counts = np.searchsorted(points[order, 0], self._high[:, 0]) - first
        face = np.repeat(np.arange(len(counts)), counts)
        ray = order[np.arange(len(face)) - np.repeat(np.cumsum(counts) - counts - first, counts)]
        level = (self._low[face, 2] <= points[ray, 1]) & (points[ray, 1] <= self._high[face, 2])
        return ray[level], face[level]


def _thinned(points: Floats) -> Mesh:
    return Mesh(points[:: 1 + len(points) // MOST_POINTS], NO_FACES)


def _coarsened(meshes: Sequence[Mesh]) -> list[Mesh]:
    """The meshes on a grid that leaves them about `MOST_TRIANGLES` in all."""
    cell = float(np.sqrt(3 * sum(map(_area, meshes)) / MOST_TRIANGLES)) or 1.0
    while True:
        meshes = [_clustered(mesh, cell) for mesh in meshes]
        count = sum(len(mesh.faces) for mesh in meshes)
        if count <= MOST_TRIANGLES:
            return meshes
        cell *= 1.1 * np.sqrt(count / MOST_TRIANGLES)


def _area(mesh: Mesh) -> float:
    """From a sample of the faces."""
    corners = mesh.vertices[mesh.faces[:: 1 + len(mesh.faces) // 20_000]]
    normals = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
    return float(np.linalg.norm(normals, axis=1).mean()) / 2 * len(mesh.faces)


def _clustered(mesh: Mesh, cell: float) -> Mesh:
    """One vertex for all in each cell of a grid, at their mean."""
    if len(mesh.faces) <= 12:
        return mesh if np.ptp(mesh.vertices, axis=0).max() > cell else Mesh(mesh.vertices, mesh.faces[:0])
    key = np.zeros(len(mesh.vertices), np.int64)
    for column in mesh.vertices.T:
        place = ((column - column.min()) / cell).astype(np.int64)
        key = key * (place.max() + 1) + place
    _, cluster, sizes = np.unique(key, return_inverse=True, return_counts=True)
    vertices = np.column_stack([np.bincount(cluster, column) / sizes for column in mesh.vertices.T])
    a, b, c = (cluster.astype(np.int32)[column] for column in mesh.faces.T)
    kept = (a != b) & (b != c) & (c != a)
    return Mesh(vertices, np.column_stack([a[kept], b[kept], c[kept]]).astype(np.int64))
