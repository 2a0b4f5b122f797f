"""`intrados analyse`."""

import typer

from bridge.commands import options
from bridge.commands.console import console, progress, report
from bridge.settings import Settings


def analyse(
    model: options.ModelArgument,
    output: options.Output = None,
    plane: options.Planes = None,
    width: options.Width = None,
    units: options.Units = None,
    up: options.Up = None,
    thickness: options.Thickness = None,
    study: options.StudyFile = None,
    as_json: options.AsJson = False,
    fail_under: options.FailUnder = None,
) -> None:
    """Cut a model's sections, assess them, and write an annotated IFC, drawings and a report."""
    settings = Settings(tuple(plane or ()), width, units, up, study, thickness)
    options.check_fail_under(fail_under)
    folder = options.output_folder(model, output)
    with progress() as step:
        from bridge.outputs import write_job
        from bridge.pipeline import run

        job = run(model, settings, step)
        step("Writing the results")
        write_job(job, folder)
    report(job, folder, as_json=as_json)
    if fail_under is not None and (short := job.sections_below(fail_under)):
        console(errors=True).print(f"The geometric factor is below {fail_under:g} in {', '.join(short)}.")
        raise typer.Exit(1)
