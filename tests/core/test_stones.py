"""Walls that are modelled stone by stone: open joints, crooked joints and local damage."""

import math

import pytest
from shapely import affinity, box

from tests import shapes

PLANE = {"planes": "y=0.5", "units": "m", "up": "z"}


def bricks(courses, joint, lean_deg=0.0):
    """Six bricks wide, on a module of 225 by 75 mm. A leaning wall is corbelled, so that its beds stay level."""
    bond = [[0.5, *[1] * 5, 0.5], [1] * 6] * (courses // 2)
    return [
        affinity.translate(
            brick.buffer(-joint / 2, join_style="mitre"), brick.bounds[1] * math.tan(math.radians(lean_deg)), -joint / 2
        )
        for brick in shapes.coursed_wall(bond, 0.225, 0.075)
    ]


@pytest.mark.parametrize("joint", [0.01, 0.015])
def test_ordinary_mortar_joints_are_closed(joint, analyse):
    wall = bricks(12, joint)
    (section,) = analyse(*wall, **PLANE)["sections"]
    assert section["verdict"] == "stable"
    assert any(f"{len(wall)} stones" in text for text in section["assumptions"])


def test_a_brick_wall_that_leans_beyond_its_base_is_not_called_stable(analyse):
    # 3 m high at 30°, its centre of weight is 0.85 m from the middle of a base that reaches 0.68 m.
    (section,) = analyse(*bricks(40, 0.01, 30), **PLANE)["sections"]
    assert section["verdict"] == "unstable"


def test_stones_that_float_apart_are_declined_and_not_left_out(analyse):
    floating = [stone.buffer(-0.06, join_style="mitre") for stone in shapes.coursed_wall([[1] * 8] * 8, 0.5, 0.3)]
    (section,) = analyse(box(0, -0.6, 4, 0.06), *floating, **PLANE)["sections"]
    assert section["verdict"] == "not_assessed"
    assert "touch no support" in section["reason"]


def test_a_few_rotten_stones_do_not_weaken_their_whole_course(analyse):
    # The base carries 2 m at 20 kN/m³, which is 40 kPa: more than the zone can, but the bond spans it.
    wall = shapes.coursed_wall([[0.5, *[1] * 11, 0.5], [1] * 12] * 4, 0.5, 0.25)
    zone = "[[weak_zone]]\nat = [3, 0.5, 0.25]\nradius_m = 0.2\ncompressive_strength_MPa = 0.01\n"
    (section,) = analyse(*wall, study=zone, **PLANE)["sections"]
    assert section["verdict"] == "stable"
    assert section["weak_zones"][0]["peak_stress_MPa"] <= 0.01 * 1.001


def test_a_crooked_bed_never_leans_more_than_friction_allows(analyse):
    # Two stones meet on a V. The side load is just short of sliding the upper one up the far slope, at tan(20° + 20°).
    dip = math.tan(math.radians(20))
    lower = box(0, 0, 2, 1) - shapes.Polygon([(0, 1), (1, 1 - dip), (2, 1)])
    upper = box(0, 0, 2, 1.3) - lower
    push = 20 * upper.area * math.tan(math.radians(35))
    study = f'[material]\nfriction = {dip}\n[joints]\nuse = "model"\n'
    study += f"[[load]]\nat = [0, 0.5, 1.01]\nforce_kN = [{push}, 0, 0]\n"
    (section,) = analyse(lower, upper, study=study, **PLANE)["sections"]
    assert section["geometric_factor"] > 1
    assert section["sliding_angle_max_deg"] <= 20.01


def test_a_cut_across_a_wall_with_open_joints_weighs_the_whole_wall(analyse):
    bond = [[0.5, *[1] * 23, 0.5], [1] * 24] * 4
    wall = [stone.buffer(-0.01, join_style="mitre") for stone in shapes.coursed_wall(bond, 0.5, 0.25)]
    (section,) = analyse(*wall, **PLANE | {"planes": "x=6.1"})["sections"]
    assert section["weight_kN"] == pytest.approx(20 * sum(stone.area for stone in wall), rel=0.05)


def test_a_cavity_between_two_leaves_is_no_joint(analyse):
    # Each leaf is 0.3 m thick and 2.5 m high, and tips alone at 0.3 / 2.5. Joined, they would hold more.
    leaves = [box(left, 0.25 * k, left + 0.3, 0.25 * (k + 1)) for left in (0, 0.34) for k in range(10)]
    (section,) = analyse(*leaves, **PLANE)["sections"]
    assert section["seismic_coefficient"] == pytest.approx(0.12, rel=0.005)
    assert any("gaps of up to 0.016 m" in text for text in section["assumptions"])
