"""Read a mesh, keeping its objects apart: they may be single stones."""

from pathlib import Path

import numpy as np
import trimesh

from bridge.readers.frame import settle_frame
from bridge.readers.roles import role_of_object
from bridge.readers.survey import UPRIGHT, ReadOptions, Survey
from sections.errors import InputError
from sections.geometry import Floats, Ints
from sections.model import Model, Part


def read_mesh(path: Path, options: ReadOptions) -> Survey:
    kind = path.suffix.lower().lstrip(".")
    objects = _objects(path, kind)
    frame = settle_frame([(vertices, faces) for _, vertices, faces in objects], kind, options)
    transform = UPRIGHT[frame.up].T * frame.metres_per_unit
    parts = tuple(role_of_object(Part(name, vertices @ transform, faces)) for name, vertices, faces in objects)
    rounding = max(_rounding(vertices) for _, vertices, _ in objects) * frame.metres_per_unit
    model = Model(parts, rounding)
    return Survey(model, path, kind.upper(), frame.metres_per_unit, frame.up, frame.assumptions, frame.warnings)


def _objects(path: Path, kind: str) -> list[tuple[str, Floats, Ints]]:
    settings = {"split_objects": True, "group_material": False} if kind == "obj" else {}
    try:
        with path.open("rb") as stream:
            scene = trimesh.load_scene(stream, file_type=kind, process=False, skip_materials=True, **settings)
    except (ValueError, IndexError, KeyError, TypeError, AssertionError, ImportError, AttributeError) as error:
        raise InputError(f"{path.name} is not a whole {kind.upper()} file ({error}). Export it again.") from error
    objects = []
    for node in scene.graph.nodes_geometry:
        transform, name = scene.graph[node]
        mesh = scene.geometry[name]
        if isinstance(mesh, trimesh.Trimesh) and len(mesh.faces):
            vertices = np.asarray(mesh.vertices) @ transform[:3, :3].T + transform[:3, 3]
            objects.append((str(node) if str(node) != path.name else "mesh", vertices, np.asarray(mesh.faces)))
    if not objects or not all(np.isfinite(vertices).all() for _, vertices, _ in objects):
        raise InputError(f"{path.name} holds no usable triangles: it may be cut short. Export it again as a mesh.")
    return objects


def _rounding(vertices: Floats) -> float:
    """The step between neighbouring coordinates, if they were stored in 32 bits."""
    sample = vertices[:1000]
    return float(np.spacing(np.float32(np.abs(sample).max()))) if np.all(sample == sample.astype(np.float32)) else 0.0
