"""Turn a survey that is not IFC into elements: one for each member, and one for each part that is left over.

Together they are the same building, so that the new file can be analysed in its turn. A member is made of the
survey's own objects where it has some to itself. Otherwise it is its outline, extruded as far as the solid runs.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache, partial

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from bridge.job import Job, WallDamage
from bridge.writers import domes
from bridge.writers.ifc.shares import areas_in, pieces_by_part
from bridge.writers.scene.building import Building
from bridge.writers.scene.solids import Mesh, Range, lunes, placed, prisms
from bridge.writers.scene.stage import Stage, section_stage, wall_stage, weighed_breadth
from sections.blocks.identify import Member
from sections.cases.results import SectionResult
from sections.cutting.plane import Plane
from sections.model import Part, Role

MOSTLY = 0.7  # of an area: a part belongs to a member, or a member is made of its parts
WHOLLY = 0.99  # of a part's volume: the members stand for it


@dataclass(frozen=True, eq=False)
class MemberBody:
    result: SectionResult
    member: Member
    solids: Sequence[Mesh]


@dataclass(frozen=True, eq=False)
class Bodies:
    members: Sequence[MemberBody]
    walls: Sequence[tuple[WallDamage, Sequence[Mesh]]]
    rest: Sequence[Part]  # of the building, that no member stands for


def bodies_of(job: Job, building: Building) -> Bodies:
    replaced: dict[Part, float] = defaultdict(float)  # the share of each part that members stand for
    members = [body for result in job.sections for body in _member_bodies(result, building, replaced)]
    walls = []
    for wall in job.damage or ():
        guess = (-wall.thickness / 2, wall.thickness / 2)
        [breadth] = _breadths(wall_stage(wall, building), [wall.outline], building, [guess])
        walls.append((wall, placed(prisms(wall.outline, *breadth), wall.plane)))
    rest = [part for part in building.meshes if part.role is not Role.MASONRY or replaced[part] < WHOLLY]
    return Bodies([body for body in members if body.solids], [each for each in walls if each[1]], rest)


def _member_bodies(result: SectionResult, building: Building, replaced: dict[Part, float]) -> Iterator[MemberBody]:
    """Adds to `replaced` what each member stands for."""
    pieces, shapes = pieces_by_part(result), [member.shape for member in result.members]
    areas = {part: float(shapely.area(own).sum()) for part, own in pieces.items()}
    guesses = [weighed_breadth(result, member) for member in result.members]
    breadths = _breadths(section_stage(result, building), shapes, building, guesses)
    ends_of = cache(partial(_ends_of_prism, plane=result.bay.section.plane))
    for member, breadth in zip(result.members, breadths, strict=True):
        held = areas_in(member, pieces) if building.is_exact else {}
        inside = [part for part, area in held.items() if area > 0.9 * areas[part] and not replaced[part]]
        own = _in_bay([part for part in inside if part in building.meshes], result)
        if sum(held[part] for part in own) > MOSTLY * member.shape.area:
            replaced |= dict.fromkeys(own, 1.0)
            yield MemberBody(result, member, [building.meshes[part] for part in own])
            continue
        yield MemberBody(result, member, _extruded(result, member, breadth, building))
        for part, area in held.items():
            replaced[part] += _share_of_prism(ends_of(part), breadth) * area / areas[part]


def _in_bay(parts: list[Part], result: SectionResult) -> list[Part]:
    sweep, slack = result.bay.sweep, 0.02 * result.bay.width
    return [part for part in parts if np.abs(sweep.beyond(part.vertices)).max() < slack]


def _breadths(stage: Stage, shapes: list[BaseGeometry], building: Building, guesses: list[Range]) -> list[Range]:
    """Within the survey's solid if that is kept beside it, or else as broad as most of the shape is."""
    measured = stage.breadths(shapes, 0.0 if building.is_exact else 0.5, guesses)
    clipped = [(max(near, stage.strip[0]), min(far, stage.strip[1])) for near, far in measured]
    return [(near, far) if near < far else stage.strip for near, far in clipped]


def _extruded(result: SectionResult, member: Member, breadth: Range, building: Building) -> list[Mesh]:
    shapes, section = [member.shape], result.bay.section
    if section.joint_gap is not None and result.case:
        shapes = [result.case.assembly.blocks[block] & member.shape for block in member.blocks]
    sweeps = domes.sweeps(result.bay)
    if sweeps and not building.is_exact:
        return placed([solid for shape in shapes if shape.area for solid in lunes(shape, sweeps)], section.plane)
    if sweeps:  # the survey is kept, and may have no masonry where the mirror image of the cut is
        shapes = [domes.cut_half(shape) for shape in shapes if shape.area]
    solids = [solid for shape in shapes if shape.area for solid in prisms(shape, *breadth)]
    return placed(solids, section.plane)


def _share_of_prism(ends: Range | None, breadth: Range) -> float:
    """How much of a part's breadth an extruded member stands for. Nothing, unless it is an extrusion too."""
    if ends is None:
        return 0.0
    overlap = max(0.0, min(ends[1], breadth[1]) - max(ends[0], breadth[0]))
    return overlap / (ends[1] - ends[0])


def _ends_of_prism(part: Part, plane: Plane) -> Range | None:
    if not len(part.faces):
        return None
    corners = plane.to_frame(part.vertices)[part.faces]
    near, far = float(corners[..., 1].min()), float(corners[..., 1].max())
    facing = np.abs(np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])[:, 1])
    from_end = np.minimum((corners[..., 1] - near).max(axis=1), (far - corners[..., 1]).max(axis=1))
    between = from_end > 0.005 * (far - near)
    return (near, far) if near < far and facing[between].sum() < 0.005 * facing.sum() else None
