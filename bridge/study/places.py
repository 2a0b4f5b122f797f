"""Which sections an entry of the study belongs to, and which of their members it names."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TypeVar

import numpy as np
import shapely

from bridge.study.conservation.entries import Reference
from bridge.study.figures import shown
from sections.blocks.identify import Member
from sections.cases.case import Case
from sections.cases.results import SectionResult
from sections.conservation.site import Site, reach_of
from sections.errors import InputError
from sections.maths.geometry import Floats
from sections.recognition.bays import Bay

PARALLEL = np.cos(np.radians(40))
ON_BOUNDARY = 1e-3  # m
Found = TypeVar("Found")


@dataclass(frozen=True)
class Unplaced:
    """An entry that no section took."""

    label: str
    points: Sequence[Sequence[float]]  # none if it has no place of its own, like the wind
    fault: str  # what is wrong unless it lies in a skipped section, and the remedy


def is_parallel(first: Bay, second: Bay) -> bool:
    return bool(abs(np.dot(first.section.plane.direction, second.section.plane.direction)) > PARALLEL)


def framed(bay: Bay, *points: Sequence[float]) -> Floats:
    """(n, 3): survey points as (u, w, z)."""
    return bay.section.plane.to_frame(np.array(points, dtype=float))


def name_of(name: str | None, label: str) -> str:
    """What the results call an entry: its own name, or else such as "line load 2"."""
    return name or label.rpartition("[[")[2].replace("]]", "").replace("_", " ").replace(".", " ")


def outside_strip(bay: Bay, point: Sequence[float]) -> float:
    offset = float(framed(bay, point)[0, 1])
    return max(bay.strip[0] - offset, offset - bay.strip[1], 0.0)


def in_section(bay: Bay, point: Sequence[float]) -> Floats | None:
    """A survey point as (u, z), if the bay's strip holds it."""
    return framed(bay, point)[0, ::2] if outside_strip(bay, point) <= 1e-6 else None


def in_one_bay(bays: Sequence[Bay], point: Sequence[float], find: Callable[[int], Found | None]) -> dict[int, Found]:
    """What `find` gives, by index, in the bays whose strips hold a point.

    Sections that cross, or whose strips overlap, each count it. Of two neighbours, only the first does.
    """
    apart = [outside_strip(bay, point) for bay in bays]
    found: dict[int, Found] = {}
    for index in sorted(range(len(bays)), key=lambda index: round(apart[index] / ON_BOUNDARY)):
        bay = bays[index]
        rivals = [bays[other] for other in found if is_parallel(bay, bays[other])]
        taken = any(apart[index] > ON_BOUNDARY or not _overlap(bay, rival, point) for rival in rivals)
        if not taken and apart[index] <= reach_of(bay.section) and (thing := find(index)) is not None:
            found[index] = thing
    return found


def _overlap(bay: Bay, other: Bay, point: Sequence[float]) -> bool:
    own, theirs = (np.subtract(each.strip, framed(each, point)[0, 1]) for each in (bay, other))
    theirs = np.sort(theirs * np.sign(np.dot(bay.section.plane.direction, other.section.plane.direction)))
    return bool(min(own[1], theirs[1]) - max(own[0], theirs[0]) > 2 * ON_BOUNDARY)


def members_meant(cases: Sequence[Case], reference: Reference) -> dict[int, Member]:
    """By the index of its case: the member with an id, or the one at a point."""
    if isinstance(reference, str):
        return {index: each for index, case in enumerate(cases) for each in case.members if each.id == reference}
    return in_one_bay(
        [case.bay for case in cases],
        reference,
        lambda index: Site(cases[index]).member_at(framed(cases[index].bay, reference)[0, ::2]),
    )


def no_member(label: str, reference: Reference, cases: Sequence[Case], wanted: str = "member") -> Unplaced:
    ids = list(dict.fromkeys(member.id for case in cases for member in case.members))
    known = f"The members are {', '.join(ids[:24])}{', …' if len(ids) > 24 else ''}." if ids else ""
    if isinstance(reference, str):
        return Unplaced(label, (), f"{reference} is no {wanted} of any section. {known}")
    return Unplaced(label, (reference,), f"{shown(reference)} is in no {wanted} of any section. {known}")


def unplaced_warnings(unplaced: Sequence[Unplaced], results: Sequence[SectionResult]) -> dict[int, list[str]]:
    """Warnings, by section, for entries that lie in a dome or in a section not assessed. Any other is an error."""
    warnings: dict[int, list[str]] = {}
    for entry in unplaced:
        if not (homes := homes_of(entry, results)):
            raise InputError(
                f"{entry.label}: {entry.fault}".strip() + (_extent(results) if entry.points and results else "")
            )
        for index in homes:
            why = "the lunes of a dome must all be loaded alike" if results[index].assessment else "it is not assessed"
            warnings.setdefault(index, []).append(f"{entry.label} is not applied to this section: {why}.")
    return warnings


def is_in_skipped_section(entry: Unplaced, results: Sequence[SectionResult]) -> bool:
    return bool(homes_of(entry, results))


def homes_of(entry: Unplaced, results: Sequence[SectionResult]) -> list[int]:
    skipped = {index: result for index, result in enumerate(results) if result.bay.dome or not result.assessment}
    if entry.points:
        return [index for index, result in skipped.items() if touches(result, entry.points)]
    return list(skipped) if len(skipped) == len(results) else []


def touches(result: SectionResult, points: Sequence[Sequence[float]]) -> bool:
    bay, places = result.bay, np.array(points, dtype=float)
    beyond, hull = bay.sweep.beyond(places), shapely.MultiPoint(bay.projected(places)).convex_hull
    return bool(beyond.min() <= 0 <= beyond.max() and shapely.dwithin(hull, bay.section.outline, reach_of(bay.section)))


def _extent(results: Sequence[SectionResult]) -> str:
    corners = np.concatenate([
        result.bay.section.plane.to_survey(np.reshape(result.bay.section.outline.bounds, (2, 2)), offset)
        for result in results
        for offset in result.bay.strip
    ])  # fmt: skip
    low, high = (shown(np.round(corner, 2).tolist()) for corner in (corners.min(axis=0), corners.max(axis=0)))
    return f" The sections and their strips lie between {low} and {high}, in metres with Z up."
