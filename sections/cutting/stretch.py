"""Keep the sound stretch of a long section, such as an arcade whose plane goes on through a chancel."""

from dataclasses import replace

import numpy as np
import shapely

from sections.cutting.section import Section, cut_section
from sections.cutting.slicing import Slicer
from sections.cutting.supports import Support, SupportKind
from sections.geometry import edges_of, length, polygons_of

SHORTEST_ROW = 3  # arches


def cut_sound_stretch(slicer: Slicer, offset: float) -> Section | None:
    """The section, without an end in which masonry hangs in the air if a row of arches stands clear of it."""
    section = cut_section(slicer, offset)
    window = _clear_window(section) if section and section.hanging and not section.missing else None
    if section is None or window is None:
        return section
    stretch = cut_section(slicer, offset, window)
    if stretch is None or stretch.hanging or stretch.detached:
        return section
    edge = window[0] if window[0] > section.outline.bounds[0] else window[1]
    edges = edges_of(stretch.outline)
    faces = edges[(np.abs(edges[..., 0] - edge) <= stretch.tolerance).all(axis=1)]
    note = (
        f"Beyond u = {edge:.1f} m masonry hangs in the air in this plane. That part is not assessed, "
        "and is taken to stand and to push back."
    )
    mirrors = tuple(Support(face, SupportKind.MIRROR) for face in faces)
    return replace(stretch, supports=stretch.supports + mirrors, assumptions=(*stretch.assumptions, note))


def _clear_window(section: Section) -> tuple[float, float] | None:
    points, reach = np.array(section.hanging), 0.03 * section.height
    springings = np.array([arch.path[end] for arch in section.arches for end in (0, -1)]).reshape(-1, 2)
    if (length(springings[:, None] - points) < reach).any() or len(polygons_of(section.outline)) > 3:
        return None  # an arch that has lost its pier is a finding, not a bad plane
    low, high = points[:, 0].min() - reach, points[:, 0].max() + reach
    over = [soffit.path for soffit in section.soffits if soffit.path[0, 0] < high and soffit.path[-1, 0] > low]
    low, high = min([low, *(path[0, 0] for path in over)]), max([high, *(path[-1, 0] for path in over)])
    left, _, right, _ = shapely.bounds(section.outline)
    for window in ((left - 1, low), (high, right + 1)):
        row = [arch.span for arch in section.arches if window[0] <= arch.path[0, 0] and arch.path[-1, 0] <= window[1]]
        if len(row) >= SHORTEST_ROW and sum(row) > 0.5 * sum(arch.span for arch in section.arches):
            return float(window[0]), float(window[1])
    return None
