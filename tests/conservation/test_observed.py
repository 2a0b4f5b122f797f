"""What a study records as observed counts in the verdict."""

import pytest
from shapely import affinity, box

from bridge.writers import wording
from tests import shapes
from tests.conservation.studies import entry, job_of, results_of

WALL = box(-0.5, 0, 0.5, 10)
STOUT = shapes.portal(5, 0.8, 1.8, 4)


@pytest.mark.parametrize(("lean", "verdict"), [(0.3, "stable"), (0.7, "marginal"), (1.2, "unstable")])
def test_a_wall_that_leans_has_its_thickness_over_its_lean(tmp_path, lean, verdict):
    job = job_of(tmp_path, WALL, entry("lean", member="W1", outward_m=lean))
    assert (job.verdict, job.sections[0].verdict) == (verdict, verdict)
    assert job.geometric_factor == pytest.approx(1 / lean, rel=0.01)
    assert job.sections_below(2) == ["S01"] * (verdict != "stable")
    assert "observed lean of W1" in job.sections[0].reason


def test_a_lean_that_only_asks_what_if_leaves_the_verdict(tmp_path):
    results = results_of(tmp_path, WALL, entry("lean", member="W1", outward_m=1.2, observed=False))
    assert (results["verdict"], results["sections"][0]["leans"][0]["verdict"]) == ("stable", "unstable")


def test_the_leans_of_both_piers_act_together(tmp_path):
    study = "".join(entry("lean", member=pier, outward_m=0.1) for pier in ("P1", "P2"))
    (section,) = results_of(tmp_path, shapes.portal(5, 0.5, 2.5, 4), study)["sections"]
    assert section["geometric_factor_observed"] < 0.98 * min(each["geometric_factor"] for each in section["leans"])


@pytest.mark.parametrize(
    ("seen", "verdict", "words"),
    [
        ({"crack_at": [0, 0.5, 6.5]}, "stable", "members with no hinge"),
        ({"member": "A1", "state": "active"}, "marginal", "members with no hinge"),
        ({"crack_at": [4.3, 0.5, 0.3]}, "marginal", "no line of thrust explains"),
    ],
)
def test_a_crack_counts_by_what_it_leaves_the_supports(tmp_path, seen, verdict, words):
    results = results_of(tmp_path, STOUT, entry("observed", **seen))
    assert results["verdict"] == verdict
    assert words in results["sections"][0]["reason"]


def test_a_pier_that_hinges_has_no_margin(tmp_path):
    results = results_of(tmp_path, shapes.portal(5, 1.2, 1.7, 4), entry("observed", crack_at=[2.5, 0.5, 0.01]))
    assert (results["verdict"], results["geometric_factor"]) == ("marginal", 1)


def test_an_observed_lean_lowers_the_earthquake_that_overturns_a_wall(tmp_path):
    """Its weight is 0.25 − 0.11 m from its toe, and 2 m up."""
    quake = '[seismic]\nground_acceleration_g = 0.2\nground_type = "B"\nspectrum_type = 1\n'
    study = quake + entry("lean", member="W1", outward_m=0.22)
    results = results_of(tmp_path, [shapes.prism(box(0, 0, 0.5, 4), 0, 8)], study, planes=())
    found = results["seismic_coefficient"], results["mechanisms"][0]["multiplier"]
    assert (results["verdict"], found) == ("marginal", pytest.approx([0.07, 0.07], rel=0.02))


def test_the_report_gives_a_section_the_seismic_coefficient_of_its_observed_lean(tmp_path):
    """Its weight is 0.5 − 0.15 m from its toe, and 5 m up."""
    job = job_of(tmp_path, WALL, entry("lean", member="W1", outward_m=0.3))
    assert wording.seismic_text(job.sections[0]) == "0.070"


@pytest.mark.parametrize("sense", [1, -1])
def test_a_wall_by_itself_leans_further_the_way_that_it_leans_already(tmp_path, sense):
    wall = affinity.skew(box(0, 0, 0.5, 4), sense * 3.15)
    assert job_of(tmp_path, wall, entry("lean", member="W1", outward_m=0.35)).verdict == "unstable"
