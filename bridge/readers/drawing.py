"""Read a drawn section from DXF, as a slice of building one metre deep."""

import io
import logging
import re
from collections.abc import Iterable, Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

import ezdxf.path
import ezdxf.recover
import numpy as np
from shapely import Polygon

from bridge.readers import limits
from bridge.readers.frame import settle_unit
from bridge.readers.materials import has_word
from bridge.readers.roles import role_of_object
from bridge.readers.survey import ReadOptions, Survey
from bridge.readers.text import as_utf8
from sections.errors import InputError
from sections.geometry import Floats, edges_of, triangles_of
from sections.model import Model, Part, Role
from sections.survey.drawn import hatched, outlined

DEPTH = 1.0  # m
UNITS = {1: 0.0254, 2: 0.3048, 4: 0.001, 5: 0.01, 6: 1.0, 14: 0.1}  # by $INSUNITS
CURVES = ("LINE", "ARC", "CIRCLE", "ELLIPSE", "LWPOLYLINE", "POLYLINE", "SPLINE", "HATCH")
NOTES = "dim,dimension,text,anno*,note,axis,axes,grid,centre*,center*,title*,border,frame,defpoints,hidden,beyond"
SNAP = 0.002  # of the height: line ends closer than this were meant to meet
DEEPEST_BLOCK = 8

Figure = tuple[str, bool, list[Floats]]  # the layer, whether it is a hatch, and its paths


def read_drawing(path: Path, options: ReadOptions) -> Survey:
    figures, declared = _figures(path)
    if not figures:
        raise InputError(f"{path.name} has no lines, arcs or hatches in its model space. Draw the section there.")
    points = np.concatenate([line for _, _, lines in figures for line in lines])
    if not np.abs(points).max() < limits.FURTHEST:
        raise limits.damaged(path, "a coordinate is not a number")
    # The section is drawn in the XY plane as a rule, and in an upright one when it was cut from a model.
    sizes = np.ptp(points, axis=0)
    up = options.up or ("y" if sizes[2] <= 1e-3 * sizes.max() else "z")
    rising = "xyz".index(up)
    axes = [max((axis for axis in range(3) if axis != rising), key=lambda axis: sizes[axis]), rising]
    if sizes[3 - sum(axes)] > 0.05 * sizes[rising]:
        raise InputError(
            f"{path.name} is not a flat drawing with {up.upper()} up. Check --up, or export a 3D model as OBJ."
        )
    figures = [(layer, hatch, [line[:, axes] for line in lines]) for layer, hatch, lines in figures]
    masonry = [figure for figure in figures if _part(figure[0], Polygon()).role is Role.MASONRY]
    height = float(np.ptp(np.concatenate([line[:, 1] for _, _, lines in masonry or figures for line in lines])))
    scale, notes, warnings = settle_unit(height, declared, options.metres_per_unit)
    figures = [(layer, hatch, [line * scale for line in lines]) for layer, hatch, lines in figures]
    parts = _parts(figures, SNAP * height * scale, options.thickness, notes)
    depth = options.width or DEPTH
    parts = [replace(part, vertices=part.vertices * [1, depth / DEPTH, 1]) for part in parts]
    if not parts:
        raise InputError(
            f"{path.name} has no closed outline or hatch. Close or hatch the outline of the masonry, or give "
            "--thickness if only its inner face is drawn."
        )
    notes.append(
        f"The drawing is a section with {up.upper()} up, set in the plane y = 0 and taken as {depth:g} m deep."
    )
    return Survey(Model(tuple(parts)), path, "DXF", scale, up, tuple(notes), tuple(warnings))


