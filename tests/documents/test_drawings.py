import io
import itertools
import re
from xml.etree import ElementTree

import ezdxf
import numpy as np
import pytest
import shapely
from ezdxf.tools.text import plain_text

from bridge.writers import palette
from bridge.writers.drawing.section import SectionDrawing
from bridge.writers.plot_svg import plot_svg
from sections.findings import Curve, MarkKind, Plot


def drawings(written, suffix):
    return [(job, data) for job, files in written.items() for name, data in files.items() if name.endswith(suffix)]


def classed(root, name):
    return root.findall(f".//*[@class='{name}']")


def words_in(root):
    return " ".join(root.itertext())


def cad(data):
    return ezdxf.read(io.StringIO(data.decode(), newline=None))


def test_no_two_labels_overlap_and_none_leaves_the_sheet(written):
    for job, data in drawings(written, ".svg"):
        root = ElementTree.fromstring(data)
        sizes = [
            [float(label.find("{*}rect").get(key)) for key in ("x", "y", "width", "height")]
            for label in classed(root, "label")
        ]
        boxes = [shapely.box(x, y, x + width, y + height) for x, y, width, height in sizes]
        assert all((first & second).area < 0.5 for first, second in itertools.combinations(boxes, 2)), job
        assert all(x >= 0 and y >= 0 and x + width < float(root.get("viewBox").split()[2]) for x, y, width, _ in sizes)
        assert not re.search(rb"\b(nan|inf)\b", data), job


@pytest.mark.parametrize("job", ["portal", "arcade", "wall", "dome", "unstable", "findings"])
def test_every_member_is_named(jobs, written, job):
    root = ElementTree.fromstring(written[job]["sections/S01.svg"])
    named = {re.match(r"\w*", words_in(label))[0] for label in classed(root, "label")}
    assert named >= {member.id for member in jobs[job].sections[0].members}


def test_a_wall_prints_at_the_scale_that_the_sheet_states(written):
    root = ElementTree.fromstring(written["wall"]["sections/S01.svg"])
    ratio = float(re.search(r"1:([\d.]+)", words_in(classed(root, "scale")[0]))[1])
    heights = np.array(re.findall(r",([-\d.]+)", classed(root, "member")[0].get("d")), dtype=float)
    mm_per_unit = float(root.get("width").removesuffix("mm")) / float(root.get("viewBox").split()[2])
    assert np.ptp(heights) * mm_per_unit * ratio == pytest.approx(12_000, rel=1e-3)


@pytest.mark.parametrize(
    ("job", "lines", "words"),
    [
        ("portal", 3, "Greatest thrust"),
        ("unstable", 1, "does not fit"),
        ("stateless", 0, "How it collapses"),
        ("declined", 0, "hangs in the air"),
        ("dome", 3, "half the ring"),
    ],
)
def test_each_outcome_is_drawn_as_what_it_is(written, job, lines, words):
    root = ElementTree.fromstring(written[job]["sections/S01.svg"])
    assert len(classed(root, "thrust-line")) == lines
    assert words in words_in(root)


def test_reactions_carry_the_weight_and_push_inward(jobs):
    result = jobs["portal"].sections[0]
    left, right = SectionDrawing(result).forces["least_thrust"].reactions
    weight = 20 * (2 * 1.2 * 2 + np.pi / 2 * (2.5**2 - 2**2))
    assert left.force[1] + right.force[1] == pytest.approx(weight, rel=1e-3)
    assert left.force[0] == pytest.approx(-right.force[0])
    assert left.force[0] > 0 > left.point[0]


def test_at_least_thrust_the_crown_cracks_underneath(jobs):
    forces = SectionDrawing(jobs["portal"].sections[0]).forces["least_thrust"]
    tip, *mouth = forces.cracks(0.05)[forces.hinge_points[:, 1].argmax()]
    assert np.hypot(*(tip - [0, 2])) == pytest.approx(2.5, abs=0.01)
    assert np.hypot(*(np.mean(mouth, axis=0) - [0, 2])) == pytest.approx(2.0, abs=0.01)


def test_a_proposed_tie_is_broken_and_a_real_one_is_not(written):
    def dashes(job):
        paths = ElementTree.fromstring(written[job]["sections/S01.svg"]).findall(".//{*}path")
        return {path.get("stroke-dasharray") for path in paths if path.get("stroke") == palette.MARKS[MarkKind.TIE]}

    assert dashes("findings") == {None} and dashes("unstable") - {None}
    assert b"Proposed tie" in written["unstable"]["sections/S01.svg"]
    assert cad(written["unstable"]["sections/S01.dxf"]).layers.get("PROPOSED_TIE").dxf.linetype == "DASHED"
    assert cad(written["findings"]["sections/S01.dxf"]).layers.get("TIE").dxf.linetype == "Continuous"


def test_every_dxf_passes_an_audit_in_metres(written):
    for job, data in drawings(written, ".dxf"):
        document = cad(data)
        audit = document.audit()
        assert (audit.errors, audit.fixes, document.units) == ([], [], ezdxf.units.M), job
        assert all(entity.dxf.layer in document.layers for entity in document.modelspace())


def test_the_dxf_is_full_size_and_layered(written):
    document = cad(written["portal"]["sections/S01.dxf"])
    (outline,) = document.modelspace().query("LWPOLYLINE[layer=='MASONRY']")
    assert shapely.Polygon(outline.get_points("xy")).bounds == pytest.approx((-3.2, 0, 3.2, 4.5), abs=0.005)
    shown = {layer.dxf.name: layer.is_on() for layer in document.layers}
    assert all(shown[name] for name in ("JOINTS", "THRUST_LEAST_THRUST", "HINGES_GOVERNING", "SUPPORTS_GROUND"))
    assert not shown["THRUST_SEISMIC_LEFT"]


def test_names_stay_text_in_svg_and_dxf(written, awkward):
    root = ElementTree.fromstring(written["findings"]["sections/S01.svg"])
    assert awkward in classed(root, "member")[0].find("{*}title").text
    assert not root.findall(".//{*}script")
    texts = [entity.dxf.text for entity in cad(written["findings"]["sections/S01.dxf"]).modelspace().query("TEXT")]
    name = next(text for text in texts if text.startswith("A1 arch: "))
    assert plain_text(name).startswith(f"A1 arch: {awkward.partition('%')[0]}")
    assert name.endswith("%%%%%%d ^ J")  # as the DXF reference spells a per cent sign and a caret


@pytest.mark.parametrize("points", [[], [[1, 1]], [[0, 5], [1, 5]], [[0, 0], [1, np.inf], [2, np.nan], [3, 1e9]]])
@pytest.mark.parametrize("style", [{}, {"closed": True}, {"dots": True}])
def test_any_curve_can_be_plotted(points, style, awkward):
    text = plot_svg(Plot(awkward, "x", "y", (Curve("curve", np.array(points, dtype=float), **style),)))
    assert awkward in words_in(ElementTree.fromstring(text))
    assert not re.search(r"\b(nan|inf)\b", text)


def test_a_reading_lies_at_its_ticks():
    root = ElementTree.fromstring(
        plot_svg(Plot("", "", "", (Curve("", np.array([[0, 10], [2, 30], [5, 60]]), dots=True),)))
    )
    ticks, dot = {text.text: text for text in root.findall(".//{*}text")}, root.findall(".//{*}circle")[1]
    assert float(dot.get("cx")) == pytest.approx(float(ticks["2"].get("x")), abs=0.02)
    assert float(dot.get("cy")) == pytest.approx(float(ticks["30"].get("y")), abs=4)
