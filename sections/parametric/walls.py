"""A straight wall from x = 0 along x. Its top runs from y = 0, the front, to y = its thickness, the back."""

import math

import shapely
from shapely import Polygon, box

from sections.errors import InputError
from sections.parametric.curves import ArchCurve
from sections.parametric.parameters import Opening, Wall
from sections.parametric.solids import Element, Kind, Shell, prisms, rounded, shell_of


def wall_elements(wall: Wall) -> list[Element]:
    front, back = (math.tan(math.radians(angle)) for angle in (wall.front_batter_deg, wall.back_batter_deg))
    if wall.thickness_m + wall.height_m * (front + back) <= 0:
        raise InputError("[wall] has no thickness left at its foot. Raise thickness_m or the batters.")
    solids = prisms(_elevation(wall), "y", 0, wall.thickness_m)
    if front == back == 0:
        return [Element("Wall", Kind.WALL, solids)]
    shell = shell_of(solids[0])
    vertices = shell.vertices.copy()
    is_back = vertices[:, 1] > 0
    vertices[:, 1] += (wall.height_m - vertices[:, 2]) * (is_back * back - ~is_back * front)
    return [Element("Wall", Kind.WALL, (Shell(rounded(vertices), shell.faces),))]


def _elevation(wall: Wall) -> Polygon:
    holes: list[Polygon] = []
    for number, opening in enumerate(wall.opening, 1):
        entry = f"[[wall.opening]] number {number}"
        if opening.rise_m > opening.height_m:
            raise InputError(f"{entry} has a rise_m greater than its height_m, which includes the rise. Lower it.")
        if opening.count > 1 and opening.spacing_m is None:
            raise InputError(f"{entry} has a count of {opening.count}. Give spacing_m, from centre to centre.")
        for index in range(opening.count):
            hole = _hole(opening, opening.centre_m + index * (opening.spacing_m or 0))
            left, _, right, top = hole.bounds
            if left <= 0 or right >= wall.length_m or top >= wall.height_m:
                raise InputError(
                    f"{entry} runs from x = {left:g} to {right:g} m and up to {top:g} m, which is not within the "
                    f"wall, {wall.length_m:g} m long and {wall.height_m:g} m high. Move it or make it smaller."
                )
            if shapely.intersects(hole, holes).any():
                raise InputError(f"{entry} meets another opening. Move it or make it smaller.")
            holes.append(hole)
    return box(0, 0, wall.length_m, wall.height_m) - shapely.union_all(holes)


def _hole(opening: Opening, centre: float) -> Polygon:
    top = opening.sill_m + opening.height_m
    if opening.rise_m == 0:
        return box(centre - opening.width_m / 2, opening.sill_m, centre + opening.width_m / 2, top)
    return ArchCurve(opening.width_m, opening.rise_m, centre, top - opening.rise_m).opening(opening.sill_m)
