"""Read a TOML file that was typed by hand, and check it against a schema."""

import tomllib
from collections.abc import Mapping
from pathlib import Path
from typing import Any, TypeVar

from pydantic import BaseModel, ValidationError

from bridge.readers.text import read_text
from bridge.study.faults import entry_fault, syntax_fault
from sections.errors import InputError

Schema = TypeVar("Schema", bound=BaseModel)


def read_entries(path: Path, schema: type[Schema]) -> Schema:
    return checked(read_toml(path), schema, path.name)


def read_toml(path: Path) -> dict[str, Any]:
    text = read_text(path)
    try:
        return tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        raise InputError(f"{path.name}, {syntax_fault(text, error)}") from error


def checked(data: Mapping[str, Any], schema: type[Schema], where: str) -> Schema:
    """`where` opens the message, if there is a fault."""
    try:
        return schema.model_validate(data)
    except ValidationError as error:
        raise InputError(f"{where}, {entry_fault(schema, data, error)}") from error
