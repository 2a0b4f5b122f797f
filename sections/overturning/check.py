"""One bed's level check, and its geometric factor."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from sections.maths.geometry import Bools, Floats, Ints, dot
from sections.model import DEFAULT_UNIT_WEIGHT
from sections.recognition.tolerances import ORNAMENT, Grain

PROBES = 16  # over a body, to tell whether a section shows it
# For (n, 3) points and (n, 2) directions: whether a section shows that fall.
Answered = Callable[[Floats, Floats], Bools]


@dataclass(frozen=True, eq=False)
class Overturning:
    factor: float
    hinge: Floats  # (2, 3): the edge of the bed that it would turn about
    direction: Floats  # (2,): the way that it would fall
    thickness: float  # of the bed, that way
    weight: float  # kN on the bed
    centre: Floats  # (3,) of that weight
    is_whole: bool  # a tower or pier, and not one wall of it
    course: int
    cells: Ints  # of the takedown, on that bed

    @property
    def offset(self) -> float:
        """Of the resultant from the middle of the bed."""
        return self.thickness / 2 - float(dot(self.hinge[0, :2] - self.centre[:2], self.direction))


def factor_of(room: Floats, overhang: Floats, thickness: Floats) -> Floats:
    """`room` is from the resultant to the edge of the bed, and `overhang` is how much of it overhangs have taken."""
    with np.errstate(divide="ignore", invalid="ignore"):
        centred = np.where(room < thickness / 2, thickness / (thickness - 2 * room), np.inf)
        earned = np.where(overhang > 0, 1 + room / overhang, np.inf)
    return np.where(room < 0, np.where(overhang > 0, centred, np.inf), np.maximum(centred, earned))


def least_block(grain: Grain) -> float:
    """kN: anything lighter is an ornament."""
    return DEFAULT_UNIT_WEIGHT * 2 * (ORNAMENT * grain.scale) ** 3
