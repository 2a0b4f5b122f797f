"""Which pieces fall, and which way. A plain wall starts at its thickness over its height."""

import numpy as np
import pytest
import shapely

import intrados
from tests import shapes
from tests.buildings import solids
from tests.buildings.profiles import barrel
from tests.mechanisms.buildings import BONDED, Building, box, chapel, cloud, gable, quake, room
from tests.mechanisms.reference import BACK, CASES, FRONT, LEFT, RIGHT


def least(building, analysis, kind, direction=None):
    return building.falling(analysis, kind, direction)[0]["multiplier"]


def test_free_corners_list_each_wall_outward_and_the_gables_both_ways(tmp_path):
    building = Building(chapel()).turned(64)
    analysis = building.as_mesh(tmp_path)
    assert sorted(each.kind for each in analysis.mechanisms) == ["gable"] * 4 + ["overturning"] * 4
    assert [len(building.falling(analysis, "overturning", way)) for way in (FRONT, BACK, LEFT, RIGHT)] == [1] * 4
    multipliers = [each.multiplier for each in analysis.mechanisms]
    assert multipliers == pytest.approx(sorted(multipliers), abs=1e-5)
    assert analysis.seismic_coefficient == multipliers[0] == pytest.approx(0.08907, rel=0.01)
    assert (analysis.verdict, analysis.mechanisms[0].linear_ratio) == ("stable", None)
    seismic = analysis.to_dict()["seismic"]
    assert (seismic["governed_by"], seismic["corners"]) == ("M01", "none")
    assert seismic["coefficient_corners_bonded"] == pytest.approx(0.109, rel=0.01)
    assert analysis.mechanisms[0].multiplier_other_bond == pytest.approx(0.109, rel=0.01)


def test_bonded_corners_speak_for_the_sections_of_bare_walls(tmp_path):
    analysis = Building(chapel(), (BONDED,)).as_mesh(tmp_path)
    assert {each.kind for each in analysis.mechanisms} == {"horizontal_bending", "with_wedges", "corner", "gable"}
    assert [each.seismic_coefficient for each in analysis.sections] == [None] * len(analysis.sections) != []
    assert analysis.seismic_coefficient == pytest.approx(0.109, rel=0.01)
    assert analysis.to_dict()["seismic"]["coefficient_corners_none"] == pytest.approx(0.08907, rel=0.01)


@pytest.mark.parametrize("naming", [{"match": "fro*"}, {"at": [1.5, 0.3, 2]}])
def test_a_study_bonds_one_wall(naming, tmp_path):
    study = (("[bond.wall]", naming | {"corners": "bonded"}),)
    building, analysis = Building(chapel(), study).as_ifc(tmp_path)
    assert building.falling(analysis, "overturning", FRONT) == []
    assert least(building, analysis, "horizontal_bending", FRONT) == pytest.approx(0.109, rel=0.01)
    assert analysis.seismic_coefficient == least(building, analysis, "overturning", BACK)
    assert analysis.seismic_coefficient == pytest.approx(0.09474, rel=0.01)


def test_a_study_frees_one_wall_of_a_bonded_building(tmp_path):
    study = BONDED, ("[bond.wall]", {"match": "Back", "corners": "none"})
    building, analysis = Building(chapel(), study).as_ifc(tmp_path)
    assert least(building, analysis, "overturning", BACK) == pytest.approx(0.09474, rel=0.01)
    assert building.falling(analysis, "overturning", FRONT) == []


def test_a_lean_counts_in_full(tmp_path):
    building = Building({"Wall": box(0, 0, 0, 6, 0.6, 5).transform(solids.shear(y=-0.05))}).turned(20)
    analysis = building.as_mesh(tmp_path)
    assert least(building, analysis, "overturning", FRONT) == pytest.approx(0.12 - 0.05, rel=0.01)
    assert least(building, analysis, "overturning", BACK) == pytest.approx(0.12 + 0.05, rel=0.01)


def test_the_walls_of_a_tower_that_leans_along_them_are_found(tmp_path):
    building = Building({"Tower": solids.shaft(2, 1.2, 32).transform(solids.shear(1 / 64, 1 / 64))})
    analysis = building.as_mesh(tmp_path)
    assert least(building, analysis, "overturning", RIGHT) == pytest.approx(1.2 / 32 - 1 / 64, rel=0.02)


