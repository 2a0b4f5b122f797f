"""Houses that other people modelled."""

import numpy as np
import shapely

import intrados


def test_a_house_is_not_condemned_and_each_outer_wall_can_fall_outward(shared):
    analysis = intrados.analyse(shared("models/creative_freedom.ifc"))
    assert analysis.verdict != "unstable"
    assert analysis.seismic_coefficient > 0.1 / 2.4 / 2  # half of t/h for its thinnest partitions
    stack = analysis._job.local_mechanisms[0].structure.stack
    course = stack.courses[stack.index_at(np.array([2.2]))[0]]  # above the doors
    rim, rooms = course.rim, shapely.union_all([shapely.Polygon(body.exterior) for body in course.bodies])
    outer = ~shapely.intersects_xy(rooms, *(rim.middles + 0.4 * rim.normals).T)
    outer &= np.linalg.norm(rim.lines[:, 1] - rim.lines[:, 0], axis=1)[rim.on_line] > 1.5
    hinges = [(shapely.LineString(np.array(each.hinge)[:, :2]), each.direction[:2]) for each in analysis.mechanisms]
    for point, normal in zip(rim.middles[outer], rim.normals[outer], strict=True):
        assert any(line.distance(shapely.Point(point)) < 0.5 and normal @ way > 0.9 for line, way in hinges), point


def test_the_leg_of_a_tall_arch_is_not_shaken_as_a_wall(shared):
    """The section is the whole arch, and a safe state shows that no piece of it can fall sooner."""
    analysis = intrados.analyse(shared("models/ipc_arch25.obj"))
    in_plane = [each.multiplier for each in analysis.mechanisms if abs(each.direction[0]) > 0.9]
    assert analysis.verdict == "stable"
    assert min(in_plane, default=1) >= analysis.sections[0].seismic_coefficient > 0.1
