"""For each place in the masonry, the worst result that answers for it.

Places are coloured and not elements, since a scan or a mesh may be one element for a whole church.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import shapely

from bridge.job import Job
from bridge.writers import leans
from bridge.writers.left_out import pieces_of
from bridge.writers.mechanisms import ranking
from bridge.writers.vaults.entries import twins_of
from bridge.writers.viewer import subjects
from bridge.writers.viewer.grid import EMPTY, Grid
from bridge.writers.viewer.subjects import Subject
from sections.cases.results import SectionResult
from sections.coverage.building import Lean
from sections.cutting.plane import Plane
from sections.maths.geometry import Floats, Ints, as_point, length
from sections.mechanisms.mechanism import LocalMechanism
from sections.recognition.cells import NONE
from sections.recognition.structure import Structure
from sections.vaults.results import Footing, Method
from sections.verdicts import Verdict

WALL_STEPS = 200  # across a model that was not read as cells
Numbers = Mapping[object, int]  # of each result, its subject's place in the list


@dataclass(frozen=True, eq=False)
class VerdictMap:
    grid: Grid  # its labels count into `subjects`
    subjects: Sequence[Subject]  # worst first


def verdict_map(job: Job, masonry: Floats) -> VerdictMap:
    """`masonry` are survey points that bound it."""
    named = _subjects(job)
    order = sorted(named, key=lambda each: named[each].rank)
    numbers = {each: number for number, each in enumerate(order)}
    structures = [each for each in job.building.structures if each.has_solids] if job.building else []
    grid = _grid(job, structures, masonry)
    for structure in structures:
        cells, heights = structure.takedown, np.array([each.high - each.low for each in structure.stack.courses])
        solid = cells.weights > 0
        labels = _cell_labels(job, structure, structures, numbers)
        grid.scatter(cells.centres[solid], heights[cells.courses[solid]], labels[solid])
    for piece in pieces_of(job):
        grid.scatter(piece.left_out.cells[:, :3], piece.left_out.cells[:, 5], numbers[piece.left_out])
    if structures:
        grid.grow()
        grid.grow()
    else:
        grid.labels[grid.labels == EMPTY] = len(order) - 1
    for result in (each for each in job.sections if each.assessment):
        _paint_section(grid, result, numbers[result])
    for lean in leans.lacking(job):
        grid.paint(np.flatnonzero(leans.is_in_line(lean, grid.columns)), np.array(True), numbers[lean.check])
    for mechanism in job.failing_mechanisms:
        _paint_mechanism(grid, mechanism, numbers[mechanism])
    for wall in job.damage or ():
        u, w, _ = wall.plane.to_frame(grid.columns).T
        near = np.flatnonzero(np.abs(w) < wall.thickness / 2 + grid.step)
        grid.paint_shape(near, u[near], wall.outline, numbers[wall])
    np.minimum(grid.labels, len(order) - 1, out=grid.labels)
    return VerdictMap(grid, [named[each] for each in order])


def _subjects(job: Job) -> dict[object, Subject]:
    named: dict[object, Subject] = {each: subjects.of_section(each) for each in job.sections if each.assessment}
    named |= {each: subjects.of_vault(each, group[0].id) for group in twins_of(job) for each in group}
    named |= {each: subjects.of_lean(job, each) for each in leans.drawn(job)}
    named |= {each.check: subjects.in_line_with(each) for each in leans.lacking(job)}
    named |= {each.left_out: subjects.of_piece(each) for each in pieces_of(job)}
    if job.failing_mechanisms:
        pages = {each: group[0].id for group in ranking.drawn(job) for each in group}
        named |= {each: subjects.of_mechanism(each, pages.get(each, "mechanisms")) for each in job.failing_mechanisms}
    named |= {wall: subjects.of_wall(wall) for wall in job.damage or ()}
    rest = [subjects.LEVEL_CHECKED] if job.building and job.building.has_level_checks else []
    return named | {each: each for each in (*rest, subjects.UNCHECKED if job.damage is None else subjects.NO_WALL)}


def _grid(job: Job, structures: Sequence[Structure], masonry: Floats) -> Grid:
    """Square to the largest structure, so that the edges of its bays are straight."""
    origin = as_point(masonry[0, :2])
    if structures:
        main = max(structures, key=lambda each: len(each.takedown.weights))
        return Grid(Plane(origin, main.directions[0]), masonry, main.grain.cell)
    direction = job.damage[0].plane.direction if job.damage else (1.0, 0.0)
    return Grid(Plane(origin, direction), masonry, float(np.ptp(masonry, axis=0).max()) / WALL_STEPS or 1.0)


def _cell_labels(job: Job, structure: Structure, structures: Sequence[Structure], numbers: Numbers) -> Ints:
    """Of the results that are known by their cells: the level checks, the vaults and the leans."""
    cells, unchecked = structure.takedown, len(numbers) - 1
    of_ledge = np.full(len(structure.ledges.levels) + 1, unchecked)  # the last is for NONE
    labels = np.full(len(cells.weights), numbers.get(subjects.LEVEL_CHECKED, unchecked))
    shells = [(each.ledges, numbers[each]) for each in job.vaults if each.structure is structure]
    for result in (each for each in job.sections if each.assessment and each.bay.structure is structure):
        shells += [(span.ledges, numbers[result]) for span in result.bay.shells]
    for ledges, number in shells:
        of_ledge[ledges] = of_ledge[ledges].clip(max=number)
    own = np.append(of_ledge[cells.ledges], unchecked)
    if shells:
        labels = np.minimum(labels, own[cells.landings(own[:-1] < unchecked)])
    for group in ([each for each in twins if each.structure is structure] for twins in twins_of(job)):
        if group and group[0].method is Method.STONES:  # all the stones were solved together
            labels = labels.clip(max=numbers[group[0]])
        elif group and group[0].footing is Footing.TOGETHER and group[0].verdict is not Verdict.STABLE:
            under = cells.beneath(np.isin(own[:-1], [numbers[each] for each in group]))
            labels[under] = labels[under].clip(max=numbers[group[-1]])
    for lean in leans.drawn(job):
        if min(structures, key=lambda each: _from_bed(lean, each)) is structure:
            bed = np.zeros(len(labels), bool)
            bed[lean.check.cells] = True
            over = cells.landings(bed) != NONE
            labels[over] = labels[over].clip(max=numbers[lean])
    return labels


def _from_bed(lean: Lean, structure: Structure) -> float:
    """How far from the hinge the cells of its bed would be, if they were this structure's."""
    centres, check = structure.takedown.centres, lean.check
    if check.cells.max() >= len(centres):
        return np.inf
    return float(np.linalg.norm(centres[check.cells] - check.hinge.mean(axis=0), axis=1).mean())


