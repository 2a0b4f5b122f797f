"""Choose where to cut: through arches and their supports, once in each bay."""

import itertools
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from sections.cutting.axes import building_directions, facets_of, structures_of
from sections.cutting.domes import Dome, dome_section, find_domes
from sections.cutting.plane import Plane
from sections.cutting.section import Section, cut_section
from sections.cutting.slicing import Slicer
from sections.cutting.soffits import SoffitKind
from sections.errors import InputError
from sections.geometry import Floats, Point
from sections.model import Model, Role

PROMINENCE = 0.04  # how much more masonry a plane must cut than its neighbours to count as a new bay
MINOR_SPAN = 0.2  # of the widest span: planes that cut only narrower arches, such as windows, are left out


@dataclass(frozen=True, eq=False)
class Bay:
    """A section and the strip of building that it carries."""

    section: Section
    slicer: Slicer  # of the structure that is cut, parallel to the section
    offset: float  # of the section from the slicer's plane
    strip: tuple[float, float]  # the near and far offsets of the strip, from the section's plane
    why: str  # how the plane and strip were chosen
    dome: Dome | None = None

    @property
    def width(self) -> float:
        return self.strip[1] - self.strip[0]


@dataclass(frozen=True, eq=False)
class Plan:
    bays: tuple[Bay, ...]
    warnings: tuple[str, ...] = ()


@dataclass(frozen=True, eq=False)
class _Trial:
    """A cut that stands for the slab from `near` to `far`."""

    near: float
    far: float
    section: Section | None

    @property
    def offset(self) -> float:
        return (self.near + self.far) / 2

    @property
    def is_sound(self) -> bool:
        return self.section is not None and not self.section.hanging and not self.section.detached

    @property
    def arched_span(self) -> float:
        return sum(arch.span for arch in self.section.arches) if self.section else 0.0


def plan_sections(model: Model, planes: Sequence[Plane] = (), width: float | None = None) -> Plan:
    """The bays to assess: on the given planes, or else wherever the model has arches."""
    structures = structures_of(model)
    if planes:
        plan = Plan(tuple(bay for plane in planes for bay in _on_plane(structures, plane, width is None)))
    else:
        plan = _automatic(structures)
    if width is None:
        return plan
    why = f" It carries the {width:g} m that was asked for."
    strip = (-width / 2, width / 2)
    bays = (
        bay if bay.dome else replace(bay, strip=strip, why=bay.why.split(" It carries")[0] + why) for bay in plan.bays
    )
    return replace(plan, bays=tuple(bays))


def _automatic(structures: list[Model]) -> Plan:
    bays: list[Bay] = []
    plain: list[list[tuple[Slicer, list[_Trial]]]] = []
    for structure in structures:
        facets = facets_of(structure)
        slicers = [_slicer(structure, direction) for direction in building_directions(facets)]
        domes = [bay for dome in find_domes(facets) if (bay := _dome_bay(structure, dome))]
        if any(bay.dome and bay.dome.is_whole_structure for bay in domes):
            bays += domes
            continue
        scans = [(slicer, _scan(slicer)) for slicer in slicers]
        arched = [bay for slicer, trials in scans for bay in _arched_bays(slicer, trials)]
        widest = max((arch.span for bay in arched for arch in bay.section.arches), default=0.0)
        found = [bay for slicer, trials in scans for bay in _arched_bays(slicer, trials, MINOR_SPAN * widest)] + domes
        bays += found
        if not found:
            plain.append(scans[:2])
    if not bays:
        return Plan(tuple(bay for scans in plain for bay in _plain_bays(scans)))
    warning = f"{len(plain)} separate pieces of masonry have no arch and were not cut. Give --plane to assess them."
    return Plan(tuple(bays), (warning,) if plain else ())


def _slicer(structure: Model, direction: Point) -> Slicer:
    vertices = structure.vertices(Role.MASONRY)
    plane = Plane((float(vertices[0, 0]), float(vertices[0, 1])), direction)
    framed = plane.to_frame(vertices)
    middle = (framed.min(axis=0) + framed.max(axis=0)) / 2
    return Slicer(structure, plane.moved(float(middle[1]), float(middle[0])))


