"""Where a dome's section really lies. Its outline is one half cut and the mirror image, which may be in the air."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from bridge.writers.paths import Paths
from sections.maths.geometry import Floats
from sections.recognition.bays import Bay
from sections.recognition.sweeps import TOUCHING, Range, joined


def is_whole(bay: Bay) -> bool:
    return bay.dome is not None and bay.dome.angle > np.radians(359)


def is_one_sided(bay: Bay) -> bool:
    """Whether the left half of the section is only a mirror image, as that of an apse is."""
    if bay.dome is None:
        return False
    opposite = bay.section.plane.to_survey(np.array([[-bay.dome.radius, 0.0]]))
    return not (is_whole(bay) or bay.carries(opposite)[0])


def cut_half(shape: BaseGeometry) -> BaseGeometry:
    """Of a (u, z) shape in a dome's section."""
    _, bottom, right, top = shape.bounds
    return shape & shapely.box(0, bottom - 1, max(right, 0) + 1, top + 1)


def real_outline(bay: Bay) -> BaseGeometry:
    return cut_half(bay.section.outline) if is_one_sided(bay) else bay.section.outline


def real_paths(bay: Bay, paths: Sequence[Floats]) -> Paths:
    """Without their mirror image, if that would hang in the air."""
    if not is_one_sided(bay):
        return Paths.of(paths)
    parts = shapely.get_parts(shapely.clip_by_rect(Paths.of(paths).lines(), 0.0, -1e9, 1e9, 1e9))
    return Paths.of_lines(parts[~shapely.is_empty(parts)])


def sweeps(bay: Bay) -> tuple[list[Range], list[Range]] | None:
    """The angles from +u that the left and the right half stand for: each gets half of what the section carries."""
    if bay.dome is None:
        return None
    bearing = float(np.arctan2(*bay.section.plane.direction[::-1]))
    sectors = joined([(first - bearing, last - bearing) for first, last in bay.dome.carried], -np.pi / 2)
    left, right, wanted = [], [], sum(last - first for first, last in sectors) / 2
    for first, last in sectors:
        split = first + min(wanted, last - first)
        wanted -= split - first
        right += [(first, split)] * (split - first > TOUCHING)
        left += [(split, last)] * (last - split > TOUCHING)
    return left, right


def summed_over(bay: Bay, opening: str) -> str:
    """What the forces on each half of the section are sums for, after some opening words. Nothing for a strip."""
    if bay.dome is None:
        return ""
    return opening + ("half the ring" if is_whole(bay) else f"{np.degrees(bay.dome.angle) / 2:.0f}° of the ring")


def entry(bay: Bay) -> dict[str, Any] | None:
    """For results.json."""
    if bay.dome is None:
        return None
    return {
        "axis": np.round([*bay.dome.axis, 0.0], 4),
        "sectors_deg": np.degrees(joined(bay.dome.carried)).round(1),
        "one_sided": is_one_sided(bay),
    }


def wing_entry(bays: Sequence[Bay]) -> dict[str, Any] | None:
    """The same for all the sections of one dome."""
    if (dome := bays[0].dome) is None:
        return None
    sectors = joined([one for each in bays for one in (*each.sweep.carried, *each.stands_for)])
    angle = round(float(np.degrees(sum(last - first for first, last in sectors))), 1)
    return {"kind": "dome", "at": np.round(dome.axis, 3), "span_m": 2 * dome.radius, "angle_deg": angle}
