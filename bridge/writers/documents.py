"""The files that people read: the report, the drawings and the tables."""

from bridge.job import Job
from bridge.writers.drawing.sheet import section_svg, wall_svg


def files(job: Job) -> dict[str, bytes]:
    """By their paths within the results folder."""
    texts = {}
    for result in job.sections:
        texts[f"sections/{result.id}.svg"] = section_svg(job, result)
    for wall in job.damage or ():
        texts[f"sections/{wall.id}.svg"] = wall_svg(job, wall)
    return {name: text.encode() for name, text in texts.items()}