def _scan(slicer: Slicer) -> list[_Trial]:
    """Trial cuts along the whole structure, close enough together to hit every pier."""
    near, far = float(slicer.low[1]), float(slicer.high[1])
    limits = slicer.slabs(near, far, max(32, int(40 * (far - near) / slicer.height)))
    return [
        _Trial(float(low), float(high), cut_section(slicer, float(low + high) / 2))
        for low, high in itertools.pairwise(limits)
    ]


def _arched_bays(slicer: Slicer, trials: list[_Trial], least_span: float = 0.0) -> list[Bay]:
    """One bay for each place where sound arched cuts meet more masonry than their neighbours do."""
    scores = np.zeros(len(trials))
    for index, trial in enumerate(trials):
        if trial.section and trial.is_sound and any(arch.span > least_span for arch in trial.section.arches):
            scores[index] = trial.section.outline.area
    spans = np.array([trial.arched_span for trial in trials])
    # A cross wall with a door has more masonry than the vault beside it, and must not hide it.
    breaks = np.flatnonzero(np.minimum(spans[:-1], spans[1:]) < 0.6 * np.maximum(spans[:-1], spans[1:])) + 1
    chosen = []
    for run in np.split(np.arange(len(trials)), breaks):
        chosen += [_middle_of([trials[index] for index in run[peak]], slicer) for peak in _peaks(scores[run])]
    chosen = _apart(chosen, 0.06 * slicer.height)
    offsets = np.array([trial.offset for trial in chosen])
    limits = np.concatenate([slicer.low[1:2], (offsets[:-1] + offsets[1:]) / 2, slicer.high[1:2]])
    why = "The plane was chosen to pass through arches and their supports."
    return [_bay(slicer, trial, limits[index], limits[index + 1], why) for index, trial in enumerate(chosen)]


def _peaks(scores: Floats) -> list[slice]:
    """The plateaus that stand clear of the valleys between them."""
    peaks: list[slice] = []
    best, valley = None, 0.0
    for index, score in enumerate([*scores, 0.0]):
        if best is None:
            valley = min(valley, score)
            best = index if score > valley * (1 + PROMINENCE) else None
        elif score > scores[best]:
            best = index
        elif score * (1 + PROMINENCE) < scores[best]:
            lower = np.flatnonzero(np.append(scores, 0.0) < 0.995 * scores[best])
            peaks.append(slice(lower[lower < best].max(initial=-1) + 1, lower[lower > best].min()))
            best, valley = None, score
    return peaks


