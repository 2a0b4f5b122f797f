"""Check that a mesh file is whole, and put its text in the one form that the mesh library reads."""

import re
import struct
from pathlib import Path

from bridge.readers import limits
from bridge.readers.text import as_utf8
from sections.errors import InputError

STL_HEADER, STL_TRIANGLE = 84, 50  # bytes
DECIMAL_COMMA = re.compile(rb"(?<=\d),(?=\d)")
OBJ_NOISE = re.compile(rb"^(?:vt|vn|vp|usemtl|mtllib|s|l|p) .*\n|#.*", re.MULTILINE)


def whole_file(path: Path) -> bytes:
    data = path.read_bytes()
    return {".obj": _obj, ".stl": _stl, ".ply": _ply, ".off": _off, ".glb": _glb}[path.suffix.lower()](path, data)


def _plain(data: bytes) -> bytes:
    data = as_utf8(data).replace(b"\t", b" ").lstrip()
    return DECIMAL_COMMA.sub(b".", data) if len(DECIMAL_COMMA.findall(data[:20_000])) > 3 else data


def _obj(path: Path, data: bytes) -> bytes:
    data = _plain(data)
    last = data[data.rfind(b"\n") + 1 :].split()
    if last and last[0] in (b"v", b"f") and len(last) < 4:
        raise limits.damaged(path, "it stops in the middle of a line")
    head = b"".join(re.findall(rb"^#.*\n", data[:2000], re.MULTILINE))
    if b"\n " in data or b"  " in data or b" \n" in data:
        data = re.sub(rb"(?m)^ +| +$", b"", re.sub(rb"  +", b" ", data))
    # Textures and materials would split one stone into several.
    data = OBJ_NOISE.sub(b"", data) if any(word in data for word in (b"\nvt", b"\nvn", b"usemtl", b" #")) else data
    data = re.sub(rb"(?<=\d)/[-\d/]*", b"", data) if b"/" in data else data
    if b"\no " not in data and not data.startswith(b"o "):
        data = data.replace(b"\ng ", b"\no ")
    if re.search(rb"\nf -", data):
        data = _with_absolute_indices(path, data)
    names = iter(range(len(data)))
    seen: set[bytes] = set()

    def distinct(match: re.Match[bytes]) -> bytes:
        line = match[0] if match[0] not in seen else b"%s %d" % (match[0], next(names) + 2)
        seen.add(match[0])
        return line

    return head + re.sub(rb"\no [^\n]*", distinct, b"\n" + data)


def _with_absolute_indices(path: Path, data: bytes) -> bytes:
    """A negative index counts back from the vertices so far, which the library does not follow."""
    lines, count = data.split(b"\n"), 0
    for number, line in enumerate(lines):
        count += line.startswith(b"v ")
        if line.startswith(b"f "):
            try:
                corners = [int(word) for word in line.split()[1:]]
            except ValueError as error:
                raise limits.damaged(path, "a face has a corner that is not a number") from error
            lines[number] = b"f " + b" ".join(b"%d" % (each + (count + 1) * (each < 0)) for each in corners)
    return b"\n".join(lines)


def _stl(path: Path, data: bytes) -> bytes:
    count = struct.unpack("<I", data[80:STL_HEADER])[0] if len(data) >= STL_HEADER else -1
    size = STL_HEADER + STL_TRIANGLE * count
    if 0 <= len(data) - size < STL_TRIANGLE and count > 0:
        limits.check(path, count, limits.TRIANGLES, "triangles")
        return data[:size]
    text = _plain(data)
    if not text[:5].lower() == b"solid" or b"endsolid" not in text[-1000:].lower():
        raise limits.damaged(path, "it is cut short, or is not STL at all")
    return text


def _ply(path: Path, data: bytes) -> bytes:
    if b"format binary" not in data[:200]:
        data = _plain(data)
    header = data[: max(data.find(b"end_header", 0, 100_000), 0)]
    counts = {name: int(count) for name, count in re.findall(rb"element +(\w+) +(\d{1,18})", header)}
    if not data.startswith(b"ply") or b"vertex" not in counts:
        raise limits.damaged(path, "its header is missing")
    limits.check(path, counts.get(b"face", 0), limits.TRIANGLES, "triangles")
    is_binary = b"format binary" in header
    held = len(data) // 4 if is_binary else data.rstrip().count(b"\n", len(header))
    if held < sum(counts.values()):
        raise limits.damaged(path, "it holds less than its header says")
    body = data[len(header) :] if is_binary else re.sub(rb"\n\s*\n", b"\n", data[len(header) :])
    return re.sub(rb"(?m)^(?:comment|obj_info).*\n", b"", header) + body


def _off(path: Path, data: bytes) -> bytes:
    data = re.sub(rb"\n\s*\n", b"\n", re.sub(rb"#.*", b"", _plain(data))).strip()
    counts = re.match(rb"\w*OFF\s*(\d{1,18}) +(\d{1,18})", data)
    if not counts or data.count(b"\n", counts.end()) < int(counts[1]) + int(counts[2]):
        raise limits.damaged(path, "it holds less than its header says" if counts else "its header is missing")
    return data


def _glb(path: Path, data: bytes) -> bytes:
    if len(data) < 20 or data[:4] != b"glTF" or struct.unpack("<I", data[8:12])[0] > len(data):
        raise limits.damaged(path, "it is cut short, or is not binary glTF")
    description = data[20 : 20 + struct.unpack("<I", data[12:16])[0]]
    if re.search(rb"KHR_draco_mesh_compression|_meshopt_compression", description):
        raise InputError(f"{path.name} is compressed with Draco or meshopt. Export it again without compression.")
    return data
