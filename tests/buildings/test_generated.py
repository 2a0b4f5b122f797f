import pytest

from tests.buildings.judging import analysed, misses, result_in_words, truth_in_words
from tests.buildings.kinds import KINDS, fate_of, generate, kind_of


@pytest.mark.parametrize("seed", range(len(KINDS) + 6), ids=lambda seed: f"{seed}-{kind_of(seed)}-{fate_of(seed)}")
def test_a_generated_building_gets_its_fate_factor_and_weight(seed, tmp_path):
    building = generate(seed)
    result = analysed(tmp_path, building.mesh)
    assert not misses(building, result), f"It {truth_in_words(building)}. Found {result_in_words(result)}."


def test_a_dome_is_cut_through_its_piers_though_they_fall_between_the_usual_bearings(tmp_path):
    """It has 24 deep, narrow piers, and there are 48 bearings."""
    building = generate(338)
    assert not misses(building, analysed(tmp_path, building.mesh))
