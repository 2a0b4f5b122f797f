"""Work out which side of each line is stone. The sky is air, and every true surface has stone on one side only."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import shapely
from shapely import Polygon

from sections.maths.geometry import Bools, Floats, Ints, cross, left_of, polygons_of, unit
from sections.survey.chains import Lines, as_complex, merged

BURIED = 0.6  # a surface inside stone, as where parts overlap, is less unlikely than one with air on both sides
ROOM_SHARE = 0.25  # of a solid's area: a larger shape inside it is a void, whichever way its faces point


@dataclass(frozen=True, eq=False)
class Cells:
    """The areas that lines divide the plane into. The index one past the last stands for the outside."""

    shapes: Lines  # of polygons
    edges: Lines  # the surfaces, split wherever they meet
    sides: Ints  # (2, edges): the cell on the left and on the right


def cells_of(surfaces: Lines, ground: Floats, hair: float) -> Cells:
    base = shapely.linestrings(ground)
    edges = shapely.get_parts(shapely.union_all(np.concatenate([surfaces, base])))
    shapes = shapely.get_parts(shapely.polygonize(edges))
    edges = edges[shapely.length(edges) > 10 * hair]
    before, after = (
        shapely.get_coordinates(shapely.line_interpolate_point(edges, share, normalized=True))
        for share in (0.4712, 0.47121)
    )
    real = ~shapely.dwithin(shapely.multilinestrings(base), shapely.points(before), hair) if len(base) else slice(None)
    aside = hair * left_of(unit(after - before))
    probes = np.concatenate([(before + aside)[real], (before - aside)[real]])
    sides = np.full(len(probes), len(shapes))
    cell, probe = shapely.STRtree(shapely.points(probes)).query(shapes, predicate="contains")
    sides[probe] = cell
    return Cells(shapes, edges[real], sides.reshape(2, -1))


def stone_cells(cells: Cells) -> Bools:
    """Which cells are stone, the outside included: the labelling that most of the surface agrees with."""
    count = len(cells.shapes) + 1
    neighbours: list[dict[int, float]] = [{} for _ in range(count)]
    for left, right, size in zip(*cells.sides.tolist(), shapely.length(cells.edges).tolist(), strict=True):
        if left != right:
            neighbours[left][right] = neighbours[right][left] = neighbours[left].get(right, 0.0) + size
    stone, known, votes = np.zeros(count, bool), np.zeros(count, bool), np.zeros(count)
    cell = count - 1
    for _ in range(count):
        stone[cell], known[cell] = votes[cell] > 0, True
        for other, size in neighbours[cell].items():
            votes[other] += -BURIED * size if stone[cell] else size
        cell = int(np.argmax(np.where(known, -1, np.abs(votes))))
    for _ in range(2):
        for cell in range(count - 1):
            stone[cell] = sum(-BURIED * size if stone[other] else size for other, size in neighbours[cell].items()) > 0
    return stone


def enclosed(segments: Floats) -> list[Polygon]:
    """The solid cells of closed surfaces: by winding number where the faces agree on which side is out, so
    that overlapping shells unite, and by nesting or parity where they do not."""
    segments = segments[np.any(segments[:, 0] != segments[:, 1], axis=1)]
    if len(segments) < 3:
        return []
    if holed := _with_plain_holes(segments):
        return holed
    lines = merged(shapely.linestrings(segments))
    rings = shapely.is_ring(lines)
    if len(lines) == 1 and rings[0]:
        return [Polygon(lines[0])]
    if rings.all():
        loops = [Polygon(line) for line in lines]
        voids = voids_among(loops, segments, 0.0)
        return [shape for _, shape in hollowed(loops, voids)]
    oriented = np.array_equal(np.sort(as_complex(segments[:, 0])), np.sort(as_complex(segments[:, 1])))
    noded = shapely.union_all(lines)
    cells = polygons_of(shapely.polygonize([noded]))
    solid = []
    for cell, point in zip(cells, shapely.get_coordinates(shapely.point_on_surface(cells)), strict=True):
        crossings = _crossings(segments, point)
        if crossings.sum() if oriented else len(crossings) % 2:
            solid.append(cell)
    # A surface that is listed twice, but split into other triangles, cancels itself.
    return solid or polygons_of(shapely.build_area(noded))


def _with_plain_holes(segments: Floats) -> list[Polygon]:
    """A wall with its windows: one loop, and others inside it that run the other way. Nothing if it is not so."""
    lines = shapely.get_parts(
        shapely.line_merge(shapely.multilinestrings(shapely.linestrings(segments)), directed=True)
    )
    if len(lines) < 2 or not np.all(shapely.is_closed(lines) & (shapely.get_num_points(lines) > 3)):
        return []
    corners, loop = shapely.get_coordinates(lines, return_index=True)
    rings = shapely.linearrings(corners, indices=loop)
    turns = shapely.is_ccw(rings)
    is_outer = turns == turns[shapely.area(shapely.polygons(rings)).argmax()]
    if is_outer.sum() > 1:
        return []
    shape = shapely.polygons(rings[is_outer][0], rings[~is_outer])
    return [shape] if shape.is_valid else []


def _crossings(segments: Floats, point: Floats) -> Ints:
    """For each segment to the right of a point, 1 if it rises and −1 if it falls. The sum is the winding number."""
    above = segments[..., 1] > point[1]
    spanning = above[:, 0] != above[:, 1]
    rising = np.where(above[spanning, 1], 1, -1)
    return np.asarray(rising[cross(segments[spanning, 0] - point, segments[spanning, 1] - point) * rising > 0])


def facing_out(shape: Polygon, segments: Floats, reach: float) -> float:
    """The share of a shape's surface whose faces point away from it, less the share that points into it."""
    left, bottom, right, top = shape.bounds
    middles = segments.mean(axis=1)
    near = np.all((middles >= [left - reach, bottom - reach]) & (middles <= [right + reach, top + reach]), axis=1)
    segments, middles = (each[near][:: 1 + near.sum() // 200] for each in (segments, middles))
    runs = segments[:, 1] - segments[:, 0]
    aside = reach * left_of(unit(runs))
    votes = shapely.contains_xy(shape, middles + aside).astype(float) - shapely.contains_xy(shape, middles - aside)
    sizes = np.hypot(*runs.T)
    return float(votes @ sizes / max(np.abs(votes) @ sizes, 1e-300))


def voids_among(shapes: Sequence[Polygon], segments: Floats | None, reach: float) -> dict[int, int]:
    """The shapes that are hollows in others, each with the shape that it hollows.

    A shape inside another is a part buried in it if they share more than a floor, or if it is small and the
    `segments` show that both face outward. Otherwise it is an inner skin.
    """
    if len(shapes) < 2:
        return {}
    array = np.array(shapes, dtype=object)
    areas, bounds = shapely.area(array), shapely.bounds(array)
    reach = max(reach, 1e-6 * float(np.ptp(bounds[:, 1::2])))
    outer, inner = shapely.STRtree(shapely.point_on_surface(array)).query(array, predicate="contains")
    within = (areas[inner] < 0.995 * areas[outer]) & np.all(
        (bounds[inner] - bounds[outer])[:, [0, 2, 3]] * [1, -1, -1] > reach, axis=1
    )
    outer, inner = outer[within], inner[within]
    within = shapely.area(shapely.intersection(array[inner], array[outer])) > 0.97 * areas[inner]
    # From the largest inward, each in the smallest shape that holds it.
    holders = {
        int(small): int(large)
        for large, small in sorted(zip(outer[within], inner[within], strict=True), key=lambda pair: -areas[pair[0]])
    }
    voids: dict[int, int] = {}
    for small in sorted(holders, key=lambda index: -areas[index]):
        large = holders[small]
        if large in voids:
            continue
        probes = shapely.line_interpolate_point(shapes[small].exterior, np.linspace(0, 1, 40), normalized=True)
        above_floor = shapely.get_y(probes) > bounds[small, 1] + 0.05 * (bounds[small, 3] - bounds[small, 1])
        if (shapely.dwithin(shapes[large].boundary, probes, reach) & above_floor).mean() > 0.15:
            continue
        if segments is not None and areas[small] < ROOM_SHARE * areas[large]:
            facings = [facing_out(shapes[index], segments, reach) for index in (small, large)]
            if min(facings) > 0.5 or max(facings) < -0.5:
                continue
        voids[small] = large
    return voids


def hollowed(shapes: Sequence[Polygon], voids: dict[int, int]) -> list[tuple[int, Polygon]]:
    """The solid shapes less their voids, each with its index."""
    solids, holders = [], set(voids.values())
    for index, shape in enumerate(shapes):
        if index not in voids:
            hollows = [shapes[void] for void, holder in voids.items() if holder == index] if index in holders else []
            solids += [
                (index, each) for each in (polygons_of(shape - shapely.union_all(hollows)) if hollows else [shape])
            ]
    return solids
