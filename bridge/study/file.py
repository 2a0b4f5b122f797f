"""Read a study file."""

import tomllib
from pathlib import Path

from pydantic import ValidationError

from bridge.study.conservation import ConservationEntries
from bridge.study.earth import EarthEntries
from bridge.study.masonry import MasonryEntries
from bridge.study.movement import MovementEntries
from sections.errors import InputError


class Study(MasonryEntries, ConservationEntries, EarthEntries, MovementEntries):
    """Every entry that a study file may hold."""


def read_study(path: Path) -> Study:
    try:
        return Study.model_validate(tomllib.loads(path.read_text("utf-8-sig")))
    except (OSError, ValueError, ValidationError) as error:
        raise InputError(f"The study file {path} cannot be used: {error}") from error
