"""The equilibrium domain, and the trends that Oikonomopoulou (2009) found with it."""

import numpy as np
import pytest
import shapely
from scipy.spatial import ConvexHull

from bridge.writers.results_json import results_document
from sections.conservation.criteria import stands
from tests import shapes
from tests.conservation.studies import entry, job_of, member, nave, section_of

STUDY = (
    entry("domain", members=["A1", "F1"])
    + entry("domain", members=["A1", "F1", "F2"])
    + entry("lean", member="P1", outward_m=0.15)
    + entry("observed", member="A1", state="active")
    + "[seismic]\nsite_acceleration_g = 0.1\nvertical_acceleration_g = 0.2"
)


@pytest.fixture(scope="module")
def job(tmp_path_factory):
    return job_of(tmp_path_factory.mktemp("nave"), nave(), STUDY)


@pytest.fixture(scope="module")
def section(job):
    return results_document(job)["sections"][0]


def area_at_rest(folder, outline):
    study = entry("domain", members=["A1", "F1"], seismic_coefficients=[0.0]) + "[criteria]\nrequired_factor = 1"
    return section_of(folder, outline, study)["domains"][0]["area_kN2"]


def test_the_domain_is_exact(job, section):
    case = job.sections[0].case
    thrusts = [case.problem.thrust(each.thrust_joint) for each in case.members if each.id in ("A1", "F1")]
    corners = np.array(section["domains"][0]["vertices_kN"])
    for middle in (corners + np.roll(corners, 1, axis=0)) / 2:
        for scale in (0.998, 1.002):
            problem = case.problem
            for thrust, value in zip(
                thrusts, corners.mean(axis=0) + scale * (middle - corners.mean(axis=0)), strict=True
            ):
                problem = problem.with_restraint(thrust, value, value)
            assert stands(problem) is (scale < 1)
    assert (corners[:, 0].min(), corners[:, 0].max()) == pytest.approx((32.7422, 47.0751), rel=0.05)


def test_the_domain_shrinks_as_the_shaking_rises(section):
    pairs = [each for each in section["domains"] if len(each["members"]) == 2]
    areas = [each["area_kN2"] for each in pairs]
    assert abs(pairs[-1]["seismic_coefficient"]) > 0.9 * section["seismic_coefficient"]
    assert areas[-1] < 0.1 * areas[0] and areas[-1] < areas[-2] < areas[0]


def test_the_domain_of_three_members_casts_that_of_two_as_its_shadow(section):
    solid = section["domains"][-1]
    vertices = np.array(solid["vertices_kN"])
    assert shapely.MultiPoint(vertices[:, :2]).convex_hull.area == pytest.approx(
        section["domains"][0]["area_kN2"], rel=1e-3
    )
    enclosed = np.abs(np.linalg.det(vertices[solid["faces"]] - vertices.mean(axis=0))).sum() / 6
    assert solid["exact"] and enclosed == pytest.approx(ConvexHull(vertices).volume, rel=1e-3)


def test_the_telling_pair_is_the_arch_and_a_flyer(tmp_path):
    first, second = section_of(tmp_path, nave())["domains"][0]["members"]
    assert (first, second[0]) == ("A1", "F")


def test_a_pinnacle_enlarges_the_domain(tmp_path):
    bare, crowned = (
        area_at_rest(tmp_path, nave(pinnacle_height_m=height, buttress_width_m=1.5)) for height in (0.01, 5)
    )
    assert crowned > 1.05 * bare > 0


def test_taller_piers_shrink_the_domain(tmp_path, section):
    assert 0 < area_at_rest(tmp_path, nave(pier_height_m=26)) < 0.95 * section["domains"][0]["area_kN2"]


def test_a_more_pointed_arch_has_a_lower_least_thrust(tmp_path):
    thrusts = [member(section_of(tmp_path, shapes.arch(6, rise, 0.8)), "A1")["thrust_min_kN"] for rise in (3, 4, 5.196)]
    assert thrusts == sorted(thrusts, reverse=True)


def test_a_range_within_a_system_is_no_wider_than_on_fixed_supports(tmp_path, section):
    within, alone = member(section, "A1"), member(section_of(tmp_path, shapes.arch(9, 6.5, 0.8)), "A1")
    assert (
        alone["thrust_min_kN"] * 0.999
        <= within["thrust_min_kN"]
        < within["thrust_max_kN"]
        <= alone["thrust_max_kN"] * 1.001
    )


def test_a_leaning_pier_shrinks_the_domain(section):
    (lean,) = section["leans"]
    assert 0 < lean["domain"]["area_kN2"] < 0.95 * section["domains"][0]["area_kN2"]
    assert lean["toward"] == "left" and 1 < lean["geometric_factor"] < section["geometric_factor"]


def test_a_known_state_narrows_the_other_thrusts(section):
    arch, flyer = member(section, "A1"), member(section, "F1")
    assert arch["observed_thrust_min_kN"] == pytest.approx(arch["thrust_max_kN"], rel=1e-3)
    assert (
        flyer["thrust_min_kN"]
        < flyer["observed_thrust_min_kN"]
        <= flyer["observed_thrust_max_kN"]
        <= flyer["thrust_max_kN"] + 1e-4
    )


def test_vertical_shaking_scales_the_coefficient_and_equal_flyers_lower_it(job, section):
    check = section["seismic_check"]
    assert check["coefficient"] == pytest.approx(0.8 * section["seismic_coefficient"], rel=1e-3)
    assert check["mirror_pairs"] == [["F1", "F2"]] and 0 < check["homogeneous_coefficient"] < check["coefficient"]
    assert check["site_exceeds"] and any("site's 0.1 g exceeds" in warning for warning in job.warnings)
