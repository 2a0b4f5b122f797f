"""Read a point cloud from XYZ, PTS or CSV text, as scanners and spreadsheets write it."""

import io
import re
import warnings
from pathlib import Path

import numpy as np

from bridge.readers import limits
from bridge.readers.clouds import CHUNK, thinned
from bridge.readers.frame import Declared
from bridge.readers.scan import survey_of_points
from bridge.readers.survey import ReadOptions, Survey
from bridge.readers.text import as_utf8
from bridge.settings import METRES_PER_UNIT
from sections.errors import InputError
from sections.geometry import Floats

NAMES = ("x|e|east|easting|rechtswert", "y|n|north|northing|hochwert", "z|h|height|elevation|elev|level|höhe")
NUMBER = re.compile(r"[-+]?(?:\d+[.,]?\d*|[.,]\d+)(?:e[-+]?\d+)?", re.IGNORECASE)
HEAD = 200  # lines in which the layout must show


def read_point_text(path: Path, options: ReadOptions) -> Survey:
    data = as_utf8(path.read_bytes())
    if b'"' in data:
        data = re.sub(rb'"([-+]?\d[\d.]*,[\d.,]*\d)"', _unquoted, data)
    for odd, plain in (("\u00a0", " "), ("\u2212", "-"), ('"', "")):
        data = data.replace(odd.encode(), plain.encode())
    head = data[:100_000].decode(errors="replace").split("\n")[:HEAD]
    separator, first = _layout(path, head)
    header = next((line for line in reversed(head[:first]) if _named_columns(line, separator)), "")
    rows = [_cells(line, separator) for line in head[first:-1] if _is_point(line, separator)]
    columns = _named_columns(header, separator) or _plain_columns(rows or [_cells(head[first], separator)])
    if separator != ",":
        data = data.replace(b",", b".")
    points = _points(path, data, separator, first, columns)
    count = head[first - 1].strip() if first else ""
    if count.isdecimal() and path.suffix.lower() == ".pts" and len(points) < int(count[:18]):
        raise limits.damaged(path, f"it holds {len(points)} of the {count} points that it announces")
    unit = re.search(r"[(\[_ ](m|cm|mm|ft)\b", header.lower())
    kept = thinned(points[start : start + CHUNK] for start in range(0, len(points), CHUNK))
    return survey_of_points(path, kept, Declared(METRES_PER_UNIT[unit[1]] if unit else None), options)


def _unquoted(match: re.Match[bytes]) -> bytes:
    """A quoted number with commas in it: they group thousands if a point follows, and else mark the decimals."""
    number = match[1]
    if number.rfind(b".") > number.rfind(b","):
        return number.replace(b",", b"")
    return number.replace(b".", b"").replace(b",", b".")


def _cells(line: str, separator: str | None) -> list[str]:
    return [cell.strip() for cell in line.split(separator)]


def _is_point(line: str, separator: str | None) -> bool:
    return not line.startswith(("#", "//")) and sum(bool(NUMBER.fullmatch(c)) for c in _cells(line, separator)) >= 3


def _layout(path: Path, head: list[str]) -> tuple[str | None, int]:
    """The separator, None for blanks, and the index of the first line of points."""
    separators = (";", "|", None, ",")
    rows = [[index for index, line in enumerate(head) if _is_point(line, each)] for each in separators]
    best = int(np.argmax([len(each) for each in rows]))
    if not rows[best]:
        raise InputError(f"{path.name} has no line with three numbers. Save it with x, y and z on each line.")
    separator = separators[best]
    if separator is None and head[rows[best][0]].count(", ") > 1:
        separator = ","
    widths = [len(_cells(head[index], separator)) for index in rows[best]]
    return separator, rows[best][widths.index(int(np.median(widths[: len(widths) - 1 | 1])))]


def _named_columns(line: str, separator: str | None) -> list[int]:
    bare = re.sub(r" *[(\[].*?[)\]]|_(?:m|cm|mm|ft)\b|^[#/ ]+", "", line.lower())
    cells = _cells(bare, separator)
    found = [next((index for index, cell in enumerate(cells) if re.fullmatch(name, cell)), -1) for name in NAMES]
    return found if min(found) >= 0 else []


def _plain_columns(rows: list[list[str]]) -> list[int]:
    """The first three columns of numbers, after a column that only numbers the points."""
    columns = [index for index, cell in enumerate(rows[0]) if NUMBER.fullmatch(cell)]
    labels = [row[columns[0]] for row in rows if len(row) > columns[0]]
    numbered = len(columns) > 3 and all(map(str.isdecimal, labels)) and len(set(labels)) == len(labels)
    return columns[1:4] if numbered and not rows[0][columns[1]].lstrip("-").isdecimal() else columns[:3]


def _points(path: Path, data: bytes, separator: str | None, first: int, columns: list[int]) -> Floats:
    try:
        with warnings.catch_warnings(action="ignore"):
            stream = io.BytesIO(data)
            return np.loadtxt(stream, delimiter=separator, skiprows=first, usecols=columns, ndmin=2, encoding="utf-8")
    except ValueError:
        pass  # line by line, to pass over empty rows and the counts between scans, and to name a bad line
    points = []
    for number, line in enumerate(data.decode().split("\n")[first:], first + 1):
        cells = _cells(line, separator)
        is_count = path.suffix.lower() == ".pts" and len(cells) == 1
        if is_count or line.lstrip().startswith(("#", "//")) or not any(map(NUMBER.fullmatch, cells)):
            continue
        try:
            points.append([float(cells[column]) for column in columns])
        except (ValueError, IndexError) as error:
            raise InputError(
                f"Line {number} of {path.name} is not a point: “{line[:60]}”. The file may be cut short. "
                "Mend or remove the line, or export the cloud again."
            ) from error
    return np.array(points).reshape(-1, 3)
