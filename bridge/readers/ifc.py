"""Read an IFC model in its own frame. A map conversion is left alone, so that it is never applied twice."""

import os
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import suppress
from pathlib import Path
from typing import TypeAlias

import ifcopenshell
import ifcopenshell.geom
import ifcopenshell.util.placement
import ifcopenshell.util.unit
import numpy as np
import shapely

from bridge.readers import limits
from bridge.readers.ifc_files import name_warnings, parsed, step_text, unparsed
from bridge.readers.ifc_materials import substance_of
from bridge.readers.isolated import CrashError, isolated
from bridge.readers.roles import IGNORED_CLASSES, role_of_element
from bridge.readers.survey import UPRIGHT, ReadOptions, Survey
from sections.errors import InputError
from sections.geometry import Floats, Ints
from sections.model import Model, Part, Role

OVERLAY_TYPE = "Intrados overlay"
KERNELS = ("hybrid-cgal-simple-opencascade", "opencascade")  # the first is ten times faster, the second surer
CIRCLE_SEGMENTS = 128  # a chord then lies within 0.03 % of the radius of its arc
DEFLECTION = 0.001  # m

Element: TypeAlias = ifcopenshell.entity_instance


def read_ifc(path: Path, options: ReadOptions) -> Survey:
    text = step_text(path)
    meshes: dict[int, tuple[Floats, Ints]] = {}
    work = isolated(lambda: _trial(path, text, options))
    try:
        next(work)  # the file can be parsed without a crash; this process now parses it while the other meshes
    except CrashError as error:
        raise unparsed(path, str(error)) from error
    file = parsed(path, text)
    try:
        declared = float(ifcopenshell.util.unit.calculate_unit_scale(file))
        shaped, wanted = _elements(file, options)
    except (AttributeError, TypeError, RuntimeError, KeyError, IndexError) as error:
        raise unparsed(path, f"its units or elements are malformed: {error}") from error
    limits.check(path, len(wanted), limits.OBJECTS, "elements")
    with suppress(CrashError):
        for found in filter(None, work):
            meshes[found[0]] = found[1]
    for kernel in KERNELS[::-1]:
        meshes |= _meshes_despite_crashes(file, [each for each in wanted if each.id() not in meshes], kernel)
    limits.check(path, sum(len(faces) for _, faces in meshes.values()), limits.TRIANGLES, "triangles")
    scale, up = options.metres_per_unit or declared, options.up or "z"
    transform = UPRIGHT[up].T * scale / declared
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
    warnings += [
        f"An opening ({opening.GlobalId}) was not cut out of {each.is_a()} “{each.Name}” ({each.GlobalId}), so an "
        "arch may be missing there. Mend the opening in the model."
        for each in wanted
        if each.id() in meshes
        for opening in _uncut_openings(each, *meshes[each.id()], declared)
    ]
    warnings += name_warnings(path, [part.name for part in parts])
    model = Model(tuple(parts), thickness_m=options.thickness)
    return Survey(model, path, file.schema, scale, up, _notes(parts), tuple(warnings), file)


def _elements(file: ifcopenshell.file, options: ReadOptions) -> tuple[list[Element], list[Element]]:
    """All that have a shape, and those of them that are to be meshed."""
    shaped = [each for each in file.by_type("IfcProduct") if each.Representation and each.ObjectType != OVERLAY_TYPE]
    return shaped, [each for each in shaped if _is_wanted(each, options) and _has_body(each)]


def _trial(path: Path, text: bytes, options: ReadOptions) -> Iterator[tuple[int, tuple[Floats, Ints]] | None]:
    """None once the file is parsed or refused, then the meshes."""
    file = None
    with suppress(InputError):
        file = parsed(path, text)
    yield None
    if file:
        yield from _meshes(file, _elements(file, options)[1][: limits.OBJECTS], KERNELS[0])


def _meshes_despite_crashes(
    file: ifcopenshell.file, elements: Sequence[Element], kernel: str
) -> dict[int, tuple[Floats, Ints]]:
    """Halve the list until whatever crashes the library is alone."""
    meshes: dict[int, tuple[Floats, Ints]] = {}
    try:
        for number, mesh in isolated(lambda: _meshes(file, elements, kernel)) if elements else ():
            meshes[number] = mesh
    except CrashError:
        rest = [each for each in elements if each.id() not in meshes]
        for half in (rest[::2], rest[1::2]) if len(elements) > 1 else ():
            meshes |= _meshes_despite_crashes(file, half, kernel)
    return meshes


def _uncut_openings(element: Element, vertices: Floats, faces: Ints, unit: float) -> list[Element]:
    """The openings that have no shape, or whose extruded profile's middle is still inside the element."""
    uncut = []
    for relation in getattr(element, "HasOpenings", ()):
        opening = relation.RelatedOpeningElement
        # A damaged opening is one that could not have been cut.
        try:
            shapes = opening.Representation.Representations
            if any(each.RepresentationIdentifier == "Reference" for each in shapes):
                continue  # the element's own body has the hole already
            middle = _middle_of(opening, shapes[0].Items[0])
            if middle is not None and _is_inside(middle * unit, vertices[faces]):
                uncut.append(opening)
        except (AttributeError, TypeError, IndexError, ValueError, RuntimeError):
            uncut += [opening] if opening else []
    return uncut


def _middle_of(opening: Element, solid: Element) -> Floats | None:
    if not solid.is_a("IfcExtrudedAreaSolid"):
        return None
    profile = solid.SweptArea
    if profile.is_a("IfcParameterizedProfileDef"):
        corners = [profile.Position.Location.Coordinates if profile.Position else (0.0, 0.0)]
    elif profile.OuterCurve.is_a("IfcPolyline"):
        corners = [point.Coordinates[:2] for point in profile.OuterCurve.Points]
    elif profile.OuterCurve.is_a("IfcIndexedPolyCurve"):
        corners = [point[:2] for point in profile.OuterCurve.Points.CoordList]
    else:
        return None
    flat = shapely.Polygon(corners).point_on_surface().coords[0] if len(corners) > 2 else corners[0]
    direction = np.array(solid.ExtrudedDirection.DirectionRatios)
    local = np.array([*flat, 0.0]) + direction / np.linalg.norm(direction) * solid.Depth / 2
    placement = ifcopenshell.util.placement.get_local_placement(opening.ObjectPlacement)
    if solid.Position:
        placement = placement @ ifcopenshell.util.placement.get_axis2placement(solid.Position)
    return np.asarray(placement[:3, :3] @ local + placement[:3, 3])


def _is_inside(point: Floats, triangles: Floats) -> bool:
    """By the solid angle that the faces fill as seen from the point."""
    arms = triangles - point
    a, b, c = (arms / np.maximum(np.linalg.norm(arms, axis=2, keepdims=True), 1e-300)).transpose(1, 0, 2)
    angles = np.arctan2((np.cross(a, b) * c).sum(axis=1), 1 + (a * b + b * c + c * a).sum(axis=1))
    return bool(abs(angles.sum()) > 1.5 * np.pi)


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
        if len(faces) and np.abs(vertices).max() < limits.FURTHEST:
            yield shape.id, (vertices, faces.astype(np.int64))
        more = iterator.next()


def _notes(parts: Sequence[Part]) -> tuple[str, ...]:
    counts = Counter(part.role for part in parts)
    roles = ", ".join(f"{counts[role]} {role}" for role in Role if counts[role])
    return (f"Elements were given roles by class, material and name ({roles}); `intrados inspect` lists them.",)
