"""Find what is nearest to the eye in each pixel, row by row. A point is x and y in pixels, and a nearness to 1."""

import numpy as np

from sections.maths.geometry import Floats, Ints, numbered

FACE_BITS, DEPTH_STEPS = 24, 2**30  # a pixel's depth and its face share one number, so that one maximum finds both
AT_A_TIME, FACES_AT_A_TIME = 1_000_000, 5_000  # pixels and faces: all at once would fill the memory


def nearest_faces(corners: Floats, width: int, height: int) -> tuple[Ints, Floats]:
    """Of (t, 3, 3) triangles: for each pixel the one that shows, or -1, and how near it is there."""
    best = np.full(width * height, -1, np.int64)
    for first in range(0, len(corners), FACES_AT_A_TIME):
        face, starts, counts, nearness, slopes = _spans(corners[first : first + FACES_AT_A_TIME], width, height)
        keys, steps = (np.rint(each * DEPTH_STEPS).astype(np.int64) << FACE_BITS for each in (nearness, slopes))
        keys += first + face
        limits = np.searchsorted(np.cumsum(counts), np.arange(AT_A_TIME, counts.sum(), AT_A_TIME))
        for some in filter(len, np.split(np.arange(len(counts)), limits)):
            pixels = _counted(starts[some], np.ones(len(some), np.int64), counts[some])
            np.maximum.at(best, pixels, _counted(keys[some], steps[some], counts[some]))
    return np.where(best < 0, -1, best & (2**FACE_BITS - 1)), (best >> FACE_BITS) / DEPTH_STEPS


def _counted(firsts: Ints, steps: Ints, counts: Ints) -> Ints:
    """Each run counts on from its first by its step."""
    values, heads = np.repeat(steps, counts), np.cumsum(counts) - counts
    values[heads] = firsts - np.append(0, (firsts + steps * (counts - 1))[:-1])
    return np.cumsum(values, out=values)


def _spans(corners: Floats, width: int, height: int) -> tuple[Ints, Ints, Ints, Floats, Floats]:
    """Each row of each triangle: its face, first pixel and length, and its nearness there and from pixel to pixel."""
    ordered = np.take_along_axis(corners, np.argsort(corners[..., 1], axis=1)[..., None], axis=1)
    first, last = (np.ceil(ordered[:, each, 1] - 0.5).clip(0, height).astype(np.int64) for each in (0, 2))
    normals = np.cross(ordered[:, 1] - ordered[:, 0], ordered[:, 2] - ordered[:, 0])
    has_area = np.abs(normals[:, 2]) > 1e-6
    face, rank = numbered((last - first) * has_area)
    row = first[face] + rank
    y, xs, ys = row + 0.5, ordered[..., 0].T, ordered[..., 1].T

    def along(start: int, end: int) -> Floats:
        rates = (xs[end] - xs[start]) / np.maximum(ys[end] - ys[start], 1e-12)
        return np.asarray(xs[start][face] + (y - ys[start][face]) * rates[face])

    sides = along(0, 2), np.where(y < ys[1][face], along(0, 1), along(1, 2))
    left, right = (np.ceil(pick(*sides) - 0.5).clip(0, width).astype(np.int64) for pick in (np.minimum, np.maximum))
    face, row, left, counts = (each[right > left] for each in (face, row, left, right - left))
    across, down = (-normals[:, :2] / np.where(has_area, normals[:, 2], 1.0)[:, None]).T[:, face]
    nearness = ordered[face, 0, 2] + across * (left + 0.5 - xs[0][face]) + down * (row + 0.5 - ys[0][face])
    return face, row * width + left, counts, nearness.clip(0, 1), across.clip(-1, 1)


def nearest_points(points: Floats, size: int, width: int, height: int) -> Floats:
    """For each pixel, the nearness of the nearest point, each a square `size` pixels across; or else -1."""
    best = np.full(width * height, -1.0)
    left, top = np.rint(points[:, :2] - size / 2).astype(np.int64).T
    seen = (left >= 0) & (left <= width - size) & (top >= 0) & (top <= height - size)
    corners, nearness = (top * width + left)[seen], points[seen, 2]
    for down, across in np.ndindex(size, size):
        np.maximum.at(best, corners + down * width + across, nearness)
    return best


def points_along(segments: Floats) -> Floats:
    """A point for each pixel of (n, 2, 3) segments."""
    runs = segments[:, 1] - segments[:, 0]
    counts = np.ceil(np.abs(runs[:, :2]).max(axis=1)).astype(np.int64) + 1
    segment, rank = numbered(counts)
    return np.asarray(segments[segment, 0] + runs[segment] * (rank / (counts - 1).clip(1)[segment])[:, None])
