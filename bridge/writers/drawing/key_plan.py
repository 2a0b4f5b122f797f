"""The key plan: the building from above, with x to the right, where each drawing was taken, and what else was found."""

import base64
import io
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import shapely
from PIL import Image, ImageDraw
from shapely.geometry.base import BaseGeometry

from bridge.job import Job
from bridge.writers import domes, leans, palette, wording
from bridge.writers.drawing import measures, plan_marks, svg, view
from bridge.writers.drawing.labels import Label, Room, lettered
from bridge.writers.drawing.layers import FLIP
from bridge.writers.drawing.layout import Layer, combined
from bridge.writers.drawing.view import View
from bridge.writers.left_out import pieces_of
from bridge.writers.mechanisms import ranking
from sections.cutting.plane import Plane
from sections.maths.geometry import Floats, cross, length
from sections.model import Role
from sections.recognition.bays import Bay
from sections.verdicts import Verdict

CUT_HEIGHT = 0.25  # of a section's height: below most springings, and above most footings
MANY = 12  # cuts. With more, names are short, and a cut too near a named one goes without.
NAMES_APART = 17.0
PIXELS = 2  # of the silhouette, in a drawing unit
VERDICT_DASHES = {Verdict.MARGINAL: "9 3", Verdict.UNSTABLE: "9 2 2 2", Verdict.NOT_ASSESSED: "2 3"}


@dataclass(frozen=True, eq=False)
class _Cut:
    id: str
    plane: Plane
    outline: BaseGeometry
    grade: str
    colour: str
    dashes: str | None = None
    carried: Sequence[Floats] = ()  # rings in plan
    stood_for: Sequence[Floats] = ()

    def ends(self) -> Floats:
        return self.plane.to_survey(np.reshape(self.outline.bounds, (2, 2)))[:, :2]


def key_plan(job: Job) -> str | None:
    """None if there is nothing to show."""
    cuts, pieces, masonry = _cuts(job), pieces_of(job), job.survey.model.having(Role.MASONRY)
    corners = np.concatenate([np.empty((0, 3, 3)), *(part.vertices[part.faces] for part in masonry)])
    if not cuts and not (job.building and len(corners)):
        return None
    points = np.concatenate(
        [corners[..., :2].reshape(-1, 2), *(cut.ends() for cut in cuts), *([each.left_out.at[:2]] for each in pieces)]
    )
    (left, bottom), (right, top) = points.min(axis=0).tolist(), points.max(axis=0).tolist()
    tallest = 300 if len(cuts) + len(pieces) + len(job.leans) + len(job.local_mechanisms) // MANY <= MANY // 2 else 480
    margin = 64 if job.leans else 44  # for an arrow and its name
    frame = view.fit((left, bottom, right, top), svg.PAGE, tallest, (80, margin, 80, margin + 28))
    heights = [cut.outline.bounds[1::2] for cut in cuts] or [(corners[..., 2].min(), corners[..., 2].max())]
    level = float(np.median(np.array(heights) @ [1 - CUT_HEIGHT, CUT_HEIGHT]))
    is_crowded = len(cuts) > MANY or len(cuts) + len(pieces) + len(leans.drawn(job)) > 2 * MANY
    marks = [
        plan_marks.left_out_layer(frame, pieces, is_crowded=is_crowded and bool(cuts)),
        _all_drawn(frame, cuts, is_crowded=is_crowded),
        plan_marks.leans_layer(frame, leans.lacking(job) if is_crowded else leans.drawn(job)),
        plan_marks.mechanisms_layer(frame, [group[0] for group in ranking.drawn(job)]),
    ]
    layer = combined([_building(frame, corners, level), *marks])
    layer.labels = [label for each in (marks[1], marks[2], marks[0], marks[3]) for label in each.labels]
    room = Room((0, 0, frame.width, frame.height - 30), tuple(layer.drawing), tuple(layer.symbols))
    markup = layer.markup + lettered(room.place(layer.labels)) + measures.scale_bar(frame, frame.height - 16)
    plan = svg.Panel(markup + _compass(np.array([frame.width - 40, frame.height - 8])), frame.width, frame.height)
    return svg.document(svg.stacked([plan, svg.legend(layer.legend, frame.width)]), "Key plan", margin=2)


def _cuts(job: Job) -> Sequence[_Cut]:
    """The worst come first, so that they are the first to find room for a label."""
    sections = [
        _Cut(
            result.id,
            result.bay.section.plane,
            domes.real_outline(result.bay),
            result.verdict.label,
            palette.VERDICTS[result.verdict],
            VERDICT_DASHES.get(result.verdict),
            _in_plan(result.bay, result.bay.sweep.carried),
            _in_plan(result.bay, result.bay.stands_for if result.assessment else ()),
        )
        for result in wording.weakest_first(job.sections)
    ]
    walls = [
        _Cut(
            wall.id, wall.plane, wall.outline, wording.damage_name(wall.damage_class), palette.damage(wall.damage_class)
        )
        for wall in wording.worst_first(job.damage or ())
    ]
    return sections + walls


