"""What made a result: the tool's version, the input's hash and the settings. It holds no clock time or folder."""

import hashlib
from dataclasses import dataclass, fields
from functools import lru_cache
from pathlib import Path

from bridge.job import Job
from bridge.version import version

Setting = str | float | tuple[str, ...]


@dataclass(frozen=True)
class Provenance:
    version: str
    input_file: str
    input_sha256: str | None  # None if the file has gone since it was read
    study_sha256: str | None
    settings: dict[str, Setting]  # only those that the user gave, by their names in `Settings`
    table_sha256: dict[str, str | None]  # of the tables that `damage` read, by their options

    @property
    def options(self) -> str:
        """The settings as they are typed on the command line."""
        words = [f"--plane {plane}" for plane in _listed(self.settings.get("planes", ()))]
        words += [
            f"--{name.replace('_', '-')} {value:.12g}" if isinstance(value, float) else f"--{name} {value}"
            for name, value in self.settings.items()
            if name != "planes"
        ]
        return " ".join(words) or "the defaults"

    @property
    def sentence(self) -> str:
        hashed = f" (SHA-256 {self.input_sha256})" if self.input_sha256 else ""
        study = f" Study SHA-256 {self.study_sha256}." if self.study_sha256 else ""
        tables = "".join(f" Table --{name} SHA-256 {digest}." for name, digest in self.table_sha256.items() if digest)
        made = f"Made by Intrados {self.version} from {self.input_file}{hashed}."
        return f"{made} Settings: {self.options}.{study}{tables}"


def provenance(job: Job) -> Provenance:
    """`dataclasses.asdict` of it suits a JSON file."""
    given = {field.name: getattr(job.settings, field.name) for field in fields(job.settings)}
    settings = {
        name: value.name if isinstance(value, Path) else value
        for name, value in given.items()
        if value not in (None, ())
    }
    hashes = {name: sha256(path) for name, path in _files(job).items()}
    study = hashes.pop("study", None)
    return Provenance(version(), job.survey.path.name, sha256(job.survey.path), study, settings, hashes)


def dated(job: Job) -> int:
    """For formats that demand a date: when the inputs last changed, in Unix seconds. A rerun gives the same."""
    inputs = [path for path in (job.survey.path, *_files(job).values()) if path.exists()]
    return max((max(0, int(path.stat().st_mtime)) for path in inputs), default=0)


def _files(job: Job) -> dict[str, Path]:
    return {name: value for name, value in vars(job.settings).items() if isinstance(value, Path)}


def sha256(path: Path) -> str | None:
    try:
        status = path.stat()
        return _digest(path.resolve(), status.st_size, status.st_mtime_ns, status.st_ctime_ns)
    except OSError:
        return None


@lru_cache(maxsize=8)
def _digest(path: Path, *state: int) -> str:
    """Several writers ask, and a scan is slow to hash. `state` tells a changed file from the one remembered."""
    with path.open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()


def _listed(value: Setting) -> tuple[str, ...]:
    return value if isinstance(value, tuple) else (str(value),)
