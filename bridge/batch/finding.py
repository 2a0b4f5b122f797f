"""Find the models among the paths that the user gave."""

import os
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from bridge.batch.stamps import STAMP
from bridge.readers.formats import SUFFIXES
from sections.errors import InputError

# In a folder these are mostly notes, tables and plans, and a plan read as a section would get a verdict.
ONLY_BY_NAME = (".csv", ".txt", ".dxf", ".zip")
RESULT = re.compile(r".*\.intrados\.\w+|overlay([-._].*)?\.\w+|members\.csv|joints\.csv")
CLUTTER = (".", "~$", "__MACOSX")


@dataclass(frozen=True)
class Found:
    models: tuple[Path, ...]  # as they were given, each once; one that cannot be read will fail in its turn
    warnings: tuple[str, ...]


def find_models(paths: Sequence[Path], output: Path) -> Found:
    models: dict[str, Path] = {}
    doubtful: list[Path] = []
    warnings = []
    for given in (each for path in paths for each in _expanded(path)):
        if not os.path.isdir(given):  # noqa: PTH112 - Path.is_dir raises where access is denied
            models.setdefault(os.path.realpath(given), given)
            continue
        files = list(_files_under(given, output))
        doubtful += [file for file in files if file.suffix.lower() in ONLY_BY_NAME]
        certain = [file for file in files if file.suffix.lower() not in ONLY_BY_NAME]
        for file in certain:
            models.setdefault(os.path.realpath(file), file)
        if not certain:
            warnings.append(f"{given} holds no model.")
    if passed := [str(file) for file in doubtful if os.path.realpath(file) not in models]:
        more = f" and {len(passed) - 5} more" if len(passed) > 5 else ""
        warnings.append(
            f"Passed over, as files of their kind are seldom models: {', '.join(passed[:5])}{more}. "
            "Name any that should be assessed."
        )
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
    """Readable kinds of file, without any results. A folder that cannot be listed is yielded, to fail as a model."""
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
            if name.lower().endswith(SUFFIXES) and not name.startswith(CLUTTER) and not is_ours:
                yield Path(root, name)
    yield from (Path(error.filename) for error in unlisted)