def _in_plan(bay: Bay, stretches: Sequence[tuple[float, float]]) -> list[Floats]:
    """Strips, or sectors of a dome, as rings."""
    return bay.sweep.plans(stretches, np.reshape(bay.section.outline.bounds, (2, 2)))


def _building(frame: View, corners: Floats, level: float) -> Layer:
    """The masonry's silhouette, and its outline where a level plane cuts it."""
    below = corners[..., 2] < level
    starts = corners[below.any(axis=1) & ~below.all(axis=1)]
    ends = np.roll(starts, 1, axis=1)
    crossing = (starts[..., 2] < level) != (ends[..., 2] < level)
    starts, ends = starts[crossing], ends[crossing]  # two edges of each triangle that is cut
    points = starts + (ends - starts) * ((level - starts[:, 2]) / (ends[:, 2] - starts[:, 2]))[:, None]
    segments = np.unique(frame(points[:, :2]).round(1).reshape(-1, 4), axis=0).reshape(-1, 2, 2)
    merged = shapely.simplify(shapely.line_merge(shapely.multilinestrings(segments)), 0.15)
    walls = [shapely.get_coordinates(line) for line in shapely.get_parts(merged)]
    legend = [
        (svg.area([svg.SAMPLE_BOX], palette.STONE), "Masonry from above"),
        (svg.lines([svg.SAMPLE_LINE], palette.INK, 0.6), f"Cut at level {level:z.2f} m"),
    ]
    return Layer(_silhouette(frame, corners) + svg.lines(walls, palette.INK, 0.6), legend, drawing=[merged])


def _silhouette(frame: View, corners: Floats) -> str:
    """As a picture: uniting a scan's million triangles would take longer than its analysis."""
    triangles = np.rint(frame(corners[..., :2]) * PIXELS)
    seen = cross(triangles[:, 1] - triangles[:, 0], triangles[:, 2] - triangles[:, 0]) != 0
    picture = Image.new("P", (round(frame.width * PIXELS), round(frame.height * PIXELS)))
    picture.putpalette(bytes.fromhex(palette.PAPER[1:] + palette.STONE[1:]))
    pen = ImageDraw.Draw(picture)
    for triangle in set(map(tuple, triangles[seen].reshape(-1, 6).tolist())):
        pen.polygon(triangle, fill=1)
    stream = io.BytesIO()
    picture.save(stream, "PNG")
    source = f"data:image/png;base64,{base64.b64encode(stream.getvalue()).decode()}"
    return svg.tag("image", href=source, width=frame.width, height=frame.height)


def _all_drawn(frame: View, cuts: Sequence[_Cut], *, is_crowded: bool) -> Layer:
    """The first cuts are named first and drawn on top."""
    named, drawn = list[Floats](), list[Layer]()
    for cut in cuts:
        ends = frame(cut.ends())
        has_room = not is_crowded or all(length(ends - other).max() > NAMES_APART for other in named)
        named += [ends] if has_room else []
        wordings = [[cut.id, cut.grade], [cut.id]][is_crowded:] if has_room else []
        drawn.append(_drawn(frame, cut, wordings, len(named) % 2))  # neighbours are named at opposite ends
    return replace(combined(drawn), markup="".join(layer.markup for layer in reversed(drawn)))


def _drawn(frame: View, cut: _Cut, wordings: Sequence[Sequence[str]], end: int) -> Layer:
    along, away = np.array(cut.plane.direction) * FLIP, np.array(cut.plane.normal) * FLIP
    ends = frame(cut.ends()) + np.array([[-10], [10]]) * along
    markup, legend = svg.title(f"{cut.id}: {cut.grade}"), []
    for rings, opacity, words in (
        (cut.carried, 0.1, "Strip or sector that a section carries"),
        (cut.stood_for, 0.04, "The same or stouter, which it stands for"),
    ):
        if rings:
            markup += svg.area([frame(ring) for ring in rings], cut.colour, fill_opacity=opacity)
            legend.append((svg.area([svg.SAMPLE_BOX], palette.GREY, fill_opacity=2 * opacity), words))
    arrows = [np.array([point, point + 11 * away]) for point in ends] if wordings else []
    markup += svg.lines([ends], cut.colour, 2.2 if wordings else 1.0, cut.dashes)
    markup += svg.arrows(arrows, palette.INK, 0.8)
    legend.append((svg.arrows([svg.SAMPLE_LINE[::-1] / 2 + [6, 0]], palette.INK, 0.8), "Direction of view"))
    legend.append((svg.lines([svg.SAMPLE_LINE], cut.colour, 2.2, cut.dashes), cut.grade.capitalize()))
    outward = along * (2 * end - 1)
    label = Label(ends[end], wordings, (outward[0], outward[1]), bold=True)
    lines = [shapely.LineString(path) for path in (ends, *arrows)]
    return Layer(svg.tag("a", markup, href=f"#{cut.id}"), legend, [label], lines)


def _compass(origin: Floats) -> str:
    arrows = svg.arrows([np.array([origin, origin + step]) for step in ([24, 0], [0, -24])], palette.GREY, 0.8)
    names = svg.text(origin[0] + 28, origin[1] + 3, "x") + svg.text(origin[0] - 10, origin[1] - 18, "y")
    return svg.tag("g", arrows + names, fill=palette.GREY)
