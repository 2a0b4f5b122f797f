import pytest
from shapely import box

from tests import shapes
from tests.conservation.studies import PORTAL, THIN_PORTAL, entry, member, results_of, section_of

ENDS = {"start": [-3, 0.5, 3.9], "end": [3, 0.5, 3.9]}


def as_study(remedy):
    return "".join(entry(table, **each) for table in ("tie", "load") for each in remedy[f"{table}s"])


@pytest.fixture(scope="module")
def thin(tmp_path_factory):
    return section_of(tmp_path_factory.mktemp("thin"), THIN_PORTAL)


def test_thin_piers_stand_with_the_proposed_tie(tmp_path, thin):
    remedy = thin["remedies"][0]
    tied = section_of(tmp_path, THIN_PORTAL, as_study(remedy))
    assert (thin["verdict"], tied["verdict"], remedy["sufficient"]) == ("unstable", "stable", True)
    assert tied["geometric_factor"] == pytest.approx(remedy["geometric_factor"], rel=1e-3)
    assert tied["ties"][0]["force_required_kN"] == pytest.approx(remedy["ties"][0]["capacity_kN"], rel=0.02)
    assert "remedies" not in tied


def test_thin_piers_fall_with_a_tie_too_weak_to_matter(tmp_path, thin):
    results = results_of(tmp_path, THIN_PORTAL, entry("tie", **ENDS, capacity_kN=0.01))
    (section,) = results["sections"]
    assert section["verdict"] == "unstable"
    assert section["geometric_factor"] == pytest.approx(thin["geometric_factor"], rel=0.01)
    assert "too weak" in " ".join(results["warnings"])


def test_the_least_force_is_what_the_piers_cannot_take(tmp_path):
    (tie,) = section_of(tmp_path, THIN_PORTAL, entry("tie", **ENDS, capacity_kN=80))["ties"]
    assert 0 < tie["force_min_kN"] < 13.96  # the arch's least thrust
    for share, stands in ((1.01, True), (0.99, False)):
        section = section_of(tmp_path, THIN_PORTAL, entry("tie", **ENDS, capacity_kN=share * tie["force_min_kN"]))
        assert (section["geometric_factor"] >= 1) is stands


def test_a_tie_cannot_push_nor_a_prop_pull(tmp_path, thin):
    section = section_of(tmp_path, THIN_PORTAL, entry("prop", **ENDS, capacity_kN=80))
    assert section["geometric_factor"] == pytest.approx(thin["geometric_factor"], rel=1e-4)
    assert (section["ties"], section["props"][0]["force_min_kN"]) == ([], None)


def test_ties_keep_the_study_s_order_and_may_run_past_the_wall(tmp_path):
    study = entry("tie", name="upper", start=[-3.6, 0.5, 3.9], end=[3.6, 0.5, 3.9], capacity_kN=80)
    study += entry("tie", name="lower", start=[-3, 0.5, 1], end=[3, 0.5, 1], capacity_kN=1)
    upper, lower = section_of(tmp_path, THIN_PORTAL, study)["ties"]
    assert (upper["name"], lower["name"], lower["force_min_kN"]) == ("upper", "lower", 0)
    assert upper["end"] == pytest.approx([3.05, 0.5, 3.9])


def test_a_tie_in_the_model_counts_until_the_study_overrules_it(tmp_path):
    meshes = [shapes.prism(THIN_PORTAL), shapes.prism(box(-3, 3.89, 3, 3.91), 0.49, 0.51)]
    names = ("portal", "iron tie")
    found = section_of(tmp_path, meshes, entry("variant", name="Cut", remove=["iron tie"]), names=names)
    assert found["ties"][0]["capacity_kN"] == pytest.approx(400 * 0.1)  # 400 mm² at 100 MPa
    assert "40.0 kN" in " ".join(found["assumptions"])
    assert (found["verdict"], found["variants"][0]["verdict"]) == ("marginal", "unstable")
    rusted = section_of(tmp_path, meshes, entry("tie", **ENDS, capacity_kN=1), names=names)
    assert (rusted["verdict"], len(rusted["ties"])) == ("unstable", 1)


def test_the_proposed_weights_reach_the_required_factor(tmp_path):
    portal, criteria = shapes.portal(5, 0.7, 1.4, 5), "[criteria]\nrequired_factor = 1.8\n"
    before = section_of(tmp_path, portal, criteria)
    (remedy,) = [each for each in before["remedies"] if not each["ties"]]
    after = section_of(tmp_path, portal, criteria + as_study(remedy))
    assert (before["verdict"], after["verdict"]) == ("marginal", "stable")
    assert after["geometric_factor"] == pytest.approx(1.8, rel=0.01)


def test_each_kind_of_member_has_its_own_required_factor(tmp_path):
    def judged(pier):
        return section_of(tmp_path, PORTAL, f"[criteria]\nrequired_factor_by_kind = {{arch = 1.2, pier = {pier}}}")

    alike, strict = judged(1.2), judged(3)
    assert (alike["verdict"], strict["verdict"]) == ("stable", "marginal")
    assert alike["criteria"]["margin"] == pytest.approx(1.5056 / 1.2, rel=0.01)
    assert strict["remedies"][0]["sufficient"]
    assert member(strict, "A1")["thrust_min_kN"] == member(alike, "A1")["thrust_min_kN"]
