"""Read a mesh, keeping its objects apart: they may be single stones."""

import io
import re
from pathlib import Path

import numpy as np
import trimesh

from bridge.readers import limits
from bridge.readers.frame import Declared
from bridge.readers.mesh_files import whole_file
from bridge.readers.scan import survey_of_mesh, survey_of_points
from bridge.readers.survey import ReadOptions, Survey
from sections.geometry import Floats, Ints
from sections.model import Part

UNITS = {b"millimet": 0.001, b"centimet": 0.01, b"met": 1.0, b"feet": 0.3048, b"inch": 0.0254}
UNIT_COMMENT = re.compile(
    rb"^# *(?:file )?units *[=:] *(millimet|centimet|met|feet|inch)", re.IGNORECASE | re.MULTILINE
)


def read_mesh(path: Path, options: ReadOptions) -> Survey:
    kind = path.suffix.lower().lstrip(".")
    data = whole_file(path)
    comment = UNIT_COMMENT.search(data[:2000])
    declared = Declared(UNITS[comment[1].lower()] if comment else None)
    if kind == "glb":
        declared = Declared(1.0, usual_up="y")
    scene = _scene(path, data, kind)
    del data
    limits.check(path, len(scene.graph.nodes_geometry), limits.OBJECTS, "objects")
    placed = [(str(node), scene.graph[node]) for node in scene.graph.nodes_geometry]
    triangles = sum(len(getattr(scene.geometry[key], "faces", ())) for _, (_, key) in placed)
    limits.check(path, triangles, limits.TRIANGLES, "triangles")
    parts, clouds, step = [], [], 0.0
    for name, (transform, key) in placed:
        shape = scene.geometry[key]
        if not isinstance(shape, trimesh.Trimesh | trimesh.PointCloud) or not len(shape.vertices):
            continue
        vertices, faces = np.asarray(shape.vertices), np.asarray(getattr(shape, "faces", ()), np.int64)
        if vertices.shape[1:] != (3,) or (len(faces) and not 0 <= faces.min() <= faces.max() < len(vertices)):
            raise limits.damaged(path, "its faces and vertices do not match")
        if len(faces):
            if not -limits.FURTHEST < vertices.min() <= vertices.max() < limits.FURTHEST:
                raise limits.damaged(path, "a coordinate is not a number, or is absurdly large")
            if kind in ("stl", "ply", "glb"):
                step = max(step, _rounding(vertices) * float(np.abs(transform[:3, :3]).max()))
            vertices, faces = _welded(vertices, faces)
        if not np.array_equal(transform, np.eye(4)):
            if not np.abs(transform).max() < limits.FURTHEST:
                raise limits.damaged(path, "a placement is not a number")
            vertices = vertices @ transform[:3, :3].T + transform[:3, 3]
        if len(faces):
            parts.append(Part("mesh" if name.startswith("geometry") else name, vertices, faces))
        else:
            clouds.append(vertices)
    del scene
    if parts:
        return survey_of_mesh(path, parts, declared, options, step)
    return survey_of_points(path, np.concatenate([np.empty((0, 3)), *clouds]), declared, options)


def _scene(path: Path, data: bytes, kind: str) -> trimesh.Scene:
    """Read from memory, so that no material, texture or address that the file names is ever opened."""
    settings = {"split_objects": True, "group_material": False} if kind == "obj" else {}
    try:
        with np.errstate(all="ignore"):
            return trimesh.load_scene(io.BytesIO(data), file_type=kind, process=False, skip_materials=True, **settings)
    except Exception as error:  # trimesh has no error of its own, and a damaged file can raise any
        raise limits.damaged(path, error) from error


def _welded(vertices: Floats, faces: Ints) -> tuple[Floats, Ints]:
    """One object without unused vertices, and with the copies of a vertex made one."""
    used = np.zeros(len(vertices), bool)
    used[faces] = True
    if not used.all():
        vertices, faces = vertices[used], (np.cumsum(used) - 1)[faces]
    if len(vertices) < 0.7 * len(faces):
        return vertices, faces
    # Equal vertices have equal keys, and so lie side by side once sorted.
    order = np.argsort((vertices - vertices[0]) @ [1.0, np.pi, np.e])
    new = np.zeros(len(order), bool)
    new[0] = True
    for axis in range(3):
        column = vertices[:, axis][order]
        new[1:] |= column[1:] != column[:-1]
    numbers = np.empty(len(order), np.int64)
    numbers[order] = np.cumsum(new) - 1
    return vertices[order[new]], numbers[faces]


def _rounding(vertices: Floats) -> float:
    """The step between neighbouring coordinates, if they were stored in 32 bits."""
    sample = vertices[:: 1 + len(vertices) // 1000]
    return float(np.spacing(np.float32(np.abs(sample).max()))) if np.all(sample == sample.astype(np.float32)) else 0.0
