"""What a section's drawing shows, in metres and in no particular format."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from weakref import WeakKeyDictionary

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from bridge.writers import wording
from bridge.writers.drawing.view import Bounds
from sections.case import Case
from sections.findings import Finding, Mark
from sections.geometry import Floats, cross, left_of, length, polygons_of, unit
from sections.members.identify import Member
from sections.results import SectionResult
from sections.stability.state import Hinge, Mechanism, State

MOVEMENT = 0.07  # of the section's height: how far the fastest point of a mechanism is drawn to move
GREATEST_TURN = 0.16  # radians: beyond this, a small rotation drawn to scale visibly swells the block


@dataclass(frozen=True, eq=False)
class Reaction:
    """The resultant of one support on the masonry."""

    name: str
    point: Floats
    force: Floats  # kN along u and z

    @property
    def figures(self) -> list[str]:
        """Both components, to the precision of the resultant."""
        return [f"{value:z.{wording.decimals(float(length(self.force)))}f}" for value in self.force]


def reactions(case: Case, state: State) -> list[Reaction]:
    """From left to right. A support under several stones has several joints, and still one reaction."""
    joints = np.flatnonzero([joint.is_support for joint in case.assembly.joints])
    middles = case.assembly.joint_ends[joints].mean(axis=1)
    supports = shapely.STRtree([shapely.LineString(support.path) for support in case.section.supports])
    owners = supports.nearest(shapely.points(middles))
    found = []
    for number, owner in enumerate(sorted(set(owners), key=lambda each: middles[owners == each, 0].mean())):
        points, forces = state.points[joints[owners == owner]], state.vectors[joints[owners == owner]]
        force, point = forces.sum(axis=0), np.average(points, axis=0, weights=length(forces) + 1e-300)
        if length(force) > 1e-6 * case.takeoff.weight:
            point = point - left_of(force) * cross(points - point, forces).sum() / (force @ force)
            found.append(
                Reaction(_reaction_name(number), point, np.where(np.abs(force) < 1e-5 * length(force), 0.0, force))
            )
        else:
            found.append(Reaction(_reaction_name(number), middles[owners == owner].mean(axis=0), np.zeros(2)))
    return found


def _reaction_name(index: int) -> str:
    """Ra to Rz, then Raa. R1 is a retaining wall."""
    rounds, letter = divmod(index, 26)
    return (_reaction_name(rounds - 1) if rounds else "R") + chr(ord("a") + letter)


def crack(state: State, hinge: Hinge, mouth: float) -> Floats:
    """A wedge from the hinge to the face that opens, where it is `mouth` wide. It never leaves the joint."""
    run = hinge.point - hinge.crack
    tip = hinge.crack + unit(run) * min(float(length(run)), state.assembly.joints[hinge.joint].length)
    side = left_of(unit(run)) * mouth / 2
    return np.array([tip, hinge.crack + side, hinge.crack - side])


@dataclass(frozen=True, eq=False)
class Displaced:
    """A mechanism after a small movement, with the blocks that move as one united."""

    still: list[BaseGeometry]
    moving: list[BaseGeometry]
    hinges: Floats  # (h, 2)
    sliding: Floats  # (s, 2, 2)


_DISPLACED: WeakKeyDictionary[Mechanism, Displaced] = WeakKeyDictionary()


def displaced(case: Case, mechanism: Mechanism) -> Displaced:
    """Worked out once, for the report, the SVG and the DXF."""
    if mechanism not in _DISPLACED:
        _DISPLACED[mechanism] = _displace(case, mechanism)
    return _DISPLACED[mechanism]


def _displace(case: Case, mechanism: Mechanism) -> Displaced:
    assembly, height = case.assembly, case.section.height
    corners, owners = shapely.get_coordinates(assembly.blocks, return_index=True)
    shifts, spins = mechanism.velocities[:, :2], mechanism.velocities[:, 2]
    speeds = length(shifts[owners] + spins[owners, None] * left_of(corners - assembly.centroids[owners]))
    amount = min(MOVEMENT * height / max(speeds.max(), 1e-12), GREATEST_TURN / max(np.abs(spins).max(), 1e-12))
    at_middle = shifts + spins[:, None] * left_of(assembly.centroids.mean(axis=0) - assembly.centroids)
    motions = np.round(np.column_stack([at_middle / height, spins]) * amount, 4) + 0.0
    bodies = defaultdict(list)
    for block, motion in enumerate(motions.tolist()):
        bodies[tuple(motion)].append(block)

    def moved(points: Floats, block: int) -> Floats:
        return mechanism.moved(points, block, assembly.centroids[block], amount)

    still, moving = list[BaseGeometry](), list[BaseGeometry]()
    for motion, blocks in bodies.items():
        body = _welded([assembly.blocks[block] for block in blocks], case)
        (moving if any(motion) else still).append(shapely.transform(body, lambda xy, b=blocks[0]: moved(xy, b)))
    block_at = dict(assembly.links[:, :2].tolist())
    hinges = [moved(hinge.point, block_at[hinge.joint]) for hinge in mechanism.hinges]
    sliding = [moved(assembly.joint_ends[joint], block_at[joint]) for joint in mechanism.sliding]
    return Displaced(still, moving, np.reshape(hinges, (-1, 2)), np.reshape(sliding, (-1, 2, 2)))


def _welded(blocks: Sequence[BaseGeometry], case: Case) -> BaseGeometry:
    if case.section.joint_gap is not None:
        return shapely.GeometryCollection(list(blocks))  # real stones stay visible
    return shapely.union_all(blocks).buffer(1e-5 * case.section.height, join_style="mitre")


def label_point(member: Member) -> Floats:
    """A point inside the member, near its middle but off the crown of an arch, where hinges gather."""
    body = max(polygons_of(member.shape), key=lambda polygon: polygon.area)
    if member.span:
        left, bottom, right, top = body.bounds
        x = left + 0.4 * (right - left)
        across = shapely.get_parts(body & shapely.LineString([(x, bottom), (x, top)]))
        low, high = min((part.bounds[1::2] for part in across if not part.is_empty), default=(bottom, top))
        return np.array([x, low + 0.15 * min(high - low, member.thickness)])
    return np.asarray(shapely.get_coordinates(body.point_on_surface())[0])


def level_heights(result: SectionResult) -> list[float]:
    """The most telling first: the base and top, then crowns, springings and other feet."""
    section = result.bay.section
    soffits = sorted(section.arches, key=lambda arch: -arch.span)
    return [
        *section.outline.bounds[1::2],
        *(float(z) for arch in soffits for z in (arch.apex[1], arch.path[[0, -1], 1].min())),
        *(float(support.path[:, 1].min()) for support in section.supports),
    ]


def marks_of(findings: Sequence[Finding]) -> list[Mark]:
    return [mark for finding in findings for mark in finding.marks if len(mark.path)]


def extent(outline: BaseGeometry, *others: tuple[Floats, float]) -> Bounds:
    """The outline's bounds, widened to hold each set of points, but by no more than its share of their size."""
    low, high = np.reshape(outline.bounds, (2, 2))
    size, points = float((high - low).max()), [low, high]
    for extra, share in others:
        points += list(np.clip(extra[np.isfinite(extra).all(axis=1)], low - share * size, high + share * size))
    (left, bottom), (right, top) = np.min(points, axis=0).tolist(), np.max(points, axis=0).tolist()
    return left, bottom, right, top


def section_extent(result: SectionResult) -> Bounds:
    others = [(mark.path, 1.0) for mark in marks_of(result.findings)]
    if result.case:
        others.append((shapely.get_coordinates(result.case.takeoff.fill), 0.4))
    if result.assessment and result.assessment.state:
        others.append((result.assessment.state.points, 0.15))
    return extent(result.bay.section.outline, *others)
