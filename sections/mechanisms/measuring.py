"""Measure a wall's elevation in the plans, and tell its own masonry from that of the bodies that it meets."""

from bisect import bisect_left
from collections.abc import Sequence

import numpy as np
import shapely
from scipy import ndimage

from sections.maths.geometry import Bools, Floats, Ints, edges_of, numbered
from sections.mechanisms.elevation import Elevation
from sections.mechanisms.junctions import Junction, crossed_by
from sections.mechanisms.lines import Line
from sections.mechanisms.tolerances import (
    DEEPEST_BUTTRESS,
    LOWEST_BLOCK,
    MOST_ROWS,
    MOSTLY,
    NARROWEST_COLUMN,
    OWN_SHARE,
    ROW,
    STEP,
)
from sections.mechanisms.vaulting import Vaulting
from sections.recognition.courses import Stack
from sections.recognition.tolerances import BRIDGED, ORNAMENT, SAME_FACE, Grain


class Surveyor:
    """Measures the elevations of the walls of one stack."""

    def __init__(self, stack: Stack, vaulting: Vaulting, grain: Grain) -> None:
        self.stack, self.vaulting, self.grain = stack, vaulting, grain
        edges = [edges_of(course.shape) for course in stack.courses]
        self.edges = np.concatenate(edges)
        self.edge_courses, _ = numbered(np.array([len(each) for each in edges]))
        self.tree = shapely.STRtree(shapely.linestrings(self.edges))
        self.limits = np.append(stack.courses[0].low, stack.tops)
        self.heights = np.diff(self.limits)
        self.row_height = max(ROW * grain.course, float(np.ptp(self.limits)) / MOST_ROWS)

    def elevation(self, line: Line, junctions: Sequence[Junction]) -> Elevation | None:
        """With unit weights of 1. None if it holds no masonry."""
        reach = DEEPEST_BUTTRESS * line.thickness
        window = reach + BRIDGED * self.grain.scale
        near = self.tree.query(line.outline(0.0, window))
        (s, n), courses = line.framed(self.edges[near]), self.edge_courses[near]
        edges = self._columns(line, junctions, s, n, courses)
        places = (edges[:-1] + edges[1:]) / 2
        # A hair off the middle of each column, where the corners of a regular shape tend to lie.
        raw = self._faces(line, places + self.grain.blur / np.pi**3, s, n, courses, window)
        plain = np.array([-line.backs, line.fronts])[..., None]  # both faces are measured outward
        solid, excess = ~np.isnan(raw[0]), raw - plain
        crossed = crossed_by(junctions, places, self.grain.blur)
        # What projects turns with the wall if it stands on the ground with it, or is a mere cornice.
        standing = np.minimum.accumulate(np.where(solid, excess.clip(0), np.inf), axis=1)
        is_body = (standing > reach) & solid
        step = STEP * line.thickness + self.grain.blur
        apart = is_body | (crossed[:, None] & (excess > step))
        ornament = ORNAMENT * self.grain.scale
        vaulted = self._vaulted(line, places) & (excess > standing + ornament)
        overhangs = vaulted | (excess > standing + ornament + line.thickness)
        faces = np.where(apart, plain, np.where(overhangs, plain + standing, raw))
        solid &= faces.sum(axis=0) > self.grain.blur
        cut, in_corner = apart | overhangs, crossed[0] | crossed[1]
        solid &= ~self._buried(solid, (cut & ~vaulted).any(axis=0), in_corner, edges)
        solid = _own(solid, cut.any(axis=0), in_corner, line.shown)
        if not solid.any():
            return None
        tops = self.limits[1:, None] + np.zeros(len(places))
        # No cornice reaches so far: it is a vault or a slab, whose edge abuts the wall.
        abuts = is_body | (excess > standing + max(reach, BRIDGED * self.grain.scale))
        props = np.where(abuts & solid & ~crossed[:, None], tops, -np.inf).max(axis=1).T
        if not self.vaulting.is_empty:  # the end of a vault is in the way of a wall that rises past it
            heads = np.where(solid, tops, -np.inf).max(axis=0) - ornament
            near, far = (
                [self.vaulting.crowns_at(points, heads) for points in self._beside(line, places, clear)]
                for clear in (ORNAMENT, BRIDGED)
            )
            props = np.maximum(props, np.minimum(near, far).T)
        used = np.flatnonzero(solid.any(axis=1))
        counts = np.ceil(self.heights[used[0] : used[-1] + 1] / self.row_height - 1e-6).astype(np.int64)
        course, rank = numbered(counts)
        levels = self.limits[course + used[0]] + self.heights[course + used[0]] * rank / counts[course]
        course += used[0]
        backs, fronts = np.where(solid, faces, 0.0)[:, course]
        levels = np.append(levels, self.limits[used[-1] + 1])
        usual = np.column_stack([line.backs, line.fronts])[course]
        return Elevation(
            line.origin,
            line.along,
            line.normal,
            edges,
            levels,
            -backs,
            fronts,
            np.ones((1, 1)),
            usual,
            props,
            line.thickness,
        )

    def _vaulted(self, line: Line, places: Floats) -> Bools:
        """(2, courses, columns): whether a vault springs from the back and from the front."""
        if self.vaulting.is_empty:
            return np.zeros((2, 1, 1), bool)
        middles = self.limits[1:] - self.heights / 2
        return np.array(
            [self.vaulting.over(points, line.along, middles).T for points in self._beside(line, places, ORNAMENT)]
        )

    def _beside(self, line: Line, places: Floats, clear: float) -> list[Floats]:
        """Points in plan, clear of the back and of the front."""
        clear *= self.grain.scale
        faces = np.median(line.backs[line.shown]) - clear, np.median(line.fronts[line.shown]) + clear
        return [line.placed(places, 0 * places + n) for n in faces]

    def _buried(self, solid: Bools, sliced: Bools, crossed: Bools, edges: Floats) -> Bools:
        """The cells that are only a slice of a much thicker body, but for a slab that runs through the wall."""
        found = np.zeros(solid.shape, bool)
        labels, count = ndimage.label(solid & sliced & ~crossed, [[0, 1, 0]] * 3)
        if count:
            heights = np.bincount(labels.ravel(), np.repeat(self.heights, solid.shape[1]))
            found = (labels > 0) & (heights[labels] > LOWEST_BLOCK * self.grain.scale)
        # A body that stands against a short length of the wall does not end it.
        return found & (found @ np.diff(edges) > MOSTLY * ((solid & ~crossed) @ np.diff(edges)))[:, None]

    def _columns(self, line: Line, junctions: Sequence[Junction], s: Floats, n: Floats, courses: Ints) -> Floats:
        """Their edges: at the junctions, then at the tallest jambs, and no further apart than a cell."""
        narrowest = NARROWEST_COLUMN * self.grain.cell
        across = np.abs(s[:, 1] - s[:, 0]) < SAME_FACE * np.hypot(s[:, 1] - s[:, 0], n[:, 1] - n[:, 0])
        across &= (n.max(axis=1) > line.backs[courses] - narrowest) & (n.min(axis=1) < line.fronts[courses] + narrowest)
        centres = (line.backs + line.fronts)[courses[across]] / 2
        (s0, s1), (n0, n1) = s[across].T, n[across].T
        jambs = s0 + (s1 - s0) * ((centres - n0) / (n1 - n0)).clip(0, 1)
        _, first, label = np.unique(np.round(jambs / self.grain.blur), return_index=True, return_inverse=True)
        tallest = jambs[first[np.argsort(-np.bincount(label, self.heights[courses[across]]), kind="stable")]]
        offered = np.concatenate([[end for each in junctions for end in (each.first, each.last)], tallest])
        edges = [line.start, line.end]
        for place in offered[(offered > line.start) & (offered < line.end)].tolist():
            index = bisect_left(edges, place)
            if min(edges[index] - place, place - edges[index - 1]) > narrowest:
                edges.insert(index, place)
        gaps = np.diff(edges)
        counts = np.ceil(gaps / self.grain.cell - 1e-6).astype(np.int64).clip(1)
        gap, rank = numbered(counts)
        return np.append(np.array(edges)[gap] + gaps[gap] * rank / counts[gap], line.end)

    def _faces(self, line: Line, places: Floats, s: Floats, n: Floats, courses: Ints, window: float) -> Floats:
        """(2, courses, columns): −n of the back and n of the front. NaN in the air, and infinite beyond the window."""
        first, last = np.searchsorted(places, np.sort(s, axis=1).T)
        edge, rank = numbered(last - first)
        column = first[edge] + rank
        runs = s[edge, 1] - s[edge, 0]
        at = n[edge, 0] + (n[edge, 1] - n[edge, 0]) * (places[column] - s[edge, 0]) / runs
        seen = (at > line.backs.min() - window) & (at < line.fronts.max() + window)
        keys, at, enters = (courses[edge] * len(places) + column)[seen], at[seen], runs[seen] > 0
        order = np.lexsort((enters, at, keys))
        keys, at, enters = keys[order], at[order], enters[order]
        is_last, is_first = np.diff(keys, append=-1) != 0, np.diff(keys, prepend=-1) != 0
        backs, fronts = np.where(enters, at, -np.inf), np.where(enters, np.where(is_last, np.inf, np.roll(at, -1)), at)
        course = keys // len(places)
        shared = np.minimum(fronts, line.fronts[course]) - np.maximum(backs, line.backs[course])
        # The edge of a neighbour that strays into the wall's thickness is no part of it.
        real = shared > STEP * np.minimum(fronts - backs, (line.fronts - line.backs)[course])
        best = np.flatnonzero((enters | is_first) & real)
        best = best[np.argsort(shared[best], kind="stable")]
        faces = np.full((2, len(self.heights), len(places)), np.nan)
        faces.reshape(2, -1)[:, keys[best]] = -backs[best], fronts[best]
        uncut = np.bincount(keys, minlength=faces[0].size).reshape(faces[0].shape) == 0
        centres = line.placed(places[None], ((line.backs + line.fronts) / 2)[:, None])
        for index in np.flatnonzero(uncut.any(axis=1) & ~uncut.all(axis=1)):
            own = np.flatnonzero(uncut[index])
            faces[:, index, own[self.stack.courses[index].holds(centres[index, own])]] = np.inf
        return faces


def _own(solid: Bools, cut: Bools, crossed: Bools, shown: Bools) -> Bools:
    """The cells of the wall itself. Those that were `cut` out of a wider body count only where the wall goes on."""
    whole = solid & ~cut
    on_wall = np.logical_or.accumulate(whole, axis=0)
    plain = solid & on_wall & ~crossed
    if not plain.any():
        return plain
    # In a corner, the wall is as high and as low as it is beside it.
    columns = np.flatnonzero(plain.any(axis=0))
    after = np.searchsorted(columns, np.arange(len(crossed)))
    beside = plain[:, columns[after.clip(0, len(columns) - 1)]] | plain[:, columns[(after - 1).clip(0)]]
    under_top = np.logical_or.accumulate(beside[::-1], axis=0)[::-1]
    over_foot = np.logical_or.accumulate(plain.any(axis=1))[:, None]
    solid = plain | whole | (solid & under_top & over_foot)
    labels, count = ndimage.label(solid)
    seen = np.bincount(labels[shown][whole[shown]], minlength=count + 1)
    seen[0] = 0
    return np.asarray(solid & (seen > OWN_SHARE**2 * seen.max())[labels])
