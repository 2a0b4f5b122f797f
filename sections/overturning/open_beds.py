"""The empty gaps that the level check takes to carry masonry, which the user must be told of."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import shapely

from sections.maths.geometry import Floats
from sections.overturning.check import least_block
from sections.recognition.structure import Structure


@dataclass(frozen=True, eq=False)
class OpenBed:
    at: Floats  # (3,)
    weight: float  # kN on it


def open_beds_of(structure: Structure) -> Iterator[OpenBed]:
    """In a rough survey they are only noise."""
    for course, loads in zip(structure.stack.courses, structure.takedown.on_top, strict=True):
        for bed in () if structure.stack.is_rough else course.open_beds:
            weight = float(loads.weights[shapely.intersects_xy(bed, *loads.seats.T)].sum())
            if weight > least_block(structure.grain):
                yield OpenBed(np.array([*bed.point_on_surface().coords[0], course.high]), weight)