def test_each_house_of_a_row_has_its_own_front(tmp_path):
    """Averaged with its stout neighbour, the thin front would have 0.13."""
    walls = room(16, 8, 0.9, 5) | {"Party": box(7.6, 0.4, 0, 8.4, 7.1, 5)}
    walls["Front"] -= box(8.4, 0.4, -1, 15.1, 0.9, 6)
    analysis = Building(walls).turned(11).as_mesh(tmp_path)
    assert analysis.seismic_coefficient == pytest.approx(0.4 / 5, rel=0.01)


def test_a_buttress_gives_a_toe_and_the_bay_is_tried_alone(tmp_path):
    walls = {"Wall": box(0, 0, 0, 13, 0.5, 6)} | {x: box(x, -1, 0, x + 1, 0, 6) for x in (0, 6, 12)}
    building = Building(walls).turned(75)
    found = building.falling(building.as_mesh(tmp_path), "overturning", FRONT)
    whole = (13 * 0.5 * 1.25 + 3 * 0.5) / (13 * 0.5 + 3) / 3
    assert [each["multiplier"] for each in found] == pytest.approx([0.5 / 6, 0.5 / 6, whole], rel=0.01)
    assert found[1]["twin_of"] == (found[0]["twin_of"] or found[0]["id"])


def test_a_wall_falls_above_the_annex_that_props_it(tmp_path):
    annex = {name: wall.translate((0, -3.6, 0)) for name, wall in room(6, 4, 0.4, 3).items() if name != "Back"}
    building = Building(room(6, 9, 0.5, 8) | {f"Annex {name}": wall for name, wall in annex.items()})
    found = building.falling(building.as_mesh(tmp_path), "overturning", FRONT, level=3)
    assert found[0]["multiplier"] == pytest.approx(0.5 / 5, rel=0.01)


def test_two_gables_on_one_wall_fall_apart(tmp_path):
    walls = {"Wall": box(0, 0, 0, 14, 0.6, 3), "Low": gable(6, 3, 5, 0, 0.6)}
    building = Building(walls | {"High": gable(6, 3, 8, 0, 0.6).translate((8, 0, 0))})
    found = building.falling(building.as_mesh(tmp_path), "gable", FRONT)
    assert [each["multiplier"] for each in found] == pytest.approx([1.5 * 0.6 / 5, 1.5 * 0.6 / 2], rel=0.01)


def test_a_chimney_is_a_tower_from_where_it_leaves_its_wall(tmp_path):
    building = Building({"Wall": box(0, 0, 0, 10, 1, 3), "Chimney": box(4, 0.1, 3, 4.8, 0.9, 7)})
    [tower] = building.falling(building.as_mesh(tmp_path), "tower")
    assert (tower["hinge"][0][2], tower["multiplier"]) == pytest.approx((3, 0.728 * 0.8 / 4), rel=0.01)


def test_a_round_wall_falls_outward_only(tmp_path):
    analysis = Building({"Ring": solids.shaft(8, 0.6, 5, square=False)}).as_mesh(tmp_path)
    assert [each.multiplier for each in analysis.mechanisms] == pytest.approx(
        [0.12] * len(analysis.mechanisms), rel=0.04
    )
    assert all(np.dot(each.direction, np.mean(each.hinge, axis=0)) > 7 for each in analysis.mechanisms)
    bearings = np.sort([np.arctan2(*each.direction[1::-1]) for each in analysis.mechanisms])
    assert np.diff(bearings, append=bearings[0] + 2 * np.pi).max() < np.radians(40)


def test_ornament_and_linings_are_weight_and_no_blocks(tmp_path):
    """The cornice is 0.3 m square and projects by that, and the lining is 3 cm thick."""
    walls = {
        "Wall": box(0, 0, 0, 8, 0.6, 5),
        "Cornice": box(0, -0.3, 4.7, 8, 0, 5),
        "Fin": box(0, 0.3, 5, 8, 0.33, 5.8),
    }
    analysis = Building(walls).as_mesh(tmp_path)
    lift, sway = 3 * 0.3 - 0.09 * 0.15 + 0.024 * 0.315, 3 * 2.5 + 0.09 * 4.85 + 0.024 * 5.4
    assert [each.hinge[0][2] for each in analysis.mechanisms] == [0, 0]
    assert analysis.mechanisms[0].multiplier == pytest.approx(lift / sway, rel=0.01)


