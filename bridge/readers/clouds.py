"""Read LAS, LAZ and E57 point clouds piece by piece, thinning them as they come."""

import re
import struct
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

import numpy as np

from bridge.readers import limits
from bridge.readers.frame import Declared
from bridge.readers.scan import survey_of_points
from bridge.readers.survey import ReadOptions, Survey
from sections.errors import InputError
from sections.geometry import Floats
from sections.survey.grid import cell_keys

CHUNK = 1_000_000  # points
POOL = 2_500_000  # points that are kept
NOISE_CLASSES = (7, 18)  # low and high noise, in the LAS specification
LINEAR_UNITS_KEY = 3076  # of GeoTIFF
LINEAR_UNITS = {9001: 1.0, 9002: 0.3048, 9003: 1200 / 3937}


def read_cloud(path: Path, options: ReadOptions) -> Survey:
    try:
        points, unit = _e57(path) if path.suffix.lower() == ".e57" else _las(path)
    except ImportError as error:
        raise InputError(
            f"Reading {path.name} needs the point cloud libraries. Install them with: pip install 'intrados[clouds]'"
        ) from error
    except (InputError, PermissionError):
        raise
    except Exception as error:  # the libraries pass on whatever their decoders raise
        raise limits.damaged(path, str(error).partition("\n")[0]) from error
    return survey_of_points(path, points, Declared(unit, "z"), options)


def thinned(chunks: Iterable[Floats]) -> Floats:
    """At most about POOL of the points. Dense places lose theirs first, so that far vaults stay covered."""
    pool: list[Floats] = [np.empty((0, 3))]
    size = 0.0
    for chunk in chunks:
        pool.append(chunk)
        if sum(map(len, pool)) > 2 * POOL:
            points = np.concatenate(pool)
            size = size or float(np.median(np.ptp(points[::100], axis=0))) / 1000 or 1e-3
            while len(points := _one_a_cell(points, size)) > POOL:
                size *= 1.4
            pool = [points]
    return np.concatenate(pool)


def _one_a_cell(points: Floats, size: float) -> Floats:
    # A hash of the cell and the point's index in one number, as plain numbers sort much the fastest.
    keys = cell_keys(points, points[0], size).view(np.uint64) * np.uint64(0x9E3779B97F4A7C15) >> 24 << 24
    keys |= np.arange(len(points), dtype=np.uint64)
    keys.sort()
    first = np.append(True, keys[1:] >> 24 != keys[:-1] >> 24)
    return np.asarray(points[np.sort(keys[first] & (2**24 - 1))])


def _las(path: Path) -> tuple[Floats, float | None]:
    import laspy

    with path.open("rb") as stream:
        head = stream.read(104)
    if len(head) < 104 or struct.unpack("<I", head[100:])[0] > 10_000:
        raise limits.damaged(path, "its header is broken")
    with laspy.open(path, read_evlrs=False) as reader:
        limits.check(path, reader.header.point_count, limits.POINTS, "points")

        def chunks() -> Iterator[Floats]:
            count = 0
            for chunk in reader.chunk_iterator(CHUNK):
                count += len(chunk)
                points = np.column_stack([chunk.x, chunk.y, chunk.z])
                is_noise = np.isin(np.asarray(chunk.classification), NOISE_CLASSES)
                yield points[~is_noise] if is_noise.any() else points
            if count < reader.header.point_count:
                raise limits.damaged(path, "it holds fewer points than its header says")

        return thinned(chunks()), _las_unit(reader.header.vlrs)


def _las_unit(records: Iterable[Any]) -> float | None:
    for record in records:
        for key in getattr(record, "geo_keys", ()):
            if key.id == LINEAR_UNITS_KEY:
                return LINEAR_UNITS.get(key.value_offset)
        if units := re.findall(
            r'UNIT\["[^"]*(?:met|foot|feet)[^"]*", *(\d+\.?\d*)', getattr(record, "string", ""), re.I
        ):
            return float(units[-1])
    return None


def _e57(path: Path) -> tuple[Floats, float]:
    import pye57

    def chunks(file: Any) -> Iterator[Floats]:
        for index in range(file.scan_count):
            limits.check(path, file.get_header(index).point_count, limits.POINTS // 10, "points in one scan")
            scan = file.read_scan(index, ignore_missing_fields=True)
            columns = [scan[f"cartesian{axis}"] for axis in "XYZ"]
            for first in range(0, len(columns[0]), CHUNK):
                yield np.column_stack([column[first : first + CHUNK] for column in columns]).astype(np.float64)

    with pye57.E57(str(path)) as file:
        return thinned(chunks(file)), 1.0
