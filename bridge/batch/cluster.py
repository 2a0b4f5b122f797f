"""The same tasks on a Dask cluster. Files travel as bytes both ways, so its machines need no shared disk."""

import atexit
import os
import tempfile
import warnings
from collections import deque
from collections.abc import Callable, Sequence
from concurrent.futures import CancelledError
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path
from typing import Any

from bridge.batch.workers import Outcome, Outcomes, Task, Workers
from bridge.version import version
from sections.errors import InputError

CONNECT_SECONDS = 10


@dataclass(frozen=True)
class Parcel:
    task: Task
    files: dict[str, tuple[bytes, float]]  # the inputs, each with its date, which the results record
    version: str


def on_cluster(tasks: Sequence[Task], address: str, jobs: int | None, notify: Callable[[str], None]) -> Outcomes:
    """Each task with its outcome. Only a few are sent ahead, so an inventory need not fit in memory."""
    with _connect(address) as client:
        from distributed import as_completed

        if not client.nthreads():
            notify(f"The cluster at {address} has no workers yet. Waiting for one; Ctrl-C stops.")
        waiting, running, finished = deque(tasks), dict[str, Task](), as_completed(loop=client.loop)
        try:
            while waiting or running:
                room = (jobs or 2 * max(1, sum(client.nthreads().values()))) - len(running)
                for task in [waiting.popleft() for _ in range(min(room, len(waiting)))]:
                    if isinstance(parcel := _packed(task), Outcome):
                        yield task, parcel
                        continue
                    with warnings.catch_warnings():
                        warnings.filterwarnings("ignore", "Sending large graph")
                        future = client.submit(assess_parcel, parcel, pure=False)
                    running[future.key] = task
                    finished.add(future)
                if running:
                    future = next(finished)
                    yield running.pop(future.key), _outcome(future)
        except (OSError, CancelledError, RuntimeError, ImportError) as error:
            raise InputError(
                f"The cluster at {address} could not go on ({error}). Check that it is up and that its scheduler and "
                f"workers have intrados {version()}, then run the same command again."
            ) from error


def _connect(address: str) -> Any:
    try:
        from distributed import Client
    except ImportError as error:
        raise InputError("--scheduler needs Dask. Install Intrados with its extra: intrados[cluster].") from error
    try:
        return Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, RuntimeError) as error:
        raise InputError(
            f"No Dask scheduler answers at “{address}” ({error}). Give the address that `dask scheduler` printed, "
            "as tcp://host:8786."
        ) from error


def _packed(task: Task) -> Parcel | Outcome:
    """The task with its paths made relative to wherever it will be unpacked."""
    model, study = Path("model", task.model.name), task.settings.study
    places = {model: task.model} | ({Path("study", study.name): study} if study else {})
    try:
        files = {place.as_posix(): (path.read_bytes(), path.stat().st_mtime) for place, path in places.items()}
    except OSError as error:
        return Outcome(error=f"{error.filename} cannot be read: {error.strerror}.")
    settings = replace(task.settings, study=study and Path("study", study.name))
    return Parcel(Task(model, settings, task.timeout), files, version())


def _outcome(future: Any) -> Outcome:
    from distributed import KilledWorker

    try:
        outcome: Outcome = future.result()
    except KilledWorker:
        return Outcome(error="Each Dask worker that took it died. Give the workers more memory, and run again.")
    return outcome


def assess_parcel(parcel: Parcel) -> Outcome:
    """Runs on a Dask worker, which hands the model to a process of its own: a crash then spares its other tasks."""
    if parcel.version != version():
        raise RuntimeError(f"a worker has intrados {version()}")
    task = parcel.task
    with tempfile.TemporaryDirectory(prefix="intrados-") as scratch:
        for place, (content, date) in parcel.files.items():
            path = Path(scratch, place)
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(content)
            os.utime(path, (date, date))
        settings = replace(task.settings, study=task.settings.study and Path(scratch, task.settings.study))
        outcome = _workers().assess(Task(Path(scratch, task.model), settings, task.timeout))
    unpacked = f"{Path(scratch, task.model.parent)}{os.sep}"
    return replace(outcome, error=outcome.error and outcome.error.replace(unpacked, ""))


@cache
def _workers() -> Workers:
    workers = Workers()
    atexit.register(workers.close)
    return workers
