"""The masonry of one course, part by part."""

from collections.abc import Sequence

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from sections.cutting.faces import Piece
from sections.maths.geometry import Ints


class Pieces:
    """The shapes are kept as WKB: a church has some 300,000, and as geometries they would fill the memory."""

    def __init__(self, pieces: Sequence[Piece]) -> None:
        shapes = np.array([piece.shape for piece in pieces], dtype=object)
        self.parts = tuple(piece.part for piece in pieces)
        self.bounds, self._kept = shapely.bounds(shapes).reshape(-1, 2, 2), shapely.to_wkb(shapes)

    def shapes(self, chosen: Ints | None = None) -> np.typing.NDArray[np.object_]:
        return np.asarray(shapely.from_wkb(self._kept if chosen is None else self._kept[chosen]))

    def near(self, shape: BaseGeometry) -> Ints:
        """Those whose boxes meet its box."""
        low, high = np.reshape(shape.bounds, (2, 2))
        return np.flatnonzero(np.all((self.bounds[:, 0] <= high) & (self.bounds[:, 1] >= low), axis=1))

    def unit_weight_in(self, plan: BaseGeometry) -> float:
        """That of the piece which is nearest to a plan's middle."""
        own = near if len(near := self.near(plan)) else np.arange(len(self.parts))
        distances = shapely.distance(self.shapes(own), plan.point_on_surface())
        return self.parts[own[distances.argmin()]].unit_weight if len(own) else 0.0
