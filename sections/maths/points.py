"""Find the points that lie in a box, among very many."""

from collections.abc import Sequence

import numpy as np

from sections.maths.geometry import Floats, Ints


class PointIndex:
    """In plan. It takes a tenth of the memory of a tree of shapely points."""

    def __init__(self, points: Floats) -> None:
        self._points = points[:, :2]
        self._orders = np.argsort(self._points.T, axis=1)
        self._sorted = np.take_along_axis(self._points.T, self._orders, axis=1)

    def within(self, bounds: Sequence[float] | Floats) -> Ints:
        """In order. The bounds are the least x and y, then the greatest."""
        low, high = np.reshape(bounds, (2, 2))
        runs = (
            order[np.searchsorted(places, first) : np.searchsorted(places, last, side="right")]
            for order, places, first, last in zip(self._orders, self._sorted, low, high, strict=True)
        )
        near = min(runs, key=len)
        x, y = self._points[near].T
        return np.sort(near[(x >= low[0]) & (x <= high[0]) & (y >= low[1]) & (y <= high[1])])
