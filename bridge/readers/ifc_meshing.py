"""The triangles of IFC elements, from a geometry library that a bad element can crash."""

from collections.abc import Iterator, Sequence
from contextlib import suppress

import ifcopenshell
import ifcopenshell.geom
import ifcopenshell.util.element
import ifcopenshell.util.unit
import numpy as np

from bridge.readers import limits
from bridge.readers.ifc_cutting import Mesh, with_holes
from bridge.readers.ifc_elements import Element
from bridge.readers.ifc_openings import has_its_holes, openings_of
from bridge.readers.isolated import CrashError, isolated
from sections.maths.parallel import each_of

KERNELS = ("hybrid-cgal-simple-opencascade", "opencascade")  # the first is ten times faster, the second surer
# From IfcOpenShell 0.9 on. It keeps the faces with holes that Open CASCADE loses, but its own cuts cannot be trusted.
FOR_FACES = "hybrid-cgal-simple-manifold-opencascade"
CIRCLE_SEGMENTS = 128  # a chord then lies within 0.03 % of the radius of its arc
DEFLECTION = 0.001  # m
LOT, MOST_LOTS = 30, 12  # the elements that one process meshes
MALFORMED = (
    AttributeError,
    TypeError,
    RuntimeError,
    KeyError,
    IndexError,
    ZeroDivisionError,
)  # as the library shows it


def meshes_of(file: ifcopenshell.file, elements: Sequence[Element]) -> dict[int, Mesh]:
    """By element number, for all that can be meshed."""
    count = min(1 + len(elements) // LOT, MOST_LOTS)
    lots = each_of(lambda lot: _until_a_crash(file, elements[lot::count]), range(count), is_slow=True)
    meshes = {number: mesh for lot in lots for number, mesh in lot.items()}
    for kernel in KERNELS[::-1]:
        meshes |= _despite_crashes(file, [each for each in elements if each.id() not in meshes], kernel)
    return meshes


def _until_a_crash(file: ifcopenshell.file, elements: Sequence[Element]) -> dict[int, Mesh]:
    meshes: dict[int, Mesh] = {}
    with suppress(CrashError):
        meshes.update(isolated(lambda: _quickly(file, elements)))
    return meshes


def _despite_crashes(file: ifcopenshell.file, elements: Sequence[Element], kernel: str) -> dict[int, Mesh]:
    """Halve the list until whatever crashes the library is alone."""
    meshes: dict[int, Mesh] = {}
    try:
        for number, mesh in isolated(lambda: _meshed(file, elements, kernel, False)) if elements else ():
            meshes[number] = mesh
    except CrashError:
        rest = [each for each in elements if each.id() not in meshes]
        for half in (rest[::2], rest[1::2]) if len(elements) > 1 else ():
            meshes |= _despite_crashes(file, half, kernel)
    return meshes


def _quickly(file: ifcopenshell.file, elements: Sequence[Element]) -> Iterator[tuple[int, Mesh]]:
    """Each element's id and its triangles in metres. The library cuts only the openings that `with_holes` cannot."""
    holed = [each for each in elements if _has_only_its_own_openings(each)]
    faceted = [each for each in holed if _is_faceted(each)]
    bodies: dict[int, Mesh] = {}
    with suppress(RuntimeError):
        bodies.update(_meshed(file, faceted, FOR_FACES, True))
    bodies.update(_meshed(file, [each for each in holed if each.id() not in bodies], KERNELS[0], True))
    # In a Reference View, the openings of a tessellated body only say where its holes are.
    is_reference = "ReferenceView" in str(file.header.file_description.description)
    unit, done = ifcopenshell.util.unit.calculate_unit_scale(file), dict[int, Mesh]()
    for each in faceted if is_reference else ():
        if (body := bodies.get(each.id())) and has_its_holes(each, *body, unit):
            done[each.id()] = body
    left = [each for each in holed if each.id() in bodies and each.id() not in done]
    holes = dict(_meshed(file, [hole for each in left for hole in openings_of(each)], KERNELS[0], True))
    for each in left:
        own = [holes[hole.id()] for hole in openings_of(each) if hole.id() in holes]
        if len(own) == len(openings_of(each)) and (mesh := with_holes(bodies[each.id()], own)):
            done[each.id()] = mesh
    yield from done.items()
    yield from _meshed(file, [each for each in elements if each.id() not in done], KERNELS[0], False)


def _has_only_its_own_openings(element: Element) -> bool:
    """The layers of a wall have that wall's too."""
    with suppress(*MALFORMED):
        whole = ifcopenshell.util.element.get_aggregate(element)
        return bool(openings_of(element)) and not (whole and whole.is_a("IfcElement"))
    return False


def _is_faceted(element: Element) -> bool:
    with suppress(*MALFORMED):
        return any(each.RepresentationType == "Tessellation" for each in element.Representation.Representations)
    return False


def _meshed(
    file: ifcopenshell.file, elements: Sequence[Element], kernel: str, is_cut: bool
) -> Iterator[tuple[int, Mesh]]:
    if not elements:
        return
    settings = ifcopenshell.geom.settings()
    settings.set("use-world-coords", True)
    settings.set("no-normals", True)
    settings.set("disable-opening-subtractions", is_cut)
    settings.set("circle-segments", CIRCLE_SEGMENTS)
    settings.set("mesher-linear-deflection", DEFLECTION)
    # The library's own threads mostly wait for each other.
    iterator = ifcopenshell.geom.iterator(settings, file, 1, include=list(elements), geometry_library=kernel)
    more = iterator.initialize()
    while more:
        shape = iterator.get()
        vertices = np.frombuffer(shape.geometry.verts_buffer, np.float64).reshape(-1, 3)
        faces = np.frombuffer(shape.geometry.faces_buffer, np.int32).reshape(-1, 3)
        if len(faces) and np.abs(vertices).max() < limits.FURTHEST:
            yield shape.id, (vertices, faces.astype(np.int64))
        more = iterator.next()
