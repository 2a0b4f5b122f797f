"""Small structures, and a way to analyse one with a study."""

import itertools
import json

import numpy as np
from shapely import box

from bridge.pipeline import run
from bridge.settings import Settings
from bridge.writers.results_json import results_document
from tests import shapes

SEMICIRCLE = shapes.ring(3.7, 0.6)
PORTAL = shapes.portal(5, 0.5, 1.2, 4)
THIN_PORTAL = shapes.portal(5, 0.5, 0.55, 4)
WALL = box(-0.5, 0, 0.5, 10)  # 200 kN for each metre of its length
_numbers = itertools.count()


def nave(pier_height_m=14, pinnacle_height_m=4, buttress_width_m=2.2):
    return shapes.nave(9, 6.5, 0.8, 1.3, pier_height_m, 4, 0.6, buttress_width_m, pinnacle_height_m)


def entry(table, **values):
    """One entry of a study file. JSON and TOML write plain values alike."""
    lines = (f"{key} = {json.dumps(np.asarray(value).tolist())}" for key, value in values.items())
    return "\n".join([f"[[{table}]]", *lines, ""])


def job_of(folder, model, study="", *, names=(), planes=("y=0.5",), width=None):
    """`model` is an outline to extrude from y = 0 to 1, or a list of meshes."""
    stem = folder / f"case{next(_numbers)}"
    meshes = model if isinstance(model, list) else [shapes.prism(model)]
    stem.with_suffix(".toml").write_text(study, encoding="utf-8")
    path = shapes.save_obj(stem.with_suffix(".obj"), *meshes, names=names)
    return run(path, Settings(planes, width, "m", "z", stem.with_suffix(".toml")))


def results_of(*arguments, **options):
    return results_document(job_of(*arguments, **options))


def section_of(*arguments, **options):
    (section,) = results_of(*arguments, **options)["sections"]
    return section


def member(section, name):
    return next(each for each in section["members"] if each["id"].endswith(f"-{name}"))


def reaction(section):
    """The sum of the forces that the ground gives."""
    return np.sum([each["force_kN"] for each in section["states"]["governing"]["reactions"]], axis=0)
