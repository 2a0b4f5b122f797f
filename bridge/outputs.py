"""Put a job's files in their folder, all or none."""

import os
import re
import signal
import tempfile
import threading
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

from sections.errors import InputError

if TYPE_CHECKING:
    from bridge.job import Job

# Files that an earlier run may have left and this one may not replace. Left alone, they would pass for results.
EARLIER = re.compile(r"issues\.bcf|overlay\.source\.(obj|mtl|ply|glb)|sections/[SW]\d+(-[a-z_]+)?\.(svg|dxf)")


def write_job(job: "Job", folder: Path, *other_inputs: Path | None) -> list[Path]:
    """Every file is made before any is replaced, so a failed run leaves earlier results whole."""
    return write_results(job_files(job), folder, [job.survey.path, *filter(None, [job.settings.study, *other_inputs])])


def job_files(job: "Job") -> dict[str, bytes]:
    from bridge.writers import bim, documents
    from bridge.writers.results_json import results_document, results_text

    return bim.files(job) | documents.files(job) | {"results.json": results_text(results_document(job)).encode()}


def write_results(files: Mapping[str, bytes], folder: Path, inputs: Sequence[Path]) -> list[Path]:
    earlier = {path.relative_to(folder).as_posix(): path for path in (*folder.glob("*"), *folder.glob("sections/*"))}
    stale = [path for name, path in earlier.items() if EARLIER.fullmatch(name) and name not in files]
    return write_files(files, folder, inputs, stale)


def write_files(
    files: Mapping[str, bytes], folder: Path, inputs: Sequence[Path] = (), stale: Sequence[Path] = ()
) -> list[Path]:
    """Write files by their relative paths, never over one of `inputs`, and remove the `stale` ones."""
    targets = [folder / name for name in files]
    for target in (*targets, *stale):
        if target.is_dir():
            raise InputError(f"{target} is a folder, where a result should go. Choose another folder with -o.")
        if target.exists() and any(source.exists() and target.samefile(source) for source in inputs):
            raise InputError(f"The results would overwrite the input, {target}. Choose another folder with -o.")
    try:
        for parent in {folder, *(target.parent for target in targets)}:
            parent.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(prefix=".intrados-", dir=folder) as scratch:
            drafts = [Path(scratch, str(index)) for index in range(len(files))]
            for draft, content in zip(drafts, files.values(), strict=True):
                draft.write_bytes(content)
            with _uninterrupted():
                for draft, target in zip(drafts, targets, strict=True):
                    draft.replace(target)
                for path in stale:
                    path.unlink()
    except OSError as error:
        raise InputError(
            f"The results cannot be written to {folder}: {error.strerror}. Close any that are open, or choose "
            "another folder with -o."
        ) from error
    return targets


@contextmanager
def _uninterrupted() -> Iterator[None]:
    """Hold Ctrl-C back until the block ends."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    held: list[int] = []
    before = signal.signal(signal.SIGINT, lambda number, _: held.append(number))
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, before)
        if held:
            os.kill(os.getpid(), signal.SIGINT)
