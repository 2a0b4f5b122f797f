"""Find the models among the paths that the user gave."""

import os
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from bridge.batch.stamps import STAMP
from bridge.readers.formats import EXPORTS, SUFFIXES
from sections.errors import InputError

# In a folder these are mostly notes, tables and plans, and a plan read as a section would get a verdict.
ONLY_BY_NAME = (".csv", ".dxf")
# Models that must be exported first. Unmentioned, they would seem to have been assessed.
UNREADABLE = tuple(suffix for suffix in EXPORTS if suffix not in (".txt", ".asc"))
RESULT = re.compile(r".*\.intrados\.\w+|overlay([-._].*)?\.\w+|members\.csv|joints\.csv")
CLUTTER = (".", "~$", "__MACOSX")


@dataclass(frozen=True)
class Found:
    models: tuple[Path, ...]  # as they were given, each once; one that cannot be read will fail in its turn
    warnings: tuple[str, ...]


def find_models(paths: Sequence[Path], output: Path) -> Found:
    models: dict[str, Path] = {}
    met: list[Path] = []
    warnings = []
    for given in (each for path in paths for each in _expanded(path)):
        if not os.path.isdir(given):  # noqa: PTH112 - Path.is_dir raises where access is denied
            models.setdefault(os.path.realpath(given), given)
            continue
        files = list(_files_under(given, output))
        certain = [file for file in files if not file.name.lower().endswith(ONLY_BY_NAME + UNREADABLE)]
        met += files
        for file in certain:
            models.setdefault(os.path.realpath(file), file)
        if not certain:
            warnings.append(f"{given} holds no model.")
    for suffixes, why, remedy in (
        (ONLY_BY_NAME, "files of their kind are seldom models", "Name any that should be assessed."),
        (UNREADABLE, "their format cannot be read", "Export any that should be assessed as IFC or OBJ."),
    ):
        passed = [str(f) for f in met if f.name.lower().endswith(suffixes) and os.path.realpath(f) not in models]
        if passed:
            more = f" and {len(passed) - 5} more" if len(passed) > 5 else ""
            warnings.append(f"Passed over, as {why}: {', '.join(passed[:5])}{more}. {remedy}")
    if not any(map(os.path.exists, models.values())):
        causes = [f"{path} does not exist." for path in models.values()]
        kinds = ", ".join(suffix for suffix in SUFFIXES if suffix not in ONLY_BY_NAME)
        raise InputError(" ".join([*causes[:5], *warnings, f"Give model files, or folders that hold some ({kinds})."]))
    return Found(tuple(models.values()), tuple(warnings))


def _expanded(path: Path) -> list[Path]:
    """Windows shells leave wildcards to the program."""
    if os.path.lexists(path) or not re.search(r"[*?]", str(path)):
        return [path]
    return sorted(Path(path.anchor).glob(str(path.relative_to(path.anchor)).replace("**", "*"))) or [path]


def _files_under(folder: Path, output: Path) -> Iterator[Path]:
    """Files that may be models, but no results. A folder that cannot be listed is yielded, to fail as a model."""
    seen = {os.path.realpath(output)} - {os.path.realpath(folder)}
    unlisted: list[OSError] = []
    for root, folders, names in os.walk(folder, onerror=unlisted.append, followlinks=True):
        if (real := os.path.realpath(root)) in seen:
            folders.clear()
            continue
        seen.add(real)
        has_results = STAMP in names or len({"overlay.glb", "results.json", "report.html"}.intersection(names)) > 1
        has_summary = real == os.path.realpath(output) or "index.html" in names
        folders[:] = sorted(
            name for name in folders if not name.startswith(CLUTTER) and not (has_results and name == "sections")
        )
        for name in sorted(names):
            is_ours = (has_results and RESULT.fullmatch(name)) or (has_summary and name == "summary.csv")
            if name.lower().endswith(SUFFIXES + UNREADABLE) and not name.startswith(CLUTTER) and not is_ours:
                yield Path(root, name)
    yield from (Path(error.filename) for error in unlisted)
