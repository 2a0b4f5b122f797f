"""Turn a survey that is not IFC into elements: one for each member, and one for each part that is left over.

Together they are the same building, so that the new file can be analysed in its turn. A member is made of the
survey's own objects where it has some to itself. Otherwise it is its outline, extruded as far as the solid runs.
"""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import shapely

from bridge.job import Job, WallDamage
from bridge.writers.scene.building import Building
from bridge.writers.scene.overlays import section_stage, wall_stage, weighed_breadth
from bridge.writers.scene.solids import Mesh, lunes, prisms
from bridge.writers.scene.stage import Range, Stage
from sections.cutting.plane import Plane
from sections.members.identify import Member
from sections.model import Part, Role
from sections.results import SectionResult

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
    members = []
    for result in job.sections:
        stage = section_stage(result, building)
        for member in result.members:
            own = [part for part in _own_parts(result, member, building) if not replaced[part]]
            if _area_in(member, own, result) > MOSTLY * member.shape.area:
                replaced |= dict.fromkeys(own, 1.0)
                members.append(MemberBody(result, member, [building.meshes[part] for part in own]))
                continue
            breadth = _breadth(stage, member.shape, building, weighed_breadth(result, member))
            members.append(MemberBody(result, member, _extruded(result, member, breadth, building)))
            for part in member.parts if building.is_exact else ():
                replaced[part] += _share_of_prism(part, result, member, breadth)
    walls = []
    for wall in job.damage or ():
        guess = (-wall.thickness / 2, wall.thickness / 2)
        solids = prisms(wall.outline, *_breadth(wall_stage(wall, building), wall.outline, building, guess))
        walls.append((wall, [solid.from_frame(wall.plane) for solid in solids]))
    rest = [part for part in building.meshes if part.role is not Role.MASONRY or replaced[part] < WHOLLY]
    return Bodies([body for body in members if body.solids], [each for each in walls if each[1]], rest)


def _own_parts(result: SectionResult, member: Member, building: Building) -> list[Part]:
    """Those that lie in this member and this bay."""
    near, far = result.bay.strip
    slack = 0.02 * result.bay.width

    def is_own(part: Part) -> bool:
        offsets = result.bay.section.plane.to_frame(part.vertices)[:, 1]
        inside = result.bay.dome is not None or (offsets.min() > near - slack and offsets.max() < far + slack)
        return inside and _area_in(member, [part], result) > 0.9 * _area(part, result)

    return [part for part in member.parts if building.is_exact and part in building.meshes and is_own(part)]


def _area(part: Part, result: SectionResult) -> float:
    return float(sum(piece.shape.area for piece in result.bay.section.pieces if piece.part is part))


def _area_in(member: Member, parts: Sequence[Part], result: SectionResult) -> float:
    shapes = [piece.shape for piece in result.bay.section.pieces if piece.part in parts]
    return float(shapely.area(shapely.intersection(member.shape, shapes)).sum()) if shapes else 0.0


def _breadth(stage: Stage, shape: shapely.Geometry, building: Building, guess: Range) -> Range:
    """Within the survey's solid if that is kept beside it, or else as broad as most of the shape is."""
    near, far = stage.breadth(shape, 0.0 if building.is_exact else 0.5, guess)
    near, far = max(near, stage.strip[0]), min(far, stage.strip[1])
    return (near, far) if near < far else stage.strip


def _extruded(result: SectionResult, member: Member, breadth: Range, building: Building) -> list[Mesh]:
    shapes, section = [member.shape], result.bay.section
    if section.joint_gap is not None and result.case:
        shapes = [result.case.assembly.blocks[block] & member.shape for block in member.blocks]
    revolved = result.bay.dome is not None and not building.is_exact
    solids = [
        solid for shape in shapes if shape.area for solid in (lunes(shape) if revolved else prisms(shape, *breadth))
    ]
    return [solid.from_frame(section.plane) for solid in solids]


def _share_of_prism(part: Part, result: SectionResult, member: Member, breadth: Range) -> float:
    """How much of a part the extruded member stands for. Nothing, unless the part is itself such an extrusion."""
    ends = _ends_of_prism(part, result.bay.section.plane)
    if ends is None:
        return 0.0
    overlap = max(0.0, min(ends[1], breadth[1]) - max(ends[0], breadth[0]))
    return overlap / (ends[1] - ends[0]) * _area_in(member, [part], result) / _area(part, result)


def _ends_of_prism(part: Part, plane: Plane) -> Range | None:
    if not len(part.faces):
        return None
    corners = plane.to_frame(part.vertices)[part.faces]
    near, far = float(corners[..., 1].min()), float(corners[..., 1].max())
    facing = np.abs(np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])[:, 1])
    from_end = np.minimum((corners[..., 1] - near).max(axis=1), (far - corners[..., 1]).max(axis=1))
    between = from_end > 0.005 * (far - near)
    return (near, far) if near < far and facing[between].sum() < 0.005 * facing.sum() else None
