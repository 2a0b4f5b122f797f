"""The words and numbers that the terminal, the drawings and the report share."""

import math
from collections import Counter
from collections.abc import Iterable, Sequence

from bridge.job import WallDamage
from bridge.writers.results_json import findings_data
from bridge.writers.text import printable as printable
from sections.blocks.identify import Member
from sections.cases.results import SectionResult
from sections.model import Part
from sections.prose import counted, joined
from sections.verdicts import Verdict, format_factor, verdict_for

NOTHING = "–"
STATE_NAMES = {
    "governing": "At the geometric factor",
    "least_thrust": "Least thrust",
    "greatest_thrust": "Greatest thrust",
    "seismic_left": "Earthquake, pulled left",
    "seismic_right": "Earthquake, pulled right",
}
DAMAGE_NAMES = {
    "D0": "negligible",
    "D1": "very slight",
    "D2": "slight",
    "D3": "moderate",
    "D4": "severe",
    "D5": "very severe",
}
NAMES_LISTED = 6


def number(value: float | None) -> str:
    """Three significant figures, or all those before the point."""
    if value is None or math.isnan(value):
        return NOTHING
    if math.isinf(value):
        return "no limit"
    if isinstance(value, int) or abs(value) < 1e-9:
        return str(round(value))
    return f"{value:.{decimals(value)}f}"


def decimals(value: float) -> int:
    """How many it takes to show three significant figures."""
    return max(0, 2 - int(f"{value:.2e}".partition("e")[2]))


def metres(value: float | None) -> str:
    return NOTHING if value is None else f"{value:z.{3 if 0 < abs(value) < 0.1 else 2}f}"


def cell(value: str | float | None, column: str = "") -> str:
    """A level or a length keeps its centimetres, however large it is."""
    if isinstance(value, float) and math.isfinite(value) and column.endswith("(m)") and abs(value) >= 1:
        return metres(value)
    if isinstance(value, bool):
        return "yes" if value else "no"
    return printable(value) if isinstance(value, str) else number(value)


def factor_text(result: SectionResult) -> str:
    if result.factor is None or result.case is None:
        return NOTHING
    return format_factor(result.factor, result.case.required_factor)


def seismic_text(result: SectionResult) -> str:
    return NOTHING if result.seismic_coefficient is None else f"{result.seismic_coefficient:z.3f}"


def thrust_text(result: SectionResult, member: Member) -> str:
    thrust = result.assessment.thrusts.get(member.id) if result.assessment else None
    if thrust is None:
        return NOTHING
    return " to ".join("no limit" if value is None else number(value) for value in (thrust.least, thrust.greatest))


def deflection(wall: WallDamage) -> tuple[str, str]:
    """The wall's mode and deflection ratio."""
    data = findings_data(wall.findings)
    ratio = data.get("deflection_ratio")
    if not isinstance(ratio, float | int):
        return NOTHING, NOTHING
    return str(data.get("mode") or NOTHING), f"1/{number(1 / abs(ratio))}" if abs(ratio) > 1e-9 else "0"


def state_name(name: str) -> str:
    return STATE_NAMES.get(name, name.replace("_", " ").capitalize())


def damage_name(damage_class: str | None) -> str:
    return f"{damage_class}, {DAMAGE_NAMES[damage_class]}" if damage_class else "not graded"


def listed(names: Sequence[str], most: int = NAMES_LISTED) -> str:
    """As “A, B and C”, with a count for the tail of a long list."""
    if len(names) > most:
        names = [*names[: most - 1], f"{len(names) - most + 1} more"]
    return joined(names)


def with_twins(ids: Sequence[str]) -> str:
    return ids[0] + f" and {len(ids) - 1} like it" * (len(ids) > 1)


def member_sizes(member: Member) -> list[str]:
    """Its span, rise, thickness and height. An arch gets no height: that of its free ring may be less than its rise."""
    return [*map(metres, (member.span, member.rise, member.thickness, member.height if member.rise is None else None))]


def part_names(parts: Sequence[Part], most: int = NAMES_LISTED) -> str:
    return listed(list(dict.fromkeys(part.name for part in parts)), most)


def contents(result: SectionResult) -> str:
    """As “3 arches, 4 piers”."""
    kinds = Counter(member.kind.label for member in result.members)
    return ", ".join(counted(count, kind) for kind, count in kinds.items()) or NOTHING


def key_figures(result: SectionResult) -> list[tuple[str, str]]:
    """Those of a section's main figures that exist, each after its name."""
    figures = [
        ("Geometric factor", factor_text(result), ""),
        ("Required", _required(result), ""),
        ("Seismic coefficient", seismic_text(result), " g"),
        ("Strip carried", metres(result.bay.sweep.width), " m"),
        ("Weight", number(result.case.takeoff.weight if result.case else None), " kN"),
        ("On its own ground", number(_on_own_ground(result)), " kN"),
    ]
    return [(name, value + unit) for name, value, unit in figures if value != NOTHING]


def _on_own_ground(result: SectionResult) -> float | None:
    """The part of the weight that the reactions lack, if it is enough to notice."""
    takeoff = result.case.takeoff if result.case else None
    return takeoff.self_supporting if takeoff and takeoff.self_supporting > 1e-3 * takeoff.weight else None


def _required(result: SectionResult) -> str:
    """The required factor, unless the verdict rests on something more, such as a factor for each kind of member."""
    if result.case is None or result.factor is None:
        return NOTHING
    required = result.case.required_factor
    return f"{required:g}" if verdict_for(result.factor, required) is result.verdict else NOTHING


def wall_figures(wall: WallDamage) -> list[tuple[str, str]]:
    left, bottom, right, top = wall.outline.bounds
    figures = [*zip(("Mode", "Deflection ratio"), deflection(wall), strict=True)]
    figures += [("Length", f"{metres(right - left)} m"), ("Height", f"{metres(top - bottom)} m")]
    return [(name, value) for name, value in figures if value != NOTHING]


def weakest_first(results: Sequence[SectionResult]) -> list[SectionResult]:
    return sorted(results, key=lambda each: (list(Verdict).index(each.verdict), _factor(each)))


def _factor(result: SectionResult) -> float:
    return math.inf if result.factor is None else round(result.factor, 4)


def worst_first(walls: Iterable[WallDamage]) -> list[WallDamage]:
    return sorted(walls, key=lambda wall: wall.damage_class or "", reverse=True)


def worst_damage(walls: Sequence[WallDamage]) -> str | None:
    return max((wall.damage_class for wall in walls if wall.damage_class), default=None)
