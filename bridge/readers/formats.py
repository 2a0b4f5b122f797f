"""Choose the reader for a file."""

from pathlib import Path
from typing import TYPE_CHECKING

from bridge.readers import limits
from sections.errors import InputError

if TYPE_CHECKING:  # `batch` asks only for the suffixes, and its workers should not wait for numpy to load
    from bridge.readers.survey import ReadOptions, Survey

IFC_SUFFIXES = (".ifc", ".ifczip")
MESH_SUFFIXES = (".obj", ".stl", ".ply", ".glb", ".off")
CLOUD_SUFFIXES = (".las", ".laz", ".e57")
TEXT_SUFFIXES = (".xyz", ".pts", ".csv")
SUFFIXES = (*IFC_SUFFIXES, *MESH_SUFFIXES, *CLOUD_SUFFIXES, *TEXT_SUFFIXES, ".dxf")
EXPORTS = {
    ".rvt": "In Revit, use File > Export > IFC.",
    ".skp": "In SketchUp, use File > Export > 3D Model, as OBJ or IFC.",
    ".dwg": "Save a drawn section as DXF, or export a 3D model as OBJ or STL.",
    ".3ds": "Open it in Blender or 3ds Max and export it as OBJ.",
    ".3dm": "In Rhino, export it as OBJ.",
    ".pln": "In Archicad, save it as IFC.",
    ".ifcxml": "Export it as plain IFC.",
    **dict.fromkeys((".gltf", ".fbx", ".dae", ".blend"), "Open it in Blender and export it as GLB or OBJ."),
    **dict.fromkeys((".rcp", ".rcs"), "In ReCap, export it as E57."),
    **dict.fromkeys((".txt", ".asc"), "If it is a list of points, rename it to end in .xyz."),
}


def read_survey(path: Path, options: "ReadOptions") -> "Survey":
    try:
        if not path.exists():
            raise InputError(f"{path} does not exist. Check the path and its spelling.")
        if not path.is_file():
            raise InputError(f"{path} is a folder. Name one model file, or use `intrados batch` for a folder.")
        suffix = path.suffix.lower()
        if suffix not in SUFFIXES:
            remedy = EXPORTS.get(suffix, f"Export it as one of: {', '.join(SUFFIXES)}.")
            raise InputError(f"{path.name} is not a format that can be read. {remedy}")
        size = path.stat().st_size
        if size == 0:
            raise InputError(f"{path.name} is empty. Export or copy it again.")
        limits.check(path, size, limits.CLOUD_BYTES if suffix in CLOUD_SUFFIXES else limits.FILE_BYTES, "bytes")
        return _read(path, suffix, options)
    except OSError as error:
        raise InputError(f"{path} cannot be read: {error.strerror}. Check that you may open it.") from error
    except MemoryError as error:
        raise InputError(f"{path.name} does not fit in memory. Crop it, or export it more coarsely.") from error


def _read(path: Path, suffix: str, options: "ReadOptions") -> "Survey":
    # Each reader's library is slow to import, so only the one that is needed is.
    if suffix in IFC_SUFFIXES:
        from bridge.readers.ifc import read_ifc

        return read_ifc(path, options)
    if suffix in MESH_SUFFIXES:
        from bridge.readers.mesh import read_mesh

        return read_mesh(path, options)
    if suffix in CLOUD_SUFFIXES:
        from bridge.readers.clouds import read_cloud

        return read_cloud(path, options)
    if suffix in TEXT_SUFFIXES:
        from bridge.readers.point_text import read_point_text

        return read_point_text(path, options)
    from bridge.readers.drawing import read_drawing

    return read_drawing(path, options)
