"""Choose the reader for a file."""

from pathlib import Path

from bridge.readers.survey import ReadOptions, Survey
from sections.errors import InputError

MESH_SUFFIXES = (".obj", ".stl", ".ply", ".glb", ".off")
SUFFIXES = (".ifc", *MESH_SUFFIXES)


def read_survey(path: Path, options: ReadOptions) -> Survey:
    if not path.exists():
        raise InputError(f"{path} does not exist. Check the path and its spelling.")
    if path.is_dir():
        raise InputError(f"{path} is a folder. Name one model file, or use `intrados batch` for a folder.")
    suffix = path.suffix.lower()
    if suffix not in SUFFIXES:
        raise InputError(f"{path.name} is not a format that can be read. Export it as one of: {', '.join(SUFFIXES)}.")
    try:
        if path.stat().st_size == 0:
            raise InputError(f"{path.name} is empty. Export or copy it again.")
        # Each reader's library is slow to import, so only the one that is needed is.
        if suffix == ".ifc":
            from bridge.readers.ifc import read_ifc

            return read_ifc(path, options)
        from bridge.readers.mesh import read_mesh

        return read_mesh(path, options)
    except OSError as error:
        raise InputError(f"{path} cannot be read: {error.strerror}. Check that you may open it.") from error
