"""Give each model a results folder of its own."""

import itertools
import os
import unicodedata
from collections.abc import Sequence
from pathlib import Path

from bridge.batch.stamps import read_stamp

RESERVED = ("summary.csv", "index.html")


def folder_names(models: Sequence[Path], output: Path) -> dict[Path, str]:
    """The model's stem, or with -2, -3 and so on where that is taken.

    A model keeps the folder of an earlier run, and never takes that of another model which still exists.
    """
    entries = sorted(output.iterdir())
    owners = {entry.name: stamp.model(entry) for entry in entries if (stamp := read_stamp(entry))}
    owners = {name: owner for name, owner in owners.items() if os.path.exists(owner)}  # noqa: PTH110
    earlier = {owner: name for name, owner in owners.items()}
    names = {model: earlier[real] for model in models if (real := os.path.realpath(model)) in earlier}
    files = [entry.name for entry in entries if not entry.is_dir()]
    taken = set(map(_key, [*RESERVED, *owners, *files]))
    # Plain stems go first, so that a second "nave" cannot take the folder of a model called "nave-2".
    for is_numbered in (False, True):
        for model in (model for model in models if model not in names):
            stem = model.stem.strip(". ") or "model"
            choices = (f"{stem}-{number}" for number in itertools.count(2)) if is_numbered else iter([stem])
            if name := next((choice for choice in choices if _key(choice) not in taken), None):
                names[model] = name
                taken.add(_key(name))
    return names


def _key(name: str) -> str:
    """Windows and macOS take names that differ in case, or in how an accent is encoded, for the same."""
    return unicodedata.normalize("NFC", name).casefold()
