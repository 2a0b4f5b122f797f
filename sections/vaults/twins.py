"""The loads on each bay, and which bays are the same, so that each kind is solved once."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import shapely

from sections.maths.geometry import Floats
from sections.recognition.cells import NONE
from sections.vaults.bays import VaultBay
from sections.vaults.grids import Quad
from sections.vaults.network import Network, network_of
from sections.vaults.tolerances import SAME_DEPTH

PROBES = (np.arange(32) + 0.5) / 32  # each way: as fine as the finest network


@dataclass(frozen=True, eq=False)
class Pattern:
    """A bay that stands for its twins."""

    bay: VaultBay
    loads: Floats  # (n, 3): survey x, y and kN

    @cached_property
    def _networks(self) -> dict[int, Network | None]:
        return {}

    def network(self, cells: int) -> Network | None:
        if cells not in self._networks:
            self._networks[cells] = network_of(self.bay, cells, self.loads)
        return self._networks[cells]


def patterns_of(bays: Sequence[VaultBay], loads: Floats) -> list[tuple[VaultBay, Pattern]]:
    """Each bay, mirrored if need be to match its pattern. `loads` are the study's (n, 4): x, y, z and kN."""
    known: list[tuple[Pattern, Floats]] = []
    found = []
    for bay in bays:
        own, grid = Pattern(bay, _loads_on(bay, loads)), bay.grid
        if not isinstance(grid, Quad):
            found.append((bay, own))
            continue
        shape = _shape_of(own, grid)
        images = (
            (grid, shape),
            (grid.mirrored(0), shape[:, ::-1]),
            (grid.mirrored(1), shape[:, :, ::-1]),
            (grid.mirrored(0).mirrored(1), shape[:, ::-1, ::-1]),
        )
        twins = (
            (replace(bay, grid=image), pattern)
            for pattern, other in known
            for image, each in images
            if _has_its_plan(image, pattern.bay) and _is_alike(each, other)
        )
        if (twin := next(twins, None)) is None:
            known.append((own, shape))
        found.append(twin or (bay, own))
    return found


def _loads_on(bay: VaultBay, given: Floats) -> Floats:
    """Floors and roofs that bear on it, masonry that reaches it round an opening, and the study's weights."""
    structure = bay.structure
    cells, bearings = structure.takedown, structure.bearings
    lands = np.append(cells.landings(np.isin(cells.ledges, bay.ledges)) != NONE, False)
    floors = lands[cells.bearing_cells] & bearings.of_floors
    found = [np.column_stack([cells.bearing_seats, bearings.weights])[floors]]
    high = np.flatnonzero(lands[:-1] & (cells.centres[:, 2] > bay.crown))
    high = high[shapely.contains_xy(bay.plan, *cells.centres[high, :2].T)]
    high = high[cells.centres[high, 2] > bay.relief.at(cells.centres[high, :2]).highs + structure.grain.cell]
    found.append(np.column_stack([cells.centres[high, :2], cells.weights[high]]))
    near = (given[:, 2] > bay.relief.level) & (given[:, 2] < bay.crown + bay.rise)
    every = np.concatenate([*found, given[near][:, [0, 1, 3]]])
    every = every[shapely.contains_xy(bay.plan, *every[:, :2].T)]
    return np.asarray(every[~bay.relief.at(every[:, :2]).is_support])


def _shape_of(pattern: Pattern, grid: Quad) -> Floats:
    """(4, n, n): the underside, the back, the weight and the loads, all over its plan."""
    shares = [low + (high - low) * PROBES for low, high in grid.limits]
    runs = pattern.bay.relief.at(grid.at(np.stack(np.meshgrid(*shares, indexing="ij"), axis=-1)))
    places = (pattern.loads[:, :2] - grid.centre) @ grid.axes.T / grid.sides + 0.5
    reach = np.clip(1 - 4 * np.abs(places.T[:, :, None] - np.array(shares)[:, None]), 0, 1)
    loads = np.einsum("n,na,nb->ab", pattern.loads[:, 2], *reach) * 16 / grid.sides.prod()
    return np.nan_to_num([runs.lows - pattern.bay.crown, runs.highs - runs.lows, runs.weights + runs.fills, loads])


def _has_its_plan(grid: Quad, other: VaultBay) -> bool:
    if not isinstance(other.grid, Quad) or grid.abutted != other.grid.abutted:
        return False
    outlines = [(each.outline - each.centre) @ each.axes.T for each in (grid, other.grid)]
    return bool(np.abs(np.subtract(*outlines)).max() < 4 * other.structure.grain.blur)


def _is_alike(shape: Floats, other: Floats) -> bool:
    lows, depths, weights, loads = np.abs(shape - other)
    differs = np.maximum(lows, depths) > SAME_DEPTH * other[1]
    return bool(not differs.any() and (weights + loads).sum() < SAME_DEPTH * other[2:].sum())
