"""Tell where masonry with nothing beneath it stands on the ground, and where it overhangs."""

from collections.abc import Sequence

import numpy as np
import shapely
from scipy.spatial import KDTree
from shapely.geometry.base import BaseGeometry

from sections.maths.geometry import Floats, polygons_of, tidied
from sections.model import Model, Role
from sections.recognition.courses import Stack
from sections.recognition.ledges import Ledges
from sections.recognition.tolerances import GROUND_SLOPE, HIGHEST_STEP, PACKING, RETURN, Grain
from sections.survey.sampling import sample_of


def footings_of(terrain: Floats, stack: Stack, vaulted: Floats, grain: Grain) -> list[BaseGeometry]:
    """For each course, the part of its underside that is a foot. `vaulted` are (n, 3) points on the arches' soffits."""
    footings: list[BaseGeometry] = []
    beneath, feet = shapely.Polygon(), np.empty((0, 3))
    step = min(HIGHEST_STEP * grain.scale, 0.25 * (stack.tops[-1] - stack.courses[0].low))
    for course in stack.courses:
        patches = [each for each in polygons_of(course.shape - beneath) if each.area > grain.blur * each.length]
        if patches:
            soffit = shapely.STRtree(shapely.points(vaulted[np.abs(vaulted[:, 2] - course.low) < grain.blur, :2]))
            ground = terrain[terrain[:, 2] > course.low - PACKING * grain.scale, :2]
            trees = KDTree(feet[:, :2]), KDTree(ground)
        found = []
        for patch in patches:
            rim = shapely.get_coordinates(shapely.segmentize(patch.boundary, grain.cell))
            if not len(feet):
                found.append(patch)
            elif not len(soffit.query(patch, "dwithin", grain.blur)):
                probes = np.vstack([rim, *patch.point_on_surface().coords])
                runs = shapely.distance(beneath, shapely.points(probes))
                run, is_joined = runs.max(), runs.min() < grain.joint
                rise = course.low - feet[trees[0].query(probes[runs.argmax()])[1], 2]
                steepest = rise <= GROUND_SLOPE * run / (2 if is_joined else 1)
                is_step = rise <= step and (rise <= run or not is_joined)
                if steepest or is_step or np.median(trees[1].query(rim)[0]) < grain.cell:
                    found.append(patch)
        footings.append(shapely.MultiPolygon(found))
        if found:
            rims = shapely.get_coordinates(shapely.segmentize(footings[-1], grain.cell))
            feet = np.concatenate([feet, np.column_stack([rims, np.full(len(rims), course.low)])])
        beneath = tidied(beneath | course.shape, grain.blur / 2)
    return footings


def doubtful_feet(
    terrain: Floats, stack: Stack, footings: Sequence[BaseGeometry], vaulted: Floats, grain: Grain
) -> list[BaseGeometry]:
    """Of each course's feet, the raised ones that may well be in the air.

    They are clear of the terrain under them, or they are bare springings where the others stand on piers.
    """
    base = stack.courses[0].low
    tree, found = KDTree(terrain[:, :2]), list[BaseGeometry]()
    step = min(HIGHEST_STEP * grain.scale, 0.25 * (stack.tops[-1] - base))
    has_piers = len(vaulted) and vaulted[:, 2].min() > base + step
    for course, feet in zip(stack.courses, footings, strict=True):
        rising = vaulted[(vaulted[:, 2] > course.low) & (vaulted[:, 2] < course.low + 3 * grain.course), :2]
        doubted = []
        for foot in polygons_of(feet) if course.low > base + PACKING * grain.scale else ():
            near = tree.query_ball_point(shapely.get_coordinates(foot.point_on_surface())[0], 2 * grain.cell)
            if near:
                is_doubtful = terrain[near, 2].max() < course.low - PACKING * grain.scale
            else:
                is_doubtful = has_piers and shapely.dwithin(shapely.multipoints(rising), foot, grain.cell)
            doubted += [foot] if is_doubtful else []
        found.append(shapely.MultiPolygon(doubted))
    return found


def undercuts(
    terrain: Floats, stack: Stack, ledges: Ledges, footings: Sequence[BaseGeometry], grain: Grain
) -> list[BaseGeometry]:
    """Of each course's feet, those that leave less than half the thickness of a wall or a pier on the bed below.

    A footing may step so on a slope. But so does scour or decay, and then the wall falls: only terrain can tell.
    """
    across = ledges.projections + ledges.depths
    own = np.flatnonzero((ledges.projections > ledges.depths) & (across < RETURN * ledges.straight) & ~ledges.bridged)
    tree, found = KDTree(terrain[:, :2]), [list[BaseGeometry]() for _ in footings]
    for ledge in own.tolist():
        index, reach = int(ledges.courses[ledge]) + 1, ledges.projections[ledge] * ledges.normals[ledge]
        middle, beyond = ledges.middles[ledge] + reach / 2, ledges.tips[ledge] + grain.joint * ledges.normals[ledge]
        if (
            shapely.intersects_xy(footings[index], *middle)
            and stack.depth_over(middle, index) > across[ledge]
            and not shapely.intersects_xy(footings[index:], *beyond).any()
            and not np.any(terrain[tree.query_ball_point(middle, grain.cell), 2] > ledges.levels[ledge] - grain.joint)
        ):
            found[index].append(shapely.Polygon([*ledges.ends[ledge], *(ledges.ends[ledge, ::-1] + reach)]))
    return [shapely.union_all(each) for each in found]


def terrain_points(model: Model, grain: Grain) -> Floats:
    """Points on the terrain under and about the masonry, closer together than a cell."""
    parts = [part for part in model.having(Role.TERRAIN) if len(part.faces)]
    if not parts:
        return np.empty((0, 3))
    count = 2 * (sample_of(parts, 1000).spacing / grain.cell) ** 2 * 1000
    return sample_of(parts, int(np.clip(count, 1000, 400_000))).points
