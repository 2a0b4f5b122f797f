"""The command line."""

import gc
import io
import os
import sys
from typing import Annotated

import typer

from bridge.commands.analyse import analyse
from bridge.commands.batch import batch
from bridge.commands.build import build
from bridge.commands.damage import damage
from bridge.commands.inspect import inspect
from sections.errors import InputError

app = typer.Typer(add_completion=False, no_args_is_help=True, rich_markup_mode=None, pretty_exceptions_enable=False)
for command in (analyse, inspect, batch, build, damage):
    app.command()(command)
app.command("analyze", hidden=True)(analyse)


def _print_version(asked: bool) -> None:
    if asked:
        from bridge.version import version

        typer.echo(f"intrados {version()}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[bool, typer.Option("--version", callback=_print_version, help="Show the version.")] = False,
) -> None:
    """Limit analysis of historic masonry, from an IFC or mesh model to an annotated IFC."""


def main() -> None:
    # The arrays are small, and idle threads of the linear algebra library only spin.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    gc.set_threshold(100_000)  # a model is many small objects that all stay alive, so frequent sweeps find nothing
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")
    try:
        app(prog_name="intrados")
    except InputError as error:
        typer.echo(f"Error: {error}", err=True)
        sys.exit(2)
