"""Cut openings out of a meshed element. Manifold takes milliseconds for a wall, where the library takes a hundred."""

from collections.abc import Sequence

import numpy as np
from manifold3d import Manifold, ManifoldError, Mesh64, OpType

from sections.maths.geometry import Floats, Ints

Mesh = tuple[Floats, Ints]

FUZZ = 2e-5  # m that an opening is swollen by, or one that is flush with a face would leave a film across itself


def with_holes(body: Mesh, openings: Sequence[Mesh]) -> Mesh | None:
    """None unless all are closed solids, and something is left."""
    middle = body[0].mean(axis=0)
    own = _solids(body[0] - middle, body[1])
    holes = [_solids(_swollen(vertices - middle, faces), faces) for vertices, faces in openings]
    if not own or not all(holes):
        return None
    vertices, faces = np.empty((0, 3)), np.empty((0, 3), np.int64)
    for solid in own:  # one by one, since they may overlap
        left = Manifold.batch_boolean([solid, *(each for hole in holes for each in hole)], OpType.Subtract)
        mesh = left.as_original().simplify(FUZZ / 20).to_mesh64()
        faces = np.vstack([faces, np.asarray(mesh.tri_verts, np.int64) + len(vertices)])
        vertices = np.vstack([vertices, mesh.vert_properties + middle])
    return (vertices, faces) if len(faces) else None


def _solids(vertices: Floats, faces: Ints) -> list[Manifold]:
    """None at all if any shell is open, or is a cavity."""
    mesh = Mesh64(np.ascontiguousarray(vertices), faces.astype(np.uint64))
    mesh.merge()
    try:
        shells = Manifold(mesh).decompose()
    except ManifoldError:
        return []
    return shells if all(each.volume() > 0 for each in shells) else []


def _swollen(vertices: Floats, faces: Ints) -> Floats:
    """Each vertex moves so that its faces come as near as they can to moving out by FUZZ."""
    normals = np.cross(*(vertices[faces[:, 1:]] - vertices[faces[:, :1]]).transpose(1, 0, 2))
    normals /= np.linalg.norm(normals, axis=1, keepdims=True).clip(1e-300)
    squares, sums = np.tile(0.01 * np.eye(3), (len(vertices), 1, 1)), np.zeros((len(vertices), 3))
    np.add.at(squares, faces, (normals[:, :, None] * normals[:, None])[:, None])
    np.add.at(sums, faces, normals[:, None])
    return np.asarray(vertices + FUZZ * np.linalg.solve(squares, sums[..., None])[..., 0])
