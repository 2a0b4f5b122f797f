"""A section's drawing and its mechanisms, and a wall's elevation."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from bridge.job import WallDamage
from bridge.writers import palette, wording
from bridge.writers.drawing import layers, subjects, svg, view
from bridge.writers.drawing.labels import Placed, Room, lettered
from bridge.writers.drawing.layers import Layer
from bridge.writers.drawing.view import Bounds, View
from sections.case import Case
from sections.cutting.plane import Plane
from sections.results import SectionResult
from sections.stability.state import Mechanism

TOGETHER = "together"  # the view of the static states at once, with the governing state's reactions
STATIC_STATES = ("least_thrust", "greatest_thrust", "governing")  # from the back to the front
TALLEST = 470.0
MARGINS = (view.LEVELS_WIDTH + 46, 34.0, 46.0, view.RULERS_HEIGHT + 64)
GUTTER = 24.0
LEAST_HEIGHT = {False: 160.0, True: 90.0}  # in a file of its own, and in the report, whose pages are A4


def views_of(result: SectionResult) -> dict[str, str]:
    """What a reader may switch between, by name, each with its words."""
    states = result.assessment.states if result.assessment else {}
    together = {TOGETHER: "Together"} if sum(name in states for name in STATIC_STATES) > 1 else {}
    return together | {name: wording.state_name(name) for name in states}


@dataclass(frozen=True, eq=False)
class Layout:
    """A drawing whose labels have found room. Names keep their places in every view."""

    frame: View
    base: Layer
    names: list[Placed]
    room: Room  # what the names leave
    views: dict[str, tuple[Layer, list[Placed]]]

    def panel(self) -> svg.Panel:
        """The drawing with its legend. Views after the first are there too, hidden."""
        markup, height, top = self.base.markup, 0.0, self.frame.height + 4
        for index, (name, (layer, placed)) in enumerate((self.views or {"": (Layer(), [])}).items()):
            legend = svg.legend((layer + self.base).legend, self.frame.width)
            content = layer.markup + lettered(placed) + svg.moved(legend.markup, 0, top)
            markup += svg.tag("g", content, data_view=name or None, display="none" if index else None)
            height = max(height, legend.height)
        return svg.Panel(markup + lettered(self.names), self.frame.width, top + height)


def section_layout(result: SectionResult, *, in_report: bool = False) -> Layout:
    """The report has every view, and a file of its own has only the first."""
    section, bounds = result.bay.section, subjects.section_extent(result)
    frame = view.fit(bounds, view.sheet_width(bounds, LEAST_HEIGHT[in_report]), TALLEST, MARGINS)
    base = layers.masonry(frame, section.outline)
    if result.case:
        base = layers.fill(frame, result.case.takeoff.fill) + base
        base += layers.joints(frame, result.case) + layers.members(frame, result)
    if result.bay.dome:
        base += layers.axis(frame)
    base += layers.supports(frame, section) + layers.faults(frame, section)
    base += layers.marks(frame, subjects.marks_of(result.findings))
    views = {name: _state_layer(frame, result, name) for name in list(views_of(result))[: None if in_report else 1]}
    return _laid_out(frame, _measures(frame, section.plane, subjects.level_heights(result)) + base, views)


def wall_layout(wall: WallDamage) -> Layout:
    marks = subjects.marks_of(wall.findings)
    bounds = subjects.extent(wall.outline, *((mark.path, 1.0) for mark in marks))
    frame = view.fit(
        bounds, view.sheet_width(bounds, LEAST_HEIGHT[True]), TALLEST, (*MARGINS[:3], view.RULERS_HEIGHT + 36)
    )
    base = _measures(frame, wall.plane, wall.outline.bounds[1::2])
    base += layers.masonry(frame, wall.outline, f"Wall, {wording.metres(wall.thickness)} m thick")
    return _laid_out(frame, base + layers.marks(frame, marks), {})


def _measures(frame: View, plane: Plane, heights: Sequence[float]) -> Layer:
    levels, taken = view.levels(frame, heights)
    return Layer(levels + view.rulers(frame, plane), symbols=[taken])


def _laid_out(frame: View, base: Layer, views: Mapping[str, Layer]) -> Layout:
    first = next(iter(views.values()), Layer())
    room = Room((0, 0, frame.width, frame.height - view.RULERS_HEIGHT), tuple(base.drawing), tuple(base.symbols))
    names = room.avoiding(first.drawing).without(first.symbols).place(base.labels)
    room = room.holding(names)
    placed = {
        name: (layer, room.avoiding(layer.drawing).without(layer.symbols).place(layer.labels))
        for name, layer in views.items()
    }
    return Layout(frame, base, names, room, placed)


def _state_layer(frame: View, result: SectionResult, name: str) -> Layer:
    assert result.case and result.assessment
    states = result.assessment.states
    shown = [each for each in STATIC_STATES if each in states] if name == TOGETHER else [name]
    layer = sum((layers.thrust_line(frame, each, states[each], _line_words(result, each)) for each in shown), Layer())
    layer.legend.sort(key=lambda entry: entry[1].startswith("Hinge"))
    words = "Reaction in kN" + (" on half the ring" if result.bay.dome else "")
    if result.assessment.factor < 1:
        words += " that the line would need"
    elif name == TOGETHER:
        words += f", {wording.state_name(shown[-1]).lower()}"
    return layer + layers.reactions(frame, result.case, states[shown[-1]], words)


def _line_words(result: SectionResult, name: str) -> str:
    assert result.assessment
    if name == "governing":
        fits = result.assessment.factor >= 1
        return "Line of thrust at the geometric factor" if fits else "The best line of thrust, which does not fit"
    capacity = dict(zip(("seismic_left", "seismic_right"), result.assessment.seismic, strict=True)).get(name)
    return wording.state_name(name) + (f" at {capacity.value:z.3f} g" if capacity else "")


def mechanisms_panel(result: SectionResult, *, in_report: bool = False) -> svg.Panel | None:
    """What limits the factor, and how the weaker earthquake brings the section down. None if neither is known."""
    case, assessment = result.case, result.assessment
    if case is None or assessment is None:
        return None
    own = "How it collapses" if assessment.factor < 1 else "The mechanism that limits the geometric factor"
    mechanisms = {own: assessment.mechanism}
    pulls = [(each, side) for each, side in zip(assessment.seismic, ("left", "right"), strict=True) if each]
    if pulls:
        capacity, side = min(pulls, key=lambda pull: round(pull[0].value, 6))
        mechanisms[f"Collapse in an earthquake, pulled {side} at {capacity.value:z.3f} g"] = capacity.state.mechanism
    known = {words: mechanism for words, mechanism in mechanisms.items() if mechanism}
    if not known:
        return None
    left, bottom, right, top = case.section.outline.bounds
    reach = subjects.MOVEMENT * case.section.height
    bounds = (left - reach, bottom - reach / 2, right + reach, top + reach)
    width = view.sheet_width(subjects.section_extent(result), LEAST_HEIGHT[in_report])
    paired = len(known) == 2 and right - left < 2.6 * (top - bottom)
    each = (width - GUTTER) / 2 if paired else width
    drawn = [_mechanism(case, mechanism, words, bounds, each) for words, mechanism in known.items()]
    panels, keys = [panel for panel, _ in drawn], sum((layer for _, layer in drawn), Layer())
    both = svg.side_by_side(panels, GUTTER) if paired else svg.stacked(panels)
    return svg.stacked([both, svg.legend(keys.legend, width)])


def _mechanism(case: Case, mechanism: Mechanism, words: str, bounds: Bounds, width: float) -> tuple[svg.Panel, Layer]:
    frame = view.fit(bounds, width, 210, (8, 6, 8, 10))
    moved = subjects.displaced(case, mechanism)
    before = svg.area(frame.rings(case.section.outline), "none", stroke=palette.GREY, stroke_width=0.5)
    layer = Layer(before, [(svg.area([svg.SAMPLE_BOX], "none", stroke=palette.GREY, stroke_width=0.5), "Before")])
    for bodies, colour, opacity, name in (
        (moved.still, palette.STONE, 1.0, "Stays"),
        (moved.moving, palette.MECHANISM, 0.35, "Moves (exaggerated)"),
    ):
        style: dict[str, svg.Attribute] = {"fill_opacity": opacity, "stroke": palette.INK, "stroke_width": 0.8}
        if bodies:
            markup = "".join(svg.area(frame.rings(body), colour, "", **style) for body in bodies)
            layer += Layer(markup, [(svg.area([svg.SAMPLE_BOX], colour, "", **style), name)])
    layer += Layer(layers.supports(frame, case.section).markup)
    if len(moved.sliding):
        sample = svg.lines([svg.SAMPLE_LINE], palette.BLUE, 2.6, "3 1.5")
        layer += Layer(svg.lines(frame(moved.sliding), palette.BLUE, 2.6, "3 1.5"), [(sample, "Joint that slides")])
    if len(moved.hinges):
        markup = "".join(
            svg.symbol(frame(point), 0, 2.6, palette.HINGE) for point in moved.hinges if frame.shows(point)
        )
        layer += Layer(markup, [(svg.symbol(svg.SAMPLE_MIDDLE, 0, 2.6, palette.HINGE), "Hinge")])
    drawing = svg.Panel(svg.tag("g", layer.markup, class_="mechanism"), width, frame.height)
    return svg.stacked([svg.paragraph(words, width, 11, font_weight="bold"), drawing], 2), layer
