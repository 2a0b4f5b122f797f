"""The sizes past which a file is refused. Each is far above a real survey of one building."""

from pathlib import Path

from sections.errors import InputError

FILE_BYTES = 4 * 2**30  # of a mesh, drawing or IFC file, which is read whole
CLOUD_BYTES = 64 * 2**30  # of a LAS, LAZ or E57 file, which is read in pieces
UNPACKED_BYTES = 2 * 2**30  # of the model in an .ifczip
TRIANGLES = 50_000_000
POINTS = 2_000_000_000
OBJECTS = 100_000  # stones, elements or drawn entities
FURTHEST = 1e12  # units from the origin


def check(path: Path, count: int, most: int, what: str) -> None:
    if count > most:
        raise InputError(
            f"{path.name} has {count:,} {what}, and the limit is {most:,}. Crop it to the part that is to be "
            "assessed, or export it more coarsely."
        )


def damaged(path: Path, why: object) -> InputError:
    cause = " ".join(str(why).split())[:200] or "its contents make no sense"
    kind = path.suffix.upper().lstrip(".")
    return InputError(f"{path.name} is not a whole {kind} file ({cause}). Export or copy it again.")
