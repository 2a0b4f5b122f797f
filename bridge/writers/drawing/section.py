"""A section's drawings, and a wall's elevation."""

import math
from collections.abc import Callable, Hashable, Sequence
from functools import cache, partial

from bridge.job import WallDamage
from bridge.writers import domes, wording
from bridge.writers.drawing import layers, measures, subjects, svg, view
from bridge.writers.drawing.findings import findings_layer
from bridge.writers.drawing.forces import Forces
from bridge.writers.drawing.layout import Layer, Layout, combined
from bridge.writers.drawing.mechanisms import mechanisms_panel, telling_mechanisms
from bridge.writers.drawing.view import View
from bridge.writers.marks import marks_of
from bridge.writers.motion import Displaced, displaced, hinges_of
from bridge.writers.twins import twin_key
from sections.cases.results import SectionResult
from sections.cutting.plane import Plane
from sections.stability.state import Mechanism

TOGETHER = "together"  # the view of the static states at once, with the governing state's reactions
STATIC_STATES = ("least_thrust", "greatest_thrust", "governing")  # from the back to the front
TALLEST = 470.0
MARGINS = (measures.LEVELS_WIDTH + 46, 34.0, 46.0, measures.RULERS_HEIGHT + 64)
LEAST_HEIGHT = 160.0
LEAST_HEIGHT_IN_REPORT = 90.0  # whose pages are A4
AREA_TO_NAME = 3000.0  # of the drawing, for each member: with less, full names would hide it
AREA_OF_STONE = 110.0  # and for each real stone: with less, joints and hinges run together


class SectionDrawing:
    """Makes each part when it is first asked for, and once: the report, the SVG and the DXF share them.

    The report draws at `report_width` and the files at `sheet_width`, which are often the same.
    """

    def __init__(self, result: SectionResult, twin: "SectionDrawing | None" = None) -> None:
        self.result, self._bounds, self._twin = result, subjects.section_extent(result), twin
        self.forces: dict[str, Forces] = twin.forces if twin else {}
        if not twin and (case := result.case) and (assessment := result.assessment):
            states = assessment.states.items()
            self.forces = {name: Forces(case, state, hinges_of(assessment, state)) for name, state in states}
        together = {TOGETHER: "Together"} if sum(name in self.forces for name in STATIC_STATES) > 1 else {}
        self.views = together | {name: wording.state_name(name) for name in self.forces}  # to switch between
        self.sheet_width, self.report_width = map(self._width, (LEAST_HEIGHT, LEAST_HEIGHT_IN_REPORT))
        self.layout, self._thrust_line = cache(self._layout), cache(self._new_thrust_line)
        self.mechanisms: Callable[[float], svg.Panel | None] = twin.mechanisms if twin else cache(self._mechanisms)
        self.displaced: Callable[[Mechanism], Displaced] = twin.displaced if twin else cache(self._displaced)

    def _width(self, least_height: float) -> float:
        left, bottom, right, top = self._bounds
        stones = subjects.stone_count(self.result.case) if self.result.case else 0
        area = max(AREA_TO_NAME * len(self.result.members), AREA_OF_STONE * stones)
        roomy = math.sqrt(area * (top - bottom) / (right - left))
        return view.sheet_width(self._bounds, max(least_height, min(roomy, TALLEST)))

    def _layout(self, width: float) -> Layout:
        result, frame = self.result, view.fit(self._bounds, width, TALLEST, MARGINS)
        section, (left, bottom, right, top) = result.bay.section, self._bounds
        base = [_measures(frame, section.plane, subjects.level_heights(result))]
        if result.case:
            crowded = (right - left) * (top - bottom) * frame.scale**2 < AREA_TO_NAME * len(result.members)
            base += [layers.fill(frame, result.case.takeoff.fill), layers.masonry(frame, section.outline)]
            base += [layers.joints(frame, result.case), layers.members(frame, result, crowded=crowded)]
        else:
            base.append(layers.masonry(frame, section.outline))
        if result.bay.dome:
            base.append(layers.axis(frame, is_mirror=domes.is_one_sided(result.bay)))
        base += [layers.supports(frame, section), layers.faults(frame, section)]
        base.append(findings_layer(frame, result.findings))
        if self._twin:
            return self._twin.layout(width).on(combined(base))
        if not self.views:
            return Layout(frame, combined(base))
        return Layout(frame, combined(base), list(self.views), partial(self._view, frame))

    def _view(self, frame: View, name: str) -> Layer:
        assert self.result.assessment
        shown = [each for each in STATIC_STATES if each in self.forces] if name == TOGETHER else [name]
        lines = combined(self._thrust_line(frame, each) for each in shown)
        lines.legend.sort(key=lambda entry: entry[1].startswith("Hinge"))
        words = "Reaction in kN" + domes.summed_over(self.result.bay, " on ")
        if self.result.assessment.factor < 1:
            words += " that the line would need"
        elif name == TOGETHER:
            words += f", {wording.state_name(shown[-1]).lower()}"
        return combined([lines, layers.reactions(frame, self.forces[shown[-1]], words)])

    def _new_thrust_line(self, frame: View, name: str) -> Layer:
        return layers.thrust_line(frame, name, self.forces[name], _line_words(self.result, name))

    def _displaced(self, mechanism: Mechanism) -> Displaced:
        assert self.result.case
        return displaced(self.result.case, mechanism)

    def _mechanisms(self, width: float) -> svg.Panel | None:
        case, assessment = self.result.case, self.result.assessment
        if not (case and assessment and (known := telling_mechanisms(assessment))):
            return None
        return mechanisms_panel(case, {words: self.displaced(each) for words, each in known.items()}, width)


def section_drawings(results: Sequence[SectionResult]) -> list[SectionDrawing]:
    firsts: dict[Hashable, SectionDrawing] = {}
    drawings = []
    for result in results:
        drawings.append(SectionDrawing(result, firsts.get(key := twin_key(result))))
        firsts.setdefault(key, drawings[-1])
    return drawings


def wall_layout(wall: WallDamage) -> Layout:
    bounds = subjects.extent(wall.outline, *((mark.path, 1.0) for mark in marks_of(wall.findings)))
    width = view.sheet_width(bounds, LEAST_HEIGHT_IN_REPORT)
    frame = view.fit(bounds, width, TALLEST, (*MARGINS[:3], measures.RULERS_HEIGHT + 36))
    masonry = layers.masonry(frame, wall.outline, f"Wall, {wording.metres(wall.thickness)} m thick")
    return Layout(
        frame,
        combined(
            [_measures(frame, wall.plane, wall.outline.bounds[1::2]), masonry, findings_layer(frame, wall.findings)]
        ),
    )


def _measures(frame: View, plane: Plane, heights: Sequence[float]) -> Layer:
    levels, taken = measures.levels(frame, heights)
    return Layer(levels + measures.rulers(frame, plane), symbols=taken)


def _line_words(result: SectionResult, name: str) -> str:
    assert result.assessment
    if name == "governing":
        fits = result.assessment.factor >= 1
        return "Line of thrust at the geometric factor" if fits else "The best line of thrust, which does not fit"
    capacity = dict(zip(("seismic_left", "seismic_right"), result.assessment.seismic, strict=True)).get(name)
    return wording.state_name(name) + (f" at {capacity.value:z.3f} g" if capacity else "")
