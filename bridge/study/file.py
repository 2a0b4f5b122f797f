"""Read a study file."""

import tomllib
from pathlib import Path
from typing import TypeVar

from pydantic import BaseModel, ValidationError

from bridge.readers.text import read_text
from bridge.study.conservation import ConservationEntries
from bridge.study.earth import EarthEntries
from bridge.study.faults import entry_fault, syntax_fault
from bridge.study.masonry import MasonryEntries
from bridge.study.movement import MovementEntries
from sections.errors import InputError

Schema = TypeVar("Schema", bound=BaseModel)


class Study(MasonryEntries, ConservationEntries, EarthEntries, MovementEntries):
    """Every entry that a study file may hold."""


def read_study(path: Path) -> Study:
    return read_entries(path, Study)


def read_entries(path: Path, schema: type[Schema]) -> Schema:
    """A TOML file in any common encoding, checked against its schema."""
    text = read_text(path)
    try:
        data = tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        raise InputError(f"{path.name}, {syntax_fault(text, error)}") from error
    try:
        return schema.model_validate(data)
    except ValidationError as error:
        raise InputError(f"{path.name}, {entry_fault(schema, data, error)}") from error