def test_a_cloud_gives_the_mechanisms_of_its_solid(tmp_path):
    analysis = intrados.analyse(cloud(chapel(), tmp_path / "chapel.xyz", 27), units="m", up="z")
    assert analysis.verdict == "stable"
    assert [each.multiplier for each in analysis.mechanisms[:4]] == pytest.approx([0.0891, 0.0947, 0.12, 0.12], rel=0.1)
    assert "gable" in {each.kind for each in analysis.mechanisms}


def test_a_vault_s_least_thrust_reaches_its_wall_once(tmp_path):
    building = Building({"Nave": solids.fuse(solids.vault(barrel(6.0, 0.8, 1.6, 3.0), 0, 10))}).turned(50)
    analysis = building.as_mesh(tmp_path)
    [section], [left, right] = analysis.sections, analysis.mechanisms
    thrusts = [term["T"] for term in analysis.to_dict()["mechanisms"][0]["terms"] if term["source"] == "thrust"]
    assert thrusts == pytest.approx([section.members[0].thrust_min_kN], rel=0.02)
    weights = sum(term["P"] for each in analysis.to_dict()["mechanisms"] for term in each["terms"])
    assert weights == pytest.approx(analysis.coverage.masonry_kN, rel=0.03)
    assert np.dot(left.direction, right.direction) == pytest.approx(-1)
    assert analysis.verdict != "unstable"


def test_a_dome_pushes_on_its_drum(tmp_path):
    section = barrel(8.0, 0.6, 1.5, 4.0)
    analysis = Building({"Dome": solids.cupola(section), "Drum": solids.drum(section)}).as_mesh(tmp_path)
    worst, thrust = analysis.to_dict()["mechanisms"][0], analysis.sections[0].members[0].thrust_min_kN
    terms = {term["source"]: term for term in worst["terms"]}
    # The section's thrust is a sum round half the circumference, and the block takes a chord of its inner face.
    chord = np.linalg.norm(np.subtract(*worst["hinge"])) / 4
    assert terms["thrust"]["T"] == pytest.approx(thrust * chord / np.pi, rel=0.1)
    assert not worst["lacks_thrust"]
    assert any("does not cover the dome of V01" in each for each in analysis.warnings)


def test_a_wall_under_a_vault_that_no_section_solved_says_so(tmp_path):
    """The plane cuts only the first of two naves that stand apart."""
    nave = solids.fuse(solids.vault(barrel(6.0, 0.8, 1.6, 3.0), 0, 6))
    analysis = Building({"Cut": nave, "Uncut": nave.translate((0, 40, 0))}).as_mesh(tmp_path, planes="y=3")
    found = analysis.to_dict()["mechanisms"]
    assert [(each["hinge"][0][1] > 20, each["lacks_thrust"]) for each in found] == [(False, False)] * 2 + [
        (True, True)
    ] * 2
    assert any("M03, M04 are too high" in each for each in analysis.warnings)


def test_no_mechanism_is_checked_against_the_demand_of_a_tower_that_stands_apart(tmp_path):
    walls = CASES["Stepped wall"][0].walls | {"Tower": box(0, 3, 0, 8, 11, 30)}
    building = Building(walls, (quake(0.25, "A"),))
    top = building.falling(building.as_mesh(tmp_path), "overturning", FRONT, level=6)[0]
    assert (top["check"]["H_m"], top["linear_ratio"]) == pytest.approx((9, 0.316), rel=0.01)


def test_every_house_of_a_very_long_terrace_is_found(tmp_path):
    """It is 500 m long, so the cells of the ledger are five times as wide as its walls are thick."""
    rooms = [wall.translate((5.6 * n, 0, 0)) for n in range(90) for wall in room(6, 8, 0.4, 4).values()]
    building = Building(dict(enumerate(rooms)))
    fronts = building.falling(building.as_mesh(tmp_path), "overturning", FRONT)
    assert [each["multiplier"] for each in fronts] == pytest.approx([0.1] * 90, rel=0.01)


def test_half_a_portal_whose_crown_is_notched_is_no_tower(tmp_path):
    """The ring is 0.1 m deep at the notch, which falls between two level cuts. The halves still lean on each other."""
    portal = shapes.portal(4, 0.5, 1.4, 3) - shapely.box(-0.06, 5.1, 0.06, 6) - shapely.box(1.4, 4.5, 1.55, 6)
    analysis = intrados.analyse(shapes.save_obj(tmp_path / "portal.obj", shapes.prism(portal)), up="z")
    assert analysis.verdict == analysis.sections[0].verdict != "unstable"
    assert "tower" not in [each.kind for each in analysis.mechanisms]
