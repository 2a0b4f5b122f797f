"""Cut openings out of a meshed element. Manifold takes milliseconds for a wall, where the library takes a hundred."""

from collections.abc import Sequence
from itertools import chain

import numpy as np
from manifold3d import Manifold, ManifoldError, Mesh64, OpType

from sections.maths.geometry import Floats, Ints
from sections.survey.sampling import area_vectors

Mesh = tuple[Floats, Ints]

# An opening that is flush with a face may leave a film across itself. It is then cut a little larger.
FUZZ = 2e-5  # m
LEAST_FILM = 0.005  # m²


def with_holes(body: Mesh, openings: Sequence[Mesh]) -> Mesh | None:
    """None unless all are closed solids, and something is left."""
    middle = body[0].mean(axis=0)
    own = _solids(body[0] - middle, body[1])
    exact = [_solids(vertices - middle, faces) for vertices, faces in openings]
    swollen = [_solids(_swollen(vertices - middle, faces), faces) for vertices, faces in openings]
    if not all([own, *exact, *swollen]):
        return None
    vertices, faces = np.empty((0, 3)), np.empty((0, 3), np.int64)
    for solid in own:  # one by one, since they may overlap
        left, clean = (Manifold.batch_boolean([solid, *chain(*holes)], OpType.Subtract) for holes in (exact, swollen))
        has_film = left.genus() != clean.genus() or left.surface_area() > clean.surface_area() + LEAST_FILM
        mesh = (clean if has_film else left).as_original().simplify(FUZZ / 20).to_mesh64()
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
    normals = area_vectors(vertices[faces])
    normals /= np.linalg.norm(normals, axis=1, keepdims=True).clip(1e-300)
    squares, sums = np.tile(0.01 * np.eye(3), (len(vertices), 1, 1)), np.zeros((len(vertices), 3))
    np.add.at(squares, faces, (normals[:, :, None] * normals[:, None])[:, None])
    np.add.at(sums, faces, normals[:, None])
    return np.asarray(vertices + FUZZ * np.linalg.solve(squares, sums[..., None])[..., 0])
