"""Read an IFC model in its own frame. A map conversion is left alone, so that it is never applied twice."""

import os
from collections import Counter
from collections.abc import Iterator, Sequence
from pathlib import Path

import ifcopenshell
import ifcopenshell.geom
import ifcopenshell.util.unit
import numpy as np

from bridge.readers.ifc_materials import substance_of
from bridge.readers.roles import IGNORED_CLASSES, role_of_element
from bridge.readers.survey import UPRIGHT, ReadOptions, Survey
from sections.errors import InputError
from sections.geometry import Floats, Ints
from sections.model import Model, Part, Role

OVERLAY_TYPE = "Intrados overlay"
KERNELS = ("hybrid-cgal-simple-opencascade", "opencascade")  # the first is ten times faster, the second surer
CIRCLE_SEGMENTS = 128  # a chord then lies within 0.03 % of the radius of its arc
DEFLECTION = 0.001  # m


def read_ifc(path: Path, options: ReadOptions) -> Survey:
    file = _open(path)
    declared = float(ifcopenshell.util.unit.calculate_unit_scale(file))
    scale, up = options.metres_per_unit or declared, options.up or "z"
    transform = UPRIGHT[up].T * scale / declared
    shaped = [each for each in file.by_type("IfcProduct") if each.Representation and each.ObjectType != OVERLAY_TYPE]
    wanted = [each for each in shaped if _is_wanted(each, options) and _has_body(each)]
    meshes: dict[int, tuple[Floats, Ints]] = {}
    for kernel in KERNELS:
        meshes |= dict(_meshes(file, [each for each in wanted if each.id() not in meshes], kernel))
    parts = []
    for element in shaped:
        name = element.Name or element.is_a()
        if element.id() not in meshes:
            reason = (
                f"{element.is_a()} is not structure" if any(map(element.is_a, IGNORED_CLASSES)) else "no solid body"
            )
            parts.append(
                Part(name, np.empty((0, 3)), np.empty((0, 3), np.int64), Role.IGNORED, reason, element.GlobalId)
            )
            continue
        vertices, faces = meshes[element.id()]
        substance = substance_of(element)
        part = Part(
            name,
            vertices @ transform,
            faces,
            Role.MASONRY,
            "",
            element.GlobalId,
            substance.unit_weight,
            substance.source,
        )
        words = f"{name} {element.ObjectType or ''} {getattr(element, 'PredefinedType', None) or ''}"
        parts.append(role_of_element(part, element.is_a, words, substance.stuff))
    warnings = [
        f"{each.is_a()} “{each.Name}” ({each.GlobalId}) could not be meshed, and is left out."
        for each in wanted
        if each.id() not in meshes
    ]
    return Survey(Model(tuple(parts)), path, file.schema, scale, up, _notes(parts), tuple(warnings), file)


def _open(path: Path) -> ifcopenshell.file:
    with path.open("rb") as stream:
        head = stream.read(4096)
        stream.seek(max(0, path.stat().st_size - 4096))
        tail = stream.read()
    if b"ISO-10303-21" not in head:
        raise InputError(f"{path.name} is not an IFC file: it lacks the ISO-10303-21 header. Export it again as IFC.")
    if b"END-ISO-10303-21" not in tail:
        raise InputError(f"{path.name} is cut short: its closing line is missing. Export or copy it again.")
    try:
        return ifcopenshell.open(path, format=".ifc")
    except (ifcopenshell.Error, RuntimeError) as error:
        raise InputError(
            f"{path.name} cannot be parsed ({error}). Export it again as IFC2X3, IFC4 or IFC4X3."
        ) from error


def _is_wanted(element: ifcopenshell.entity_instance, options: ReadOptions) -> bool:
    asked_for = options.wanted is not None and options.wanted(element.Name or element.is_a(), element.GlobalId)
    return asked_for or not any(map(element.is_a, IGNORED_CLASSES))


def _has_body(element: ifcopenshell.entity_instance) -> bool:
    drawings = ("Axis", "FootPrint", "Annotation", "Box", "Profile", "CoG", "Clearance", "Lighting", "SurveyPoints")
    return any(each.RepresentationIdentifier not in drawings for each in element.Representation.Representations)


def _meshes(
    file: ifcopenshell.file, elements: Sequence[ifcopenshell.entity_instance], kernel: str
) -> Iterator[tuple[int, tuple[Floats, Ints]]]:
    """Each element's id and its triangles in metres, with its openings cut out."""
    if not elements:
        return
    settings = ifcopenshell.geom.settings()
    settings.set("use-world-coords", True)
    settings.set("no-normals", True)
    settings.set("circle-segments", CIRCLE_SEGMENTS)
    settings.set("mesher-linear-deflection", DEFLECTION)
    threads = min(4, os.cpu_count() or 1)
    iterator = ifcopenshell.geom.iterator(settings, file, threads, include=list(elements), geometry_library=kernel)
    more = iterator.initialize()
    while more:
        shape = iterator.get()
        vertices = np.frombuffer(shape.geometry.verts_buffer, np.float64).reshape(-1, 3)
        faces = np.frombuffer(shape.geometry.faces_buffer, np.int32).reshape(-1, 3)
        if len(faces):
            yield shape.id, (vertices, faces.astype(np.int64))
        more = iterator.next()


def _notes(parts: Sequence[Part]) -> tuple[str, ...]:
    counts = Counter(part.role for part in parts)
    roles = ", ".join(f"{counts[role]} {role}" for role in Role if counts[role])
    return (f"Elements were given roles by class, material and name ({roles}); `intrados inspect` lists them.",)
