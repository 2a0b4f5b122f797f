"""CSV that a spreadsheet opens as it is meant: accents intact, and no text taken for a formula. Light to import."""

import csv
import io
import math
from collections.abc import Iterable, Sequence

from bridge.writers.text import printable

LONGEST_CELL = 32_000  # Excel spills a longer text into the next row


def csv_bytes(columns: Sequence[str], rows: Iterable[Iterable[object]]) -> bytes:
    """UTF-8 with the byte-order mark that Excel needs. None and numbers with no bound are empty cells."""
    stream = io.StringIO()
    csv.writer(stream).writerows([_cell(value) for value in row] for row in (columns, *rows))
    return stream.getvalue().encode("utf-8-sig")


def _cell(value: object) -> str:
    if isinstance(value, float):
        return f"{value:z.13g}" if math.isfinite(value) else ""
    if isinstance(value, bool):
        return "yes" if value else "no"
    if value is None or isinstance(value, int):
        return "" if value is None else str(value)
    return _text(str(value))


def _text(text: str) -> str:
    # Where the list separator is a semicolon, a spreadsheet starts a new cell after each one, quoted or not.
    pieces = printable(text).split(";")
    words = ";".join(f"'{piece}" if piece.lstrip(' "').startswith(tuple("=+-@")) else piece for piece in pieces)
    return words if len(words) <= LONGEST_CELL else f"{words[:LONGEST_CELL]}… (cut short)"
