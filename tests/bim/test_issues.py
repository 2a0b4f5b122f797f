import hashlib
import io
from dataclasses import replace

import ifcopenshell
import numpy as np
import pytest
from bcf.bcfxml import load
from PIL import Image

from bridge.writers import bim
from sections.findings import Finding, Mark, MarkKind, Property
from sections.verdicts import Verdict
from tests import shapes
from tests.bim import models
from tests.bim.test_reruns import damaged

AWKWARD = '<script>alert("é")</script> =1+1 l\'église \\X2\\00E9\\X0\\ & ]]> /* #1; */ 拱 🏛'


def topics(folder):
    with load(folder / "issues.bcf") as archive:
        # Viewpoints are read on first use, which must be while the archive is open.
        return [topic for topic in archive.topics.values() if topic.viewpoints]


def xyz(point):
    return np.array([point.x, point.y, point.z])


def test_an_unstable_section_has_a_topic_that_shows_it(thin_portal):
    [issue] = topics(thin_portal.output.parent)
    assert issue.topic.title.startswith("S01 is unstable") and issue.topic.priority == "High"
    assert thin_portal.job.sections[0].reason in issue.topic.description
    assert hashlib.sha256(thin_portal.source.read_bytes()).hexdigest() in issue.topic.description
    assert issue.header.file[0].filename == thin_portal.output.name
    [view] = issue.viewpoints.values()
    selected = view.visualization_info.components.selection.component
    assert {thin_portal.file.by_guid(each.ifc_guid).Name for each in selected} == {"Arch", "Left", "Right"}
    picture = np.asarray(Image.open(io.BytesIO(view.snapshot)).convert("RGB"))
    assert 0.05 < (picture < 250).any(axis=2).mean() < 0.5


def test_the_camera_is_in_metres_and_frames_the_section(thin_portal):
    [view] = topics(thin_portal.output.parent)[0].viewpoints.values()
    camera = view.visualization_info.perspective_camera
    ahead, up = xyz(camera.camera_direction), xyz(camera.camera_up_vector)
    rays = np.vstack([part.vertices for part in thin_portal.job.survey.model.parts]) - xyz(camera.camera_view_point)
    assert (rays @ ahead).min() > 0 and up == pytest.approx([0, 0, 1])
    assert 0.5 < np.abs(rays @ up / (rays @ ahead)).max() / np.tan(np.radians(camera.field_of_view / 2)) < 1
    [cut] = view.visualization_info.clipping_planes.clipping_plane
    assert xyz(cut.direction) == pytest.approx(-ahead)
    assert 0 < models.local(xyz(cut.location), far=False)[1] < models.DEPTH


def test_only_what_needs_attention_is_raised(thin_portal, tmp_path):
    job = thin_portal.job
    results = [replace(job.sections[0], id=f"S0{number}", verdict=verdict) for number, verdict in enumerate(Verdict, 1)]
    models.written(replace(job, sections=tuple(results)), tmp_path)
    assert sorted(each.topic.title.split(":")[0] for each in topics(tmp_path)) == ["S01 is unstable", "S02 is marginal"]
    assert "issues.bcf" not in bim.files(replace(job, sections=tuple(results[2:])))
    assert "issues.bcf" not in bim.files(damaged(job, "D2"))
    models.written(damaged(job, "D4"), tmp_path)
    assert [each.topic.title for each in topics(tmp_path)] == ["W01 has damage of class D4"]


def test_the_same_job_gives_the_same_bytes(thin_portal):
    for name, content in bim.files(thin_portal.job).items():
        assert content == (thin_portal.output.parent / name).read_bytes()


@pytest.mark.parametrize("source", ["ifc", "mesh"])
def test_names_stay_text(source, thin_portal, tmp_path):
    job = thin_portal.job
    if source == "mesh":
        mesh = shapes.prism(shapes.united(*models.outlines(0.1).values()))
        job, _ = models.analysed(shapes.save_obj(tmp_path / "l'église {0} =1+1.obj", mesh), tmp_path)
    mark = Mark(MarkKind.TIE, np.array([[-2.0, 2], [2, 2]]), AWKWARD + "\n" + "long " * 60)
    finding = Finding("Text", AWKWARD + "\x01\udcff", marks=(mark,), properties=(Property("Note", AWKWARD),))
    output = models.written(replace(job, sections=(job.sections[0].with_findings(finding),)), tmp_path)
    file = ifcopenshell.open(output)
    assert output.read_bytes().isascii() and models.faults(output) == []
    assert {own["Note"] for each in file.by_type("IfcElement") if (own := models.properties(each))} == {AWKWARD}
    assert any(AWKWARD in each.Name and len(each.Name) == 255 for each in models.overlays(file))
    [issue] = topics(tmp_path)
    assert AWKWARD in issue.topic.description and issue.header.file[0].filename == output.name
    assert source == "ifc" or file.by_type("IfcProject")[0].Name == job.survey.path.stem


def test_an_elements_name_stays_text_through_two_runs(tmp_path):
    names = {"Arch": AWKWARD}
    meshes = {names.get(name, name): shapes.prism(outline) for name, outline in models.outlines(0.1).items()}
    _, first = models.analysed(models.portal(tmp_path / "named.ifc", meshes=meshes), tmp_path)
    file = ifcopenshell.open(models.analysed(first, tmp_path)[1])
    assert models.properties(models.named(file, AWKWARD))["Verdict"] == "unstable"
    assert AWKWARD in topics(tmp_path)[0].topic.description
