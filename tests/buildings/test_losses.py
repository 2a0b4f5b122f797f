"""Supports that have lost some of their thickness, by scour, decay or a chase."""

import pytest
from shapely import Point

from tests.buildings.judging import analysed, result_in_words
from tests.buildings.profiles import barrel
from tests.buildings.solids import along_y, box, cupola, drum, fuse, placing, shaft, to_mesh, upright, vault

NAVE = fuse(vault(barrel(5.0, 0.8, 1.6, 3.0), 0, 30))


def judged(folder, solid):
    return analysed(folder, to_mesh(solid.transform(placing(23))))


@pytest.mark.parametrize(("across", "levels"), [((2.9, 5), (0.4, 0.6)), ((2, 3.8), (0.4, 1.4))])
def test_sound_ends_do_not_speak_for_a_wall_that_is_cut_back_between_them(tmp_path, across, levels):
    """Cut back from end to end, it cannot stand. Two metres of sound wall at each end give it no margin."""
    assert judged(tmp_path, NAVE - box(across, (-1, 31), levels)).verdict == "unstable"
    assert judged(tmp_path, NAVE - box(across, (2, 28), levels)).verdict in ("unstable", "marginal")


def test_a_chase_between_the_heights_that_are_sampled_is_found(tmp_path):
    whole, between = (judged(tmp_path, NAVE - box((3.5, 5), ends, (1.2, 1.4))) for ends in ((-1, 31), (2, 28)))
    assert (whole.verdict, between.verdict) == ("marginal", "marginal"), result_in_words(between)


def test_a_drum_that_is_chased_nearly_all_round_falls(tmp_path):
    section = barrel(8.0, 0.45, 1.2, 4.0)
    chase = (
        box((-9, 9), (-9, 9), (0.4, 0.6))
        - upright(Point(0, 0).buffer(4.3).exterior.coords[:-1], 0, 1)
        - box((0, 9), (-1, 1), (0, 1))
    )
    assert judged(tmp_path, cupola(section) + drum(section) - chase).verdict == "unstable"


@pytest.mark.parametrize(("lost", "verdict"), [(0.4, "not_assessed"), (0.1, "stable")])
def test_a_wall_whose_weight_is_outside_its_lowest_bed_may_be_scoured(tmp_path, lost, verdict):
    assert judged(tmp_path, box((0, 8), (0, 0.6), (0, 4)) - box((-1, 9), (-1, lost), (-1, 0.25))).verdict == verdict


def test_a_wall_may_step_down_a_slope(tmp_path):
    assert judged(tmp_path, box((0, 8), (0, 0.6), (0, 9)) - box((2, 9), (-1, 1), (-1, 0.5))).verdict == "stable"


def test_a_chimney_that_is_notched_past_its_middle_falls(tmp_path):
    """Its centre is 0.25 m outside what is left of the bed."""
    assert judged(tmp_path, shaft(1, 0.4, 14) - box((-2, 0.25), (-2, 2), (2, 2.3))).verdict == "unstable"


def slot(depth, mouth, end, height):
    """Right across, from the face x = −2 to `depth` behind it, with its floor at those two levels."""
    return along_y([(-2.001, mouth), (depth - 2, end), (depth - 2, end + height), (-2.001, mouth + height)], -9, 9)


TOWER = box((-2, 2), (-2, 2), (0, 14)) - box((-1.3, 1.3), (-1.3, 1.3), (-1, 15))
STEPPED = box((-3, -0.6), (-9, 9), (1, 1.3)) + box((-0.9, 0.6), (-9, 9), (1.3, 1.6))


@pytest.mark.parametrize(
    "loss", [slot(2.6, 1.2, 1.5, 0.2), slot(2.6, 2, 1.2, 0.25), STEPPED], ids=["up", "down", "step"]
)
def test_a_slot_that_slopes_or_steps_past_the_middle_of_a_tower_fells_it(tmp_path, loss):
    """The bed is 1.4 m wide, and the weight acts 1.3 m from its middle."""
    result = judged(tmp_path, TOWER - loss)
    assert (result.verdict, result.geometric_factor) == ("unstable", pytest.approx(0.7 / 1.3, rel=0.05))


def test_a_shallow_slot_leaves_a_tower_stable(tmp_path):
    """The bed is 3.2 m wide, and the weight acts 0.4 m from its middle."""
    result = judged(tmp_path, TOWER - slot(0.8, 1.2, 1.5, 0.2))
    assert (result.verdict, result.geometric_factor) == ("stable", pytest.approx(1.6 / 0.4, rel=0.05))


def test_a_storey_that_touches_nothing_is_warned_of(tmp_path):
    result = judged(tmp_path, box((0, 6), (0, 0.6), (0, 4)) - box((-1, 7), (-1, 1), (2, 2.3)))
    assert any(each.startswith("122 kN of masonry stands over an empty gap") for each in result.warnings)


@pytest.mark.parametrize(("depth", "verdict"), [(0.72, "unstable"), (0.15, "stable")])
def test_a_slot_that_slopes_into_the_wall_of_a_hall_is_a_chase_as_deep(tmp_path, depth, verdict):
    """The wall is 1 m thick, so its weight acts half the slot's depth from the middle of what is left."""
    hall = box((-2, 6), (-10, 10), (0, 6)) - box((-1, 5), (-9, 9), (-1, 7))
    result = judged(tmp_path, hall - (slot(depth, 1.8, 1.8 - 0.4 * depth, 0.16) ^ box((-9, 9), (-8.7, 8.7), (0, 9))))
    offset = (1 - depth) / 2 / result.geometric_factor
    assert (result.verdict, offset) == (verdict, pytest.approx(depth / 2, abs=0.01))
