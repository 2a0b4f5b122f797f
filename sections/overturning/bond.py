"""What bonded corners would do for a wall that leans: each tears a wedge out of its return wall."""

import numpy as np
import shapely

from sections.maths.geometry import left_of
from sections.overturning.check import Overturning
from sections.recognition.cells import NONE
from sections.recognition.structure import Structure

CRACK_SLOPE = np.tan(np.radians(30))  # from the vertical, as courses with a usual overlap tear


def bonded_factor(structure: Structure, wall: Overturning) -> float | None:
    """The geometric factor with the wedges' weight holding the wall back. None if no return wall touches it."""
    if wall.is_whole or wall.offset <= 0:
        return None
    cells = structure.takedown
    own = cells.landings(np.isin(np.arange(len(cells.weights)), wall.cells)) != NONE
    arms = cells.centres - wall.hinge.mean(axis=0)
    back, aside = -arms[:, :2] @ wall.direction, np.abs(arms[:, :2] @ left_of(wall.direction))
    reach = np.linalg.norm(wall.hinge[1] - wall.hinge[0]) / 2 + 2 * (wall.centre[2] - wall.hinge[0, 2])
    wedges = ~own & (arms[:, 2] > 0) & (aside < reach) & (back > 0) & (back < wall.thickness + CRACK_SLOPE * arms[:, 2])
    wedges &= back > wall.thickness  # the wall itself, further along, has its own weight to hold
    for index in np.unique(cells.courses[wedges]):
        course, here = structure.stack.courses[index], cells.courses == index
        joined = course.body_at(cells.centres[here & own, :2])
        wedges[here & wedges] = np.isin(course.body_at(cells.centres[here & wedges, :2]), joined)
    if not wedges.any():
        return None
    weights = cells.weights[wedges]
    offset = (wall.weight * wall.offset + weights @ (wall.thickness / 2 - back[wedges])) / (wall.weight + weights.sum())
    factor = float(wall.thickness / (2 * offset)) if offset > 0 else np.inf
    factor = min(factor, _as_one_body(structure, wall))
    return factor if factor > 1.05 * wall.factor else None


def _as_one_body(structure: Structure, wall: Overturning) -> float:
    """The factor of all that stands on the wall's bed, that way. No bond can do better."""
    course, cells = structure.stack.courses[wall.course], structure.takedown
    loads = (cells.on_top if wall.hinge[0, 2] == course.high else cells.on_bed)[wall.course]
    body = int(course.body_at(cells.centres[wall.cells[:1], :2])[0])
    own = course.body_at(loads.seats) == body
    edges = shapely.get_coordinates(course.bodies[body]) @ wall.direction
    offset = (
        loads.moments[own, :2].sum(axis=0) @ wall.direction / loads.weights[own].sum() - (edges.min() + edges.max()) / 2
    )
    return float(np.ptp(edges) / (2 * offset)) if offset > 0 else np.inf
