"""The layers of a drawing, each with its entries in the legend and the labels that it wants."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from bridge.writers import palette, wording
from bridge.writers.drawing import subjects, svg
from bridge.writers.drawing.labels import Label
from bridge.writers.drawing.view import View
from sections.case import Case
from sections.cutting.section import Section
from sections.cutting.supports import SupportKind
from sections.findings import Mark, MarkKind
from sections.geometry import Floats, along, left_of, length, path_edges, rings_of, stations, unit
from sections.members.identify import Member
from sections.results import SectionResult
from sections.stability.state import State

FLIP = np.array([1.0, -1.0])  # a direction in the section, on the panel
ARROW = 30.0
JOINT_GREY = "#a39d92"
STATE_DASHES = (None, "6 2.5", "1.6 2", "8 2 2 2", "8 2 2 2 2 2")
MARK_STYLES: dict[MarkKind, tuple[str, float, str | None]] = {
    MarkKind.LOAD: ("Load", 1.6, None),
    MarkKind.TIE: ("Tie", 2.0, None),
    MarkKind.PROP: ("Prop", 3.2, None),
    MarkKind.SOIL: ("Ground surface", 1.6, None),
    MarkKind.WATER: ("Water level", 1.6, "10 2 3 2"),
    MarkKind.REINFORCEMENT: ("Reinforcement", 1.6, "5 1.5"),
    MarkKind.FAILURE_LINE: ("Failure line", 1.4, "7 3 1.5 3"),
    MarkKind.CRACK: ("Crack", 2.2, "3 1.2"),
    MarkKind.PROFILE: ("Movement, exaggerated", 1.6, "9 3"),
}


@dataclass
class Layer:
    markup: str = ""
    legend: list[tuple[str, str]] = field(default_factory=list)
    labels: list[Label] = field(default_factory=list)
    drawing: list[BaseGeometry] = field(default_factory=list)  # labels should keep off these
    symbols: list[BaseGeometry] = field(default_factory=list)  # and must keep off these

    def __add__(self, other: "Layer") -> "Layer":
        return Layer(
            self.markup + other.markup,
            list({words: (sample, words) for sample, words in self.legend + other.legend}.values()),
            self.labels + other.labels,
            self.drawing + other.drawing,
            self.symbols + other.symbols,
        )


def masonry(view: View, outline: BaseGeometry, words: str = "Masonry") -> Layer:
    def drawn(rings: list[Floats]) -> str:
        return svg.area(rings, palette.STONE, stroke=palette.INK, stroke_width=1.0)

    return Layer(drawn(view.rings(outline)), [(drawn([svg.SAMPLE_BOX]), words)], drawing=[view.shape(outline)])


def fill(view: View, shape: BaseGeometry) -> Layer:
    shown = shapely.make_valid(shape) & shapely.box(*view.bounds)
    if shown.area * view.scale**2 < 1:
        return Layer()
    sample = _stippled(shapely.Polygon(svg.SAMPLE_BOX))
    return Layer(_stippled(shapely.make_valid(view.shape(shown))), [(sample, "Fill, roof or floor: weight only")])


def _stippled(shape: BaseGeometry) -> str:
    left, top, right, bottom = shape.bounds
    rows = shapely.MultiLineString([[(left, y), (right, y)] for y in np.arange(top + 2.5, bottom, 5)])
    dots = [shapely.get_coordinates(part) for part in shapely.get_parts(rows & shape)]
    for path in filter(len, dots):  # start each row on the same staggered grid
        path[:] = path[np.argsort(path[:, 0])]
        path[0, 0] = min(path[0, 0] + (2.5 * round((path[0, 1] - top - 2.5) / 5) - path[0, 0]) % 5, path[-1, 0])
    tint = svg.area(rings_of(shape), palette.FILL, fill_opacity=0.14, stroke=palette.FILL, stroke_width=0.6)
    return tint + svg.lines(dots, palette.FILL, 0.9, "0.9 4.1")


def members(view: View, result: SectionResult) -> Layer:
    """Each member's outline and name. Those that govern are tinted with the verdict's colour."""
    layer, tint = Layer(), palette.VERDICTS[result.verdict]
    for member in sorted(result.members, key=lambda each: each.id not in result.governing):
        governs = member.id in result.governing
        parts = wording.part_names(member.parts)
        name = svg.title(f"{result.member_id(member)}, {member.kind.label}" + (f": {parts}" if parts else ""))
        style: dict[str, svg.Attribute] = {"fill_opacity": 0.16 * governs, "stroke": palette.INK, "stroke_width": 0.6}
        layer.markup += svg.area(view.rings(member.shape), tint, name, class_="member", **style)
        layer.labels.append(_member_label(view, member, governs))
    if result.governing:
        sample = svg.area([svg.SAMPLE_BOX], palette.STONE, stroke=palette.INK, stroke_width=0.6)
        layer.legend.append((sample + svg.area([svg.SAMPLE_BOX], tint, fill_opacity=0.16), "* Member that governs"))
    return layer


def _member_label(view: View, member: Member, governs: bool) -> Label:
    short = member.id + "*" * governs
    name = f"{short} {member.kind.label}"
    wordings = [[name], [short]]
    if member.span:
        wordings.insert(0, [name, f"span {wording.metres(member.span)} m"])
    point = view(subjects.label_point(member))
    outward = -1.0 if point[0] < view(np.reshape(view.bounds, (2, 2))).mean(axis=0)[0] else 1.0
    return Label(point, wordings, (0.3, 1.0) if member.span else (outward, 0.0), bold=True, pointed=True)


def joints(view: View, case: Case) -> Layer:
    """One element for each joint, in order, so that the report can tell which is pointed at."""
    ends = view(case.assembly.joint_ends).round(1).tolist()
    strokes = "".join(f'<path d="M{x1:g},{y1:g} {x2:g},{y2:g}"/>' for (x1, y1), (x2, y2) in ends)
    markup = svg.tag("g", strokes, class_="joints", fill="none", stroke=JOINT_GREY, stroke_width=0.4)
    real = case.section.joint_gap is not None
    return Layer(markup, [(svg.lines([svg.SAMPLE_LINE], JOINT_GREY, 0.6), "Joint" if real else "Assumed joint")])


def supports(view: View, section: Section) -> Layer:
    layer = Layer()
    for support in section.supports:
        path = view(support.path)
        if support.kind is SupportKind.MIRROR:
            sample, words = _mirror(np.array([[13.0, -3], [13, 3]]), 4), "Taken to go on as its mirror image"
            layer += Layer(_mirror(path, 14), [(sample, words)], drawing=[shapely.LineString(path).buffer(4)])
        else:
            sample = _ground(svg.SAMPLE_LINE - [0, 2])
            layer += Layer(_ground(path), [(sample, "Support")], drawing=[shapely.LineString(path).buffer(6)])
    return layer


def _ground(path: Floats) -> str:
    """A heavy line, hatched on the side away from the masonry."""
    hatches = []
    for start, end in path_edges(path):
        heading = unit(end - start)
        slant = 5 * left_of(heading) - 4 * heading
        feet = start + np.arange(2, float(length(end - start)), 4)[:, None] * heading
        hatches += list(np.stack([feet, feet + slant], axis=1))
    return svg.lines(hatches, palette.INK, 0.6) + svg.lines([path], palette.INK, 1.8)


def _mirror(path: Floats, overshoot: float) -> str:
    """A centre line, with the double strokes that mean symmetry."""
    heading = unit(path[-1] - path[0])
    ends = np.array([path[0] - overshoot * heading, path[-1] + overshoot * heading])
    bar = np.array([-4, 4])[:, None] * left_of(heading)
    bars = [end + inward * step * heading + bar for end, inward in zip(ends, (1, -1), strict=True) for step in (1, 3.5)]
    return svg.lines([ends], palette.INK, 0.9, "7 2 1.5 2") + svg.lines(bars, palette.INK, 0.8)


def axis(view: View) -> Layer:
    ends = view(np.array([[0, view.bounds[3]], [0, view.bounds[1]]])) + np.array([[0, -14], [0, 14]])
    line, sample = (svg.lines([path], palette.GREY, 0.6, "12 3 2 3") for path in (ends, svg.SAMPLE_LINE))
    return Layer(line, [(sample, "Axis of the dome")], drawing=[shapely.LineString(ends)])


def faults(view: View, section: Section) -> Layer:
    """Where the survey was closed by guesswork, and where masonry hangs in the air."""
    layer = Layer()
    if section.gaps:
        gaps = [view(np.array([gap.start, gap.end])) for gap in section.gaps]
        sample = svg.lines([svg.SAMPLE_LINE], palette.PURPLE, 3.5, "2 1")
        layer += Layer(svg.lines(gaps, palette.PURPLE, 3.5, "2 1"), [(sample, "Gap in the survey, closed")])
    for point in map(view, section.hanging):
        legend = [(_crossed(svg.SAMPLE_MIDDLE), "Nothing in this plane carries the masonry here")]
        label = Label(point, [["hangs in the air"]])
        layer += Layer(_crossed(point), legend, [label], symbols=[shapely.Point(point).buffer(6)])
    return layer


def _crossed(point: Floats) -> str:
    arms = point + 3.5 * np.array([[[-1, -1], [1, 1]], [[-1, 1], [1, -1]]])
    return svg.symbol(point, 0, 5.5, palette.VERMILION) + svg.lines(arms, palette.VERMILION, 1.4)


def marks(view: View, all_marks: Sequence[Mark]) -> Layer:
    layer = Layer()
    for mark in all_marks:
        spot = len(mark.path) == 1 or not np.ptp(mark.path, axis=0).any()
        for path in [view(mark.path[[0, 0]])] if spot else view.clipped([mark.path]):
            layer += Layer(_mark(mark.kind, path), drawing=[shapely.LineString(path).buffer(2)])
            is_load = mark.kind is MarkKind.LOAD
            anchor = path[0] if is_load else along(path, 0.5 * stations(path)[-1:])[0]
            if mark.label:
                wordings = [svg.wrapped(mark.label, width) for width in (150, 80)]
                layer.labels.append(Label(anchor, wordings, (0.0, -1.0), pointed=not is_load))
        layer += Layer(legend=[(_mark(mark.kind, svg.SAMPLE_LINE), MARK_STYLES[mark.kind][0])])
    return layer


def _mark(kind: MarkKind, path: Floats) -> str:
    colour, (_, width, dashes) = palette.MARKS[kind], MARK_STYLES[kind]
    if stations(path)[-1] < 1:
        return svg.symbol(path[0], 0, 2, colour, colour)
    if kind is MarkKind.LOAD:
        return svg.arrow(path, colour, width)
    markup = svg.lines([path], colour, width, dashes)
    if kind is MarkKind.TIE:
        markup += "".join(svg.symbol(end, 1, 2, colour, colour) for end in path[[0, -1]])
    if kind is MarkKind.SOIL:
        feet = along(path, np.arange(5, stations(path)[-1], 7))
        markup += svg.lines(np.stack([feet, feet + np.array([-4, 5])], axis=1), colour, 0.6)
    return markup


def thrust_line(view: View, name: str, state: State, words: str) -> Layer:
    """A state's line of thrust, with its hinges and a wedge toward the face that cracks."""
    kind = list(palette.STATES).index(name) if name in palette.STATES else 0
    colour, dashes = palette.STATES.get(name, palette.INK), STATE_DASHES[kind]
    width = 1.3 if kind else 1.6
    paths = view.clipped(state.thrust_lines())
    hinges = [hinge for hinge in state.hinges if view.shows(hinge.point)]
    points = [view(hinge.point) for hinge in hinges]
    radius = float(np.clip(np.median(length(np.diff(state.assembly.joint_ends, axis=1))) * view.scale / 4, 1.7, 2.8))
    markup = svg.area([view(subjects.crack(state, hinge, 1.5 * radius / view.scale)) for hinge in hinges], colour)
    markup += svg.lines(paths, colour, width, dashes, class_="thrust-line")
    markup += svg.tag("g", "".join(svg.symbol(point, kind, radius, colour) for point in points), class_="hinges")
    sample = svg.lines([svg.SAMPLE_LINE], colour, width, dashes)
    legend = [(sample + svg.symbol(svg.SAMPLE_MIDDLE, kind, 2.8, colour) * bool(points), words)]
    if points:
        wedge = svg.area([np.array([[4.0, 0], [24, -2.5], [24, 2.5]])], palette.HINGE)
        hinge = wedge + svg.symbol(np.array([4.0, 0]), 0, 2.8, palette.HINGE)
        legend.append((hinge, "Hinge; the wedge opens to the face that cracks"))
    drawing = [shapely.LineString(path) for path in paths]
    return Layer(markup, legend, [], drawing, [shapely.box(*point - 3, *point + 3) for point in points])


def reactions(view: View, case: Case, state: State, words: str) -> Layer:
    layer = Layer(legend=[(svg.arrow(svg.SAMPLE_LINE, palette.INK), words)])
    for reaction in subjects.reactions(case, state):
        if reaction.force.any() and view.shows(reaction.point):
            heading = unit(reaction.force) * FLIP
            path = view(reaction.point) - np.array([[ARROW], [3.0]]) * heading
            across, up = f"H {reaction.figures[0].lstrip('-')}", f"V {reaction.figures[1]}"
            wordings = [[reaction.name, f"{across}, {up}"], [reaction.name, across, up], [reaction.name]]
            label = Label(path[0], wordings, (-heading[0], -heading[1]), bold=True)
            layer += Layer(svg.arrow(path, palette.INK), [], [label], symbols=[shapely.LineString(path).buffer(2)])
    return layer
