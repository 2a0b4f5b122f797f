"""The options of `intrados damage`."""

from dataclasses import dataclass
from pathlib import Path

from bridge.settings import Settings


@dataclass(frozen=True)
class Sources:
    """The tables that the user gave."""

    levels: Path | None = None
    surveys: tuple[Path, Path] | None = None  # before and after
    cracks: Path | None = None


@dataclass(frozen=True)
class DamageSettings(Settings):
    """With each table under the name of its option, so that the provenance records it."""

    levels: Path | None = None
    before: Path | None = None
    after: Path | None = None
    cracks: Path | None = None

    @classmethod
    def of(cls, settings: Settings, sources: Sources) -> "DamageSettings":
        before, after = sources.surveys or (None, None)
        return cls(**vars(settings), levels=sources.levels, before=before, after=after, cracks=sources.cracks)
