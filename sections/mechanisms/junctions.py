"""Where walls meet, and over which courses they touch."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import shapely

from sections.maths.geometry import Bools, Floats, cross
from sections.maths.parallel import Shared
from sections.mechanisms.lines import Line
from sections.mechanisms.tolerances import LOWEST_BLOCK, MOSTLY
from sections.recognition.courses import Stack
from sections.recognition.tolerances import RETURN, SAME_FACE, Grain


@dataclass(frozen=True, eq=False)
class Junction(Shared):
    """Another wall that leaves one side of this one."""

    other: int
    side: int  # 1 at the front, toward +n, or -1
    first: float  # the range of s that it covers
    last: float
    sweep: tuple[float, float]  # the same over all its courses, in which it may lean or thicken
    root: float  # s on the other wall, at this one's face
    away: int  # the sense of s in which the other wall leaves
    bottom: float
    top: float
    is_butt: bool  # this wall stops at the other's face, which runs on past it


def crossed_by(junctions: Sequence[Junction], places: Floats, slack: float) -> Bools:
    """(2, n): whether another wall leaves the back, and the front, at each value of s."""
    crossed = np.zeros((2, len(places)), bool)
    for each in junctions:
        crossed[(each.side + 1) // 2] |= (places > each.sweep[0] - slack) & (places < each.sweep[1] + slack)
    return crossed


def junctions_of(lines: Sequence[Line], stack: Stack, grain: Grain) -> list[list[Junction]]:
    """For each wall, in order along it."""
    outlines = np.array([line.outline(2 * grain.joint) for line in lines], dtype=object)
    meetings = [
        meeting
        for own, other in shapely.STRtree(outlines).query(outlines, "intersects").T.tolist()
        if abs(lines[own].along @ lines[other].along) < SAME_FACE
        for meeting in _meetings(lines, own, other, grain)
    ]
    found: list[list[Junction]] = [[] for _ in lines]
    if not meetings:
        return found
    probes = np.array([each.probes for each in meetings])
    touching = np.array([course.holds(probes[:, k]).all(axis=1) for k, course in enumerate(stack.courses)]).T
    lows = np.array([course.low for course in stack.courses])
    for meeting, touches in zip(meetings, touching, strict=True):
        if junction := _junction(lines, meeting, touches, lows, stack.tops, grain):
            found[meeting.own].append(junction)
    return [sorted(each, key=lambda junction: junction.first) for each in found]


@dataclass(frozen=True, eq=False)
class _Meeting:
    own: int
    other: int
    side: int
    crossings: Floats  # (courses, 2): of the two centre lines
    probes: Floats  # (courses, 6, 2): all in masonry where the walls touch


def _meetings(lines: Sequence[Line], own: int, other: int, grain: Grain) -> Iterator[_Meeting]:
    line, second = lines[own], lines[other]
    sine = float(cross(line.along, second.along))
    centres = [each.placed(0 * each.backs, (each.backs + each.fronts) / 2) for each in (line, second)]
    places = cross(centres[1] - centres[0], second.along) / sine
    crossings = centres[0] + places[:, None] * line.along
    inward = 1 if np.median(places) < (line.start + line.end) / 2 else -1
    steps = np.array([-1.0, 1.0, 2.5]) * grain.joint / 2

    def beyond(face: Line, direction: Floats) -> Floats:
        """Points on both sides of a wall's face."""
        reaches = ((face.fronts - face.backs)[:, None] / 2 + steps) / abs(sine)
        return np.asarray(crossings[:, None] + reaches[..., None] * direction)

    for side in (-1, 1):
        leaving = side * np.sign(sine) * second.along
        probes = np.concatenate([beyond(line, leaving), beyond(second, inward * line.along)], axis=1)
        yield _Meeting(own, other, side, crossings, probes)


def _junction(
    lines: Sequence[Line], meeting: _Meeting, touches: Bools, lows: Floats, tops: Floats, grain: Grain
) -> Junction | None:
    line, other = lines[meeting.own], lines[meeting.other]
    heights = (tops - lows) * touches
    if heights.sum() < LOWEST_BLOCK * grain.scale:
        return None
    course = int(np.searchsorted(np.cumsum(heights), heights.sum() / 2))
    sine = float(cross(line.along, other.along))
    place, there = (float(each.framed(meeting.crossings[course])[0]) for each in (line, other))
    away = int(meeting.side * np.sign(sine))
    root = there + away * float(line.fronts[course] - line.backs[course]) / 2 / abs(sine)
    if (other.end - root if away > 0 else root - other.start) < other.thickness:
        return None  # it ends at this wall
    half = float(other.fronts[course] - other.backs[course]) / 2 / abs(sine)
    is_butt = min(place + half, line.end) - max(place - half, line.start) < 2 * half * MOSTLY
    # Where the wall is askew, it meets the face further along than it crosses the centre line.
    place += meeting.side * line.thickness / 2 * float(line.along @ other.along) / sine
    bottom, top = float(lows[touches][0]), float(tops[touches][-1])
    places = line.framed(meeting.crossings)[0]
    halves, places = (other.fronts - other.backs) / 2 / abs(sine), places + place - places[course]
    own = touches & (halves < RETURN * half)
    sweep = float((places - halves)[own].min()), float((places + halves)[own].max())
    return Junction(meeting.other, meeting.side, place - half, place + half, sweep, root, away, bottom, top, is_butt)