def _figures(path: Path) -> tuple[list[Figure], float | None]:
    data = path.read_bytes()
    is_binary = data.startswith(b"AutoCAD Binary DXF")
    if not is_binary and (0 in data[:400] or data.startswith(b"\xef\xbb\xbf")):
        data = as_utf8(data)
    if not is_binary:
        data = re.sub(rb" *(?:\r\n|\r|\n)", b"\n", data)
    if b"EOF" not in data[-200:]:
        raise limits.damaged(path, "it is cut short, or is not DXF at all")
    logging.getLogger("ezdxf").setLevel(logging.ERROR)
    try:
        document = ezdxf.readfile(path) if is_binary else ezdxf.recover.read(io.BytesIO(data))[0]
        hidden = {layer.dxf.name for layer in document.layers if layer.is_off() or layer.is_frozen()}
        figures: list[Figure] = []
        for count, (layer, entity) in enumerate(_entities(document.modelspace(), "0", 0)):
            limits.check(path, count, limits.OBJECTS, "or more entities")
            shown = entity.dxftype() in CURVES and layer not in hidden and not has_word(layer, NOTES)
            if shown and (lines := _flattened(entity)):
                figures.append((layer, entity.dxftype() == "HATCH", lines))
        return figures, UNITS.get(document.header.get("$INSUNITS", 0))
    except InputError:
        raise
    except Exception as error:  # a damaged entity can raise anything from deep in the library
        raise limits.damaged(path, error) from error


def _entities(entities: Iterable[Any], inherited: str, depth: int) -> Iterator[tuple[str, Any]]:
    for entity in entities:
        layer = inherited if entity.dxf.get("layer", "0") == "0" else entity.dxf.layer
        yield layer, entity
        if entity.dxftype() == "INSERT" and depth < DEEPEST_BLOCK:
            for copy in entity.multi_insert() if entity.mcount > 1 else [entity]:
                yield from _entities(copy.virtual_entities(), layer, depth + 1)


def _flattened(entity: Any) -> list[Floats]:
    if entity.dxftype() == "POLYLINE" and not (entity.is_2d_polyline or entity.is_3d_polyline):
        return []
    paths = ezdxf.path.from_hatch(entity) if entity.dxftype() == "HATCH" else [ezdxf.path.make_path(entity)]
    lines = []
    for each in (sub for whole in paths for sub in whole.sub_paths() if len(sub)):
        size = float(np.ptp(np.array(each.control_vertices()), axis=0).max())
        if 0 < size < limits.FURTHEST:
            lines.append(np.array([point.xyz for point in each.flattening(5e-5 * size, segments=8)]))
    return lines


def _parts(figures: list[Figure], snap: float, thickness: float | None, notes: list[str]) -> list[Part]:
    roles = {layer: _part(layer, Polygon()).role for layer, _, _ in figures}
    hatches = [(layer, shape) for layer, hatch, lines in figures if hatch for shape in hatched(lines)]
    parts = [_part(layer, shape) for layer, shape in hatches]
    if any(roles[layer] is Role.MASONRY for layer, _ in hatches):
        notes.append("The hatched areas of the drawing are taken as what is cut, and its other lines are left out.")
        return parts
    for role in (Role.MASONRY, Role.FILL, Role.LOAD):
        own = [(layer, line) for layer, hatch, lines in figures if roles[layer] is role and not hatch for line in lines]
        if own and snap > 0:
            shapes, said = outlined([line for _, line in own], snap, thickness if role is Role.MASONRY else None)
            parts += [_part(own[0][0], shape) for shape in shapes]
            notes += said
    return parts


def _part(layer: str, shape: Polygon) -> Part:
    """A closed prism of the shape, whose role comes from the name of its layer."""
    cap, edges = triangles_of(shape), edges_of(shape)
    flat = np.concatenate([cap, cap[:, ::-1], edges[:, [1, 0, 0]], edges[:, [1, 0, 1]]])
    sides = np.repeat([[-1, -1, -1], [1, 1, 1], [-1, -1, 1], [-1, 1, 1]], [len(cap)] * 2 + [len(edges)] * 2, axis=0)
    vertices = np.stack([flat[..., 0], sides * DEPTH / 2, flat[..., 1]], axis=-1).reshape(-1, 3)
    return role_of_object(Part(f"layer {layer}", vertices, np.arange(len(vertices)).reshape(-1, 3)))
