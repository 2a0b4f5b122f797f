"""Take off the weight of a dome, whose lunes grow broader with the radius."""

import numpy as np
import shapely
from shapely import Polygon

from sections.blocks.assembly import Assembly
from sections.blocks.imposed import Carried
from sections.blocks.takeoff import Ledger, Takeoff, weight_sources
from sections.cutting.faces import cut_faces
from sections.maths.geometry import UP, Floats, Obstacles, cross, edges_of, polygons_of
from sections.model import Role
from sections.recognition.bays import Bay

STRIPS = 120  # of fill, across the dome
BEARINGS = 997  # at which a ring is probed for its share of masonry: a prime, so that no ring of piers falls in step
MIRROR = np.array([-1.0, 1.0])


def take_off_lunes(bay: Bay, assembly: Assembly) -> Takeoff:
    """Each half of a dome's section swept through half of the angle that it stands for, where there is masonry."""
    assert bay.dome is not None
    ledger, pieces, angle = Ledger(assembly), bay.section.pieces, bay.dome.angle / 2
    owners = shapely.STRtree([piece.shape for piece in pieces]).nearest(shapely.points(assembly.centroids))
    solid = np.ones(len(assembly.blocks)) if bay.dome.is_swept else _solid_shares(bay, assembly)
    fill = [piece for piece in cut_faces(bay.slicer, 0.0, Role.FILL).pieces if piece.shape.bounds[2] > 0]
    for index, (block, owner) in enumerate(zip(assembly.blocks, owners, strict=True)):
        volume, centre = _swept(block)
        weight = pieces[owner].part.unit_weight * volume * angle * solid[index]
        ledger.add(Role.MASONRY, np.array([index]), np.array([weight]), centre[None])
    _, bottom, right, top = bay.section.outline.bounds
    cuts, boundary = np.linspace(0, right, STRIPS // 2), Obstacles(edges_of(bay.section.outline))
    boxes = shapely.box(cuts[:-1], bottom, cuts[1:], 2 * top - bottom)
    for piece in fill:
        for strip in polygons_of(shapely.intersection(piece.shape - bay.section.outline, boxes)):
            volume, centre = _swept(strip)
            drop = np.nan_to_num(boundary.cast(centre[None], -UP, 3 * (top - bottom))[0], posinf=0)
            for side in (1.0, MIRROR):
                blocks = assembly.nearest_blocks((centre - drop[:, None] * UP) * side)
                ledger.add(Role.FILL, blocks, np.array([piece.part.unit_weight * volume * angle]), centre[None] * side)
    imposed = [each for each in Carried(bay).imposed() if not (bay.dome.is_swept and each.role is Role.MASONRY)]
    for each in imposed:
        for points in (each.points, each.points * MIRROR):
            ledger.add(each.role, assembly.nearest_blocks(points), each.weights / 2, points)
    radii = np.abs(assembly.joint_ends[..., 0])
    shares = np.ones(len(assembly.joints))
    np.minimum.at(shares, assembly.links[:, 0], np.append(solid, 1.0)[assembly.links[:, 1:]].min(axis=1))
    parts = bay.slicer.model.having(Role.MASONRY)
    middles = np.array([part.vertices.mean(axis=0) for part in parts])
    places = bay.projected(middles)
    carried = zip(
        parts,
        assembly.nearest_blocks(places).tolist(),
        (places[:, 0] < right) & bay.answers_for(middles, bay.dome.radius / 10),
        strict=True,
    )
    return Takeoff(
        masses=ledger.masses(angle * shares[:, None] * np.maximum(radii, 0.05 * radii.max())),
        totals=dict(ledger.totals),
        self_supporting=0.0,
        fill=shapely.union_all([piece.shape for piece in fill]),
        carried={part: block for part, block, within in carried if within},
        weight_sources=weight_sources(
            [*(piece.part for piece in (*pieces, *fill)), *(p for e in imposed for p in e.parts)]
        ),
        continuous=bay.section.outline,
        is_prismatic=False,
    )


def _solid_shares(bay: Bay, assembly: Assembly) -> Floats:
    """For each block, the share of its ring that is masonry: less than 1 in a pier, or in a drum with windows."""
    assert bay.dome is not None
    stack, sectors = bay.structure.stack, np.array(bay.dome.carried)
    ends = np.cumsum(sectors[:, 1] - sectors[:, 0])
    turns = (np.arange(BEARINGS) + 0.5) / BEARINGS * ends[-1]
    bearings = (sectors[:, 1] - ends)[np.searchsorted(ends, turns)] + turns
    ring = np.column_stack([np.cos(bearings), np.sin(bearings)])
    shares = np.ones(len(assembly.blocks))
    for index, (block, centre) in enumerate(zip(assembly.blocks, assembly.centroids, strict=True)):
        course = stack.courses[int(stack.index_at(centre[1]))]
        # On the course's own level, where its plan is true.
        level = shapely.LineString(
            [(0, (course.low + course.high) / 2), (np.sign(centre[0]) * 1e4, (course.low + course.high) / 2)]
        )
        chords = [each for each in shapely.get_parts(bay.section.outline & level) if each.length]
        if chords:
            left, _, right, _ = min(chords, key=block.distance).bounds
            radii = np.abs(left + (right - left) * np.array([0.3, 0.5, 0.7]))
            solid = course.holds(bay.dome.axis + radii[:, None, None] * ring).mean(axis=1)
            is_prism = course.high - course.low > bay.structure.grain.course * 2 or solid[1] < 0.9
            shares[index] = solid @ radii / radii.sum() if is_prism and solid[1] else 1.0
    return shares


def _swept(shape: Polygon) -> tuple[float, Floats]:
    """The volume that a shape sweeps in one radian about u = 0, and the centre of a thin lune of it."""
    left, bottom, right, top = shape.bounds
    volume, moment = 0.0, np.zeros(2)
    for side, limit in ((-1, min(left, 0) - 1), (1, max(right, 0) + 1)):
        edges = edges_of(shape & shapely.box(0, bottom - 1, limit, top + 1)) - [0, bottom]
        (u0, z0), (u1, z1), twice = edges[:, 0].T, edges[:, 1].T, side * cross(edges[:, 0], edges[:, 1])
        volume += float(twice @ (u0 + u1)) / 6
        moment += [twice @ (u0**2 + u0 * u1 + u1**2) / 12, twice @ (u0 * (2 * z0 + z1) + u1 * (z0 + 2 * z1)) / 24]
    return volume, moment / volume + [0, bottom]
