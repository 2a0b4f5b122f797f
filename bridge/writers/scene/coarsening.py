"""Make a large survey light enough for a viewer."""

from collections.abc import Sequence

import numpy as np

from bridge.writers.scene.solids import Mesh


def coarsened(meshes: Sequence[Mesh], most: int) -> list[Mesh]:
    """The meshes on a grid that leaves them about `most` triangles in all."""
    cell = float(np.sqrt(3 * sum(map(_area, meshes)) / most)) or 1.0
    while True:
        meshes = [_clustered(mesh, cell) for mesh in meshes]
        count = sum(len(mesh.faces) for mesh in meshes)
        if count <= most:
            return meshes
        cell *= 1.1 * np.sqrt(count / most)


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
