"""Apply what a study says about the masonry: roles, weights, supports and joints."""

from collections.abc import Sequence
from dataclasses import replace
from fnmatch import fnmatchcase

import numpy as np

from bridge.study.masonry import ElementEntry, MasonryEntries
from sections.cutting.overrule import with_joints, with_support
from sections.cutting.planning import Bay
from sections.cutting.supports import SupportKind
from sections.errors import InputError
from sections.model import Model, Part, Role
from sections.stability.actions import Material

KPA_PER_MPA = 1000.0


def with_roles(model: Model, study: MasonryEntries) -> Model:
    parts = list(model.parts)
    own_weight = set()
    for number, entry in enumerate(study.element, 1):
        matched = [index for index, part in enumerate(parts) if _matches(entry, part)]
        if not matched:
            raise InputError(
                f"[[element]] {number} matches nothing: no element has the name or GlobalId “{entry.match}”. "
                "`intrados inspect` lists the names."
            )
        for index in matched:
            if entry.role and entry.role != "ignored" and not len(parts[index].faces):
                raise InputError(
                    f"[[element]] {number} gives a role to “{parts[index].name}”, which has no solid body. "
                    "Narrow the match, or export the element with its geometry."
                )
            if entry.role:
                parts[index] = replace(parts[index], role=Role(entry.role), role_reason="the study says so")
            if entry.unit_weight_kN_m3:
                parts[index] = _weighing(parts[index], entry.unit_weight_kN_m3)
                own_weight.add(index)
    if weight := study.material.unit_weight_kN_m3:
        general = [index for index, part in enumerate(parts) if part.role is Role.MASONRY and index not in own_weight]
        for index in general:
            parts[index] = _weighing(parts[index], weight)
    return replace(model, parts=tuple(parts))


def named_in(study: MasonryEntries, name: str, element_id: str) -> bool:
    """Whether the study gives an element a part to play, so that a reader must not skip it."""
    probe = Part(name, np.empty((0, 3)), np.empty((0, 3), np.int64), element_id=element_id)
    return any(entry.role not in (None, "ignored") and _matches(entry, probe) for entry in study.element)


def material_of(study: MasonryEntries) -> Material:
    strength = study.material.compressive_strength_MPa
    return Material(study.material.friction, strength * KPA_PER_MPA if strength else np.inf)


def with_supports_and_joints(bays: Sequence[Bay], study: MasonryEntries) -> list[Bay]:
    bays = list(bays)
    for number, entry in enumerate(study.support, 1):
        used = False
        for index, bay in enumerate(bays):
            u, offset, z = bay.section.plane.to_frame(np.array(entry.at))
            if bay.strip[0] - 1e-6 <= offset <= bay.strip[1] + 1e-6:
                kind = None if entry.kind == "none" else SupportKind(entry.kind)
                if section := with_support(bay.section, np.array([u, z]), kind):
                    bays[index], used = replace(bay, section=section), True
        if not used:
            target = "a support that was found" if entry.kind == "none" else "a face of the masonry"
            raise InputError(f"[[support]] {number} at {entry.at} is not on {target} in any section. Move it onto one.")
    if study.joints.use != "auto":
        bays = [replace(bay, section=with_joints(bay.section, own=study.joints.use == "model")) for bay in bays]
    return bays


def _matches(entry: ElementEntry, part: Part) -> bool:
    return entry.match in (part.element_id, part.name) or fnmatchcase(part.name.casefold(), entry.match.casefold())


def _weighing(part: Part, unit_weight: float) -> Part:
    return replace(part, unit_weight=unit_weight, weight_source="the study")
