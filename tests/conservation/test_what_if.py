import re

import pytest
from shapely import box

from sections.conservation.leaning import Leaning
from tests import shapes
from tests.conftest import ROOT
from tests.conservation.studies import (
    PORTAL,
    SEMICIRCLE,
    THIN_PORTAL,
    entry,
    job_of,
    member,
    nave,
    results_of,
    section_of,
)

BUTTRESSES = [box(3.05, 0, 4.2, 3.5), box(-4.2, 0, -3.05, 3.5)]


def test_the_worked_example_gives_what_the_manual_says(tmp_path, command, results_in):
    page = (ROOT / "docs" / "study.md").read_text("utf-8")
    (tmp_path / "study.toml").write_text(re.search(r"```toml\n(.*?)```", page, re.DOTALL)[1], encoding="utf-16")
    shapes.save_obj(tmp_path / "portal.obj", shapes.prism(THIN_PORTAL))
    assert command("analyse", "portal.obj", "--study", "study.toml", "-o", "out").returncode == 0
    (section,) = results_in(tmp_path / "out")["sections"]
    stated = re.findall(r"^\| `([\w.\[\]]+)` \| ([\d.]+) \|", page, re.MULTILINE)
    assert len(stated) > 5
    for path, figure in stated:
        value = section
        for step in re.findall(r"\w+", path):
            value = value[int(step) if step.isdigit() else step]
        assert value == pytest.approx(float(figure), rel=0.03), path


def test_a_load_in_the_air_ends_the_command_with_2(tmp_path, command):
    shapes.save_obj(tmp_path / "portal.obj", shapes.prism(PORTAL))
    (tmp_path / "study.toml").write_text(entry("load", at=[0, 0.5, 2], force_kN=[0, 0, -1]))
    ended = command("analyse", "portal.obj", "--study", "study.toml")
    assert ended.returncode == 2 and "[[load]] 1" in ended.stderr


def test_the_greatest_lean_parts_standing_from_falling(tmp_path):
    (result,) = job_of(tmp_path, PORTAL).sections
    leaning = Leaning(result.case, result.members[-1])
    greatest = leaning.greatest(leaning.outward)
    upright, standing, fallen = (leaning.worst(share * greatest)[1] for share in (0, 0.98, 1.02))
    assert upright == pytest.approx(result.assessment.factor, rel=1e-5)
    assert standing > 1 > fallen


def test_a_crack_under_the_crown_leaves_only_low_thrusts(tmp_path):
    arch = member(section_of(tmp_path, SEMICIRCLE, entry("observed", crack_at=[0, 0.5, 3.7])), "A1")
    assert arch["observed_thrust_min_kN"] == pytest.approx(26.5203, rel=0.01)
    assert arch["observed_thrust_max_kN"] < 0.9 * 34.2268


def test_a_crack_that_the_loads_cannot_open_is_reported(tmp_path):
    results = results_of(tmp_path, PORTAL, entry("observed", crack_at=[3.7, 0.5, 0.3]))
    assert not results["sections"][0]["observed"]["observations"][0]["consistent"]
    assert "[[observed]] 1 is left out" in " ".join(results["warnings"])


def test_a_question_about_a_section_that_falls_is_declined_aloud(tmp_path):
    assert "[[lean]] 1 cannot be answered" in " ".join(
        results_of(tmp_path, THIN_PORTAL, entry("lean", member="P1"))["warnings"]
    )


def test_a_nave_without_its_flyers_is_the_bare_nave(tmp_path):
    pier = box(4.5, 0, 5.8, 14)
    bare = section_of(tmp_path, nave() & shapes.united(box(-5.8, 14, 5.8, 30), pier, shapes.mirrored(pier)))
    study = entry("load", at=[7, 0.5, 13.5], force_kN=[0, 0, -1]) + entry("variant", name="Early", remove=["F1", "F2"])
    results = results_of(tmp_path, nave(), study + entry("variant", name="Ruin", remove=["B1"]))
    early, ruin = results["sections"][0]["variants"]
    assert early["geometric_factor"] == pytest.approx(bare["geometric_factor"], rel=0.01)
    assert ruin["verdict"] == "unstable"
    assert "[[load]] 1 has nothing left to bear on" in " ".join(results["warnings"])


def test_masonry_added_or_removed_in_a_variant_matches_the_model_built_so(tmp_path):
    study = entry("variant", name="Buttressed")
    for buttress in BUTTRESSES:
        study += entry("variant.masonry", outline=[(x, 0.5, z) for x, z in buttress.exterior.coords], breadth_m=1)
    study += entry("variant", name="Tied") + entry(
        "variant.tie", start=[-3, 0.5, 3.9], end=[3, 0.5, 3.9], capacity_kN=80
    )
    thin = section_of(tmp_path, THIN_PORTAL, study)
    built = section_of(
        tmp_path,
        [shapes.prism(each) for each in (THIN_PORTAL, *BUTTRESSES)],
        entry("variant", name="Before", remove=["buttress*"]),
        names=("portal", "buttress east", "buttress west"),
    )
    buttressed, tied = thin["variants"]
    assert buttressed["geometric_factor"] == pytest.approx(built["geometric_factor"], rel=0.005)
    assert built["variants"][0]["geometric_factor"] == pytest.approx(0.6774, rel=0.01)
    assert tied["geometric_factor"] > 1 and tied["ties"][0]["force_min_kN"] > 0


def test_a_half_arch_leans_alike_on_either_hand(tmp_path):
    half = section_of(tmp_path, PORTAL & box(0, 0, 9, 9), entry("lean", member="P1", outward_m=0.05))
    mirrored = section_of(tmp_path, PORTAL & box(-9, 0, 0, 9), entry("lean", member="P1", outward_m=0.05))
    (lean,), (image,) = half["leans"], mirrored["leans"]
    assert lean["geometric_factor"] < half["geometric_factor"]
    assert (lean["toward"], image["toward"]) == ("right", "left")
    assert lean["greatest_outward_m"] == pytest.approx(image["greatest_outward_m"], rel=0.02)
