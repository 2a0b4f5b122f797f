"""The study file as a whole."""

from pathlib import Path

from bridge.study.conservation import ConservationEntries
from bridge.study.earth import EarthEntries
from bridge.study.masonry import MasonryEntries
from bridge.study.movement import MovementEntries
from bridge.study.reading import read_entries


class Study(MasonryEntries, ConservationEntries, EarthEntries, MovementEntries):
    """Every entry that a study file may hold."""


def read_study(path: Path) -> Study:
    return read_entries(path, Study)
