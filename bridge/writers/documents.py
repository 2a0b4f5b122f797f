"""The files that people read: the report, the drawings and the tables."""

from bridge.job import Job
from bridge.writers.drawing.section import section_layout, wall_layout
from bridge.writers.drawing.sheet import section_svg, wall_svg
from bridge.writers.dxf import section_dxf, wall_dxf
from bridge.writers.report import report_html
from bridge.writers.spreadsheets import joints_csv, members_csv


def files(job: Job) -> dict[str, bytes]:
    """By their paths within the results folder."""
    texts = {"report.html": report_html(job)}
    for result in job.sections:
        layout = section_layout(result)
        texts[f"sections/{result.id}.svg"] = section_svg(job, result, layout)
        texts[f"sections/{result.id}.dxf"] = section_dxf(job, result, layout)
    for wall in job.damage or ():
        layout = wall_layout(wall)
        texts[f"sections/{wall.id}.svg"] = wall_svg(job, wall, layout)
        texts[f"sections/{wall.id}.dxf"] = wall_dxf(job, wall, layout)
    tables = {"members.csv": members_csv(job), "joints.csv": joints_csv(job)}
    return {name: text.encode() for name, text in texts.items()} | tables
