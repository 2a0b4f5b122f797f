"""Text files as people save them."""

import codecs
import re
from collections.abc import Callable, Iterable
from pathlib import Path

from sections.errors import InputError

NOT_UTF8 = re.compile("[\\udc80-\\udcff]+")


def read_bytes(path: Path) -> bytes:
    try:
        return path.read_bytes()
    except OSError as error:
        raise InputError(f"{path} cannot be read: {error.strerror}. Check the path and its spelling.") from error


def read_text(path: Path) -> str:
    return decode(read_bytes(path))


def decode(data: bytes) -> str:
    """UTF-8 or UTF-16, with or without a byte-order mark, or else the Western Windows code page."""
    # Byte by byte, as a file that was edited in two programs may hold both.
    text = NOT_UTF8.sub(lambda match: _from_code_page(match[0]), _unicode(data))
    return text.replace("\r\n", "\n").replace("\r", "\n")


def code_page_warnings(path: Path, names: Iterable[str], read: Callable[[Path], bytes] = read_bytes) -> tuple[str, ...]:
    """A warning if one of the names that a file gave rests on the guess of a code page, which no file declares."""
    accented = [name for name in names if not name.isascii()]
    guesses = set(map(_from_code_page, NOT_UTF8.findall(_unicode(read(path))))) if accented else set()
    name = next((name for name in accented if any(guess in name for guess in guesses)), None)
    if name is None:
        return ()
    shown = "".join(char if char.isprintable() else "\ufffd" for char in name[:40])
    return (
        f"{path.name} is not UTF-8, so its text is taken as Western (Windows-1252), as in “{shown}”. If that is "
        "garbled, save the file as UTF-8.",
    )


def _unicode(data: bytes) -> str:
    """Each byte that is not Unicode becomes a lone surrogate."""
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return data.decode("utf-16", errors="replace")
    if data[:400].count(0) > len(data[:400]) // 4:
        return data.decode("utf-16-le" if data[1:400:2].count(0) > data[:400:2].count(0) else "utf-16-be", "replace")
    return data.decode("utf-8-sig", "surrogateescape")


def _from_code_page(surrogates: str) -> str:
    return surrogates.encode("utf-8", "surrogateescape").decode("cp1252", "replace")


def as_utf8(data: bytes) -> bytes:
    """The same as `decode`, as UTF-8, and quick for a large file that is plain already."""
    if data.isascii() and 0 not in data[:400]:
        return data.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    return decode(data).encode()
