"""Open an IFC file as people save it: zipped, with a byte-order mark, or in another encoding."""

import re
import zipfile
import zlib
from collections.abc import Iterable
from pathlib import Path

import ifcopenshell

from bridge.readers import limits
from bridge.readers.text import code_page_warnings, decode
from sections.errors import InputError


def step_text(path: Path) -> bytes:
    """The model's text, in the ASCII that the standard asks for. A file that obeys it is left as it is."""
    data = _as_saved(path)
    if not data.isascii() or 0 in data[:400]:
        data = re.sub(r"[^\x00-\x7f]+", _escaped, decode(data)).encode()
    if b"ISO-10303-21" not in data[:4096]:
        raise InputError(f"{path.name} is not an IFC file: it lacks the ISO-10303-21 header. Export it again as IFC.")
    if b"END-ISO-10303-21" not in data[-4096:]:
        raise InputError(f"{path.name} is cut short: its closing line is missing. Export or copy it again.")
    return data


def name_warnings(path: Path, names: Iterable[str]) -> tuple[str, ...]:
    return code_page_warnings(path, names, _as_saved)


def parsed(path: Path, text: bytes) -> ifcopenshell.file:
    try:
        file = ifcopenshell.file.from_string(text.decode())
        if file.by_type("IfcProject"):
            return file
        why = "it has no project"
    except (ifcopenshell.Error, RuntimeError, OSError) as error:
        why = str(error)
    raise unparsed(path, why)


def unparsed(path: Path, why: str) -> InputError:
    return InputError(f"{path.name} cannot be parsed ({why}). Export it again as IFC2X3, IFC4 or IFC4X3.")


def _as_saved(path: Path) -> bytes:
    return _unzipped(path) if zipfile.is_zipfile(path) or path.suffix.lower() == ".ifczip" else path.read_bytes()


def _escaped(match: re.Match[str]) -> str:
    return "\\X2\\" + match[0].encode("utf-16-be").hex().upper() + "\\X0\\"


def _unzipped(path: Path) -> bytes:
    try:
        with zipfile.ZipFile(path) as archive:
            models = [
                each
                for each in archive.infolist()
                if each.filename.lower().endswith(".ifc") and not each.filename.startswith("__MACOSX")
            ]
            if len(models) != 1:
                raise InputError(f"{path.name} holds {len(models)} .ifc files, not one. Unpack it and name the model.")
            limits.check(path, models[0].file_size, limits.UNPACKED_BYTES, "bytes when unpacked")
            with archive.open(models[0]) as stream:
                return stream.read(models[0].file_size + 1)
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, UnicodeDecodeError) as error:
        raise limits.damaged(path, error) from error
