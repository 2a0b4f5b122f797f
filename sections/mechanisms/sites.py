"""Sites: the pieces of masonry that can fall, each with the kinds of mechanism that its ends and its ties allow."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial

import numpy as np
import shapely

from sections.cases.results import SectionResult
from sections.maths.geometry import Floats, Ints, polygons_of
from sections.maths.parallel import begin, each_of
from sections.mechanisms import bending, turning
from sections.mechanisms.bonds import Bonds
from sections.mechanisms.burdens import Burdens
from sections.mechanisms.dividing import panels_of
from sections.mechanisms.doubts import outside_rings, standing_free
from sections.mechanisms.fracture import tower_trials
from sections.mechanisms.junctions import Junction
from sections.mechanisms.loads import Bar, Loads
from sections.mechanisms.panels import End, Panel
from sections.mechanisms.partitions import Floors
from sections.mechanisms.plans import wall_plans
from sections.mechanisms.seats import in_masonry
from sections.mechanisms.setting import Setting
from sections.mechanisms.thrusts import earth_pressures, thrusts_of
from sections.mechanisms.ties import Hold, anchored, following
from sections.mechanisms.tilts import tilted
from sections.mechanisms.tolerances import MOSTLY, fine
from sections.mechanisms.towers import Tower, towers_of
from sections.mechanisms.walls import Wall, ground_and_summit, walls_of
from sections.mechanisms.work import Trials
from sections.recognition.bodies import Bodies
from sections.recognition.cells import NONE
from sections.recognition.structure import Structure
from sections.recognition.tolerances import ORNAMENT, SAME_FACE


@dataclass(frozen=True, eq=False)
class Site:
    piece: object  # the panel, corner or tower: the same whatever the bond
    trials: Callable[[Sequence[Hold]], list[Trials]]  # with these bars besides its own
    cells: Ints  # of the takedown, among which are those that fall
    foot: float
    summit: float
    bond: tuple[bool, ...] = ()  # of each corner that makes a difference to it
    unsolved: Loads | None = None


class Sites:
    """Of one structure."""

    def __init__(self, structure: Structure, results: Sequence[SectionResult], setting: Setting) -> None:
        self.structure, self.setting, self.grain = structure, setting, fine(structure.grain)
        self._leaning = [result for result in results if result.leans]
        self._shaken = [each for each in results if each.seismic_coefficient is not None and not each.bay.shells]
        self.bodies = Bodies(structure.stack)
        towers = begin(partial(towers_of, self.bodies, self.grain))
        applied = [*self._own(setting.loads), *earth_pressures(results)]
        burdens = Burdens(structure, applied, *thrusts_of(structure, results, setting.vaults))
        self.walls = walls_of(structure, wall_plans(structure.stack), burdens, self.bodies)
        self.loads, self._cell_index = burdens.applied, burdens.index
        del burdens  # it is as large as the takedown
        self._order = list(self.walls.values())
        self._tree = shapely.STRtree([wall.elevation.outline(self.grain.cell) for wall in self._order])
        senses = [each for wall in self._order for each in (wall, wall.turned)]
        panels = each_of(lambda wall: panels_of(wall, self.grain, self._is_outside), senses)
        self.panels = dict(zip(senses, panels, strict=True))
        self.bonds = Bonds(structure, self.walls, setting.named)
        self.floors = Floors(structure, self._order)
        self.towers = standing_free(towers(), results, self.grain)
        self.holds = [hold for bar in setting.bars for hold in self.anchored(bar)]
        self._holds: dict[int, list[Hold]] = {}
        for hold in self.holds:
            for wall in self._walls_at(hold.point):
                self._holds.setdefault(wall.index, []).append(hold)

    def _own(self, loads: Sequence[Loads]) -> Iterator[Loads]:
        for each in loads:
            if (own := in_masonry(self.structure, each.points, self.grain.cell / 2)).any():
                yield each[own]

    @cached_property
    def _built_over(self) -> shapely.Geometry:
        courses = self.structure.stack.courses
        united = shapely.union_all([course.shape for course in courses[:: 1 + len(courses) // 12]])
        filled = shapely.union_all([shapely.Polygon(each.exterior) for each in polygons_of(united)])
        shapely.prepare(filled)
        return filled

    def _is_outside(self, point: Floats) -> bool:
        return not shapely.intersects_xy(self._built_over, *point)

    def _walls_at(self, point: Floats) -> list[Wall]:
        near = (self._order[index] for index in np.sort(self._tree.query(shapely.Point(point[:2]))))
        return [wall for wall in near if wall.elevation.holds(point[None], self.grain.cell / 2)[0]]

    def anchored(self, bar: Bar) -> list[Hold]:
        """Each end of a bar that is in masonry, with what the other end can take."""
        holds = []
        for hold in anchored(self.structure, bar):
            wall = following(hold, self._walls_at(hold.far), self.grain.cell / 2)
            holds.append(hold if wall is None else self._with_spare(hold, wall))
        return holds

    def _with_spare(self, hold: Hold, wall: Wall) -> Hold:
        """The bars in one wall share its strength."""
        place, level = float(wall.elevation.framed(hold.far)[0]), float(hold.far[2])
        ends = np.array([bar.ends for bar in {*self.setting.bars, hold.bar}]).reshape(-1, 3)
        spares = []
        for panel in self.panels[wall]:
            rows = panel.hinge_rows(self.grain)
            rows = rows[wall.elevation.levels[rows] < level - self.grain.cell]
            if panel.range[0] - self.grain.cell < place < panel.range[1] + self.grain.cell and len(rows):
                trials = turning.overturning(panel, rows, (), self.setting, self.grain)
                inside = turning.whole_cut(panel).shares(ends, trials.levels)
                arms = (inside & wall.elevation.holds(ends, self.grain.cell)).sum(axis=1).clip(1) * (
                    level - trials.levels
                )
                total, worst = trials.work.total, trials.work.multiplier.argmin()
                spares.append(((total.lift - total.push)[worst] / arms[worst], total.sway[worst] / arms[worst]))
        return replace(hold, spare=min(spares)[0], shaken=min(spares)[1]) if spares else hold

    def of_bond(self, default: bool) -> Iterator[Site]:
        """`default` is the bond of the corners that the study does not name."""
        for site in self._as_modelled(default):
            yield replace(site, trials=partial(self._tilted, site)) if self._leaning else site

    def _tilted(self, site: Site, more: Sequence[Hold]) -> list[Trials]:
        return [tilted(trials, self._leaning) for trials in site.trials(more)]

    def _as_modelled(self, default: bool) -> Iterator[Site]:
        for wall, panels in self.panels.items():
            # A round tower has no corners to part at, so it is one piece if they are bonded.
            for panel in () if default and wall.bow > 0 and self._in_tower(wall) else panels:
                meeting = [None if panel.is_gable else end.behind or end.butts for end in panel.ends]
                bond = tuple(each is not None and self.bonds.holds(wall, each, default) for each in meeting)
                trials, bond = partial(self._of_panel, panel, bond, default), (*bond, default and panel.is_bay)
                yield Site(panel, trials, wall.cells, wall.foot, wall.summit, bond, wall.unsolved)
        for wall in self._order:
            for junction, twin in turning.corners_of(wall, self.walls):
                if self.bonds.holds(wall, junction, default):
                    other = self.walls[junction.other]
                    trials = partial(self._of_corner, wall, junction, twin)
                    yield Site(junction, trials, np.union1d(wall.cells, other.cells), wall.foot, wall.summit, (True,))
        for tower, own, levels in self._tower_cells:
            yield Site(tower, partial(self._of_tower, tower, own), own, *levels)

    def _in_tower(self, wall: Wall) -> bool:
        points = self.structure.takedown.centres[wall.cells[:: 1 + len(wall.cells) // 20]]
        return any(tower.holds(points, self.grain.cell).mean() > MOSTLY for tower in self.towers)

    def _of_panel(self, panel: Panel, bond: Sequence[bool], default: bool, more: Sequence[Hold]) -> list[Trials]:
        wall, setting, grain = panel.wall.elevation, self.setting, self.grain
        rows = panel.hinge_rows(grain)
        if not len(rows):
            return []
        holds = [*self._holds.get(panel.wall.index, ()), *more]
        found: list[Trials | None] = []
        floors = self.floors.round(panel)
        for level in sorted([*self._restraints(panel, holds), *floors]):
            lowest = max((floor for floor in floors if floor < level), default=-np.inf) - grain.joint
            found.append(
                bending.vertical_bending(panel, rows[wall.levels[rows] > lowest], level, holds, setting, grain)
            )
        if floors and not len(rows := rows[wall.levels[rows] > floors[-1] - grain.joint]):
            return [each for each in found if each]
        ends = list(zip(panel.ends, bond, strict=True))
        returns = [end.behind for end, bonded in ends if bonded and end.behind]
        jammed, heads = zip(*(_held_to(end, is_bonded=bonded, is_default=default) for end, bonded in ends), strict=True)
        levels = wall.levels[rows] + grain.joint
        free = ~((levels < min(heads)) & (levels < max(jammed)))
        torn = free & (levels < max((each.top for each in returns), default=-np.inf))
        if np.any(free & ~torn):
            overturning = turning.overturning(panel, rows[free & ~torn], holds, setting, grain)
            found.append(outside_rings(overturning, self._shaken))
        if torn.any():
            found.append(turning.with_wedges(panel, rows[torn], returns, self.walls, holds, setting, grain))
        if levels[0] < (head := min(*heads, panel.top)):
            found.append(bending.horizontal_bending(panel, rows, _clear(panel), head, holds, setting, grain))
        return [each for each in found if each]

    def _restraints(self, panel: Panel, holds: Sequence[Hold]) -> list[float]:
        """The levels at which bars hold it."""
        wall, slack = panel.wall.elevation, self.grain.cell / 2
        levels = sorted(
            min(float(hold.point[2]), panel.top)
            for hold in holds
            if hold.way @ wall.normal > 1 - SAME_FACE
            and hold.bar.capacity > 0
            and panel.range[0] - slack < wall.framed(hold.point)[0] < panel.range[1] + slack
        )
        return [
            low
            for low, high in zip(levels, [*levels[1:], np.inf], strict=False)
            if high - low > ORNAMENT * self.grain.scale
        ]

    def _of_corner(self, wall: Wall, junction: Junction, twin: Junction, more: Sequence[Hold]) -> list[Trials]:
        holds = [
            *dict.fromkeys(hold for each in (wall.index, junction.other) for hold in self._holds.get(each, ())),
            *more,
        ]
        found = turning.corner(wall, self.walls[junction.other], junction, twin, holds, self.setting, self.grain)
        return [found] if found else []

    @cached_property
    def _tower_cells(self) -> list[tuple[Tower, Ints, tuple[float, float]]]:
        """With the levels of its foot and its summit."""
        cells, found = self.structure.takedown, []
        for tower in self.towers:
            own = self._cell_index.within(tower.outline.bounds)
            own = own[(cells.parts[own] != NONE) & (cells.centres[own, 2] > tower.levels[0])]
            if len(own := own[tower.holds(cells.centres[own], 0.0)]):
                found.append((tower, own, ground_and_summit(self.structure, self.bodies, own)))
        return found

    def _of_tower(self, tower: Tower, own: Ints, more: Sequence[Hold]) -> list[Trials]:
        cells, slack = self.structure.takedown, self.grain.cell / 2
        known = np.array([part.unit_weight for part in self.structure.masonry])[cells.parts[own]]
        unit_weight = float(cells.weights[own].sum() / (cells.weights[own] / known).sum())
        loads = [each for every in self.loads if len((each := every[tower.holds(every.points, slack)]).weights)]
        holds = [hold for hold in (*self.holds, *more) if tower.holds(hold.point[None], slack)[0]]
        zones = [weak for at, radius, weak in self.setting.strength.zones if tower.holds(at[None], radius)[0]]
        return [tower_trials(tower, unit_weight, min([self.setting.strength.general, *zones]), loads, holds, slack)]


def _held_to(end: End, *, is_bonded: bool, is_default: bool) -> tuple[float, float]:
    """The levels up to which an end cannot move forward at all, and up to which it is held in any way.

    Bonded to a buttress or to a wall that runs past it, an end cannot drag a wedge along: its panel can only bend.
    """
    jammed = max(end.butts.top if is_bonded and end.butts else -np.inf, end.held if is_default else -np.inf)
    return jammed, max(jammed, end.behind.top if is_bonded and end.behind else -np.inf)


def _clear(panel: Panel) -> tuple[float, float]:
    """Between the faces of the walls at its ends."""
    (start, end), (left, right) = panel.range, (each.behind for each in panel.ends)
    return max(start, left.last) if left else start, min(end, right.first) if right else end
