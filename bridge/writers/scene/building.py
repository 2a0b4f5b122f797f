"""The building as a viewer shows it: light enough to draw, and able to say where its faces are."""

from collections.abc import Sequence

import numpy as np

from bridge.writers.paths import numbered
from bridge.writers.scene.elevation import Elevation
from bridge.writers.scene.solids import Mesh, Range, boxes_of, merged, offsets_of
from sections.cutting.plane import Plane
from sections.geometry import Floats
from sections.model import Model, Part, Role

SHOWN = (Role.MASONRY, Role.FILL, Role.LOAD, Role.FRAME, Role.TIE)
MOST_TRIANGLES = 200_000
MOST_POINTS = 200_000
NO_FACES = np.empty((0, 3), np.int64)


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
        self._solids = list(self.meshes) if has_both_faces else []
        self._boxes = boxes_of([part.vertices for part in self._solids])

    def seen_from(self, plane: Plane, depth: Range) -> Elevation:
        """The parts that come between two offsets from a plane: as surveyed, if they are light enough."""
        near, far = offsets_of(self._boxes, plane)
        parts = [self._solids[index] for index in np.flatnonzero((far >= depth[0]) & (near <= depth[1]))]
        is_light = sum(len(part.faces) for part in parts) <= MOST_TRIANGLES
        meshes = [Mesh(part.vertices, part.faces) if is_light else self.meshes[part] for part in parts]
        whole = merged([Mesh(np.empty((0, 3)), NO_FACES), *meshes])
        owner, _ = numbered(np.array([len(mesh.faces) for mesh in meshes], np.int64))
        return Elevation(plane.to_frame(whole.vertices), whole.faces, owner)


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
