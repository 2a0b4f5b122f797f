import math

import pytest
from shapely import affinity, box

from sections.errors import InputError
from tests import shapes
from tests.conservation.studies import PORTAL, SEMICIRCLE, WALL, entry, member, reaction, results_of, section_of

VAULT = [shapes.prism(box(-1, 0, 1, 4), 0, 4)]
TWO_BAYS = {"planes": ("y=1", "y=3"), "width": 2.0}


def carried(section):
    return -sum(load["force_kN"][2] for load in section.get("loads", []))


def test_the_ground_takes_every_load(tmp_path):
    study = (
        entry("load", at=[0, 0.5, 7], force_kN=[1, 0, -3])
        + entry("line_load", start=[3.4, 0, 4], end=[3.4, 1, 4], force_kN_m=[0, 0, -5], live=True)
        + entry("roof", start=[-3.3, 0.5, 4], end=[3.3, 0.5, 4], load_kN_m2=2)
        + entry("wind", direction=[1, 0, 0], pressure_kN_m2=0.2, suction_kN_m2=0.1, sheltered_below_m=2)
    )
    section = section_of(tmp_path, PORTAL, study)
    expected = [-1 - 0.3 * 5, 0, section["weight_kN"] + 3 + 5 + 2 * 6.6]
    assert reaction(section) == pytest.approx(expected, abs=1e-3)


def test_a_live_load_too_heavy_to_carry_still_has_its_factor(tmp_path):
    section = section_of(tmp_path, SEMICIRCLE, entry("load", at=[2, 0.5, 3.8], force_kN=[0, 0, -100], live=True))
    assert section["verdict"] == "unstable"
    assert section["live_load_factor"] == pytest.approx(0.337115, rel=0.02)


def test_a_live_load_that_nothing_limits_has_no_factor(tmp_path):
    study = entry("load", at=[0, 0.5, 10], force_kN=[0, 0, -100], live=True)
    assert section_of(tmp_path, WALL, study)["live_load_factor"] is None
    crushing = section_of(tmp_path, WALL, study + "[material]\ncompressive_strength_MPa = 1")
    assert crushing["live_load_factor"] == pytest.approx((1000 - 200) / 100, rel=0.01)


def test_a_dead_load_shakes_with_the_wall(tmp_path):
    section = section_of(tmp_path, WALL, entry("load", at=[0, 0.5, 10], force_kN=[0, 0, -100]))
    assert section["seismic_coefficient"] == pytest.approx(300 * 0.5 / (200 * 5 + 100 * 10), rel=1e-3)
    assert section["live_load_factor"] is None


def test_a_load_between_two_bays_counts_once(tmp_path):
    study = entry("load", at=[0, 2, 4], force_kN=[0, 0, -10])
    study += entry("line_load", start=[-1, 2, 4], end=[1, 2, 4], force_kN_m=[0, 0, -1])
    assert [carried(each) for each in results_of(tmp_path, VAULT, study, **TWO_BAYS)["sections"]] == pytest.approx(
        [12, 0]
    )


def test_spread_loads_count_by_their_length_in_each_strip(tmp_path):
    study = entry("line_load", start=[0, 0.5, 4], end=[0, 2.5, 4], force_kN_m=[0, 0, -10])
    study += entry("roof", start=[-0.5, 3, 4], end=[0.5, 3, 4], load_kN_m2=1, length_m=3)
    results = results_of(tmp_path, VAULT, study, **TWO_BAYS)
    assert [carried(each) for each in results["sections"]] == pytest.approx([15 + 0.5, 5 + 2])


def test_what_a_section_cannot_take_of_a_load_is_reported(tmp_path):
    study = entry("line_load", start=[0, 0, 10], end=[0, 4, 10], force_kN_m=[0, 0, -1])
    study += entry("load", at=[0, 0.5, 10], force_kN=[0, 3, -4]) + entry("load", at=[0, 0.5, 10], force_kN=[0, 0, 1])
    warnings = " ".join(results_of(tmp_path, WALL, study)["warnings"])
    assert "3.00 m of [[line_load]] 1" in warnings
    assert "[[load]] 1 has a part across this plane (60%" in warnings
    assert "[[load]] 2 acts upward" in warnings


