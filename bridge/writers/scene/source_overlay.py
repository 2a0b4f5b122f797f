"""The overlays in a scan's own units and axes. The format follows the scan's, so that a program turns both alike."""

from collections.abc import Sequence

import numpy as np

from bridge.readers.survey import Survey
from bridge.writers import palette
from bridge.writers.paths import formatted
from bridge.writers.scene.glb import glb
from bridge.writers.scene.overlays import Overlay
from bridge.writers.scene.solids import merged

STEM = "overlay.source"


def source_overlay(survey: Survey, overlays: Sequence[Overlay], generator: str, note: str) -> dict[str, bytes]:
    suffix = survey.path.suffix.lower()
    if not overlays:
        return {}
    if suffix in (".glb", ".gltf"):
        return {f"{STEM}.glb": glb(overlays, survey.to_file_frame, generator, note)}
    if suffix == ".obj":
        return {f"{STEM}.obj": _obj(survey, overlays, generator), f"{STEM}.mtl": _mtl(overlays)}
    return {f"{STEM}.ply": _ply(survey, overlays, generator)}


def _material(overlay: Overlay) -> str:
    return f"{overlay.colour.removeprefix('#')}_{round(100 * overlay.opacity)}"


def _obj(survey: Survey, overlays: Sequence[Overlay], generator: str) -> bytes:
    lines, count = [f"# {generator}", f"mtllib {STEM}.mtl"], 0
    for overlay in overlays:
        mesh = merged(overlay.solids)
        name = "".join(letter if letter.isalnum() or letter in "-." else " " for letter in overlay.name)
        lines += [f"o {'_'.join(name.split())}", f"usemtl {_material(overlay)}"]
        lines.append(formatted("v %.12g %.12g %.12g", survey.to_file_frame(mesh.vertices), "\n"))
        lines.append(formatted("f %d %d %d", mesh.faces + count + 1, "\n"))
        count += len(mesh.vertices)
    return "\n".join([*lines, ""]).encode()


def _mtl(overlays: Sequence[Overlay]) -> bytes:
    entries = (
        "newmtl {}\nKd {:.4f} {:.4f} {:.4f}\nd {}\n".format(_material(each), *palette.rgb(each.colour), each.opacity)
        for each in overlays
    )
    return "\n".join(dict.fromkeys(entries)).encode()


def _ply(survey: Survey, overlays: Sequence[Overlay], generator: str) -> bytes:
    """With 64-bit coordinates, which a georeferenced scan needs."""
    meshes = [merged(overlay.solids) for overlay in overlays]
    whole = merged(meshes)
    colours = np.round([[255 * part for part in (*palette.rgb(each.colour), each.opacity)] for each in overlays])
    vertices = np.empty(len(whole.vertices), [("at", "<f8", 3), ("colour", "u1", 4)])
    vertices["at"] = survey.to_file_frame(whole.vertices)
    vertices["colour"] = np.repeat(colours, [len(mesh.vertices) for mesh in meshes], axis=0)
    faces = np.empty(len(whole.faces), [("count", "u1"), ("corners", "<i4", 3)])
    faces["count"], faces["corners"] = 3, whole.faces
    header = [
        "ply",
        "format binary_little_endian 1.0",
        f"comment {generator}",
        f"element vertex {len(vertices)}",
        *(f"property double {axis}" for axis in "xyz"),
        *(f"property uchar {channel}" for channel in ("red", "green", "blue", "alpha")),
        f"element face {len(faces)}",
        "property list uchar int vertex_indices",
        "end_header\n",
    ]
    return "\n".join(header).encode() + vertices.tobytes() + faces.tobytes()
