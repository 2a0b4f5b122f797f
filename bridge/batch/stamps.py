"""What a results folder was made from, so that an unchanged model can be skipped."""

import hashlib
import json
import os
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, replace
from functools import cache
from pathlib import Path

from bridge.settings import Settings
from bridge.version import version

STAMP = ".batch.json"


@dataclass(frozen=True)
class Stamp:
    source: str  # the model, from the results folder, so that the two can be moved together
    fingerprint: str
    outputs: dict[str, str]  # the SHA-256 of each file

    @classmethod
    def of(cls, model: Path, folder: Path, fingerprint: str, files: Mapping[str, bytes]) -> "Stamp":
        try:
            source = os.path.relpath(os.path.realpath(model), os.path.realpath(folder))
        except ValueError:  # another drive
            source = os.path.realpath(model)
        return cls(source, fingerprint, {name: hashlib.sha256(content).hexdigest() for name, content in files.items()})

    @property
    def content(self) -> bytes:
        return json.dumps(asdict(self), indent=1).encode()

    def model(self, folder: Path) -> str:
        return os.path.realpath(folder / self.source)

    def is_current(self, folder: Path, fingerprint: str) -> bool:
        try:
            return (
                self.fingerprint == fingerprint
                and "results.json" in self.outputs
                and all(_sha256(folder / name) == digest for name, digest in self.outputs.items())
            )
        except OSError:
            return False


def read_stamp(folder: Path) -> Stamp | None:
    """None if there is none, or it is damaged: the model is then assessed again."""
    try:
        data = json.loads((folder / STAMP).read_bytes())
        return Stamp(str(data["source"]), data["fingerprint"], dict(data["outputs"]))
    except (OSError, ValueError, KeyError, TypeError):
        return None


def fingerprint(inputs: Sequence[Path], settings: Settings) -> str:
    """Of all that the results depend on. Names count, since the results quote them; dates and folders do not."""
    files = [(path.name, _sha256(path)) for path in inputs]
    facts = [version(), _code(), asdict(replace(settings, study=None)), files]
    return hashlib.sha256(json.dumps(facts).encode()).hexdigest()


@cache
def _code() -> list[str]:
    """Two installs from a repository can differ under one version number."""
    root = Path(__file__).parents[2]
    return [_sha256(path) for package in ("bridge", "sections") for path in sorted((root / package).rglob("*.py"))]


def _sha256(path: Path) -> str:
    with path.open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()