def _middle_of(plateau: list[_Trial], slicer: Slicer) -> _Trial:
    if len(plateau) == 1:
        return plateau[0]
    near, far = plateau[0].near, plateau[-1].far
    middle = _Trial(near, far, cut_section(slicer, (near + far) / 2))
    fallback = plateau[len(plateau) // 2]
    alike = middle.section and fallback.section and middle.section.outline.area > 0.98 * fallback.section.outline.area
    return middle if alike and middle.is_sound and middle.arched_span > 0.9 * fallback.arched_span else fallback


def _apart(trials: list[_Trial], spacing: float) -> list[_Trial]:
    """Of cuts that all but coincide, as through the mouldings of one pier, keep the one that spans most."""
    kept: list[_Trial] = []
    for trial in sorted(trials, key=lambda trial: -trial.arched_span * (trial.far - trial.near)):
        if all(abs(trial.offset - other.offset) > spacing for other in kept):
            kept.append(trial)
    return sorted(kept, key=lambda trial: trial.offset)


def _bay(slicer: Slicer, trial: _Trial, near: float, far: float, why: str) -> Bay:
    assert trial.section is not None
    whole = far - near > 0.999 * (slicer.high[1] - slicer.low[1])
    why += " It carries " + ("the whole width of the structure." if whole else "the building halfway to the next one.")
    return Bay(trial.section, slicer, trial.offset, (float(near - trial.offset), float(far - trial.offset)), why)


def _plain_bays(scans: list[tuple[Slicer, list[_Trial]]]) -> list[Bay]:
    """With no arch to go by: a typical cut across the structure, and one through its lintels if it has any."""
    bays = []
    across = min(scans, key=lambda scan: scan[0].high[0] - scan[0].low[0])[0]
    for slicer, trials in scans:
        cuts = [(trial, trial.section) for trial in trials if trial.section]
        sound = [(trial, section) for trial, section in cuts if trial.is_sound]
        spanned = [cut for cut in sound if any(soffit.kind is SoffitKind.LINTEL for soffit in cut[1].soffits)]
        choice = (sound or cuts) if slicer is across else spanned
        if choice:
            trial, _ = max(choice, key=lambda cut: (round(cut[1].height / slicer.height, 1), cut[0].far - cut[0].near))
            why = "No plane cuts an arch down to its supports, so a typical plane was taken."
            bays.append(_bay(slicer, trial, float(slicer.low[1]), float(slicer.high[1]), why))
    return bays


def _dome_bay(structure: Model, dome: Dome, direction: Point | None = None) -> Bay | None:
    found = dome_section(structure, dome, direction)
    if found is None:
        return None
    section, slicer, dome = found
    radius = max(-section.outline.bounds[0], section.outline.bounds[2])
    return Bay(section, slicer, 0.0, (-radius, radius), "The plane passes through the axis of a dome.", dome)


def _on_plane(structures: list[Model], plane: Plane, needs_bay: bool) -> list[Bay]:
    """The user's plane through each structure that it meets, with the bay that it falls in."""
    bays = []
    for structure in structures:
        framed = plane.to_frame(structure.vertices(Role.MASONRY))
        near, far = framed[:, 1].min(), framed[:, 1].max()
        if near > 1e-6 * (far - near) or far < -1e-6 * (far - near):
            continue
        slicer = Slicer(structure, plane.moved(0.0, float(framed[:, 0].min() + framed[:, 0].max()) / 2))
        # A plane on the very face of a wall, or in a joint, means the masonry beside it.
        nudge = 1e-6 * slicer.height
        nudges = (nudge, -nudge, 200 * nudge, -200 * nudge)
        cuts = ((offset, cut_section(slicer, offset)) for offset in nudges)
        offset, section = next(((offset, section) for offset, section in cuts if section), (0.0, None))
        if section is not None:
            bays.append(_given_bay(slicer, offset, replace(section, plane=slicer.plane), needs_bay))
    if not bays:
        vertices = np.concatenate([structure.vertices(Role.MASONRY) for structure in structures])
        (west, south, _), (east, north, _) = vertices.min(axis=0), vertices.max(axis=0)
        raise InputError(
            f"The plane through ({plane.origin[0]:g}, {plane.origin[1]:g}) misses the masonry, which lies between "
            f"x = {west:.2f} and {east:.2f} m and y = {south:.2f} and {north:.2f} m. Give --plane in those "
            "coordinates, or leave it out to have the planes chosen."
        )
    return [bay for bay in bays if bay.section.arches] or bays


def _given_bay(slicer: Slicer, offset: float, section: Section, needs_bay: bool) -> Bay:
    for dome in find_domes(facets_of(slicer.model)):
        through_axis = abs(slicer.plane.to_frame(np.array([*dome.axis, 0.0]))[1]) < 0.05 * dome.radius
        bay = _dome_bay(slicer.model, dome, slicer.plane.direction) if through_axis else None
        if bay and bay.dome and bay.dome.is_whole_structure:
            return bay
    near, far = float(slicer.low[1]), float(slicer.high[1])
    found = _arched_bays(slicer, _scan(slicer)) if needs_bay else []
    if len(found) > 1:
        nearest = min(found, key=lambda bay: abs(bay.offset))
        if abs(nearest.offset) < 0.25 * nearest.width:
            near, far = nearest.offset + nearest.strip[0], nearest.offset + nearest.strip[1]
        else:
            spacing = float(np.median(np.diff([bay.offset for bay in found])))
            near, far = max(near, -spacing / 2), min(far, spacing / 2)
    return _bay(slicer, _Trial(offset, offset, section), near, far, "The plane was given.")
