"""Read an IFC model in its own frame. A map conversion is left alone, so that it is never applied twice."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

import ifcopenshell
import ifcopenshell.util.unit
import numpy as np

from bridge.readers import limits
from bridge.readers.frame import POSSIBLE_HEIGHTS, WORKABLE_HEIGHTS, settle_unit, size_warnings
from bridge.readers.ifc_cutting import Mesh
from bridge.readers.ifc_elements import Element, has_body, may_be_structure, why_absent
from bridge.readers.ifc_files import lost_entities, name_warnings, parsed, step_text, unparsed
from bridge.readers.ifc_meshing import MALFORMED, meshes_of
from bridge.readers.ifc_openings import uncut_openings
from bridge.readers.ifc_parts import Sorted, sorted_elements
from bridge.readers.isolated import CrashError, isolated
from bridge.readers.survey import UPRIGHT, ReadOptions, Survey
from sections.errors import InputError
from sections.maths.parallel import begin_each
from sections.model import Model, Role, Unread
from sections.recognition.sheets import least_weight, sheets_among, thickened
from sections.survey.capping import capped

OVERLAY_TYPE = "Intrados overlay"


def read_ifc(path: Path, options: ReadOptions) -> Survey:
    text = step_text(path)
    try:
        list(isolated(lambda: _trial(path, text)))
    except CrashError as error:
        raise unparsed(path, str(error)) from error
    file = parsed(path, text)
    try:
        return _survey(path, text, file, options)
    except MALFORMED as error:
        raise unparsed(path, "its units, elements or properties are malformed") from error


def _survey(path: Path, text: bytes, file: ifcopenshell.file, options: ReadOptions) -> Survey:
    declared = float(ifcopenshell.util.unit.calculate_unit_scale(file))
    if not 0 < declared < limits.FURTHEST:
        raise unparsed(path, "its unit of length has no size")
    absences, wanted = _elements(path, file, options)
    lost = lost_entities(path, text, file)
    meshes = meshes_of(file, wanted)
    limits.check(path, sum(len(faces) for _, faces in meshes.values()), limits.TRIANGLES, "triangles")
    holed = [each for each in wanted if each.id() in meshes and getattr(each, "HasOpenings", None)]
    uncut = begin_each(lambda each: _uncut_warnings(each, meshes[each.id()], declared), holed)
    up = options.up or "z"

    def sorted_at(scale: float) -> Sorted:
        transform = UPRIGHT[up].T * scale / declared
        return sorted_elements(file, absences, {key: (at @ transform, faces) for key, (at, faces) in meshes.items()})

    found = sorted_at(stated := options.metres_per_unit or declared)
    scale, doubts = _believed_unit(Model(tuple(found.parts)), stated, is_given=bool(options.metres_per_unit))
    found = _without_sheets(found if scale == stated else sorted_at(scale), options.thickness)
    warnings = [*doubts, *found.warnings, *filter(None, [lost])]
    warnings += [warning for own in uncut() for warning in own]
    warnings += name_warnings(path, [part.name for part in found.parts])
    model = Model(tuple(found.parts), thickness_m=options.thickness)
    return Survey(
        model, path, file.schema, scale, up, tuple(found.assumptions), tuple(warnings), file, tuple(found.unread)
    )


def _uncut_warnings(element: Element, mesh: Mesh, unit: float) -> list[str]:
    return [
        f"An opening ({opening.GlobalId}) was not cut out of {element.is_a()} “{element.Name}” ({element.GlobalId}), "
        "so an arch may be missing there. Mend the opening in the model."
        for opening in uncut_openings(element, *mesh, unit)
    ]


def _believed_unit(model: Model, stated: float, *, is_given: bool) -> tuple[float, list[str]]:
    """The file's unit is set aside only if nothing could be done in it. `model` is read in the `stated` one."""
    if not (masonry := model.having(Role.MASONRY)):
        return stated, []
    height = float(np.ptp(model.vertices(Role.MASONRY)[:, 2]))
    if height > POSSIBLE_HEIGHTS[1]:  # a stray element far below the rest says nothing of the unit
        height = max(float(np.ptp(part.vertices[:, 2])) for part in masonry)
    if not height:
        return stated, []
    if is_given or WORKABLE_HEIGHTS[0] < height < WORKABLE_HEIGHTS[1]:
        return stated, size_warnings(height, "With the --units given" if is_given else "In the unit that it declares")
    scale, _, doubts = settle_unit(height / stated, stated, None)
    return scale, doubts


def _without_sheets(found: Sorted, thickness: float | None) -> Sorted:
    """Beside solids, masonry that is only a surface is given the user's thickness, or else is left out."""
    found.parts = capped(found.parts)
    model = Model(tuple(found.parts))
    sheets = sheets_among(model)
    if len(sheets) == len(model.having(Role.MASONRY)):
        return found  # it is read as any survey of one face is
    middle = model.vertices(Role.MASONRY).mean(axis=0)
    for sheet in sheets:
        index, opening = found.parts.index(sheet), f"“{sheet.name}” ({sheet.element_id}) is only a surface"
        if thickness:
            found.parts[index] = thickened(sheet, thickness, middle)
            found.assumptions.append(
                f"{opening}, taken as the inner face of masonry {thickness:g} m thick (--thickness)."
            )
        else:
            found.parts[index] = replace(sheet, role=Role.IGNORED, role_reason="only a surface")
            reason = f"{opening}, so its thickness is not known. Give it with --thickness METRES, or model a solid."
            found.warnings.append(reason)
            found.unread.append(
                Unread(reason, sheet.vertices[sheet.vertices[:, 2].argmax()], sheet.element_id, least_weight(sheet))
            )
    return found


def _elements(
    path: Path, file: ifcopenshell.file, options: ReadOptions
) -> tuple[Mapping[Element, str | None], list[Element]]:
    """All that have a shape, each with any reason why it is not there, and those that are to be meshed."""
    shaped = [each for each in file.by_type("IfcProduct") if each.Representation and each.ObjectType != OVERLAY_TYPE]
    limits.check(path, sum(may_be_structure(each) for each in shaped), limits.OBJECTS, "elements")
    absences = {
        each: None if options.wanted and options.wanted(each.Name or each.is_a(), each.GlobalId) else why_absent(each)
        for each in shaped
    }
    return absences, [each for each, absence in absences.items() if not absence and has_body(each)]


def _trial(path: Path, text: bytes) -> Iterator[None]:
    """Show that the file can be parsed, or refused, without a crash."""
    with suppress(InputError):
        parsed(path, text)
    yield