def _paint_section(grid: Grid, result: SectionResult, number: int) -> None:
    """A section that stands vouches only for what is in line with its cut. One that fails takes all that it carries."""
    bay = result.bay
    near = np.flatnonzero(bay.answers_for(grid.columns, 0.75 * grid.step))
    shape = bay.section.outline if result.verdict is Verdict.STABLE else bay.section.outline.convex_hull
    grid.paint_shape(near, bay.projected(grid.columns[near])[:, 0], shape, number)


def _paint_mechanism(grid: Grid, mechanism: LocalMechanism, number: int) -> None:
    for block in mechanism.blocks:
        for piece in block.pieces:
            wall, rows = piece.wall, piece.wall.row_at(grid.levels)
            s, n = wall.framed(grid.columns)
            near = np.flatnonzero((s > wall.edges[0] - grid.step) & (s < wall.edges[-1] + grid.step))
            own = np.searchsorted(wall.edges[1:-1], s[near])
            backs, fronts = (np.where(wall.solid, each, np.nan) for each in (wall.backs, wall.fronts))
            back, front = np.fmin.reduce(backs)[own] - grid.step, np.fmax.reduce(fronts)[own] + grid.step
            near = near[(n[near] > back) & (n[near] < front)]
            within = (grid.levels > piece.low) & (grid.levels < min(piece.high, wall.levels[-1]) + grid.step)
            along = (s[near, None] > piece.starts[rows] - grid.step) & (s[near, None] < piece.ends[rows] + grid.step)
            grid.paint(near, within & along & (piece.starts < piece.ends)[rows], number)
        for prism in block.shaft:
            plan = prism.plan.buffer(grid.step, quad_segs=1)
            near = np.flatnonzero(length(grid.columns[:, :2] - plan.centroid.coords[0]) < plan.length / 2)
            near = near[shapely.intersects_xy(plan, *grid.columns[near, :2].T)]
            grid.paint(near, (grid.levels > prism.low) & (grid.levels < prism.high + grid.step), number)
