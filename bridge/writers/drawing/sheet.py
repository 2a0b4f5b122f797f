"""The SVG files: a drawing with its heading and its title block."""

from collections.abc import Sequence

import numpy as np

from bridge.job import Job, WallDamage
from bridge.version import version
from bridge.writers import palette, wording
from bridge.writers.drawing import svg, view
from bridge.writers.drawing.layout import Layout
from bridge.writers.drawing.section import SectionDrawing
from sections.findings import Finding
from sections.prose import CAUTION

MARGIN = 24.0


def section_svg(job: Job, section: SectionDrawing) -> str:
    result, width = section.result, section.sheet_width
    drawing, mechanisms = section.layout(width).panel(), section.mechanisms(width)
    name = f"Section {result.id}: {result.verdict.label}"
    heading = _heading(name, wording.key_figures(result), palette.VERDICTS[result.verdict], drawing.width)
    panels = [heading, svg.paragraph(result.reason, drawing.width, 11), drawing]
    if mechanisms:
        panels += [_rule(drawing.width), mechanisms]
    return _sheet(job, name, panels, result.findings)


def wall_svg(job: Job, wall: WallDamage, layout: Layout) -> str:
    drawing = layout.panel()
    name = f"Wall {wall.id}: {wording.damage_name(wall.damage_class)}"
    colour = palette.damage(wall.damage_class)
    return _sheet(
        job, name, [_heading(name, wording.wall_figures(wall), colour, drawing.width), drawing], wall.findings
    )


def _heading(name: str, figures: Sequence[tuple[str, str]], colour: str, width: float) -> svg.Panel:
    markup = svg.tag("rect", width=7, height=30, fill=colour) + svg.text(15, 21, name, font_size=17, font_weight="bold")
    right = min(width, view.WIDEST_IN_SIGHT)  # on a long sheet they stay in sight of the name
    for words, value in reversed(figures):
        markup += svg.text(right, 10, words, "end", fill=palette.GREY, font_size=9)
        markup += svg.text(right, 26, value, "end", font_size=13, font_weight="bold")
        right -= max(svg.text_width(words, 9), svg.text_width(value, 13, bold=True)) + 16
    return svg.Panel(markup, width, 32)


def _rule(width: float) -> svg.Panel:
    return svg.Panel(svg.lines([np.array([[0, 2], [width, 2]])], palette.GREY, 0.5), width, 4)


def _sheet(job: Job, name: str, panels: Sequence[svg.Panel], findings: Sequence[Finding]) -> str:
    width = max(panel.width for panel in panels)
    notes = [svg.paragraph(f"{each.title}: {each.summary}", width) for each in findings if each.summary]
    credit = (
        f"{job.survey.path.name}, by Intrados {version()}. Levels and lengths are in metres. {CAUTION} "
        "Read it with the assumptions in report.html."
    )
    whole = svg.stacked([*panels, _rule(width), *notes, svg.paragraph(credit, width, 9, fill=palette.GREY)])
    titled = svg.Panel(svg.title(name) + whole.markup, whole.width, whole.height)
    return '<?xml version="1.0" encoding="UTF-8"?>\n' + svg.document(titled, name, MARGIN) + "\n"
