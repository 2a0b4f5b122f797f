"""Models made by other people. The expected sizes were measured by those who gathered them."""

import pytest

import intrados
from bridge.pipeline import preview
from bridge.settings import Settings
from sections.recognition.soffits import SoffitKind


def spans(section, kind="arch"):
    return [member.span_m for member in section.members if member.kind == kind]


def test_thirty_voussoirs_stand_on_their_own_joints(shared):
    (section,) = intrados.analyse(shared("models/compas_arch30.obj")).sections
    assert section.geometric_factor == pytest.approx(2.00, rel=0.005)
    assert section.seismic_coefficient == pytest.approx(0.219, abs=0.001)
    (arch,) = section.members
    shares = arch.thrust_min_kN / section.weight_kN, arch.thrust_max_kN / section.weight_kN
    assert shares == pytest.approx((0.341, 0.420), abs=0.001)


def test_the_viaduct_has_three_arches_on_four_piers_and_its_fill_is_a_load(shared):
    (section,) = intrados.analyse(shared("models/infra_bridge.ifc")).sections
    assert spans(section) == pytest.approx([4.25, 8.5, 8.5, 8.5, 4.25], abs=0.02)
    assert len(spans(section, "pier")) == 4
    assert section.members[1].thickness_m == pytest.approx(0.75, abs=0.02)
    assert len(section.members[1].ifc_elements) == 2
    assert section.geometric_factor > 1
    assert any(note.startswith("Fill") for note in section.assumptions)


def test_the_museum_vault_stands_with_its_buttresses(shared):
    analysis = intrados.analyse(shared("models/museo_boni_hbim.ifc"))
    sections = analysis.sections
    assert max(max(spans(section)) for section in sections) == pytest.approx(4.03, abs=0.03)
    buttressed = [section for section in sections if max(member.thickness_m for member in section.members) > 1]
    assert [section.geometric_factor > 1 for section in buttressed] == [True, True]
    assert (analysis.verdict, analysis.coverage.complete) == ("marginal", True)


def test_stones_that_do_not_touch_stand_on_their_open_joints(shared):
    (section,) = intrados.analyse(shared("models/ipc_arch25.obj")).sections
    assert section.verdict == "stable"
    assert spans(section) == pytest.approx([52.6], abs=0.1)
    assert any("25 stones" in note for note in section.assumptions)


def test_the_groin_vault_is_cut_through_its_arches(shared):
    sections = intrados.analyse(shared("models/dem_crossvault.obj"), units="cm").sections
    assert [spans(section) for section in sections] == [pytest.approx([3.0], abs=0.02)] * 4
    assert all(section.geometric_factor > 1 for section in sections)


def test_the_dome_of_ninety_stones_stands(shared):
    (section,) = intrados.analyse(shared("models/dem_dome.obj")).sections
    assert [member.kind for member in section.members] == ["dome"]
    assert section.geometric_factor > 1


@pytest.mark.parametrize("name", ["creative_freedom", "revit2x3_wall", "revit4x3_feet", "mapped_items"])
def test_modern_walls_raise_no_alarm(name, shared):
    assert intrados.analyse(shared(f"models/{name}.ifc")).verdict in ("stable", "not_assessed")


def test_the_cathedral_s_skins_give_its_nave_aisles_and_arcade(shared):
    _, plan, _ = preview(shared("models/sibenik.obj"), Settings(units=0.04))
    cuts = [[arch.span for arch in bay.section.arches if arch.kind is SoffitKind.ARCH] for bay in plan.bays]
    assert sum(cut == pytest.approx([2.9, 7, 2.9], abs=0.15) for cut in cuts) >= 5
    assert any(sum(2.5 < span < 4 for span in cut) == 6 for cut in cuts)
    for section in (bay.section for bay in plan.bays if not bay.section.hanging):
        feet = [support.path[:, 0].mean() for support in section.supports]
        apexes = [arch.apex[0] for arch in section.arches if arch.kind is SoffitKind.ARCH]
        assert all(min(feet) < apex < max(feet) for apex in apexes), "an arch with a leg in the air passes for sound"


def test_a_standing_city_block_whose_walls_lack_some_jambs_is_not_condemned(shared):
    analysis = intrados.analyse(shared("models/aggregate_block.ifc"))
    assert analysis.verdict != "unstable"
    assert [lean for lean in analysis.leans if lean.geometric_factor < 2] == []


def test_a_vault_of_stones_that_falls_is_reported_though_it_has_no_reactions(shared, tmp_path):
    analysis = intrados.analyse(shared("models/castle_keep.ifc"))
    analysis.write(tmp_path)
    assert analysis.verdict != "stable"
    assert "Drawing of vault V01" in (tmp_path / "report.html").read_text("utf-8")
