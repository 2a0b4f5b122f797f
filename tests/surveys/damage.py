"""Spoil a clean mesh in the ways that scans are spoilt."""

import numpy as np
import trimesh


def fine(mesh, edge=0.25):
    return trimesh.Trimesh(*trimesh.remesh.subdivide_to_size(mesh.vertices, mesh.faces, edge, max_iter=20))


def keeping(mesh, faces):
    return trimesh.Trimesh(mesh.vertices, mesh.faces[faces], process=False)


def noisy(mesh, chance):
    return trimesh.Trimesh(mesh.vertices + chance.normal(0, 0.005, mesh.vertices.shape), mesh.faces, process=False)


def holed(mesh, chance):
    return keeping(mesh, chance.random(len(mesh.faces)) > 0.02)


def without_underside(mesh, chance=None):
    return keeping(mesh, mesh.triangles[..., 2].max(axis=1) > mesh.bounds[0, 2] + 1e-6)


def flipped_and_doubled(mesh, chance):
    faces = np.where(chance.random((len(mesh.faces), 1)) < 0.3, mesh.faces[:, ::-1], mesh.faces)
    return trimesh.Trimesh(mesh.vertices, np.vstack([faces, faces[chance.random(len(faces)) < 0.1]]), process=False)


def with_debris(mesh, chance):
    places = mesh.bounds[1] + chance.uniform(1, 3, (6, 3))
    return trimesh.util.concatenate([mesh, *(trimesh.creation.box([0.15] * 3).apply_translation(at) for at in places)])


def with_surroundings(mesh, chance=None):
    """Level ground, and a house seen from outside."""
    (west, south, level), (east, north, _) = mesh.bounds
    corners = [[x, y, level] for x in (west - 6, east + 14) for y in (south - 6, north + 6)]
    ground = fine(trimesh.Trimesh(corners, [[0, 2, 3], [0, 3, 1]]), 1.0)
    house = trimesh.creation.box(bounds=[[east + 4, south - 3, level], [east + 11, south + 4, level + 6]])
    return trimesh.util.concatenate([mesh, ground, fine(without_underside(house), 1.0)])


def ruined(mesh, chance):
    for spoil in (without_underside, with_debris, with_surroundings, noisy, holed, flipped_and_doubled):
        mesh = spoil(mesh, chance)
    return mesh


def scanned(mesh, count, chance):
    points, _ = trimesh.sample.sample_surface(mesh, count, seed=int(chance.integers(1000)))
    return points + chance.normal(0, 0.003, points.shape)
