"""One arch on fixed supports, or a row of them on piers. Both are centred on x = 0 and start at y = 0."""

import itertools

import shapely
from shapely import box

from sections.parametric.curves import ArchCurve
from sections.parametric.parameters import Arcade, Arch
from sections.parametric.solids import GRID, Element, Kind, prisms


def arch_elements(arch: Arch) -> list[Element]:
    curve = ArchCurve.of(arch)
    if arch.voussoirs is None:
        return [Element("Arch", Kind.ARCH, prisms(curve.ring(arch.thickness_m), "y", 0, arch.depth_m))]
    return [
        Element(f"Voussoir {number}", Kind.ARCH, prisms(stone, "y", 0, arch.depth_m))
        for number, stone in enumerate(curve.voussoirs(arch.thickness_m, arch.voussoirs), 1)
    ]


def arcade_elements(arcade: Arcade) -> list[Element]:
    span, thickness, springing = arcade.span_m, arcade.thickness_m, arcade.pier_height_m
    pitch = span + arcade.pier_width_m
    curves = [ArchCurve.of(arcade, pitch * (bay - (arcade.bays - 1) / 2), springing) for bay in range(arcade.bays)]
    end = curves[-1].middle + span / 2 + (arcade.end_pier_width_m or arcade.pier_width_m)
    faces = [-end, *(curve.middle + side * span / 2 for curve in curves for side in (-1, 1)), end]
    top = curves[0].crown(thickness)

    # Rings that would overlap on a narrow pier meet on its centre line.
    limits = [-end - thickness, *(curve.middle + pitch / 2 for curve in curves[:-1]), end + thickness]
    rings = [
        curve.ring(thickness) & box(left, 0, right, 2 * top)
        for curve, (left, right) in zip(curves, itertools.pairwise(limits), strict=True)
    ]
    piers = []
    for index, (left, right) in enumerate(zip(faces[::2], faces[1::2], strict=True)):
        beside = slice(max(0, index - 1), index + 1)
        skewback = curves[0].half(thickness)[0, 1]
        sheltered = [curve.opening(0) for curve in curves[beside]]
        piers.append(
            box(left, 0, right, skewback).difference(shapely.union_all(rings[beside] + sheltered), grid_size=GRID)
        )

    shapes = [(f"Arch {number}", Kind.ARCH, ring) for number, ring in enumerate(rings, 1)]
    shapes += [(f"Pier {number}", Kind.PIER, pier) for number, pier in enumerate(piers, 1)]
    taken = shapely.union_all([*rings, *piers, *(curve.opening(0) for curve in curves)], grid_size=GRID)
    for name, kind, above in (
        ("Spandrel wall", Kind.WALL, arcade.wall_above_m),
        ("Fill", Kind.FILL, arcade.fill_above_m),
    ):
        if above is not None:
            shapes.append((name, kind, box(-end, springing, end, top + above).difference(taken, grid_size=GRID)))
    return [Element(name, kind, prisms(shape, "y", 0, arcade.depth_m)) for name, kind, shape in shapes]
