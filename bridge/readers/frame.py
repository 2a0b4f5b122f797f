"""Guess the unit and the up axis of a file that does not declare them."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from bridge.readers.survey import Axis, ReadOptions
from sections.geometry import Floats, Ints


@dataclass(frozen=True)
class Frame:
    metres_per_unit: float
    up: Axis
    assumptions: tuple[str, ...]
    warnings: tuple[str, ...]


def settle_frame(meshes: Sequence[tuple[Floats, Ints]], kind: str, options: ReadOptions) -> Frame:
    corners = np.concatenate([vertices[faces[:: 1 + len(faces) // 100_000]] for vertices, faces in meshes])
    notes, warnings = [], []
    up = options.up
    if up is None:
        up = "y" if kind == "glb" else _guess_up(corners)
        notes.append(f"{up.upper()} is taken as up; overrule with --up.")
    scale = options.metres_per_unit
    if scale is None:
        height = float(np.ptp(corners[..., "xyz".index(up)]))
        name, scale = (
            ("metres", 1.0) if height < 120 else ("centimetres", 0.01) if height < 1500 else ("millimetres", 0.001)
        )
        notes.append(
            f"The file's unit is taken as {name}, which makes it {height * scale:.2f} m high; overrule with --units."
        )
        if scale != 1 or not 1 < height < 50:
            warnings.append(f"The unit ({name}) is a doubtful guess, and forces depend on it. Give --units.")
    return Frame(scale, up, tuple(notes), tuple(warnings))


def _guess_up(corners: Floats) -> Axis:
    """Y if the shape is the same upside down along Z but not along Y: no vault is."""
    normals = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
    areas = np.linalg.norm(normals, axis=1)
    skew = []
    for axis in (1, 2):
        heights = corners[..., axis]
        middle = (heights.min() + heights.max()) / 2
        skew.append(abs(np.average(heights.mean(axis=1) - middle, weights=areas)) / max(np.ptp(heights), 1e-300))
    return "y" if skew[0] > 0.01 and skew[1] < 0.1 * skew[0] else "z"
