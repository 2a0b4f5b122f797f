"""Members and supports from the outline alone."""

from collections import Counter

import pytest
from shapely import Point, Polygon, affinity, box

from tests import shapes
from tests.shapes import united

PORTAL = shapes.portal(5, 0.5, 1.2, 4)
PORTAL_FACTOR = 1.5056  # rigid-block reference
NAVE = shapes.nave(9, 6.5, 0.8, 1.3, 14, 4, 0.6, 2.2, 4)


def opening(middle, springing, radius, depth):
    return united(
        Point(middle, springing).buffer(radius, 24), box(middle - radius, springing - depth, middle + radius, springing)
    )


def kinds(section):
    return dict(Counter(member["kind"] for member in section["members"]))


@pytest.mark.parametrize(
    ("outline", "expected"),
    [
        (PORTAL, {"arch": 1, "pier": 2}),
        (shapes.arcade(3, 4, 0.45, 1, 1.4, 3), {"arch": 3, "pier": 4}),
        (shapes.arcade(3, 4, 0.45, 0.6, 1.4, 3), {"arch": 3, "pier": 4}),
        (NAVE, {"arch": 1, "flying_buttress": 2, "pier": 2, "buttress": 2}),
        (affinity.skew(NAVE, 0.7, origin=(0, 0)), {"arch": 1, "flying_buttress": 2, "pier": 2, "buttress": 2}),
        (box(0, 0, 16, 6.5) - united(*(opening(3.5 + 4.4 * k, 4, 1.8, 5) for k in range(3))), {"arch": 3, "pier": 4}),
        (united(box(0, 0, 0.6, 3), box(3, 0, 3.6, 3), box(0, 3, 3.6, 3.5)), {"lintel": 1, "pier": 2}),
    ],
    ids=["portal", "arcade", "rings that merge", "nave", "nave out of plumb", "solid spandrels", "trilithon"],
)
def test_members_are_counted_as_an_architect_would(outline, expected, analyse):
    assert kinds(analyse(outline)["sections"][0]) == expected


@pytest.mark.parametrize(
    ("outline", "form", "span", "rise", "thickness"),
    [
        (shapes.arch(7, 3.5, 1), "round", 7, 3.5, 1),
        (shapes.arch(6, 5.196, 0.45), "pointed", 6, 5.196, 0.45),
        (shapes.ring(5, 0.4, 30, 150), "segmental", 8.660, 2.5, 0.4),
        (shapes.ring(8, 0.4, 70, 110), "segmental", 5.472, 0.482, 0.4),
        (box(-4, 0, 4, 6.2) - opening(0, 3, 2.5, 4), "round", 5, 2.5, 0.7),
    ],
)
def test_an_arch_is_measured_on_its_intrados(outline, form, span, rise, thickness, analyse):
    arch = analyse(outline)["sections"][0]["members"][0]
    assert arch["form"] == form
    assert (arch["span_m"], arch["rise_m"], arch["thickness_m"]) == pytest.approx((span, rise, thickness), rel=0.01)


def test_a_floor_slab_is_ground(analyse):
    (section,) = analyse(united(PORTAL, box(-8, -0.3, 8, 0)))["sections"]
    assert section["geometric_factor"] == pytest.approx(PORTAL_FACTOR, rel=0.01)
    assert section["weight_kN"] == pytest.approx(278.39, rel=0.002)
    assert any("slab" in note for note in section["assumptions"])


def test_feet_may_stand_at_different_levels(analyse):
    (section,) = analyse(PORTAL - box(0, -1, 9, 2.5))["sections"]
    reactions = section["states"]["governing"]["reactions"]
    assert [reaction["at"][2] for reaction in reactions] == [0, 2.5]
    assert sum(reaction["force_kN"][2] for reaction in reactions) == pytest.approx(278.39 - 60, rel=0.002)


def test_ornament_is_weight_and_does_not_fall_off(analyse):
    cornice_with_drip = united(box(3.7, 2, 4.1, 2.2), box(4, 1.8, 4.1, 2))
    (section,) = analyse(united(PORTAL, cornice_with_drip, box(-3.9, 3.8, -2.3, 4)))["sections"]
    assert kinds(section) == {"arch": 1, "pier": 2}
    assert section["geometric_factor"] == pytest.approx(PORTAL_FACTOR, rel=0.03)


def test_a_pinnacle_can_topple(analyse):
    wall = shapes.prism(united(box(0, 0, 3, 3), box(1.3, 3, 1.7, 7)), 0, 20)
    assert analyse(wall)["sections"][0]["seismic_coefficient"] == pytest.approx(0.4 / 4, rel=0.005)


def test_a_wide_plinth_does_not_make_a_pier_marginal(analyse):
    assert analyse(united(box(0, 0, 3, 0.8), box(0.1, 0.8, 0.9, 6)), planes="y=0.5")["verdict"] == "stable"


def test_a_leaning_wall_is_cut_where_it_leans(analyse):
    # Its centre is 1 m from the middle of a base 1 m wide.
    results = analyse(Polygon([(0, 0), (1, 0), (3, 8), (2, 8)]))
    assert min(section["geometric_factor"] for section in results["sections"]) == pytest.approx(0.5, rel=0.002)


def test_an_arcade_that_has_lost_a_pier_does_not_stand_on_air(analyse):
    assert analyse(shapes.arcade(3, 4, 0.45, 1, 1.4, 3) - box(4, -1, 5, 2.99))["verdict"] == "unstable"


HALF_ARCH = united(shapes.ring(3, 0.6, 0, 90, centre=(0, 3)), box(3, 0, 4.5, 3))


def test_a_half_arch_at_the_edge_behaves_as_the_whole_and_says_so(analyse):
    (half,), (whole,) = analyse(HALF_ARCH)["sections"], analyse(shapes.portal(6, 0.6, 1.5, 3))["sections"]
    assert half["members"][0]["thrust_min_kN"] == pytest.approx(whole["members"][0]["thrust_min_kN"], rel=0.005)
    assert any("edge of the model" in note for note in half["assumptions"])


def test_the_study_can_take_a_support_away(analyse):
    assert analyse(HALF_ARCH, study='[[support]]\nat = [0, 0.5, 6.3]\nkind = "none"')["verdict"] == "unstable"


def test_the_study_can_add_a_support(analyse):
    broken = shapes.arcade(3, 4, 0.45, 1, 1.4, 3) - box(4, -1, 5, 2.9)
    (section,) = analyse(broken, study="[[support]]\nat = [4.5, 0.5, 2.9]")["sections"]
    assert section["geometric_factor"] == pytest.approx(1.8796, rel=0.01)


def test_a_wall_with_many_windows_rocks_on_its_piers_and_raises_no_alarm(analyse):
    windows = [
        box(1.5 + 3.2 * k, 1 + 2.8 * floor, 2.9 + 3.2 * k, 2.8 + 2.8 * floor) for k in range(4) for floor in range(2)
    ]
    (section,) = analyse(box(0, 0, 14, 6.4) - united(*windows), planes="y=0.5")["sections"]
    assert section["verdict"] == "stable"
    assert kinds(section)["lintel"] == 8
    assert 1.5 / 5.4 < section["seismic_coefficient"] <= 0.75  # above an end pier alone, and no more than friction