def test_a_turned_building_gives_the_same_answer(tmp_path):
    mesh = shapes.placed(shapes.prism(WALL), turn_deg=90, shift=(100, 200, 30))
    study = entry("load", at=[99.5, 200, 35], force_kN=[0, -1, 0], live=True)
    assert section_of(tmp_path, [mesh], study, planes=("x=99.5",))["live_load_factor"] == pytest.approx(20, rel=1e-3)


def test_untied_rafters_push(tmp_path):
    mesh = shapes.prism(shapes.united(box(-4, 0, -3, 5), box(3, 0, 4, 5)))
    study = entry("roof", start=[-3.5, 0.5, 5], end=[3.5, 0.5, 5], load_kN_m2=2, rise_m=3.5)
    forces = [each["force_kN"] for each in section_of(tmp_path, [mesh], study)["states"]["governing"]["reactions"]]
    assert sorted(force[0] for force in forces) == pytest.approx([-3.5, 3.5], rel=1e-4)  # wL² / 8f


def test_fill_weighs_what_lies_over_the_extrados_and_carries_loads(tmp_path):
    study = entry("fill_load", start=[-9, 0.5, 5], end=[9, 0.5, 5], unit_weight_kN_m3=10)
    study += entry("load", at=[2, 0.5, 5], force_kN=[0, 0, -1], live=True)
    section = section_of(tmp_path, SEMICIRCLE, study)
    assert carried(section) == pytest.approx(10 * (8.6 * 5 - math.pi * 4.3**2 / 2) + 1, rel=0.005)
    assert section["live_load_factor"] > 0


def test_a_load_reaches_the_arch_through_the_model_s_fill(tmp_path):
    fill = box(-4.3, 0, 4.3, 5) - shapes.ring(0.001, 4.299) - box(-1, 0, 1, 1)
    study = entry("load", at=[2, 0.5, 5], force_kN=[0, 0, -7])
    meshes = [shapes.prism(SEMICIRCLE), shapes.prism(fill)]
    assert carried(section_of(tmp_path, meshes, study, names=("arch", "fill"))) == 7


@pytest.mark.parametrize(
    ("study", "label"),
    [
        (entry("load", at=[0, 0.5, 2], force_kN=[0, 0, -1]), "[[load]] 1"),  # under the arch
        (entry("load", at=[0, 0.5, 9], force_kN=[0, 0, -1]), "[[load]] 1"),  # in the air over it
        (entry("load", at=[0, 3, 4.3], force_kN=[0, 0, -1]), "[[load]] 1"),  # beside the strip
        (entry("load", at=[0, 0.5, 4.3], force_kN=[0, 1, 0]), "[[load]] 1"),  # across the plane
        (entry("line_load", start=[-1, 0.5, 9], end=[1, 0.5, 9], force_kN_m=[0, 0, -1]), "[[line_load]] 1"),
        (entry("tie", start=[-4, 0.5, 1], end=[1, 0.5, 1], capacity_kN=9), "[[tie]] 1"),
        (entry("tie", start=[4, 0, 1], end=[4, 1, 1], capacity_kN=9), "[[tie]] 1"),
        (entry("prop", start=[0, 0.5, 0], end=[0, 0.5, 1], capacity_kN=9), "[[prop]] 1"),
        (entry("roof", start=[-9, 0.5, 5], end=[9, 0.5, 5], load_kN_m2=1), "[[roof]] 1"),
        (entry("fill_load", start=[20, 0.5, 5], end=[30, 0.5, 5]), "[[fill_load]] 1"),
        (entry("wind", direction=[0, 1, 0], pressure_kN_m2=1), "[[wind]] 1"),
        (entry("weak_zone", at=[0, 0.5, 1], radius_m=0.5, compressive_strength_MPa=1), "[[weak_zone]] 1"),
        (entry("push", at=[0, 0.5, 1]), "[[push]] 1"),
        (entry("lean", member="A1"), "[[lean]] 1"),
        (entry("domain"), "[[domain]] 1"),
        (entry("observed", crack_at=[0, 0.5, 1]), "[[observed]] 1"),
        (entry("variant", name="a", remove=["F9"]), "[[variant]] 1, remove"),
        (
            entry("variant", name="a") + entry("variant.load", at=[0, 0.5, 1], force_kN=[0, 0, -1]),
            "[[variant]] 1, [[variant.load]] 1",
        ),
    ],
)
def test_an_entry_that_touches_no_masonry_is_refused(tmp_path, study, label):
    with pytest.raises(InputError) as caught:
        results_of(tmp_path, shapes.ring(3.7, 0.9, facets=24), "[joints]\nrefinement = 0.2\n" + study)
    assert str(caught.value).startswith(label)


