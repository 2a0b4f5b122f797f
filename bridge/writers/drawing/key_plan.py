"""The key plan: the building from above, with x to the right, and where each drawing was taken."""

import base64
import io
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import shapely
from PIL import Image, ImageDraw
from shapely.geometry.base import BaseGeometry

from bridge.job import Job
from bridge.writers import palette, wording
from bridge.writers.drawing import measures, svg, view
from bridge.writers.drawing.labels import Label, Room, lettered
from bridge.writers.drawing.layers import FLIP
from bridge.writers.drawing.layout import Layer, combined
from bridge.writers.drawing.view import View
from sections.cutting.plane import Plane
from sections.geometry import Floats, cross, length
from sections.model import Role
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
    strip: tuple[float, float] | None = None

    def ends(self, offset: float = 0.0) -> Floats:
        return self.plane.to_survey(np.reshape(self.outline.bounds, (2, 2)), offset)[:, :2]


def key_plan(job: Job) -> str | None:
    """None if nothing was cut."""
    cuts = _cuts(job)
    if not cuts:
        return None
    model = job.survey.model
    corners = np.concatenate(
        [part.vertices[part.faces] for part in model.having(Role.MASONRY)] or [np.empty((0, 3, 3))]
    )
    points = np.concatenate([corners[..., :2].reshape(-1, 2), *(cut.ends() for cut in cuts)])
    (left, bottom), (right, top) = points.min(axis=0).tolist(), points.max(axis=0).tolist()
    frame = view.fit((left, bottom, right, top), svg.PAGE, 300 if len(cuts) <= MANY else 480, (80, 44, 80, 72))
    heights = np.array([cut.outline.bounds[1::2] for cut in cuts])
    level = float(np.median(heights @ [1 - CUT_HEIGHT, CUT_HEIGHT]))
    layer = combined([_building(frame, corners, level), _all_drawn(frame, cuts)])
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
            result.bay.section.outline,
            result.verdict.label,
            palette.VERDICTS[result.verdict],
            VERDICT_DASHES.get(result.verdict),
            None if result.bay.dome else result.bay.strip,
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


def _all_drawn(frame: View, cuts: Sequence[_Cut]) -> Layer:
    """The first cuts are named first and drawn on top."""
    is_crowded, named, drawn = len(cuts) > MANY, list[Floats](), list[Layer]()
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
    if cut.strip:
        ring = frame(np.vstack([cut.ends(cut.strip[0]), cut.ends(cut.strip[1])[::-1]]))
        markup += svg.area([ring], cut.colour, fill_opacity=0.06)
        legend.append((svg.area([svg.SAMPLE_BOX], cut.colour, fill_opacity=0.1), "Strip that a section carries"))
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
