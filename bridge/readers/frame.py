"""Settle the unit and the up axis of a file: the user's, the format's, or a guess that is said to be one."""

from dataclasses import dataclass

from bridge.readers.survey import Axis, ReadOptions
from sections.survey.sampling import Sample
from sections.survey.upright import up_axis

AXES: tuple[Axis, ...] = ("x", "y", "z")
UNIT_NAMES = {1.0: "metres", 0.01: "centimetres", 0.001: "millimetres", 0.3048: "feet", 0.0254: "inches"}
USUAL_HEIGHTS = (1.0, 50.0)  # m
POSSIBLE_HEIGHTS = (0.1, 250.0)  # m


@dataclass(frozen=True)
class Declared:
    """What a file or its format says."""

    metres_per_unit: float | None = None
    up: Axis | None = None  # that is certain
    usual_up: Axis = "z"


@dataclass(frozen=True)
class Frame:
    metres_per_unit: float
    up: Axis
    assumptions: tuple[str, ...]
    warnings: tuple[str, ...]


def settle_frame(sample: Sample, declared: Declared, options: ReadOptions) -> Frame:
    notes, warnings = [], []
    up = options.up or declared.up
    if up is None:
        index, doubtful = up_axis(sample, AXES.index(declared.usual_up))
        up = AXES[index]
        notes.append(f"{up.upper()} is taken as up, from the format and the shape; overrule with --up.")
        if doubtful or (declared.usual_up == "y" and up != "y"):
            warnings.append(f"The up axis ({up.upper()}) is a doubtful guess. Look at the drawings, and give --up.")
    low, high = sample.extent(AXES.index(up))
    scale, unit_notes, doubts = settle_unit(high - low, declared.metres_per_unit, options.metres_per_unit)
    return Frame(scale, up, (*notes, *unit_notes), (*warnings, *doubts))


def settle_unit(height: float, declared: float | None, given: float | None) -> tuple[float, list[str], list[str]]:
    """The metres in a unit of a model that is `height` units high, with the assumptions and the warnings."""
    if given:
        return given, [], []
    believed = declared and POSSIBLE_HEIGHTS[0] < height * declared < POSSIBLE_HEIGHTS[1]
    scale = declared if declared and believed else 1.0 if height < 120 else 0.01 if height < 1500 else 0.001
    name = UNIT_NAMES.get(scale, f"{scale:g} m")
    verb = "is declared as" if believed else "is taken as"
    note = f"The file's unit {verb} {name}, which makes it about {height * scale:.3g} m high; overrule with --units."
    if USUAL_HEIGHTS[0] < height * scale < USUAL_HEIGHTS[1] and (believed or (scale == 1 and not declared)):
        return scale, [note], []
    against = f" The file's own unit would make it {height * declared:.3g} m." if declared and scale != declared else ""
    doubt = f"The unit ({name}) is a doubtful guess, and forces depend on it: the model is {height * scale:.3g} m high."
    return scale, [note], [f"{doubt}{against} Give --units."]