def test_a_dome_takes_a_lantern_and_says_what_it_skips(tmp_path):
    dome = [shapes.revolved(shapes.ring(5, 0.5, 0, 80, 20))]
    study = entry("load", at=[0, 0, 5.4], force_kN=[0, 0, -50]) + entry("load", at=[0, 5.2, 1], force_kN=[0, 0, -1])
    results = results_of(tmp_path, dome, study + "[seismic]", planes=())
    (section,) = results["sections"]
    assert reaction(section)[2] == pytest.approx(section["weight_kN"] + 50, rel=1e-4)
    assert "[[load]] 2 is not applied" in " ".join(results["warnings"])
    assert "[seismic] is not answered" in " ".join(results["warnings"])


def test_a_moving_load_is_no_better_anywhere_than_at_its_worst(tmp_path):
    (moving,) = section_of(tmp_path, SEMICIRCLE, entry("moving_load", weight_kN=10))["moving_loads"]
    there = section_of(tmp_path, SEMICIRCLE, entry("load", at=moving["worst_at"], force_kN=[0, 0, -10], live=True))
    assert moving["load_factor"] == pytest.approx(there["live_load_factor"], rel=0.01)
    assert moving["collapse_load_kN"] == min(each["collapse_load_kN"] or math.inf for each in moving["positions"])
    near_two = min(moving["positions"], key=lambda each: abs(each["at"][0] - 2))
    assert near_two["collapse_load_kN"] == pytest.approx(33.7115, rel=0.1)


def test_a_weak_zone_crushes_only_where_it_is(tmp_path):
    def with_zone(level):
        return section_of(
            tmp_path, WALL, entry("weak_zone", at=[0, 0.5, level], radius_m=0.5, compressive_strength_MPa=1)
        )

    foot, head = with_zone(0), with_zone(9)
    assert (foot["seismic_coefficient"], head["seismic_coefficient"]) == pytest.approx((0.08, 0.1), rel=0.01)
    assert foot["weak_zones"][0]["peak_stress_MPa"] == pytest.approx(0.2, rel=0.01)


def test_the_peak_stress_and_sliding_angle_of_a_pushed_wall(tmp_path):
    wall = affinity.scale(WALL, 2, 0.4, origin=(0, 0))  # 2 m by 4 m: 160 kN
    section = section_of(tmp_path, wall, entry("load", at=[0, 0.5, 4], force_kN=[20, 0, -40]))
    assert section["peak_stress_MPa"] == pytest.approx(200 / (2 - 2 * 80 / 200) / 1000, rel=1e-3)
    angles = member(section, "W1")["sliding_angles"]
    for height, angle in zip(angles["distance_m"], angles["angle_deg"], strict=True):
        assert angle == pytest.approx(math.degrees(math.atan(20 / (200 - 40 * height))), abs=0.02)


def test_a_loaded_retaining_wall_keeps_its_own_checks(tmp_path):
    study = entry("soil", at=[-2, 0.5, 3], unit_weight_kN_m3=18, friction_deg=32) + entry(
        "variant", name="Bare", remove=["Urn"]
    )
    study += entry("load", name="Urn", at=[0.6, 0.5, 3], force_kN=[0, 0, -20])
    loaded = section_of(tmp_path, box(0, 0, 1.2, 3), study)
    bare = section_of(tmp_path, box(0, 0, 1.2, 3), study.split("[[variant]]")[0])
    assert loaded["members"][0]["critical_height_m"] > 0
    assert loaded["geometric_factor"] > bare["geometric_factor"]
    assert [loaded["variants"][0][key] for key in ("verdict", "reason")] == [bare["verdict"], bare["reason"]]
