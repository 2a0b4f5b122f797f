"""Text files as people save them."""

import codecs
import re
from pathlib import Path

from sections.errors import InputError


def read_text(path: Path) -> str:
    try:
        return decode(path.read_bytes())
    except OSError as error:
        raise InputError(f"{path} cannot be read: {error.strerror}. Check the path and its spelling.") from error


def decode(data: bytes) -> str:
    """UTF-8 or UTF-16, with or without a byte-order mark, or else the Western Windows code page."""
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        text = data.decode("utf-16", errors="replace")
    elif data[:400].count(0) > len(data[:400]) // 4:
        text = data.decode("utf-16-le" if data[1:400:2].count(0) > data[:400:2].count(0) else "utf-16-be", "replace")
    else:
        # Byte by byte, as a file that was edited in two programs may hold both.
        text = re.sub("[\\udc80-\\udcff]+", _from_code_page, data.decode("utf-8-sig", "surrogateescape"))
    return text.replace("\r\n", "\n").replace("\r", "\n")


def _from_code_page(match: re.Match[str]) -> str:
    return match[0].encode("utf-8", "surrogateescape").decode("cp1252", "replace")


def as_utf8(data: bytes) -> bytes:
    """The same as `decode`, as UTF-8, and quick for a large file that is plain already."""
    if data.isascii() and 0 not in data[:400]:
        return data.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    return decode(data).encode()
