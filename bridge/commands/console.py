"""What commands print."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from rich.console import Console

    from bridge.job import Job


def console(*, errors: bool = False) -> "Console":
    """A console that prints names as they are, and does not fold tables in a pipe."""
    from rich.console import Console

    stream = sys.stderr if errors else sys.stdout
    return Console(stderr=errors, markup=False, highlight=False, emoji=False, width=None if stream.isatty() else 120)


@contextmanager
def progress() -> Iterator[Callable[[str], None]]:
    """A spinner with the current step on a terminal, and nothing in a pipe."""
    if not sys.stderr.isatty():
        yield lambda step: None
        return
    from rich.text import Text

    with console(errors=True).status("Starting") as status:
        yield lambda step: status.update(Text(step))


def print_json(text: str) -> None:
    """As UTF-8, whatever the terminal's code page."""
    sys.stdout.flush()
    sys.stdout.buffer.write(text.encode())
    sys.stdout.flush()


def report(job: "Job", folder: Path, *, as_json: bool) -> None:
    from bridge.writers.results_json import results_document, results_text
    from bridge.writers.terminal import print_job

    if as_json:
        print_json(results_text(results_document(job)))
    else:
        print_job(job, console())
    console(errors=as_json).print(f"Results are in {folder}. Start with report.html.", soft_wrap=True)
