"""Outlines and meshes for tests, built from the descriptions of the reference shapes and not by the product."""

import numpy as np
import shapely
import trimesh
from shapely import Polygon, affinity, box


def ring(radius, thickness, start_deg=0.0, end_deg=180.0, facets=120, centre=(0.0, 0.0)):
    angles = np.radians(np.linspace(start_deg, end_deg, facets + 1))
    arc = np.column_stack([np.cos(angles), np.sin(angles)]).round(15)
    return Polygon(np.vstack([radius * arc, (radius + thickness) * arc[::-1]]) + centre)


def arch(span_m, rise_m, thickness_m, facets=120):
    """Round, or pointed with both centres on the springing line."""
    if abs(rise_m - span_m / 2) < 1e-9:
        return ring(span_m / 2, thickness_m, facets=facets)
    radius = (rise_m**2 + span_m**2 / 4) / span_m
    shift = radius - span_m / 2

    def curve(size):
        angles = np.linspace(0, np.arccos(shift / size), facets // 2 + 1)
        right = np.column_stack([size * np.cos(angles) - shift, size * np.sin(angles)])
        return np.vstack([right, right[-2::-1] * [-1, 1]])

    return Polygon(np.vstack([curve(radius), curve(radius + thickness_m)[::-1]]))


def mirrored(shape):
    return affinity.scale(shape, -1, 1, origin=(0, 0))


def united(*shapes):
    return shapely.union_all(shapes, grid_size=1e-9)


def portal(span_m, thickness_m, pier_width_m, pier_height_m):
    pier = box(span_m / 2, 0, span_m / 2 + pier_width_m, pier_height_m)
    return united(ring(span_m / 2, thickness_m, centre=(0, pier_height_m)), pier, mirrored(pier))


def arcade(bays, span_m, thickness_m, inner_pier_width_m, end_pier_width_m, pier_height_m):
    shapes, left = [box(-end_pier_width_m, 0, 0, pier_height_m)], 0.0
    for bay in range(bays):
        width = end_pier_width_m if bay == bays - 1 else inner_pier_width_m
        shapes.append(ring(span_m / 2, thickness_m, centre=(left + span_m / 2, pier_height_m)))
        shapes.append(box(left + span_m, 0, left + span_m + width, pier_height_m))
        left += span_m + width
    return united(*shapes)


def nave(
    span_m, rise_m, thickness_m, pier_width_m, pier_height_m,
    flyer_radius_m, flyer_thickness_m, buttress_width_m, pinnacle_height_m,
):  # fmt: skip
    face = span_m / 2 + pier_width_m
    foot = pier_height_m - 0.3 - flyer_radius_m - flyer_thickness_m
    back = face + flyer_radius_m + buttress_width_m
    side = united(
        box(span_m / 2, 0, face, pier_height_m),
        ring(flyer_radius_m, flyer_thickness_m, 0, 90, 60, (face, foot)),
        box(face + flyer_radius_m, 0, back, foot),
        box(back - 0.7, foot, back, foot + pinnacle_height_m),
    )
    return united(affinity.translate(arch(span_m, rise_m, thickness_m), 0, pier_height_m), side, mirrored(side))


def voussoirs(radius, thickness, count, half_embrace_deg=90.0, facets=8):
    angles = np.linspace(90 - half_embrace_deg, 90 + half_embrace_deg, count + 1)
    return [ring(radius, thickness, angles[index], angles[index + 1], facets) for index in range(count)]


def prism(outline, near=0.0, far=1.0):
    """A closed mesh of an (x, z) outline between two values of y."""
    meshes = []
    for polygon in shapely.get_parts(outline):
        triangles = shapely.orient_polygons(shapely.get_parts(shapely.constrained_delaunay_triangles(polygon)))
        corners = shapely.get_coordinates(triangles).reshape(-1, 4, 2)[:, :3].reshape(-1, 2)
        points, faces = np.unique(corners, axis=0, return_inverse=True)
        mesh = trimesh.creation.extrude_triangulation(points, faces.reshape(-1, 3), far - near)
        mesh.vertices = mesh.vertices[:, [0, 2, 1]] * [1, -1, 1] + [0, far, 0]
        meshes.append(mesh)
    return trimesh.util.concatenate(meshes)


def revolved(profile, facets=48):
    """A closed mesh of an (r, z) outline swept round the z axis."""
    return trimesh.creation.revolve(np.array(shapely.orient_polygons(profile).exterior.coords), sections=facets)


def placed(mesh, turn_deg=0.0, shift=(0, 0, 0), scale=1.0, mirror=False):
    moved = mesh.copy()
    moved.apply_transform(np.diag([-scale if mirror else scale, scale, scale, 1]))
    moved.apply_transform(trimesh.transformations.rotation_matrix(np.radians(turn_deg), [0, 0, 1]))
    moved.apply_translation(shift)
    return moved


def save_obj(path, *meshes, names=()):
    """One object for each mesh."""
    lines, count = [], 0
    for index, mesh in enumerate(meshes):
        lines.append(f"o {names[index] if index < len(names) else f'part{index}'}")
        lines += [f"v {x:.9f} {y:.9f} {z:.9f}" for x, y, z in mesh.vertices]
        lines += [f"f {a} {b} {c}" for a, b, c in mesh.faces + count + 1]
        count += len(mesh.vertices)
    path.write_text("\n".join(lines) + "\n", encoding="utf-8")
    return path


def coursed_wall(courses, length=4.0, height=1.75):
    """Stones from the ground up. Lengths are in stones, and a negative one is a gap."""
    stones = []
    for level, course in enumerate(courses):
        edges = np.concatenate([[0], np.cumsum(np.abs(course))]) * length
        stones += [
            box(edges[k], level * height, edges[k + 1], (level + 1) * height)
            for k, size in enumerate(course)
            if size > 0
        ]
    return stones
